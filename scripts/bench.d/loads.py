"""Holdgate under each load, on a fresh database and a fresh server."""

from __future__ import annotations

import json
import signal
import time
from typing import Any

from processes import ROOT, BenchError, cpu_seconds, memory_bytes, run
from product import Server, checked
from rig import BODY, CALLERS, Figures, Rig

MEGABYTE = 1_000_000


def submit(rig: Rig, server: Server, callers: int = CALLERS) -> Any:
    return server.bench(rig.tenant.agent_key, "submit", rig.seconds, "--concurrency", callers)


def cycle(rig: Rig, server: Server, callers: int = CALLERS) -> Any:
    options = ["--concurrency", callers, "--secret-key", rig.tenant.secret_key]
    return server.bench(rig.tenant.agent_key, "cycle", rig.seconds, *options)


def stored_entries(server: Server, report: Any) -> float:
    """They must be as many as the load counted."""
    entries = server.database.number("SELECT count(*) - 1 FROM approvals")
    if entries != report["completed"]:
        raise BenchError(f"{report['completed']} writes were counted, but {entries:.0f} stored")
    return entries


def rate_and_bytes(rig: Rig, load: Any) -> Figures:
    with rig.fresh_server() as server:
        before = server.database.footprint()
        report = load(rig, server)
        after = server.database.footprint()
        entries = stored_entries(server, report)
    stored, wal = ((after[at] - before[at]) / entries for at in (0, 1))
    return {"rate": report["perSecond"], "p99 ms": report["p99Ms"], "stored": stored, "wal": wal}


def submits(rig: Rig) -> Figures:
    return rate_and_bytes(rig, submit)


def cycles(rig: Rig) -> Figures:
    return rate_and_bytes(rig, cycle)


def latency(rig: Rig) -> Figures:
    with rig.fresh_server() as server:
        return {"ms": cycle(rig, server, 1)["decideToBackend"]["p50Ms"]}


def single(rig: Rig) -> Figures:
    with rig.fresh_server() as server:
        return {"ms": submit(rig, server, 1)["p50Ms"]}


def tenants(rig: Rig) -> Figures:
    database, everyone = rig.many_tenants
    keys = ",".join(tenant.agent_key for tenant in everyone)
    with rig.fresh_server(database) as server:
        report = server.bench(keys, "submit", rig.seconds, "--concurrency", CALLERS)
    return {"rate": report["perSecond"]}


def streams(rig: Rig) -> Figures:
    count, key = rig.options.streams, rig.tenant.agent_key
    with rig.fresh_server() as server:
        # So that the pools and caches that any load fills are not put down to the streams.
        server.bench(key, "submit", 0.5, "--concurrency", CALLERS)
        before = memory_bytes(server.pid)
        with server.watch(key, count) as watcher:
            opened = next((line for line in watcher.stderr or [] if "are open" in line), "")
            if not opened.startswith(f"{count} "):
                raise BenchError(f"not all of {count} streams opened. {opened}")
            grown = memory_bytes(server.pid) - before
            rate = submit(rig, server)["perSecond"]
            watcher.send_signal(signal.SIGINT)
            checked(watcher.communicate()[0])
    return {"KiB": grown / count / 1024, "rate": rate}


def idle(rig: Rig) -> Figures:
    with rig.fresh_server() as server:
        time.sleep(1)
        before = cpu_seconds(server.pid)
        time.sleep(rig.seconds)
        busy = cpu_seconds(server.pid) - before
        return {"MB": memory_bytes(server.pid) / MEGABYTE, "percent": 100 * busy / rig.seconds}


def ghz(rig: Rig) -> Figures:
    run(ROOT / "scripts/tools", "ghz")
    body = BODY.replace("Spring", "{{.UUID}}").replace("x" * 30, "", 1)
    request = {"action": "create_campaign", "idempotency_key": "{{.UUID}}", "body": body}
    with rig.fresh_server() as server:
        output = run(
            ROOT / ".tools/bin/ghz",
            "--insecure",
            "--call=holdgate.v1.ApprovalService.Submit",
            f"--data={json.dumps(request)}",
            f"--metadata={json.dumps({'x-api-key': rig.tenant.agent_key})}",
            f"--concurrency={CALLERS}",
            f"--duration={rig.seconds}s",
            "--duration-stop=wait",
            "--format=json",
            server.address,
        )
        entries = server.database.number("SELECT count(*) - 1 FROM approvals")
    report = json.loads(output)
    if report["statusCodeDistribution"] != {"OK": entries}:
        raise BenchError(f"ghz got {report['statusCodeDistribution']} for {entries:.0f} entries")
    return {"rate": report["rps"]}

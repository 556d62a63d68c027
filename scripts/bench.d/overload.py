"""Holdgate under a flood from one key, with Postgres slowed so that it can be outrun."""

from __future__ import annotations

import json
import signal
import subprocess
import time
from contextlib import closing
from statistics import median

from backlog import ENTRIES, Caller
from loads import MEGABYTE
from processes import BenchError, memory_bytes, running
from rig import BODY, CALLERS, Figures, Rig

SLOW_INSERTS = """
    CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN PERFORM pg_sleep(count(*) / 1000.0) FROM added; RETURN NULL; END';
    CREATE TRIGGER dawdle AFTER INSERT ON approvals REFERENCING NEW TABLE added
    EXECUTE FUNCTION dawdle()"""
# Some 4,000 fill the queue, and each of the rest tries again 20 ms after it is refused.
FLOODERS = 4500
SECONDS = 30
FIRST_LOOK = 10


def overload(rig: Rig) -> Figures:
    secret, agent = rig.tenant.secret_key, rig.tenant.agent_key
    with rig.fresh_server() as server, closing(Caller(server.address)) as caller:
        server.database.sql(SLOW_INSERTS)
        other = server.add_tenant("other").agent_key
        capacity = server.bench(agent, "submit", 3, "--concurrency", 8 * CALLERS)["perSecond"]

        def hold(key: str) -> tuple[float, str]:
            milliseconds, entry = caller.call(key, "/v1/actions/create_campaign", BODY)
            return milliseconds, entry["approvalId"]

        held = [hold(agent)[1] for _ in range(500)]
        load = ["bench", "submit", "--json", f"--duration={SECONDS}s", f"--concurrency={FLOODERS}"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        decisions, others, memory = [], [], []
        with running(signal.SIGKILL, *server.command(agent, *load), **pipes) as flood:
            started = time.monotonic()
            while held and time.monotonic() - started < SECONDS:
                decisions.append(caller.call(secret, f"{ENTRIES}/{held.pop()}/approve", "{}")[0])
                others.append(hold(other)[0])
                if time.monotonic() - started > FIRST_LOOK:
                    memory.append(memory_bytes(server.pid) / MEGABYTE)
                time.sleep(0.1)
            report = json.loads(flood.communicate()[0])
    if set(report["errorsByReason"]) != {"ERROR_REASON_UNAVAILABLE"}:
        raise BenchError(f"the flood was not simply shed: {report['errorsByReason']}")
    return {
        "capacity": capacity,
        "offered": report["errors"] / SECONDS + report["perSecond"],
        "taken": report["perSecond"],
        "MB early": memory[0],
        "MB late": memory[-1],
        "decision ms": median(decisions),
        "other ms": median(others),
    }

"""Plain SQL through pgbench, and graphile-worker."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from statistics import median

from postgres import Database
from processes import HERE, BenchError, run
from rig import CALLERS, Figures, Rig

GRAPHILE = HERE / "graphile"


@contextmanager
def plain_database(rig: Rig) -> Iterator[Database]:
    with rig.postgres.scratch() as database:
        database.sql((HERE / "sql/plain_schema.sql").read_text())
        yield database


def pgbench(rig: Rig, database: Database, steps: list[str], clients: int, *options: str) -> float:
    script = "".join((HERE / f"sql/plain_{step}.sql").read_text() for step in steps)
    load = [f"--client={clients}", f"--jobs={min(clients, 2)}", f"--time={rig.seconds}"]
    command = [database.tools / "pgbench", "--no-vacuum", "--protocol=prepared", "--file=-"]
    report = run(*command, *load, *options, database.url, input=script)
    rate = re.search(r"^tps = ([\d.]+)", report, re.MULTILINE)
    if not rate:
        raise BenchError(f"pgbench reported no rate:\n{report}")
    return float(rate[1])


def plain_submits(rig: Rig) -> Figures:
    with plain_database(rig) as database:
        before = database.footprint()
        rate = pgbench(rig, database, ["submit"], CALLERS)
        after, entries = database.footprint(), database.number("SELECT count(*) FROM approvals")
    stored, wal = ((after[at] - before[at]) / entries for at in (0, 1))
    return {"rate": rate, "stored": stored, "wal": wal}


def plain_cycles(rig: Rig) -> Figures:
    with plain_database(rig) as database:
        return {"rate": pgbench(rig, database, ["submit", "finish"], CALLERS)}


def plain_single(rig: Rig) -> Figures:
    with plain_database(rig) as database:
        pgbench(rig, database, ["submit"], 1, "--log", f"--log-prefix={rig.folder / database.name}")
    (log,) = rig.folder.glob(f"{database.name}.*")
    return {"ms": median(int(line.split()[2]) for line in log.read_text().splitlines()) / 1000}


@cache
def install_graphile() -> None:
    lock, installed = GRAPHILE / "package-lock.json", GRAPHILE / "node_modules/.installed-lock"
    if not installed.exists() or installed.read_bytes() != lock.read_bytes():
        run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", cwd=GRAPHILE)
        shutil.copy(lock, installed)


def graphile(rig: Rig, callers: int, figure: str) -> Figures:
    install_graphile()
    figures = {}
    for mode in ("unbatched", "batched"):
        with rig.postgres.scratch() as database:
            report = run("node", GRAPHILE / "cycle.js", database.url, mode, callers, rig.seconds)
        figures[mode] = json.loads(report)[figure]
    return figures


def graphile_cycles(rig: Rig) -> Figures:
    return graphile(rig, CALLERS, "perSecond")


def graphile_latency(rig: Rig) -> Figures:
    return graphile(rig, 1, "p50Ms")

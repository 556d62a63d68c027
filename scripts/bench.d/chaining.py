"""What the audit task costs Submit."""

from __future__ import annotations

from itertools import pairwise

from loads import stored_entries, submit
from postgres import Database
from processes import BenchError
from rig import Figures, Rig

# The task chains in a burst of passes, and then rests for a second.
LEAST_REST_SECONDS = 0.5


def submits_unaudited(rig: Rig) -> Figures:
    with (
        rig.postgres.scratch(rig.seed[0]) as database,
        rig.serve(database, HOLDGATE_DISABLE_TASKS="audit") as server,
    ):
        return {"rate": submit(rig, server)["perSecond"]}


def submits_audited(rig: Rig) -> Figures:
    """Also compares the run with its own rests, which the machine's drift does not disturb."""
    with rig.fresh_server() as server:
        report = submit(rig, server)
        stored_entries(server, report)
        bursts = bursts_under_load(server.database)
        if len(bursts) < 2:
            raise BenchError("the audit task ran in fewer than two bursts; raise --duration")
        whole = [(bursts[0][0], bursts[-1][0])]
        rests = [(earlier[1], later[0]) for earlier, later in pairwise(bursts)]
        return {
            "rate": report["perSecond"],
            "throughout": events_a_second(server.database, whole),
            "at rest": events_a_second(server.database, rests),
        }


def bursts_under_load(database: Database) -> list[tuple[float, float]]:
    """A checkpoint tells when its pass began. A burst's last pass is taken to be an average one."""
    starts = database.sql(
        """SELECT extract(epoch FROM signed_at) FROM audit_records
           WHERE signed_at > (SELECT created_at FROM events WHERE sequence = 2)
             AND signed_at < (SELECT max(created_at) FROM events) ORDER BY 1"""
    )
    bursts: list[list[float]] = []
    for start in map(float, starts.split()):
        if not bursts or start - bursts[-1][-1] > LEAST_REST_SECONDS:
            bursts.append([])
        bursts[-1].append(start)
    return [(it[0], it[-1] + (it[-1] - it[0]) / max(len(it) - 1, 1)) for it in bursts]


def events_a_second(database: Database, spans: list[tuple[float, float]]) -> float:
    within = " OR ".join(
        f"created_at >= to_timestamp({start}) AND created_at < to_timestamp({end})"
        for start, end in spans
    )
    events = database.number(f"SELECT count(*) FROM events WHERE {within}")
    return events / sum(end - start for start, end in spans)

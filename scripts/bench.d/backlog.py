"""Holdgate with many entries stored, and with many due at once."""

from __future__ import annotations

import http.client
import json
import random
import socket
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime, timedelta, timezone
from functools import partial
from statistics import median
from typing import Any

from loads import MEGABYTE
from postgres import Database
from processes import BenchError, memory_bytes, wait_until
from rig import BODY, Figures, Rig

ENTRIES = "/v1/agent-approvals"
SAMPLES = 100
EXPIRY = "expiry of 500"
EXPIRY_PASSES = 3
DUE_FOR_A_PASS = 3000
# Spelled so that it finds them by an index.
DUE = (
    "tenant_id = (SELECT tenant_id FROM bench.entry)"
    " AND action = 'due' AND created_at > '-infinity'"
)

# Does something once, and gives the milliseconds that it took.
Timed = Callable[[], float]


def copied_id(kind: int, number: int) -> str:
    """As bench.id in sql/copies.sql."""
    return f"{kind:08x}-0000-7000-8000-{number:012x}"


def filters() -> dict[str, str]:
    midway = f"{datetime.now(timezone.utc) - timedelta(hours=10):%Y-%m-%dT%H:%M:%SZ}"
    return {
        "List": "",
        "List by status": "status=pending_approval",
        "List by two statuses": "status=failed,expired",
        "List by action": "action=action_3",
        "List by key": f"keyId={copied_id(2, 3)}",
        "List after a time": f"createdAfter={midway}",
        "List before a time": f"createdBefore={midway}",
        "List unreconciled": "unreconciled=true",
    }


OPERATIONS = ["Get", *filters(), "Decide", EXPIRY]


class Caller:
    """Calls over REST, and times the answer's first byte, which leaves out Python's parsing."""

    def __init__(self, address: str) -> None:
        self.connection = http.client.HTTPConnection(address, timeout=60)

    def close(self) -> None:
        self.connection.close()

    def call(self, key: str, path: str, body: str | None = None) -> tuple[float, Any]:
        method = "GET" if body is None else "POST"
        started = time.perf_counter()
        self.connection.request(method, path, body, {"x-api-key": key})
        self.connection.sock.recv(1, socket.MSG_PEEK)
        milliseconds = (time.perf_counter() - started) * 1000
        answer = self.connection.getresponse()
        content = json.load(answer)
        if answer.status >= 300:
            raise BenchError(f"{method} {path} answered {answer.status}: {content}")
        return milliseconds, content


@contextmanager
def operations(rig: Rig, database: Database, entries: int) -> Iterator[dict[str, Timed]]:
    secret, agent = rig.tenant.secret_key, rig.tenant.agent_key
    # The audit task would spend the run chaining the stored events.
    serving = rig.serve(database, HOLDGATE_DISABLE_TASKS="audit")
    with serving as server, closing(Caller(server.address)) as caller:

        def get() -> float:
            return caller.call(secret, f"{ENTRIES}/{copied_id(1, random.randint(1, entries))}")[0]

        def list_by(query: str) -> float:
            milliseconds, page = caller.call(secret, f"{ENTRIES}?{query}")
            if not page["approvals"]:
                raise BenchError(f"no stored entry fits {query}")
            return milliseconds

        def decide() -> float:
            body = BODY.replace("Spring", f"{random.getrandbits(24):06x}")
            entry = caller.call(agent, "/v1/actions/create_campaign", body)[1]["approvalId"]
            return caller.call(secret, f"{ENTRIES}/{entry}/approve", "{}")[0]

        def expiry_pass() -> float:
            database.sql(f"CALL bench.store_due({DUE_FOR_A_PASS})")
            first, last = await_expiry(database)
            database.sql(f"DELETE FROM approvals WHERE {DUE}")
            return (last - first) * 1000 * 500 / DUE_FOR_A_PASS

        lists = {name: partial(list_by, query) for name, query in filters().items()}
        yield {"Get": get, **lists, "Decide": decide, EXPIRY: expiry_pass}
    database.sql("DELETE FROM approvals WHERE action = 'create_campaign'")
    database.sql("VACUUM approvals")


def await_expiry(database: Database) -> tuple[float, float]:
    """When the first and the last due entry expired, in seconds on Postgres's clock."""
    left = (
        "SELECT expires_at <= now() FROM approvals WHERE status = 'pending_approval'"
        " AND expires_at IS NOT NULL ORDER BY expires_at LIMIT 1"
    )
    wait_until("the due entries expire", lambda: database.sql(left) != "t", interval=0.5)
    first, last = database.sql(
        "SELECT extract(epoch FROM min(finished_at)), extract(epoch FROM max(finished_at))"
        f" FROM approvals WHERE {DUE}"
    ).split("|")
    return float(first), float(last)


def scale(rig: Rig) -> Figures:
    """The sizes take turns call by call, so that a machine's changing speed hits both alike."""
    times = defaultdict(list)
    with ExitStack() as servers:
        sizes = {
            size: servers.enter_context(operations(rig, *history))
            for size, history in rig.histories.items()
        }
        for name in OPERATIONS:
            for _ in range(EXPIRY_PASSES if name == EXPIRY else SAMPLES):
                for size, timed in sizes.items():
                    times[f"{name}, {size}"].append(timed[name]())
    return {name: median(samples) for name, samples in times.items()}


def expire(rig: Rig, entries: int) -> tuple[float, float]:
    """The seconds from the server's start until all have expired, and its peak memory."""
    with rig.postgres.scratch(rig.seed[0]) as database:
        database.sql(f"CALL bench.store_due({entries}); VACUUM ANALYZE approvals; CHECKPOINT;")
        started = time.time()
        with rig.serve(database) as server:
            _, last = await_expiry(database)
            return last - started, memory_bytes(server.pid, "VmHWM") / MEGABYTE


def expiry(rig: Rig) -> Figures:
    _, peak_for_a_tenth = expire(rig, max(1, rig.options.due // 10))
    seconds, peak = expire(rig, rig.options.due)
    return {"seconds": seconds, "MB": peak, "MB for a tenth": peak_for_a_tenth}

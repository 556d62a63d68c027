"""What the measurements share. Each part is made when it is first needed."""

from __future__ import annotations

import json
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from postgres import Database
from processes import HERE, say
from product import Server, Tenant, serve

CALLERS = 64
BODY = json.dumps({"name": "Spring", "description": "x" * 475})

Figures = dict[str, float]


@dataclass
class Rig:
    options: Namespace
    folder: Path
    binary: Path
    postgres: Database

    @property
    def seconds(self) -> int:
        return int(self.options.duration)

    def serve(self, database: Database, **settings: str) -> AbstractContextManager[Server]:
        given = dict(setting.split("=", 1) for setting in self.options.server_setting)
        return serve(self.binary, database, {**settings, **given})

    @cached_property
    def seed(self) -> tuple[Database, Tenant]:
        """One tenant with one held entry, and the procedures that copy it."""
        database = self.postgres.create()
        with self.serve(database) as server:
            tenant = server.add_tenant("first")
            server.call(tenant.agent_key, "submit", "create_campaign", BODY)
        database.sql((HERE / "sql/copies.sql").read_text())
        return database, tenant

    @property
    def tenant(self) -> Tenant:
        return self.seed[1]

    @cached_property
    def many_tenants(self) -> tuple[Database, list[Tenant]]:
        say(f"Creating {self.options.tenants} tenants")
        database = self.postgres.create(self.seed[0])
        with self.serve(database) as server, ThreadPoolExecutor(3) as pool:
            names = [f"tenant-{number}" for number in range(1, self.options.tenants)]
            return database, [self.tenant, *pool.map(server.add_tenant, names)]

    @cached_property
    def histories(self) -> dict[str, tuple[Database, int]]:
        sizes = {"few": self.options.few_entries, "many": self.options.many_entries}
        return {name: (self.history(size), size) for name, size in sizes.items()}

    def history(self, entries: int) -> Database:
        started = time.monotonic()
        database = self.postgres.create(self.seed[0])
        loads = [
            f"CALL bench.store_entries({entries}); VACUUM ANALYZE approvals;",
            f"CALL bench.store_events({entries}); VACUUM ANALYZE events;",
        ]
        with ThreadPoolExecutor() as pool:
            list(pool.map(database.sql, loads))
        database.sql("CHECKPOINT")
        say(f"Stored {entries:,} entries in {time.monotonic() - started:.0f} s")
        return database

    @contextmanager
    def fresh_server(self, template: Database | None = None) -> Iterator[Server]:
        with self.postgres.scratch(template or self.seed[0]) as copy, self.serve(copy) as server:
            yield server

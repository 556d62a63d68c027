"""A private Postgres, with fsync and synchronous commit on."""

from __future__ import annotations

import os
import pwd
import shutil
import signal
import subprocess
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from processes import BenchError, free_port, run, running, wait_until

SETTINGS = [
    "fsync=on",
    "synchronous_commit=on",
    "shared_buffers=1GB",
    "max_wal_size=8GB",
    "max_connections=200",
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
]


@dataclass(frozen=True)
class Database:
    tools: Path
    port: int
    name: str

    @property
    def url(self) -> str:
        return f"postgres://postgres@127.0.0.1:{self.port}/{self.name}?sslmode=disable"

    def sql(self, text: str) -> str:
        return run(self.tools / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", self.url, input=text)

    def number(self, query: str) -> float:
        return float(self.sql(query))

    def create(self, template: Database | None = None) -> Database:
        name = f"bench_{uuid.uuid4().hex[:8]}"
        self.sql(f"CREATE DATABASE {name} TEMPLATE {template.name if template else 'template1'}")
        return Database(self.tools, self.port, name)

    @contextmanager
    def scratch(self, template: Database | None = None) -> Iterator[Database]:
        """Every run starts on the same data, and just after a checkpoint."""
        database = self.create(template)
        self.sql("CHECKPOINT")
        yield database
        self.sql(f"DROP DATABASE {database.name} WITH (FORCE)")

    def footprint(self) -> tuple[float, float]:
        """The bytes in tables and indexes, and of WAL so far, once background work is done."""
        query = "SELECT pg_current_wal_insert_lsn() - '0/0'"
        wal = self.number(query)
        for _ in range(20):
            time.sleep(1.2)
            before, wal = wal, self.number(query)
            if wal - before < 8192:
                break
        stored = self.number(
            "SELECT sum(pg_total_relation_size(oid)) FROM pg_class"
            " WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace"
        )
        return stored, wal


def find_tools() -> Path:
    on_path = shutil.which("initdb")
    packaged = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    found = [Path(on_path)] if on_path else sorted(packaged, key=lambda it: float(it.parts[-3]))
    if not found or not found[-1].resolve().with_name("pgbench").exists():
        raise BenchError("this needs Postgres with psql and pgbench: apt install postgresql")
    return found[-1].resolve().parent


@contextmanager
def start(folder: Path, settings: list[str]) -> Iterator[Database]:
    """Yields the maintenance database."""
    tools, data, log = find_tools(), folder / "postgres", folder / "postgres.log"
    data.mkdir()
    options: dict[str, Any] = {"cwd": folder}
    if os.geteuid() == 0:
        # Postgres refuses to run as root.
        nobody = pwd.getpwnam("nobody")
        folder.chmod(0o711)
        os.chown(data, nobody.pw_uid, nobody.pw_gid)
        options.update(user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[])
    run(tools / "initdb", "-Upostgres", "-Atrust", "-EUTF8", "--locale=C", "-N", data, **options)
    database = Database(tools, free_port(), "postgres")
    flags = [f"--{setting}" for setting in [*SETTINGS, *settings, f"port={database.port}"]]
    with log.open("w") as output:
        options.update(stdout=output, stderr=subprocess.STDOUT)
        with running(signal.SIGQUIT, tools / "postgres", "-D", data, *flags, **options) as server:

            def answers() -> bool:
                if server.poll() is not None:
                    raise BenchError(f"Postgres did not start:\n{log.read_text()}")
                with suppress(BenchError):
                    return database.number("SELECT 1") == 1
                return False

            wait_until("Postgres answers", answers)
            yield database

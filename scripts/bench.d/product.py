"""The Holdgate binary, as server and as load generator."""

from __future__ import annotations

import base64
import json
import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from postgres import Database
from processes import ROOT, BenchError, run, running, say

POLICY = {"max_pending_per_key": 100_000_000, "ttl": "24h"}
SETTINGS = {
    "HOLDGATE_LISTEN": "127.0.0.1:0",
    "HOLDGATE_MASTER_KEY": base64.b64encode(os.urandom(32)).decode(),
    "HOLDGATE_ALLOW_NETWORKS": "127.0.0.0/8",
    "HOLDGATE_RATE_LIMIT": "0",
    "HOLDGATE_LOG": "warn",
}


@dataclass(frozen=True)
class Tenant:
    secret_key: str
    agent_key: str


@dataclass(frozen=True)
class Server:
    binary: Path
    database: Database
    address: str
    pid: int

    def command(self, key: str, *arguments: object) -> list[object]:
        return [self.binary, *arguments, "--target", self.address, "--api-key", key]

    def call(self, key: str, *arguments: object, stdin: str = "") -> str:
        return run(*self.command(key, *arguments), input=stdin)

    def bench(self, key: str, scenario: str, seconds: float, *options: object) -> Any:
        duration = f"{round(seconds * 1000)}ms"
        return checked(
            self.call(key, "bench", scenario, "--json", "--duration", duration, *options)
        )

    def add_tenant(self, name: str) -> Tenant:
        owner = ["--owner-email", "owner@example.com", "--database-url", self.database.url]
        secret = json.loads(run(self.binary, "tenant", "create", name, *owner))["secretKey"]
        # No worker runs, so an approved write stays where it is.
        self.call(secret, "backend", "set", "default", "--worker")
        self.call(secret, "policy", "set", "-", stdin=json.dumps(POLICY))
        return Tenant(secret, self.call(secret, "key", "create", "bench"))

    def watch(self, key: str, streams: int) -> AbstractContextManager[subprocess.Popen[str]]:
        """The streams stay open until the process is interrupted."""
        options = ["--streams", streams, "--connections", max(1, streams // 100)]
        command = self.command(key, "bench", "watch", "--json", "--duration", "1h", *options)
        return running(signal.SIGKILL, *command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def checked(report_text: str) -> Any:
    report = json.loads(report_text)
    if report["errors"]:
        raise BenchError(f"bench {report['scenario']} met errors: {report['errorsByReason']}")
    return report


def find_binary() -> Path:
    if given := os.environ.get("HOLDGATE_BIN"):
        return Path(given).resolve()
    say("Building a release")
    build = ["cargo", "build", "--release", "--locked", "--bin", "holdgate"]
    lines = run(*build, "--message-format=json-render-diagnostics", cwd=ROOT).splitlines()
    return next(Path(it["executable"]) for it in map(json.loads, lines) if it.get("executable"))


@contextmanager
def serve(binary: Path, database: Database, settings: dict[str, str]) -> Iterator[Server]:
    env = {**os.environ, **SETTINGS, **settings, "DATABASE_URL": database.url}
    with running(signal.SIGTERM, binary, "serve", env=env, stdout=subprocess.PIPE) as process:
        line = process.stdout.readline() if process.stdout else ""
        if not line.startswith("holdgate listening on "):
            raise BenchError("the server did not start")
        yield Server(binary, database, line.split()[-1], process.pid)

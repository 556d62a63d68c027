"""`holdgate dev` as a child process, and calls to it through grpcurl."""

from __future__ import annotations

import json
import os
import random
import re
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
GRPCURL = ROOT / ".tools/bin/grpcurl"
PATIENCE_SECONDS = 120


class RigError(Exception):
    pass


class DevServer:
    def __init__(self, folder: Path) -> None:
        self.port = _free_port()
        self.target = f"127.0.0.1:{self.port}"
        self.starts = 0
        self.exports: dict[str, str] = {}
        self.log = folder / "server.log"
        self._folder = folder
        self._process: subprocess.Popen[bytes] | None = None
        self._binary = Path(os.environ.get("HOLDGATE_BIN") or ROOT / "target/debug/holdgate")
        if not self._binary.is_file():
            raise RigError(f"no server at {self._binary}: run `cargo build` or set HOLDGATE_BIN")
        if not GRPCURL.is_file():
            subprocess.run([ROOT / "scripts/tools"], check=True)

    def start(self) -> None:
        if self._process is not None:
            raise RigError("the server is already running")
        # The developer's own database and settings must stay out of a test run.
        environment = {
            name: value
            for name, value in os.environ.items()
            if name != "DATABASE_URL" and not name.startswith("HOLDGATE_")
        }
        printed = self._folder / "printed.txt"
        data = self._folder / "data"
        with printed.open("wb") as stdout, self.log.open("ab") as stderr:
            self._process = subprocess.Popen(
                [str(self._binary), "dev", "--listen", self.target, "--data-dir", str(data)],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
            )
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not re.search(r"^Ready", text := printed.read_text("utf-8", "replace"), re.MULTILINE):
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RigError("`holdgate dev` did not become ready")
            time.sleep(0.05)
        self.exports = dict(re.findall(r"^\s*export (\w+)=(\S+)", text, re.MULTILINE))
        self.starts += 1

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        process.terminate()
        try:
            process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            raise RigError("`holdgate dev` did not stop on SIGTERM") from None

    def command(self, method: str, request: dict[str, Any]) -> list[str]:
        """The command line that calls `method` with the secret key."""
        key = f"x-api-key: {self.exports['HOLDGATE_SECRET_KEY']}"
        options = ["-plaintext", "-H", key, "-d", json.dumps(request)]
        return [str(GRPCURL), *options, self.target, f"holdgate.v1.{method}"]

    def call(self, method: str, request: dict[str, Any]) -> Any:
        done = subprocess.run(
            self.command(method, request), capture_output=True, timeout=PATIENCE_SECONDS
        )
        if done.returncode != 0:
            raise RigError(f"{method} failed: {done.stderr.decode(errors='replace')}")
        return json.loads(done.stdout)


def _free_port() -> int:
    # Below the ephemeral range, so that no outgoing connection takes it during a restart.
    for port in random.sample(range(20000, 30000), 100):
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port
    raise RigError("found no free port")

#!/usr/bin/env python3
"""Runs an SDK's suite against the real server. See README.md."""

from __future__ import annotations

import argparse
import contextlib
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import loopback_http
import tenant
from control import SCENARIOS, Control, EchoBackend
from dev_server import DevServer, RigError
from fault_proxy import FaultProxy

COMMAND_SECONDS = 15 * 60
LOG_LINES_SHOWN = 30


def run_command(command: list[str], environment: dict[str, str]) -> None:
    # In a group of its own, so that workers left by a failed suite end with it.
    try:
        process = subprocess.Popen(command, env=environment, start_new_session=True)
    except OSError as error:
        raise RigError(f"cannot run {command[0]}: {error.strerror}") from None
    try:
        status = process.wait(COMMAND_SECONDS)
    except subprocess.TimeoutExpired:
        raise RigError(f"{command[0]} did not finish in {COMMAND_SECONDS} s") from None
    finally:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    if status != 0:
        raise RigError(f"{command[0]} exited with status {status}")


def run_suite(server: DevServer, options: argparse.Namespace) -> None:
    server.start()
    backend = EchoBackend()
    tenant.set_up(server, loopback_http.serve(backend.answer, "application/json"))
    proxy = FaultProxy(server.port)
    control = Control(server, proxy, backend)
    environment = {
        **os.environ,
        **server.exports,
        "HOLDGATE_TARGET": proxy.target,
        "RIG_DIRECT_TARGET": server.target,
        "RIG_WORKER_KEY": tenant.create_key(server, "WORKER", "workers"),
        "RIG_URL": loopback_http.serve(control.answer, "text/plain; charset=utf-8"),
    }
    if options.example:
        with tenant.approving_everything(server):
            run_command(options.command, environment)
        if not tenant.has_executed_a_write(server):
            raise RigError("the example executed no write")
        return
    run_command(options.command, environment)
    if control.unreported and not options.partial:
        raise RigError(f"not reported as passed: {', '.join(control.unreported)}")
    print(f"rig: {len(SCENARIOS) - len(control.unreported)} of {len(SCENARIOS)} scenarios passed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--partial", action="store_true", help="do not require every scenario")
    mode.add_argument("--example", action="store_true", help="approve whatever is held")
    parser.add_argument("command", nargs="+")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    with tempfile.TemporaryDirectory(prefix="holdgate-rig-") as folder:
        server = DevServer(Path(folder))
        try:
            run_suite(server, options)
        except RigError:
            lines = server.log.read_text("utf-8", "replace").splitlines()[-LOG_LINES_SHOWN:]
            print("rig: the server's log ends with:", *lines, sep="\n  ", file=sys.stderr)
            raise
        finally:
            server.stop()


if __name__ == "__main__":
    try:
        main()
    except RigError as error:
        sys.exit(f"rig: {error}")

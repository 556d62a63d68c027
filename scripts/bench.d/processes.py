"""Runs other programs, and watches what they use."""

from __future__ import annotations

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


class BenchError(Exception):
    """A step failed, so its figure would mean nothing."""


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def run(*command: object, **options: Any) -> str:
    """Returns the program's standard output."""
    words = [str(word) for word in command]
    try:
        ended = subprocess.run(words, capture_output=True, text=True, check=False, **options)
    except FileNotFoundError:
        raise BenchError(f"{words[0]} is not installed") from None
    if ended.returncode != 0:
        raise BenchError(f"{' '.join(words[:3])} failed:\n{ended.stderr[-2000:]}")
    return str(ended.stdout).strip()


@contextmanager
def running(stop_signal: int, *command: object, **options: Any) -> Iterator[subprocess.Popen[str]]:
    words = [str(word) for word in command]
    with subprocess.Popen(words, text=True, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(stop_signal)
            try:
                process.wait(60)
            except subprocess.TimeoutExpired:
                process.kill()


def wait_until(what: str, holds: Callable[[], bool], interval: float = 0.25) -> None:
    deadline = time.monotonic() + 600
    while not holds():
        if time.monotonic() > deadline:
            raise BenchError(f"gave up waiting until {what}")
        time.sleep(interval)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def memory_bytes(pid: int, kind: str = "VmRSS") -> int:
    """VmRSS is what is resident now, and VmHWM the most that ever was."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split(f"{kind}:")[1].split()[0]) * 1024


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def machine_ticks() -> tuple[int, int]:
    """The time that the cores have worked, and the time that a hypervisor has kept them waiting."""
    user, nice, system, _, _, irq, softirq, stolen = map(
        int, Path("/proc/stat").read_text().split()[1:9]
    )
    return user + nice + system + irq + softirq, stolen

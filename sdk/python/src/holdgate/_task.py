"""What a handler gets, and how it says that a write did not run."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from holdgate._timing import Seconds, seconds


@dataclass(frozen=True)
class Task:
    """One attempt at an approved write."""

    approval_id: str
    """The same on every attempt, so it serves as an idempotency key."""
    action: str
    body: Any = field(repr=False)
    raw_body: str = field(repr=False)
    """The approved JSON text, byte for byte."""
    attempt: int
    fencing_token: int
    """Higher on each later lease of the entry."""
    labels: Mapping[str, str]
    lease_lost: threading.Event = field(repr=False)
    """Set when the write is no longer this process's. Stop as soon as that is safe."""


_guarded: ContextVar[Task | None] = ContextVar("holdgate_task", default=None)


def current_task() -> Task | None:
    """Inside a guarded function, the attempt that it is carrying out. Otherwise None."""
    return _guarded.get()


@contextlib.contextmanager
def guarding(task: Task) -> Iterator[None]:
    outer = _guarded.set(task)
    try:
        yield
    finally:
        _guarded.reset(outer)


class Refuse(Exception):
    """Raise it when the write did not run and should not be tried again."""


class Retry(Exception):
    """Raise it when the write did not run and should be offered again, no sooner than `after`."""

    def __init__(self, detail: str = "", *, after: Seconds | None = None) -> None:
        super().__init__(detail)
        self.after = None if after is None else seconds("after", after)

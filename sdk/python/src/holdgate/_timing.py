"""Durations, deadlines and backoff."""

from __future__ import annotations

import math
import random
import time
from datetime import timedelta

from google.protobuf.duration_pb2 import Duration

Seconds = float | timedelta

FIRST_PAUSE = 0.1
LONGEST_PAUSE = 2.0


def seconds(name: str, value: Seconds) -> float:
    number = value.total_seconds() if isinstance(value, timedelta) else float(value)
    if not number >= 0:
        raise ValueError(f"`{name}` must be zero or more seconds")
    return number


def duration(length: float) -> Duration:
    message = Duration()
    message.FromNanoseconds(round(length * 1e9))
    return message


class Deadline:
    """A moment after `timeout` from now; never, if that is None."""

    def __init__(self, timeout: Seconds | None = None) -> None:
        length = math.inf if timeout is None else seconds("timeout", timeout)
        self._end = time.monotonic() + length

    @property
    def remaining(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    @property
    def passed(self) -> bool:
        return self.remaining == 0


NEVER = Deadline()


class Backoff:
    def __init__(self) -> None:
        self._ceiling = FIRST_PAUSE

    def next_pause(self, retry_after: float | None = None) -> float:
        # The jitter comes on top of the server's delay, so that no retry is early.
        pause = (retry_after or 0) + random.uniform(self._ceiling / 2, self._ceiling)
        self._ceiling = min(self._ceiling * 2, LONGEST_PAUSE)
        return pause

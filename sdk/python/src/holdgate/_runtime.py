"""The two ways of waiting, which are all that differs between the blocking and asyncio clients.

The SDK's logic is written once, as coroutines that wait only through a `Runtime`. Under `BLOCKING`
they never suspend, so `finish` runs them without an event loop. Under `ASYNCIO` gRPC's own threads
wake the running loop, so a client is not tied to any one loop.
"""

from __future__ import annotations

import asyncio
import contextlib
import contextvars
import threading
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Pending(Protocol):
    def add_done_callback(self, callback: Callable[[Any], None], /) -> None: ...


class Runtime(Protocol):
    async def sleep(self, seconds: float) -> None: ...

    async def wait(self, pending: Pending, seconds: float | None = None) -> None:
        """Returns when `pending` is done or the time is up. Never cancels `pending`."""


class _Blocking:
    async def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    async def wait(self, pending: Pending, seconds: float | None = None) -> None:
        done = threading.Event()
        pending.add_done_callback(lambda _: done.set())
        done.wait(seconds)


class _Asyncio:
    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def wait(self, pending: Pending, seconds: float | None = None) -> None:
        loop = asyncio.get_running_loop()
        done: asyncio.Future[None] = loop.create_future()

        def wake(_: object) -> None:
            with contextlib.suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(done.set_result, None)

        pending.add_done_callback(wake)
        await asyncio.wait([done], timeout=seconds)


BLOCKING: Runtime = _Blocking()
ASYNCIO: Runtime = _Asyncio()


def finish(coroutine: Coroutine[Any, Any, T]) -> T:
    """Runs a coroutine that waits only through `BLOCKING`."""
    try:
        coroutine.send(None)
    except StopIteration as stop:
        result: T = stop.value
        return result
    coroutine.close()
    raise RuntimeError("a blocking call tried to suspend")


def in_thread(name: str, function: Callable[[], T]) -> Future[T]:
    # Not an executor, whose threads hold up the interpreter's exit.
    future: Future[T] = Future()

    def work() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    run = contextvars.copy_context().run
    threading.Thread(target=run, args=(work,), name=f"holdgate-{name}", daemon=True).start()
    return future

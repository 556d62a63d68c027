"""The loop that claims a `worker` backend's approved writes and runs their handlers."""

from __future__ import annotations

import asyncio
import functools
import inspect
import threading
import time
import uuid
from collections.abc import Awaitable, Callable, Mapping, Sequence
from concurrent.futures import Future

from holdgate import _status
from holdgate._errors import RequestError
from holdgate._functions import is_async, refuse_awaitable, refuse_generator, require_plain_result
from holdgate._lease import Lease
from holdgate._rpc import Rpc, log
from holdgate._runtime import ASYNCIO, finish, in_thread
from holdgate._task import Refuse, Retry, Task
from holdgate._timing import FIRST_PAUSE, Backoff, duration
from holdgate.gen.v1 import worker_service_pb2 as pb

Handler = Callable[[Task], object]

# Short, since a clean stop lets the claim under way return.
CLAIM_WAIT_SECONDS = 2.0
# Well under a lease, so that a claim whose answer was lost is repeated in time.
CLAIM_LIMIT_SECONDS = 8.0
MAX_TASKS_PER_CLAIM = 100


class _Loop:
    def __init__(
        self, rpc: Rpc, handlers: Mapping[str, Handler], backend: str, concurrency: int
    ) -> None:
        if not handlers:
            raise ValueError("a worker needs a handler for at least one action")
        if concurrency < 1:
            raise ValueError("`concurrency` must be at least 1")
        for handler in handlers.values():
            require_plain_result(handler)
        self._rpc = rpc.blocking()
        self._handlers = dict(handlers)
        self._backend = backend
        self._concurrency = concurrency
        self._busy = 0
        self._changed = threading.Condition()
        self._stopping = False
        self._started = False

    def stop(self) -> None:
        """Claims no more. `run` returns once the claimed writes are done and reported.

        Safe from any thread, and from a signal handler.
        """
        self._stopping = True

    def _start(self, resolve: Callable[[object], object]) -> Future[None]:
        if self._started:
            raise RuntimeError("a worker runs only once: make another")
        self._started, self._resolve = True, resolve
        return in_thread("worker", self._work)

    def _work(self) -> None:
        try:
            while free := self._free_slots():
                tasks = self._claim(min(free, MAX_TASKS_PER_CLAIM))
                for task in tasks:
                    handling = in_thread("handler", functools.partial(self._handle, task))
                    self._count(+1)
                    handling.add_done_callback(lambda _: self._count(-1))
                if not tasks:
                    time.sleep(FIRST_PAUSE)  # A server that is shutting down answers at once.
        finally:
            self.stop()
            with self._changed:
                self._changed.wait_for(lambda: self._busy == 0)

    def _count(self, change: int) -> None:
        with self._changed:
            self._busy += change
            self._changed.notify_all()

    def _free_slots(self) -> int:
        with self._changed:
            self._changed.wait_for(lambda: self._busy < self._concurrency)
            return 0 if self._stopping else self._concurrency - self._busy

    def _claim(self, count: int) -> Sequence[pb.Task]:
        request = pb.ClaimRequest(
            backend=self._backend,
            max_tasks=count,
            wait=duration(CLAIM_WAIT_SECONDS),
            claim_id=str(uuid.uuid4()),
            actions=self._handlers,
        )
        backoff, warned = Backoff(), False
        while True:
            # A failed claim may hold tasks, so it gets one more try even after a stop.
            last_try = self._stopping
            try:
                return list(finish(self._rpc.once("Claim", request, CLAIM_LIMIT_SECONDS)).tasks)
            except RequestError as error:
                if not _status.is_survivable(error):
                    raise
                if last_try:
                    return ()
                if not warned:
                    log.warning("cannot claim, and will keep trying: %s", error)
                warned = True
                time.sleep(backoff.next_pause(error.retry_after))

    def _handle(self, claimed: pb.Task) -> None:
        lease = Lease(self._rpc, claimed, stopping=lambda: self._stopping)
        try:
            task = lease.task()
            value = refuse_generator(self._resolve(self._handlers[claimed.action](task)))
        except BaseException as error:
            if not isinstance(error, (Refuse, Retry)):
                log.exception("the handler of %s failed on %s", claimed.action, claimed.approval_id)
            finish(lease.fail(error))
        else:
            finish(lease.succeed(value))


class Worker(_Loop):
    """Runs each handler in a thread."""

    def run(self) -> None:
        """Works until `stop`. Ctrl-C stops cleanly too, and a second one stops at once."""
        if any(map(is_async, self._handlers.values())):
            raise TypeError("an async handler needs the worker of an `AsyncClient`")
        running = self._start(refuse_awaitable)
        try:
            running.result()
        except BaseException:
            self.stop()
            running.exception()
            raise


class AsyncWorker(_Loop):
    """Runs async handlers on the event loop that called `run`, and plain ones in threads."""

    async def run(self) -> None:
        """Works until `stop`. Cancelling it stops cleanly too."""
        loop = asyncio.get_running_loop()
        running = self._start(lambda value: _resolve_on(loop, value))
        try:
            await ASYNCIO.wait(running)
        except asyncio.CancelledError:
            self.stop()
            await ASYNCIO.wait(running)
            raise
        running.result()


def _resolve_on(loop: asyncio.AbstractEventLoop, value: object) -> object:
    async def resolved(awaitable: Awaitable[object]) -> object:
        return await awaitable

    if inspect.isawaitable(value):
        return asyncio.run_coroutine_threadsafe(resolved(value), loop).result()
    return value

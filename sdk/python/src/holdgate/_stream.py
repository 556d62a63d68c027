"""One WatchEvents call, read a message at a time."""

from __future__ import annotations

import queue
import threading
import time
import weakref
from concurrent.futures import Future
from typing import Any

import grpc

from holdgate import _status
from holdgate._connection import Connection, Link
from holdgate._errors import Unavailable
from holdgate._rpc import Rpc
from holdgate._timing import Deadline
from holdgate.gen.v1.approval_service_pb2 import WatchEventsRequest, WatchEventsResponse

Read = Future[WatchEventsResponse | None]


class Stream:
    """gRPC's iterator cannot time out, so a thread reads from it, and only when asked to."""

    def __init__(self, rpc: Rpc, request: WatchEventsRequest, silence: float) -> None:
        self._rpc = rpc
        self._silence = silence
        self._waited = 0.0
        self._read: Read | None = None
        self._reads: queue.SimpleQueue[Read | None] = queue.SimpleQueue()
        self._link, call = rpc.connection.start("WatchEvents", request, None)
        self.close = weakref.finalize(self, _end, call, self._reads)
        arguments = (rpc.connection, self._link, call, self._reads)
        threading.Thread(target=_serve, args=arguments, name="holdgate-watch", daemon=True).start()

    async def next(self, deadline: Deadline) -> WatchEventsResponse | None:
        """The next message, or None at the end. Loses nothing when it is interrupted."""
        if self._read is None:
            self._read, self._waited = Future(), 0.0
            self._reads.put(self._read)
        if not self.close.alive:
            return None
        began = time.monotonic()
        try:
            patience = min(self._silence - self._waited, deadline.remaining, threading.TIMEOUT_MAX)
            await self._rpc.runtime.wait(self._read, max(patience, 0))
        finally:
            self._waited += time.monotonic() - began
        connection = self._rpc.connection
        if not self._read.done():
            connection.abandon(self._link)
            raise Unavailable(f"no bookmark from Holdgate at {connection.endpoint.address}")
        read, self._read = self._read, None
        try:
            return read.result()
        except grpc.RpcError as failure:
            raise _status.from_rpc_error(failure, connection.endpoint.address) from None


def _end(call: Any, reads: queue.SimpleQueue[Read | None]) -> None:
    call.cancel()
    reads.put(None)


def _serve(
    connection: Connection, link: Link, call: Any, reads: queue.SimpleQueue[Read | None]
) -> None:
    while (read := reads.get()) is not None:
        try:
            read.set_result(next(call, None))
        except Exception as error:
            read.set_exception(error)
    connection.release(link)

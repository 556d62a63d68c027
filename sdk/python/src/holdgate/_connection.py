"""A client's connection to the server, replaced when it goes silent."""

from __future__ import annotations

import threading
from typing import Any

import grpc

from holdgate._endpoint import Endpoint
from holdgate._errors import HoldgateError
from holdgate.gen.v1.approval_service_pb2_grpc import ApprovalServiceStub
from holdgate.gen.v1.worker_service_pb2_grpc import WorkerServiceStub


class Link:
    """One channel, and a count of the calls on it."""

    def __init__(self, channel: grpc.Channel) -> None:
        self.channel = channel
        self.calls = 0
        self.methods: dict[str, Any] = {
            **vars(ApprovalServiceStub(channel)),
            **vars(WorkerServiceStub(channel)),
        }


class Connection:
    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self.has_answered = False
        self._lock = threading.Lock()
        self._current: Link | None = None
        self._open: set[Link] = set()
        self._closed = False

    def check_open(self) -> None:
        if self._closed:
            raise HoldgateError("the client is closed")

    def start(self, method: str, request: object, timeout: float | None) -> tuple[Link, Any]:
        """Starts a call: a stream if it has no timeout. `release` the link when it has ended."""
        with self._lock:
            self.check_open()
            if self._current is None:
                self._current = Link(self.endpoint.open_channel())
                self._open.add(self._current)
            link = self._current
            begin = link.methods[method] if timeout is None else link.methods[method].future
            call = begin(request, timeout=timeout, metadata=self.endpoint.metadata)
            link.calls += 1
            return link, call

    def abandon(self, link: Link) -> None:
        """Makes later calls dial afresh. Those under way on `link` go on, since it may be alive."""
        with self._lock:
            if self._current is link:
                self._current = None

    def release(self, link: Link) -> None:
        with self._lock:
            link.calls -= 1
            if link.calls or link is self._current:
                return
            self._open.discard(link)
        link.channel.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            links, self._open, self._current = self._open, set(), None
        for link in links:
            link.channel.close()

"""Unary calls, and when to repeat them."""

from __future__ import annotations

import logging
from typing import Any

import grpc

from holdgate import _status
from holdgate._connection import Connection
from holdgate._errors import RequestError, Unavailable
from holdgate._runtime import BLOCKING, Runtime
from holdgate._timing import NEVER, Backoff, Deadline

log = logging.getLogger("holdgate")

# How long an answer may take beyond the time that the server was asked to wait.
ANSWER_SECONDS = 10.0
# An attempt gets this long even when the caller's deadline is nearer.
SHORTEST_ATTEMPT = 1.0


class Rpc:
    def __init__(self, connection: Connection, runtime: Runtime, retry_for: float) -> None:
        self.connection = connection
        self.runtime = runtime
        self.retry_for = retry_for

    def blocking(self) -> Rpc:
        return Rpc(self.connection, BLOCKING, self.retry_for)

    async def once(self, method: str, request: object, limit: float) -> Any:
        link, call = self.connection.start(method, request, limit)
        try:
            await self.runtime.wait(call)
            response = call.result()
        except grpc.RpcError as failure:
            self.connection.check_open()
            if failure.code() == grpc.StatusCode.DEADLINE_EXCEEDED:
                self.connection.abandon(link)
            error = _status.from_rpc_error(failure, self.connection.endpoint.address)
            if error.reason:
                self.connection.has_answered = True
            raise error from None
        finally:
            call.cancel()
            self.connection.release(link)
        self.connection.has_answered = True
        return response

    async def call(
        self,
        method: str,
        request: object,
        *,
        limit: float = ANSWER_SECONDS,
        deadline: Deadline = NEVER,
        patient: bool = False,
    ) -> Any:
        retries = Retries(self, deadline, self.retry_for, patient)
        while True:
            try:
                attempt = min(limit, max(deadline.remaining, SHORTEST_ATTEMPT))
                return await self.once(method, request, attempt)
            except RequestError as error:
                await retries.pause_or_raise(error)


class Retries:
    """One run of failures, for `retry_for`. If `patient`, outages and rate limits do not count."""

    def __init__(
        self, rpc: Rpc, deadline: Deadline, retry_for: float, patient: bool = False
    ) -> None:
        self._rpc = rpc
        self._deadline = deadline
        self._retry_for = retry_for
        self._patient = patient
        self._backoff = Backoff()
        self._budget: Deadline | None = None

    async def pause_or_raise(self, error: RequestError) -> None:
        if not _status.is_transient(error) or self._deadline.passed:
            raise error
        # A server that never answered is more likely a wrong target than a long restart.
        answered = self._rpc.connection.has_answered
        level = logging.INFO if answered or self._budget else logging.WARNING
        pause = self._backoff.next_pause(error.retry_after)
        passing = isinstance(error, Unavailable) or error.reason == "ERROR_REASON_RATE_LIMITED"
        if not (self._patient and answered and passing):
            self._budget = self._budget or Deadline(self._retry_for)
            if pause > self._budget.remaining:
                raise error
        log.log(level, "trying again in %.1f s: %s", pause, error)
        await self._rpc.runtime.sleep(min(pause, self._deadline.remaining))
        if self._deadline.passed:
            raise error

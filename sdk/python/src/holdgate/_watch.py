"""The event feed, resumed from its cursor whenever the stream breaks."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import TypedDict

from typing_extensions import Self

from holdgate import _status
from holdgate._errors import RequestError, TimedOut, Unavailable
from holdgate._rpc import Retries, Rpc
from holdgate._runtime import finish
from holdgate._stream import Stream
from holdgate._timing import Deadline, Seconds, seconds
from holdgate.gen.v1 import approval_pb2 as pb
from holdgate.gen.v1.approval_service_pb2 import WatchEventsRequest, WatchEventsResponse


@dataclass(frozen=True)
class Event:
    """One change to an entry."""

    sequence: int
    type: str
    """Such as `agent.action.executed`. Later servers may add types."""
    approval_id: str
    action: str
    status: pb.ApprovalStatus.ValueType
    reason: str
    timestamp: datetime
    cursor: str
    """Pass it to `watch` to resume after this event."""
    changes: tuple[pb.FieldChange, ...] = field(repr=False, compare=False)
    """What a reviewer replaced, on `agent.action.edited`."""
    message: pb.Event = field(repr=False, compare=False)
    """The whole event as the server sent it, with its `actor` and `request_body_summary`."""


class WatchOptions(TypedDict, total=False):
    types: Iterable[str] | str
    cursor: str | None
    from_start: bool
    timeout: Seconds | None
    max_silence: Seconds


class _Feed:
    def __init__(
        self,
        rpc: Rpc,
        approval_id: str | None,
        *,
        types: Iterable[str] | str = (),
        cursor: str | None = None,
        from_start: bool = False,
        timeout: Seconds | None = None,
        max_silence: Seconds = 40,
    ) -> None:
        self._rpc = rpc
        self._request = WatchEventsRequest(
            approval_id=approval_id or "",
            types=[types] if isinstance(types, str) else types,
            cursor=cursor or "",
            from_start=from_start and not cursor,
        )
        self._deadline = Deadline(timeout)
        self._silence = seconds("max_silence", max_silence)
        if not self._silence:
            raise ValueError("`max_silence` must be more than zero")
        self._ended = False
        self._subscribed = False
        self._unread: WatchEventsResponse | None = None
        self._stream = Stream(rpc, self._request, self._silence)

    @property
    def cursor(self) -> str:
        """Where the feed stands. Bookmarks move it too, so it stays fresh while nothing happens."""
        return self._request.cursor

    def close(self) -> None:
        """Ends the iteration. Safe from any thread."""
        self._ended = True
        self._stream.close()

    async def _subscribe(self) -> None:
        if not self._subscribed:
            self._unread = await self._receive()
            if self._unread and not self._unread.HasField("event"):
                self._request.cursor = self._unread.cursor

    async def _next_event(self) -> Event | None:
        while not self._ended and (response := self._unread or await self._receive()):
            self._unread = None
            self._request.cursor, self._request.from_start = response.cursor, False
            if response.HasField("event"):
                return _event_from(response)
        return None

    async def _receive(self) -> WatchEventsResponse | None:
        retries = Retries(self._rpc, self._deadline, math.inf)
        while not self._ended:
            if self._deadline.passed:
                self._stream.close()
                raise TimedOut("the watch's timeout passed")
            if not self._stream.close.alive:
                self._stream = Stream(self._rpc, self._request, self._silence)
                continue
            try:
                if response := await self._stream.next(self._deadline):
                    self._subscribed = self._rpc.connection.has_answered = True
                    return response
                if not self._request.approval_id:
                    raise Unavailable("the event stream ended")
                self._ended = True
            except RequestError as error:
                await self._recover(error, retries)
        self._stream.close()
        return None

    async def _recover(self, error: RequestError, retries: Retries) -> None:
        self._stream.close()
        try:
            if not self._ended:
                await retries.pause_or_raise(error)
        except RequestError:
            if not (self._deadline.passed and _status.is_transient(error)):
                raise


class Watch(_Feed):
    """An iterator of events, and a context manager that closes it."""

    def __enter__(self) -> Self:
        finish(self._subscribe())
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Event:
        if event := finish(self._next_event()):
            return event
        raise StopIteration


class AsyncWatch(_Feed):
    """An async iterator of events. `async with` waits until it is subscribed, and closes it."""

    async def __aenter__(self) -> Self:
        await self._subscribe()
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    async def aclose(self) -> None:
        """The same as `close`, for `contextlib.aclosing`."""
        self.close()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        if event := await self._next_event():
            return event
        raise StopAsyncIteration


def _event_from(response: WatchEventsResponse) -> Event:
    event = response.event
    return Event(
        sequence=event.sequence,
        type=event.type,
        approval_id=event.approval_id,
        action=event.action,
        status=event.status,
        reason=event.reason,
        timestamp=event.timestamp.ToDatetime(timezone.utc),
        cursor=response.cursor,
        changes=tuple(event.changes),
        message=event,
    )

"""The asyncio client."""

from __future__ import annotations

from collections.abc import AsyncIterator, Iterable, Mapping, Sequence
from typing import Any

import grpc
from typing_extensions import Self, Unpack

from holdgate import _channels
from holdgate._approvals import Listener
from holdgate._base import BaseClient
from holdgate._requests import ListFilters, SubmitOptions, list_request, submit_request
from holdgate._rulings import DecisionResult, Ruling
from holdgate._runtime import ASYNCIO
from holdgate._timing import Deadline, Seconds
from holdgate._watch import AsyncWatch, WatchOptions
from holdgate._worker import AsyncWorker, Handler
from holdgate.gen.v1.approval_pb2 import DECISION_APPROVE, DECISION_REJECT, Approval, Finding


class AsyncClient(BaseClient):
    """`Client` for asyncio, with the same arguments. It can be made before any loop runs."""

    _runtime = ASYNCIO
    _channel: grpc.aio.Channel | None = None

    async def submit(
        self,
        action: str,
        body: object = None,
        *,
        dry_run: bool = False,
        **options: Unpack[SubmitOptions],
    ) -> Approval:
        """Hands in a write and returns its entry. See `Client.submit`."""
        return await self._approvals.submit(submit_request(action, body, dry_run, **options))

    async def run(
        self,
        action: str,
        body: object = None,
        *,
        timeout: Seconds | None = None,
        on_held: Listener | None = None,
        on_edited: Listener | None = None,
        **options: Unpack[SubmitOptions],
    ) -> Any:
        """Submits a write and returns its result. Cancelling the task leaves the entry open."""
        request = submit_request(action, body, **options)
        return await self._approvals.run(request, Deadline(timeout), on_held, on_edited)

    async def get(self, approval_id: str) -> Approval:
        """Reads one entry."""
        return await self._approvals.get(approval_id)

    async def list(self, **filters: Unpack[ListFilters]) -> AsyncIterator[Approval]:
        """Yields entries, newest first. See `Client.list`."""
        request = list_request(**filters)
        while True:
            for approval in await self._approvals.next_page(request):
                yield approval
            if not request.page_token:
                return

    async def approve(
        self, approval_id: str, reason: str = "", *, patch: object = None, expected_sha256: str = ""
    ) -> Approval:
        """Approves a pending entry. See `Client.approve`."""
        ruling = Ruling(
            approval_id, DECISION_APPROVE, reason, patch=patch, expected_sha256=expected_sha256
        )
        return await self._approvals.decide(ruling)

    async def reject(
        self, approval_id: str, reason: str = "", *, expected_sha256: str = ""
    ) -> Approval:
        """Rejects a pending entry. The submitter sees the reason."""
        ruling = Ruling(approval_id, DECISION_REJECT, reason, expected_sha256=expected_sha256)
        return await self._approvals.decide(ruling)

    async def decide_many(self, rulings: Iterable[Ruling]) -> Sequence[DecisionResult]:
        """Makes up to 100 decisions, and returns each one's status or error, in the same order."""
        return await self._approvals.decide_many(rulings)

    async def resubmit(self, approval_id: str) -> Approval:
        """Submits an expired entry's write again, and returns the new entry."""
        return await self._approvals.resubmit(approval_id)

    async def reconcile(
        self, approval_id: str, finding: Finding.ValueType, note: str = ""
    ) -> Approval:
        """Records what really became of a write whose outcome is unknown."""
        return await self._approvals.reconcile(approval_id, finding, note)

    async def cancel(self, approval_id: str, reason: str = "") -> Approval:
        """Withdraws an entry that has not started."""
        return await self._approvals.cancel(approval_id, reason)

    async def wait(self, approval_id: str, timeout: Seconds | None = None) -> Approval:
        """Returns the entry once it is final, whatever its status. Raises `TimedOut` otherwise."""
        return await self._approvals.wait(approval_id, Deadline(timeout))

    def watch(self, approval_id: str | None = None, **options: Unpack[WatchOptions]) -> AsyncWatch:
        """Returns an async iterator of events. See `Client.watch`.

        Enter it with `async with` to be sure that it is subscribed before you go on.
        """
        return AsyncWatch(self._rpc, approval_id, **options)

    def worker(
        self, handlers: Mapping[str, Handler], *, backend: str = "", concurrency: int = 4
    ) -> AsyncWorker:
        """Makes a worker whose handlers may be async. See `Client.worker`."""
        return AsyncWorker(self._rpc, handlers, backend, concurrency)

    @property
    def channel(self) -> grpc.aio.Channel:
        """An authenticated channel for the generated stubs, tied to the loop that first asks."""
        self._connection.check_open()
        self._channel = self._channel or _channels.open_asyncio(self._connection.endpoint)
        return self._channel

    async def close(self) -> None:
        """Closes the connection. Calls under way raise `HoldgateError`."""
        self._connection.close()
        if self._channel:
            await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

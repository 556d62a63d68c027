"""The blocking client."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import grpc
from typing_extensions import Self, Unpack

from holdgate import _channels
from holdgate._approvals import Listener
from holdgate._base import BaseClient
from holdgate._requests import ListFilters, SubmitOptions, list_request, submit_request
from holdgate._rulings import DecisionResult, Ruling
from holdgate._runtime import BLOCKING, finish
from holdgate._timing import Deadline, Seconds
from holdgate._watch import Watch, WatchOptions
from holdgate._worker import Handler, Worker
from holdgate.gen.v1.approval_pb2 import DECISION_APPROVE, DECISION_REJECT, Approval, Finding


class Client(BaseClient):
    """A blocking client. Threads can share one."""

    _runtime = BLOCKING
    _channel: grpc.Channel | None = None

    def submit(
        self,
        action: str,
        body: object = None,
        *,
        dry_run: bool = False,
        **options: Unpack[SubmitOptions],
    ) -> Approval:
        """Hands in a write and returns its entry, without waiting for a decision.

        Args:
            body: A dict, dataclass or Pydantic model; or JSON text, which is sent untouched.
            dry_run: Only say what would happen.
            idempotency_key: By default a new one, which covers this call's own retries.
            justification: Shown to reviewers.
            ttl: Shortens the time that the policy allows for a decision.
            labels: Names and values for the policy and reviewers.
        """
        return finish(self._approvals.submit(submit_request(action, body, dry_run, **options)))

    def run(
        self,
        action: str,
        body: object = None,
        *,
        timeout: Seconds | None = None,
        on_held: Listener | None = None,
        on_edited: Listener | None = None,
        **options: Unpack[SubmitOptions],
    ) -> Any:
        """Submits a write, waits for its outcome and returns the parsed result.

        Raises `Rejected`, `Expired`, `Cancelled` or `Failed` if there is none. After `TimedOut`
        the entry stays open: `wait` for the error's `approval_id`, or `cancel` it.

        `on_held` gets the entry if it has to wait for a decision. If a reviewer changed the body,
        `on_edited` gets the final entry, whose `changes` say how.
        """
        request = submit_request(action, body, **options)
        return finish(self._approvals.run(request, Deadline(timeout), on_held, on_edited))

    def get(self, approval_id: str) -> Approval:
        """Reads one entry."""
        return finish(self._approvals.get(approval_id))

    def list(self, **filters: Unpack[ListFilters]) -> Iterator[Approval]:
        """Yields entries, newest first, fetching pages as needed.

        The filters are `statuses` (values, or names such as `"pending_approval"`), `action`,
        `key_id`, `created_after`, `created_before` and `unreconciled`; `page_size` tunes the
        fetching.
        """
        request = list_request(**filters)
        while True:
            yield from finish(self._approvals.next_page(request))
            if not request.page_token:
                return

    def approve(
        self, approval_id: str, reason: str = "", *, patch: object = None, expected_sha256: str = ""
    ) -> Approval:
        """Approves a pending entry. Under a quorum it stays pending until enough people have.

        Args:
            patch: Changes to the body: a JSON Merge Patch, or a JSON Patch of `replace`
                operations. Like a body, it is a value or JSON text.
            expected_sha256: Decide only if `request_body_summary.sha256` is still this.
        """
        ruling = Ruling(
            approval_id, DECISION_APPROVE, reason, patch=patch, expected_sha256=expected_sha256
        )
        return finish(self._approvals.decide(ruling))

    def reject(self, approval_id: str, reason: str = "", *, expected_sha256: str = "") -> Approval:
        """Rejects a pending entry. The submitter sees the reason."""
        ruling = Ruling(approval_id, DECISION_REJECT, reason, expected_sha256=expected_sha256)
        return finish(self._approvals.decide(ruling))

    def decide_many(self, rulings: Iterable[Ruling]) -> Sequence[DecisionResult]:
        """Makes up to 100 decisions, and returns each one's status or error, in the same order."""
        return finish(self._approvals.decide_many(rulings))

    def resubmit(self, approval_id: str) -> Approval:
        """Submits an expired entry's write again, and returns the new entry."""
        return finish(self._approvals.resubmit(approval_id))

    def reconcile(self, approval_id: str, finding: Finding.ValueType, note: str = "") -> Approval:
        """Records what really became of a write whose outcome is unknown."""
        return finish(self._approvals.reconcile(approval_id, finding, note))

    def cancel(self, approval_id: str, reason: str = "") -> Approval:
        """Withdraws an entry that has not started."""
        return finish(self._approvals.cancel(approval_id, reason))

    def wait(self, approval_id: str, timeout: Seconds | None = None) -> Approval:
        """Returns the entry once it is final, whatever its status. Raises `TimedOut` otherwise."""
        return finish(self._approvals.wait(approval_id, Deadline(timeout)))

    def watch(self, approval_id: str | None = None, **options: Unpack[WatchOptions]) -> Watch:
        """Returns an iterator of events, already subscribed, that resumes through restarts.

        Args:
            approval_id: Follow one entry, from its first event to its last.
            types: Event types or globs, with or without `agent.action.`.
            cursor: Resume after this one. `CursorOutOfRange` if that would leave a gap.
            from_start: With no cursor, start at the oldest kept event instead of now.
            timeout: Raise `TimedOut` this long from now.
            max_silence: Reconnect after waiting this long without even a bookmark; 40 s by default.
        """
        return Watch(self._rpc, approval_id, **options).__enter__()

    def worker(
        self, handlers: Mapping[str, Handler], *, backend: str = "", concurrency: int = 4
    ) -> Worker:
        """Makes a worker with a handler for each action. Needs a worker key.

        `backend` may be left out if the key is bound to just one.
        """
        return Worker(self._rpc, handlers, backend, concurrency)

    @property
    def channel(self) -> grpc.Channel:
        """An authenticated channel for the stubs in `holdgate.gen.v1`. It does not retry."""
        self._connection.check_open()
        self._channel = self._channel or _channels.open_blocking(self._connection.endpoint)
        return self._channel

    def close(self) -> None:
        """Closes the connection. Calls under way raise `HoldgateError`."""
        self._connection.close()
        if self._channel:
            self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

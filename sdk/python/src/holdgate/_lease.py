"""Keeps a claimed write's lease alive, and reports how the attempt ended."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable

from holdgate import _errors, _json, _status
from holdgate._errors import HoldgateError, RequestError
from holdgate._rpc import Rpc, log
from holdgate._runtime import finish, in_thread
from holdgate._task import Refuse, Retry, Task
from holdgate._timing import Backoff, Deadline, duration
from holdgate.gen.v1 import worker_service_pb2 as pb

MAX_RESULT_BYTES = 1 << 20
MAX_DETAIL_BYTES = 4 << 10
# How long a guard's caller, or a worker that is stopping, waits for a report to get through.
PATIENCE_IN_LEASES = 4
# Short enough to leave time to redial before the lease lapses.
REPORT_ATTEMPT_SECONDS = 5.0
SOON = 1.0
GAVE_UP = "the caller stopped waiting"
# A key that was revoked cannot keep its lease either.
LEASE_REFUSALS = (
    _errors.FailedPrecondition,
    _errors.NotFound,
    _errors.PermissionDenied,
    _errors.Unauthenticated,
)


class Lease:
    """Heartbeats come from a thread, so that a handler which blocks its loop keeps its lease.

    The server keeps leases through an outage, so a report is repeated until it is answered. A
    worker waits for that unless it is `stopping`. A guard leaves a late report to its thread.
    """

    def __init__(self, rpc: Rpc, task: pb.Task, stopping: Callable[[], bool] | None = None) -> None:
        self._lost = threading.Event()
        self._rpc = rpc
        self._task = task
        self._stopping = stopping
        self._patience = PATIENCE_IN_LEASES * task.lease.ToNanoseconds() / 1e9
        self._ended = threading.Event()
        in_thread("heartbeat", self._keep_alive)

    def task(self) -> Task:
        claimed = self._task
        return Task(
            approval_id=claimed.approval_id,
            action=claimed.action,
            body=_json.parse(claimed.body or "{}"),
            raw_body=claimed.body,
            attempt=claimed.attempt,
            fencing_token=claimed.fencing_token,
            labels=dict(claimed.labels),
            lease_lost=self._lost,
        )

    async def succeed(self, value: object) -> None:
        report = pb.CompleteRequest(outcome=pb.OUTCOME_EXECUTED)
        try:
            text = _json.dump(value)
        except Exception as error:
            log.warning("%s ran, but its result is left out: %s", self._task.approval_id, error)
        else:
            report.result = text if len(text.encode()) <= MAX_RESULT_BYTES else ""
        await self._complete(report, self._patience)

    async def fail(self, error: BaseException) -> None:
        report = pb.CompleteRequest(outcome=pb.OUTCOME_UNKNOWN)
        detail = type(error).__name__
        with contextlib.suppress(Exception):
            detail = str(error) if isinstance(error, (Refuse, Retry)) else f"{detail}: {error}"
        report.detail = detail.encode(errors="replace")[:MAX_DETAIL_BYTES].decode(errors="ignore")
        if isinstance(error, Refuse):
            report.outcome = pb.OUTCOME_REFUSED
        elif isinstance(error, Retry):
            report.outcome = pb.OUTCOME_RETRY
            if error.after is not None:
                report.retry_after.CopyFrom(duration(min(error.after, 86400)))
        # After Ctrl-C or a cancellation, nobody wants to wait out an outage.
        await self._complete(report, self._patience if isinstance(error, Exception) else SOON)

    async def hand_back(self, resumable: bool) -> None:
        """Says that the write was never begun, which keeps it from ending as unknown."""
        outcome = pb.OUTCOME_RETRY if resumable else pb.OUTCOME_REFUSED
        await self._complete(pb.CompleteRequest(outcome=outcome, detail=GAVE_UP), SOON)

    async def _complete(self, report: pb.CompleteRequest, patience: float) -> None:
        report.approval_id, report.fencing_token = self._task.approval_id, self._task.fencing_token
        # In a thread, so that the report still goes out if the waiting task is cancelled.
        sent = in_thread("complete", lambda: self._send(report))
        await self._rpc.runtime.wait(sent, None if self._stopping else patience)
        if not sent.done():
            log.warning("still reporting the outcome of %s, in the background", report.approval_id)

    def _send(self, report: pb.CompleteRequest) -> None:
        rpc, backoff, limit = self._rpc.blocking(), Backoff(), Deadline(self._patience)
        try:
            while True:
                try:
                    finish(rpc.once("Complete", report, REPORT_ATTEMPT_SECONDS))
                    return
                except RequestError as error:
                    given_up = limit.passed and self._stopping and self._stopping()
                    if given_up or not _status.is_survivable(error):
                        raise
                    pause = backoff.next_pause(error.retry_after)
                    log.info("trying again in %.1f s: %s", pause, error)
                    time.sleep(pause)
        except HoldgateError as error:
            outcome = pb.Outcome.Name(report.outcome)
            log.warning("could not report %s for %s: %s", outcome, report.approval_id, error)
        finally:
            self._ended.set()

    def _keep_alive(self) -> None:
        rpc, task = self._rpc.blocking(), self._task
        request = pb.HeartbeatRequest(
            approval_id=task.approval_id, fencing_token=task.fencing_token
        )
        length = task.lease.ToNanoseconds() / 1e9
        # The first comes early: a claim whose answer was lost has used up some of its lease.
        pause = min(SOON, length / 3)
        while not self._ended.wait(pause):
            try:
                renewed = finish(rpc.once("Heartbeat", request, length / 3))
            except HoldgateError as error:
                # Silence proves nothing, since the server keeps leases through an outage.
                if isinstance(error, LEASE_REFUSALS) or not isinstance(error, RequestError):
                    self._lost.set()
                    return
                pause = min(SOON, length / 3)
            else:
                length = renewed.lease.ToNanoseconds() / 1e9
                pause = length / 3

"""Keeps a claimed write's lease alive, and reports how the attempt ended."""

from __future__ import annotations

import contextlib
import threading

from holdgate import _json
from holdgate._errors import HoldgateError, RequestError
from holdgate._rpc import Rpc, log
from holdgate._runtime import finish, in_thread
from holdgate._task import Refuse, Retry
from holdgate._timing import Deadline, duration
from holdgate.gen.v1 import worker_service_pb2 as pb
from holdgate.gen.v1.approval_pb2 import APPROVAL_STATUS_APPROVED

MAX_RESULT_BYTES = 1 << 20
MAX_DETAIL_BYTES = 4 << 10
REPORT_SECONDS = 60.0
SOON = 1.0


class Lease:
    """Heartbeats come from a thread, so that a handler which blocks its loop keeps its lease."""

    def __init__(self, rpc: Rpc, task: pb.Task) -> None:
        self.lost = threading.Event()
        self._rpc = rpc
        self._task = task
        self._ended = threading.Event()
        in_thread("heartbeat", self._keep_alive)

    async def succeed(self, value: object) -> None:
        report = pb.CompleteRequest(outcome=pb.OUTCOME_EXECUTED)
        try:
            text = _json.dump(value)
        except Exception as error:
            log.warning("%s ran, but its result is left out: %s", self._task.approval_id, error)
        else:
            report.result = text if len(text.encode()) <= MAX_RESULT_BYTES else ""
        await self._complete(report, REPORT_SECONDS)

    async def fail(self, error: BaseException) -> bool:
        """Returns whether the write will be offered again."""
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
        patience = REPORT_SECONDS if isinstance(error, Exception) else SOON
        return await self._complete(report, patience)

    async def _complete(self, report: pb.CompleteRequest, patience: float) -> bool:
        report.approval_id, report.fencing_token = self._task.approval_id, self._task.fencing_token
        # In a thread, so that the report still goes out if the waiting task is cancelled.
        sent = in_thread("complete", lambda: self._send(report, Deadline(patience)))
        await self._rpc.runtime.wait(sent)
        return sent.result()

    def _send(self, report: pb.CompleteRequest, deadline: Deadline) -> bool:
        rpc = self._rpc.blocking()
        try:
            # Short attempts leave time to redial before the lease lapses.
            call = rpc.call("Complete", report, limit=5, deadline=deadline, patient=True)
            return bool(finish(call).status == APPROVAL_STATUS_APPROVED)
        except HoldgateError as error:
            outcome = pb.Outcome.Name(report.outcome)
            log.warning("could not report %s for %s: %s", outcome, report.approval_id, error)
            return False
        finally:
            self._ended.set()

    def _keep_alive(self) -> None:
        rpc, task = self._rpc.blocking(), self._task
        request = pb.HeartbeatRequest(
            approval_id=task.approval_id, fencing_token=task.fencing_token
        )
        length = task.lease.ToNanoseconds() / 1e9
        lapse = Deadline(length)
        # The first comes early: a claim whose answer was lost has used up some of its lease.
        pause = min(SOON, length / 3)
        while not self._ended.wait(pause):
            try:
                renewed = finish(rpc.once("Heartbeat", request, length / 3))
            except HoldgateError as error:
                gone = isinstance(error, RequestError) and error.reason == "ERROR_REASON_LEASE_LOST"
                if gone or lapse.passed:
                    self.lost.set()
                if gone:
                    return
                pause = min(SOON, length / 3)
            else:
                length = renewed.lease.ToNanoseconds() / 1e9
                lapse, pause = Deadline(length), length / 3

"""ApprovalService's unary calls, for both clients."""

from __future__ import annotations

import contextlib
import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from holdgate import _status
from holdgate._errors import HoldgateError, RequestError, TimedOut, Unavailable
from holdgate._functions import refuse_awaitable
from holdgate._outcome import result_of
from holdgate._rpc import ANSWER_SECONDS, SHORTEST_ATTEMPT, Retries, Rpc, log
from holdgate._rulings import DecisionResult, Ruling, decide_request, decision_result
from holdgate._runtime import ASYNCIO
from holdgate._timing import FIRST_PAUSE, NEVER, Deadline, duration
from holdgate.gen.v1 import approval_pb2 as pb
from holdgate.gen.v1 import approval_service_pb2 as service
from holdgate.gen.v1.errors_pb2 import ERROR_REASON_WRONG_BACKEND_TYPE

Listener = Callable[[pb.Approval], object]

# The server's default for Wait, and the longest that it holds a Submit that runs at once.
POLL_SECONDS = 30.0


@contextlib.contextmanager
def concerning(approval_id: str) -> Iterator[None]:
    try:
        yield
    except HoldgateError as error:
        error.approval_id = error.approval_id or approval_id
        raise


@contextlib.contextmanager
def _leaving_open(*kinds: type[HoldgateError]) -> Iterator[None]:
    """A model that read only of a failed call would make the write a second time."""
    try:
        yield
    except kinds as error:
        advice = "The write may still run, so do not submit it anew."
        error.args = (f"{str(error).removesuffix('.')}. {advice}",)
        raise


class Approvals:
    def __init__(self, rpc: Rpc) -> None:
        self.rpc = rpc

    async def submit(
        self, request: service.SubmitRequest, deadline: Deadline = NEVER, patient: bool = False
    ) -> pb.Approval:
        limit = POLL_SECONDS + ANSWER_SECONDS
        try:
            response: service.SubmitResponse = await self.rpc.call(
                "Submit", request, limit=limit, deadline=deadline, patient=patient
            )
        except HoldgateError as error:
            error.idempotency_key = request.idempotency_key
            if deadline.passed and isinstance(error, RequestError) and _status.is_transient(error):
                late = TimedOut(
                    f"timed out submitting {request.action}, which may yet run: {error}"
                )
                late.idempotency_key = request.idempotency_key
                raise late from error
            raise
        return response.approval

    async def get(self, approval_id: str) -> pb.Approval:
        return await self._entry("Get", service.GetRequest(approval_id=approval_id))

    async def decide(self, ruling: Ruling) -> pb.Approval:
        return await self._entry("Decide", decide_request(ruling))

    async def decide_many(self, rulings: Iterable[Ruling]) -> list[DecisionResult]:
        request = service.DecideManyRequest(decisions=map(decide_request, rulings))
        response: service.DecideManyResponse = await self.rpc.call("DecideMany", request)
        return [decision_result(result) for result in response.results]

    async def resubmit(self, approval_id: str) -> pb.Approval:
        return await self._entry("Resubmit", service.ResubmitRequest(approval_id=approval_id))

    async def reconcile(
        self, approval_id: str, finding: pb.Finding.ValueType, note: str
    ) -> pb.Approval:
        request = service.ReconcileRequest(approval_id=approval_id, finding=finding, note=note)
        return await self._entry("Reconcile", request)

    async def cancel(self, approval_id: str, reason: str) -> pb.Approval:
        request = service.CancelRequest(approval_id=approval_id, reason=reason)
        return await self._entry("Cancel", request)

    async def next_page(self, request: service.ListRequest) -> list[pb.Approval]:
        """Moves `request` on to the page after. Its token is empty once there is none."""
        page: service.ListResponse = await self.rpc.call("List", request)
        request.page_token = page.next_page_token
        return list(page.approvals)

    async def wait(self, approval_id: str, deadline: Deadline) -> pb.Approval:
        def request(length: float) -> service.WaitRequest:
            return service.WaitRequest(approval_id=approval_id, timeout=duration(length))

        with concerning(approval_id):
            response: service.WaitResponse = await self.poll(
                "Wait", request, deadline, until=lambda answer: answer.approval.done
            )
        return response.approval

    async def run(
        self,
        request: service.SubmitRequest,
        deadline: Deadline,
        on_held: Listener | None,
        on_edited: Listener | None,
    ) -> Any:
        with _leaving_open(Unavailable, TimedOut):
            approval = await self.submit(request, deadline, patient=True)
        if not approval.done:
            if approval.execution.backend_type == pb.BACKEND_TYPE_CALLER:
                await self._refuse_caller_entry(approval)
            await self.tell_of_hold(approval, on_held)
            with _leaving_open(HoldgateError):
                approval = await self.wait(approval.approval_id, deadline)
        await self.tell_of_edit(approval, on_edited)
        return result_of(approval)

    async def tell_of_hold(self, approval: pb.Approval, on_held: Listener | None) -> None:
        if on_held and approval.status == pb.APPROVAL_STATUS_PENDING_APPROVAL:
            await self.resolve(on_held(approval))

    async def tell_of_edit(self, approval: pb.Approval, on_edited: Listener | None) -> None:
        if on_edited and approval.changes:
            try:
                await self.resolve(on_edited(approval))
            except Exception:
                # Raising would hide the outcome of a write, and invite a second one.
                log.exception("on_edited failed for %s", approval.approval_id)

    async def resolve(self, value: object) -> object:
        if self.rpc.runtime is ASYNCIO and inspect.isawaitable(value):
            return await value
        return refuse_awaitable(value)

    async def poll(
        self,
        method: str,
        request: Callable[[float], object],
        deadline: Deadline,
        until: Callable[[Any], bool],
        longest: float = POLL_SECONDS,
    ) -> Any:
        """Repeats a long poll, through outages, until an answer satisfies `until`."""
        retries = Retries(self.rpc, deadline, math.inf)
        while True:
            # Never zero, which the server reads as its default.
            length = max(min(deadline.remaining, longest), 0.001)
            limit = length + min(ANSWER_SECONDS, longest, deadline.remaining + 2 * SHORTEST_ATTEMPT)
            try:
                response = await self.rpc.once(method, request(length), limit)
            except RequestError as error:
                try:
                    await retries.pause_or_raise(error)
                except RequestError:
                    if not (deadline.passed and _status.is_transient(error)):
                        raise
                    raise TimedOut(f"timed out waiting for the entry: {error}") from error
                continue
            if until(response):
                return response
            if deadline.passed:
                entry = response.approval
                raise TimedOut(f"timed out waiting for {entry.action} (entry {entry.approval_id})")
            retries = Retries(self.rpc, deadline, math.inf)
            # A server that is shutting down answers at once.
            await self.rpc.runtime.sleep(FIRST_PAUSE)

    async def _entry(self, method: str, request: Any) -> pb.Approval:
        with concerning(request.approval_id):
            approval: pb.Approval = (await self.rpc.call(method, request)).approval
        return approval

    async def _refuse_caller_entry(self, approval: pb.Approval) -> None:
        reason = "its backend is `caller`, so `run` would wait in vain: use `guard`"
        await self.cancel(approval.approval_id, reason)
        message = f"{approval.action} was cancelled: {reason}"
        error = _status.refusal(ERROR_REASON_WRONG_BACKEND_TYPE, message)
        error.approval_id = approval.approval_id
        raise error

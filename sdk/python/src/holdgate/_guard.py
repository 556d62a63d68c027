"""Wraps a function so that each call is submitted, waits, and runs as it was approved."""

from __future__ import annotations

import contextlib
import functools
import inspect
import uuid
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from holdgate import _status
from holdgate._approvals import Approvals, Listener, concerning
from holdgate._arguments import Arguments
from holdgate._errors import ApprovalError, HoldgateError, RequestError, TimedOut
from holdgate._functions import is_async, refuse_generator, require_plain_result
from holdgate._lease import GAVE_UP, Lease
from holdgate._outcome import result_of
from holdgate._requests import submit_request
from holdgate._rpc import Rpc
from holdgate._runtime import ASYNCIO, BLOCKING, finish, in_thread
from holdgate._task import Refuse, Retry, guarding
from holdgate._timing import Deadline, Seconds, duration
from holdgate.gen.v1.approval_service_pb2 import CancelRequest
from holdgate.gen.v1.worker_service_pb2 import ClaimRequest, ClaimResponse

FromArguments = Callable[[Mapping[str, Any]], str]

WITHDRAW_SECONDS = 3.0
RECLAIM_PAUSE = 0.5
# Short, so that a task whose answer was lost in silence is asked for again within its lease.
CLAIM_WAIT_SECONDS = 5.0


class GuardOptions(TypedDict, total=False):
    exclude: Collection[str]
    idempotency_key: FromArguments | None
    justification: FromArguments | str
    labels: Mapping[str, str] | None
    ttl: Seconds | None
    timeout: Seconds | None
    on_held: Listener | None
    on_pending: Listener | None
    on_edited: Listener | None


@dataclass
class Guard:
    rpc: Rpc
    function: Callable[..., Any]
    action: str
    exclude: Collection[str] = ()
    idempotency_key: FromArguments | None = None
    justification: FromArguments | str = ""
    labels: Mapping[str, str] | None = None
    ttl: Seconds | None = None
    timeout: Seconds | None = None
    on_held: Listener | None = None
    on_pending: Listener | None = None
    on_edited: Listener | None = None

    def __post_init__(self) -> None:
        require_plain_result(self.function)
        if self.on_held and self.on_pending:
            raise ValueError("`on_pending` is another name for `on_held`: give only one")
        self.action = self.action or getattr(self.function, "__name__", "")
        if self.action in ("", "<lambda>"):
            raise ValueError("this function has no name: give `guard` the action's")
        self._signature = inspect.signature(self.function)
        self._excluded = _excluded(self._signature, self.exclude)
        # The function decides how the call waits, whichever client guards it.
        runtime = ASYNCIO if is_async(self.function) else BLOCKING
        self.rpc = Rpc(self.rpc.connection, runtime, self.rpc.retry_for)
        self._approvals = Approvals(self.rpc)

    def wrapper(self) -> Callable[..., Any]:
        async def awaited(*args: Any, **kwargs: Any) -> Any:
            return await self._call(args, kwargs)

        def blocking(*args: Any, **kwargs: Any) -> Any:
            return finish(self._call(args, kwargs))

        return functools.wraps(self.function)(awaited if is_async(self.function) else blocking)

    async def _call(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        deadline = Deadline(self.timeout)
        arguments = Arguments(self._signature, self._excluded, args, kwargs)
        key = self.idempotency_key(arguments.by_name) if self.idempotency_key else None
        why = self.justification
        request = submit_request(
            self.action,
            arguments.body,
            idempotency_key=key,
            justification=why(arguments.by_name) if callable(why) else why,
            ttl=self.ttl,
            labels=self.labels,
        )
        request.run_by_caller = True
        approval = await self._approvals.submit(request, deadline, patient=True)
        if approval.done:
            await self._approvals.tell_of_edit(approval, self.on_edited)
            return result_of(approval)
        try:
            await self._approvals.tell_of_hold(approval, self.on_held or self.on_pending)
            return await self._carry_out(approval.approval_id, arguments, deadline, bool(key))
        except BaseException as error:
            # Without a key of the caller's, no later call can take this entry up.
            if not key and not isinstance(error, (ApprovalError, GeneratorExit)):
                await self._withdraw(approval.approval_id)
            raise

    async def _carry_out(
        self, approval_id: str, arguments: Arguments, deadline: Deadline, resumable: bool
    ) -> Any:
        on_edited = self.on_edited
        while (claim := await self._claim(approval_id, deadline, resumable)).tasks:
            lease = Lease(self.rpc, claim.tasks[0])
            try:
                await self._approvals.tell_of_edit(claim.approval, on_edited)
                on_edited = None
                args, kwargs = arguments.approved(claim.tasks[0].body)
                task = lease.task()
            except Exception as error:
                # The next claim finds the entry failed, and the caller hears of it as such.
                await lease.fail(Refuse(f"the approved arguments do not fit: {error!r}"))
                continue
            except BaseException:
                await lease.hand_back(resumable)
                raise
            try:
                with guarding(task):
                    value = await self._approvals.resolve(self.function(*args, **kwargs))
                refuse_generator(value)
            except BaseException as error:
                await lease.fail(error)
                if not isinstance(error, Retry):
                    raise
            else:
                await lease.succeed(value)
                return value
        await self._approvals.tell_of_edit(claim.approval, on_edited)
        return result_of(claim.approval)

    async def _claim(self, approval_id: str, deadline: Deadline, resumable: bool) -> ClaimResponse:
        claim_id = str(uuid.uuid4())

        def request(length: float) -> ClaimRequest:
            wait = duration(length)
            return ClaimRequest(approval_id=approval_id, claim_id=claim_id, wait=wait)

        try:
            with concerning(approval_id):
                return await self._task_or_outcome(request, deadline)
        except GeneratorExit:
            raise
        except BaseException:
            # In a thread, so that a second cancellation does not cut it short.
            handing_back = in_thread("hand-back", lambda: self._hand_back(request(0), resumable))
            await self.rpc.runtime.wait(handing_back)
            raise

    async def _task_or_outcome(
        self, request: Callable[[float], ClaimRequest], deadline: Deadline
    ) -> ClaimResponse:
        while True:
            try:
                claim: ClaimResponse = await self._approvals.poll(
                    "Claim", request, deadline, _has_task_or_outcome, CLAIM_WAIT_SECONDS
                )
                return claim
            except RequestError as error:
                # Another call with the same idempotency key is running it, or died doing so.
                taken = error.reason == "ERROR_REASON_ALREADY_STARTED"
                if not (taken or error.code == _status.Code.INTERNAL):
                    raise
                if deadline.passed:
                    why = f"while another call was running {self.action}"
                    raise TimedOut(f"timed out {why if taken else 'claiming the entry'}") from error
            await self.rpc.runtime.sleep(RECLAIM_PAUSE)

    def _hand_back(self, request: ClaimRequest, resumable: bool) -> None:
        """A claim whose answer was not read may have taken the task. Its id fetches that again."""
        rpc = self.rpc.blocking()
        with contextlib.suppress(HoldgateError):
            for task in finish(rpc.once("Claim", request, WITHDRAW_SECONDS)).tasks:
                finish(Lease(rpc, task).hand_back(resumable))

    async def _withdraw(self, approval_id: str) -> None:
        request = CancelRequest(approval_id=approval_id, reason=GAVE_UP)
        with contextlib.suppress(HoldgateError):
            await self.rpc.once("Cancel", request, WITHDRAW_SECONDS)


def _has_task_or_outcome(claim: ClaimResponse) -> bool:
    return bool(claim.tasks) or claim.approval.done


def _excluded(signature: inspect.Signature, exclude: Collection[str]) -> set[str]:
    names = {exclude} if isinstance(exclude, str) else set(exclude)
    parameters = signature.parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    if not takes_any and (unknown := names - parameters.keys()):
        raise ValueError(f"`exclude` names `{unknown.pop()}`, which is not a parameter")
    return names | ({"self", "cls"} & set(list(parameters)[:1]))

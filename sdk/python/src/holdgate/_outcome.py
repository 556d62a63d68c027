"""Turns a final entry into its result, or into an error that a model can act on."""

from __future__ import annotations

from typing import Any

from holdgate import _errors as errors
from holdgate import _json
from holdgate.gen.v1 import approval_pb2 as pb


def result_of(approval: pb.Approval) -> Any:
    if approval.status == pb.APPROVAL_STATUS_EXECUTED:
        return _json.parse(approval.execution_result or "null")
    kind, what, reason, advice = _explain(approval)
    because = f' Reason: "{reason}".' if reason else ""
    error = kind(f"The action {approval.action} {what}.{because} {advice}")
    error.approval, error.approval_id, error.reason = approval, approval.approval_id, reason
    raise error


def _explain(approval: pb.Approval) -> tuple[type[errors.ApprovalError], str, str, str]:
    ask = "Do not retry it unless the user asks you to."
    check = "It may have run; do not simply retry. Check whether it took effect."
    if approval.status == pb.APPROVAL_STATUS_REJECTED:
        last = approval.decisions[-1] if approval.decisions else pb.DecisionRecord()
        who = "policy" if last.actor.type == pb.ACTOR_TYPE_POLICY else "a reviewer"
        what = f"was rejected by {who} and did not run. Do not retry it"
        advice = "Do not retry by other means either; tell the user."
        return errors.Rejected, what, last.reason, advice
    if approval.resubmitted_as:
        expired = approval.status == pb.APPROVAL_STATUS_EXPIRED
        kind, end = (errors.Expired, "expired") if expired else (errors.Failed, "failed")
        what = f"{end}, and was resubmitted as {approval.resubmitted_as}"
        return kind, what, "", "Follow that entry, and do not submit it again."
    if approval.status == pb.APPROVAL_STATUS_EXPIRED:
        return errors.Expired, "expired before anyone approved it, and did not run", "", ask
    if approval.status == pb.APPROVAL_STATUS_CANCELLED:
        advice = check if approval.cancellation.may_have_run else ask
        return errors.Cancelled, "was cancelled", approval.cancellation.reason, advice
    detail = approval.failure.detail
    why = None if approval.failure.may_have_run else approval.failure.reason
    if why == pb.FAILURE_REASON_BACKEND_REFUSED:
        return errors.Failed, "failed: its backend refused it", detail, "Do not retry it unchanged."
    if why == pb.FAILURE_REASON_BACKEND_UNREACHABLE:
        return errors.Failed, "failed: it never reached its backend, and did not run", detail, ask
    # A status or reason from a later server lands here too, since this is the safe reading.
    return errors.OutcomeUnknown, "has an unknown outcome", detail, check

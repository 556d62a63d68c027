"""Decisions, and what became of each one in a batch."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field

from holdgate import _json, _status
from holdgate._errors import RequestError
from holdgate.gen.v1 import approval_pb2 as pb
from holdgate.gen.v1 import approval_service_pb2 as service


@dataclass(frozen=True)
class Ruling:
    """One decision for `decide_many`. Its fields are the arguments of `approve` and `reject`."""

    approval_id: str
    decision: pb.Decision.ValueType
    reason: str = ""
    _: KW_ONLY
    patch: object = field(default=None, repr=False)
    expected_sha256: str = ""


@dataclass(frozen=True)
class DecisionResult:
    """What became of one `Ruling`."""

    approval_id: str
    status: pb.ApprovalStatus.ValueType
    """The entry's status after the decision. Unspecified if it was refused."""
    error: RequestError | None
    """What `approve` or `reject` would have raised."""


def decide_request(ruling: Ruling) -> service.DecideRequest:
    return service.DecideRequest(
        approval_id=ruling.approval_id,
        decision=ruling.decision,
        reason=ruling.reason,
        patch="" if ruling.patch is None else _json.body_text(ruling.patch),
        expected_sha256=ruling.expected_sha256,
    )


def decision_result(result: service.DecisionResult) -> DecisionResult:
    error = None
    if result.error_reason:
        error = _status.refusal(result.error_reason, result.error_message)
        error.approval_id = result.approval_id
    return DecisionResult(result.approval_id, result.status, error)

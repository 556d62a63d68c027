"""The errors that the SDK raises."""

from __future__ import annotations

from collections.abc import Mapping

import grpc

from holdgate.gen.v1.approval_pb2 import Approval


class HoldgateError(Exception):
    """The base of every error that comes from Holdgate or from trying to reach it."""

    approval_id: str | None = None
    """The entry concerned, once there is one."""
    idempotency_key: str | None = None
    """Set when a submission failed. Submitting again with this key cannot double the write."""


class TimedOut(HoldgateError, TimeoutError):
    """The caller's own `timeout` passed."""


class ApprovalError(HoldgateError):
    """An entry ended without a result. The message is written to be shown to a model."""

    approval: Approval
    reason: str
    """The reviewer's reason, the canceller's, or the detail of the failure. May be empty."""


class Rejected(ApprovalError):
    """A reviewer or a deny rule refused the write."""


class Expired(ApprovalError):
    """Nobody decided in time."""


class Cancelled(ApprovalError):
    """The write was withdrawn before it started."""


class Failed(ApprovalError):
    """The write was approved, but is not known to have run."""


class OutcomeUnknown(Failed):
    """The write may have run. Check before submitting it again."""


class RequestError(HoldgateError):
    """A call was refused, or did not get through."""

    code: grpc.StatusCode = grpc.StatusCode.UNKNOWN
    reason: str = ""
    """An `ErrorReason`'s name, such as `ERROR_REASON_NOT_PENDING`. Empty if there was none."""
    metadata: Mapping[str, str] = {}
    retry_after: float | None = None
    """The seconds after which the server suggests trying again."""


class InvalidArgument(RequestError):
    """A field or the body is malformed or too large."""


class Unauthenticated(RequestError):
    """The key is wrong, expired or revoked."""


class PermissionDenied(RequestError):
    """This key may not do that."""


class NotFound(RequestError):
    """The entry does not exist, or belongs to another key."""


class AlreadyExists(RequestError):
    """The idempotency key was used with another action or body."""


class FailedPrecondition(RequestError):
    """The entry or the backend is not in a state that allows the call."""


class CursorOutOfRange(RequestError):
    """A watch cannot resume without a gap. Catch up with `list`, then watch afresh."""


class ResourceExhausted(RequestError):
    """The key made too many requests, or has too many entries pending."""


class Unavailable(RequestError):
    """The server could not be reached or did not answer. A write may have been stored anyway."""

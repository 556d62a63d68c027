"""Turns gRPC statuses into the SDK's errors."""

from __future__ import annotations

import contextlib
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from google.rpc import error_details_pb2, status_pb2

from holdgate import _errors as errors
from holdgate.gen.v1 import errors_pb2 as reasons

Code = grpc.StatusCode

_BY_CODE: dict[grpc.StatusCode, type[errors.RequestError]] = {
    Code.INVALID_ARGUMENT: errors.InvalidArgument,
    Code.UNAUTHENTICATED: errors.Unauthenticated,
    Code.PERMISSION_DENIED: errors.PermissionDenied,
    Code.NOT_FOUND: errors.NotFound,
    Code.ALREADY_EXISTS: errors.AlreadyExists,
    Code.FAILED_PRECONDITION: errors.FailedPrecondition,
    Code.ABORTED: errors.FailedPrecondition,
    Code.OUT_OF_RANGE: errors.CursorOutOfRange,
    Code.RESOURCE_EXHAUSTED: errors.ResourceExhausted,
    Code.UNAVAILABLE: errors.Unavailable,
    Code.DEADLINE_EXCEEDED: errors.Unavailable,
}
# DecideMany gives each refusal's reason, but not its code.
_CODE_OF_REASON = {
    reasons.ERROR_REASON_INVALID_ARGUMENT: Code.INVALID_ARGUMENT,
    reasons.ERROR_REASON_INVALID_BODY: Code.INVALID_ARGUMENT,
    reasons.ERROR_REASON_BODY_TOO_LARGE: Code.INVALID_ARGUMENT,
    reasons.ERROR_REASON_LIMIT_EXCEEDED: Code.INVALID_ARGUMENT,
    reasons.ERROR_REASON_INVALID_PATCH: Code.INVALID_ARGUMENT,
    reasons.ERROR_REASON_PERMISSION_DENIED: Code.PERMISSION_DENIED,
    reasons.ERROR_REASON_OUT_OF_SCOPE: Code.PERMISSION_DENIED,
    reasons.ERROR_REASON_NOT_AN_APPROVER: Code.PERMISSION_DENIED,
    reasons.ERROR_REASON_NOT_FOUND: Code.NOT_FOUND,
    reasons.ERROR_REASON_NOT_PENDING: Code.FAILED_PRECONDITION,
    reasons.ERROR_REASON_DENIED_BY_POLICY: Code.FAILED_PRECONDITION,
    reasons.ERROR_REASON_NO_BACKEND: Code.FAILED_PRECONDITION,
    reasons.ERROR_REASON_WRONG_BACKEND_TYPE: Code.FAILED_PRECONDITION,
    reasons.ERROR_REASON_BODY_CHANGED: Code.ABORTED,
    reasons.ERROR_REASON_RATE_LIMITED: Code.RESOURCE_EXHAUSTED,
    reasons.ERROR_REASON_UNAVAILABLE: Code.UNAVAILABLE,
}
# What gRPC itself, or a proxy, makes of a stream that was reset.
_BROKEN_STREAM = (Code.CANCELLED, Code.INTERNAL, Code.UNKNOWN)


def from_rpc_error(failure: grpc.RpcError, target: str) -> errors.RequestError:
    info, retry = error_details_pb2.ErrorInfo(), error_details_pb2.RetryInfo()
    trailers: Any = failure.trailing_metadata() or ()
    with contextlib.suppress(DecodeError):
        for name, value in trailers:
            if name == "grpc-status-details-bin" and isinstance(value, bytes):
                for detail in status_pb2.Status.FromString(value).details:
                    detail.Unpack(info)
                    detail.Unpack(retry)

    code, message = failure.code(), failure.details() or failure.code().name
    kind = _BY_CODE.get(code, errors.RequestError)
    if info.domain == "holdgate":
        error = kind(message)
        error.reason, error.metadata = info.reason, dict(info.metadata)
    elif kind is errors.Unavailable or code in _BROKEN_STREAM:
        error = errors.Unavailable(f"no answer from Holdgate at {target}: {message}")
    else:
        error = kind(message)
    error.code = code
    if retry.HasField("retry_delay"):
        error.retry_after = retry.retry_delay.ToNanoseconds() / 1e9
    return error


def refusal(reason: reasons.ErrorReason.ValueType, message: str) -> errors.RequestError:
    """The error that a call refused for this reason would have raised."""
    code = _CODE_OF_REASON.get(reason, Code.UNKNOWN)
    error = _BY_CODE.get(code, errors.RequestError)(message)
    error.code = code
    if reason in reasons.ErrorReason.values():
        error.reason = reasons.ErrorReason.Name(reason)
    return error


def is_transient(error: errors.RequestError) -> bool:
    if isinstance(error, errors.ResourceExhausted):
        return error.retry_after is not None or error.reason == "ERROR_REASON_RATE_LIMITED"
    return isinstance(error, errors.Unavailable)


def is_survivable(error: errors.RequestError) -> bool:
    """Whoever carries out writes should outlast a fault in the server as it does an outage."""
    return is_transient(error) or error.code == Code.INTERNAL

"""Client for Holdgate, the approval queue for AI agents."""

from holdgate._async_client import AsyncClient
from holdgate._client import Client
from holdgate._errors import (
    AlreadyExists,
    ApprovalError,
    Cancelled,
    CursorOutOfRange,
    Expired,
    Failed,
    FailedPrecondition,
    HoldgateError,
    InvalidArgument,
    NotFound,
    OutcomeUnknown,
    PermissionDenied,
    Rejected,
    RequestError,
    ResourceExhausted,
    TimedOut,
    Unauthenticated,
    Unavailable,
)
from holdgate._rulings import DecisionResult, Ruling
from holdgate._task import Refuse, Retry, Task, current_task
from holdgate._watch import AsyncWatch, Event, Watch
from holdgate._worker import AsyncWorker, Worker
from holdgate.gen.v1.approval_pb2 import Approval, ApprovalStatus, Decision, Finding

__all__ = [
    "AlreadyExists",
    "Approval",
    "ApprovalError",
    "ApprovalStatus",
    "AsyncClient",
    "AsyncWatch",
    "AsyncWorker",
    "Cancelled",
    "Client",
    "CursorOutOfRange",
    "Decision",
    "DecisionResult",
    "Event",
    "Expired",
    "Failed",
    "FailedPrecondition",
    "Finding",
    "HoldgateError",
    "InvalidArgument",
    "NotFound",
    "OutcomeUnknown",
    "PermissionDenied",
    "Refuse",
    "Rejected",
    "RequestError",
    "ResourceExhausted",
    "Retry",
    "Ruling",
    "Task",
    "TimedOut",
    "Unauthenticated",
    "Unavailable",
    "Watch",
    "Worker",
    "current_task",
]

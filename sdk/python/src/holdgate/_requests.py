"""Builds requests from the clients' arguments."""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Mapping
from datetime import datetime, timezone
from typing import TypeAlias, TypedDict

from holdgate import _json
from holdgate._timing import Seconds, duration, seconds
from holdgate.gen.v1.approval_pb2 import ApprovalStatus
from holdgate.gen.v1.approval_service_pb2 import ListRequest, SubmitRequest

Status: TypeAlias = ApprovalStatus.ValueType | str


class SubmitOptions(TypedDict, total=False):
    idempotency_key: str | None
    justification: str
    ttl: Seconds | None
    labels: Mapping[str, str] | None


class ListFilters(TypedDict, total=False):
    statuses: Iterable[Status] | Status
    action: str
    key_id: str
    created_after: datetime | None
    created_before: datetime | None
    unreconciled: bool
    page_size: int


def submit_request(
    action: str,
    body: object,
    dry_run: bool = False,
    /,
    *,
    idempotency_key: str | None = None,
    justification: str = "",
    ttl: Seconds | None = None,
    labels: Mapping[str, str] | None = None,
) -> SubmitRequest:
    return SubmitRequest(
        action=action,
        body=_json.body_text(body),
        idempotency_key=idempotency_key or str(uuid.uuid4()),
        justification=justification,
        ttl=None if ttl is None else duration(seconds("ttl", ttl)),
        labels=labels,
        dry_run=dry_run,
    )


def list_request(
    *,
    statuses: Iterable[Status] | Status = (),
    action: str = "",
    key_id: str = "",
    created_after: datetime | None = None,
    created_before: datetime | None = None,
    unreconciled: bool = False,
    page_size: int = 0,
) -> ListRequest:
    request = ListRequest(
        action=action, key_id=key_id, unreconciled=unreconciled, page_size=page_size
    )
    for status in [statuses] if isinstance(statuses, (str, int)) else statuses:
        request.statuses.append(_status_named(status) if isinstance(status, str) else status)
    # Python reads a naive datetime as local time, and protobuf would read it as UTC.
    if created_after is not None:
        request.created_after.FromDatetime(created_after.astimezone(timezone.utc))
    if created_before is not None:
        request.created_before.FromDatetime(created_before.astimezone(timezone.utc))
    return request


def _status_named(name: str) -> ApprovalStatus.ValueType:
    prefix = "APPROVAL_STATUS_"
    known = {key.removeprefix(prefix): value for key, value in ApprovalStatus.items() if value}
    status = known.get(name.strip().upper().removeprefix(prefix))
    if status is None:
        raise ValueError(f"no status is named {name!r}: choose from {', '.join(known).lower()}")
    return status

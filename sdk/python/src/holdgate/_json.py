"""JSON that keeps every digit of integers and decimals."""

from __future__ import annotations

import dataclasses
import datetime
import json
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import Enum
from pathlib import PurePath
from typing import Any
from uuid import UUID


def body_text(body: object) -> str:
    """Text and bytes are JSON already, and pass untouched."""
    if body is None:
        return "{}"
    if isinstance(body, (bytes, bytearray)):
        try:
            return body.decode()
        except UnicodeDecodeError as error:
            raise ValueError(f"the body is not UTF-8, at byte {error.start}") from None
    return _checked_unicode(body) if isinstance(body, str) else dump(body)


def dump(value: object) -> str:
    try:
        return _checked_unicode(_dump(value))
    except RecursionError:
        raise ValueError("the value contains itself, or is nested too deeply for JSON") from None


def parse(text: str, fraction: Callable[[str], object] = float) -> Any:
    # By way of Decimal, since `int` refuses text of more than 4,300 digits.
    return json.loads(
        text.removeprefix("\ufeff"),
        parse_int=lambda digits: int(Decimal(digits)),
        parse_float=fraction,
    )


def member_name(key: object) -> str:
    text = _dump(key)
    if text.startswith(("[", "{")):
        raise TypeError(f"a {type(key).__name__} cannot be a key in JSON")
    return str(json.loads(text)) if text.startswith('"') else text


# The `json` module can write a Decimal only as a string or a rounded float, and a policy that
# compares amounts needs the number itself.
def _dump(value: Any) -> str:
    if isinstance(value, Enum):
        return _dump(value.value)
    if value is None or isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float, Decimal)):
        if not Decimal(value).is_finite():
            raise ValueError("JSON has no NaN or infinity")
        return json.dumps(value) if isinstance(value, float) else str(Decimal(value))
    if isinstance(value, Mapping):
        members = (f"{_dump(member_name(key))}:{_dump(item)}" for key, item in value.items())
        return "{" + ",".join(members) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ",".join(map(_dump, value)) + "]"
    return _dump(_simplified(value))


def _simplified(value: Any) -> object:
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, (UUID, PurePath)):
        return str(value)
    if isinstance(value, (set, frozenset)):
        # Sorted, so that another process makes the same body for the same idempotency key.
        return sorted(value, key=_dump)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if hasattr(type(value), "model_dump"):
        return value.model_dump(mode="json", by_alias=True)
    raise TypeError(f"a value of type {type(value).__name__} cannot be written as JSON")


def _checked_unicode(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ValueError("the text holds a lone surrogate, which UTF-8 cannot carry") from None
    return text

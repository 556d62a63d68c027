"""Takes an argument to JSON and back to its own type.

Only the type is remembered. The content always comes from the approved body, so changing an
argument while the call waits changes nothing.
"""

from __future__ import annotations

import contextlib
import dataclasses
import datetime
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import Enum
from pathlib import PurePath
from typing import Any
from uuid import UUID

from holdgate import _json

# Takes parsed JSON whose fractions are still exact, as Decimals.
Restore = Callable[[Any], Any]


def capture(value: Any) -> tuple[object, Restore]:
    """Returns what to put in the body, and the way back."""
    kind = type(value)
    if isinstance(value, Enum):
        data, restore = capture(value.value)
        return data, lambda parsed: kind(restore(parsed))
    if isinstance(value, (Decimal, UUID, PurePath)):
        return value, kind
    if isinstance(value, datetime.datetime):
        return value, _datetime_in(kind, value.tzinfo)
    if isinstance(value, (datetime.date, datetime.time)):
        return value, kind.fromisoformat
    if isinstance(value, Mapping):
        return _capture_mapping(value)
    if isinstance(value, (list, tuple, set, frozenset)):
        return _capture_items(value)
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
        data, restore = _capture_mapping({name: getattr(value, name) for name in names})
        return data, lambda parsed: _rebuilt(kind, restore(parsed))
    if hasattr(kind, "model_dump"):
        return _capture_model(value)
    return value, plain


def plain(parsed: Any) -> Any:
    if isinstance(parsed, dict):
        return {name: plain(item) for name, item in parsed.items()}
    if isinstance(parsed, list):
        return [plain(item) for item in parsed]
    return float(parsed) if isinstance(parsed, Decimal) else parsed


def _datetime_in(kind: Any, zone: datetime.tzinfo | None) -> Restore:
    # The text has only an offset, which knows nothing of summer time.
    if zone is None:
        return lambda text: kind.fromisoformat(text)
    return lambda text: kind.fromisoformat(text).astimezone(zone)


def _capture_mapping(mapping: Mapping[Any, Any]) -> tuple[object, Restore]:
    data: dict[str, object] = {}
    keys: dict[str, object] = {}
    restorers: dict[str, Restore] = {}
    for key, item in mapping.items():
        name = _json.member_name(key)
        if name in data:
            raise ValueError("two keys have the same name in JSON")
        keys[name] = key
        data[name], restorers[name] = capture(item)
    return data, lambda parsed: {
        keys.get(name, name): restorers.get(name, plain)(item) for name, item in parsed.items()
    }


def _capture_items(items: Any) -> tuple[object, Restore]:
    ordered = sorted(items, key=_json.dump) if isinstance(items, (set, frozenset)) else items
    captured = [capture(item) for item in ordered]
    restorers = {index: restore for index, (_, restore) in enumerate(captured)}
    build = getattr(type(items), "_make", type(items))  # A named tuple has `_make`.
    return [data for data, _ in captured], lambda parsed: build(
        restorers.get(index, plain)(item) for index, item in enumerate(parsed)
    )


def _rebuilt(kind: Any, fields: Mapping[str, object]) -> object:
    # Not through __init__: its __post_init__ would alter the approved values a second time.
    instance = object.__new__(kind)
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
    return instance


def _capture_model(model: Any) -> tuple[object, Restore]:
    kind = type(model)

    def restore(parsed: Any) -> Any:
        return kind.model_validate_json(_json.dump(parsed))

    # Unset fields stay unset where they can, since a partial update depends on that.
    for exclude_unset in (True, False):
        for by_alias in (True, False):
            data = model.model_dump(mode="json", by_alias=by_alias, exclude_unset=exclude_unset)
            with contextlib.suppress(ValueError):
                if _content(restore(data)) == _content(model):
                    return data, restore
    raise TypeError(f"a {kind.__name__} does not come back from JSON unchanged")


def _content(model: Any) -> object:
    hidden = [name for name, field in type(model).model_fields.items() if field.exclude]
    return model.model_dump(), [getattr(model, name) for name in hidden]

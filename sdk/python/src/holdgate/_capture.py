"""Takes an argument to JSON and back to its own type.

Only the type is remembered. The content always comes from the approved body, so changing an
argument while the call waits changes nothing.
"""

from __future__ import annotations

import contextlib
import dataclasses
import datetime
import functools
import inspect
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
        return _capture_dataclass(value)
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


def _capture_dataclass(value: Any) -> tuple[object, Restore]:
    kind = type(value)
    fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(kind)}
    others = {name: item for name, item in _attributes(value).items() if name not in fields}
    for name, item in others.items():
        try:
            _json.dump(capture(item)[0])
        except TypeError as error:
            raise TypeError(f"in {kind.__name__}.{name}, {error}") from None
    data, restore_members = _capture_mapping(fields | others)
    submitted = _json.parse(_json.dump(data), Decimal) if others else {}

    def restore(parsed: Any) -> object:
        # Not through __init__: its __post_init__ would alter the approved values a second time.
        instance = object.__new__(kind)
        for name, item in restore_members(parsed).items():
            object.__setattr__(instance, name, item)
        if missing := [name for name in (*fields, *others) if not hasattr(instance, name)]:
            raise ValueError(f"{kind.__name__}.{missing[0]} is missing")
        # A total worked out from the old amount would undo a reviewer's edit of the amount.
        edited = {name for name in submitted if parsed.get(name) != submitted[name]}
        if edited & fields.keys() and (stale := others.keys() - edited):
            raise ValueError(f"{kind.__name__}.{min(stale)} may depend on an edited field")
        return instance

    return data, restore


def _attributes(value: object) -> dict[str, object]:
    """What an instance holds, but for caches and what Python or a library keeps there."""
    kind = type(value)
    slots = [name for name, _ in inspect.getmembers(kind, inspect.ismemberdescriptor)]
    return {
        name: getattr(value, name)
        for name in (*getattr(value, "__dict__", ()), *slots)
        if not name.startswith("__")
        and not isinstance(getattr(kind, name, None), functools.cached_property)
        and hasattr(value, name)
    }


def _capture_model(model: Any) -> tuple[object, Restore]:
    # Unset fields stay unset where they can, since a partial update depends on that.
    for exclude_unset in (True, False):
        for by_alias in (True, False):
            with contextlib.suppress(ValueError):
                data, restore = _dump_model(model, by_alias, exclude_unset)
                back = restore(_json.parse(_json.dump(data), Decimal))
                if _content(back) == _content(model) and _classes(back) == _classes(model):
                    return data, restore
    raise TypeError(f"a {type(model).__name__} does not come back from JSON unchanged")


def _dump_model(model: Any, by_alias: bool, exclude_unset: bool) -> tuple[object, Restore]:
    kind = type(model)
    data = model.model_dump(mode="json", by_alias=by_alias, exclude_unset=exclude_unset)
    apart: list[tuple[str, str, Restore]] = []

    def restore(parsed: Any) -> Any:
        instance = kind.model_validate_json(_json.dump(parsed))
        for name, key, restore_field in apart:
            if parsed.get(key) is not None:
                vars(instance)[name] = restore_field(parsed[key])
        return instance

    # Pydantic writes and reads a field as its declared class, which drops what a subclass adds.
    declared = restore(data)
    for name, field in kind.model_fields.items():
        key, value = (by_alias and field.serialization_alias) or name, getattr(model, name)
        if _classes(value) != _classes(getattr(declared, name)) and key in data:
            data[key], restore_field = capture(value)
            apart.append((name, key, restore_field))
    return data, restore


def _classes(value: Any) -> list[type]:
    """The class of each model and dataclass in a value."""
    kind = type(value)
    if hasattr(kind, "model_dump"):
        return [kind, *_classes([getattr(value, name) for name in kind.model_fields])]
    if dataclasses.is_dataclass(kind):
        return [kind, *_classes([getattr(value, each.name) for each in dataclasses.fields(kind)])]
    if isinstance(value, Mapping):
        return _classes(list(value.values()))
    if isinstance(value, (set, frozenset)):
        return sorted(_classes(list(value)), key=id)
    if isinstance(value, (list, tuple)):
        return [found for item in value for found in _classes(item)]
    return []


def _content(model: Any) -> object:
    hidden = [name for name, field in type(model).model_fields.items() if field.exclude]
    return model.model_dump(), [getattr(model, name) for name in hidden]

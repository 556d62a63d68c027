"""A guarded call's arguments as a body, and the approved body as arguments again."""

from __future__ import annotations

import inspect
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from holdgate import _json
from holdgate._capture import Restore, capture, plain

Parameter = inspect.Parameter


class Arguments:
    def __init__(
        self,
        signature: inspect.Signature,
        excluded: Collection[str],
        args: tuple[Any, ...],
        kwargs: dict[str, Any],
    ) -> None:
        bound = signature.bind(*args, **kwargs)
        defaulted = signature.parameters.keys() - bound.arguments.keys()
        # Defaults go in too, so that the reviewer and the policy see all that will run.
        bound.apply_defaults()
        self._signature = signature
        self.by_name = _flattened(bound, excluded)
        self._passed_through: dict[str, Any] = {}
        self._restorers: dict[str, Restore] = {}
        members = {}
        for name, value in self.by_name.items():
            if name in excluded:
                self._passed_through[name] = value
                continue
            try:
                members[name], self._restorers[name] = capture(value)
                self._restorers[name](_json.parse(_json.dump(members[name]), Decimal))
            except (TypeError, ValueError, RecursionError) as error:
                if name not in defaulted:
                    kind = TypeError if isinstance(error, TypeError) else ValueError
                    raise kind(
                        f"the argument `{name}` cannot be submitted for approval: {error}."
                        " Pass a JSON value, or name it in `exclude`."
                    ) from None
                members.pop(name, None)
                self._passed_through[name] = value
        self.body = _json.dump(members)

    def approved(self, body: str) -> tuple[list[Any], dict[str, Any]]:
        parsed = _json.parse(body, Decimal)
        kwargs = {name: self._restorers.get(name, plain)(item) for name, item in parsed.items()}
        kwargs.update(self._passed_through)
        args: list[Any] = []
        for name, parameter in self._signature.parameters.items():
            if parameter.kind in (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD):
                args.append(kwargs.pop(name))
            elif parameter.kind is Parameter.VAR_POSITIONAL:
                args.extend(kwargs.pop(name))
            elif parameter.kind is Parameter.VAR_KEYWORD and name in self._passed_through:
                kwargs.update(kwargs.pop(name))
        self._signature.bind(*args, **kwargs)  # An edit may have added or removed a name.
        return args, kwargs


def _flattened(bound: inspect.BoundArguments, excluded: Collection[str]) -> dict[str, Any]:
    """`**kwargs` become members of their own, as a policy's `body.amount` expects."""
    by_name = dict(bound.arguments)
    for name, parameter in bound.signature.parameters.items():
        if parameter.kind is Parameter.VAR_KEYWORD and name not in excluded:
            extra = by_name.pop(name)
            if clash := extra.keys() & by_name.keys():
                raise TypeError(f"two arguments are named `{clash.pop()}`")
            by_name.update(extra)
    return by_name

"""Checks that a function has done its work by the time its result is reported."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable


def is_async(function: object) -> bool:
    return _is(inspect.iscoroutinefunction, function)


def require_plain_result(function: object) -> None:
    if not callable(function):
        raise TypeError(f"expected a function, not a {type(function).__name__}")
    if _is(inspect.isgeneratorfunction, function) or _is(inspect.isasyncgenfunction, function):
        raise TypeError("a generator function cannot carry out a write: calling it runs nothing")


def refuse_awaitable(value: object) -> object:
    if not inspect.isawaitable(value):
        return value
    if inspect.iscoroutine(value):
        value.close()
    raise TypeError("a plain function returned an awaitable: declare it with `async def`")


def refuse_generator(value: object) -> object:
    if inspect.isgenerator(value) or inspect.isasyncgen(value):
        raise TypeError("the function returned a generator, so its work may not have been done")
    return value


def _is(kind: Callable[[object], bool], function: object) -> bool:
    while isinstance(function, functools.partial):
        function = function.func
    return kind(function) or (callable(function) and kind(type(function).__call__))

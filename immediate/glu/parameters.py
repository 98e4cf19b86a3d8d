"""Read the arguments of GLU calls, with exceptions that name the call."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

from immediate.binding.arguments import unusual_number
from immediate.errors import COMPLAINTS, renamed

Kind = TypeVar("Kind")
Parameters = ParamSpec("Parameters")


@contextlib.contextmanager
def naming(call: str) -> Iterator[None]:
    """Put the call's name in front of a complaint about its arguments."""
    try:
        yield
    except COMPLAINTS as error:
        raise renamed(call, error) from None


def names_itself(function: Callable[Parameters, Kind]) -> Callable[Parameters, Kind]:
    """The same for the whole of a function that runs none of the program's callbacks."""

    @functools.wraps(function)
    def _call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Kind:
        try:
            return function(*arguments, **keywords)
        except COMPLAINTS as error:
            raise renamed(function.__name__, error) from None

    return _call  # `stats.breaks` would take a public name for that of the call.


def numbers(call: str, *values: object) -> list[float]:
    try:
        return [value if type(value) is float else _number(value) for value in values]
    except COMPLAINTS as error:
        raise renamed(call, error) from None


def _number(value: object) -> float:
    return float(value) if isinstance(value, int) else unusual_number(value)


def integers(call: str, *values: object) -> list[int]:
    """Cut off fractions, as C does."""
    floats = numbers(call, *values)
    if not all(map(math.isfinite, floats)):
        raise ValueError(f"{call}: expected whole numbers, not {floats}")
    return [int(value) for value in floats]


def instance(call: str, value: object, kind: type[Kind], maker: str) -> Kind:
    if not isinstance(value, kind):
        raise TypeError(f"{call}: expected the result of {maker}(), not {type(value).__name__}")
    return value


def callback(call: str, function: Any) -> Callable[..., Any] | None:
    if function is not None and not callable(function):
        raise TypeError(f"{call}: expected a function or None, not {type(function).__name__}")
    checked: Callable[..., Any] | None = function
    return checked

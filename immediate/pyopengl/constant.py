"""`OpenGL.constant`: constants that print by name."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

__all__ = ["Constant", "FloatConstant", "IntConstant", "LongConstant", "NumericConstant", "StringConstant"]


class Constant:
    """`Constant(name, value)` gives an int, a float or bytes that has a name."""

    name: str

    def __new__(cls, name: str, value: Any) -> Any:
        value = value.encode() if isinstance(value, str) else value
        made: Any
        if isinstance(value, float):
            made = float.__new__(FloatConstant, value)
        elif isinstance(value, bytes):
            made = bytes.__new__(StringConstant, value)
        else:
            made = int.__new__(IntConstant, value)
        made.name = name
        return made

    def __repr__(self) -> str:
        return self.name

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.name, *super().__getnewargs__())  # type: ignore[misc]


class NumericConstant(Constant):
    def __str__(self) -> str:
        return f"{self.name} ({self.name})"  # PyOpenGL means to show the number, but this is what it prints.


class IntConstant(NumericConstant, int):
    pass


class FloatConstant(NumericConstant, float):
    pass


class StringConstant(Constant, bytes):
    pass


LongConstant = IntConstant


def named(names: Mapping[str, Any]) -> dict[str, Any]:
    """Return a namespace in which each plain integer has become a constant."""
    return {name: Constant(name, value) if type(value) is int else value for name, value in names.items()}

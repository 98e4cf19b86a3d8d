"""GLSL's operators and literals as numbers, for #if and for the lengths of arrays."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from typing import Any

Number = int | float

_LEVELS = ("||", "^^", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %")
SEQUENCE, ASSIGNMENT, SELECTION = 1, 2, 3
BINARY = {word: level for level, words in enumerate(_LEVELS, SELECTION + 1) for word in words.split()}
PREFIX = max(BINARY.values()) + 1
_INTEGER = re.compile(r"(?:0[xX]([0-9a-fA-F]+)|(0[0-7]*)|([1-9][0-9]*))[uU]?")


def _divide(left: Number, right: Number) -> Number:
    if isinstance(left, float) or isinstance(right, float):
        return left / right
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_UNARY: dict[str, Callable[[Any], Number]] = {
    "+": operator.pos,
    "-": operator.neg,
    "~": lambda value: -1 - value,
    "!": operator.not_,
}
_BINARY: dict[str, Callable[[Any, Any], Number]] = {
    "||": lambda left, right: bool(left or right),
    "^^": lambda left, right: bool(left) != bool(right),
    "&&": lambda left, right: bool(left and right),
    "|": operator.or_,
    "^": operator.xor,
    "&": operator.and_,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "<<": lambda left, right: left << (right & 63),
    ">>": lambda left, right: left >> (right & 63),
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": lambda left, right: left - right * _divide(left, right),
}


def wrapped(value: int, bits: int) -> int:
    """Return a signed integer of so many bits."""
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


def integer(word: str) -> int | None:
    """Return the value of an integer literal."""
    found = _INTEGER.fullmatch(word)
    if not found or not found.lastindex:
        return None
    return wrapped(int(found[found.lastindex], (16, 8, 10)[found.lastindex - 1]), 64)


def calculate(word: str, *operands: Number | None) -> Number | None:
    """Return an operator's result, or None if it has none or an operand is not known."""
    if None in operands:
        return None
    try:
        result = _UNARY[word](*operands) if len(operands) == 1 else _BINARY[word](*operands)
    except (ArithmeticError, KeyError, TypeError):
        return None
    return result if isinstance(result, float) else wrapped(result, 64)

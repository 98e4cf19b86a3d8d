"""Evaluate the expression of an #if or a #line."""

from __future__ import annotations

from immediate.glsl.embedded.arithmetic import BINARY, PREFIX, Number, calculate, integer
from immediate.glsl.embedded.refusals import error


def _reduce(values: list[Number | None], pending: list[tuple[int, str]], level: int) -> None:
    while pending and pending[-1][0] >= level:
        (precedence, word), right = pending.pop(), values.pop()
        if precedence == PREFIX:
            values.append(calculate(word, right))
        elif (left := values.pop()) is not None and word == ("||" if left else "&&"):
            values.append(int(bool(left)))  # The right side may divide by zero.
        else:
            values.append(calculate(word, left, right))


def evaluate(words: list[str], line: int) -> list[int]:
    """Return the value of each expression in a row. The macros have been expanded, and any other name is 0."""
    values: list[Number | None] = []
    pending: list[tuple[int, str]] = []
    wants_operand = True
    for word in words:
        if not wants_operand and word in BINARY:
            _reduce(values, pending, BINARY[word])
            pending.append((BINARY[word], word))
            wants_operand = True
            continue
        if not wants_operand:
            _reduce(values, pending, 1)
            if (word == ")") != bool(pending):
                raise error(line, f"unexpected '{word}' in a directive")
            if word == ")":
                pending.pop()
                continue
        wants_operand = word in ("(", "+", "-", "~", "!")
        if wants_operand:
            pending.append((0 if word == "(" else PREFIX, word))
        elif (value := 0 if word.isidentifier() else integer(word)) is not None:
            values.append(value)
        else:
            raise error(line, f"unexpected '{word}' in a directive")
    if not wants_operand:
        _reduce(values, pending, 1)
    if wants_operand or pending:
        raise error(line, "the expression of a directive is incomplete")
    if None in values:
        raise error(line, "division by zero in a directive")
    return [int(value or 0) for value in values]

"""Write the calls of a frame. Long repeats become loops over tables."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence

from immediate.port import matrices
from immediate.port.functions import RESERVED, Use
from immediate.port.literals import Names, row, wrapped

_FEWEST_TURNS = 8
_LONGEST_BODY = 12
_CONSTANT = re.compile(r"\b(VIEW|PROJECTION|PIXELS)(_\d+)?\b")


def _call(use: Use, values: Sequence[str]) -> str:
    """Past the matrix, each argument has its name."""
    named = [
        value if name in ("modelview", value) else f"{name}={value}"
        for (name, _), value in zip(use.arguments, values, strict=True)
    ]
    keywords = next((n for n, (text, value) in enumerate(zip(named, values, strict=True)) if text != value), len(named))
    named[keywords:] = [
        f"{name}={value}" for (name, _), value in list(zip(use.arguments, values, strict=True))[keywords:]
    ]
    return f"{use.function}({', '.join(['ctx', *named])})"


def _repeat(keys: Sequence[Hashable], start: int) -> tuple[int, int]:
    """Return the length of what repeats from here on, and how often it comes."""
    for length in range(1, _LONGEST_BODY + 1):
        turns = 1
        while keys[start + turns * length : start + (turns + 1) * length] == keys[start : start + length]:
            turns += 1
        if turns >= _FEWEST_TURNS:
            return length, turns
    return 1, 1


class Loops:
    def __init__(self) -> None:
        self.tables: dict[str, list[str]] = {}  # For placements.py, which cannot see main.py's constants.
        self._names = Names()

    def _loop(self, turns: Sequence[Sequence[str | Use]]) -> list[str] | None:
        names, columns, body = Names(RESERVED), {}, []
        for same in zip(*turns, strict=True):
            if isinstance(first := same[0], str):
                body += [first] * bool(first)
                continue
            texts = []
            for number, (word, value) in enumerate(first.arguments):
                values = [use.arguments[number][1] for use in same if isinstance(use, Use)]
                if len(set(values)) > 1:
                    view = found[0] if (found := _CONSTANT.match(value)) and "vec4" not in value else ""
                    if view and all(each.partition(" * ")[0] == view for each in values):
                        values, word = [each.partition(" * ")[2] or matrices.IDENTITY for each in values], "model"
                    if any(map(_CONSTANT.search, values)):
                        return None
                    columns[name := names.new(word)] = values
                    value = matrices.product(view, name)
                texts.append(value)
            body.append(_call(first, texts))
        head = f"for _ in range({len(turns)}):"
        if columns:
            table = self._names.new(
                next(use.function for use in turns[0] if isinstance(use, Use))[5:].upper().lstrip("0123456789_")
                or "ROWS"
            )
            self.tables[table] = [row(values) for values in zip(*columns.values(), strict=True)]
            head = f"for {', '.join(columns)} in placements.{table}:"
        return [f"    {head}", *(wrapped(line, 8) for line in body)]

    def lines(self, items: Sequence[str | Use]) -> Iterator[str]:
        keys = [item if isinstance(item, str) else (item.function,) for item in items]
        at = 0
        while at < len(items):
            length, count = _repeat(keys, at)
            some, at = items[at : at + length * count], at + length * count
            if count > 1 and (loop := self._loop([some[n : n + length] for n in range(0, len(some), length)])):
                yield from loop
                continue
            for item in some:
                text = item if isinstance(item, str) else _call(item, [value for _, value in item.arguments])
                yield wrapped(text, 4) if text else ""

    def module(self) -> str:
        tables = [
            f"{name} = [\n" + "".join(f"    {each},\n" for each in rows) + "]\n" for name, rows in self.tables.items()
        ]
        imports = ["from pyglm import glm\n"] * any("glm." in table for table in tables)
        return "\n".join(
            ['"""What differs between the objects that main.py draws in its loops."""\n', *imports, *tables]
        )

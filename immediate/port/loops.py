"""Write the calls of a frame. Long repeats become loops over tables."""

from __future__ import annotations

import itertools
import re
from collections.abc import Hashable, Iterator, Sequence

from immediate.port import matrices
from immediate.port.functions import RESERVED, Use
from immediate.port.literals import Names, row, string, wrapped

_FEWEST_TURNS = 8
_LONGEST_BODY = 12
_MOST_CALLS = 24  # In a row. More, which follow no pattern, go into a table too.
_VIEW = re.compile(r"VIEW(_\d+)?")


def _call(use: Use, values: Sequence[str]) -> str:
    """The first argument is mostly the matrix. The others have their names."""
    texts = [f"{name}={value}" for (name, _), value in zip(use.arguments, values, strict=True)]
    texts[:1] = [text.removeprefix("modelview=") for text in texts[:1]]
    return f"{use.function}({', '.join(['ctx', *texts])})"


def _without_view(values: Sequence[str]) -> tuple[str, list[str]]:
    """Split off the view, if all the values start with one."""
    firsts = {value.partition(" * ")[0] for value in values}
    if len(firsts) > 1 or not _VIEW.fullmatch(view := firsts.pop()) or "vec4" in values[0]:
        return "", list(values)
    return view, [value.partition(" * ")[2] or matrices.IDENTITY for value in values]


def _repeat(keys: Sequence[Hashable], start: int) -> tuple[int, int]:
    """Return the length of what repeats from here on, and how often it comes."""
    for length in range(1, _LONGEST_BODY + 1):
        turns = 1
        while keys[start + turns * length : start + (turns + 1) * length] == keys[start : start + length]:
            turns += 1
        if turns >= _FEWEST_TURNS:
            return length, turns
    return 1, 1


def _stretches(items: Sequence[str | Use]) -> Iterator[list[Sequence[str | Use]]]:
    """Yield the turns of each loop. An item that is in none has one turn."""
    keys, at = [item if isinstance(item, str) else (item.function,) for item in items], 0
    while at < len(items):
        length, count = _repeat(keys, at)
        yield [items[start : start + length] for start in range(at, at + length * count, length)]
        at += length * count


class Loops:
    def __init__(self) -> None:
        self._tables: dict[str, list[str]] = {}
        self._names = Names()

    def _table(self, use: Use, rows: list[str]) -> str:
        name = self._names.new(use.function.removeprefix("draw_").upper().lstrip("0123456789_") or "ROWS")
        self._tables[name] = rows
        return f"placements.{name}"

    def _regular(self, turns: Sequence[Sequence[str | Use]]) -> list[str]:
        names, columns, body = Names(RESERVED), {}, []
        for same in zip(*turns, strict=True):
            if isinstance(first := same[0], str):
                body += [first] * bool(first)
                continue
            texts = []
            for number, (word, value) in enumerate(first.arguments):
                values = [use.arguments[number][1] for use in same if isinstance(use, Use)]
                if len(set(values)) > 1:
                    view, values = _without_view(values)
                    columns[name := names.new("model" if view else word)] = values
                    value = matrices.product(view, name)
                texts.append(value)
            body.append(_call(first, texts))
        head = f"for _ in range({len(turns)}):"
        if columns:
            rows = [row(values) for values in zip(*columns.values(), strict=True)]
            table = self._table(next(use for use in turns[0] if isinstance(use, Use)), rows)
            head = f"for {', '.join(columns)} in {table}:"
        return [f"    {head}", *(wrapped(line, 8) for line in body)]

    def _irregular(self, uses: Sequence[Use]) -> list[str]:
        functions = ", ".join(f"{string(name)}: {name}" for name in dict.fromkeys(use.function for use in uses))
        arguments = [", ".join(f"{string(name)}: {value}" for name, value in use.arguments) for use in uses]
        table = self._table(
            uses[0], [f"({string(use.function)}, {{{text}}})" for use, text in zip(uses, arguments, strict=True)]
        )
        loop = [f"    for name, arguments in {table}:", "        functions[name](ctx, **arguments)"]
        return [wrapped(f"functions = {{{functions}}}", 4), *loop]

    def lines(self, items: Sequence[str | Use]) -> Iterator[str]:
        for only_calls, group in itertools.groupby(
            _stretches(items), lambda turns: all(isinstance(each, Use) for each in turns[0])
        ):
            stretches = list(group)
            if only_calls and len(stretches) > _MOST_CALLS:
                yield from self._irregular(
                    [use for turns in stretches for turn in turns for use in turn if isinstance(use, Use)]
                )
                continue
            for turns in stretches:
                if len(turns) > 1:
                    yield from self._regular(turns)
                elif item := turns[0][0]:
                    yield wrapped(
                        item if isinstance(item, str) else _call(item, [value for _, value in item.arguments]), 4
                    )
                else:
                    yield ""

    def tables(self) -> str:
        return "\n".join(
            f"{name} = [\n" + "".join(f"    {each},\n" for each in rows) + "]\n" for name, rows in self._tables.items()
        )

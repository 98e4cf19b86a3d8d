"""Numbers, names and calls, as a person would type them in Python."""

from __future__ import annotations

import json
import keyword
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from immediate.valid_text import valid_text

WIDTH = 100
_FLOAT_SLACK = 2e-7  # Of a number: what 32 bits may have added to it.
_COLOR_SLACK = 5e-5
_LONGEST_NAME = 40
_DEVICES = [f"{name}{n}" for name in ("com", "lpt") for n in range(1, 10)] + "con prn aux nul".split()  # On Windows.


def number(value: float, slack: float | None = None) -> str:
    """Return the number with the fewest digits that is within the slack."""
    value = float(value)
    if not math.isfinite(value):
        return f'float("{value}")'
    slack = abs(value) * _FLOAT_SLACK if slack is None else slack
    if abs(value) <= slack:
        return "0"
    near = next(
        (near for digits in range(1, 17) if abs((near := float(f"{value:.{digits}g}")) - value) <= slack), value
    )
    return repr(near).removesuffix(".0")


def row(texts: Sequence[str]) -> str:
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def vector(values: Iterable[float], slack: float | None = None) -> str:
    return row([number(value, slack) for value in values])


def color(values: Iterable[float]) -> str:
    return vector(values, _COLOR_SLACK)


def array(texts: Sequence[str]) -> str:
    return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"


def printable(text: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in valid_text(text))


def string(text: str) -> str:
    return json.dumps(printable(text), ensure_ascii=False)


def docstring(lines: Iterable[str]) -> str:
    return '"""' + "".join(string(line)[1:-1] + "\n" for line in lines) + '"""'


def identifier(text: str) -> str:
    """Return lower-case words of ASCII, which can also name a file anywhere. There may be none."""
    plain = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    words = re.findall(r"[A-Z]+\d*(?![a-z])|[A-Z]?[a-z]+\d*|\d+", plain, re.ASCII)
    return "_".join(words).lower()[:_LONGEST_NAME].rstrip("_")


class Names:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._counts = dict.fromkeys((*taken, *keyword.kwlist, *_DEVICES), 1)

    def new(self, wanted: str) -> str:
        name = wanted
        while name in self._counts:
            self._counts[wanted] += 1
            name = f"{wanted}_{self._counts[wanted]}"
        self._counts[name] = 1
        return name


def _split(text: str, separator: str) -> list[str]:
    """Split code at the separators that are outside all brackets and strings."""
    pieces, depth, start = [], 0, 0
    for match in re.finditer(rf'"(?:\\.|[^"\\])*"|[][(){{}}]|{re.escape(separator)}', text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if match[0] == separator and not depth:
            pieces.append(text[start : match.start()])
            start = match.end()
    return [*pieces, text[start:]]


def wrapped(code: str, indent: int = 0) -> str:
    """Break one line of code at its commas and products, as far as it is too wide."""
    margin = " " * indent
    bare = re.sub(r'"(?:\\.|[^"\\])*"', lambda match: "_" * len(match[0]), code)
    if indent + len(code) <= WIDTH or not (opening := re.search(r"[(\[{]", bare)):
        return margin + code
    if len(factors := _split(code, " * ")) > 1:
        if assignment := re.match(r"\w+ = ", code):
            return f"{margin}{assignment[0]}(\n{wrapped(code[assignment.end() :], indent + 4)}\n{margin})"
        return "\n".join(wrapped("* " * bool(n) + factor, indent) for n, factor in enumerate(factors))
    depth, end = 0, 0
    for end in range(opening.start(), len(code)):
        if not (depth := depth + (bare[end] in "([{") - (bare[end] in ")]}")):
            break
    items = _split(code[opening.end() : end], ", ")
    if len(items) == 1 or indent + 4 + end - opening.end() <= WIDTH:
        inner = wrapped(", ".join(items), indent + 4)
    else:
        inner = "\n".join(wrapped(item + ",", indent + 4) for item in items)
    return f"{margin}{code[: opening.end()]}\n{inner}\n{margin}{code[end:]}"

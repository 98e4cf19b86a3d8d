"""Turn the text of a notebook's cell from IPython into Python, line for line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from immediate.run.python_2 import COMMENT_OR_STRING

_CELL_MAGIC = re.compile(r"\s*%%(\S+)([^\n]*)")
_RUN_IN_THE_KERNEL = ("time", "timeit", "capture", "prun", "debug")
_NAMES_PYTHON = re.compile(r"\b(python|pypy)[\d.]*\b|\.pyw?\b")
_PROMPT = re.compile(r"(>>>|\.\.\.|In \[\d+\]:| +\.{3,}:)( |$)")
_FIRST_PROMPT = re.compile(r"\s*(>>>|In \[\d+\]:)")
# IPython takes a magic with no % if it is all of a cell.
_AUTOMAGIC = re.compile(
    r"(pip|conda|cd|ls|pwd|cat|mkdir|run|env|matplotlib|pylab|gui|load_ext|autoreload|whos?)[ \t]+[\w./~$'\"-].*"
)
_ASSIGNED = r"""(?P<head>[ \t]*(?:[\w(\[*](?:[\w.,()\[\]* \t]|\['\w*'\]|\["\w*"\])*=[ \t]*)?)"""
_TIMED = re.compile(rf"{_ASSIGNED}%(?:time|timeit|prun)(?:[ \t]+(?:-[nrplsTD][ \t]*\S+|--?[a-z][\w-]*))*[ \t]+(?=\w)")
_ESCAPED = re.compile(rf"(?:{_ASSIGNED}[%!]|(?P<margin>[ \t]*)(?:[?/,;]|[\w.*%\[\]]+\?\??[ \t]*$))(?:\\\n|.)*", re.M)
_TOKEN = re.compile(rf"""{COMMENT_OR_STRING}|['"].*|\\\n|[][(){{}}\n]|\Z""")


class Line(NamedTuple):
    text: str
    shift: int = 0  # How many characters were cut from before its code.


class CellMagic(NamedTuple):
    name: str
    arguments: str

    @property
    def runs_in_the_kernel(self) -> bool:
        return self.name in _RUN_IN_THE_KERNEL

    @property
    def holds_a_script(self) -> bool:
        """Whether the body is a Python program of its own, as after `%%writefile demo.py` or `%%python3`."""
        named = self.arguments if self.name in ("writefile", "file", "script") else self.name
        return bool(_NAMES_PYTHON.search(named))


def split_magic(text: str) -> tuple[CellMagic | None, str]:
    """Return the magic that decides what a cell's body is, and the cell with each line of such a magic left blank."""
    magic = None
    while (found := _CELL_MAGIC.match(text)) and (not magic or magic.runs_in_the_kernel):
        magic, text = CellMagic(found[1], found[2]), "\n" * found[0].count("\n") + text[found.end() :]
    return magic, text


def _without_margin(lines: list[str]) -> list[Line]:
    """IPython drops the prompts of a pasted session, and the first line's indentation from every line."""
    first = next((line for line in lines if line.strip()), "")
    margin = _PROMPT if _FIRST_PROMPT.match(first) else re.compile(first[: len(first) - len(first.lstrip(" \t"))])
    shifts = (found.end() if (found := margin.match(line)) else 0 for line in lines)
    return [Line(line[shift:], shift) for line, shift in zip(lines, shifts, strict=True)]


def _end_of_statement(text: str, start: int) -> int:
    depth = 0
    for token in _TOKEN.finditer(text, start):
        depth += (token[0] in ("(", "[", "{")) - (token[0] in (")", "]", "}"))
        if token[0] == "\n" and depth <= 0:
            break
    return token.start()


def _translated(text: str) -> Iterator[Line]:
    """Only the start of a statement can be IPython's: inside brackets or a string, `%` and `!` are Python's."""
    start = 0
    while start <= len(text):
        if timed := _TIMED.match(text, start):
            end = _end_of_statement(text, timed.end())
            code, shift = timed["head"] + text[timed.end() : end], timed.end() - timed.end("head")
        elif escaped := _ESCAPED.match(text, start):
            end = escaped.end()
            code, shift = f"{escaped['head'] or escaped['margin'] or ''}..." + "\n" * escaped[0].count("\n"), 0
        else:
            end = _end_of_statement(text, start)
            code, shift = text[start:end], 0
        first, *rest = code.split("\n")
        yield from (Line(first, shift), *map(Line, rest))
        start = end + 1


def python_of(text: str) -> list[Line]:
    """Return a line for each of a cell's. What `%time` runs is kept, and any other magic or shell command is `...`."""
    if _AUTOMAGIC.fullmatch(text.strip()):
        text = f"%{text.strip()}"
    bare = _without_margin(text.split("\n"))
    translated = _translated("\n".join(line.text for line in bare))
    return [Line(line.text, line.shift + before.shift) for line, before in zip(translated, bare, strict=False)]

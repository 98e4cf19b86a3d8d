"""Parse Python source, and say where in the user's file each part of it stands."""

from __future__ import annotations

import ast
import importlib.util
import re
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from immediate.check.findings import Finding, Kind
from immediate.run.languages import identify, is_named_python, parse, python_2

LARGEST = 4 << 20  # A syntax tree takes over a hundred times the memory of its source.
MENTIONS_OPENGL = re.compile(r"\bgl(u|ut|e)?[A-Z]|\bOpenGL\b|\bpyglet\b|\bimmediate\.gl")
_IGNORE = re.compile(r"#\s*immediate:\s*ignore\b")


class Unreadable(Exception):
    def __init__(self, path: str, message: str, line: int = 0, column: int = 0) -> None:
        self.finding = Finding(path, line, column, "unreadable", "", message)


class TooLarge(Unreadable):
    pass


class Origin(NamedTuple):
    """Where a line of a Source stands in the user's file."""

    cell: int  # From 1, or 0 if the file is not a notebook.
    line: int
    shift: int = 0  # What to add to a column.


def _origin(origins: Sequence[Origin], line: int) -> Origin:
    return origins[min(line, len(origins)) - 1] if origins else Origin(0, line)


class Source:
    """One program. `blocks` has the statements of each cell of a notebook, or else one list with all of a file's."""

    def __init__(self, path: str, text: str, blocks: list[list[ast.stmt]], origins: Sequence[Origin] = ()) -> None:
        self.path, self.text, self.blocks, self._origins = path, text, blocks, origins
        self.tree = ast.Module([statement for block in blocks for statement in block], [])
        self._lines = text.split("\n")  # Python does not end a line where `splitlines` would, as at a form feed.

    def finding(self, node: ast.expr | ast.stmt | ast.alias, kind: Kind, name: str, message: str) -> Finding:
        text, (cell, line, shift) = self._lines[node.lineno - 1], _origin(self._origins, node.lineno)
        column = node.col_offset if text.isascii() else len(text.encode()[: node.col_offset].decode(errors="ignore"))
        return Finding(self.path, line, shift + column + 1, kind, name, message, cell=cell)

    def name_line(self, number: int) -> str:
        cell, line, _ = _origin(self._origins, number)
        return f"cell {cell}, line {line}" if cell else f"line {line}"

    def ignored_lines(self) -> Iterator[Origin]:
        return (_origin(self._origins, n) for n, text in enumerate(self._lines, 1) if _IGNORE.search(text))


def check_size(path: str, size: int, largest: int = LARGEST) -> None:
    if size > largest:
        raise TooLarge(path, f"is too large to check, at over {largest >> 20} MB")


def _decode(path: str, data: bytes) -> str:
    try:
        return importlib.util.decode_source(data)
    except (SyntaxError, UnicodeError, LookupError) as error:
        cause = error.__context__ if isinstance(error.__context__, UnicodeDecodeError) else error
        if not isinstance(cause, UnicodeDecodeError):
            raise Unreadable(path, f"cannot be decoded: {error}") from None
        cure = "save it as UTF-8, or declare its encoding, as in `# coding: latin-1`"
        # The search for a declaration decodes one line alone, and a BOM is cut off before the rest is decoded.
        *earlier, line = re.split(rb"\r\n?|\n", data[: data.find(cause.object) + cause.start].removeprefix(BOM_UTF8))
        column = len(line.decode(cause.encoding, "replace")) + 1
        raise Unreadable(path, f"is not valid {cause.encoding}; {cure}", len(earlier) + 1, column) from None


def parse_source(path: str, text: str, origins: Sequence[Origin] = ()) -> ast.Module:
    try:
        return parse(text)
    except SyntaxError as error:
        if old := python_2(text, error):
            raise Unreadable(path, old.reason, old.line, 1) from None
        message = f"is not valid Python: {error.msg}" + "; indent with spaces only" * isinstance(error, TabError)
        if not error.lineno:
            raise Unreadable(path, message) from None
        _, line, shift = _origin(origins, error.lineno)
        raise Unreadable(path, message, line, shift + max(error.offset or 1, 1)) from None
    except (RecursionError, MemoryError):
        raise Unreadable(path, "is nested too deeply to check") from None
    except ValueError as error:
        raise Unreadable(path, f"is not valid Python: {error}") from None


def read_script(path: str, data: bytes) -> Source:
    check_size(path, len(data))
    try:
        text = _decode(path, data)
        source = Source(path, text, [parse_source(path, text).body])
    except Unreadable:
        _refuse_foreign(path, data)
        raise
    if not is_named_python(path, data):
        _refuse_foreign(path, data)
    return source


def _refuse_foreign(path: str, data: bytes) -> None:
    if foreign := identify(path, data):
        raise Unreadable(path, foreign.reason, foreign.line, min(foreign.line, 1))

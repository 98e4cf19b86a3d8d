"""Find the files to check, and parse them."""

from __future__ import annotations

import ast
import importlib.util
import os
import re
import symtable
import sys
import warnings
from codecs import BOM_UTF8
from collections.abc import Iterator
from dataclasses import dataclass

from immediate.check.findings import Finding, Kind
from immediate.run.failures import is_python_2

LARGEST = 4 << 20  # A syntax tree takes over a hundred times the memory of its source.
_SUFFIXES = (".py", ".pyw")
_NOT_SOURCE = ("__pycache__", "node_modules", "site-packages")
_MARKS_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta", "bin/activate", "Scripts/activate")
_IGNORE = re.compile(r"#\s*immediate:\s*ignore\b")


class Unreadable(Exception):
    def __init__(self, path: str, message: str, line: int = 0, column: int = 0) -> None:
        self.finding = Finding(path, line, column, "unreadable", "", message)


@dataclass(eq=False)
class Source:
    path: str
    text: str
    tree: ast.Module

    def __post_init__(self) -> None:
        self._lines = self.text.split("\n")  # Python does not end a line where `splitlines` would, as at a form feed.

    def finding(self, node: ast.expr | ast.stmt | ast.alias, kind: Kind, name: str, message: str) -> Finding:
        line = self._lines[node.lineno - 1]
        column = node.col_offset if line.isascii() else len(line.encode()[: node.col_offset].decode(errors="ignore"))
        return Finding(self.path, node.lineno, column + 1, kind, name, message)

    def ignores(self, finding: Finding) -> bool:
        return bool(finding.line and _IGNORE.search(self._lines[finding.line - 1]))


def _cannot_read(path: str, error: OSError) -> Unreadable:
    return Unreadable(path, f"cannot be read: {(error.strerror or str(error)).lower()}")


def _is_skipped(folder: str, name: str) -> bool:
    marks = (os.path.join(folder, name, mark) for mark in _MARKS_OF_AN_ENVIRONMENT)
    return name.startswith(".") or name in _NOT_SOURCE or any(map(os.path.exists, marks))


def files_in(path: str) -> Iterator[str | Unreadable]:
    """Yield a file itself, whatever its name, or the Python files below a folder."""
    if not os.path.isdir(path):
        yield path
        return
    found, waiting = False, [path]
    while waiting:
        folder = waiting.pop()
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            found = True
            yield _cannot_read(folder, error)
            continue
        for entry in entries:
            if entry.name.lower().endswith(_SUFFIXES) and not entry.name.startswith(".") and os.path.isfile(entry):
                found = True
                yield entry.path.removeprefix(f".{os.sep}")
        below = (entry for entry in reversed(entries) if entry.is_dir(follow_symlinks=False))
        waiting += [entry.path for entry in below if not _is_skipped(folder, entry.name)]
    if not found:
        yield Unreadable(path, "the folder has no Python files")


def _decode(path: str, data: bytes) -> str:
    if len(data) > LARGEST:
        raise Unreadable(path, f"is too large to check, at over {LARGEST >> 20} MB")
    if data.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")):
        raise Unreadable(path, "is UTF-16 or UTF-32, which Python does not read; save it as UTF-8")
    if b"\0" in data:
        raise Unreadable(path, "has null bytes, so it is not Python source")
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


def _parse(path: str, text: str) -> ast.Module:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sys.version_info < (3, 11):  # There, only the compiler notices a tree too deep for the C stack.
                symtable.symtable(text, "<source>", "exec")
            return ast.parse(text, "<source>")
    except SyntaxError as error:
        message = f"is not valid Python: {error.msg}"
        if is_python_2(error):
            message = "is Python 2; convert it to Python 3 first, as with 2to3"
        raise Unreadable(path, message, error.lineno or 0, max(error.offset or 1, 1) if error.lineno else 0) from None
    except (RecursionError, MemoryError):
        raise Unreadable(path, "is nested too deeply to check") from None
    except ValueError as error:
        raise Unreadable(path, f"is not valid Python: {error}") from None


def read_source(path: str) -> Source:
    try:
        with open(path, "rb") as file:
            text = _decode(path, file.read(LARGEST + 1))
    except OSError as error:
        raise _cannot_read(path, error) from None
    return Source(path, text, _parse(path, text))

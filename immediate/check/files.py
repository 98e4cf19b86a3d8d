"""Find the files to check, and read them."""

from __future__ import annotations

import collections
import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from immediate.check.findings import Finding
from immediate.check.notebooks import read_notebook
from immediate.check.sources import LARGEST, Source, Unreadable, check_size, read_script
from immediate.run.languages import PYTHON_SHEBANG, is_notebook, other_language

_SUFFIXES = (".py", ".pyw", ".ipynb")
_NOT_SOURCE = ("__pycache__", "node_modules", "site-packages")
_MARKS_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta", "bin/activate", "Scripts/activate")
_LARGEST_NOTEBOOK = 256 << 20  # Most of it is pictures, which cost little.
_LONGEST_SHEBANG = 256
_CALLS_OPENGL = re.compile(rb"\bgl(u|ut)?[A-Z]\w*\s*\(")


def _cannot_read(path: str, error: OSError) -> Unreadable:
    return Unreadable(path, f"cannot be read: {(error.strerror or str(error)).lower()}")


def _contents(path: str, size: int = LARGEST + 1) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(size)
            return data + file.read(_LARGEST_NOTEBOOK) if len(data) > LARGEST and is_notebook(path, data) else data
    except OSError as error:
        raise _cannot_read(path, error) from None


def read_module(path: str) -> Source:
    return read_script(path, _contents(path))


def read_file(path: str) -> list[Source | Finding]:
    """Return the programs in a script or a notebook, and a finding for each cell that is not read."""
    if not is_notebook(path, data := _contents(path)):
        return [read_script(path, data)]
    check_size(path, len(data), _LARGEST_NOTEBOOK)
    return list(read_notebook(path, data))


def _is_skipped(entry: os.DirEntry[str]) -> bool:
    marks = (os.path.join(entry, mark) for mark in _MARKS_OF_AN_ENVIRONMENT)
    return entry.name in _NOT_SOURCE or any(map(os.path.exists, marks))


def _judged(path: str) -> Iterator[str | Finding]:
    """Yield a file of a folder if it is Python, or a note if it has OpenGL calls in another language."""
    if path.lower().endswith(_SUFFIXES):
        if os.path.isfile(path) or not os.path.exists(path):  # A broken link is an error, but a pipe would hang.
            yield path
    elif os.path.isfile(path):
        with contextlib.suppress(Unreadable):  # Nothing says that it is Python.
            if other := other_language(path):
                if _CALLS_OPENGL.search(_contents(path)):
                    yield Finding(path, 0, 0, "skipped", "", other.reason)
            elif "." not in os.path.basename(path) and PYTHON_SHEBANG.match(_contents(path, _LONGEST_SHEBANG)):
                yield path


def files_below(top: str) -> Iterator[str | Finding]:
    """Yield the Python files below a folder, and a finding for what cannot be checked there."""
    waiting, seen = collections.deque([top]), set[str]()
    above = {str(folder) for folder in Path(os.path.realpath(top)).parents}  # A link to one leads out of the project.
    while waiting:
        if (real := os.path.realpath(folder := waiting.pop())) in seen or real in above:
            continue
        seen.add(real)
        try:
            with os.scandir(folder) as listing:
                entries = sorted((each for each in listing if each.name[0] != "."), key=lambda each: each.name)
        except OSError as error:
            yield _cannot_read(folder, error).finding
            continue
        for entry in entries:
            yield from _judged(entry.path.removeprefix(f".{os.sep}"))
        below = [entry for entry in entries if os.path.isdir(entry) and not _is_skipped(entry)]
        waiting += [entry.path for entry in reversed(below) if not entry.is_symlink()]
        waiting.extendleft(entry.path for entry in below if entry.is_symlink())  # Last, so that real names are shown.

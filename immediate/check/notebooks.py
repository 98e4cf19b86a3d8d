"""Read a Jupyter notebook. Its code cells are one program, in the order in which they stand."""

from __future__ import annotations

import ast
import contextlib
import dataclasses
import json
import re
from collections.abc import Iterator
from typing import Any

from immediate.check.cells import Line, python_of, split_magic
from immediate.check.findings import Finding
from immediate.check.sources import MENTIONS_OPENGL, Origin, Source, Unreadable, check_size, parse_source

_PYTHON = re.compile(r"i?python[\d.]*", re.IGNORECASE)
_IMPORTS = re.compile(r"(import|from) ")


class OtherKernel(Unreadable):
    pass


def _language(notebook: Any) -> str:
    metadata = notebook.get("metadata") or {}
    kernel, language = metadata.get("kernelspec") or {}, metadata.get("language_info") or {}
    return str(kernel.get("language") or language.get("name") or metadata.get("language") or "python")


def _text(cell: Any, old_format: bool) -> str:
    given = cell["input" if old_format else "source"]
    lines = [given] if isinstance(given, str) else given
    ends_are_missing = old_format and not any(line.endswith("\n") for line in lines)  # As IPython 0.12 wrote them.
    return re.sub(r"\r\n?", "\n", ("\n" * ends_are_missing).join(lines))


def _code_cells(path: str, data: bytes) -> dict[int, str]:
    """Return the text of each code cell by its number, which counts cells of every type from 1."""
    try:
        notebook = json.loads(data)
    except (ValueError, RecursionError) as error:
        cause = "it is empty" if not data.strip() else f"its JSON is invalid ({error})"
        raise Unreadable(path, f"is not a notebook, as {cause}; save it again from Jupyter") from None
    try:
        old_format = "cells" not in notebook  # Before nbformat 4.
        cells = [cell for sheet in (notebook["worksheets"] if old_format else [notebook]) for cell in [*sheet["cells"]]]
        texts = {number: _text(cell, old_format) for number, cell in enumerate(cells, 1) if cell["cell_type"] == "code"}
        language = _language(notebook)
    except (AttributeError, KeyError, TypeError):
        raise Unreadable(path, "is JSON, but lacks the cells of a notebook; save it again from Jupyter") from None
    if not _PYTHON.fullmatch(language):
        raise OtherKernel(path, f"is a notebook in {language[:40]!r}, and `immediate check` reads only Python")
    check_size(path, sum(map(len, texts.values())))
    return texts


class _Joiner:
    """Joins cells into one Source. Each is parsed alone, so that a syntax error spoils no other."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._lines: list[str] = []
        self._origins: list[Origin] = []
        self._blocks: list[list[ast.stmt]] = []

    def add(self, cell: int, lines: list[Line], skipped: int = 0) -> None:
        origins = [Origin(cell, skipped + number, line.shift) for number, line in enumerate(lines, 1)]
        tree = parse_source(self._path, "\n".join(line.text for line in lines), origins)
        self._blocks.append(ast.increment_lineno(tree, len(self._lines)).body)
        self._lines += [line.text for line in lines]
        self._origins += origins

    def add_imports(self, cell: int, lines: list[Line]) -> None:
        """Without the imports of a broken cell, the calls in every later cell would go unrecognised."""
        for skipped, line in enumerate(lines):
            if _IMPORTS.match(line.text):
                with contextlib.suppress(Unreadable):
                    self.add(cell, [line], skipped)

    def source(self) -> Source:
        return Source(self._path, "\n".join(self._lines), self._blocks, self._origins)


def read_notebook(path: str, data: bytes) -> Iterator[Source | Finding]:
    """Yield the notebook's program, each script that a cell holds, and a finding for each cell that is not read."""
    kernel = _Joiner(path)
    for cell, text in _code_cells(path, data).items():
        magic, body = split_magic(text)
        if not magic or magic.runs_in_the_kernel:
            joiner, lines = kernel, python_of(body)
        elif magic.holds_a_script:
            joiner, lines = _Joiner(path), list(map(Line, body.split("\n")))
        else:
            if MENTIONS_OPENGL.search(body):
                message = f"mentions OpenGL but is not checked, as a %%{magic.name} cell may not be Python"
                yield Finding(path, 0, 0, "skipped", "", message, cell=cell)
            continue
        try:
            joiner.add(cell, lines)
        except Unreadable as error:
            yield dataclasses.replace(error.finding, cell=cell)
            joiner.add_imports(cell, lines)
        if joiner is not kernel:
            yield joiner.source()
    yield kernel.source()

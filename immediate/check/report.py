"""Check some paths, and put the findings in order."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from immediate.check.balance import Balance
from immediate.check.calls import Calls
from immediate.check.files import files_below, read_file
from immediate.check.findings import Finding
from immediate.check.imports import unreadable_imports
from immediate.check.names import Names
from immediate.check.notebooks import OtherKernel
from immediate.check.program import Program
from immediate.check.sources import Source, Unreadable


class Report(NamedTuple):
    files: int  # How many were read.
    findings: list[Finding]  # By file, in the order given, and then by place.


def _read(path: str, seen: set[str], asked_for: bool) -> Iterator[Source | Finding]:
    if (real := os.path.realpath(path)) in seen:
        return
    seen.add(real)
    try:
        yield from read_file(path)
    except Unreadable as error:
        is_another_language = isinstance(error, OtherKernel) and not asked_for
        yield dataclasses.replace(error.finding, kind="skipped") if is_another_language else error.finding


def _read_folder(folder: str, seen: set[str]) -> Iterator[Source | Finding]:
    has_python = False
    for file in files_below(folder):
        parts = [file] if isinstance(file, Finding) else list(_read(file, seen, asked_for=False))
        # A file that gives nothing has been read already, under another path.
        has_python |= not parts or any(isinstance(each, Source) or each.kind == "unreadable" for each in parts)
        yield from parts
    if not has_python:
        yield Unreadable(folder, "the folder has no Python files").finding


def check(paths: Sequence[str]) -> Report:
    program, seen = Program([*filter(os.path.isdir, paths), os.curdir]), set[str]()
    findings: list[Finding] = []
    order: dict[str, int] = {}
    files = set()
    for path in paths:
        for part in _read_folder(path, seen) if os.path.isdir(path) else _read(path, seen, asked_for=True):
            order.setdefault(part.file if isinstance(part, Finding) else part.path, len(order))
            if isinstance(part, Finding):
                findings.append(part)
            else:
                program.add(part)
                files.add(part.path)

    names = Names(program)
    findings += [finding for module in program.checked for finding in Calls(module, names).findings()]
    findings += Balance(names).findings()
    findings += unreadable_imports(program, seen)
    ignored = {(each.source.path, *origin[:2]) for each in program.given for origin in each.source.ignored_lines()}
    kept = {each for each in findings if (each.file, each.cell, each.line) not in ignored}
    return Report(len(files), sorted(kept, key=lambda finding: (order[finding.file], finding.cell, finding)))

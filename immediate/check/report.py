"""Check some paths, and put the findings in order."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

from immediate.check.balance import Balance
from immediate.check.calls import Calls
from immediate.check.findings import Finding
from immediate.check.names import Names
from immediate.check.program import Program
from immediate.check.sources import Unreadable, files_in, read_source


class Report(NamedTuple):
    files: int  # How many were read.
    findings: list[Finding]  # By file, in the order given, and then by place.


def check(paths: Sequence[str]) -> Report:
    program = Program([*filter(os.path.isdir, paths), os.curdir])
    findings: set[Finding] = set()
    order: dict[str, int] = {}
    seen, files = set(), 0
    for file in (file for path in paths for file in files_in(path)):
        name = file.finding.file if isinstance(file, Unreadable) else file
        if (real := os.path.realpath(name)) in seen:
            continue
        seen.add(real)
        order[name] = len(order)
        try:
            if isinstance(file, Unreadable):
                raise file
            program.add(read_source(file))
            files += 1
        except Unreadable as error:
            findings.add(error.finding)

    names = Names(program)
    found = [finding for module in program.checked for finding in Calls(module, names).findings()]
    found += Balance(names).findings()
    sources = {module.source.path: module.source for module in program.checked}
    findings |= {finding for finding in found if not sources[finding.file].ignores(finding)}
    return Report(files, sorted(findings, key=lambda finding: (order[finding.file], finding)))

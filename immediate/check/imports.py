"""Report the program's own modules that are imported but cannot be read, although nobody asked to check them."""

from __future__ import annotations

import os
from collections.abc import Container, Iterator
from pathlib import Path

from immediate.check.findings import Finding
from immediate.check.program import Program
from immediate.check.scopes import Module
from immediate.check.sources import TooLarge


def unreadable_imports(program: Program, reported: Container[str]) -> Iterator[Finding]:
    """Yield a finding at the import that leads to each such module. `reported` holds the real paths to leave out.

    It is an error if the program would stop there, and a note if the import is in a branch, a `try` or a function.
    """
    seen: set[tuple[Path, bool]] = set()
    for root in program.given:
        for start, _, imported in root.imports:
            waiting = [(file, start not in root.parents) for file in program.files_of(root, imported)]
            for file, always in waiting:
                if (file, always) in seen:
                    continue
                seen.add((file, always))
                if (real := os.path.realpath(file)) in reported:
                    continue
                if isinstance(module := program.load(file), Module):
                    for statement, _, inner in module.imports:
                        at_top = statement not in module.parents
                        waiting += [(each, always and at_top) for each in program.files_of(module, inner)]
                    continue
                error = program.unreadable[real]
                place = file.name + f", line {error.finding.line}," * bool(error.finding.line)
                stops = always and not isinstance(error, TooLarge)
                message = f"the imported file {place} {error.finding.message}"
                yield root.source.finding(start, "unreadable" if stops else "skipped", "", message)

"""Count what a process uses that a core profile lacks, and word the report on the whole run."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable

from immediate.core.device.stats import place
from immediate.run.failures import plural, signed
from immediate.run.inspection import Use
from immediate.run.watching import Lines


class Auditor:
    def __init__(self) -> None:
        self._lines = Lines()
        self._seen: set[Use] = set()
        self._untaken: Counter[Use] = Counter()

    def start(self, hand_in: Callable[[], None]) -> None:
        from immediate.strict.interception import Interception  # The command's own process has no need of it.

        def count(use: Use) -> None:
            self._untaken[use] += 1
            if use not in self._seen:  # At once, since a crash leaves no other chance.
                self._seen.add(use)
                hand_in()

        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.take)
        Interception(count).install()

    def take(self) -> Counter[Use]:
        taken, self._untaken = self._untaken, Counter()
        return taken

    def report(self, uses: Counter[Use], frames: int, failed: bool) -> list[str]:
        extent = f"in {frames:,} {plural('frame', frames)}" if frames else "in a run that showed no frame"
        extent += ", before the program failed" * failed
        if not uses:
            return [signed(f"found no use of features that a core profile lacks, {extent}")]
        lines, totals = [], Counter[str]()
        for use, count in sorted(uses.items(), key=lambda item: (item[0].file, item[0].line, item[0])):
            where = place(self._lines.shorten(use.file), use.line) or "an unknown place"
            scope = f" in {use.scope}" if use.scope.isidentifier() else ""
            lines.append(f"{where}: {count} x {use.function}{scope}: {'; '.join(use.faults)}")
            totals[use.function] += count
        lines.append("by function:")
        width = len(str(max(totals.values())))
        lines += [f"  {count:{width}}  {name}" for name, count in sorted(totals.items(), key=lambda i: (-i[1], i[0]))]
        return [
            *lines,
            signed(f"{uses.total()} {plural('use', uses.total())} of features that a core profile lacks, {extent}"),
        ]

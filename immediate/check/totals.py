"""Add findings up by the function that they are about, for `--summary`."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from immediate.check.findings import Finding


@dataclass
class Total:
    function: str
    kinds: Counter[str] = field(default_factory=Counter)
    constants: Counter[str] = field(default_factory=Counter)  # Those of its arguments that were at fault.

    def as_json(self) -> dict[str, object]:
        return {
            "function": self.function,
            "count": self.kinds.total(),
            "kinds": self.kinds,
            "constants": self.constants,
        }


def totals_of(findings: list[Finding]) -> list[Total]:
    """The commonest comes first. What is about a whole file, or was skipped, has no function."""
    totals: dict[str, Total] = {}
    for finding in findings:
        if function := finding.taken_by or finding.name:
            total = totals.setdefault(function, Total(function))
            total.kinds[finding.kind] += 1
            total.constants.update([finding.name] if finding.taken_by else [])
    return sorted(totals.values(), key=lambda total: (-total.kinds.total(), total.function))


def _listed(counts: Counter[str]) -> str:
    return ", ".join(name if len(counts) == 1 else f"{count} {name}" for name, count in counts.most_common())


def table(totals: list[Total]) -> list[str]:
    digits = max((len(str(total.kinds.total())) for total in totals), default=0)
    letters = max((len(total.function) for total in totals), default=0)
    return [
        f"{total.kinds.total():{digits}}  {total.function:{letters}}  {_listed(total.kinds)}"
        + f" ({_listed(total.constants)})" * bool(total.constants)
        for total in totals
    ]

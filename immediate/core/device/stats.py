"""What a canvas has sent to the driver, and why it took that many draw calls."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

REASONS = ("state changed", "other primitive", "static buffers", "flush", "batch full")


def place(file: str, line: int) -> str:
    return f"{file}:{line}" if line else file


class Break(NamedTuple):
    """A line of the program that ended a batch of vertices, with the number of draw calls that this cost.

    `call` is the function that the line called, and `reason` says why a new draw call was needed. `file` is empty if
    the line is not known.

    Under `immediate run --stats`, a call from C has the C function's name as its `file`, and 0 as its `line`.
    """

    draw_calls: int
    call: str
    reason: str  # One of REASONS.
    file: str
    line: int

    def __str__(self) -> str:
        return f"{place(self.file, self.line)}: " * bool(self.file) + f"{self.call}: {self.reason}"


def ranked(counts: Mapping[tuple[str, str, str, int], int]) -> tuple[Break, ...]:
    """Return the breaks that happened, the commonest first. Each key has a break's fields but the first."""
    rows = sorted(counts.items(), key=lambda row: (-row[1], row[0]))
    return tuple(Break(count, *key) for key, count in rows if count > 0)


class _Explained:
    # In a slot, so that `vars` and `dataclasses.asdict` give only the counters.
    __slots__ = ("breaks",)
    breaks: tuple[Break, ...]


@dataclass
class Stats(_Explained):
    """Work done by a canvas since it was made. Subtract two readings to measure a frame.

    `breaks` says which lines of the program caused the draw calls, the worst first.
    """

    draw_calls: int = 0
    vertices: int = 0
    flushes: int = 0
    bytes_uploaded: int = 0

    def __post_init__(self) -> None:
        self.breaks = ()

    def __getitem__(self, name: str) -> int:
        return int(vars(self)[name])

    def __add__(self, other: Stats) -> Stats:
        return _weighted_sum([(self, 1), (other, 1)])

    def __sub__(self, earlier: Stats) -> Stats:
        return _weighted_sum([(self, 1), (earlier, -1)])


def _weighted_sum(terms: Iterable[tuple[Stats, int]]) -> Stats:
    total, counts = Stats(), Counter[tuple[str, str, str, int]]()
    for reading, weight in terms:
        vars(total).update({name: count + weight * reading[name] for name, count in vars(total).items()})
        counts.update({each[1:]: weight * each.draw_calls for each in reading.breaks})
    total.breaks = ranked(counts)
    return total

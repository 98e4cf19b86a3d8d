"""Group the parts of a frame into objects, each of which is one call of a function in the new project."""

from __future__ import annotations

import itertools
from collections.abc import Container, Hashable, Iterable, Iterator
from typing import NamedTuple

from immediate.port.parts import Part
from immediate.port.steps import Clear

_MOST_PARTS = 12  # Of an object. More would make a function that nobody can read.


class Object(NamedTuple):
    name: str
    parts: list[Part]


def _period(parts: list[Part]) -> int:
    """Return the length of the pattern that a loop has repeated."""
    keys = [(part.look.sources.name, part.mesh) for part in parts]
    lengths = (length for length in range(1, _MOST_PARTS + 1) if len(keys) % length == 0)
    return next((length for length in lengths if keys[length:] == keys[:-length]), 0)


def _split(parts: list[Part], is_frame: bool) -> Iterator[list[Part]]:
    if not is_frame and (length := _period(parts)):
        yield from (parts[start : start + length] for start in range(0, len(parts), length))
        return
    for _, run in itertools.groupby(parts, lambda part: (part.modelview.tobytes(), part.owner.shape)):
        placed = list(run)
        yield from [placed] if len(placed) <= _MOST_PARTS else ([part] for part in placed)


def objects_of(steps: Iterable[Part | Clear], frame_functions: Container[str]) -> Iterator[Object | Clear]:
    def key(step: Part | Clear) -> Hashable:
        if isinstance(step, Clear):
            return step
        return step.owner.calls[-1:], step.owner.list, step.owner.name(frame_functions)

    for _, run in itertools.groupby(steps, key):
        some = list(run)
        yield from (step for step in some if isinstance(step, Clear))
        if parts := [step for step in some if isinstance(step, Part)]:
            owner = parts[0].owner
            for placed in _split(parts, owner.function in frame_functions and not owner.list):
                yield Object(owner.name(frame_functions), placed)

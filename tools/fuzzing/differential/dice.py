"""Random arguments for the fuzzer, and the register of topics that use them."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzing.differential.player import Call
from immediate.generated import constants

Topic = Callable[["Dice"], Iterator[Call]]
TOPICS: list[Topic] = []


def topic(function: Topic) -> Topic:
    TOPICS.append(function)
    return function


def enums(names: str) -> list[int]:
    return [getattr(constants, f"GL_{name}") for name in names.split()]


_WRONG_ENUMS = enums("ACCUM_RED_BITS LIST_MODE")


def is_spoiled(call: Call) -> bool:
    return any(type(value) is int and value in (-1, *_WRONG_ENUMS) for value in call)


class Dice(random.Random):
    """Gives valid arguments, and while `spoiling`, one that is not."""

    spoiling = False
    quads = True
    texture_matrix = True
    projective = True
    listing = False  # The calls go into a display list.
    invariant = False  # Whether every vertex program must be position-invariant.
    leftovers = True  # Whether an array draw may end on an incomplete primitive.

    def _spoils(self) -> bool:
        spoils = self.spoiling and self.random() < 0.3
        self.spoiling &= not spoils
        return spoils

    def chance(self, share: float = 0.5) -> bool:
        return self.random() < share

    def pick(self, names: str) -> int:
        """Choose among constants, named without their prefix."""
        return self.choice(enums(names))

    def enum(self, names: str) -> int:
        """The same, for an argument that may be spoiled."""
        return self.choice(_WRONG_ENUMS) if self._spoils() else self.pick(names)

    def size(self, *sizes: Any) -> Any:
        return -1 if self._spoils() else self.choice(sizes)

    def real(self, low: float = 0, high: float = 1) -> float:
        return round(self.uniform(low, high), 3)

    def reals(self, count: int, low: float = 0, high: float = 1) -> list[float]:
        return [self.real(low, high) for _ in range(count)]

    def floats(self, count: int, low: float = 0, high: float = 1) -> NDArray[Any]:
        return np.array(self.reals(count, low, high), np.float32)

    def bytes(self, count: int = 4096) -> NDArray[Any]:
        return np.frombuffer(self.randbytes(count), np.uint8).copy()

    def one(self, *calls: Callable[[], Call]) -> Call:
        return self.choice(calls)()

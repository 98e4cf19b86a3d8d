"""What textures and sampler objects have in common."""

from typing import Any

import cython

Parameters = dict[int, tuple[float, ...]]


@cython.cclass
class Parameterized:
    parameters: dict[int, tuple[float, ...]]  # A change replaces it, so glPushAttrib need not copy it.
    generation: cython.longlong  # Counts its changes.
    # What follows from the rest. A change replaces it, so that another thread cannot leave an outdated entry in it.
    derived: dict[object, Any]

    def __init__(self, parameters: dict[int, tuple[float, ...]]) -> None:
        self.parameters, self.generation, self.derived = parameters, 0, {}

    @cython.ccall
    def changed(self) -> None:
        self.derived = {}
        self.generation += 1

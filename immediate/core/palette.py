"""The modelview matrices, materials and bitmaps of one batch, as the shaders fetch them."""

from typing import Any

import cython
import numpy as np

from immediate.backend.layout import MATERIAL_TEXELS, PALETTE_TEXELS, TRANSFORM_TEXELS
from immediate.core.materials import BACK_MATERIAL, EMISSION_ALPHA, FRONT_MATERIAL, SHININESS
from immediate.core.values import State
from immediate.memory import floats_of


@cython.final
@cython.cclass
class Palette:
    texels: Any
    floats: cython.p_float
    used: cython.int
    transform: cython.int  # Where the newest of each starts, or -1.
    material: cython.int
    bitmaps: dict[bytes, int]  # Where each starts.

    def __init__(self) -> None:
        self.texels = np.empty((PALETTE_TEXELS, 4), np.float32)
        self.floats = floats_of(self.texels)
        self.reset()

    @cython.cfunc
    def reset(self) -> None:
        self.used = 0
        self.bitmaps = {}
        self.transform = self.material = -1

    @cython.cfunc
    @cython.inline
    def full(self) -> cython.bint:
        return self.used > PALETTE_TEXELS - TRANSFORM_TEXELS - MATERIAL_TEXELS

    @cython.cfunc
    def add_transform(self, state: State, matrix: cython.int) -> None:
        i: cython.int
        for i in range(16):
            self.floats[4 * self.used + i] = state.values[matrix + i]
        self.transform = self.keep(self.transform, TRANSFORM_TEXELS)

    @cython.cfunc
    def add_material(self, state: State) -> None:
        at: cython.int = 4 * self.used
        i: cython.int
        for i in range(16):
            self.floats[at + i] = state.values[FRONT_MATERIAL + i]
            self.floats[at + 16 + i] = state.values[BACK_MATERIAL + i]
        # Lighting never reads the emission's alpha, so the shininess travels in its place.
        self.floats[at + EMISSION_ALPHA] = state.values[FRONT_MATERIAL + SHININESS]
        self.floats[at + 16 + EMISSION_ALPHA] = state.values[BACK_MATERIAL + SHININESS]
        self.material = self.keep(self.material, MATERIAL_TEXELS)

    @cython.cfunc
    def add_copy(self, texels: Any) -> cython.int:
        start: cython.int = self.used
        self.used += len(texels)
        self.texels[start : self.used] = texels
        return start

    @cython.cfunc
    def keep(self, newest: cython.int, size: cython.int) -> cython.int:
        """Keep the entry just written unless it repeats the newest of its kind. Return where it starts."""
        i: cython.int
        if newest >= 0:
            for i in range(4 * size):
                if self.floats[4 * newest + i] != self.floats[4 * self.used + i]:
                    break
            else:
                return newest
        self.used += size
        return self.used - size

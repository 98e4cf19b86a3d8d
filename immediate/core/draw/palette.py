"""The modelview matrices, materials and bitmaps of one batch, as the shaders fetch them."""

from typing import Any

import cython
import numpy as np

from immediate.core.state.materials import BACK_MATERIAL, EMISSION_ALPHA, FRONT_MATERIAL, SHININESS
from immediate.core.state.values import State
from immediate.glsl.layout import COLOR, MATERIAL_TEXELS, PALETTE_TEXELS, TRANSFORM_TEXELS
from immediate.memory import copy_floats, doubles_from, floats_from, floats_of, same_four

_SPECULAR_TEXEL = 2


@cython.final
@cython.cclass
class Palette:
    texels: Any
    floats: cython.p_float
    used: cython.int
    transform: cython.int  # Where the newest of each starts, or -1.
    material: cython.int
    matte: cython.bint  # No material has a specular colour.
    bitmaps: dict[bytes, int]  # Where each starts.

    def __init__(self) -> None:
        self.texels = np.empty((PALETTE_TEXELS, 4), np.float32)
        self.floats = floats_of(self.texels)
        self.bitmaps = {}
        self.reset()

    @cython.cfunc
    def reset(self) -> None:
        self.used, self.matte = 0, True
        if self.bitmaps:
            self.bitmaps = {}
        self.transform = self.material = -1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def full(self) -> cython.bint:
        return self.used > PALETTE_TEXELS - TRANSFORM_TEXELS - MATERIAL_TEXELS

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def write_transform(self, start: cython.int, matrix: cython.p_double) -> cython.void:
        texels: cython.p_float = floats_from(self.floats, 4 * start)
        i: cython.Py_ssize_t
        for i in range(16):
            texels[i] = matrix[i]

    @cython.cfunc
    @cython.exceptval(check=False)
    def write_material(self, start: cython.int, state: State) -> cython.void:
        texels: cython.p_float = floats_from(self.floats, 4 * start)
        front: cython.p_double = doubles_from(state.values, FRONT_MATERIAL)
        back: cython.p_double = doubles_from(state.values, BACK_MATERIAL)
        i: cython.Py_ssize_t
        for i in range(16):
            texels[i], texels[16 + i] = front[i], back[i]
        # Lighting never reads the emission's alpha, so the shininess travels in its place.
        texels[EMISSION_ALPHA], texels[16 + EMISSION_ALPHA] = front[SHININESS], back[SHININESS]
        self.note_highlight(texels)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def note_highlight(self, material: cython.p_float) -> cython.void:
        i: cython.Py_ssize_t
        for i in range(_SPECULAR_TEXEL * 4, _SPECULAR_TEXEL * 4 + 3):
            self.matte = self.matte and material[i] == 0 and material[16 + i] == 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_transform(self, matrix: cython.p_double) -> cython.void:
        self.write_transform(self.used, matrix)
        self.transform = self.keep(self.transform, TRANSFORM_TEXELS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_material(self, state: State) -> cython.void:
        self.write_material(self.used, state)
        self.material = self.keep(self.material, MATERIAL_TEXELS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_entry(self, matrix: cython.p_double, state: State, with_material: cython.bint) -> cython.void:
        """Add a matrix, and maybe a material right after it, even if they repeat the newest."""
        self.transform = -1
        self.add_transform(matrix)
        if with_material:
            self.material = -1
            self.add_material(state)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_color(self, attributes: cython.p_float) -> cython.void:
        """Add the colour among four floats for each slot."""
        copy_floats(self.entry_at(self.used), floats_from(attributes, 4 * COLOR), 4)
        self.used += 1

    @cython.cfunc
    def copy_entry(self, transform: cython.int, material: cython.int) -> None:
        """The same, from where earlier ones start. A material of -1 is none."""
        self.transform = -1
        self.carry_transform(self.entry_at(transform))
        if material >= 0:
            self.material = -1
            self.carry_material(self.entry_at(material))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def entry_at(self, start: cython.double) -> cython.p_float:
        return floats_from(self.floats, 4 * cython.cast(cython.int, start))

    @cython.cfunc
    def carry_transform(self, texels: cython.p_float) -> cython.int:
        copy_floats(self.entry_at(self.used), texels, 4 * TRANSFORM_TEXELS)
        self.transform = self.keep(self.transform, TRANSFORM_TEXELS)
        return self.transform

    @cython.cfunc
    def carry_material(self, texels: cython.p_float) -> cython.int:
        copy_floats(self.entry_at(self.used), texels, 4 * MATERIAL_TEXELS)
        self.note_highlight(texels)
        self.material = self.keep(self.material, MATERIAL_TEXELS)
        return self.material

    @cython.cfunc
    def add_bitmap(self, texels: Any) -> cython.int:
        """Return where some bytes start. A palette holds each bitmap once, and the caller has made room."""
        start = self.bitmaps.get(texels)
        if start is None:
            start = self.bitmaps[texels] = self.used
            copy_floats(self.entry_at(self.used), floats_of(texels), len(texels) // 4)
            self.used += len(texels) // 16
        return start

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def keep(self, newest: cython.int, size: cython.int) -> cython.int:
        """Keep the entry just written unless it repeats the newest of its kind. Return where it starts."""
        texel: cython.Py_ssize_t = size - 1  # The translation comes last, and differs most often.
        while newest >= 0 and same_four(floats_from(self.floats, 4 * newest), self.entry_at(self.used), 4 * texel):
            if not texel:
                return newest
            texel -= 1
        self.used += size
        return self.used - size

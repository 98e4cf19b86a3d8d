"""The nine fonts: the constants that name them, and their glyphs, which are read on first use."""

from __future__ import annotations

import ctypes
import functools

import numpy as np

from immediate.binding.arguments import Array
from immediate.glut.tables import read_table


class Font(ctypes.c_void_p):
    """A pointer, as in PyOpenGL, that can also be a key, be copied, and show its name."""

    __hash__ = object.__hash__
    code_limit = 256  # It has no character from this code on.

    def __init__(self, number: int, name: str) -> None:
        super().__init__(number)
        self.name = name
        FONTS[number] = self

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> str:
        return self.name

    def table(self, name: str) -> Array:
        return read_table("fonts", f"{self.name}.{name}")

    @functools.cached_property
    def advances(self) -> list[float]:
        """How far each of the 256 characters moves the pen."""
        return [0, *self.table("advances")[1:].tolist()]

    def length(self, line: bytes) -> float:
        """Add up the advances in 32-bit floats, as freeglut does, so that a total rounds the same way."""
        return float(np.cumsum([0, *map(self.advances.__getitem__, line)], dtype=np.float32)[-1])


class BitmapFont(Font):
    @functools.cached_property
    def glyphs(self) -> list[Array]:
        """The bits of each character, bottom row first. Each is as wide as its advance."""
        return np.hsplit(np.unpackbits(self.table("sheet"), axis=1), np.cumsum(self.table("advances"), dtype=int))[:-1]

    @functools.cached_property
    def origin(self) -> list[float]:
        return list(self.table("origin").tolist())

    @property
    def height(self) -> int:
        return len(self.glyphs[0])


class StrokeFont(Font):
    code_limit = 128

    @functools.cached_property
    def glyphs(self) -> list[list[list[list[float]]]]:
        """The strokes of each character, as lists of points."""
        glyphs: list[list[list[list[float]]]] = [[] for _ in self.advances]
        points = iter(self.table("points").tolist())
        for code, length in self.table("strokes").tolist():
            glyphs[code].append([next(points) for _ in range(length)])
        return glyphs

    @functools.cached_property
    def height(self) -> float:
        return float(self.table("height"))


FONTS: dict[int, Font] = {}

# The numbers are those of GLUT on Windows, except that its GLUT_STROKE_ROMAN is 0, which programs would take as false.
GLUT_STROKE_MONO_ROMAN = StrokeFont(1, "GLUT_STROKE_MONO_ROMAN")
GLUT_BITMAP_9_BY_15 = BitmapFont(2, "GLUT_BITMAP_9_BY_15")
GLUT_BITMAP_8_BY_13 = BitmapFont(3, "GLUT_BITMAP_8_BY_13")
GLUT_BITMAP_TIMES_ROMAN_10 = BitmapFont(4, "GLUT_BITMAP_TIMES_ROMAN_10")
GLUT_BITMAP_TIMES_ROMAN_24 = BitmapFont(5, "GLUT_BITMAP_TIMES_ROMAN_24")
GLUT_BITMAP_HELVETICA_10 = BitmapFont(6, "GLUT_BITMAP_HELVETICA_10")
GLUT_BITMAP_HELVETICA_12 = BitmapFont(7, "GLUT_BITMAP_HELVETICA_12")
GLUT_BITMAP_HELVETICA_18 = BitmapFont(8, "GLUT_BITMAP_HELVETICA_18")
GLUT_STROKE_ROMAN = StrokeFont(9, "GLUT_STROKE_ROMAN")

"""How much one call may ask for. These are the sizes that no data of the program's bounds, and OpenGL leaves open."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cython

from immediate.errors import CommandError
from immediate.generated import constants as gl

MOST_NAMES = 1 << 20
MOST_OBJECTS = 1 << 16  # Where generating a name also makes its object.
MOST_LISTS = 1 << 22
MOST_BUFFER_BYTES = 1 << 33
MOST_PIXELS = 1 << 30
LONGEST_SIDE = 1 << 20
MOST_OUTPUT_VALUES = 1 << 28  # Of a selection or feedback buffer, or of a name's characters.
MOST_GRID_POINTS = 1 << 23
MOST_BARE_VERTICES = 1 << 26  # Of a draw that reads no array for each vertex.
MOST_INSTANCES = 1 << 26
MOST_INSTANCED_VERTICES = 1 << 32
MOST_OBSERVED_VERTICES = 1 << 22  # The same in selection and feedback mode, which read them all back at once.


@cython.ccall
def check_capacity(count: int, most: int, noun: str) -> None:
    if count > most:
        raise CommandError(gl.GL_OUT_OF_MEMORY, f"one call may ask for up to {most:,} {noun}, not {count:,}")


def check_image_size(size: Sequence[int]) -> None:
    check_capacity(max(size), LONGEST_SIDE, "pixels a side")
    check_capacity(math.prod(size), MOST_PIXELS, "pixels")

"""Attributes packed into one word (OpenGL 3.3, section 2.7). tools/generate.py writes the entry points."""

from __future__ import annotations

import numpy as np

from immediate import constants as gl
from immediate.arguments import Data, read_numbers
from immediate.backend import layout
from immediate.core.dispatch import submit
from immediate.core.lists import OP_ATTRIBUTE, OP_VERTEX
from immediate.core.numbers import as_unsigned
from immediate.gl.commands import one_of
from immediate.state.arrays import PACKED_TYPES, unpack_vectors
from immediate.state.table import UNIT_NAMES


def unit_slot(texture: int) -> int:
    return layout.TEXTURE_COORDINATE + one_of(texture, UNIT_NAMES, "one of the texture units") - gl.GL_TEXTURE0


def first_word(data: Data) -> int:
    return as_unsigned(read_numbers(data, 1, np.uint32)[0])


def give(slot: int, size: int, type: int, normalized: int, word: int) -> None:
    """Pass the numbers on as the plain commands would, which is also how a display list stores them."""
    one_of(type, PACKED_TYPES, "GL_INT_2_10_10_10_REV or GL_UNSIGNED_INT_2_10_10_10_REV")
    numbers = unpack_vectors(np.array([[word]]), type, bool(normalized))[0]
    a, b, c, d = np.append(numbers[:size], (0, 0, 0, 1)[size:]).tolist()
    submit(OP_VERTEX if slot in (layout.POSITION, layout.GENERIC) else OP_ATTRIBUTE, slot, a, b, c, d)

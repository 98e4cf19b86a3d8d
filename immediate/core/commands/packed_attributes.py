"""Attributes packed into one word (OpenGL 3.3, section 2.7). tools/generate.py writes the entry points."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Data, read_numbers
from immediate.binding.numbers import as_unsigned
from immediate.core.commands.rules import one_of
from immediate.core.dispatch import submit
from immediate.core.objects.arrays import PACKED_TYPES, unpack_vectors
from immediate.core.objects.lists import OP_ATTRIBUTE, OP_VERTEX
from immediate.core.state.table import UNIT_NAMES
from immediate.generated import constants as gl
from immediate.glsl import layout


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

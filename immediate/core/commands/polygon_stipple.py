"""The polygon stipple, which is read and written as an image (OpenGL 2.1, section 3.5.2)."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action
from immediate.binding.arguments import Data
from immediate.core.commands.bitmaps import read_bits
from immediate.core.commands.rules import command
from immediate.core.formats.pixel_formats import BITS, Pixels
from immediate.core.pixels.pixel_arrays import pack
from immediate.core.pixels.pixel_memory import PixelMemory, laid_out
from immediate.core.state.context import Context, current
from immediate.core.state.table import offset
from immediate.core.state.values import State
from immediate.generated import constants as gl
from immediate.memory import floats_of

_STIPPLE_OFFSET = cython.declare(cython.int, offset("polygon stipple"))
_STIPPLE_WORDS = 64


def _set_stipple(words: Any) -> None:
    state: State = current().state
    floats: cython.p_float = floats_of(words)
    i: cython.int
    for i in range(_STIPPLE_WORDS):
        state.put(_STIPPLE_OFFSET + i, floats[i])


@command()
def glPolygonStipple(context: Context, mask: Data) -> Action:
    """Set the 32 x 32 bits through which GL_POLYGON_STIPPLE shows polygons."""
    memory: PixelMemory = laid_out(context, BITS, False, 2, 32, 32, 1)
    memory.locate(context, False, mask)
    words = bytearray(4 * _STIPPLE_WORDS)
    read_bits(memory, 0, 0, 32, 32, floats_of(words))
    return functools.partial(_set_stipple, words)


@command("glGetPolygonStipple glGetPolygonStippleub", listed=False)
def get_polygon_stipple(context: Context, mask: Data = None) -> Any:
    """Return the polygon stipple, as 128 bytes."""
    words = np.array(context.state.get("polygon stipple")).astype("<u2")
    bits = np.unpackbits(words.view(np.uint8), bitorder="little").reshape(1, 32, 32, 1)
    return pack(BITS, Pixels(gl.GL_COLOR_INDEX, bits), mask, (32, 32))

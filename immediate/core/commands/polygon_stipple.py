"""The polygon stipple, which is read and written as an image (OpenGL 2.1, section 3.5.2)."""

from typing import Any

import numpy as np

from immediate.binding.annotations import Action
from immediate.binding.arguments import Data
from immediate.core.commands.rules import command
from immediate.core.pixels.pixel_formats import BITS, Pixels
from immediate.core.pixels.pixel_memory import pack, unpack
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl


@command()
def glPolygonStipple(context: Context, mask: Data) -> Action:
    """Set the 32 x 32 bits through which GL_POLYGON_STIPPLE shows polygons."""
    bits = unpack(BITS, mask, (32, 32)).values
    words = np.packbits(bits.astype(bool), bitorder="little").view("<u2")
    return lambda: current().state.set("polygon stipple", *words.tolist())


@command("glGetPolygonStipple glGetPolygonStippleub", listed=False)
def get_polygon_stipple(context: Context, mask: Data = None) -> Any:
    """Return the polygon stipple, as 128 bytes."""
    words = np.array(context.state.get("polygon stipple")).astype("<u2")
    bits = np.unpackbits(words.view(np.uint8), bitorder="little").reshape(1, 32, 32, 1)
    return pack(BITS, Pixels(gl.GL_COLOR_INDEX, bits), mask, (32, 32))

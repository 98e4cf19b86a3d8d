"""Resizing an image (GLU 1.3, section 3.1)."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Data
from immediate.glu import constants as glu
from immediate.glu.filters import by_interpolation
from immediate.glu.images import Components, format_error
from immediate.glu.parameters import integers, naming
from immediate.plain_pixels import without_pixel_buffers

__all__ = ["gluScaleImage"]


def gluScaleImage(
    format: int, wIn: int, hIn: int, typeIn: int, dataIn: Data, wOut: int, hOut: int, typeOut: int, dataOut: Data
) -> int:
    """Read an image by the unpack settings, and write it at another size and type by the pack settings.

    Return 0, or a GLU error code.
    """
    format, typeIn, typeOut, *sizes = integers("gluScaleImage", format, typeIn, typeOut, wIn, hIn, wOut, hOut)
    if 0 in sizes:
        return 0
    if min(sizes) < 0:
        return glu.GLU_INVALID_VALUE
    if error := format_error(format, typeIn) or format_error(format, typeOut):
        return error
    source, target = Components(format, typeIn), Components(format, typeOut)
    with naming("gluScaleImage"), np.errstate(all="ignore"), without_pixel_buffers():
        target.check_room(dataOut, sizes[2:])
        image = by_interpolation(source.to_16_bits(source.read(dataIn, sizes[:2])), sizes[2:])
        target.write(target.from_16_bits(image), dataOut, sizes[2:])
    return 0

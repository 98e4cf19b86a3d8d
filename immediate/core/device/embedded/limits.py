"""The answers to glGet that OpenGL ES gives under another name, or not at all."""

from __future__ import annotations

import contextlib

from immediate.core.device.driver import Driver
from immediate.errors import CommandError
from immediate.generated import constants as gl

_OTHER_NAMES = {
    gl.GL_MAX_RECTANGLE_TEXTURE_SIZE: gl.GL_MAX_TEXTURE_SIZE,
    gl.GL_POINT_SIZE_RANGE: gl.GL_ALIASED_POINT_SIZE_RANGE,
}
# A point's size is as fine as the four bits below a pixel that every driver has. A window has only a back buffer.
_ASSUMED = {gl.GL_POINT_SIZE_GRANULARITY: 1 / 16, gl.GL_DOUBLEBUFFER: 1.0}


def embedded_numbers(driver: Driver, enum: int) -> list[float]:
    """Do as Driver.numbers does. What the driver has never heard of, it has none of."""
    with contextlib.suppress(CommandError), driver.checked("OpenGL ES need not know it"):
        return driver.numbers(_OTHER_NAMES.get(enum, enum))
    return [_ASSUMED.get(enum, 0.0)] * 4

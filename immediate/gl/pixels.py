"""The pixel store, and reading the framebuffer (OpenGL 2.1, sections 3.6.1 and 4.3.2)."""

from __future__ import annotations

from typing import Any

from immediate import constants as gl
from immediate.arguments import Data, GLenum, Integer, Number
from immediate.core.context import current
from immediate.errors import invalid_value
from immediate.gl.commands import not_negative, one_of, unlisted
from immediate.gl.pixel_formats import NOT_COLOR, PixelFormat
from immediate.state.table import PIXEL_STORE

_FLAGS = (gl.GL_PACK_SWAP_BYTES, gl.GL_UNPACK_SWAP_BYTES, gl.GL_PACK_LSB_FIRST, gl.GL_UNPACK_LSB_FIRST)


def _store(name: int, value: float) -> None:
    if one_of(name, PIXEL_STORE, "a pixel store parameter") in _FLAGS:
        value = value != 0
    elif name in (gl.GL_PACK_ALIGNMENT, gl.GL_UNPACK_ALIGNMENT) and round(value) not in (1, 2, 4, 8):
        raise invalid_value("the alignment must be 1, 2, 4 or 8")
    not_negative(value=round(value))
    current().state.set(name, round(value))


@unlisted
def glPixelStorei(pname: GLenum, param: Integer) -> None:
    """Say how images lie in the program's memory."""
    _store(pname, param)


@unlisted
def glPixelStoref(pname: GLenum, param: Number) -> None:
    """As glPixelStorei, rounding to the nearest integer."""
    _store(pname, param)


@unlisted
def glReadPixels(
    x: Integer,
    y: Integer,
    width: Integer,
    height: Integer,
    format: GLenum,
    type: GLenum,
    array: Data = None,
    outputType: Any = bytes,
) -> Any:
    """Read colour, depth or stencil, bottom row first.

    With no `array`, return bytes for GL_UNSIGNED_BYTE (unless `outputType` is None), and else a new array.
    """
    not_negative(width=width, height=height)
    pixel_format = PixelFormat(format, type)
    context = current()
    context.flush()
    framebuffer = context.backend.framebuffer
    # What lies outside the framebuffer is left as it was.
    right, top = framebuffer.target.size if framebuffer.target else (x + width, y + height)
    left, bottom = max(x, 0), max(y, 0)
    right, top = max(min(right, x + width), left), max(min(top, y + height), bottom)
    pixels = framebuffer.read(left, bottom, right - left, top - bottom, format if format in NOT_COLOR else gl.GL_RGBA)
    part = (slice(bottom - y, top - y), slice(left - x, right - x))
    if not pixels.size:
        pixels, part = pixels[:0, :0], (slice(0), slice(0))
    return pixel_format.pack(pixels, array, outputType is bytes, (width, height), part)

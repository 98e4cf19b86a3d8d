"""Reading the framebuffer (OpenGL 2.1, section 4.3.2)."""

from __future__ import annotations

from typing import Any

from immediate import constants as gl
from immediate.arguments import Data, GLenum, Integer
from immediate.core.context import current
from immediate.errors import invalid_operation
from immediate.gl.commands import not_negative, unlisted
from immediate.gl.framebuffer_state import base_format, bits, check_complete, color_attachment, size_of
from immediate.gl.pixel_formats import PixelFormat, Pixels, driver_array, pick_channels
from immediate.gl.pixel_memory import pack
from immediate.gl.pixel_transfer import transfer
from immediate.state.texture_formats import READ_CHANNELS

Box = tuple[int, int, int, int]  # x, y, width and height.
_PARTS = {gl.GL_DEPTH_COMPONENT: ["DEPTH"], gl.GL_STENCIL_INDEX: ["STENCIL"], gl.GL_DEPTH_STENCIL: ["DEPTH", "STENCIL"]}


def check_has(binding: int, format: int) -> None:
    for part in _PARTS.get(format, ()):
        if not bits(binding, part):
            raise invalid_operation(f"the framebuffer has no {part.lower()} buffer")


def read_format() -> int:
    """Return the base format of the colour buffer that is read, or 0 if there is none."""
    read = current().stores.read
    if read.name:
        return base_format(gl.GL_READ_FRAMEBUFFER, color_attachment(gl.GL_READ_FRAMEBUFFER))
    return gl.GL_RGBA if read.read_buffer else 0


def check_readable(format: int) -> None:
    read = current().stores.read
    check_complete(read)
    check_has(gl.GL_READ_FRAMEBUFFER, format)
    if format == gl.GL_COLOR_INDEX or (format == gl.GL_RGBA and not read_format()):
        raise invalid_operation("there is no such colour buffer to read")
    if read.name and current().backend.framebuffer.samples(read.storage):
        raise invalid_operation("a multisampled framebuffer object cannot be read; resolve it with glBlitFramebuffer")


def visible_part(x: int, y: int, width: int, height: int) -> Box:
    """Return the part of a rectangle that lies within the framebuffer that is read."""
    right, top = size_of(current().stores.read)
    left, bottom = max(x, 0), max(y, 0)
    right, top = min(right, x + width), min(top, y + height)
    return (left, bottom, right - left, top - bottom) if left < right and bottom < top else (x, y, 0, 0)


def read_visible(format: int, box: Box) -> Pixels:
    """Read a rectangle that lies within the framebuffer, and apply the transfer modes."""
    context = current()
    context.flush()
    deep = format == gl.GL_RGBA and context.stores.read.name and bits(gl.GL_READ_FRAMEBUFFER, "RED") not in (0, 8)
    values = driver_array(format, bool(deep), (*box[2:], 1))
    context.backend.framebuffer.read(*box[:2], format, values[0])
    if format == gl.GL_RGBA:
        values = pick_channels(values, READ_CHANNELS[read_format()])
    return transfer(Pixels.from_driver(format, values))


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
    """Read colour, depth or stencil, bottom row first. What lies outside the framebuffer is left as it was.

    With no `array`, return bytes for GL_UNSIGNED_BYTE (unless `outputType` is None), and else a new array.
    """
    not_negative(width=width, height=height)
    pixel_format = PixelFormat(format, type)
    check_readable(pixel_format.kind)
    left, bottom, across, up = box = visible_part(x, y, width, height)
    part = (slice(None), slice(bottom - y, bottom - y + up), slice(left - x, left - x + across))
    return pack(pixel_format, read_visible(pixel_format.kind, box), array, (width, height), outputType is bytes, part)

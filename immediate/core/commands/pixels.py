"""Reading the framebuffer (OpenGL 2.1, section 4.3.2)."""

from __future__ import annotations

from typing import Any

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands.capacity import check_image_size
from immediate.core.commands.framebuffer_state import attached_format, bits, check_complete, color_attachment, size_of
from immediate.core.commands.pixel_transfer import transfer
from immediate.core.commands.rules import command, not_negative
from immediate.core.pixels.pixel_formats import PixelFormat, Pixels, driver_array, pick_channels
from immediate.core.pixels.pixel_memory import pack
from immediate.core.pixels.texture_formats import FORMATS, READ_CHANNELS, Format
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

Box = tuple[int, int, int, int]  # x, y, width and height.
_COLORS = (gl.GL_RGBA, gl.GL_RGBA_INTEGER)
_PARTS = {gl.GL_DEPTH_COMPONENT: ["DEPTH"], gl.GL_STENCIL_INDEX: ["STENCIL"], gl.GL_DEPTH_STENCIL: ["DEPTH", "STENCIL"]}


def check_has(binding: int, format: int) -> None:
    if format == gl.GL_RGBA_INTEGER and binding == gl.GL_DRAW_FRAMEBUFFER:
        raise invalid_operation("an image of integers cannot be drawn")
    for part in _PARTS.get(format, ()):
        if not bits(binding, part):
            raise invalid_operation(f"the framebuffer has no {part.lower()} buffer")


def read_format() -> Format | None:
    """Return the format of the colour buffer that is read, if there is one."""
    read = current().read_framebuffer
    if read.name:
        return attached_format(gl.GL_READ_FRAMEBUFFER, color_attachment(gl.GL_READ_FRAMEBUFFER))
    return FORMATS[gl.GL_RGBA8] if read.read_buffer else None


def check_readable(format: int) -> None:
    read = current().read_framebuffer
    check_complete(read)
    check_has(gl.GL_READ_FRAMEBUFFER, format)
    if format == gl.GL_COLOR_INDEX or (format in _COLORS and not read_format()):
        raise invalid_operation("there is no such colour buffer to read")
    if format in _COLORS and (held := read_format()) and held.transfer != format:
        raise invalid_operation("a buffer of integers goes with a format such as GL_RED_INTEGER, and no other does")
    if read.name and current().backend.framebuffer.samples(read.storage):
        raise invalid_operation("a multisampled framebuffer object cannot be read; resolve it with glBlitFramebuffer")


def visible_part(x: int, y: int, width: int, height: int) -> Box:
    """Return the part of a rectangle that lies within the framebuffer that is read."""
    right, top = size_of(current().read_framebuffer)
    left, bottom = max(x, 0), max(y, 0)
    right, top = min(right, x + width), min(top, y + height)
    return (left, bottom, right - left, top - bottom) if left < right and bottom < top else (x, y, 0, 0)


def read_visible(format: int, box: Box) -> Pixels:
    """Read a rectangle that lies within the framebuffer, and apply the transfer modes."""
    context = current()
    context.flush()
    held = read_format() if format in _COLORS else None
    deep = (
        held
        and context.read_framebuffer.name
        and (not held.clamps or bits(gl.GL_READ_FRAMEBUFFER, "RED") not in (0, 8))
    )
    values = driver_array(format, bool(deep), (*box[2:], 1), signed=bool(held and held.numbers == gl.GL_INT))
    context.backend.framebuffer.read(*box[:2], format, values[0])
    if held:
        values = pick_channels(values, READ_CHANNELS[held.base])
    setting = context.state.integer(gl.GL_CLAMP_READ_COLOR)
    clamps = setting == gl.GL_TRUE or (setting == gl.GL_FIXED_ONLY and not (held and held.numbers == gl.GL_FLOAT))
    return transfer(Pixels.from_driver(format, values), clamps)


@command(listed=False)
def glReadPixels(
    context: Context,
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
    not_negative(width, "width")
    not_negative(height, "height")
    pixel_format = PixelFormat(format, type)
    check_readable(pixel_format.kind)
    check_image_size((width, height))
    left, bottom, across, up = box = visible_part(x, y, width, height)
    part = (slice(None), slice(bottom - y, bottom - y + up), slice(left - x, left - x + across))
    return pack(pixel_format, read_visible(pixel_format.kind, box), array, (width, height), outputType is bytes, part)

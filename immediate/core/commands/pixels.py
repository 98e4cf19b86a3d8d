"""Reading the framebuffer (OpenGL 2.1, section 4.3.2)."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands.framebuffer_state import check_readable, read_format, visible_part
from immediate.core.commands.imaging_operations import convolved_size
from immediate.core.commands.pixel_conversion import read_converted
from immediate.core.commands.pixel_modes import changes_pixels, may_convolve
from immediate.core.commands.rules import command, not_negative
from immediate.core.pixels.pixel_formats import pixel_format_of
from immediate.core.pixels.pixel_memory import PixelMemory, packed_into
from immediate.core.state.context import Context
from immediate.generated import constants as gl


@cython.cfunc
def is_read_unchanged(context: Context, kind: GLenum) -> cython.bint:
    """Say whether the driver by itself reads the values that OpenGL must, of a kind that can be read."""
    if changes_pixels(context, kind):
        return False
    held = read_format(context) if kind in (gl.GL_RGBA, gl.GL_RGBA_INTEGER) else None
    if held is None:
        return True
    base: GLenum = held.base
    clamps_alike = held.clamps or held.integer or context.state.number(gl.GL_CLAMP_READ_COLOR) == gl.GL_FIXED_ONLY
    is_signed = held.numbers == gl.GL_SIGNED_NORMALIZED  # Drivers differ on whether that counts as fixed.
    return clamps_alike and not is_signed and base in (gl.GL_RED, gl.GL_RG, gl.GL_RGB, gl.GL_RGBA)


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
    pixel_format = pixel_format_of(format, type)
    check_readable(context, pixel_format.kind)
    context.flush()
    box: tuple[int, ...] = visible_part(context, x, y, width, height)
    if may_convolve(context, pixel_format.kind):
        width, height = convolved_size(context, 2, width, height)
    memory: PixelMemory
    memory, result = packed_into(context, pixel_format, array, (width, height), outputType is bytes)
    if pixel_format.in_core and memory.suits_driver() and is_read_unchanged(context, pixel_format.kind):
        context.bound_framebuffers.read_into(box, format, memory.part(box[0] - x, box[1] - y, box[2], box[3]))
    else:
        read_converted(memory, x, y, box)
    return result

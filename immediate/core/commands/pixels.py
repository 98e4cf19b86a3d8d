"""Reading the framebuffer (OpenGL 2.1, section 4.3.2)."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands.framebuffer_state import check_readable, read_format, reads_deep_colors, visible_part
from immediate.core.commands.imaging_operations import convolved_size
from immediate.core.commands.pixel_conversion import read_converted
from immediate.core.commands.pixel_modes import changes_pixels, may_convolve, uses_imaging
from immediate.core.commands.rules import command, not_negative
from immediate.core.formats.pixel_formats import pixel_format_of
from immediate.core.pixels.byte_texels import room_like
from immediate.core.pixels.color_transfer import has_plain_colors, pack_colors, transferred
from immediate.core.pixels.pixel_memory import PixelMemory, packed_into, tight_memory
from immediate.core.state.context import Context
from immediate.generated import constants as gl

_BYTES = pixel_format_of(gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)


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


@cython.cfunc
def transferred_colors(context: Context, box: tuple[int, ...]) -> PixelMemory | None:
    """Read a visible rectangle, and apply the transfer modes. Return None if only pixel_conversion.py can."""
    held = read_format(context)
    if not cython.compiled or held is None or held.base not in (gl.GL_RGB, gl.GL_RGBA) or reads_deep_colors(context):
        return None
    if uses_imaging(context):
        return None
    context.flush()
    memory: PixelMemory = tight_memory(_BYTES, box[2], box[3], 1)
    memory = room_like(memory, _BYTES)
    context.bound_framebuffers.read_into(box, gl.GL_RGBA, memory)
    return transferred(context, memory, context.state.number(gl.GL_CLAMP_READ_COLOR) != gl.GL_FALSE)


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
        return result
    colors: PixelMemory | None = transferred_colors(context, box) if box[2] and has_plain_colors(memory) else None
    if colors is None:
        read_converted(memory, x, y, box)
    else:
        pack_colors(colors, pixel_format, memory.part(box[0] - x, box[1] - y, box[2], box[3]))
    return result

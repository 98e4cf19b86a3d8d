"""Drawing pixel rectangles at the raster position (OpenGL 2.1, sections 3.6.4, 4.3.1 and 4.3.3)."""

import functools

import cython

from immediate.binding.annotations import Action, GLenum, Integer
from immediate.binding.arguments import Data
from immediate.core.commands.feedback import image_is_drawn
from immediate.core.commands.framebuffer_state import (
    check_has_buffers,
    check_readable,
    read_format,
    reads_deep_colors,
    visible_part,
)
from immediate.core.commands.pictures import copied_picture, draw_texels, draw_zoomed, showing
from immediate.core.commands.pixel_conversion import draw_array, draw_converted, read_visible
from immediate.core.commands.pixel_modes import changes_pixels, uses_imaging
from immediate.core.commands.pixels import is_read_unchanged, transferred_colors
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.formats.pixel_formats import picture_format, pixel_format_of
from immediate.core.formats.texture_formats import FORMATS, SRGB_STORAGE
from immediate.core.pixels.color_transfer import has_plain_colors, transferred
from immediate.core.pixels.pixel_memory import PixelMemory, laid_out
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

_COPIED = {gl.GL_COLOR: gl.GL_RGBA, gl.GL_DEPTH: gl.GL_DEPTH_COMPONENT, gl.GL_STENCIL: gl.GL_STENCIL_INDEX}
_COPIED[gl.GL_DEPTH_STENCIL] = gl.GL_DEPTH_STENCIL


def _draw_pixels(memory: PixelMemory) -> None:
    context: Context = current()
    kind: GLenum = memory.format.kind
    context.check_image_drawable()
    if kind == gl.GL_RGBA_INTEGER:
        raise invalid_operation("pixels in a GL_*_INTEGER format cannot be drawn")
    check_has_buffers(context, gl.GL_DRAW_FRAMEBUFFER, kind)
    if not image_is_drawn(context, gl.GL_DRAW_PIXEL_TOKEN):
        return
    changes: cython.bint = changes_pixels(context, kind)
    if changes and has_plain_colors(memory) and not uses_imaging(context):
        memory, changes = transferred(context, memory, True), False
    stored, format = picture_format(memory.format)
    if format and memory.suits_driver() and not changes:
        image: GLenum = gl.GL_COLOR if kind == gl.GL_RGBA else gl.GL_DEPTH
        draw_texels(context, image, stored, format, memory, [(context.pipelines.current, 0)], 0, 0)
    else:
        draw_converted(memory)


@command()
def glDrawPixels(
    context: Context, width: Integer, height: Integer, format: GLenum, type: GLenum, pixels: Data
) -> Action:
    """Draw an image of colours, depths or stencil values, with its bottom left corner at the raster position."""
    not_negative(width, "width")
    not_negative(height, "height")
    memory: PixelMemory = laid_out(context, pixel_format_of(format, type), False, 2, width, height, 1)
    memory.locate(context, False, pixels)
    memory.copy_if_listed(context)
    return functools.partial(_draw_pixels, memory)


@cython.cfunc
def _picture_storage(context: Context, kind: GLenum) -> GLenum:
    """Return the format of a picture into which the driver can copy the framebuffer, or 0."""
    if kind not in (gl.GL_RGBA, gl.GL_DEPTH_COMPONENT) or not is_read_unchanged(context, kind):
        return 0
    if kind == gl.GL_DEPTH_COMPONENT:
        return gl.GL_DEPTH_COMPONENT32F
    held = read_format(context)
    if held is None or held.storage in SRGB_STORAGE:
        return 0
    return gl.GL_RGBA32F if reads_deep_colors(context) else gl.GL_RGBA8


@command(queued=False)
def glCopyPixels(context: Context, x: Integer, y: Integer, width: Integer, height: Integer, type: GLenum) -> None:
    """Read a rectangle of GL_COLOR, GL_DEPTH or GL_STENCIL, and draw it at the raster position."""
    not_negative(width, "width")
    not_negative(height, "height")
    kind: GLenum = _COPIED[one_of(type, _COPIED, "GL_COLOR, GL_DEPTH, GL_STENCIL or GL_DEPTH_STENCIL")]
    context.check_image_drawable()
    check_readable(context, kind)
    check_has_buffers(context, gl.GL_DRAW_FRAMEBUFFER, kind)
    box: tuple[int, ...] = visible_part(context, x, y, width, height)
    if not image_is_drawn(context, gl.GL_COPY_PIXEL_TOKEN) or not box[2]:
        return
    storage: GLenum = _picture_storage(context, kind)
    if not storage or max(box[2], box[3]) > context.backend.limit(gl.GL_MAX_TEXTURE_SIZE):
        colors: PixelMemory | None = transferred_colors(context, box) if kind == gl.GL_RGBA else None
        if colors is None:
            draw_array(read_visible(kind, box), box[0] - x, box[1] - y)
        else:
            passes = [(context.pipelines.current, 0)]
            draw_texels(context, type, FORMATS[gl.GL_RGBA32F], gl.GL_RGBA, colors, passes, box[0] - x, box[1] - y)
        return
    name: cython.uint = copied_picture(context, FORMATS[storage], box)
    draw_zoomed(context, showing(context.pipelines.current, type, name), box[0] - x, box[1] - y, box[2], box[3], 0)

"""Drawing pixel rectangles at the raster position (OpenGL 2.1, sections 3.6.4, 4.3.1 and 4.3.3)."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer
from immediate.binding.arguments import Array, Data
from immediate.core.commands.feedback import image_is_drawn
from immediate.core.commands.pictures import direct_pipeline, load_picture, showing, uncounted
from immediate.core.commands.pixel_transfer import transfer
from immediate.core.commands.pixels import check_has, check_readable, read_visible, visible_part
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.device.draws import Pipeline
from immediate.core.draw.images import draw_picture
from immediate.core.pixels.pixel_formats import PixelFormat, Pixels
from immediate.core.pixels.pixel_memory import unpack
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl

_COPIED = {gl.GL_COLOR: gl.GL_RGBA, gl.GL_DEPTH: gl.GL_DEPTH_COMPONENT, gl.GL_STENCIL: gl.GL_STENCIL_INDEX}
_COPIED[gl.GL_DEPTH_STENCIL] = gl.GL_DEPTH_STENCIL
_NO_COLOR = {gl.GL_COLOR_WRITEMASK: (0, 0, 0, 0)}
# A pixel centre on a rectangle's left or bottom edge lies inside. Moving the edges settles that for any driver.
_NUDGE = 1 / 128


def _tiles(image: Array, side: int) -> Iterator[tuple[int, int, Array]]:
    for y in range(0, image.shape[0], side):
        for x in range(0, image.shape[1], side):
            yield x, y, image[y : y + side, x : x + side]


def _stencil_passes() -> list[tuple[Pipeline, int]]:
    """Return passes that clear the bits which the write mask allows, and then set each where the image has it."""
    mask = current().state.integer(gl.GL_STENCIL_WRITEMASK) & 0xFF
    replacing = {**_NO_COLOR, gl.GL_STENCIL_TEST: (1,), gl.GL_STENCIL_PASS_DEPTH_PASS: (gl.GL_REPLACE,)}
    return [
        (direct_pipeline({**replacing, gl.GL_STENCIL_REF: (bit,), gl.GL_STENCIL_WRITEMASK: (bit or mask,)}), bit)
        for bit in (0, *(1 << place for place in range(8) if mask >> place & 1))
    ]


def _depth_pass() -> Pipeline:
    always = {gl.GL_DEPTH_TEST: (1,), gl.GL_DEPTH_FUNC: (gl.GL_ALWAYS,)}
    return direct_pipeline({**_NO_COLOR, **always, gl.GL_DEPTH_WRITEMASK: current().state.get(gl.GL_DEPTH_WRITEMASK)})


def _draw_layer(image: int, texels: Array, passes: list[tuple[Pipeline, int]], skipped: tuple[int, int]) -> None:
    context = current()
    left, bottom = (value - _NUDGE for value in context.state.get(gl.GL_CURRENT_RASTER_POSITION)[:2])
    [across], [up] = map(context.state.get, (gl.GL_ZOOM_X, gl.GL_ZOOM_Y))
    in_bytes = texels.dtype == np.uint8
    storage, format = (gl.GL_RGBA8 if in_bytes else gl.GL_RGBA32F), gl.GL_RGBA
    if image != gl.GL_COLOR:
        storage, format = (gl.GL_R8 if in_bytes else gl.GL_R32F), gl.GL_RED
    for x, y, tile in _tiles(texels, context.backend.limit(gl.GL_MAX_TEXTURE_SIZE)):
        (height, width), x, y = tile.shape[:2], x + skipped[0], y + skipped[1]
        texture = load_picture(storage, (width, height), format, tile).name
        window = (left + across * x, bottom + up * y, left + across * (x + width), bottom + up * (y + height))
        for pipeline, bit in passes:
            draw_picture(context, showing(pipeline, image, texture), window, (width, height), bit, 0)


def _draw(pixels: Pixels, skipped: tuple[int, int] = (0, 0)) -> None:
    """`skipped` counts the columns and rows that are missing from the start of the image."""
    context, values = current(), pixels.values[0]
    through_fragment_stage = [(context.pipelines.current, 0)]
    if pixels.format == gl.GL_RGBA:
        _draw_layer(gl.GL_COLOR, pixels.for_driver()[0], through_fragment_stage, skipped)
    elif pixels.format == gl.GL_DEPTH_COMPONENT:
        _draw_layer(gl.GL_DEPTH, values.astype(np.float32), through_fragment_stage, skipped)
    else:
        with uncounted():
            _draw_layer(gl.GL_STENCIL, values[..., -1:].astype(np.int64).astype(np.uint8), _stencil_passes(), skipped)
            if pixels.format == gl.GL_DEPTH_STENCIL:
                _draw_layer(gl.GL_DEPTH, values[..., :1].astype(np.float32), [(_depth_pass(), 0)], skipped)


def _draw_pixels(pixels: Pixels) -> None:
    current().check_drawable()
    check_has(gl.GL_DRAW_FRAMEBUFFER, pixels.format)
    if image_is_drawn(current(), gl.GL_DRAW_PIXEL_TOKEN):
        _draw(transfer(pixels))


@command()
def glDrawPixels(
    context: Context, width: Integer, height: Integer, format: GLenum, type: GLenum, pixels: Data
) -> Action:
    """Draw an image of colours, depths or stencil values, with its bottom left corner at the raster position."""
    not_negative(width, "width")
    not_negative(height, "height")
    return functools.partial(_draw_pixels, unpack(PixelFormat(format, type), pixels, (width, height)))


@command()
def glCopyPixels(context: Context, x: Integer, y: Integer, width: Integer, height: Integer, type: GLenum) -> None:
    """Read a rectangle of GL_COLOR, GL_DEPTH or GL_STENCIL, and draw it at the raster position."""
    not_negative(width, "width")
    not_negative(height, "height")
    format = _COPIED[one_of(type, _COPIED, "GL_COLOR, GL_DEPTH, GL_STENCIL or GL_DEPTH_STENCIL")]
    context.check_drawable()
    check_readable(format)
    check_has(gl.GL_DRAW_FRAMEBUFFER, format)
    if image_is_drawn(context, gl.GL_COPY_PIXEL_TOKEN):
        box = visible_part(x, y, width, height)
        _draw(read_visible(format, box), (box[0] - x, box[1] - y))

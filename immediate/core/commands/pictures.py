"""Draw an image through a texture of its own, a picture: what glDrawPixels, glCopyPixels and glAccum share.

A picture of the program's pixels is never changed, so its draw joins the batch, and nothing waits for an earlier one.
"""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.core.commands.framebuffer_state import copy_into_texture
from immediate.core.device.draws import Pipeline, UniformBlock
from immediate.core.device.samplers import MAG_FILTER_AT, MIN_FILTER_AT
from immediate.core.device.texels import Texels, no_texels
from immediate.core.device.texture_targets import INITIAL_SETTINGS
from immediate.core.draw.images import draw_picture
from immediate.core.formats.texture_formats import Format
from immediate.core.objects.textures import CHANNEL_NAMES, Texture
from immediate.core.state.context import Context, current
from immediate.core.state.pipelines import standard_pipeline
from immediate.core.state.sampled_textures import new_texturing
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import bytes_at, holds_bytes

_KEPT = (gl.GL_SCISSOR_TEST, gl.GL_RASTERIZER_DISCARD)
# Programs draw the same pixels in frame after frame, so the latest pictures are cached, up to these limits.
_MOST_PICTURES = 256
_MOST_BYTES = 33554432
# A pixel centre on a rectangle's left or bottom edge lies inside. Moving the edges settles that for any driver.
_NUDGE = 0.0078125


@cython.cfunc
def _nearest() -> Any:
    texture: Texture = Texture(gl.GL_TEXTURE_2D, 0)
    texture.values[MIN_FILTER_AT] = texture.values[MAG_FILTER_AT] = gl.GL_NEAREST
    return texture.sampler(0, 0)


_NEAREST = _nearest()


@cython.cfunc
def _upload(context: Context, stored: Format, format: GLenum, texels: Texels) -> cython.uint:
    """Return the driver's name for it."""
    # With no size, the driver may keep the program's order of the channels.
    storage: GLenum = gl.GL_RGBA if stored.storage == gl.GL_RGBA8 and texels.pixel_bytes == 4 else stored.storage
    name: cython.uint = 0
    context.scope.enter()
    try:
        name = context.backend.textures.create(gl.GL_TEXTURE_2D, False)
        context.backend.textures.define(name, gl.GL_TEXTURE_2D, 0, storage, format, texels, True)
        if stored.wide is not stored:
            settings = tuple([CHANNEL_NAMES[channel] for channel in stored.sampled])
            context.backend.textures.configure(name, gl.GL_TEXTURE_2D, settings, INITIAL_SETTINGS)
    except CommandError:
        context.backend.textures.discard(name)
        raise
    finally:
        context.scope.leave()
    return name


@cython.ccall
def copied_picture(context: Context, stored: Format, box: tuple[int, ...]) -> cython.uint:
    """Return one that holds a visible rectangle of the framebuffer, until the next call. If that is empty, any does."""
    name, width, height = context.copied_pictures.get(stored, (0, 0, 0))
    context.scope.enter()
    try:
        if not name or (box[2] and (box[2] != width or box[3] != height)):
            context.flush()
            name = name or context.backend.textures.create(gl.GL_TEXTURE_2D, False)
            context.copied_pictures[stored] = (name, 0, 0)
            blank: Texels = no_texels(box[2] or 1, box[3] or 1, 1, gl.GL_UNSIGNED_BYTE)
            context.backend.textures.define(name, gl.GL_TEXTURE_2D, 0, stored.storage, stored.transfer, blank, True)
            context.copied_pictures[stored] = (name, blank.width, blank.height)
        copy_into_texture(context, stored.transfer, box, name, gl.GL_TEXTURE_2D, 0, (0, 0, 0))
    finally:
        context.scope.leave()
    return name


@cython.cfunc
def _drop(context: Context, name: cython.uint, texels: Integer) -> None:
    if not context.pending_textures.include(name):
        context.backend.textures.discard(name)
        return
    context.after_flush.append(functools.partial(context.backend.textures.discard, name))
    if context.pending_textures.add_waiting(texels):
        context.flush()


@cython.cfunc
def _forget(context: Context, key: Any) -> None:
    name, data = context.pictures.pop(key)
    context.picture_bytes -= len(data)
    _drop(context, name, len(data))


@cython.cfunc
def _cached_picture(context: Context, stored: Format, format: GLenum, texels: Texels) -> cython.uint:
    key = (texels.address, texels.width, texels.height, texels.row_bytes, texels.type, format, stored)
    known = context.pictures.get(key)
    if known is not None and holds_bytes(texels.address, known[1]):
        context.pictures[key] = context.pictures.pop(key)
        return known[0]
    if known is not None:
        _forget(context, key)
    while len(context.pictures) >= _MOST_PICTURES or context.picture_bytes + texels.extent() > _MOST_BYTES:
        _forget(context, next(iter(context.pictures)))
    name: cython.uint = _upload(context, stored, format, texels)
    context.pictures[key] = (name, bytes_at(texels.address, texels.extent()))
    context.picture_bytes += texels.extent()
    return name


@cython.ccall
def showing(pipeline: Pipeline, image: GLenum, picture: cython.uint) -> Pipeline:
    bindings = (*pipeline.bindings, (layout.PICTURE_UNIT, gl.GL_TEXTURE_2D, picture, _NEAREST))
    shown: Pipeline = pipeline.copy()
    shown.image, shown.bindings = image, bindings
    shown.texturing = new_texturing(pipeline.texture_macros, pipeline.texturing.units, bindings)
    return shown


@cython.cfunc
def draw_zoomed(
    context: Context, pipeline: Pipeline, x: Integer, y: Integer, width: Integer, height: Integer, bit: cython.int
) -> None:
    """Draw the pipeline's picture as the part of a pixel rectangle that starts at column x and row y."""
    position: cython.p_double = context.state.numbers(gl.GL_CURRENT_RASTER_POSITION)
    left: cython.double = position[0] - _NUDGE
    bottom: cython.double = position[1] - _NUDGE
    across: cython.double = context.state.number(gl.GL_ZOOM_X)
    up: cython.double = context.state.number(gl.GL_ZOOM_Y)
    window = (left + across * x, bottom + up * y, left + across * (x + width), bottom + up * (y + height))
    draw_picture(context, pipeline, window, (width, height), bit, 0)


@cython.ccall
def draw_texels(
    context: Context,
    image: GLenum,
    stored: Format,
    format: GLenum,
    texels: Texels,
    passes: list[tuple[Pipeline, int]],
    x: Integer,
    y: Integer,
) -> None:
    """Draw a pixel rectangle, from column x and row y on, with each pipeline and its bit of the stencil values."""
    side: Integer = context.backend.limit(gl.GL_MAX_TEXTURE_SIZE)
    left: Integer
    bottom: Integer
    for bottom in range(0, texels.height, side):
        for left in range(0, texels.width, side):
            tile: Texels = texels.part(left, bottom, min(texels.width - left, side), min(texels.height - bottom, side))
            cached: cython.bint = 2 * tile.extent() <= _MOST_BYTES
            name: cython.uint = (
                _cached_picture(context, stored, format, tile) if cached else _upload(context, stored, format, tile)
            )
            for pipeline, bit in passes:
                draw_zoomed(context, showing(pipeline, image, name), x + left, y + bottom, tile.width, tile.height, bit)
            if not cached:
                _drop(context, name, tile.width * tile.height)


@cython.final
@cython.cclass
class Uncounted:
    """Keeps passes that make no fragments of the program's out of an occlusion query."""

    context: Context
    counters: list[Any]

    def __init__(self, context: Context) -> None:
        self.context = context

    def __enter__(self) -> None:
        self.context.flush()
        self.counters, self.context.backend.counters = self.context.backend.counters, []

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        try:
            if error is None:
                self.context.flush()
        finally:
            self.context.backend.counters = self.counters


def direct_pipeline(changes: Mapping[int, Sequence[float]]) -> Pipeline:
    """Return a pipeline that writes straight to the framebuffer: only the scissor and `changes` apply."""
    current().refresh_pipeline()
    present, plain = current().pipelines.current, standard_pipeline()
    kept = {name: present.render_state.get(name) for name in _KEPT}
    shading = plain.shading._replace(draw_buffers=present.shading.draw_buffers, routes=present.shading.routes)
    blocks = tuple([block and UniformBlock(block.data) for block in plain.blocks])  # Each context needs its own.
    return plain.but(render_state=plain.render_state.but({**kept, **changes}), shading=shading, blocks=blocks)

"""The accumulation buffer (OpenGL 2.1, section 4.2.4): a float texture, which the canvas gets on first use."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Iterator

from immediate.binding.annotations import GLenum, Number
from immediate.core.commands.framebuffer_state import check_readable
from immediate.core.commands.pictures import copied_picture, direct_pipeline, showing
from immediate.core.commands.pixel_conversion import uncounted
from immediate.core.commands.rules import command, one_of
from immediate.core.device.draws import Pipeline
from immediate.core.device.texels import texels_of
from immediate.core.draw.images import draw_picture
from immediate.core.pixels.pixel_formats import driver_array
from immediate.core.pixels.texture_formats import FORMATS
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

ACCUMULATION_BITS = 16  # What programs ask for. The floats hold more.
# By operation: the blend factors of the new value and of the buffer.
_FACTORS = {
    gl.GL_ACCUM: (gl.GL_ONE, gl.GL_ONE),
    gl.GL_LOAD: (gl.GL_ONE, gl.GL_ZERO),
    gl.GL_ADD: (gl.GL_ONE, gl.GL_ONE),
    gl.GL_MULT: (gl.GL_ZERO, gl.GL_SRC_COLOR),
}


def _buffer() -> tuple[tuple[int, int], int, int]:
    """Return its size, framebuffer and texture. A resized canvas gets a new one."""
    context = current()
    backend, size = context.backend, context.measure()
    if context.accumulation and context.accumulation[0] == size:
        return context.accumulation
    context.flush()
    _, framebuffer, texture = context.accumulation or (
        size,
        backend.framebuffer_objects.create_framebuffer(),
        backend.textures.create(gl.GL_TEXTURE_2D, False),
    )
    zeros = texels_of(driver_array(gl.GL_RGBA, False, (*size, 1)), gl.GL_RGBA)
    backend.textures.define(texture, gl.GL_TEXTURE_2D, 0, gl.GL_RGBA32F, gl.GL_RGBA, zeros, True)
    with _drawing_into(framebuffer):
        backend.framebuffer_objects.attach_texture(
            gl.GL_DRAW_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, texture, gl.GL_TEXTURE_2D, 0, 0
        )
    context.accumulation = (size, framebuffer, texture)
    return size, framebuffer, texture


@contextlib.contextmanager
def _drawing_into(framebuffer: int) -> Iterator[None]:
    context = current()
    context.flush()
    context.backend.framebuffer.select(framebuffer, context.read_framebuffer.storage)
    try:
        yield
        context.flush()
    finally:
        context.backend.framebuffer.select(0, context.read_framebuffer.storage)


def clear_accumulation() -> None:
    """A framebuffer object has no accumulation buffer, and clearing an absent buffer has no effect."""
    context = current()
    if not context.draw_framebuffer.name:
        with _drawing_into(_buffer()[1]):
            color = struct.pack("4f", *context.state.get(gl.GL_ACCUM_CLEAR_VALUE))
            pipeline = direct_pipeline({})
            context.backend.clear_buffer(pipeline, context.pipelines.region, gl.GL_FLOAT, gl.GL_COLOR, 0, color)


def _cover(pipeline: Pipeline, texture: int, size: tuple[int, int], scale: float, bias: float) -> None:
    draw_picture(current(), showing(pipeline, gl.GL_ACCUM, texture), (0, 0, *size), size, scale, bias)


def _accumulate(op: int, value: float) -> None:
    context = current()
    size, framebuffer, _ = _buffer()
    reads = op in (gl.GL_ACCUM, gl.GL_LOAD)
    picture = copied_picture(context, FORMATS[gl.GL_RGBA8], (0, 0, *size) if reads else (0, 0, 0, 0))
    source, destination = _FACTORS[op]
    blending = dict.fromkeys((gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_SRC_ALPHA), (source,)) | {gl.GL_BLEND: (1,)}
    blending |= dict.fromkeys((gl.GL_BLEND_DST_RGB, gl.GL_BLEND_DST_ALPHA), (destination,))
    with _drawing_into(framebuffer):
        _cover(direct_pipeline(blending), picture, size, *((value, 0) if reads else (0, value)))


def _return(value: float) -> None:
    context = current()
    size, _, texture = _buffer()
    context.refresh_pipeline()
    kept = {name: context.pipelines.current.render_state.get(name) for name in (gl.GL_COLOR_WRITEMASK, gl.GL_DITHER)}
    _cover(direct_pipeline(kept), texture, size, value, 0)


@command()
def glAccum(context: Context, op: GLenum, value: Number) -> None:
    """Add the picture to the accumulation buffer, scale or bias that, or return it to the picture."""
    one_of(op, (*_FACTORS, gl.GL_RETURN), "GL_ACCUM, GL_LOAD, GL_ADD, GL_MULT or GL_RETURN")
    if context.draw_framebuffer.name or context.read_framebuffer.name:
        raise invalid_operation("a framebuffer object has no accumulation buffer")
    if op in (gl.GL_ACCUM, gl.GL_LOAD):
        check_readable(context, gl.GL_RGBA)
    if context.in_mode(gl.GL_RENDER):
        with uncounted():
            if op == gl.GL_RETURN:
                _return(value)
            else:
                _accumulate(op, value)

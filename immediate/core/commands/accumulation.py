"""The accumulation buffer (OpenGL 2.1, section 4.2.4): a float texture, which the canvas gets on first use."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Number
from immediate.core.commands.framebuffer_state import check_readable
from immediate.core.commands.pictures import Uncounted, copied_picture, direct_pipeline, showing
from immediate.core.commands.rules import command
from immediate.core.device.draws import Pipeline
from immediate.core.device.texels import texels_of
from immediate.core.draw.images import draw_picture
from immediate.core.formats.pixel_formats import driver_array
from immediate.core.formats.texture_formats import FORMATS
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.memory import bytes_of, local_floats

ACCUMULATION_BITS = 16  # What programs ask for. The floats hold more.


@cython.cfunc
def _draw_into(context: Context, framebuffer: cython.uint) -> None:
    """Send later draws to one of the driver's framebuffers, or with 0, to the canvas again."""
    try:
        context.flush()
    finally:
        context.bound_framebuffers.select(framebuffer, context.read_framebuffer.storage)


@cython.cfunc
def _unrouted(pipeline: Pipeline) -> Pipeline:
    """The buffer is the first attachment of its framebuffer, whichever the canvas draws into."""
    return pipeline.but(shading=pipeline.shading._replace(routes=())) if pipeline.shading.routes else pipeline


@cython.cfunc
def _size(context: Context) -> tuple[int, int]:
    if not context.bound_framebuffers.target_name:
        return context.measure()
    return context.bound_framebuffers.target_width, context.bound_framebuffers.target_height


@cython.cfunc
def _update(context: Context, kept: Number, picture: cython.uint, scale: Number, bias: Any) -> None:
    """Have the backend's accumulator do what blending does elsewhere."""
    size: tuple[int, int] = _size(context)
    box = context.state.get(gl.GL_SCISSOR_BOX) if context.state.number(gl.GL_SCISSOR_TEST) else (0, 0, *size)
    accumulator: Any = context.backend.accumulator
    accumulator.update(size, box, kept, picture, scale, bias)


@cython.cfunc
def _buffer(context: Context) -> tuple[tuple[int, int], int, int]:
    """Return its size, framebuffer and texture. A resized canvas gets a new one."""
    size: tuple[int, int] = _size(context)
    if context.accumulation is not None and context.accumulation[0] == size:
        return context.accumulation
    context.flush()
    if context.accumulation is None:
        framebuffer = context.backend.framebuffer_objects.create_framebuffer()
        texture = context.backend.textures.create(gl.GL_TEXTURE_2D, False)
    else:
        framebuffer, texture = context.accumulation[1], context.accumulation[2]
    zeros = texels_of(driver_array(gl.GL_RGBA, False, (size[0], size[1], 1)), gl.GL_RGBA)
    context.backend.textures.define(texture, gl.GL_TEXTURE_2D, 0, gl.GL_RGBA32F, gl.GL_RGBA, zeros, True)
    try:
        _draw_into(context, framebuffer)
        context.backend.framebuffer_objects.attach_texture(
            gl.GL_DRAW_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, texture, gl.GL_TEXTURE_2D, 0, 0
        )
    finally:
        _draw_into(context, 0)
    context.accumulation = (size, framebuffer, texture)
    return context.accumulation


@cython.cfunc
def clear_accumulation(context: Context) -> None:
    """A framebuffer object has no accumulation buffer, and clearing an absent buffer has no effect."""
    color = local_floats(4)
    i: cython.int
    if context.draw_framebuffer.name:
        return
    if context.backend.accumulator is not None:
        _update(context, 0, 0, 0, context.state.get(gl.GL_ACCUM_CLEAR_VALUE))
        return
    for i in range(4):
        color[i] = context.state.numbers(gl.GL_ACCUM_CLEAR_VALUE)[i]
    try:
        _draw_into(context, _buffer(context)[1])
        plain: Pipeline = _unrouted(direct_pipeline({}))
        context.backend.clear_buffer(plain, context.pipelines.region, gl.GL_FLOAT, gl.GL_COLOR, 0, bytes_of(color, 4))
    finally:
        _draw_into(context, 0)


@cython.cfunc
def _cover(
    context: Context, pipeline: Pipeline, texture: cython.uint, size: tuple[int, int], scale: Number, bias: Number
) -> None:
    draw_picture(context, showing(pipeline, gl.GL_ACCUM, texture), (0, 0, size[0], size[1]), size, scale, bias)


@cython.cfunc
def _accumulate(context: Context, op: GLenum, value: Number) -> None:
    size: tuple[int, int] = _size(context)
    reads: cython.bint = op in (gl.GL_ACCUM, gl.GL_LOAD)
    picture = copied_picture(context, FORMATS[gl.GL_RGBA8], (0, 0, size[0], size[1]) if reads else (0, 0, 0, 0))
    if context.backend.accumulator is not None:
        kept: Number = value if op == gl.GL_MULT else op != gl.GL_LOAD
        _update(context, kept, picture, value if reads else 0, [value if op == gl.GL_ADD else 0] * 4)
        return
    # The blend factors of the new value and of the buffer.
    new = (gl.GL_ZERO if op == gl.GL_MULT else gl.GL_ONE,)
    old = (gl.GL_SRC_COLOR if op == gl.GL_MULT else gl.GL_ZERO if op == gl.GL_LOAD else gl.GL_ONE,)
    blending = {gl.GL_BLEND: (1,), gl.GL_BLEND_SRC_RGB: new, gl.GL_BLEND_DST_RGB: old}
    blending[gl.GL_BLEND_SRC_ALPHA], blending[gl.GL_BLEND_DST_ALPHA] = new, old
    try:
        _draw_into(context, _buffer(context)[1])
        _cover(
            context, _unrouted(direct_pipeline(blending)), picture, size, value if reads else 0, 0 if reads else value
        )
    finally:
        _draw_into(context, 0)


@cython.cfunc
def _return(context: Context, value: Number) -> None:
    size: tuple[int, int] = _size(context)
    if context.backend.accumulator is None:
        texture = _buffer(context)[2]
    else:
        texture, value = context.backend.accumulator.picture(size, value), 1
    context.refresh_pipeline()
    present = context.pipelines.current.render_state
    kept = {gl.GL_COLOR_WRITEMASK: present.get(gl.GL_COLOR_WRITEMASK), gl.GL_DITHER: present.get(gl.GL_DITHER)}
    _cover(context, direct_pipeline(kept), texture, size, value, 0)


@command(queued=False)
def glAccum(context: Context, op: GLenum, value: Number) -> None:
    """Add the picture to the accumulation buffer, scale or bias that, or return it to the picture."""
    if op not in (gl.GL_ACCUM, gl.GL_LOAD, gl.GL_ADD, gl.GL_MULT, gl.GL_RETURN):
        raise invalid_enum(op, "GL_ACCUM, GL_LOAD, GL_ADD, GL_MULT or GL_RETURN")
    if context.draw_framebuffer.name or context.read_framebuffer.name:
        raise invalid_operation("a framebuffer object has no accumulation buffer")
    if op in (gl.GL_ACCUM, gl.GL_LOAD):
        check_readable(context, gl.GL_RGBA)
    if context.in_mode(gl.GL_RENDER):
        with Uncounted(context):
            if op == gl.GL_RETURN:
                _return(context, value)
            else:
                _accumulate(context, op, value)

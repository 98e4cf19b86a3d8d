"""Clearing the buffers, and flush and finish (OpenGL 2.1, sections 4.2.3 and 5.5)."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Number, Unsigned
from immediate.binding.arguments import Data, read_numbers
from immediate.binding.numbers import as_unsigned
from immediate.core.commands.accumulation import clear_accumulation
from immediate.core.commands.framebuffer_state import check_complete
from immediate.core.commands.rules import check_index, command
from immediate.core.device.framebuffer import ALL_BITS
from immediate.core.draw.batch import Batch
from immediate.core.state.context import Context, current
from immediate.core.state.places import place_of
from immediate.core.state.table import offset
from immediate.errors import invalid_enum, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS
from immediate.memory import bytes_of_doubles, doubles_from, floats_of, words_of

_DRIVER_BITS = cython.declare(cython.longlong, ALL_BITS)
_MIRRORED_OFFSET = cython.declare(cython.int, offset("mirrored"))
_CLEAR_VALUES = 6  # The colour, the depth and the stencil value.
_BITS = {
    gl.GL_COLOR: gl.GL_COLOR_BUFFER_BIT,
    gl.GL_DEPTH: gl.GL_DEPTH_BUFFER_BIT,
    gl.GL_STENCIL: gl.GL_STENCIL_BUFFER_BIT,
    gl.GL_DEPTH_STENCIL: gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT,
}
# By the type of glClearBuffer's values: how they lie in memory, and the buffers that take them.
_VALUE_TYPES: dict[int, Any] = {
    gl.GL_FLOAT: (np.float32, (gl.GL_COLOR, gl.GL_DEPTH)),
    gl.GL_INT: (np.int32, (gl.GL_COLOR, gl.GL_STENCIL)),
    gl.GL_UNSIGNED_INT: (np.uint32, (gl.GL_COLOR,)),
    gl.GL_DEPTH_STENCIL: (np.float32, (gl.GL_DEPTH_STENCIL,)),
}


@cython.cfunc
def _ready_to_clear(context: Context) -> cython.bint:
    """Say whether a clear takes effect."""
    if context.pipelines.framebuffer_fault:
        check_complete(context.draw_framebuffer)
    if not context.in_mode(gl.GL_RENDER) or context.backend.suppressed:
        return False
    return not context.state.number(gl.GL_RASTERIZER_DISCARD)


@cython.cfunc
@cython.inline
def _joins_batch(context: Context, mask: Unsigned) -> cython.bint:
    """A clear in the middle of a frame waits in the batch. One of the whole picture starts a frame, and flushes."""
    batch: Batch = context.recorder.batch
    batch.drop_empty_span()
    if not batch.span_count or batch.crowded() or mask & gl.GL_ACCUM_BUFFER_BIT or context.backend.hears_of_clears():
        return False
    return not mask & gl.GL_COLOR_BUFFER_BIT or context.state.number(gl.GL_SCISSOR_TEST) != 0


@command()
def glClear(context: Context, mask: Unsigned) -> None:
    """Fill the buffers in `mask`, within the scissor box and the write masks."""
    if mask & ~(_DRIVER_BITS | gl.GL_ACCUM_BUFFER_BIT):
        raise invalid_value(
            "the mask may hold only GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT, "
            "GL_STENCIL_BUFFER_BIT and GL_ACCUM_BUFFER_BIT"
        )
    if not _ready_to_clear(context):
        return
    values: cython.p_double = doubles_from(context.state.values, place_of(gl.GL_COLOR_CLEAR_VALUE))
    if _joins_batch(context, mask):
        context.refresh_pipeline()
        context.recorder.batch.add_clear(context.pipelines.current, mask, bytes_of_doubles(values, _CLEAR_VALUES))
        return
    context.flush()
    if mask & gl.GL_ACCUM_BUFFER_BIT:
        clear_accumulation(context)
    context.refresh_pipeline()
    context.backend.clear(context.pipelines.current, context.pipelines.region, mask & _DRIVER_BITS, values)
    context.backend.note_fill(mask, True)


def _clear_buffer(kind: GLenum, buffer: GLenum, index: Integer, value: Any) -> None:
    context: Context = current()
    if buffer not in _VALUE_TYPES[kind][1]:
        raise invalid_enum(buffer, "a buffer that {call} can clear")
    check_index(index, DRAW_BUFFERS if buffer == gl.GL_COLOR else 1, "buffers of this kind")
    if _ready_to_clear(context):
        context.flush()
        context.refresh_pipeline()
        both = buffer == gl.GL_COLOR and context.state.values[_MIRRORED_OFFSET]  # Then front and back are number 0.
        for each in range(0 if index else 2) if both else [index]:
            context.backend.clear_buffer(context.pipelines.current, context.pipelines.region, kind, buffer, each, value)
        context.backend.note_fill(_BITS[buffer])


@cython.cfunc
def _clear_action(kind: GLenum, buffer: GLenum, index: Integer, data: Data) -> Action:
    numbers = read_numbers(data, 4 if buffer == gl.GL_COLOR else 1, _VALUE_TYPES[kind][0])
    value = bytearray(16)
    i: cython.int
    for i in range(len(numbers)):
        if kind == gl.GL_FLOAT:
            floats_of(value)[i] = numbers[i]
        else:
            words_of(value)[i] = as_unsigned(numbers[i])
    return functools.partial(_clear_buffer, kind, buffer, index, value)


@command()
def glClearBufferfv(context: Context, buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClear, for one GL_COLOR buffer or for GL_DEPTH, with a value of its own."""
    return _clear_action(gl.GL_FLOAT, buffer, drawbuffer, value)


@command()
def glClearBufferiv(context: Context, buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClearBufferfv, for a GL_COLOR buffer of integers or for GL_STENCIL."""
    return _clear_action(gl.GL_INT, buffer, drawbuffer, value)


@command()
def glClearBufferuiv(context: Context, buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClearBufferfv, for a GL_COLOR buffer of unsigned integers."""
    return _clear_action(gl.GL_UNSIGNED_INT, buffer, drawbuffer, value)


@command()
def glClearBufferfi(context: Context, buffer: GLenum, drawbuffer: Integer, depth: Number, stencil: Integer) -> None:
    """As glClearBufferfv, for GL_DEPTH_STENCIL."""
    _clear_buffer(gl.GL_DEPTH_STENCIL, buffer, drawbuffer, (depth, stencil))


@cython.cfunc
def _send(context: Context, wait: cython.bint) -> None:
    has_draws: cython.bint = context.recorder.batch.span_count != 0
    context.flush()
    context.backend.flush(wait, has_draws)


@command(listed=False)
def glFlush(context: Context) -> None:
    """Send everything drawn so far to the GPU. A window shows what was drawn into its front buffer."""
    _send(context, False)


@command(listed=False)
def glFinish(context: Context) -> None:
    """Wait until everything drawn so far is in the framebuffer."""
    _send(context, True)

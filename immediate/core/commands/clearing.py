"""Clearing the buffers, and flush and finish (OpenGL 2.1, sections 4.2.3 and 5.5)."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from immediate.binding.annotations import Action, GLenum, Integer, Number, Unsigned
from immediate.binding.arguments import Data, read_numbers
from immediate.core.commands.accumulation import clear_accumulation
from immediate.core.commands.framebuffer_state import check_complete, rendering
from immediate.core.commands.rules import check_index, command, one_of
from immediate.core.device.framebuffer import ALL_BITS
from immediate.core.state.context import Context, current
from immediate.errors import invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS

_BITS = {
    gl.GL_COLOR: gl.GL_COLOR_BUFFER_BIT,
    gl.GL_DEPTH: gl.GL_DEPTH_BUFFER_BIT,
    gl.GL_STENCIL: gl.GL_STENCIL_BUFFER_BIT,
    gl.GL_DEPTH_STENCIL: gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT,
}


def _ready_to_clear() -> bool:
    """Say whether a clear takes effect. If so, submit what comes before it."""
    context = current()
    check_complete(context.draw_framebuffer)
    if not rendering() or context.backend.suppressed or context.state.integer(gl.GL_RASTERIZER_DISCARD):
        return False
    context.flush()
    context.refresh_pipeline()
    return True


@command()
def glClear(context: Context, mask: Unsigned) -> None:
    """Fill the buffers in `mask`, within the scissor box and the write masks."""
    if mask & ~(ALL_BITS | gl.GL_ACCUM_BUFFER_BIT):
        raise invalid_value("the mask may hold only the colour, depth, stencil and accumulation buffer bits")
    if _ready_to_clear():
        context = context
        if mask & gl.GL_ACCUM_BUFFER_BIT:
            clear_accumulation()
        context.clear(mask & ALL_BITS)
        context.backend.note_fill(mask, plainly=True)


def _clear_buffer(function: str, buffer: int, index: int, allowed: Sequence[int], *values: object) -> None:
    context = current()
    one_of(buffer, allowed, "a buffer that {call} can clear")
    check_index(index, DRAW_BUFFERS if buffer == gl.GL_COLOR else 1, "buffers of this kind")
    if _ready_to_clear():
        both = buffer == gl.GL_COLOR and context.state.integer("mirrored")  # Then front and back are both number 0.
        indices = range(0 if index else 2) if both else [index]
        calls = [(function, buffer, each, *values) for each in indices]
        context.backend.framebuffer.clear_by(context.pipelines.current, context.pipelines.region, *calls)
        context.backend.note_fill(_BITS[buffer])


def _clear_action(suffix: str, buffer: int, index: int, data: Data, dtype: DTypeLike, *others: int) -> Action:
    numbers = read_numbers(data, 4 if buffer == gl.GL_COLOR else 1, dtype)
    with np.errstate(all="ignore"):
        value = np.array(numbers, np.float64 if suffix == "fv" else np.int64).astype(dtype).tobytes()
    return functools.partial(_clear_buffer, f"glClearBuffer{suffix}", buffer, index, (gl.GL_COLOR, *others), value)


@command()
def glClearBufferfv(context: Context, buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClear, for one GL_COLOR buffer or for GL_DEPTH, with a value of its own."""
    return _clear_action("fv", buffer, drawbuffer, value, np.float32, gl.GL_DEPTH)


@command()
def glClearBufferiv(context: Context, buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClearBufferfv, for a GL_COLOR buffer of integers or for GL_STENCIL."""
    return _clear_action("iv", buffer, drawbuffer, value, np.int32, gl.GL_STENCIL)


@command()
def glClearBufferuiv(context: Context, buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClearBufferfv, for a GL_COLOR buffer of unsigned integers."""
    return _clear_action("uiv", buffer, drawbuffer, value, np.uint32)


@command()
def glClearBufferfi(context: Context, buffer: GLenum, drawbuffer: Integer, depth: Number, stencil: Integer) -> None:
    """As glClearBufferfv, for GL_DEPTH_STENCIL."""
    _clear_buffer("glClearBufferfi", buffer, drawbuffer, (gl.GL_DEPTH_STENCIL,), depth, stencil)


@command(listed=False)
def glFlush(context: Context) -> None:
    """Send everything drawn so far to the GPU. A window shows what was drawn into its front buffer."""
    context.flush()
    context.backend.flush(wait=False)


@command(listed=False)
def glFinish(context: Context) -> None:
    """Wait until everything drawn so far is in the framebuffer."""
    context.flush()
    context.backend.flush(wait=True)

"""Whole-framebuffer operations, flush and finish, and hints (OpenGL 2.1, sections 4.2, 5.5 and 5.6)."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from immediate.binding.arguments import Boolean, Data, GLenum, Integer, Number, Unsigned, clamp, read_numbers
from immediate.core.commands.accumulation import clear_accumulation
from immediate.core.commands.fragments import set_stencil
from immediate.core.commands.framebuffer_state import check_complete, rendering
from immediate.core.commands.indexed_state import check_index
from immediate.core.commands.rules import Action, capturing, command, one_of, setting, unlisted
from immediate.core.device.framebuffer import ALL_BITS
from immediate.core.state.context import current
from immediate.core.state.table import HINTS
from immediate.errors import invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS

_BITS = {
    gl.GL_COLOR: gl.GL_COLOR_BUFFER_BIT,
    gl.GL_DEPTH: gl.GL_DEPTH_BUFFER_BIT,
    gl.GL_STENCIL: gl.GL_STENCIL_BUFFER_BIT,
    gl.GL_DEPTH_STENCIL: gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT,
}


@setting
def glColorMask(red: Boolean, green: Boolean, blue: Boolean, alpha: Boolean) -> None:
    """Choose the colour channels that drawing and clearing may change."""
    current().state.set(gl.GL_COLOR_WRITEMASK, red, green, blue, alpha)
    current().state.set("mask exceptions", 0)


@setting
def glDepthMask(flag: Boolean) -> None:
    """Say whether drawing and clearing may change the depth buffer."""
    current().state.set(gl.GL_DEPTH_WRITEMASK, flag)


@setting
def glStencilMask(mask: Unsigned) -> None:
    """Choose the stencil bits that drawing and clearing may change."""
    set_stencil(gl.GL_FRONT_AND_BACK, WRITEMASK=mask)


@setting
def glStencilMaskSeparate(face: GLenum, mask: Unsigned) -> None:
    """As glStencilMask, for one face."""
    set_stencil(face, WRITEMASK=mask)


@setting
def glClearColor(red: Number, green: Number, blue: Number, alpha: Number) -> None:
    """Set the colour that glClear writes."""
    current().state.set(gl.GL_COLOR_CLEAR_VALUE, red, green, blue, alpha)


@setting
def glClearDepth(depth: Number) -> None:
    """Set the depth that glClear writes."""
    current().state.set(gl.GL_DEPTH_CLEAR_VALUE, clamp(depth))


@setting
def glClearStencil(s: Integer) -> None:
    """Set the stencil value that glClear writes."""
    current().state.set(gl.GL_STENCIL_CLEAR_VALUE, s)


@command
def glIndexMask(mask: Integer) -> None:
    """Record the bits of a colour index that may change. An RGBA canvas has none."""
    current().state.set(gl.GL_INDEX_WRITEMASK, mask)


@command
def glClearIndex(c: Number) -> None:
    """Record the colour index that glClear would write. An RGBA canvas has none."""
    current().state.set(gl.GL_INDEX_CLEAR_VALUE, c)


def _ready_to_clear() -> bool:
    """Say whether a clear takes effect. If so, submit what comes before it."""
    context = current()
    check_complete(context.draw_framebuffer)
    if not rendering() or context.backend.suppressed or context.state.integer(gl.GL_RASTERIZER_DISCARD):
        return False
    context.flush()
    context.refresh_pipeline()
    return True


@command
def glClear(mask: Unsigned) -> None:
    """Fill the buffers in `mask`, within the scissor box and the write masks."""
    if mask & ~(ALL_BITS | gl.GL_ACCUM_BUFFER_BIT):
        raise invalid_value("the mask may hold only the colour, depth, stencil and accumulation buffer bits")
    if _ready_to_clear():
        context = current()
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


@capturing
def glClearBufferfv(buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClear, for one GL_COLOR buffer or for GL_DEPTH, with a value of its own."""
    return _clear_action("fv", buffer, drawbuffer, value, np.float32, gl.GL_DEPTH)


@capturing
def glClearBufferiv(buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClearBufferfv, for a GL_COLOR buffer of integers or for GL_STENCIL."""
    return _clear_action("iv", buffer, drawbuffer, value, np.int32, gl.GL_STENCIL)


@capturing
def glClearBufferuiv(buffer: GLenum, drawbuffer: Integer, value: Data) -> Action:
    """As glClearBufferfv, for a GL_COLOR buffer of unsigned integers."""
    return _clear_action("uiv", buffer, drawbuffer, value, np.uint32)


@command
def glClearBufferfi(buffer: GLenum, drawbuffer: Integer, depth: Number, stencil: Integer) -> None:
    """As glClearBufferfv, for GL_DEPTH_STENCIL."""
    _clear_buffer("glClearBufferfi", buffer, drawbuffer, (gl.GL_DEPTH_STENCIL,), depth, stencil)


@command
def glClampColor(target: GLenum, clamp: GLenum) -> None:
    """Say whether the colours of vertices, of fragments, or that are read, are held within 0 and 1."""
    one_of(target, range(gl.GL_CLAMP_VERTEX_COLOR, gl.GL_CLAMP_READ_COLOR + 1), "a target such as GL_CLAMP_READ_COLOR")
    one_of(clamp, (gl.GL_TRUE, gl.GL_FALSE, gl.GL_FIXED_ONLY), "GL_TRUE, GL_FALSE or GL_FIXED_ONLY")
    current().state.set(target, clamp)


@unlisted
def glFlush() -> None:
    """Send everything drawn so far to the GPU. A window shows what was drawn into its front buffer."""
    current().flush()
    current().backend.flush(wait=False)


@unlisted
def glFinish() -> None:
    """Wait until everything drawn so far is in the framebuffer."""
    current().flush()
    current().backend.flush(wait=True)


@setting
def glHint(target: GLenum, mode: GLenum) -> None:
    """Record a preference. As the specification allows, none changes the picture."""
    one_of(mode, (gl.GL_FASTEST, gl.GL_NICEST, gl.GL_DONT_CARE), "GL_FASTEST, GL_NICEST or GL_DONT_CARE")
    current().state.set(one_of(target, HINTS, "a hint"), mode)

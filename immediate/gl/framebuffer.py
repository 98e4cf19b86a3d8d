"""Whole-framebuffer operations, flush and finish, and hints (OpenGL 2.1, sections 4.2, 5.5 and 5.6)."""

from __future__ import annotations

from immediate import constants as gl
from immediate.arguments import Boolean, GLenum, Integer, Number, Unsigned, clamp
from immediate.backend import raster
from immediate.backend.framebuffer import ALL_BITS
from immediate.core.context import current
from immediate.errors import invalid_value
from immediate.gl.accumulation import clear_accumulation
from immediate.gl.commands import command, one_of, unlisted
from immediate.gl.fragments import set_stencil
from immediate.gl.framebuffer_state import check_complete, rendering
from immediate.state.table import HINTS


@command
def glColorMask(red: Boolean, green: Boolean, blue: Boolean, alpha: Boolean) -> None:
    """Choose the colour channels that drawing and clearing may change."""
    current().state.set(gl.GL_COLOR_WRITEMASK, red, green, blue, alpha)


@command
def glDepthMask(flag: Boolean) -> None:
    """Say whether drawing and clearing may change the depth buffer."""
    current().state.set(gl.GL_DEPTH_WRITEMASK, flag)


@command
def glStencilMask(mask: Unsigned) -> None:
    """Choose the stencil bits that drawing and clearing may change."""
    set_stencil(gl.GL_FRONT_AND_BACK, WRITEMASK=mask)


@command
def glStencilMaskSeparate(face: GLenum, mask: Unsigned) -> None:
    """As glStencilMask, for one face."""
    set_stencil(face, WRITEMASK=mask)


@command
def glClearColor(red: Number, green: Number, blue: Number, alpha: Number) -> None:
    """Set the colour that glClear writes."""
    current().state.set(gl.GL_COLOR_CLEAR_VALUE, *map(clamp, (red, green, blue, alpha)))


@command
def glClearDepth(depth: Number) -> None:
    """Set the depth that glClear writes."""
    current().state.set(gl.GL_DEPTH_CLEAR_VALUE, clamp(depth))


@command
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


@command
def glClear(mask: Unsigned) -> None:
    """Fill the buffers in `mask`, within the scissor box and the write masks."""
    if mask & ~(ALL_BITS | gl.GL_ACCUM_BUFFER_BIT):
        raise invalid_value("the mask may hold only the colour, depth, stencil and accumulation buffer bits")
    context = current()
    check_complete(context.stores.drawn)
    if not rendering():
        return
    context.flush()
    context.refresh_pipeline()
    if mask & gl.GL_ACCUM_BUFFER_BIT:
        clear_accumulation()
    values = raster.settings(raster.CLEARING, context.state.get)
    context.backend.framebuffer.clear(mask & ALL_BITS, context.pipelines.current.raster, values)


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


@command
def glHint(target: GLenum, mode: GLenum) -> None:
    """Record a preference. As the specification allows, none changes the picture."""
    one_of(mode, (gl.GL_FASTEST, gl.GL_NICEST, gl.GL_DONT_CARE), "GL_FASTEST, GL_NICEST or GL_DONT_CARE")
    current().state.set(one_of(target, HINTS, "a hint"), mode)

"""The write masks, the values of a clear, and clamping (OpenGL 2.1, sections 4.2.2 and 4.2.3)."""

import cython

from immediate.binding.annotations import Boolean, GLenum, Integer, Number, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import clamp
from immediate.core.commands.fragments import set_stencil
from immediate.core.commands.rules import command
from immediate.core.state.context import Context
from immediate.core.state.table import offset
from immediate.errors import invalid_enum
from immediate.generated import constants as gl

FLOAT_BUFFERS_OFFSET = cython.declare(cython.int, offset("float buffers"))
MASK_EXCEPTIONS_OFFSET = cython.declare(cython.int, offset("mask exceptions"))


@command()
def glColorMask(context: Context, red: Boolean, green: Boolean, blue: Boolean, alpha: Boolean) -> None:
    """Choose the colour channels that drawing and clearing may change."""
    context.state.store_four(gl.GL_COLOR_WRITEMASK, red, green, blue, alpha)
    context.state.put(MASK_EXCEPTIONS_OFFSET, 0)


@command()
def glIndexMask(context: Context, mask: Integer) -> None:
    """Record the bits of a colour index that may change. An RGBA canvas has none."""
    context.state.store(gl.GL_INDEX_WRITEMASK, mask)


@command()
def glDepthMask(context: Context, flag: Boolean) -> None:
    """Say whether drawing and clearing may change the depth buffer."""
    context.state.store(gl.GL_DEPTH_WRITEMASK, flag)


@command()
def glStencilMaskSeparate(context: Context, face: GLenum, mask: Unsigned) -> None:
    """As glStencilMask, for one face."""
    set_stencil(context, face, gl.GL_STENCIL_WRITEMASK, gl.GL_STENCIL_BACK_WRITEMASK, mask)


@command()
def glStencilMask(context: Context, mask: Unsigned) -> None:
    """Choose the stencil bits that drawing and clearing may change."""
    glStencilMaskSeparate(context, gl.GL_FRONT_AND_BACK, mask)


@command()
def glClearColor(context: Context, red: Number, green: Number, blue: Number, alpha: Number) -> None:
    """Set the colour that glClear writes."""
    context.state.store_four(gl.GL_COLOR_CLEAR_VALUE, red, green, blue, alpha)


@command()
def glClearIndex(context: Context, c: Number) -> None:
    """Record the colour index that glClear would write. An RGBA canvas has none."""
    context.state.store(gl.GL_INDEX_CLEAR_VALUE, c)


@command("glClearDepth glClearDepthf")
def glClearDepth(context: Context, depth: Number) -> None:
    """Set the depth that glClear writes."""
    context.state.store(gl.GL_DEPTH_CLEAR_VALUE, clamp(depth))


@command()
def glClearStencil(context: Context, s: Integer) -> None:
    """Set the stencil value that glClear writes."""
    context.state.store(gl.GL_STENCIL_CLEAR_VALUE, s)


@command()
def glClearAccum(context: Context, red: Number, green: Number, blue: Number, alpha: Number) -> None:
    """Set what glClear writes into the accumulation buffer."""
    red, green, blue, alpha = clamp(red, -1, 1), clamp(green, -1, 1), clamp(blue, -1, 1), clamp(alpha, -1, 1)
    context.state.store_four(gl.GL_ACCUM_CLEAR_VALUE, red, green, blue, alpha)


@command()
def glClampColor(context: Context, target: GLenum, choice: GLenum) -> None:
    """Say whether the colours of vertices, of fragments, or that are read, are held within 0 and 1."""
    if not gl.GL_CLAMP_VERTEX_COLOR <= target <= gl.GL_CLAMP_READ_COLOR:
        raise invalid_enum(target, "a target such as GL_CLAMP_READ_COLOR")
    if choice not in (gl.GL_TRUE, gl.GL_FALSE, gl.GL_FIXED_ONLY):
        raise invalid_enum(choice, "GL_TRUE, GL_FALSE or GL_FIXED_ONLY")
    context.state.store(target, choice)


@cython.cfunc
def as_clamped(context: Context, color: Answer) -> Answer:
    """Return a colour as a query gives it: clamped if the colours of fragments are."""
    choice: Number = context.state.number(gl.GL_CLAMP_FRAGMENT_COLOR)
    i: cython.int
    if choice == gl.GL_TRUE or (choice == gl.GL_FIXED_ONLY and not context.state.values[FLOAT_BUFFERS_OFFSET]):
        for i in range(4):
            color.numbers[i] = clamp(color.numbers[i])
    return color

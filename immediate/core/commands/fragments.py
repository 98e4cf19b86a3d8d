"""Per-fragment operations (OpenGL 2.1, section 4.1)."""

import cython

from immediate.binding.annotations import Boolean, GLenum, Integer, Number, Unsigned
from immediate.binding.arguments import clamp
from immediate.core.commands.rules import check_comparison, check_face, command, not_negative
from immediate.core.state.context import Context
from immediate.errors import invalid_enum
from immediate.generated import constants as gl


@command()
def glScissor(context: Context, x: Integer, y: Integer, width: Integer, height: Integer) -> None:
    """Set the rectangle outside which GL_SCISSOR_TEST drops fragments."""
    not_negative(width, "width")
    not_negative(height, "height")
    context.state.store_four(gl.GL_SCISSOR_BOX, x, y, width, height)


@command()
def glSampleCoverage(context: Context, value: Number, invert: Boolean) -> None:
    """Set the share of each pixel's samples that GL_SAMPLE_COVERAGE keeps."""
    context.state.store(gl.GL_SAMPLE_COVERAGE_VALUE, clamp(value))
    context.state.store(gl.GL_SAMPLE_COVERAGE_INVERT, invert)


@command()
def glAlphaFunc(context: Context, func: GLenum, ref: Number) -> None:
    """Set how GL_ALPHA_TEST compares a fragment's alpha with `ref`."""
    check_comparison(func)
    context.state.store(gl.GL_ALPHA_TEST_FUNC, func)
    context.state.store(gl.GL_ALPHA_TEST_REF, clamp(ref))


@cython.cfunc
@cython.inline
def set_stencil(context: Context, face: GLenum, front: GLenum, back: GLenum, value: Number) -> None:
    """Set a value for one face or both, by its two glGet names."""
    check_face(face)
    context.state.store_both(
        back if face == gl.GL_BACK else front, value, front if face == gl.GL_FRONT else back, value
    )


@command()
@cython.inline
def glStencilFuncSeparate(context: Context, face: GLenum, func: GLenum, ref: Integer, mask: Unsigned) -> None:
    """As glStencilFunc, for one face."""
    check_comparison(func)
    set_stencil(context, face, gl.GL_STENCIL_FUNC, gl.GL_STENCIL_BACK_FUNC, func)
    set_stencil(context, face, gl.GL_STENCIL_REF, gl.GL_STENCIL_BACK_REF, min(max(ref, 0), 0xFF))
    set_stencil(context, face, gl.GL_STENCIL_VALUE_MASK, gl.GL_STENCIL_BACK_VALUE_MASK, mask)


@command()
def glStencilFunc(context: Context, func: GLenum, ref: Integer, mask: Unsigned) -> None:
    """Set how GL_STENCIL_TEST compares `ref` with the stencil buffer."""
    glStencilFuncSeparate(context, gl.GL_FRONT_AND_BACK, func, ref, mask)


@cython.cfunc
@cython.inline
def _check_stencil_action(action: GLenum) -> None:
    counts: cython.bint = action in (gl.GL_INCR, gl.GL_DECR, gl.GL_INCR_WRAP, gl.GL_DECR_WRAP)
    if not counts and action not in (gl.GL_KEEP, gl.GL_ZERO, gl.GL_REPLACE, gl.GL_INVERT):
        raise invalid_enum(action, "a stencil action, such as GL_KEEP")


@command()
def glStencilOpSeparate(context: Context, face: GLenum, sfail: GLenum, dpfail: GLenum, dppass: GLenum) -> None:
    """As glStencilOp, for one face."""
    _check_stencil_action(sfail)
    _check_stencil_action(dpfail)
    _check_stencil_action(dppass)
    set_stencil(context, face, gl.GL_STENCIL_FAIL, gl.GL_STENCIL_BACK_FAIL, sfail)
    set_stencil(context, face, gl.GL_STENCIL_PASS_DEPTH_FAIL, gl.GL_STENCIL_BACK_PASS_DEPTH_FAIL, dpfail)
    set_stencil(context, face, gl.GL_STENCIL_PASS_DEPTH_PASS, gl.GL_STENCIL_BACK_PASS_DEPTH_PASS, dppass)


@command()
def glStencilOp(context: Context, fail: GLenum, zfail: GLenum, zpass: GLenum) -> None:
    """Set what happens to the stencil buffer when the stencil test fails, the depth test fails, or both pass."""
    glStencilOpSeparate(context, gl.GL_FRONT_AND_BACK, fail, zfail, zpass)


@command()
def glDepthFunc(context: Context, func: GLenum) -> None:
    """Set how GL_DEPTH_TEST compares a fragment's depth with the buffer's."""
    check_comparison(func)
    context.state.store(gl.GL_DEPTH_FUNC, func)


@cython.cfunc
@cython.inline
def _check_factor(context: Context, factor: GLenum, of_source: cython.bint) -> None:
    if not (
        factor in (gl.GL_ZERO, gl.GL_ONE)
        or gl.GL_SRC_COLOR <= factor <= gl.GL_ONE_MINUS_DST_COLOR
        or gl.GL_CONSTANT_COLOR <= factor <= gl.GL_ONE_MINUS_CONSTANT_ALPHA
        or factor in (gl.GL_SRC1_COLOR, gl.GL_ONE_MINUS_SRC1_COLOR, gl.GL_SRC1_ALPHA, gl.GL_ONE_MINUS_SRC1_ALPHA)
        or (factor == gl.GL_SRC_ALPHA_SATURATE and of_source)
    ):
        raise invalid_enum(factor, "a source blend factor" if of_source else "a destination blend factor")
    context.require(factor)


@command()
def glBlendFuncSeparate(
    context: Context, sfactorRGB: GLenum, dfactorRGB: GLenum, sfactorAlpha: GLenum, dfactorAlpha: GLenum
) -> None:
    """As glBlendFunc, with other weights for alpha."""
    _check_factor(context, sfactorRGB, True)
    _check_factor(context, sfactorAlpha, True)
    _check_factor(context, dfactorRGB, False)
    _check_factor(context, dfactorAlpha, False)
    context.state.store_both(gl.GL_BLEND_SRC_RGB, sfactorRGB, gl.GL_BLEND_SRC_ALPHA, sfactorAlpha)
    context.state.store_both(gl.GL_BLEND_DST_RGB, dfactorRGB, gl.GL_BLEND_DST_ALPHA, dfactorAlpha)


@command()
def glBlendFunc(context: Context, sfactor: GLenum, dfactor: GLenum) -> None:
    """Set the weights that GL_BLEND gives the fragment and the pixel."""
    glBlendFuncSeparate(context, sfactor, dfactor, sfactor, dfactor)


@cython.cfunc
@cython.inline
def _check_equation(mode: GLenum) -> None:
    if mode not in (gl.GL_FUNC_ADD, gl.GL_FUNC_SUBTRACT, gl.GL_FUNC_REVERSE_SUBTRACT, gl.GL_MIN, gl.GL_MAX):
        raise invalid_enum(mode, "a blend equation, such as GL_FUNC_ADD")


@command()
def glBlendEquationSeparate(context: Context, modeRGB: GLenum, modeAlpha: GLenum) -> None:
    """As glBlendEquation, with another equation for alpha."""
    _check_equation(modeRGB)
    _check_equation(modeAlpha)
    context.state.store_both(gl.GL_BLEND_EQUATION_RGB, modeRGB, gl.GL_BLEND_EQUATION_ALPHA, modeAlpha)


@command()
def glBlendEquation(context: Context, mode: GLenum) -> None:
    """Set how GL_BLEND joins the weighted fragment and pixel."""
    glBlendEquationSeparate(context, mode, mode)


@command()
def glBlendColor(context: Context, red: Number, green: Number, blue: Number, alpha: Number) -> None:
    """Set the colour of the GL_CONSTANT blend factors."""
    context.state.store_four(gl.GL_BLEND_COLOR, clamp(red), clamp(green), clamp(blue), clamp(alpha))


@command()
def glLogicOp(context: Context, opcode: GLenum) -> None:
    """Set how GL_COLOR_LOGIC_OP joins the fragment's bits with the pixel's."""
    if not gl.GL_CLEAR <= opcode <= gl.GL_SET:
        raise invalid_enum(opcode, "a logical operation, such as GL_XOR")
    context.require(opcode)
    context.state.store(gl.GL_LOGIC_OP_MODE, opcode)

"""Per-fragment operations (OpenGL 2.1, section 4.1)."""

from __future__ import annotations

from immediate.binding.arguments import Boolean, GLenum, Integer, Number, Unsigned, clamp
from immediate.core.commands.rules import comparison_of, face_of, not_negative, one_of, setting
from immediate.core.state.context import current
from immediate.generated import constants as gl

_STENCIL_ACTIONS = (
    *(gl.GL_KEEP, gl.GL_ZERO, gl.GL_REPLACE, gl.GL_INVERT),
    *(gl.GL_INCR, gl.GL_DECR, gl.GL_INCR_WRAP, gl.GL_DECR_WRAP),
)
_EQUATIONS = (gl.GL_FUNC_ADD, gl.GL_FUNC_SUBTRACT, gl.GL_FUNC_REVERSE_SUBTRACT, gl.GL_MIN, gl.GL_MAX)
_DESTINATION_FACTORS = frozenset(
    (
        *(gl.GL_ZERO, gl.GL_ONE),
        *range(gl.GL_SRC_COLOR, gl.GL_ONE_MINUS_DST_COLOR + 1),
        *range(gl.GL_CONSTANT_COLOR, gl.GL_ONE_MINUS_CONSTANT_ALPHA + 1),
        *(gl.GL_SRC1_COLOR, gl.GL_ONE_MINUS_SRC1_COLOR, gl.GL_SRC1_ALPHA, gl.GL_ONE_MINUS_SRC1_ALPHA),
    )
)
_SOURCE_FACTORS = _DESTINATION_FACTORS | {gl.GL_SRC_ALPHA_SATURATE}


@setting
def glScissor(x: Integer, y: Integer, width: Integer, height: Integer) -> None:
    """Set the rectangle outside which GL_SCISSOR_TEST drops fragments."""
    not_negative(width=width, height=height)
    current().state.set(gl.GL_SCISSOR_BOX, x, y, width, height)


@setting
def glSampleCoverage(value: Number, invert: Boolean) -> None:
    """Set the share of each pixel's samples that GL_SAMPLE_COVERAGE keeps."""
    current().state.set(gl.GL_SAMPLE_COVERAGE_VALUE, clamp(value))
    current().state.set(gl.GL_SAMPLE_COVERAGE_INVERT, invert)


@setting
def glAlphaFunc(func: GLenum, ref: Number) -> None:
    """Set how GL_ALPHA_TEST compares a fragment's alpha with `ref`."""
    current().state.set(gl.GL_ALPHA_TEST_FUNC, comparison_of(func))
    current().state.set(gl.GL_ALPHA_TEST_REF, clamp(ref))


def set_stencil(face: int, **values: float) -> None:
    """Set stencil state for one face or both. Each keyword is the end of a glGet name."""
    for skipped, prefix in ((gl.GL_BACK, "GL_STENCIL_"), (gl.GL_FRONT, "GL_STENCIL_BACK_")):
        if face_of(face) != skipped:
            for name, value in values.items():
                current().state.set(getattr(gl, prefix + name), value)


def _stencil_function(face: int, func: int, ref: int, mask: int) -> None:
    set_stencil(face, FUNC=comparison_of(func), REF=clamp(ref, 0, 0xFF), VALUE_MASK=mask)


def _stencil_actions(face: int, *actions: int) -> None:
    fail, depth_fail, depth_pass = (one_of(a, _STENCIL_ACTIONS, "a stencil action, such as GL_KEEP") for a in actions)
    set_stencil(face, FAIL=fail, PASS_DEPTH_FAIL=depth_fail, PASS_DEPTH_PASS=depth_pass)


@setting
def glStencilFunc(func: GLenum, ref: Integer, mask: Unsigned) -> None:
    """Set how GL_STENCIL_TEST compares `ref` with the stencil buffer."""
    _stencil_function(gl.GL_FRONT_AND_BACK, func, ref, mask)


@setting
def glStencilFuncSeparate(face: GLenum, func: GLenum, ref: Integer, mask: Unsigned) -> None:
    """As glStencilFunc, for one face."""
    _stencil_function(face, func, ref, mask)


@setting
def glStencilOp(fail: GLenum, zfail: GLenum, zpass: GLenum) -> None:
    """Set what happens to the stencil buffer when the stencil test fails, the depth test fails, or both pass."""
    _stencil_actions(gl.GL_FRONT_AND_BACK, fail, zfail, zpass)


@setting
def glStencilOpSeparate(face: GLenum, sfail: GLenum, dpfail: GLenum, dppass: GLenum) -> None:
    """As glStencilOp, for one face."""
    _stencil_actions(face, sfail, dpfail, dppass)


@setting
def glDepthFunc(func: GLenum) -> None:
    """Set how GL_DEPTH_TEST compares a fragment's depth with the buffer's."""
    current().state.set(gl.GL_DEPTH_FUNC, comparison_of(func))


def _blend_factors(sources: tuple[int, int], destinations: tuple[int, int]) -> None:
    factors = [one_of(factor, _SOURCE_FACTORS, "a source blend factor") for factor in sources]
    factors += [one_of(factor, _DESTINATION_FACTORS, "a destination blend factor") for factor in destinations]
    keys = (gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_SRC_ALPHA, gl.GL_BLEND_DST_RGB, gl.GL_BLEND_DST_ALPHA)
    for key, factor in zip(keys, factors, strict=True):
        current().state.set(key, factor)


def _blend_equations(*modes: int) -> None:
    color, alpha = (one_of(mode, _EQUATIONS, "a blend equation, such as GL_FUNC_ADD") for mode in modes)
    current().state.set(gl.GL_BLEND_EQUATION_RGB, color)
    current().state.set(gl.GL_BLEND_EQUATION_ALPHA, alpha)


@setting
def glBlendFunc(sfactor: GLenum, dfactor: GLenum) -> None:
    """Set the weights that GL_BLEND gives the fragment and the pixel."""
    _blend_factors((sfactor, sfactor), (dfactor, dfactor))


@setting
def glBlendFuncSeparate(sfactorRGB: GLenum, dfactorRGB: GLenum, sfactorAlpha: GLenum, dfactorAlpha: GLenum) -> None:
    """As glBlendFunc, with other weights for alpha."""
    _blend_factors((sfactorRGB, sfactorAlpha), (dfactorRGB, dfactorAlpha))


@setting
def glBlendEquation(mode: GLenum) -> None:
    """Set how GL_BLEND joins the weighted fragment and pixel."""
    _blend_equations(mode, mode)


@setting
def glBlendEquationSeparate(modeRGB: GLenum, modeAlpha: GLenum) -> None:
    """As glBlendEquation, with another equation for alpha."""
    _blend_equations(modeRGB, modeAlpha)


@setting
def glBlendColor(red: Number, green: Number, blue: Number, alpha: Number) -> None:
    """Set the colour of the GL_CONSTANT blend factors."""
    current().state.set(gl.GL_BLEND_COLOR, *map(clamp, (red, green, blue, alpha)))


@setting
def glLogicOp(opcode: GLenum) -> None:
    """Set how GL_COLOR_LOGIC_OP joins the fragment's bits with the pixel's."""
    operations = range(gl.GL_CLEAR, gl.GL_SET + 1)
    current().state.set(gl.GL_LOGIC_OP_MODE, one_of(opcode, operations, "a logical operation, such as GL_XOR"))

"""How images lie in memory, and how they are changed on their way (OpenGL 2.1, sections 3.6.1 and 3.6.3)."""

import cython

from immediate.binding.annotations import GLenum, Integer, Number
from immediate.binding.arguments import clamp
from immediate.core.commands.rules import command, not_negative
from immediate.core.families import Family, shape_in
from immediate.core.state.context import Context
from immediate.core.state.table import BIASES, PIXEL_STORE, POST_CONVOLUTION, POST_MATRIX, SCALES, offset
from immediate.core.state.values import State
from immediate.errors import invalid_enum, invalid_value
from immediate.generated import constants as gl
from immediate.memory import whole

_STORE_NAMES = cython.declare(Family, Family("a pixel store parameter", dict.fromkeys(PIXEL_STORE, 1)))
_FACTOR_NAMES = (*SCALES, *BIASES, *POST_CONVOLUTION, *POST_MATRIX)
_FACTORS = cython.declare(Family, Family("a pixel transfer parameter", dict.fromkeys(_FACTOR_NAMES, 1)))
_IMAGING_START = cython.declare(cython.int, offset(gl.GL_COLOR_TABLE))
_IMAGING_END = cython.declare(cython.int, offset(gl.GL_COLOR_MATRIX) + 16)
_UNTOUCHED = cython.declare(State, State())


@cython.cfunc
@cython.exceptval(check=False)
def _rounded(value: Number) -> Integer:
    return whole(clamp(value + (0.5 if value > 0 else -0.5), -2147483648.0, 2147483647.0))


@command("glPixelStorei glPixelStoref", listed=False)
def pixel_store(context: Context, pname: GLenum, param: Number) -> None:
    """Say how images lie in the program's memory."""
    value: Integer = _rounded(param)
    if not shape_in(_STORE_NAMES.entries, pname):
        raise invalid_enum(pname, _STORE_NAMES.noun)
    if pname in (gl.GL_PACK_SWAP_BYTES, gl.GL_UNPACK_SWAP_BYTES, gl.GL_PACK_LSB_FIRST, gl.GL_UNPACK_LSB_FIRST):
        value = param != 0
    elif pname in (gl.GL_PACK_ALIGNMENT, gl.GL_UNPACK_ALIGNMENT) and value not in (1, 2, 4, 8):
        raise invalid_value("the alignment must be 1, 2, 4 or 8")
    not_negative(value, "value")
    context.state.store(pname, value)


@command("glPixelTransferf glPixelTransferi")
def pixel_transfer(context: Context, pname: GLenum, param: Number) -> None:
    """Set how images are changed when they are drawn, read, copied or made into textures."""
    if pname in (gl.GL_MAP_COLOR, gl.GL_MAP_STENCIL):
        param = param != 0
    elif pname in (gl.GL_INDEX_SHIFT, gl.GL_INDEX_OFFSET):
        param = _rounded(param) if param == param else 0
    elif not shape_in(_FACTORS.entries, pname):
        raise invalid_enum(pname, _FACTORS.noun)
    context.state.store(pname, param)


@command()
def glPixelZoom(context: Context, xfactor: Number, yfactor: Number) -> None:
    """Scale what glDrawPixels and glCopyPixels draw. A negative factor mirrors it."""
    context.state.store(gl.GL_ZOOM_X, xfactor)
    context.state.store(gl.GL_ZOOM_Y, yfactor)


@cython.ccall
@cython.exceptval(check=False)
def uses_imaging(context: Context) -> cython.bint:
    """Say whether any part of the imaging subset may act on colours."""
    values: cython.p_double = context.state.values
    differs: cython.bint = False
    i: cython.Py_ssize_t
    for i in range(_IMAGING_START, _IMAGING_END):
        differs |= values[i] != _UNTOUCHED.values[i]
    return differs


@cython.cfunc
@cython.exceptval(check=False)
def may_convolve(context: Context, kind: GLenum) -> cython.bint:
    """Say whether a filter is enabled for an image of a PixelFormat's kind, whose size may then change."""
    state: State = context.state
    enabled: cython.bint = state.number(gl.GL_CONVOLUTION_1D) != 0 or state.number(gl.GL_CONVOLUTION_2D) != 0
    return (enabled or state.number(gl.GL_SEPARABLE_2D) != 0) and kind in (gl.GL_RGBA, gl.GL_COLOR_INDEX)


@cython.ccall
def changes_pixels(context: Context, kind: GLenum) -> cython.bint:
    """Say whether the transfer modes change an image of a PixelFormat's kind."""
    state: State = context.state
    changes: cython.bint = kind == gl.GL_COLOR_INDEX
    if kind == gl.GL_RGBA:
        changes = state.number(gl.GL_MAP_COLOR) != 0 or _scales(state, gl.GL_RED_SCALE, gl.GL_RED_BIAS)
        changes |= _scales(state, gl.GL_GREEN_SCALE, gl.GL_GREEN_BIAS)
        changes |= _scales(state, gl.GL_BLUE_SCALE, gl.GL_BLUE_BIAS)
        changes |= _scales(state, gl.GL_ALPHA_SCALE, gl.GL_ALPHA_BIAS) or uses_imaging(context)
    if kind in (gl.GL_DEPTH_COMPONENT, gl.GL_DEPTH_STENCIL):
        changes = _scales(state, gl.GL_DEPTH_SCALE, gl.GL_DEPTH_BIAS)
    if kind in (gl.GL_STENCIL_INDEX, gl.GL_DEPTH_STENCIL):
        changes |= state.number(gl.GL_INDEX_SHIFT) != 0 or state.number(gl.GL_INDEX_OFFSET) != 0
        changes |= state.number(gl.GL_MAP_STENCIL) != 0
    return changes


@cython.cfunc
@cython.exceptval(check=False)
def _scales(state: State, scale: cython.int, bias: cython.int) -> cython.bint:
    return state.number(scale) != 1 or state.number(bias) != 0

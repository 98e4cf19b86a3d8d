"""The commands and limits that OpenGL took over from OpenGL ES 2.0 (ARB_ES2_compatibility)."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.framebuffer_state import read_format
from immediate.core.commands.program_bindings import shader_named
from immediate.core.commands.rules import command, not_negative, one_of, read_names
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl

# The exponents of the lowest and highest values, and the bits of precision. GLSL 3.30 has 32 bits for everything.
_PRECISIONS = {
    **dict.fromkeys((gl.GL_LOW_FLOAT, gl.GL_MEDIUM_FLOAT, gl.GL_HIGH_FLOAT), (127, 127, 23)),
    **dict.fromkeys((gl.GL_LOW_INT, gl.GL_MEDIUM_INT, gl.GL_HIGH_INT), (31, 30, 0)),
}
_READ_TYPES = {
    gl.GL_UNSIGNED_NORMALIZED: gl.GL_UNSIGNED_BYTE,
    gl.GL_SIGNED_NORMALIZED: gl.GL_BYTE,
}


def _best_to_read(context: Context) -> tuple[int, int]:
    """Return the format and the type in which glReadPixels has the least to convert."""
    held = read_format(context)
    if held is None or context.read_framebuffer.status != gl.GL_FRAMEBUFFER_COMPLETE:
        raise invalid_operation("there is no colour buffer to read")
    return held.transfer, _READ_TYPES.get(held.numbers, held.numbers)


def _vectors(components: int, context: Context) -> int:
    return context.backend.limit(components) // 4


EMBEDDED_STATE: dict[int, Callable[[Context], float]] = {
    gl.GL_IMPLEMENTATION_COLOR_READ_FORMAT: lambda context: _best_to_read(context)[0],
    gl.GL_IMPLEMENTATION_COLOR_READ_TYPE: lambda context: _best_to_read(context)[1],
    gl.GL_MAX_VERTEX_UNIFORM_VECTORS: functools.partial(_vectors, gl.GL_MAX_VERTEX_UNIFORM_COMPONENTS),
    gl.GL_MAX_FRAGMENT_UNIFORM_VECTORS: functools.partial(_vectors, gl.GL_MAX_FRAGMENT_UNIFORM_COMPONENTS),
    gl.GL_MAX_VARYING_VECTORS: functools.partial(_vectors, gl.GL_MAX_VARYING_FLOATS),
    gl.GL_SHADER_COMPILER: lambda context: 1,
    gl.GL_NUM_SHADER_BINARY_FORMATS: lambda context: 0,
}


@command(listed=False)
def glReleaseShaderCompiler(context: Context) -> None:
    """Hint that no shader will be compiled for a while. Drawing needs the compiler, so it stays."""


@command(listed=False)
def glShaderBinary(
    context: Context, count: Integer, shaders: Data, binaryFormat: GLenum, binary: Data, length: Integer
) -> None:
    """Load compiled shaders. GL_NUM_SHADER_BINARY_FORMATS is 0, so every format is an error."""
    not_negative(length, "length")
    for name in read_names(count, [] if shaders is None else shaders):
        shader_named(name)
    raise invalid_enum(
        binaryFormat, "a supported binary format, as immediate loads no shader binaries; use glShaderSource"
    )


@command(listed=False)
def glGetShaderPrecisionFormat(
    context: Context, shadertype: GLenum, precisiontype: GLenum, range: Data = None, precision: Data = None
) -> Any:
    """Return the range and the precision of a type of GLSL ES, as powers of two."""
    one_of(shadertype, (gl.GL_VERTEX_SHADER, gl.GL_FRAGMENT_SHADER), "GL_VERTEX_SHADER or GL_FRAGMENT_SHADER")
    found = np.array(_PRECISIONS[one_of(precisiontype, _PRECISIONS, "a precision, such as GL_HIGH_FLOAT")], np.int32)
    return [deliver(found[:2], range), deliver(found[2:], precision)]

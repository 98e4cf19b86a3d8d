"""Asking about shaders and programs (OpenGL 2.1, section 6.1.14).

A query for text returns it, as PyOpenGL does, and also takes C's size, length and buffer.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.answers import answer_from
from immediate.binding.arguments import Data, deliver, deliver_text
from immediate.core.commands.capacity import MOST_OUTPUT_VALUES, check_capacity
from immediate.core.commands.program_bindings import object_named, program_named
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.shader_objects import shader_named
from immediate.core.device.executables import GEOMETRY_LAYOUT, Variable
from immediate.core.objects.objects import Program, Shader
from immediate.core.state.context import Context
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl


def text_length(*texts: str) -> int:
    """Return the bytes that C needs for the longest text, or 0 if there is none."""
    return max((len(text.encode(errors="replace")) + 1 for text in texts if text), default=0)


def _attributes(program: Program) -> list[Variable]:
    return program.executable.attributes if program.executable else []


def active_uniforms(program: Program) -> list[Variable]:
    return [*program.executable.uniforms, *program.executable.block_uniforms] if program.executable else []


def _geometry_layout(program: Program, name: int) -> int:
    if not (program.executable and program.executable.geometry):
        raise invalid_operation("the program has not been linked with a geometry shader")
    return program.executable.geometry_layout[name]


def _parameters(found: Shader | Program) -> dict[int, Callable[[], float]]:
    table: dict[int, Callable[[], float]] = {
        gl.GL_DELETE_STATUS: lambda: found.deleted,
        gl.GL_INFO_LOG_LENGTH: lambda: text_length(found.log),
    }
    if isinstance(found, Shader):
        return table | {
            gl.GL_SHADER_TYPE: lambda: found.stage,
            gl.GL_COMPILE_STATUS: lambda: bool(found.compiled),
            gl.GL_SHADER_SOURCE_LENGTH: lambda: text_length(found.source),
        }
    executable = found.executable
    blocks, captured = (executable.own_blocks, executable.captured) if executable else ([], [])
    return table | {
        **{name: functools.partial(_geometry_layout, found, name) for name in GEOMETRY_LAYOUT},
        gl.GL_ACTIVE_UNIFORM_BLOCKS: lambda: len(blocks),
        gl.GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH: lambda: text_length(*(block.name for block in blocks)),
        gl.GL_TRANSFORM_FEEDBACK_BUFFER_MODE: lambda: (executable or found).linkage.buffer_mode,
        gl.GL_TRANSFORM_FEEDBACK_VARYINGS: lambda: len(captured),
        gl.GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH: lambda: text_length(*(variable.name for variable in captured)),
        gl.GL_LINK_STATUS: lambda: bool(found.executable),
        gl.GL_VALIDATE_STATUS: lambda: found.validated,
        gl.GL_ATTACHED_SHADERS: lambda: len(found.shaders),
        gl.GL_ACTIVE_ATTRIBUTES: lambda: len(_attributes(found)),
        gl.GL_ACTIVE_ATTRIBUTE_MAX_LENGTH: lambda: text_length(*(variable.name for variable in _attributes(found))),
        gl.GL_ACTIVE_UNIFORMS: lambda: len(active_uniforms(found)),
        gl.GL_ACTIVE_UNIFORM_MAX_LENGTH: lambda: text_length(*(variable.name for variable in active_uniforms(found))),
    }


def give_text(text: str, size: int, length: Data, output: Data) -> bytes:
    not_negative(size, "size")
    return deliver_text(text, size, length, output)


def name_and_length(name: str, size: int, length: Data, output: Data) -> list[Any]:
    """Serve the newer queries for a name, to which PyOpenGL gives C's outputs: a length, and an array of `size`."""
    not_negative(size, "size")
    if output is None:
        check_capacity(size, MOST_OUTPUT_VALUES, "characters")
        output = np.zeros(size, np.int8)
    return [deliver(np.array([len(deliver_text(name, size, None, output))], np.int32), length), output]


@command(listed=False)
def glIsShader(context: Context, shader: Unsigned) -> int:
    """Say whether the name is a shader's."""
    return int(isinstance(context.group.programs.get(shader), Shader))


@command(listed=False)
def glIsProgram(context: Context, program: Unsigned) -> int:
    """Say whether the name is a program's."""
    return int(isinstance(context.group.programs.get(program), Program))


@command(listed=False)
def glGetShaderiv(context: Context, shader: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of a shader."""
    return answer_from(_parameters(shader_named(shader)), pname, "a shader parameter", params)


@command(listed=False)
def glGetProgramiv(context: Context, program: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of a program."""
    return answer_from(_parameters(program_named(program)), pname, "a program parameter", params)


def _object_parameter(name: int, parameter: int) -> Any:
    found = object_named(name)
    kind = gl.GL_SHADER_OBJECT_ARB if isinstance(found, Shader) else gl.GL_PROGRAM_OBJECT_ARB
    return answer_from(
        _parameters(found) | {gl.GL_OBJECT_TYPE_ARB: lambda: kind}, parameter, "a parameter of this object", None
    )


@command(listed=False)
def glGetObjectParameterivARB(context: Context, obj: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of a shader or a program."""
    return deliver(np.array([_object_parameter(obj, pname)], np.int32), params)


@command(listed=False)
def glGetObjectParameterfvARB(context: Context, obj: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """As glGetObjectParameterivARB."""
    return deliver(np.array([_object_parameter(obj, pname)], np.float32), params)


@command(listed=False)
def glGetHandleARB(context: Context, pname: GLenum) -> int:
    """Return the program in use."""
    one_of(pname, (gl.GL_PROGRAM_OBJECT_ARB,), "GL_PROGRAM_OBJECT_ARB")
    return context.state.integer(gl.GL_CURRENT_PROGRAM)


@command(listed=False)
def glGetShaderInfoLog(
    context: Context, shader: Unsigned, bufSize: Integer = 0, length: Data = None, infoLog: Data = None
) -> bytes:
    """Return what the last glCompileShader had to say."""
    return give_text(shader_named(shader).log, bufSize, length, infoLog)


@command(listed=False)
def glGetProgramInfoLog(
    context: Context, program: Unsigned, bufSize: Integer = 0, length: Data = None, infoLog: Data = None
) -> bytes:
    """Return what the last glLinkProgram or glValidateProgram had to say."""
    return give_text(program_named(program).log, bufSize, length, infoLog)


@command(listed=False)
def glGetInfoLogARB(
    context: Context, obj: Unsigned, maxLength: Integer = 0, length: Data = None, infoLog: Data = None
) -> bytes:
    """Return the log of a shader or a program."""
    return give_text(object_named(obj).log, maxLength, length, infoLog)


@command(listed=False)
def glGetShaderSource(
    context: Context, shader: Unsigned, bufSize: Integer = 0, length: Data = None, source: Data = None
) -> bytes:
    """Return a shader's text, as it was given."""
    return give_text(shader_named(shader).source, bufSize, length, source)


@command(listed=False)
def glGetAttachedShaders(
    context: Context, program: Unsigned, maxCount: Integer = 0, count: Data = None, shaders: Data = None
) -> Any:
    """Return the names of a program's shaders."""
    names = np.array([shader.name for shader in program_named(program).shaders], np.uint32)
    not_negative(maxCount, "count")
    if shaders is None:
        return names
    if count is not None:
        deliver(np.array([len(names[:maxCount])], np.int32), count)
    return deliver(names[:maxCount], shaders)


def describe_variable(variables: Sequence[Variable], index: int, room: int, *outputs: Data) -> tuple[bytes, Any, Any]:
    if index >= len(variables):
        raise invalid_value(f"the program has {len(variables)} of these active")
    variable, (length, size, type, name) = variables[index], outputs
    text = give_text(variable.name, room, length, name)
    return text, deliver(np.array([variable.size], np.int32), size), deliver(np.array([variable.type], np.uint32), type)


@command(listed=False)
def glGetActiveAttrib(
    context: Context,
    program: Unsigned,
    index: Unsigned,
    bufSize: Integer = 0,
    length: Data = None,
    size: Data = None,
    type: Data = None,
    name: Data = None,
) -> Any:
    """Return the name, size and type of one of a program's attributes."""
    return describe_variable(_attributes(program_named(program)), index, bufSize, length, size, type, name)


@command(listed=False)
def glGetActiveUniform(
    context: Context,
    program: Unsigned,
    index: Unsigned,
    bufSize: Integer = 0,
    length: Data = None,
    size: Data = None,
    type: Data = None,
    name: Data = None,
) -> Any:
    """Return the name, size and type of one of a program's uniforms."""
    return describe_variable(active_uniforms(program_named(program)), index, bufSize, length, size, type, name)

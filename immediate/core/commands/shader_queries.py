"""Asking for the texts and variables of shaders and programs (OpenGL 2.1, section 6.1.14).

A query for text returns it, as PyOpenGL does, and also takes C's size, length and buffer.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.annotations import Integer, Unsigned
from immediate.binding.arguments import Data, deliver, deliver_text
from immediate.core.commands.capacity import MOST_OUTPUT_VALUES, check_capacity
from immediate.core.commands.program_bindings import object_named, program_named, shader_named
from immediate.core.commands.rules import check_index, command, not_negative
from immediate.core.commands.shader_parameters import active_attributes, active_uniforms
from immediate.core.device.executables import Variable
from immediate.core.state.context import Context
from immediate.errors import invalid_value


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
        raise invalid_value(
            f"the index must be less than {len(variables)}, the number of active variables of this kind"
        )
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
    return describe_variable(active_attributes(program_named(program)), index, bufSize, length, size, type, name)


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


@command(listed=False)
def glGetTransformFeedbackVarying(
    context: Context,
    program: Unsigned,
    index: Unsigned,
    bufSize: Integer,
    length: Data = None,
    size: Data = None,
    type: Data = None,
    name: Data = None,
) -> Any:
    """Return the length of its name, the name, the size and the type of an output that transform feedback captures."""
    executable = program_named(program).executable
    captured = executable.captured if executable else []
    check_index(index, len(captured), "transform feedback varyings")
    variable = captured[index]
    return [
        *name_and_length(variable.name, bufSize, length, name),
        deliver(np.array([variable.size], np.int32), size),
        deliver(np.array([variable.type], np.uint32), type),
    ]

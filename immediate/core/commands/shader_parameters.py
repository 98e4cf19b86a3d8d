"""The numbers that describe shaders and programs (OpenGL 2.1, sections 2.15.4 and 6.1.14)."""

from collections.abc import Iterable
from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.answers import Answer
from immediate.core.commands.program_bindings import object_named, program_named, shader_named
from immediate.core.commands.rules import command
from immediate.core.device.executable_state import ExecutableState
from immediate.core.device.executables import GEOMETRY_LAYOUT, Variable
from immediate.core.objects.objects import Program, Shader
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.memory import whole


@cython.ccall
def text_length(text: str) -> Integer:
    """Return the bytes that C needs for a text, or 0 if it is empty."""
    return len(text.encode("utf-8", "replace")) + 1 if text else 0


@cython.cfunc
def _longest_name(things: Iterable[Any]) -> Integer:
    longest: Integer = 0
    for thing in things:
        longest = max(longest, text_length(thing.name))
    return longest


@cython.ccall
def active_attributes(program: Program) -> list[Variable]:
    return [] if program.executable is None else program.executable.attributes


@cython.ccall
def active_uniforms(program: Program) -> list[Variable]:
    return [] if program.executable is None else program.executable.active_uniforms


@cython.cfunc
def _of_program(program: Program, name: GLenum, noun: str) -> Integer:
    executable = program.executable
    things: Any
    if name == gl.GL_LINK_STATUS:
        return executable is not None
    if name == gl.GL_VALIDATE_STATUS:
        return program.validated
    if name == gl.GL_ATTACHED_SHADERS:
        return len(program.shaders)
    if name == gl.GL_TRANSFORM_FEEDBACK_BUFFER_MODE:
        return (executable or program).linkage.buffer_mode
    if name in GEOMETRY_LAYOUT:
        if executable is None or not executable.geometry_layout:
            raise invalid_operation("the program has not been linked with a geometry shader")
        return executable.geometry_layout[name]
    if name in (gl.GL_ACTIVE_ATTRIBUTES, gl.GL_ACTIVE_ATTRIBUTE_MAX_LENGTH):
        things = active_attributes(program)
    elif name in (gl.GL_ACTIVE_UNIFORMS, gl.GL_ACTIVE_UNIFORM_MAX_LENGTH):
        things = active_uniforms(program)
    elif name in (gl.GL_ACTIVE_UNIFORM_BLOCKS, gl.GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH):
        things = () if executable is None else executable.own_blocks
    elif name in (gl.GL_TRANSFORM_FEEDBACK_VARYINGS, gl.GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH):
        things = () if executable is None else executable.captured
    else:
        raise invalid_enum(name, noun)
    counts: cython.bint = name in (gl.GL_ACTIVE_ATTRIBUTES, gl.GL_ACTIVE_UNIFORMS, gl.GL_ACTIVE_UNIFORM_BLOCKS)
    return len(things) if counts or name == gl.GL_TRANSFORM_FEEDBACK_VARYINGS else _longest_name(things)


@cython.cfunc
def _parameter(found: Shader | Program, name: GLenum, noun: str) -> Integer:
    if name == gl.GL_DELETE_STATUS:
        return found.deleted
    if name == gl.GL_INFO_LOG_LENGTH:
        return text_length(found.log)
    if isinstance(found, Program):
        return _of_program(found, name, noun)
    if name == gl.GL_SHADER_TYPE:
        return found.stage
    if name == gl.GL_COMPILE_STATUS:
        return found.compiled is not None
    if name == gl.GL_SHADER_SOURCE_LENGTH:
        return text_length(found.source)
    raise invalid_enum(name, noun)


@command(listed=False)
def glIsShader(context: Context, shader: Unsigned) -> int:
    """Say whether the name is a shader's."""
    return 1 if type(cython.cast(dict, context.group.programs).get(shader)) is Shader else 0


@command(listed=False)
def glIsProgram(context: Context, program: Unsigned) -> int:
    """Say whether the name is a program's."""
    return 1 if type(cython.cast(dict, context.group.programs).get(program)) is Program else 0


@command(listed=False)
def glGetShaderiv(context: Context, shader: Unsigned, pname: GLenum) -> Answer:
    """Return a parameter of a shader."""
    return context.answer.of_one(_parameter(shader_named(shader), pname, "a shader parameter"))


@command(listed=False)
def glGetProgramiv(context: Context, program: Unsigned, pname: GLenum) -> Answer:
    """Return a parameter of a program."""
    return context.answer.of_one(_parameter(program_named(program), pname, "a program parameter"))


@command(listed=False)
def glGetObjectParameterivARB(context: Context, obj: Unsigned, pname: GLenum) -> Answer:
    """Return a parameter of a shader or a program."""
    found = object_named(obj)
    if pname == gl.GL_OBJECT_TYPE_ARB:
        return context.answer.of_one(gl.GL_SHADER_OBJECT_ARB if isinstance(found, Shader) else gl.GL_PROGRAM_OBJECT_ARB)
    return context.answer.of_one(_parameter(found, pname, "a parameter of this object"))


@command(listed=False)
def glGetObjectParameterfvARB(context: Context, obj: Unsigned, pname: GLenum) -> Answer:
    """As glGetObjectParameterivARB."""
    return glGetObjectParameterivARB(context, obj, pname)


@command(listed=False)
def glGetHandleARB(context: Context, pname: GLenum) -> int:
    """Return the program in use."""
    if pname != gl.GL_PROGRAM_OBJECT_ARB:
        raise invalid_enum(pname, "GL_PROGRAM_OBJECT_ARB")
    return whole(context.state.number(gl.GL_CURRENT_PROGRAM))


@command(listed=False)
def glValidateProgram(context: Context, program: Unsigned) -> None:
    """Find out whether a program could draw now. GL_VALIDATE_STATUS and its log give the result."""
    found = program_named(program)
    executable: ExecutableState | None = found.executable
    if executable is not None:
        executable.follow_samplers()
    found.log = "the program has not been linked" if executable is None else executable.conflict
    found.validated = not found.log

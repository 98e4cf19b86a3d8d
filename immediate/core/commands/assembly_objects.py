"""Making, loading and inspecting assembly programs (ARB_vertex_program, sections 2.14.1 and 6.1.12)."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data, raw_memory, writable
from immediate.core.commands.assembly_bindings import bound_assembly
from immediate.core.commands.rules import command, generate_names, not_negative, one_of, read_names
from immediate.core.state.context import Context, current
from immediate.errors import AssemblyError, BuildError, invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.glsl import assembly, layout
from immediate.glsl.assembly.limits import TEXT_LENGTH, Limits, Resources, limits_for
from immediate.glsl.names import original_names


@command(listed=False)
def glGenProgramsARB(context: Context, n: Integer, programs: Data = None) -> Any:
    """Return unused names for assembly programs."""
    return generate_names(context.group.assembly_programs.names, n, programs)


@command(listed=False)
def glDeleteProgramsARB(context: Context, n: Data, programs: Data = None) -> None:
    """Delete assembly programs. A target to which one is bound goes back to its default program."""
    stages = context.pipelines.assembly
    for name in read_names(n, programs):
        deleted = context.group.assembly_programs.pop(name, None)
        if deleted is stages.vertex:
            stages.vertex = stages.defaults[0]
        elif deleted is stages.fragment:
            stages.fragment = stages.defaults[1]
    context.pipelines.sources_changed(context.state)


@command(listed=False)
def glIsProgramARB(context: Context, program: Unsigned) -> int:
    """Say whether a name is that of an assembly program, as it is from its first binding on."""
    return int(program in context.group.assembly_programs)


def _limits(context: Context, target: int) -> Limits:
    vertex, limit = target == gl.GL_VERTEX_PROGRAM_ARB, context.backend.limit
    components = limit(gl.GL_MAX_VERTEX_UNIFORM_COMPONENTS if vertex else gl.GL_MAX_FRAGMENT_UNIFORM_COMPONENTS)
    return limits_for(vertex, components, min(limit(gl.GL_MAX_TEXTURE_IMAGE_UNITS), layout.IMAGE_UNITS))


def _note_error(context: Context, position: int, message: str) -> None:
    context.state.set(gl.GL_PROGRAM_ERROR_POSITION_ARB, position)
    context.strings[gl.GL_PROGRAM_ERROR_STRING_ARB] = message.encode()


def _load(target: int, text: bytes) -> None:
    context = current()
    try:
        shader = assembly.writer.assembly_shader(text, target == gl.GL_VERTEX_PROGRAM_ARB, _limits(context, target))
        context.backend.compile(shader.translation)
    except AssemblyError as error:
        position = error.position
        line, column = text.count(b"\n", 0, position) + 1, position - text.rfind(b"\n", 0, position)
        message = f"line {line}, column {column}: {error.cause}"
    except BuildError as error:
        position, message = len(text), f"the driver refused the program:\n{original_names(str(error))}"
    else:
        program = bound_assembly(context, target)
        program.text, program.shader = text, shader
        _note_error(context, -1, "")
        context.objects_changed()
        return
    _note_error(context, position, message)
    raise invalid_operation(message)


@command()
def glProgramStringARB(context: Context, target: GLenum, format: GLenum, len: Integer, string: Data) -> Action:
    """Load the text of the bound assembly program. If the text has an error, the program stays as it was."""
    bound_assembly(context, target)
    one_of(format, (gl.GL_PROGRAM_FORMAT_ASCII_ARB,), "GL_PROGRAM_FORMAT_ASCII_ARB")
    not_negative(len, "length")
    memory = raw_memory(string.encode(errors="replace") if isinstance(string, str) else string)
    # One byte past the limit shows that the text is too long.
    return functools.partial(_load, target, memory.view(min(len, TEXT_LENGTH + 1)).tobytes() if len else b"")


def _settings(context: Context, target: int) -> dict[int, int]:
    program, limits = bound_assembly(context, target), _limits(context, target).resources
    usage = program.shader.usage if program.shader else Resources()
    settings = {
        gl.GL_PROGRAM_LENGTH_ARB: len(program.text),
        gl.GL_PROGRAM_FORMAT_ARB: gl.GL_PROGRAM_FORMAT_ASCII_ARB,
        gl.GL_PROGRAM_BINDING_ARB: program.name,
        gl.GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB: gl.GL_TRUE,
        gl.GL_MAX_PROGRAM_ENV_PARAMETERS_ARB: layout.ENVIRONMENT_PARAMETERS,
        gl.GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB: layout.LOCAL_PARAMETERS,
    }
    for name, used, most in zip(Resources._fields, usage, limits, strict=True):
        if target == gl.GL_FRAGMENT_PROGRAM_ARB or not name.startswith(("alu_", "tex_")):
            for stem in (name.upper(), f"NATIVE_{name.upper()}"):
                settings[getattr(gl, f"GL_PROGRAM_{stem}_ARB")] = used
                settings[getattr(gl, f"GL_MAX_PROGRAM_{stem}_ARB")] = most
    return settings


@command(listed=False)
def glGetProgramivARB(context: Context, target: GLenum, pname: GLenum) -> Answer:
    """Return a property of the bound assembly program, or a limit of its target."""
    settings = _settings(context, target)
    if pname not in settings:
        raise invalid_enum(pname, "a property or a limit of this target's programs")
    return context.answer.of_one(settings[pname])


@command(listed=False)
def glGetProgramStringARB(context: Context, target: GLenum, pname: GLenum, string: Data = None) -> Any:
    """Return the text of the bound assembly program. It is written to `string` with no zero after it."""
    text = bound_assembly(context, target).text
    one_of(pname, (gl.GL_PROGRAM_STRING_ARB,), "GL_PROGRAM_STRING_ARB")
    if string is not None and text:
        writable(string, np.uint8).view(len(text))[:] = np.frombuffer(text, np.uint8)
    return text

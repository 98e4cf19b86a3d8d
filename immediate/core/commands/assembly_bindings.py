"""Binding assembly programs, and setting their parameters (ARB_vertex_program, section 2.14.1)."""

import cython

from immediate.binding.annotations import Given, GLenum, Integer, Single, Unsigned, Values
from immediate.binding.answers import Answer
from immediate.core.commands.rules import command, not_negative
from immediate.core.objects.assembly_programs import AssemblyProgram
from immediate.core.state.context import Context
from immediate.core.state.table import offset
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, floats_from, floats_of, local_floats, same_floats

_VERTEX_PARAMETERS = cython.declare(cython.int, offset((gl.GL_VERTEX_PROGRAM_ARB, "parameters")))
_FRAGMENT_PARAMETERS = cython.declare(cython.int, offset((gl.GL_FRAGMENT_PROGRAM_ARB, "parameters")))


@cython.ccall
def bound_assembly(context: Context, target: GLenum) -> AssemblyProgram:
    if target not in (gl.GL_VERTEX_PROGRAM_ARB, gl.GL_FRAGMENT_PROGRAM_ARB):
        raise invalid_enum(target, "GL_VERTEX_PROGRAM_ARB or GL_FRAGMENT_PROGRAM_ARB")
    is_vertex: cython.bint = target == gl.GL_VERTEX_PROGRAM_ARB
    return context.pipelines.assembly.vertex if is_vertex else context.pipelines.assembly.fragment


@command(queued=False)
def glBindProgramARB(context: Context, target: GLenum, program: Unsigned) -> None:
    """Choose the assembly program that a target runs while it is enabled. An unused name makes an empty one."""
    earlier: AssemblyProgram = bound_assembly(context, target)
    named: dict[int, AssemblyProgram] = cython.cast(dict, context.group.assembly_programs)
    is_vertex: cython.bint = target == gl.GL_VERTEX_PROGRAM_ARB
    found: AssemblyProgram | None = (
        named.get(program) if program else context.pipelines.assembly.defaults[not is_vertex]
    )
    if found is None:
        found = named.setdefault(program, AssemblyProgram(program, target))
    if found.target != target:
        raise invalid_operation(
            f"program {program} was first bound to the other target; "
            "a vertex program and a fragment program need different names"
        )
    if found is earlier:
        return
    if is_vertex:
        context.pipelines.assembly.vertex = found
    else:
        context.pipelines.assembly.fragment = found
    context.pipelines.sources_changed(context.state)


@cython.cfunc
def _start(local: cython.bint, target: GLenum, index: Unsigned, count: Integer) -> cython.int:
    """Return where some parameters start: among the floats of the program if they are local, else in the state."""
    room: cython.int = layout.LOCAL_PARAMETERS if local else layout.ENVIRONMENT_PARAMETERS
    if index + count > room:
        raise invalid_value(f"there are {room} {'local' if local else 'environment'} parameters, numbered from 0")
    if local:
        return 4 * index
    return 4 * index + (_VERTEX_PARAMETERS if target == gl.GL_VERTEX_PROGRAM_ARB else _FRAGMENT_PARAMETERS)


@cython.cfunc
def _set_parameters(
    context: Context, local: cython.bint, target: GLenum, index: Unsigned, count: Integer, given: cython.p_float
) -> None:
    program: AssemblyProgram = bound_assembly(context, target)
    not_negative(count, "count")
    start: cython.int = _start(local, target, index, count)
    i: cython.int
    if not local:
        for i in range(0, 4 * count, 4):
            context.state.put_four(start + i, given[i], given[i + 1], given[i + 2], given[i + 3])
    elif not same_floats(floats_from(program.parameters, start), given, 4 * count):
        copy_floats(floats_from(program.parameters, start), given, 4 * count)
        context.pipelines.uniforms_changed(context.state)
        context.tell_peers()


@command("glProgramEnvParameter4{f,d}{,v}ARB", local=False)
@command("glProgramLocalParameter4{f,d}{,v}ARB", local=True)
def program_parameter(
    context: Context, local: Given, target: GLenum, index: Unsigned, x: Single, y: Single, z: Single, w: Single
) -> None:
    """Set a parameter. An environment parameter serves all programs of a target, and a local one the bound program."""
    given = local_floats(4)
    given[0], given[1], given[2], given[3] = x, y, z, w
    _set_parameters(context, local, target, index, 1, given)


@command("glProgramEnvParameters4fvEXT", local=False)
@command("glProgramLocalParameters4fvEXT", local=True)
def program_parameters(
    context: Context, local: Given, target: GLenum, index: Unsigned, count: Integer, params: Values
) -> None:
    """Set consecutive environment or local parameters."""
    _set_parameters(context, local, target, index, count, floats_of(params))


@command("glGetProgramEnvParameter{f,d}vARB", listed=False, local=False)
@command("glGetProgramLocalParameter{f,d}vARB", listed=False, local=True)
def get_program_parameter(context: Context, local: Given, target: GLenum, index: Unsigned) -> Answer:
    """Return an environment parameter, or a local one of the bound program."""
    program: AssemblyProgram = bound_assembly(context, target)
    start: cython.int = _start(local, target, index, 1)
    answer: Answer = context.answer.of_one(0)
    i: cython.int
    for i in range(4):
        answer.numbers[i] = program.parameters[start + i] if local else context.state.values[start + i]
    answer.count = 4
    return answer

"""Choosing the program in use, and finding its variables and blocks (OpenGL 3.3, sections 2.11.2 to 2.11.4)."""

import re
from typing import Any

import cython

from immediate.binding.annotations import Location, Unsigned
from immediate.binding.arguments import Data, read_text
from immediate.core.commands.rules import check_index, command
from immediate.core.device.blocks import Block
from immediate.core.device.executable_state import ExecutableState
from immediate.core.device.executables import Executable
from immediate.core.objects.objects import Program, Shader
from immediate.core.state.context import CURRENT_PROGRAM_OFFSET, Context, current
from immediate.core.state.modes import allowed_modes
from immediate.core.state.places import VERTEX_SHADER_OFFSET
from immediate.core.state.table import offset
from immediate.errors import invalid_operation, invalid_value
from immediate.generated.constants import GL_INVALID_INDEX
from immediate.glsl.layout import UNIFORM_BUFFERS
from immediate.glsl.types import TYPES
from immediate.memory import as_key, whole

DRIVER_STROKES_OFFSET = cython.declare(cython.int, offset("driver strokes"))
_MOST_NAMES_ASKED = 4096


@cython.ccall
@cython.inline
def object_named(name: Unsigned) -> Shader | Program:
    found: Shader | Program | None = cython.cast(dict, current().group.programs).get(as_key(name))
    if found is None:
        raise invalid_value(f"{name} is not a shader or a program")
    return found


@cython.ccall
def program_named(name: Unsigned) -> Program:
    found = object_named(name)
    if not isinstance(found, Program):
        raise invalid_operation(f"{name} is a shader, not a program")
    return found


@cython.ccall
def shader_named(name: Unsigned) -> Shader:
    found = object_named(name)
    if not isinstance(found, Shader):
        raise invalid_operation(f"{name} is a program, not a shader")
    return found


@cython.ccall
def linked(name: Unsigned) -> Executable:
    executable = program_named(name).executable
    if executable is None:
        raise invalid_operation(
            f"program {name} has not been linked; call glLinkProgram, and read glGetProgramInfoLog if that fails"
        )
    return executable


@cython.ccall
def check_not_recording(context: Context) -> None:
    if context.backend.transform_feedback is not None:
        raise invalid_operation("the program cannot change while transform feedback is in progress")


@cython.ccall
def install_program(context: Context, name: Unsigned, executable: ExecutableState | None) -> None:
    """Nothing else changes the program in use, or the state that follows from it."""
    left_name: Unsigned = whole(context.state.values[CURRENT_PROGRAM_OFFSET])
    left = context.pipelines.linked
    if left is executable:
        return
    context.state.put(CURRENT_PROGRAM_OFFSET, name)
    context.state.put(VERTEX_SHADER_OFFSET, executable is not None and executable.has_vertex_shader)
    context.state.put(DRIVER_STROKES_OFFSET, executable is not None and executable.strokes_itself)
    context.pipelines.modes = allowed_modes(executable, None)
    context.pipelines.linked = executable
    context.pipelines.configure(context.state, executable)
    program: Any = cython.cast(dict, context.group.programs).get(as_key(left_name)) if left_name else None
    if program is not None and (program.deleted or program.executable is not left):
        context.group.stop_using(left_name, left)


@command(queued=False)
def glUseProgram(context: Context, program: Unsigned) -> None:
    """Draw with a program, or with the fixed stages if it is 0."""
    check_not_recording(context)
    install_program(context, program, linked(program) if program else None)


def _search(executable: Executable, name: str, of_attribute: cython.bint) -> int:
    variables = executable.attributes if of_attribute else executable.active_uniforms
    indices = executable.attribute_indices if of_attribute else executable.uniform_indices
    if name in indices:
        return variables[indices[name]].location
    element = re.fullmatch(r"(.*)\[(0|[1-9]\d{0,8})\]", name, re.DOTALL)
    if element and f"{element[1]}[0]" in indices:
        array = variables[indices[f"{element[1]}[0]"]]
        if array.location >= 0 and int(element[2]) < array.size:
            return array.location + int(element[2]) * (TYPES[array.type].columns if of_attribute else 1)
    return -1


@cython.cfunc
def _location(program: Unsigned, name: Data, of_attribute: cython.bint) -> Any:
    """Programs ask again in each frame, so the answers are cached."""
    executable = linked(program)
    key = of_attribute, name if type(name) is str or type(name) is bytes else read_text(name)
    known: dict[Any, int] = executable.locations
    if key not in known:
        if len(known) == _MOST_NAMES_ASKED:
            known.clear()
        return known.setdefault(key, _search(executable, read_text(name), of_attribute))
    return known[key]


@command(listed=False)
def glGetAttribLocation(context: Context, program: Unsigned, name: Data) -> Location:
    """Return the generic attribute that feeds a variable, or -1 if it is not active."""
    return _location(program, name, True)


@command(listed=False)
def glGetUniformLocation(context: Context, program: Unsigned, name: Data) -> Location:
    """Return the location of a uniform or of an element of one, or -1 if it is not active."""
    return _location(program, name, False)


@cython.cfunc
def _blocks(program: Unsigned) -> list[Block]:
    executable: ExecutableState | None = program_named(program).executable
    return [] if executable is None else executable.own_blocks


@cython.ccall
def uniform_block(program: Unsigned, index: Unsigned) -> Block:
    blocks: list[Block] = _blocks(program)
    check_index(index, len(blocks), "active uniform blocks")
    return blocks[index]


@command(listed=False)
def glGetUniformBlockIndex(context: Context, program: Unsigned, uniformBlockName: Data) -> int:
    """Return a block's index, or GL_INVALID_INDEX if it is not active."""
    executable, name = program_named(program).executable, read_text(uniformBlockName)
    return GL_INVALID_INDEX if executable is None else executable.block_indices.get(name, GL_INVALID_INDEX)


@command(queued=False)
def glUniformBlockBinding(
    context: Context, program: Unsigned, uniformBlockIndex: Unsigned, uniformBlockBinding: Unsigned
) -> None:
    """Choose the binding point whose buffer fills a block."""
    block = uniform_block(program, uniformBlockIndex)
    check_index(uniformBlockBinding, UNIFORM_BUFFERS, "binding points")
    if block.binding != uniformBlockBinding:
        block.binding = uniformBlockBinding
        context.objects_changed()

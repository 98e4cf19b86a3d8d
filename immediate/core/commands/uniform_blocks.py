"""Asking about uniform blocks and their members (OpenGL 3.3, section 2.11.4)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, deliver, read_numbers
from immediate.core.commands.program_bindings import program_named, uniform_block
from immediate.core.commands.rules import check_index, command, not_negative, one_of
from immediate.core.commands.shader_objects import c_strings
from immediate.core.commands.shader_parameters import active_uniforms, text_length
from immediate.core.commands.shader_queries import name_and_length
from immediate.core.device.executables import Variable
from immediate.core.state.context import Context
from immediate.generated import constants as gl


def _uniform(program: int, index: int) -> Variable:
    uniforms = active_uniforms(program_named(program))
    check_index(index, len(uniforms), "active uniforms")
    return uniforms[index]


@command(listed=False)
def glGetActiveUniformBlockiv(
    context: Context, program: Unsigned, uniformBlockIndex: Unsigned, pname: GLenum, params: Data = None
) -> Any:
    """Return a parameter of a block."""
    block, uniforms = uniform_block(program, uniformBlockIndex), active_uniforms(program_named(program))
    members = [n for n, each in enumerate(uniforms) if each.placement[gl.GL_UNIFORM_BLOCK_INDEX] == uniformBlockIndex]
    table = {
        gl.GL_UNIFORM_BLOCK_BINDING: block.binding,
        gl.GL_UNIFORM_BLOCK_DATA_SIZE: block.size,
        gl.GL_UNIFORM_BLOCK_NAME_LENGTH: text_length(block.name),
        gl.GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS: len(members),
        gl.GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES: members,
        **block.references,
    }
    return deliver(np.array(table[one_of(pname, table, "a parameter of a block")], np.int32, ndmin=1), params)


@command(listed=False)
def glGetActiveUniformBlockName(
    context: Context,
    program: Unsigned,
    uniformBlockIndex: Unsigned,
    bufSize: Integer,
    length: Data = None,
    uniformBlockName: Data = None,
) -> Any:
    """Return the length and the characters of a block's name."""
    return name_and_length(uniform_block(program, uniformBlockIndex).name, bufSize, length, uniformBlockName)


@command(listed=False)
def glGetActiveUniformName(
    context: Context,
    program: Unsigned,
    uniformIndex: Unsigned,
    bufSize: Integer,
    length: Data = None,
    uniformName: Data = None,
) -> Any:
    """Return the length and the characters of a uniform's name."""
    return name_and_length(_uniform(program, uniformIndex).name, bufSize, length, uniformName)


@command(listed=False)
def glGetUniformIndices(
    context: Context, program: Unsigned, uniformCount: Integer, uniformNames: Data, uniformIndices: Data = None
) -> Any:
    """Return each uniform's index, or GL_INVALID_INDEX for one that is not active."""
    executable = program_named(program).executable
    known = executable.uniform_indices if executable else {}
    indices = [known.get(name, gl.GL_INVALID_INDEX) for name in c_strings(uniformCount, uniformNames, None)]
    return deliver(np.array(indices, np.uint32), uniformIndices)


@command(listed=False)
def glGetActiveUniformsiv(
    context: Context, program: Unsigned, uniformCount: Integer, uniformIndices: Data, pname: GLenum, params: Data = None
) -> Any:
    """Return a parameter of each of some uniforms."""
    not_negative(uniformCount, "count")
    values = []
    for index in read_numbers(uniformIndices, uniformCount, np.uint32):
        uniform = _uniform(program, int(index))
        table = {gl.GL_UNIFORM_TYPE: uniform.type, gl.GL_UNIFORM_SIZE: uniform.size, **uniform.placement}
        table[gl.GL_UNIFORM_NAME_LENGTH] = text_length(uniform.name)
        values.append(table[one_of(pname, table, "a parameter of a uniform")])
    return deliver(np.array(values, np.int32), params)

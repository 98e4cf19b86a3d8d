"""Uniform blocks (OpenGL 3.3, section 2.11.4)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, deliver, read_numbers, read_text
from immediate.core.commands.program_bindings import program_named
from immediate.core.commands.rules import check_index, command, not_negative, one_of
from immediate.core.commands.shader_objects import c_strings
from immediate.core.commands.shader_queries import active_uniforms, name_and_length, text_length
from immediate.core.device.blocks import Block
from immediate.core.device.executables import Variable
from immediate.core.state.context import Context
from immediate.generated import constants as gl
from immediate.glsl.layout import UNIFORM_BUFFERS


def _blocks(program: int) -> list[Block]:
    executable = program_named(program).executable
    return executable.own_blocks if executable else []


def _block(program: int, index: int) -> Block:
    check_index(index, len(_blocks(program)), "active uniform blocks")
    return _blocks(program)[index]


def _uniform(program: int, index: int) -> Variable:
    uniforms = active_uniforms(program_named(program))
    check_index(index, len(uniforms), "active uniforms")
    return uniforms[index]


def _index(names: list[str], name: str) -> int:
    return next((index for index, each in enumerate(names) if each in (name, f"{name}[0]")), gl.GL_INVALID_INDEX)


@command(listed=False)
def glGetUniformBlockIndex(context: Context, program: Unsigned, uniformBlockName: Data) -> int:
    """Return a block's index, or GL_INVALID_INDEX if it is not active."""
    return _index([block.name for block in _blocks(program)], read_text(uniformBlockName))


@command()
def glUniformBlockBinding(
    context: Context, program: Unsigned, uniformBlockIndex: Unsigned, uniformBlockBinding: Unsigned
) -> None:
    """Choose the binding point whose buffer fills a block."""
    block = _block(program, uniformBlockIndex)
    check_index(uniformBlockBinding, UNIFORM_BUFFERS, "binding points")
    block.binding = uniformBlockBinding
    context.objects_changed()


@command(listed=False)
def glGetActiveUniformBlockiv(
    context: Context, program: Unsigned, uniformBlockIndex: Unsigned, pname: GLenum, params: Data = None
) -> Any:
    """Return a parameter of a block."""
    block, uniforms = _block(program, uniformBlockIndex), active_uniforms(program_named(program))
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
    return name_and_length(_block(program, uniformBlockIndex).name, bufSize, length, uniformBlockName)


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
    names = [uniform.name for uniform in active_uniforms(program_named(program))]
    indices = [_index(names, name) for name in c_strings(uniformCount, uniformNames, None)]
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

"""Transform feedback (OpenGL 3.3, sections 2.11.6 and 2.15)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Mode, Unsigned
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.buffers import note_change
from immediate.core.commands.program_bindings import program_named
from immediate.core.commands.rules import check_index, command, one_of
from immediate.core.commands.shader_objects import c_strings
from immediate.core.commands.shader_queries import name_and_length
from immediate.core.device.executables import Executable
from immediate.core.device.transform_feedback import RECORDED_PRIMITIVES, TransformFeedback
from immediate.core.state.context import Context
from immediate.core.state.modes import allowed_modes, kind_of
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import FEEDBACK_BUFFERS
from immediate.glsl.types import TYPES

_BUFFER_MODES = (gl.GL_INTERLEAVED_ATTRIBS, gl.GL_SEPARATE_ATTRIBS)


@command(listed=False)
def glTransformFeedbackVaryings(
    context: Context, program: Unsigned, count: Integer, varyings: Data, bufferMode: GLenum
) -> None:
    """Choose the outputs that transform feedback keeps, from the next glLinkProgram on."""
    found = program_named(program)
    one_of(bufferMode, _BUFFER_MODES, "GL_INTERLEAVED_ATTRIBS or GL_SEPARATE_ATTRIBS")
    if bufferMode == gl.GL_SEPARATE_ATTRIBS and count > FEEDBACK_BUFFERS:
        raise invalid_value(f"at most {FEEDBACK_BUFFERS} outputs can have a buffer each")
    found.linkage = found.linkage._replace(captured=c_strings(count, varyings, None), buffer_mode=bufferMode)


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
    """Return the length of its name, the name, the size and the type of an output that transform feedback keeps."""
    executable = program_named(program).executable
    captured = executable.captured if executable else []
    check_index(index, len(captured), "outputs that transform feedback keeps")
    variable = captured[index]
    return [
        *name_and_length(variable.name, bufSize, length, name),
        deliver(np.array([variable.size], np.int32), size),
        deliver(np.array([variable.type], np.uint32), type),
    ]


def _strides(executable: Executable) -> list[int]:
    sizes = [4 * each.size * TYPES[each.type].rows * TYPES[each.type].columns for each in executable.captured]
    return sizes if executable.linkage.buffer_mode == gl.GL_SEPARATE_ATTRIBS else [sum(sizes)]


@command()
def glBeginTransformFeedback(context: Context, primitiveMode: Mode) -> None:
    """Start writing the chosen outputs of each vertex into the bound buffers."""
    executable = context.pipelines.executable
    one_of(primitiveMode, RECORDED_PRIMITIVES, "GL_POINTS, GL_LINES or GL_TRIANGLES")
    if context.backend.transform_feedback:
        raise invalid_operation("transform feedback is in progress already")
    if not (executable and executable.captured):
        raise invalid_operation("the program in use keeps no outputs; call glTransformFeedbackVaryings, then link it")
    if executable.geometry and kind_of(executable.geometry_layout[gl.GL_GEOMETRY_OUTPUT_TYPE]) != primitiveMode:
        raise invalid_operation("the geometry shader makes another kind of primitive")
    strides = _strides(executable)
    outputs = [bound.data for bound in context.buffer_ranges[gl.GL_TRANSFORM_FEEDBACK_BUFFER][: len(strides)] if bound]
    if len(outputs) < len(strides):
        raise invalid_operation("an output has no buffer; bind one with glBindBufferBase")

    def count(primitives: int) -> None:
        if query := context.active_queries.get(gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN):
            context.queries[query].add(primitives)

    context.flush()
    context.backend.transform_feedback = TransformFeedback(primitiveMode, outputs, strides, count)
    context.pipelines.modes = allowed_modes(executable, primitiveMode)


@command()
def glEndTransformFeedback(context: Context) -> None:
    """Stop writing. The buffers now hold what was drawn."""
    if not context.backend.transform_feedback:
        raise invalid_operation("glEndTransformFeedback needs an earlier glBeginTransformFeedback")
    try:
        context.flush()
    finally:
        context.backend.transform_feedback = None
        context.pipelines.modes = allowed_modes(context.pipelines.executable, None)
    for bound in filter(None, context.buffer_ranges[gl.GL_TRANSFORM_FEEDBACK_BUFFER]):
        note_change(bound.buffer)

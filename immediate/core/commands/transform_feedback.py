"""Transform feedback (OpenGL 3.3, section 2.15)."""

import functools

import cython

from immediate.binding.annotations import Mode
from immediate.core.commands.buffers import note_change
from immediate.core.commands.rules import command, one_of
from immediate.core.device.executables import Executable
from immediate.core.device.transform_feedback import RECORDED_PRIMITIVES, TransformFeedback
from immediate.core.objects.arrays import BufferRange
from immediate.core.state.context import Context
from immediate.core.state.modes import allowed_modes, kind_of
from immediate.errors import invalid_operation
from immediate.generated import constants as gl
from immediate.glsl.types import TYPES


@cython.cfunc
def _strides(executable: Executable) -> list[int]:
    sizes = [4 * each.size * TYPES[each.type].rows * TYPES[each.type].columns for each in executable.captured]
    return sizes if executable.linkage.buffer_mode == gl.GL_SEPARATE_ATTRIBS else [sum(sizes)]


def _count_written(context: Context, primitives: int) -> None:
    query = context.active_queries.get(gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN)
    if query:
        context.queries[query].add(primitives)


@command(queued=False)
def glBeginTransformFeedback(context: Context, primitiveMode: Mode) -> None:
    """Start writing the chosen outputs of each vertex into the bound buffers."""
    context.require(gl.GL_TRANSFORM_FEEDBACK_BUFFER)
    executable = context.pipelines.executable
    one_of(primitiveMode, RECORDED_PRIMITIVES, "GL_POINTS, GL_LINES or GL_TRIANGLES")
    if context.backend.transform_feedback is not None:
        raise invalid_operation("transform feedback is in progress already")
    if not (executable and executable.captured):
        raise invalid_operation(
            "the program in use captures no varyings; call glTransformFeedbackVaryings, then glLinkProgram"
        )
    made = executable.geometry_layout.get(gl.GL_GEOMETRY_OUTPUT_TYPE)
    if made is not None and kind_of(made) != primitiveMode:
        raise invalid_operation("the mode does not match the output primitive of the geometry shader")
    strides = _strides(executable)
    outputs = [bound.data for bound in context.feedback_ranges[: len(strides)] if bound]
    if len(outputs) < len(strides):
        raise invalid_operation("a captured varying has no buffer; bind one with glBindBufferBase")
    context.flush()
    count = functools.partial(_count_written, context)
    context.backend.transform_feedback = TransformFeedback(primitiveMode, outputs, strides, count)
    context.pipelines.modes = allowed_modes(executable, primitiveMode)


@command(queued=False)
def glEndTransformFeedback(context: Context) -> None:
    """Stop writing. The buffers now hold what was drawn."""
    bound: BufferRange | None
    if context.backend.transform_feedback is None:
        raise invalid_operation("glEndTransformFeedback needs an earlier glBeginTransformFeedback")
    try:
        context.flush()
    finally:
        context.backend.transform_feedback = None
        context.pipelines.modes = allowed_modes(context.pipelines.executable, None)
    for bound in context.feedback_ranges:
        if bound is not None:
            note_change(bound.buffer)

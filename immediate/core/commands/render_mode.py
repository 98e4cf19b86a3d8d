"""Switching between drawing, selection and feedback (OpenGL 2.1, section 5.2)."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum
from immediate.binding.render_results import Records, feedback_records, hit_records
from immediate.core.commands.rules import command
from immediate.core.state.context import Context
from immediate.errors import CommandError, invalid_enum, invalid_operation
from immediate.generated import constants as gl


@cython.cfunc
def _leave_selection(context: Context) -> Any:
    context.recorder.observer.end_record(context.recorder.batch)
    hits: cython.Py_ssize_t = context.selection.records
    context.selection.records, context.selection.names = 0, []
    values = context.selection.hand_over()
    if values is None:
        return -1
    return hits if context.called_from_c else hit_records(values)


@cython.cfunc
def _leave_feedback(context: Context) -> Any:
    values = context.feedback.hand_over()
    if values is None:
        return -1
    return len(values) if context.called_from_c else feedback_records(values, context.feedback)


@command(listed=False)
def glRenderMode(context: Context, mode: GLenum) -> Records | int:
    """Change mode, and return the records of the mode that ends, or 0 for GL_RENDER.

    If they did not fit, a canvas that raises errors raises GL_STACK_OVERFLOW, as PyOpenGL does, and any other gives -1.
    """
    if mode not in (gl.GL_RENDER, gl.GL_SELECT, gl.GL_FEEDBACK):
        raise invalid_enum(mode, "GL_RENDER, GL_SELECT or GL_FEEDBACK")
    if mode != gl.GL_RENDER and (context.selection.memory if mode == gl.GL_SELECT else context.feedback.memory) is None:
        raise invalid_operation("this mode has no buffer yet; call glSelectBuffer or glFeedbackBuffer first")
    context.flush()
    result: Records | int = 0
    if context.in_mode(gl.GL_SELECT):
        result = _leave_selection(context)
    elif context.in_mode(gl.GL_FEEDBACK):
        result = _leave_feedback(context)
    context.state.store(gl.GL_RENDER_MODE, mode)
    context.pipelines.configure(context.state, context.pipelines.executable)
    if result == -1 and context.raises:
        raise CommandError(
            gl.GL_STACK_OVERFLOW,
            "the buffer was too small for the records; pass a larger size to glSelectBuffer or glFeedbackBuffer",
        )
    return result

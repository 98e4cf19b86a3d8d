"""Switching between drawing, selection and feedback (OpenGL 2.1, section 5.2)."""

from __future__ import annotations

import functools
from typing import Any

from immediate.binding.annotations import GLenum
from immediate.core.commands.feedback import observe_feedback, parse_feedback
from immediate.core.commands.rules import command, one_of
from immediate.core.commands.selection import close_record, observe_hits, parse_hits
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, invalid_operation
from immediate.generated import constants as gl


class Records(list[Any]):
    """PyOpenGL's result, a list. As a number it is C's: the count of hits, or of feedback values."""

    def __init__(self, records: list[Any], count: int) -> None:
        super().__init__(records)
        self._count = count

    def __index__(self) -> int:
        return self._count


def _leave(mode: int) -> Records | int:
    selection, feedback = current().selection, current().feedback
    if mode == gl.GL_RENDER:
        return 0
    output = selection if mode == gl.GL_SELECT else feedback
    if mode == gl.GL_SELECT:
        close_record()
    count, hits, output.count, selection.records, selection.names = output.count, selection.records, 0, 0, []
    if output.values is None or count > len(output.values):
        return -1
    if mode == gl.GL_SELECT:
        return Records(parse_hits(output.values[:count].tolist()), hits)
    return Records(parse_feedback(output.values[:count].copy(), feedback.type), count)


@command(listed=False)
def glRenderMode(context: Context, mode: GLenum) -> Records | int:
    """Change mode, and return the records of the mode that ends, or 0 for GL_RENDER.

    If they did not fit, a canvas that raises errors raises GL_STACK_OVERFLOW, as PyOpenGL does, and any other gives -1.
    """
    one_of(mode, (gl.GL_RENDER, gl.GL_SELECT, gl.GL_FEEDBACK), "GL_RENDER, GL_SELECT or GL_FEEDBACK")
    selection, feedback = context.selection, context.feedback
    if mode != gl.GL_RENDER and (selection if mode == gl.GL_SELECT else feedback).values is None:
        raise invalid_operation("this mode has no buffer yet; call glSelectBuffer or glFeedbackBuffer first")
    context.flush()
    result = _leave(context.state.integer(gl.GL_RENDER_MODE))
    observers = {
        gl.GL_SELECT: functools.partial(observe_hits, selection),
        gl.GL_FEEDBACK: functools.partial(observe_feedback, feedback),
    }
    context.backend.observer = observers.get(mode)
    context.state.set(gl.GL_RENDER_MODE, mode)
    context.pipelines.configure(context.state, context.pipelines.executable, mode != gl.GL_RENDER)
    if result == -1 and context.raises:
        raise CommandError(gl.GL_STACK_OVERFLOW, "the buffer was too small for the records; give a larger one")
    return result

"""Selection: the name stack, and a record of each name that was hit (OpenGL 2.1, section 5.2)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Integer, Unsigned
from immediate.binding.arguments import Data, writable
from immediate.core.commands.capacity import MOST_OUTPUT_VALUES, check_capacity
from immediate.core.commands.rules import command, not_negative
from immediate.core.objects.render_outputs import NAME_STACK_DEPTH, Output
from immediate.core.state.context import Context
from immediate.errors import CommandError, invalid_operation
from immediate.generated import constants as gl


@cython.cfunc
def give_buffer(context: Context, output: Output, mode: cython.int, size: Integer, buffer: Data, dtype: str) -> Data:
    """Set the buffer for a mode, which is a new array unless one is given, and return it."""
    if context.in_mode(mode):
        raise invalid_operation("the buffer is in use; call glRenderMode(GL_RENDER) first")
    not_negative(size, "size")
    if buffer is None:
        if size > MOST_OUTPUT_VALUES:
            check_capacity(size, MOST_OUTPUT_VALUES, "values")
        buffer = np.zeros(size, dtype)
    output.use(writable(buffer, dtype), size, dtype)
    return buffer


@command(listed=False)
def glSelectBuffer(context: Context, size: Integer, buffer: Data = None) -> Any:
    """Give selection mode room for `size` values, and return the buffer."""
    return give_buffer(context, context.selection, gl.GL_SELECT, size, buffer, "u4")


@cython.cfunc
@cython.inline
def observe_pending(context: Context) -> None:
    """Read back the primitives that wait for it, so that what follows comes after them."""
    if context.recorder.batch.span_count:
        context.recorder.flush()


@cython.cfunc
def _names_to_change(context: Context) -> list[int]:
    context.recorder.observer.end_record(context.recorder.batch)
    return context.selection.names


@command()
def glInitNames(context: Context) -> None:
    """Empty the name stack. The commands on it are ignored outside selection mode."""
    if context.in_mode(gl.GL_SELECT):
        _names_to_change(context).clear()


@command()
def glPushName(context: Context, name: Unsigned) -> None:
    """Add a name to those that hits are recorded under."""
    if context.in_mode(gl.GL_SELECT):
        if len(context.selection.names) == NAME_STACK_DEPTH:
            raise CommandError(gl.GL_STACK_OVERFLOW, f"the name stack is full at {NAME_STACK_DEPTH} names")
        _names_to_change(context).append(name)


@command()
def glPopName(context: Context) -> None:
    """Remove the last name."""
    if context.in_mode(gl.GL_SELECT):
        if not context.selection.names:
            cause = "the name stack is empty; each glPopName needs an earlier glPushName"
            raise CommandError(gl.GL_STACK_UNDERFLOW, cause)
        _names_to_change(context).pop()


@command()
def glLoadName(context: Context, name: Unsigned) -> None:
    """Replace the last name."""
    if context.in_mode(gl.GL_SELECT):
        if not context.selection.names:
            raise invalid_operation("the name stack is empty; call glPushName first")
        _names_to_change(context)[-1] = name

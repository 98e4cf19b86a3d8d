"""Commands of extensions that OpenGL never adopted as they were."""

from __future__ import annotations

from immediate.binding.annotations import Integer
from immediate.core.commands.rules import command
from immediate.core.state.context import Context
from immediate.errors import invalid_operation, invalid_value


@command(listed=False)
def glLockArraysEXT(context: Context, first: Integer, count: Integer) -> None:
    """Promise not to change these elements. It is a hint: draws read the arrays all the same."""
    if first < 0 or count <= 0:
        raise invalid_value("the range must start at 0 or later, and not be empty")
    if context.locked_arrays[1]:
        raise invalid_operation("the arrays are locked already")
    context.locked_arrays = (first, count)


@command(listed=False)
def glUnlockArraysEXT(context: Context) -> None:
    """End the promise of glLockArraysEXT."""
    if not context.locked_arrays[1]:
        raise invalid_operation("glUnlockArraysEXT needs an earlier glLockArraysEXT")
    context.locked_arrays = (0, 0)

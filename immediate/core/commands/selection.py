"""Selection: the name stack, and a record of each name that was hit (OpenGL 2.1, section 5.2)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.annotations import Integer, Unsigned
from immediate.binding.arguments import Data, clamp, writable
from immediate.core.commands.capacity import MOST_OUTPUT_VALUES, check_capacity
from immediate.core.commands.rules import command, not_negative
from immediate.core.device.read_back import ReadBack
from immediate.core.draw.primitives import Primitives
from immediate.core.objects.objects import Output, SelectState
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, invalid_operation
from immediate.generated import constants as gl

NAME_STACK_DEPTH = 64
_FARTHEST = 0xFFFFFFFF


class SelectRecord:
    """One hit, in PyOpenGL's form. It also unpacks as `near, far, names`."""

    def __init__(self, near: float, far: float, names: list[int]) -> None:
        self.near, self.far, self.names = near, far, names

    def __getitem__(self, key: int | str) -> Any:
        return getattr(self, key) if isinstance(key, str) else (self.near, self.far, self.names)[key]

    def __repr__(self) -> str:
        return f"SelectRecord({self.near}, {self.far}, {self.names})"


def parse_hits(values: list[int]) -> list[SelectRecord]:
    records, at = [], 0
    while at < len(values):
        count, near, far = values[at : at + 3]
        records.append(SelectRecord(near / _FARTHEST, far / _FARTHEST, values[at + 3 : at + 3 + count]))
        at += 3 + count
    return records


def note_hit(near: float, far: float, selection: SelectState | None = None) -> None:
    selection = selection or current().selection
    before = selection.depths or (near, far)
    selection.depths = (min(before[0], near), max(before[1], far))


def observe_hits(selection: SelectState, transformed: ReadBack) -> None:
    depths = Primitives(transformed).depths()
    if len(depths):
        note_hit(float(depths.min()), float(depths.max()), selection)


def close_record() -> None:
    """Write the record of what has been hit under the present names."""
    current().flush()
    selection = current().selection
    if selection.depths:
        depths = (round(clamp(depth) * _FARTHEST) for depth in selection.depths)
        selection.write(np.array([len(selection.names), *depths, *selection.names], np.uint32))
        selection.depths = None
        selection.records += 1


def give_buffer(output: Output, mode: int, size: int, buffer: Data, dtype: str) -> Data:
    """Set the buffer for a mode, which is a new array unless one is given, and return it."""
    if current().state.integer(gl.GL_RENDER_MODE) == mode:
        raise invalid_operation("the buffer is in use; call glRenderMode(GL_RENDER) first")
    not_negative(size, "size")
    if buffer is None:
        check_capacity(size, MOST_OUTPUT_VALUES, "values")
        buffer = np.zeros(size, dtype)
    output.use(writable(buffer, dtype), size, dtype)
    return buffer


@command(listed=False)
def glSelectBuffer(context: Context, size: Integer, buffer: Data = None) -> Any:
    """Give selection mode room for `size` values, and return the buffer."""
    return give_buffer(context.selection, gl.GL_SELECT, size, buffer, "u4")


def _names() -> list[int] | None:
    """Return the name stack. The commands on it are ignored outside selection mode."""
    return current().selection.names if current().state.integer(gl.GL_RENDER_MODE) == gl.GL_SELECT else None


def _rename(names: list[int]) -> None:
    close_record()
    current().selection.names = names


@command()
def glInitNames(context: Context) -> None:
    """Empty the name stack."""
    if _names() is not None:
        _rename([])


@command()
def glPushName(context: Context, name: Unsigned) -> None:
    """Add a name to those that hits are recorded under."""
    if (names := _names()) is not None:
        if len(names) == NAME_STACK_DEPTH:
            raise CommandError(gl.GL_STACK_OVERFLOW, f"the name stack is full at {NAME_STACK_DEPTH} names")
        _rename([*names, name])


@command()
def glPopName(context: Context) -> None:
    """Remove the last name."""
    if (names := _names()) is not None:
        if not names:
            raise CommandError(
                gl.GL_STACK_UNDERFLOW, "the name stack is empty; each glPopName needs an earlier glPushName"
            )
        _rename(names[:-1])


@command()
def glLoadName(context: Context, name: Unsigned) -> None:
    """Replace the last name."""
    if (names := _names()) is not None:
        if not names:
            raise invalid_operation("the name stack is empty; call glPushName first")
        _rename([*names[:-1], name])

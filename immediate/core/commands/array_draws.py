"""Drawing from vertex arrays (OpenGL 3.3, section 2.8)."""

from typing import Any, NamedTuple

import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Mode, Unsigned
from immediate.binding.arguments import DTYPES, Array, Data, buffer_offset, read_addresses, read_array, read_numbers
from immediate.binding.numbers import as_signed
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.vertices import give_attribute, glBegin, glEnd
from immediate.core.draw.array_sources import Elements, draw_action, enabled_arrays, padded, repeatable_action
from immediate.core.objects.arrays import Buffer
from immediate.core.state.context import Context, current
from immediate.core.state.modes import mode_fault
from immediate.errors import invalid_operation, invalid_value, unsupported
from immediate.generated import constants as gl

_INDEX_TYPES = (gl.GL_UNSIGNED_BYTE, gl.GL_UNSIGNED_SHORT, gl.GL_UNSIGNED_INT)


def _check_mode(mode: int) -> None:
    if mode > gl.GL_TRIANGLE_STRIP_ADJACENCY:
        raise mode_fault(mode)


def _draw_arrays(mode: int, first: int, count: int, instances: int = 1) -> Action:
    not_negative(first, "first")
    not_negative(count, "count")
    not_negative(instances, "instancecount")
    _check_mode(mode)
    return repeatable_action(mode, _Range(first, count), instances)


def _index_type(mode: int, type: int) -> np.dtype[Any]:
    _check_mode(mode)
    return DTYPES[one_of(type, _INDEX_TYPES, "GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT or GL_UNSIGNED_INT")]


def _restart_index() -> int | None:
    state = current().state
    return state.integer(gl.GL_PRIMITIVE_RESTART_INDEX) if state.integer(gl.GL_PRIMITIVE_RESTART) else None


def _elements(rows: Array, restart: int | None, base: int) -> Elements:
    restarts = []
    if restart is not None:
        places = np.flatnonzero(rows.astype(np.int64) == restart)
        rows, restarts = np.delete(rows, places), (places - np.arange(len(places))).tolist()
    if base and (rows := rows.astype(np.int64) + base).min(initial=0) < 0:
        raise invalid_operation("the base vertex makes an index negative")
    return Elements(rows, len(rows), int(rows.max(initial=0)) + 1, restarts)


class _Range(NamedTuple):
    first: int
    length: int
    buffer: None = None

    def read(self) -> Elements:
        return Elements(slice(self.first, None), self.length, self.first + self.length)


class _BufferedIndices(NamedTuple):
    buffer: Buffer
    start: int
    length: int
    dtype: np.dtype[Any]
    restart: int | None
    base: int

    def read(self) -> Elements:
        size = self.length * self.dtype.itemsize
        rows = padded(self.buffer, self.start + size).view(self.start, size).view(self.dtype)
        return _elements(rows, self.restart, self.base)


def _draw_elements(mode: int, count: int, type: int, indices: Data, instances: int = 1, base: int = 0) -> Action:
    not_negative(count, "count")
    not_negative(instances, "instancecount")
    dtype, restart = _index_type(mode, type), _restart_index()
    if buffer := current().vertex_array.elements:
        selection = _BufferedIndices(buffer, buffer_offset(indices), count, dtype, restart, base)
        return repeatable_action(mode, selection, instances)
    return draw_action(mode, _elements(read_array(indices, count, dtype), restart, base), instances)


def _check_range(start: int, end: int) -> None:
    if end < start:
        raise invalid_value("the range ends before it starts")


def _in_turn(actions: list[Action]) -> Action:
    def perform() -> None:
        for action in actions:
            if action:
                action()

    return perform


def _pointers(indices: Data, count: int) -> list[Data]:
    """Read a list of arrays or offsets, or a C array of pointers."""
    if isinstance(indices, list | tuple) or (isinstance(indices, np.ndarray) and indices.ndim > 1):
        if len(indices) < count:
            raise ValueError(f"expected {count} arrays of indices, but got {len(indices)}")
        return list(indices[:count])
    if current().vertex_array.elements:
        return list(read_array(indices, count, np.uintp).tolist())
    return read_addresses(indices, count)


def _multi_draw_elements(mode: int, counts: Data, type: int, indices: Data, draws: int, bases: Data) -> Action:
    not_negative(draws, "drawcount")
    _index_type(mode, type)
    lengths = read_numbers(counts, draws, np.int32)
    offsets = [0] * draws if bases is None else read_numbers(bases, draws, np.int32)
    rows = zip(lengths, _pointers(indices, draws), offsets, strict=True)
    return _in_turn([_draw_elements(mode, as_signed(count), type, at, 1, as_signed(base)) for count, at, base in rows])


@command()
def glDrawArrays(context: Context, mode: Mode, first: Integer, count: Integer) -> Action:
    """Draw `count` consecutive elements of the enabled arrays."""
    return _draw_arrays(mode, first, count)


@command()
def glMultiDrawArrays(context: Context, mode: Mode, first: Data, count: Data, drawcount: Integer) -> Action:
    """As glDrawArrays, for each of `drawcount` ranges."""
    not_negative(drawcount, "drawcount")
    _check_mode(mode)
    ranges = zip(*(map(as_signed, read_numbers(data, drawcount, np.int32)) for data in (first, count)), strict=True)
    return _in_turn([_draw_arrays(mode, start, length) for start, length in ranges])


@command()
def glMultiDrawElements(
    context: Context, mode: Mode, count: Data, type: GLenum, indices: Data, drawcount: Integer
) -> Action:
    """As glDrawElements, for each of `drawcount` arrays of indices."""
    return _multi_draw_elements(mode, count, type, indices, drawcount, None)


@command()
def glDrawElements(context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data) -> Action:
    """Draw the elements of the enabled arrays that `indices` names."""
    return _draw_elements(mode, count, type, indices)


@command()
def glDrawRangeElements(
    context: Context, mode: Mode, start: Unsigned, end: Unsigned, count: Integer, type: GLenum, indices: Data
) -> Action:
    """As glDrawElements, with a promise that the indices lie from `start` to `end`."""
    _check_range(start, end)
    return _draw_elements(mode, count, type, indices)


@command()
def glDrawArraysInstanced(
    context: Context, mode: Mode, first: Integer, count: Integer, instancecount: Integer
) -> Action:
    """As glDrawArrays, once for each value of gl_InstanceID."""
    return _draw_arrays(mode, first, count, instancecount)


@command()
def glDrawElementsInstanced(
    context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data, instancecount: Integer
) -> Action:
    """As glDrawElements, once for each value of gl_InstanceID."""
    return _draw_elements(mode, count, type, indices, instancecount)


@command()
def glDrawElementsBaseVertex(
    context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data, basevertex: Integer
) -> Action:
    """As glDrawElements, with a number added to each index."""
    return _draw_elements(mode, count, type, indices, 1, basevertex)


@command()
def glDrawRangeElementsBaseVertex(
    context: Context,
    mode: Mode,
    start: Unsigned,
    end: Unsigned,
    count: Integer,
    type: GLenum,
    indices: Data,
    basevertex: Integer,
) -> Action:
    """As glDrawRangeElements, with a number added to each index."""
    _check_range(start, end)
    return _draw_elements(mode, count, type, indices, 1, basevertex)


@command()
def glDrawElementsInstancedBaseVertex(
    context: Context,
    mode: Mode,
    count: Integer,
    type: GLenum,
    indices: Data,
    instancecount: Integer,
    basevertex: Integer,
) -> Action:
    """As glDrawElementsInstanced, with a number added to each index."""
    return _draw_elements(mode, count, type, indices, instancecount, basevertex)


@command()
def glMultiDrawElementsBaseVertex(
    context: Context, mode: Mode, count: Data, type: GLenum, indices: Data, drawcount: Integer, basevertex: Data
) -> Action:
    """As glDrawElementsBaseVertex, for each of `drawcount` arrays of indices."""
    return _multi_draw_elements(mode, count, type, indices, drawcount, basevertex)


@command(listed=False)
def glPrimitiveRestartIndex(context: Context, index: Unsigned) -> None:
    """Choose the index that, under GL_PRIMITIVE_RESTART, ends a primitive and starts the next."""
    context.state.set(gl.GL_PRIMITIVE_RESTART_INDEX, index)


@command(listed=False, anywhere=True)
def glArrayElement(context: Context, i: Integer) -> None:
    """Give one element of each enabled array, as glColor, glVertex and the rest would. A list stores those."""
    if i & 0xFFFFFFFF == _restart_index():
        if context.compiling is not None:
            raise unsupported("primitive restart by glArrayElement in a display list")
        if context.recorder.inside:
            glEnd(context)
            glBegin(context, context.recorder.mode)
        return
    not_negative(i, "index")
    rows_of = {slot: (array, 0 if array.divisor else i) for slot, array in enabled_arrays(True).items()}
    columns = {slot: array.read(slot, slice(row, None), row + 1) for slot, (array, row) in rows_of.items()}
    for slot, rows in sorted(columns.items(), reverse=True):
        a, b, c, d = rows[0].tolist() + [0, 0, 0, 1][rows.shape[1] :]
        give_attribute(context, slot, a, b, c, d)

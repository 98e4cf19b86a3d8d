"""Drawing from vertex arrays (OpenGL 2.1, section 2.8). The vertices join the batch, as those of glBegin do."""

from __future__ import annotations

import ctypes
import functools
from typing import Any

import numpy as np

from immediate import constants as gl
from immediate.arguments import (
    DTYPES,
    Array,
    Data,
    GLenum,
    Integer,
    Mode,
    Unsigned,
    buffer_offset,
    read_array,
    read_numbers,
)
from immediate.backend.layout import GENERIC, POSITION, VERTEX_INDEX
from immediate.core.context import current
from immediate.core.dispatch import as_signed, submit
from immediate.core.lists import OP_ATTRIBUTE, OP_VERTEX
from immediate.core.meshes import MESH_VERTICES, Mesh
from immediate.core.operations import check_mode
from immediate.errors import invalid_value
from immediate.gl.commands import Action, capturing, not_negative, one_of, unlisted_anywhere
from immediate.state.arrays import ClientArray

_INDEX_TYPES = (gl.GL_UNSIGNED_BYTE, gl.GL_UNSIGNED_SHORT, gl.GL_UNSIGNED_INT)


def _enabled_arrays(everything: bool) -> dict[int, ClientArray]:
    """Return the arrays to read, by slot. One that no stage uses is left alone, since it may be stale."""
    context = current()
    arrays = {slot: array for slot, array in context.vertex_array.arrays.items() if array.enabled}
    if GENERIC in arrays:
        arrays[POSITION] = arrays.pop(GENERIC)
    if everything:
        return arrays
    executable = context.pipelines.executable
    if executable and executable.vertex:
        return {slot: array for slot, array in arrays.items() if slot in executable.slots or slot < GENERIC}
    return {slot: array for slot, array in arrays.items() if slot < GENERIC}


def draw_columns(mode: int, columns: dict[int, Array]) -> None:
    current().prepare()
    current().recorder.draw_columns(mode, columns)


def _draw(mode: int, rows: slice | Array, count: int, end: int) -> Action:
    context = current()
    arrays, executable = _enabled_arrays(context.compiling is not None), context.pipelines.executable
    # Without positions there are no vertices, unless a shader makes them.
    if not count or not (POSITION in arrays or (executable and executable.vertex)):
        return context.check_drawable
    columns = {slot: array.read(slot, rows, end) for slot, array in arrays.items()}
    columns.setdefault(POSITION, np.broadcast_to(context.streams.current_array[GENERIC].copy(), (count, 4)))
    if executable and VERTEX_INDEX in executable.slots:
        columns[VERTEX_INDEX] = (np.arange(end - count, end) if isinstance(rows, slice) else rows)[:, None]
    if context.compiling is None or count < MESH_VERTICES:
        return functools.partial(draw_columns, mode, columns)
    mesh = Mesh(context.backend, lambda recorder: recorder.draw_columns(mode, columns), 0, 0)
    context.compiling.meshes.append(mesh)
    return functools.partial(context.draw_mesh, mesh)


def _draw_arrays(mode: int, first: int, count: int) -> Action:
    not_negative(first=first, count=count)
    check_mode(mode)
    return _draw(mode, slice(first, None), count, first + count)


def _index_type(mode: int, type: int) -> np.dtype[Any]:
    check_mode(mode)
    return DTYPES[one_of(type, _INDEX_TYPES, "GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT or GL_UNSIGNED_INT")]


def _draw_elements(mode: int, count: int, type: int, indices: Data) -> Action:
    not_negative(count=count)
    dtype = _index_type(mode, type)
    if buffer := current().vertex_array.elements:
        rows = buffer.view(buffer_offset(indices), count * dtype.itemsize).view(dtype).copy()
    else:
        rows = read_array(indices, count, dtype)
    return _draw(mode, rows, count, int(rows.max(initial=0)) + 1)


def _in_turn(actions: list[Action]) -> Action:
    def perform() -> None:
        for action in actions:
            action()

    return perform


def _pointers(indices: Data, count: int) -> list[Data]:
    """Read a list of arrays or offsets, or a C array of pointers."""
    if isinstance(indices, list | tuple) or (isinstance(indices, np.ndarray) and indices.ndim > 1):
        if len(indices) < count:
            raise ValueError(f"expected {count} arrays of indices, but got {len(indices)}")
        return list(indices[:count])
    return [ctypes.c_void_p(address) for address in read_array(indices, count, np.uintp).tolist()]


@capturing
def glDrawArrays(mode: Mode, first: Integer, count: Integer) -> Action:
    """Draw `count` consecutive elements of the enabled arrays."""
    return _draw_arrays(mode, first, count)


@capturing
def glMultiDrawArrays(mode: Mode, first: Data, count: Data, drawcount: Integer) -> Action:
    """As glDrawArrays, for each of `drawcount` ranges."""
    not_negative(drawcount=drawcount)
    check_mode(mode)
    ranges = zip(*(map(as_signed, read_numbers(data, drawcount, np.int32)) for data in (first, count)), strict=True)
    return _in_turn([_draw_arrays(mode, start, length) for start, length in ranges])


@capturing
def glMultiDrawElements(mode: Mode, count: Data, type: GLenum, indices: Data, drawcount: Integer) -> Action:
    """As glDrawElements, for each of `drawcount` arrays of indices."""
    not_negative(drawcount=drawcount)
    _index_type(mode, type)
    pairs = zip(read_numbers(count, drawcount, np.int32), _pointers(indices, drawcount), strict=True)
    return _in_turn([_draw_elements(mode, as_signed(length), type, pointer) for length, pointer in pairs])


@capturing
def glDrawElements(mode: Mode, count: Integer, type: GLenum, indices: Data) -> Action:
    """Draw the elements of the enabled arrays that `indices` names."""
    return _draw_elements(mode, count, type, indices)


@capturing
def glDrawRangeElements(
    mode: Mode, start: Unsigned, end: Unsigned, count: Integer, type: GLenum, indices: Data
) -> Action:
    """As glDrawElements, with a promise that the indices lie from `start` to `end`."""
    if end < start:
        raise invalid_value("the range ends before it starts")
    return _draw_elements(mode, count, type, indices)


@unlisted_anywhere
def glArrayElement(i: Integer) -> None:
    """Give one element of each enabled array, as glColor, glVertex and the rest would. A list stores those."""
    not_negative(index=i)
    columns = {slot: array.read(slot, slice(i, None), i + 1) for slot, array in _enabled_arrays(True).items()}
    for slot, rows in sorted(columns.items(), reverse=True):
        a, b, c, d = np.append(rows[0], (0, 0, 0, 1)[rows.shape[1] :]).tolist()
        submit(OP_VERTEX if slot == POSITION else OP_ATTRIBUTE, slot, a, b, c, d)

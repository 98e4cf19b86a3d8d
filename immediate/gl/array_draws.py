"""Drawing from vertex arrays (OpenGL 2.1, section 2.8). The vertices join the batch, as those of glBegin do."""

from __future__ import annotations

import functools

import numpy as np

from immediate import constants as gl
from immediate.arguments import DTYPES, Array, Data, GLenum, Integer, Mode, Unsigned, read_array
from immediate.backend.layout import POSITION
from immediate.core.context import current
from immediate.core.dispatch import submit
from immediate.core.lists import OP_ATTRIBUTE, OP_VERTEX
from immediate.core.meshes import MESH_VERTICES, Mesh
from immediate.core.operations import check_mode
from immediate.errors import invalid_value
from immediate.gl.commands import Action, capturing, not_negative, one_of, unlisted_anywhere

_INDEX_TYPES = (gl.GL_UNSIGNED_BYTE, gl.GL_UNSIGNED_SHORT, gl.GL_UNSIGNED_INT)


def _read(rows: slice | Array, end: int) -> dict[int, Array]:
    return {slot: array.read(slot, rows, end) for slot, array in current().arrays.items() if array.enabled}


def _stream(mode: int, columns: dict[int, Array]) -> None:
    current().prepare()
    current().recorder.draw_columns(mode, columns)


def _draw(mode: int, rows: slice | Array, count: int, end: int) -> Action:
    context = current()
    if not count or not context.arrays[POSITION].enabled:
        return lambda: None  # Without positions there are no vertices.
    columns = _read(rows, end)
    if context.compiling is None or count < MESH_VERTICES:
        return functools.partial(_stream, mode, columns)
    mesh = Mesh(context.backend, lambda recorder: recorder.draw_columns(mode, columns), 0, 0)
    context.compiling.meshes.append(mesh)
    return functools.partial(context.draw_mesh, mesh)


def _draw_elements(mode: int, count: int, type: int, indices: Data) -> Action:
    not_negative(count=count)
    check_mode(mode)
    dtype = DTYPES[one_of(type, _INDEX_TYPES, "GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT or GL_UNSIGNED_INT")]
    rows = read_array(indices, count, dtype)
    return _draw(mode, rows, count, int(rows.max(initial=0)) + 1)


@capturing
def glDrawArrays(mode: Mode, first: Integer, count: Integer) -> Action:
    """Draw `count` consecutive elements of the enabled arrays."""
    not_negative(first=first, count=count)
    check_mode(mode)
    return _draw(mode, slice(first, None), count, first + count)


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
    for slot, rows in sorted(_read(slice(i, None), i + 1).items(), reverse=True):
        a, b, c, d = np.append(rows[0], (0, 0, 0, 1)[rows.shape[1] :]).tolist()
        submit(OP_VERTEX if slot == POSITION else OP_ATTRIBUTE, slot, a, b, c, d)

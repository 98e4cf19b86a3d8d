"""Feedback: what would be drawn, as tokens and window coordinates (OpenGL 2.1, section 5.3)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Number
from immediate.binding.arguments import Array, Data
from immediate.core.commands.rules import command, one_of
from immediate.core.commands.selection import give_buffer
from immediate.core.device.read_back import COORDINATES, FRONT_COLOR, ReadBack
from immediate.core.draw.primitives import Primitives
from immediate.core.objects.objects import Feedback
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl

# By type: how many values a vertex has of its position, colour and texture coordinates.
_SIZES = {
    gl.GL_2D: (2, 0, 0),
    gl.GL_3D: (3, 0, 0),
    gl.GL_3D_COLOR: (3, 4, 0),
    gl.GL_3D_COLOR_TEXTURE: (3, 4, 4),
    gl.GL_4D_COLOR_TEXTURE: (4, 4, 4),
}


class FeedbackVertex(NamedTuple):
    """In PyOpenGL's form."""

    vertex: Array
    color: Array | None
    texture: Array | None


def parse_feedback(values: Array, type: int) -> list[tuple[Any, ...]]:
    """Return a tuple for each token, with its vertices or its passed value."""
    records: list[tuple[Any, ...]] = []
    at, (position, color, texture) = 0, _SIZES[type]
    while at < len(values):
        token, at = int(values[at]), at + 1
        if token == gl.GL_PASS_THROUGH_TOKEN:
            records.append((token, values[at]))
            at += 1
            continue
        count = 2 if token in (gl.GL_LINE_TOKEN, gl.GL_LINE_RESET_TOKEN) else 1
        if token == gl.GL_POLYGON_TOKEN:
            count, at = int(values[at]), at + 1
        rows = values[at : (at := at + count * (position + color + texture))].reshape(count, -1)
        parts = (np.split(row, [position, position + color]) for row in rows)
        records.append((token, *(FeedbackVertex(p, c if color else None, t if texture else None) for p, c, t in parts)))
    return records


def _write(feedback: Feedback, token: int, *columns: Array) -> None:
    """`columns` has the positions, colours and texture coordinates, with a row for each vertex."""
    rows = np.hstack([column[:, :size] for column, size in zip(columns, _SIZES[feedback.type], strict=True)])
    feedback.write(np.concatenate([[token, len(rows)] if token == gl.GL_POLYGON_TOKEN else [token], rows.ravel()]))


def observe_feedback(feedback: Feedback, transformed: ReadBack) -> None:
    """Once the buffer has overflowed, nothing more can be learnt from it, so the rest is passed over."""
    if feedback.overflowed:
        return
    primitives = Primitives(transformed)
    for token, vertices in primitives:
        _write(feedback, token, primitives.window(vertices), vertices[:, FRONT_COLOR], vertices[:, COORDINATES])
        if feedback.overflowed:
            break


def _feeding_back() -> bool:
    """Say whether this is feedback mode. If so, what is pending has now been written."""
    if current().state.integer(gl.GL_RENDER_MODE) != gl.GL_FEEDBACK:
        return False
    current().flush()
    return True


def report_raster_position(token: int) -> None:
    if _feeding_back():
        coordinates = (gl.GL_TEXTURE0, gl.GL_CURRENT_RASTER_TEXTURE_COORDS)
        keys = (gl.GL_CURRENT_RASTER_POSITION, gl.GL_CURRENT_RASTER_COLOR, coordinates)
        _write(current().feedback, token, *(np.array([current().state.get(key)]) for key in keys))


@command(listed=False)
def glFeedbackBuffer(context: Context, size: Integer, type: GLenum, buffer: Data = None) -> Any:
    """Give feedback mode room for `size` floats, say what a vertex holds, and return the buffer."""
    one_of(type, _SIZES, "a feedback type, such as GL_3D_COLOR")
    feedback = context.feedback
    buffer = give_buffer(feedback, gl.GL_FEEDBACK, size, buffer, "f4")
    feedback.type = type
    return buffer


@command()
def glPassThrough(context: Context, token: Number) -> None:
    """Put a marker into the feedback buffer. Outside feedback mode it is ignored."""
    if _feeding_back():
        context.feedback.write(np.array([gl.GL_PASS_THROUGH_TOKEN, token]))

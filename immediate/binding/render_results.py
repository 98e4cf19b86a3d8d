"""What glRenderMode returns to Python, in PyOpenGL's forms."""

from typing import Any, NamedTuple

import cython

from immediate.core.objects.render_outputs import FARTHEST_HIT, Feedback
from immediate.generated import constants as gl
from immediate.memory import floats_of, whole


class Records(list[Any]):
    """PyOpenGL's result, a list. As a number it is C's: the count of hits, or of feedback values."""

    def __init__(self, records: list[Any], count: int) -> None:
        list.__init__(self, records)
        self._count = count

    def __index__(self) -> int:
        return self._count


class SelectRecord:
    """One hit. It also unpacks as `near, far, names`."""

    def __init__(self, near: float, far: float, names: Any) -> None:
        self.near, self.far, self.names = near, far, names

    def __getitem__(self, key: int | str) -> Any:
        return getattr(self, key) if isinstance(key, str) else (self.near, self.far, self.names)[key]

    def __repr__(self) -> str:
        return f"SelectRecord({self.near}, {self.far}, {self.names})"


class FeedbackVertex(NamedTuple):
    """Each part is an array, or None if the type of feedback lacks it."""

    vertex: Any
    color: Any
    texture: Any


@cython.cfunc
def hit_records(array: Any) -> Any:
    values: list[int] = array.tolist()
    records: list[Any] = []
    at: cython.Py_ssize_t = 0
    while at < len(values):
        end: cython.Py_ssize_t = at + 3 + values[at]
        records.append(SelectRecord(values[at + 1] / FARTHEST_HIT, values[at + 2] / FARTHEST_HIT, values[at + 3 : end]))
        at = end
    return Records(records, len(records))


@cython.cfunc
@cython.inline
def _part(array: Any, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> Any:
    return array[start:end] if start < end else None


@cython.cfunc
def feedback_records(array: Any, feedback: Feedback) -> Any:
    """Each record is a tuple of a token, and its vertices or its passed value."""
    values: cython.p_float = floats_of(array)
    records: list[Any] = []
    at: cython.Py_ssize_t = 0
    while at < len(array):
        token: cython.longlong = whole(values[at])
        record: list[Any] = [token]
        count: cython.longlong = 2 if token in (gl.GL_LINE_TOKEN, gl.GL_LINE_RESET_TOKEN) else 1
        at += 1
        if token == gl.GL_PASS_THROUGH_TOKEN:
            record.append(array[at])
            count, at = 0, at + 1
        elif token == gl.GL_POLYGON_TOKEN:
            count, at = whole(values[at]), at + 1
        while count:
            color: cython.Py_ssize_t = at + feedback.position_size
            texture: cython.Py_ssize_t = color + feedback.color_size
            end: cython.Py_ssize_t = texture + feedback.texture_size
            parts = array[at:color], _part(array, color, texture), _part(array, texture, end)
            record.append(tuple.__new__(FeedbackVertex, parts))  # The class's own constructor is written in Python.
            count, at = count - 1, end
        records.append(tuple(record))
    return Records(records, len(array))

"""glVertices, which gives whole arrays of vertices between glBegin and glEnd. OpenGL has no such command."""

from collections.abc import Sequence

import cython
import numpy as np

from immediate.binding.arguments import Array, Data
from immediate.core.commands.rules import command
from immediate.core.state.context import Context
from immediate.errors import invalid_operation
from immediate.glsl.layout import COLOR, NORMAL, POSITION, TEXTURE_COORDINATE


@cython.cfunc
def _rows(name: str, data: Data, widths: Sequence[int]) -> Array:
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"expected numbers for {name}, not {array.dtype if array.ndim else type(data).__name__}")
    if array.shape == (0,):
        return np.empty((0, widths[0]))
    if array.ndim < 2 or array.shape[-1] not in widths:
        expected = " or ".join(map(str, widths))
        raise ValueError(f"expected rows of {expected} numbers for {name}, but its shape is {array.shape}")
    # Further down, unsigned bytes stand for 0 to 1.
    array = array.astype(np.int16) if array.dtype == np.uint8 and name != "colors" else array
    return array.reshape(-1, array.shape[-1])


@command(listed=False, anywhere=True)
def glVertices(
    context: Context, positions: Data, colors: Data = None, normals: Data = None, texcoords: Data = None
) -> None:
    """Give a vertex for each row of `positions`, as a loop of glColor, glNormal, glTexCoord and glVertex would.

    Each other array has as many rows. Colours of type uint8 run from 0 to 255.
    """
    columns = {POSITION: _rows("positions", positions, (2, 3, 4))}
    count = len(columns[POSITION])
    for slot, name, data, widths in (
        (COLOR, "colors", colors, (3, 4)),
        (NORMAL, "normals", normals, (3,)),
        (TEXTURE_COORDINATE, "texcoords", texcoords, (1, 2, 3, 4)),
    ):
        if data is not None and len(columns.setdefault(slot, _rows(name, data, widths))) != count:
            raise ValueError(f"there are {count} positions, but {len(columns[slot])} {name}")
    if context.compiling is not None:
        context.compiling.append_columns(columns)
        if not context.compiling.executes:
            return
    if not context.recorder.inside:
        raise invalid_operation("glVertices must be called between glBegin and glEnd")
    context.recorder.add_columns(columns)
    context.streams.assign_last(columns)

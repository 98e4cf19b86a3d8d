"""What a query gives when it is ignored. PyOpenGL returns the zeros that it had made ready for the answer."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from immediate.binding.numbers import as_signed, as_unsigned
from immediate.core.state.table import VARIABLES
from immediate.generated import constants as gl

_MOST_NAMES = 1 << 20
_STATE_TYPES = {"Boolean": np.uint8, "Integer": np.int32, "Float": np.float32, "Double": np.float64}
# Of the state that is not in the table.
_SIZES = {gl.GL_CURRENT_COLOR: 4, gl.GL_CURRENT_NORMAL: 3, gl.GL_CURRENT_TEXTURE_COORDS: 4} | dict.fromkeys(
    (
        gl.GL_MAX_VIEWPORT_DIMS,
        gl.GL_POINT_SIZE_RANGE,
        gl.GL_LINE_WIDTH_RANGE,
        gl.GL_ALIASED_POINT_SIZE_RANGE,
        gl.GL_ALIASED_LINE_WIDTH_RANGE,
    ),
    2,
)


def _zeros(size: int, dtype: Any) -> Any:
    return dtype(0) if size == 1 else np.zeros(size, dtype)


def blank_result(name: str, arguments: tuple[Any, ...], usual: object) -> object:
    if len(arguments) != 1:
        return usual
    if re.fullmatch(r"glGen[A-Z]\w+", name) and usual is None:
        return _zeros(max(0, min(as_signed(arguments[0]), _MOST_NAMES)), np.uint32)
    if match := re.fullmatch(rf"glGet({'|'.join(_STATE_TYPES)})v?", name):
        wanted = as_unsigned(arguments[0])
        variable = VARIABLES.get(wanted) or VARIABLES.get((gl.GL_TEXTURE0, wanted))
        size = variable.size if variable else _SIZES.get(wanted, 1)
        zeros = _zeros(size, _STATE_TYPES[match[1]])
        return zeros.reshape(4, 4) if size == 16 else zeros
    return usual

"""The tables and filters of the imaging subset (OpenGL 2.1, section 3.6.3). Their parameters are in the state table."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.formats.texture_formats import FORMATS
from immediate.generated import constants as gl

# By base format: the channel of a table that acts on each of R, G, B and A. Luminance and intensity lie in red.
ACTING_CHANNELS: dict[int, dict[int, int]] = {
    gl.GL_ALPHA: {3: 3},
    gl.GL_LUMINANCE: {0: 0, 1: 0, 2: 0},
    gl.GL_LUMINANCE_ALPHA: {0: 0, 1: 0, 2: 0, 3: 3},
    gl.GL_INTENSITY: {0: 0, 1: 0, 2: 0, 3: 0},
    gl.GL_RGB: {0: 0, 1: 1, 2: 2},
    gl.GL_RGBA: {0: 0, 1: 1, 2: 2, 3: 3},
}
_LARGEST = np.finfo(np.float32).max


class Table(NamedTuple):
    """A colour table, a filter, a histogram, or the minima and maxima."""

    internal_format: int = gl.GL_RGBA  # 0 for a proxy that did not fit.
    values: Array = np.zeros((0, 0, 4), np.float32)  # By row, column and channel.
    column: Array | None = None  # Of a separable filter, whose values are its row.
    sink: bool = False

    @property
    def base(self) -> int:
        return FORMATS[self.internal_format].base if self.internal_format else 0

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def height(self) -> int:
        return len(self.values if self.column is None else self.column)


class Tables(dict[int, Table]):
    """By target. One that the program has not given is empty."""

    def __missing__(self, target: int) -> Table:
        return self.setdefault(target, Table(values=no_extremes())) if target == gl.GL_MINMAX else Table()


def no_extremes() -> Array:
    """Return the minima and maxima of no pixels."""
    return np.array([[[_LARGEST] * 4, [-_LARGEST] * 4]], np.float32)

"""What lies around each pixel of a plane: extremes, sums and connected groups. A plane is the last two axes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Plane = NDArray[Any]


def _spread(plane: Plane, reach: int, pick: np.ufunc) -> Plane:
    for _ in range(min(reach, max(plane.shape))):
        for _ in "xy":
            before, plane = plane, plane.copy(order="K")
            pick(plane[..., 1:], before[..., :-1], out=plane[..., 1:])
            pick(plane[..., :-1], before[..., 1:], out=plane[..., :-1])
            plane = plane.swapaxes(-1, -2)
    return plane


def highest(plane: Plane, reach: int) -> Plane:
    """Return the highest value within `reach` pixels of each."""
    return _spread(plane, reach, np.maximum)


def lowest(plane: Plane, reach: int) -> Plane:
    """Return the lowest value within `reach` pixels of each."""
    return _spread(plane, reach, np.minimum)


def total(plane: Plane, reach: int) -> Plane:
    """Return the sum of the whole numbers within `reach` pixels of each."""
    side = 2 * reach + 1
    margins = [(0, 0)] * (plane.ndim - 2) + [(reach + 1, reach)] * 2
    # The running sums of a large picture wrap round, which leaves their differences right.
    sums = np.pad(plane, margins).cumsum(axis=-1, dtype=np.int32).cumsum(axis=-2, dtype=np.int32)
    rows = sums[..., side:, :] - sums[..., :-side, :]
    return np.asarray(rows[..., side:] - rows[..., :-side])


def groups(marked: Plane) -> Plane:
    """Return a number for each marked pixel, in reading order. Pixels with at most one between them share it."""
    # Grown to 2x2, such pixels touch. The margin ends each row's last run.
    grown = np.pad(marked, ((0, 1), (1, 2)))
    grown[1:] |= grown[:-1].copy()
    grown[:, 1:] |= grown[:, :-1].copy()
    width, flat = grown.shape[1], grown.ravel()
    starts = flat & ~np.roll(flat, 1)
    runs = starts.cumsum() - 1

    # Where runs of neighbouring rows touch, the first pixel of one of them does.
    firsts = np.flatnonzero(starts)
    beside = (firsts[:, None] + [-width - 1, -width, -width + 1, width - 1, width, width + 1]).clip(0, flat.size - 1)
    one, which = np.nonzero(flat[beside])
    other = runs[beside[one, which]]

    roots = np.arange(len(firsts))
    while (roots[one] != roots[other]).any():
        ends = roots[one], roots[other]
        np.minimum.at(roots, np.maximum(*ends), np.minimum(*ends))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return np.asarray(roots[runs.reshape(grown.shape)[:-1, 1:-2][marked]])

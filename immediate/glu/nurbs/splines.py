"""B-splines, cut into Bézier patches and evaluated.

A curve is held as a surface whose v has order 1, so that both take the same path.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.nurbs import faults
from immediate.glu.nurbs.faults import NurbsFault

HIGHEST_ORDER = 24
MOST_POINTS = 1 << 18  # The control points of one map, or the corners of one trimming loop.
MOST_BEZIER_POINTS = 1 << 22  # In all the patches of one map.
_CACHED_KNOTS = 128
_SPANS_AT_ONCE = 512
NEAR = 1e-5  # Knots, or ends of trimming curves, that are closer than this are the same.


class Basis(NamedTuple):
    """The knots and order along u or v."""

    knots: tuple[float, ...]
    order: int

    @property
    def size(self) -> int:
        """The number of control points."""
        return len(self.knots) - self.order

    @property
    def domain(self) -> tuple[float, float]:
        return self.knots[self.order - 1], self.knots[-self.order]

    def check(self) -> None:
        if not 1 <= self.order <= HIGHEST_ORDER:
            raise NurbsFault(faults.BAD_ORDER)
        if self.size < self.order:
            raise NurbsFault(faults.TOO_FEW_KNOTS)
        if not all(map(math.isfinite, self.knots)):
            raise NurbsFault(faults.BAD_KNOTS)
        if self.domain[1] - self.domain[0] < NEAR:
            raise NurbsFault(faults.EMPTY_DOMAIN)
        if list(self.knots) != sorted(self.knots):
            raise NurbsFault(faults.DECREASING_KNOTS)
        if any(high - low < NEAR for low, high in zip(self.knots, self.knots[self.order :], strict=False)):
            raise NurbsFault(faults.REPEATED_KNOT)


CONSTANT = Basis((0, 1), 1)


class Spline(NamedTuple):
    target: int  # Such as GL_MAP2_NORMAL.
    bases: tuple[Basis, Basis]
    points: Array  # By u, v and component.


Breaks = tuple[tuple[float, ...], ...]  # The borders of the patches, along u and along v.


def shared_breaks(splines: Sequence[Spline]) -> Breaks:
    """Cut the domain that all the splines cover wherever one of them has a knot."""
    return tuple(_breaks(bases) for bases in zip(*(spline.bases for spline in splines), strict=True))


def _breaks(bases: Sequence[Basis]) -> tuple[float, ...]:
    low, high = max(basis.domain[0] for basis in bases), min(basis.domain[1] for basis in bases)
    if high - low < NEAR:
        raise NurbsFault(faults.DISJOINT_DOMAINS)
    breaks = [low]
    for knot in sorted({knot for basis in bases for knot in basis.knots}):
        if min(knot - breaks[-1], high - knot) >= NEAR:
            breaks.append(knot)
    return (*breaks, high)


def _blossoms(knots: Array, order: int, breaks: tuple[float, ...]) -> tuple[Array, Array]:
    """Return the control points that each span depends on, and the matrix that makes Bézier points of them.

    Bézier point i of the span from a to b is the spline's blossom at i times b, and a for the rest. De Boor's
    algorithm gives a blossom when each of its rounds has an argument of its own.
    """
    lows, highs = np.array(breaks[:-1]), np.array(breaks[1:])
    used = np.searchsorted(knots, (lows + highs) / 2, "right")[:, None] + np.arange(-order, 0)
    rows = np.broadcast_to(np.eye(order), (len(lows), order, order, order))  # By span, Bézier point and de Boor point.
    for turn in range(1, order):
        argument = np.where(np.arange(order) >= turn, highs[:, None], lows[:, None])
        left, right = knots[used[:, None, turn:]], knots[used[:, None, turn:] + order - turn]
        share = ((argument[..., None] - left) / (right - left))[..., None]
        rows = rows[:, :, :-1] * (1 - share) + rows[:, :, 1:] * share
    return used, rows[:, :, 0]


@functools.lru_cache(maxsize=64)
def _cached_extraction(basis: Basis, breaks: tuple[float, ...]) -> tuple[Array, Array]:
    return _blossoms(np.array(basis.knots), basis.order, breaks)


def _extraction(basis: Basis, breaks: tuple[float, ...]) -> tuple[Array, Array]:
    """Small ones are kept. A long one goes in parts, since each span takes room for the cube of the order."""
    if max(len(basis.knots), len(breaks)) <= _CACHED_KNOTS:
        return _cached_extraction(basis, breaks)
    knots, starts = np.array(basis.knots), range(0, len(breaks) - 1, _SPANS_AT_ONCE)
    parts = [_blossoms(knots, basis.order, breaks[start : start + _SPANS_AT_ONCE + 1]) for start in starts]
    return np.concatenate([used for used, _ in parts]), np.concatenate([rows for _, rows in parts])


def fits(spline: Spline, breaks: Breaks) -> bool:
    """Say whether the patches are within the limits. The order multiplies the points along each direction."""
    lengths = [(len(places) - 1) * basis.order for basis, places in zip(spline.bases, breaks, strict=True)]
    return max(lengths) <= MOST_POINTS and math.prod(lengths) <= MOST_BEZIER_POINTS


def bezier_patches(spline: Spline, breaks: Breaks) -> Array:
    """Return control points by span in u, span in v, point in u, point in v and component."""
    if not fits(spline, breaks):
        raise NurbsFault(faults.TOO_LARGE)
    (used_u, along_u), (used_v, along_v) = map(_extraction, spline.bases, breaks)
    nets = spline.points[used_u[:, None, :, None], used_v[None, :, None, :]]
    return np.asarray(np.einsum("tbj,stajk->stabk", along_v, np.einsum("sai,stijk->stajk", along_u, nets)))


def bernstein(order: int, shares: Array) -> Array:
    """Return the weight of each control point (a row) at each share of the way along a Bézier curve."""
    weights = np.ones((order, len(shares)))
    rest = 1 - shares
    for last in range(1, order):
        weights[last] = weights[last - 1] * shares
        weights[:last] *= rest
    for place in range(1, order - 1):
        weights[place] *= math.comb(order - 1, place)
    return weights


class Samples:
    """Places on patches, to evaluate maps at. `runs` gives each patch in turn, with the number of its places."""

    def __init__(self, shares: Array, runs: Sequence[tuple[tuple[int, int], int]]) -> None:
        self.shares = shares  # Two rows, for u and v, each from 0 to 1 across the patch.
        self.runs = runs
        self._weights: dict[tuple[int, int], Array] = {}

    def _along(self, axis: int, order: int) -> Array:
        if (axis, order) not in self._weights:
            self._weights[axis, order] = bernstein(order, self.shares[axis])
        return self._weights[axis, order]

    def values(self, patches: Array) -> Array:
        """Return a row for each component."""
        *_, order_u, order_v, size = patches.shape
        result = np.zeros((size, self.shares.shape[1]))
        if order_u and order_v:
            along_u, along_v, start = self._along(0, order_u), self._along(1, order_v), 0
            for patch, count in self.runs:
                run = slice(start, start + count)
                curves = (patches[patch].reshape(order_u, -1).T @ along_u[:, run]).reshape(order_v, size, count)
                np.einsum("bkn,bn->kn", curves, along_v[:, run], out=result[:, run])
                start += count
        return result

    def normals(self, patches: Array, positions: Array) -> Array:
        """Return unit normals, or zero where the surface has no tangent plane, as at a pole."""
        along_u, along_v = (self.values(np.diff(patches, axis=axis)) for axis in (2, 3))
        if len(positions) == 4:  # The quotient rule, without its denominator.
            along_u, along_v = (slope[:3] * positions[3] - positions[:3] * slope[3] for slope in (along_u, along_v))
        normals = along_u[[1, 2, 0]] * along_v[[2, 0, 1]] - along_u[[2, 0, 1]] * along_v[[1, 2, 0]]
        length, slope_u, slope_v = (np.einsum("kn,kn->n", rows, rows) for rows in (normals, along_u, along_v))
        noise = (1e-7 * (slope_u + slope_v)) ** 2
        return np.asarray(normals / np.sqrt(np.where(length > noise, length, np.inf)))

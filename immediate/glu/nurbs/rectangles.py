"""Meshing a rectangle of the domain: an even grid inside, joined to sides that are sampled at rates of their own."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.nurbs.meshes import Mesh, lattice
from immediate.glu.nurbs.sampling import spaced, whole_steps

Bounds = tuple[float, float, float, float]  # Left, bottom, right and top.
_CACHED_CELLS = 1024


class Sides(NamedTuple):
    """The samples on each side, corners included, in rising order of u or v."""

    bottom: Array
    top: Array
    left: Array
    right: Array


def grid_size(bounds: Bounds, steps: Sequence[float]) -> tuple[int, int]:
    """Return the cells in u and in v. As in libGLU, u gets one more than it needs."""
    width, height = np.float32(bounds[2] - bounds[0]), np.float32(bounds[3] - bounds[1])
    return (
        1 if steps[0] > width else 2 + whole_steps(float(width), steps[0]),
        1 if steps[1] >= height else 1 + whole_steps(float(height), steps[1]),
    )


def _stitch(upper: Array, lower: Array, upper_places: Array, lower_places: Array) -> Array:
    """Join two parallel rows of vertices. Each edge takes the first vertex of the other row past its start."""
    below = np.searchsorted(lower_places, upper_places[:-1], "left")
    above = np.searchsorted(upper_places, lower_places[:-1], "right")
    hanging = np.column_stack([lower.take(below, mode="clip"), upper[1:], upper[:-1]])
    standing = np.column_stack([upper.take(above, mode="clip"), lower[:-1], lower[1:]])
    # libGLU draws these as fans, which decides the corner that comes last.
    turned = (below < len(lower)) & (lower_places.take(below, mode="clip") < upper_places[1:])
    hanging[turned] = hanging[turned][:, [1, 2, 0]]
    turned = (above < len(upper)) & (upper_places.take(above, mode="clip") <= lower_places[1:])
    standing[turned] = standing[turned][:, [2, 0, 1]]
    return np.concatenate([hanging, standing])


def _band(
    bottom: list[int], top: list[int], left: list[int], right: list[int]
) -> tuple[list[tuple[int, ...]], list[int]]:
    """Span a rectangle with no vertex inside by fans at its ends and a quad strip between them.

    `bottom` and `top` run from the left, and the other two from the bottom.
    """
    down = left[::-1]
    strip: list[int]
    if len(top) == 2:
        fans, strip = [(top[1], down + bottom[1:-1]), (bottom[-2], right)], []
    elif len(bottom) == 2:
        fans, strip = [(bottom[0], right + top[-2:0:-1]), (top[1], down)], []
    else:
        half_left, half_right = len(left) // 2, len(right) // 2
        fans = [
            (top[1], down[: half_left + 1]),
            (bottom[1], [top[1], *down[half_left:]]),
            (top[-2], right[half_right:]),
            (bottom[-2], [*right[: half_right + 1], top[-2]]),
        ]
        rungs = min(len(top), len(bottom)) - 2
        upper, lower = (1 + (len(row) - 2 - rungs) // 2 for row in (top, bottom))
        # The longer row has vertices to spare at both ends.
        fans += [(top[1], bottom[1 : lower + 1]), (top[-2], bottom[lower + rungs - 1 : -1])]
        fans += [(bottom[1], top[upper:0:-1]), (bottom[-2], top[upper + rungs - 1 : -1][::-1])]
        strip = [vertex for rung in range(rungs) for vertex in (top[upper + rung], bottom[lower + rung])]
    return [(apex, *edge) for apex, rim in fans for edge in itertools.pairwise(rim)], strip


def rectangle(sides: Sides, cells: tuple[int, int], orders: Sequence[int]) -> Mesh:
    """`orders` are the surface's. A band's rungs follow the direction in which it is straight."""
    ends = np.cumsum([0, *map(len, sides)]).tolist()
    bottom, top, left, right = rows = [np.arange(*pair, dtype=np.int32) for pair in itertools.pairwise(ends)]
    outline = np.empty((ends[-1], 2))
    outline[bottom, 0], outline[bottom, 1] = sides.bottom, sides.left[0]
    outline[top, 0], outline[top, 1] = sides.top, sides.left[-1]
    outline[left, 0], outline[left, 1] = sides.bottom[0], sides.left
    outline[right, 0], outline[right, 1] = sides.bottom[-1], sides.right
    if min(cells) == 1:
        upright = orders[1] != 2 and (orders[0] == 2 or len(bottom) + len(top) < len(left) + len(right))
        triangles, strip = _band(
            *(row.tolist() for row in ((right, left, bottom[::-1], top[::-1]) if upright else rows))
        )
        return Mesh(outline, np.array(triangles, np.int32), quad_strips=[np.array(strip)] if len(strip) > 2 else [])
    us, vs = (spaced(side[0], side[-1], count)[1:-1] for side, count in zip(sides[::2], cells, strict=True))
    inner, grid = lattice(us, vs, len(outline))
    frame = [
        _stitch(top, grid[:, -1], sides.top, us),
        _stitch(grid[:, 0], bottom, us, sides.bottom),
        _stitch(left, grid[0], sides.left, vs),
        _stitch(grid[-1], right, vs, sides.right),
    ]
    return Mesh(np.concatenate([outline, inner]), np.concatenate(frame), [grid] if min(cells) > 2 else [])


@functools.lru_cache(maxsize=512)
def _even_rectangle(bounds: Bounds, counts: tuple[int, ...], cells: tuple[int, int], orders: tuple[int, ...]) -> Mesh:
    sides = (spaced(bounds[side // 2], bounds[side // 2 + 2], count) for side, count in enumerate(counts))
    return rectangle(Sides(*sides), cells, orders)


def even_rectangle(bounds: Bounds, counts: tuple[int, ...], cells: tuple[int, int], orders: tuple[int, ...]) -> Mesh:
    """`counts` are the even steps on each side. Small meshes are kept, since the next frame mostly wants the same."""
    small = cells[0] * cells[1] + sum(counts) <= _CACHED_CELLS
    return (_even_rectangle if small else _even_rectangle.__wrapped__)(bounds, counts, cells, orders)

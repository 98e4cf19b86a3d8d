"""Meshing an irregular outline: the cells of a grid that lie wholly inside, and triangles in the margin round them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely  # type: ignore[import-untyped, unused-ignore]

from immediate.binding.arguments import Array
from immediate.glu.nurbs.meshes import Mesh, lattice
from immediate.glu.nurbs.rectangles import Bounds
from immediate.glu.nurbs.sampling import spaced
from immediate.glu.planes import Place, Triangle, turn

_FLAT = 1e-6  # The area, in cells of the grid, below which three points lie on a line.


class _Margin:
    """Anticlockwise triangles, held as the corner on the left of each directed edge."""

    def __init__(self, triangles: Sequence[Triangle], cell: Place) -> None:
        self._apex: dict[tuple[Place, Place], Place] = {}
        self._cell = cell
        self._flat = _FLAT * cell[0] * cell[1]
        for a, b, c in triangles:
            self._add(*((a, b, c) if turn(a, b, c) > 0 else (a, c, b)))

    def __iter__(self) -> Iterator[Triangle]:
        return ((a, b, c) for (a, b), c in self._apex.items() if a < b and a < c)

    def _add(self, a: Place, b: Place, c: Place) -> None:
        self._apex[a, b], self._apex[b, c], self._apex[c, a] = c, a, b

    def insert(self, point: Place) -> None:
        """Make a vertex of a point, unless it is outside or on the outline."""
        for a, b, c in self:
            if turn(a, b, point) < -self._flat:
                continue
            area, a, b, c = min((turn(p, q, point), p, q, r) for p, q, r in ((a, b, c), (b, c, a), (c, a, b)))
            if area > self._flat:
                rim = [a, b, c]
            elif area >= -self._flat and (b, a) in self._apex:
                rim = [a, self._apex[b, a], b, c]
            else:
                continue
            edges = list(zip(rim, [*rim[1:], a], strict=True))
            if min(turn(*edge, point) for edge in edges) > 0:
                if len(rim) == 4:
                    del self._apex[a, b], self._apex[b, a]
                for edge in edges:
                    self._add(*edge, point)
                return

    def _swept_last(self, corners: Sequence[Place], root: Place | None) -> Place:
        us, vs = zip(*corners, strict=True)
        if (max(us) - min(us)) * self._cell[1] > (max(vs) - min(vs)) * self._cell[0]:
            return max(corners) if root in corners else min(corners)
        return min(corners, key=lambda point: (point[1], point[0]))

    def comb(self, root: Place | None) -> None:
        """Turn diagonals to where a sweep along the margin would put them: downwards, or to the left.

        That is near to what libGLU does. It shows most in the shading beside a long straight edge, where the
        triangles all fan from one end. From the `root`, if there is one, the sweep goes to the right.
        """
        apex = self._apex
        waiting = [(a, b) for a, b in apex if a < b]
        removed = set()
        while waiting:
            a, b = waiting.pop()
            c, d = apex.get((a, b)), apex.get((b, a))
            if c is None or d is None or turn(a, d, c) <= self._flat or turn(b, c, d) <= self._flat:
                continue
            # The two directions can disagree, so no diagonal is allowed back.
            if (c, d) not in removed and self._swept_last((a, b, c, d), root) in (a, b):
                del apex[a, b], apex[b, a]
                removed |= {(a, b), (b, a)}
                self._add(a, d, c)
                self._add(b, c, d)
                waiting += [(a, d), (d, b), (b, c), (c, a)]


def _whole_cells(outline: Array, us: Array, vs: Array, inside: Array) -> Array:
    """Mark the cells whose corners are inside, and which no spike of the outline enters between two rows."""
    lefts, rights = np.full(len(vs) + 1, -np.inf), np.full(len(vs) + 1, np.inf)
    rise = np.diff(outline[:, 1])
    for ends in (outline[:-1], outline[1:]):
        rows = np.searchsorted(vs, ends[:, 1])
        np.maximum.at(lefts, rows[rise < 0], ends[rise < 0, 0])
        np.minimum.at(rights, rows[rise > 0], ends[rise > 0, 0])
    clear = (us[:-1, None] > lefts[1:-1]) & (us[1:, None] < rights[1:-1])
    return np.asarray(clear & inside[:-1, :-1] & inside[1:, :-1] & inside[:-1, 1:] & inside[1:, 1:])


def _without_cells(shape: Any, places: Array, grid: Array, cells: Array) -> Any:
    """Return the shape without the cells, with a vertex at each point of the grid on their border."""
    if not cells.any():
        return shape
    padded = np.pad(cells, 1)
    level, upright = padded[1:-1, 1:] != padded[1:-1, :-1], padded[1:, 1:-1] != padded[:-1, 1:-1]
    starts, ends = (np.concatenate([grid[part][level], grid[:, part][upright]]) for part in (np.s_[:-1], np.s_[1:]))
    blocks = shapely.polygonize(shapely.linestrings(places[np.column_stack([starts, ends])]))
    return shapely.Polygon(shape.exterior, [block.exterior for block in blocks.geoms])


def irregular(ring: tuple[Place, ...], bounds: Bounds, size: tuple[int, int]) -> Mesh:
    """Mesh an outline that no level line crosses more than twice, on a grid of `size` cells across its bounds."""
    outline = np.array(ring)
    shape = shapely.polygons(outline)
    us, vs = (spaced(bounds[axis], bounds[axis + 2], size[axis])[1:-1] for axis in (0, 1))
    places, grid = lattice(us, vs)
    shapely.prepare(shape)
    inside = shapely.contains_xy(shape, places).reshape(grid.shape)
    cells = _whole_cells(outline, us, vs, inside) if inside.size else inside
    rest = _without_cells(shape, places, grid, cells)
    points = map(tuple, shapely.get_coordinates(shapely.constrained_delaunay_triangles(rest)).tolist())
    cell = (bounds[2] - bounds[0]) / size[0], (bounds[3] - bounds[1]) / size[1]
    margin = _Margin([rows[:3] for rows in zip(*[points] * 4, strict=True)], cell)
    grids = []
    for row in np.flatnonzero(cells.any(axis=0)).tolist():
        first, last = np.flatnonzero(cells[:, row])[[0, -1]].tolist()
        grids.append(grid[first : last + 2, row : row + 2])
        inside[first : last + 2, row : row + 2] = False
    for u, v in places[inside.ravel()].tolist():  # Points of the grid that are the corner of no whole cell.
        margin.insert((u, v))
    # libGLU fans from the lowest vertex if the edge that comes down to it passes a row of the grid.
    above, lowest = min(itertools.pairwise(ring), key=lambda edge: edge[1][::-1])
    margin.comb(lowest if len(vs) and above[1] > vs[0] else None)
    numbers: dict[Place, int] = {}
    triangles = [[numbers.setdefault(corner, len(numbers)) for corner in triangle] for triangle in margin]
    used, renumbered = np.unique(np.concatenate([grid[:0], *grids], axis=None), return_inverse=True)
    pieces = np.split(renumbered + len(numbers), np.cumsum([each.size for each in grids]))[:-1]
    return Mesh(
        np.concatenate([np.reshape(list(numbers), (-1, 2)), places[used]]),
        np.array(triangles, np.int32).reshape(-1, 3),
        [piece.reshape(-1, 2) for piece in pieces],
    )

"""The faces into which edges divide a plane, however they cross, for the tessellator and for trimming.

shapely does the geometry. It is slow to import, so import this module only where it is needed.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import shapely  # type: ignore[import-untyped, unused-ignore]

from immediate.binding.arguments import Array
from immediate.glu.planes import Place, Ring, TooManyCrossings, cross, places_of

# Both are shares of the largest coordinate.
_NEAR = 1e-10  # A crossing lies this close to its edges.
_GRID = 2.0**-40

MOST_CROSSINGS = 1 << 17
_MOST_PAIRS = 1 << 21  # Of edges that are compared at once.


def edges_of(lines: Iterable[Sequence[Place] | Array]) -> Array:
    """Return the two ends of each edge of some polylines."""
    return np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in map(np.asarray, lines)])


def _neighbours(tree: Any, shapes: Array) -> Iterator[tuple[Array, Array]]:
    """Yield the numbers of the shapes and of the tree's edges whose boxes meet, in portions of a bounded size."""
    step = max(_MOST_PAIRS // max(len(tree), 1), 16)
    for first in range(0, len(shapes), step):
        shape, edge = tree.query(shapes[first : first + step])
        yield shape + first, edge


def _reaches(one: Array, other: Array) -> Array:
    """Mark the edges of `one` that cross or touch the line through their partner."""
    sides = np.sign(cross(other[:, 1:] - other[:, :1], one - other[:, :1]))
    return np.asarray(sides[:, 0] * sides[:, 1] <= 0)


def _check_crossings(edges: Array) -> None:
    """A few thousand edges can cross in millions of places, so count those before any is made."""
    if math.comb(len(edges), 2) <= MOST_CROSSINGS:
        return
    lines, crossings = shapely.linestrings(edges), 0
    if shapely.is_simple(shapely.multilinestrings(lines)):
        return
    for first, second in _neighbours(shapely.STRtree(lines), lines):
        one, other = edges[first[first < second]], edges[second[first < second]]
        meeting = _reaches(one, other) & _reaches(other, one)
        joined = (one[meeting, :, None] == other[meeting, None]).all(axis=3).any(axis=(1, 2))
        if (crossings := crossings + int((~joined).sum())) > MOST_CROSSINGS:
            raise TooManyCrossings


def _rising_beyond(edges: Array, points: Array) -> Array:
    """Of the edges that lie wholly to the right of each point, count those that rise past it, less those that fall.

    That is the number of their starts that are not above the point, less the number of such ends. With the edges in
    order from the right, a point's edges are the first few. As in a Fenwick tree, those are one block of edges for each
    bit of their number, and each block has its heights sorted, so a row of faces does not meet every edge of the row.
    """
    lefts = edges[:, :, 0].min(axis=1)
    order = np.argsort(-lefts)
    counts = np.searchsorted(-lefts[order], -points[:, 0])
    heights = np.sort(points[:, 1])
    ranks, point_ranks = np.searchsorted(heights, edges[order, :, 1].T), np.searchsorted(heights, points[:, 1])
    rising = np.zeros(len(points), int)
    for bit in range(int(counts.max(initial=0)).bit_length()):
        starts, ends = np.sort((np.arange(len(edges)) >> bit) * (len(points) + 1) + ranks)
        limits = ((counts >> bit) - 1) * (len(points) + 1) + point_ranks
        rising += (counts >> bit & 1) * (starts.searchsorted(limits, "right") - ends.searchsorted(limits, "right"))
    return rising


class Faces:
    """`edges` form closed contours. `cuts` are further edges, which divide faces but wind round nothing.

    Neighbours have the same vertices along the border that they share.
    """

    def __init__(self, edges: Array, cuts: Array | None = None) -> None:
        cuts = edges[:0] if cuts is None else cuts
        self._size = math.ldexp(1, math.frexp(max(np.abs(edges).max(), np.abs(cuts).max(initial=0)))[1])
        self._grid: float | None = None
        _check_crossings(np.concatenate([edges, cuts]))
        self._node(edges, cuts)
        if not self._noded.is_simple:
            # Edges that all but overlap can still cross after rounding. On a grid they cannot.
            self._grid = _GRID * self._size
            self._node(self.rounded(edges), self.rounded(cuts))
        self._polygons = shapely.get_parts(shapely.polygonize([self._noded]))

    def rounded(self, points: Array) -> Array:
        """Return the places that the faces have for some of the edges' ends."""
        return np.asarray(np.rint(points / self._grid) * self._grid) if self._grid else points

    def _node(self, edges: Array, cuts: Array) -> None:
        """Cut the edges wherever they meet."""
        self.edges = edges[(edges[:, 0] != edges[:, 1]).any(axis=1)]
        self._tree = shapely.STRtree(shapely.linestrings(self.edges))
        lines = np.concatenate([self._tree.geometries, shapely.linestrings(cuts)])
        self._noded = shapely.union_all(lines, grid_size=self._grid)

    def vertices(self) -> set[Place]:
        """Return the ends of the edges, and their crossings."""
        return set(places_of(shapely.get_coordinates(self._noded)))

    def edges_through(self, places: Sequence[Place]) -> list[list[int]]:
        """Return the numbers of the edges that pass through each place, after that of the nearest."""
        points = shapely.points(places)
        near = [[edge] for edge in self._tree.nearest(points).tolist()]
        for point, edge in self._tree.query(points, "dwithin", _NEAR * self._size).T.tolist():
            near[point].append(edge)
        return near

    @functools.cached_property
    def middles(self) -> Array:
        """A point in each face. It keeps clear of the spikes of no width that may reach into the face."""
        points, near = shapely.point_on_surface(self._polygons), _NEAR * self._size
        for face in np.unique(self._tree.query(points, "dwithin", near)[0]):
            edges = shapely.multilinestrings(self._tree.geometries[self._tree.query(self._polygons[face])])
            with np.errstate(all="ignore"):  # shapely passes on the flags that GEOS leaves set.
                clear = shapely.difference(self._polygons[face], shapely.buffer(edges, 2 * near, quad_segs=1))
            if not clear.is_empty:
                points[face] = shapely.point_on_surface(clear)
        return np.asarray(shapely.get_coordinates(points))

    @functools.cached_property
    def windings(self) -> Array:
        """Each face's winding number: the edges to its right that rise, less those that fall."""
        windings = _rising_beyond(self.edges, self.middles)
        for ray, edge in _neighbours(self._tree, shapely.points(self.middles)):
            start, end = (self.edges[edge] - self.middles[ray, None]).transpose(1, 0, 2)
            direction = (end[:, 1] > 0).astype(int) - (start[:, 1] > 0)
            passing = direction * (np.sign(cross(start, end)) == direction)
            windings += np.bincount(ray, passing, len(windings)).astype(int)
        return windings

    def rings(self, chosen: Array) -> list[list[Ring]]:
        """Return the rings of each face that a mask has chosen. The outer one comes first."""
        polygons = self._polygons[chosen]
        rings, owners = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
        places = iter(places_of(shapely.get_coordinates(rings)))
        result: list[list[Ring]] = [[] for _ in polygons]
        for owner, count in zip(owners.tolist(), shapely.get_num_coordinates(rings).tolist(), strict=True):
            result[owner].append(list(itertools.islice(places, count)))
        return result


def inner_edges(faces: Sequence[Sequence[Ring]]) -> set[tuple[Place, Place]]:
    """Return the edges that have one of the faces on each side."""
    edges = {edge for rings in faces for ring in rings for edge in itertools.pairwise(ring)}
    return edges & {(end, start) for start, end in edges}

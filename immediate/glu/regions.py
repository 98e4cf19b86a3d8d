"""What a polygon's contours enclose under a winding rule, as triangles or as boundaries (GLU 1.3, section 5.4)."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.crossings import Crossing, Edge, crossings_in_order
from immediate.glu.faces import Faces
from immediate.glu.planes import Place, cross, near_unit_size, places_of
from immediate.glu.triangulation import triangulate

_NEGLIGIBLE = 2.0**-200  # The products of smaller coordinates could underflow.


class Regions:
    """`points` holds the vertices of all contours, and `following` the number of the next vertex of each."""

    def __init__(self, points: Array, following: Array, is_inside: Callable[[Array], Array]) -> None:
        points = near_unit_size(points)
        points[np.abs(points) < _NEGLIGIBLE] = 0
        self._faces = Faces(np.stack([points, points[following]], axis=1))
        self._inside = self._faces.rings(is_inside(self._faces.windings))
        self.places = places_of(self._faces.rounded(points))

    def crossings(self) -> list[Crossing]:
        places = sorted(self._faces.vertices().difference(self.places))
        if not places:
            return []
        edges: list[Edge] = [(min(ends), max(ends)) for ends in map(places_of, self._faces.edges)]
        directions, pairs = self._faces.edges[:, 1] - self._faces.edges[:, 0], {}
        for place, found in zip(places, self._faces.edges_through(places), strict=True):
            # Of the edges through a place, take the nearest and the one that is most askew to it.
            askew = np.abs(cross(directions[found[0]], directions[found])).argmax()
            pairs[place] = (edges[found[0]], edges[found[askew]])
        return list(crossings_in_order(edges, pairs))

    def boundaries(self) -> list[list[Place]]:
        """Return the loops between inside and outside, which have the inside on their left."""
        # A union of the faces would do, but shapely's can lose a face beside a sliver.
        after: dict[tuple[Place, Place], tuple[Place, Place]] = {}
        for ring in itertools.chain(*self._inside):
            after.update(itertools.pairwise(itertools.pairwise([*ring, ring[1]])))
        loops, unused = [], {edge for edge in after if edge[::-1] not in after}
        for edge in after:
            loop = []
            while edge in unused:
                unused.remove(edge)
                loop.append(edge[0])
                edge = after[edge]
                while edge[::-1] in after:
                    edge = after[edge[::-1]]
            if loop:
                loops.append(loop)
        return loops

    def triangles(self) -> list[tuple[Place, bool]]:
        """Return three corners for each triangle, and whether the edge that starts at each is on a boundary."""
        corners = [corner for rings in self._inside for triangle in triangulate(rings) for corner in triangle]
        edges = [(corner, corners[n - 2 if n % 3 == 2 else n + 1]) for n, corner in enumerate(corners)]
        present = set(edges)
        return [(start, (end, start) not in present) for start, end in edges]

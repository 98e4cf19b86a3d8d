"""Primitives in the domain of a curve or surface, before they are evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.nurbs.splines import Breaks, Samples

NO_TRIANGLES = np.empty((0, 3), np.int32)


class Mesh(NamedTuple):
    """Rows of (u, v), and primitives that index them. Polygons run anticlockwise."""

    places: Array
    triangles: Array = NO_TRIANGLES  # The last corner of each gives its flat colour.
    grids: Sequence[Array] = ()  # Each is indexed by u, then v.
    quad_strips: Sequence[Array] = ()
    line_strips: Sequence[Array] = ()


Piece = tuple[tuple[int, int], Mesh]  # The spans in u and v of a patch, and a mesh that lies on it.


def lattice(us: Array, vs: Array, first: int = 0) -> tuple[Array, Array]:
    """Return the places of a grid, and their indices, counting from `first`."""
    places = np.empty((len(us), len(vs), 2))
    places[..., 0], places[..., 1] = us[:, None], vs
    return places.reshape(-1, 2), np.arange(first, first + len(us) * len(vs), dtype=np.int32).reshape(len(us), len(vs))


def line_strip(places: Array) -> Mesh:
    return Mesh(places, line_strips=[np.arange(len(places))])


def join(pieces: Sequence[Piece], breaks: Breaks) -> tuple[Mesh, Samples]:
    """Make one mesh of all the pieces, with the samples that evaluate it."""
    counts = [len(mesh.places) for _, mesh in pieces]
    placed = [(mesh, first) for (_, mesh), first in zip(pieces, np.cumsum([0, *counts]).tolist(), strict=False)]
    whole = Mesh(
        np.concatenate([mesh.places for mesh, _ in placed]),
        np.concatenate([mesh.triangles + first for mesh, first in placed]),
        [grid + first for mesh, first in placed for grid in mesh.grids],
        [strip + first for mesh, first in placed for strip in mesh.quad_strips],
        [strip + first for mesh, first in placed for strip in mesh.line_strips],
    )
    patches = [patch for patch, _ in pieces]
    shares = np.empty((2, len(whole.places)))
    for axis, spans in enumerate(np.array(patches).T):
        lows, highs = (np.repeat(np.array(breaks[axis])[spans + end], counts) for end in (0, 1))
        shares[axis] = (whole.places[:, axis] - lows) / (highs - lows)
    return whole, Samples(shares, list(zip(patches, counts, strict=True)))

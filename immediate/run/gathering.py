"""See each draw's vertices as the program gave them, whether from glBegin, arrays or a display list."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.vertices import Vertices
from immediate.core.draw.batch import INDICES_EACH
from immediate.core.draw.welding import first_equal_rows
from immediate.core.state.materials import MATERIAL_KEYS
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.run.watching import Sight, Watch

MODES = {1: gl.GL_POINTS, 2: gl.GL_LINES, 3: gl.GL_TRIANGLES}  # By the corners of a primitive.
# Where the palette has each property of a material. The shininess stands in the place of the emission's alpha.
_PLACES = (slice(0, 4), slice(4, 8), slice(8, 12), slice(12, 15), slice(15, 16))
_PROPERTIES = {key: (key[0] == gl.GL_BACK, place) for key, place in zip(MATERIAL_KEYS, _PLACES * 2, strict=True)}
Source = int | tuple[int, int]  # An attribute's slot, or a face and a property of its material.


class Piece(NamedTuple):
    """Primitives that have one state. Only the material may change among them."""

    sight: Sight
    pipeline: Pipeline
    corners: Array  # (primitives, corners): the numbers of their vertices.
    edges: Array | None  # For outlines: whether the edge from each corner is drawn.
    streams: dict[int, Array]  # By slot, a row for each vertex.
    constants: Array  # A row for each slot, which counts if that has no stream.
    palette: Array

    @property
    def provoking(self) -> Array:
        """For each corner, the vertex that gives its primitive a flat colour."""
        return np.repeat(self.corners[:, [self.sight.provoking_corner]], self.corners.shape[1], axis=1)

    def values(self, source: Source, vertices: Array) -> Array:
        """Return a row for each of some vertices. A piece has a material only if it is lit."""
        if isinstance(source, tuple):
            back, place = _PROPERTIES[source]
            starts = 4 * self.values(layout.MATERIAL, vertices).astype(np.int64) + 16 * back
            return np.asarray(self.palette.ravel()[starts + np.arange(place.start, place.stop)])
        if source in self.streams:
            return np.asarray(self.streams[source][vertices])
        row = self.constants[source, : layout.WIDTHS[source]]
        return np.broadcast_to(row, (*vertices.shape, len(row)))


def split_outline(indices: Array) -> tuple[Array, Array]:
    """Return the corners of outlined triangles, and which edges are drawn. A hidden one ends where it starts."""
    return indices[:, ::2], indices[:, ::2] != indices[:, 1::2]


def turn_normals(normals: Array, matrix: Array) -> Array:
    """Return the directions of normals after a matrix, which may have no inverse. Their lengths are arbitrary."""
    x, y, z = matrix[:3, :3].T
    cofactors = np.array([np.cross(y, z), np.cross(z, x), np.cross(x, y)])
    return np.asarray(normals @ cofactors * (np.sign(x @ cofactors[0]) or 1))


def weld(columns: Sequence[Array]) -> tuple[Array, Array]:
    """Join the rows that are equal in all columns. Return those that stay, and the new number of each row."""
    rows = np.hstack(columns).astype(np.float32, order="C") + np.float32(0)  # The sum has no -0.
    firsts = first_equal_rows(rows)
    kept = firsts == np.arange(len(firsts))
    return kept.nonzero()[0], (kept.cumsum() - 1)[firsts]


class Gatherer(Watch):
    """While it is looking, nothing is drawn from the driver's buffers."""

    ignored = (gl.GL_CURRENT_RASTER_POSITION, *MATERIAL_KEYS)
    gathers = True

    def take(self, piece: Piece) -> None:
        raise NotImplementedError

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        if self.sight is None:
            return
        streams = {slot: rows.reshape(vertices.count, -1).copy() for slot, rows in vertices.streams_in_use().items()}
        palette = vertices.palette[: vertices.palette_texels].copy()
        for draw in draws:
            indices = vertices.indices[draw.first_index : draw.first_index + draw.count].astype(np.int64)
            corners, edges = indices.reshape(-1, INDICES_EACH[draw.primitive]), None
            if draw.primitive == gl.GL_TRIANGLES_ADJACENCY:
                corners, edges = split_outline(corners)
            elif draw.primitive == gl.GL_LINES_ADJACENCY:
                corners = corners[:, 1:3]
            constants = np.frombuffer(bytes(draw.constants), np.float32).reshape(-1, 4)
            self.take(Piece(self.sight, draw.pipeline, corners, edges, streams, constants, palette))

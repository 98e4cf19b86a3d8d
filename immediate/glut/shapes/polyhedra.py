"""The shapes with flat faces."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glut.shapes.surfaces import Part, Surface, check_length, numbered, table

# By a face's number of corners. These are freeglut's diagonals, which show under glPolygonMode.
_TRIANGLES = {3: [0, 1, 2], 4: [0, 1, 2, 0, 2, 3], 5: [0, 1, 2, 0, 2, 4, 4, 2, 3]}


def _copies(solid: bool, name: str, corners: Array) -> Surface:
    """Make the faces of a polyhedron, for each set of corners."""
    positions = corners[:, table(name, "faces")]
    faces = numbered(positions).reshape(-1, positions.shape[2])
    triangles = faces[:, _TRIANGLES[faces.shape[1]]].reshape(1, -1)
    part = Part(gl.GL_TRIANGLES, triangles) if solid else Part(gl.GL_LINE_LOOP, faces)
    return Surface(positions, table(name, "normals")[:, None], [part])


def polyhedron(solid: bool, name: str) -> Surface:
    return _copies(solid, name, table(name, "corners")[None])


def sponge(solid: bool, levels: int, x: float, y: float, z: float, scale: float) -> Surface | None:
    if levels < 0:
        return None
    check_length(12 * 4 ** min(levels, 16))
    corners, centres = table("tetrahedron", "corners"), np.array([(x, y, z)])
    for _ in range(levels):
        scale /= 2
        centres = (centres[:, None] + scale * corners).reshape(-1, 3)
    return _copies(solid, "tetrahedron", centres[:, None].astype(np.float32) + scale * corners)

"""Martin Newell's teapot, teacup and teaspoon, from their bicubic Bezier patches."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glut.shapes.surfaces import Part, Surface, numbered, table

# Points along a patch's side.
_SOLID_POINTS, _WIRE_POINTS = 8, 10
# The height in the data that goes to the origin, and the data's scale at size 1.
_PLACINGS = {"teapot": (1.575, 0.5), "teacup": (1.5121, 0.2), "teaspoon": (-0.0315, 0.2)}
# The pot and the cup start with patches for one quarter of the body. The rest make one side of a handle or spout.
_QUARTER_PATCHES = 6
_QUARTER_TURN = np.array([(0, 0, -1), (0, 1, 0), (1, 0, 0)])
# Where a patch's edge shrinks to a point, as at the spoon's tip, the normal is taken this far inside.
_INSET = 1e-6
# The pot's patches whose first row is on the axis, and the normal that freeglut gives that row.
_POLES = {3: (0, 1, 0), 5: (0, -1, 0)}


def _evaluate(patches: Array, steps: Array) -> tuple[Array, Array]:
    """Return a grid of points for each patch, and their unit normals."""
    t, s = steps, 1 - steps
    weights = np.stack([s**3, 3 * t * s**2, 3 * t**2 * s, t**3], 1)
    slopes = 3 * np.stack([s**2, 2 * t * s, t**2], 1)

    def blend(down: Array, across: Array, net: Array) -> Array:
        return np.asarray(np.einsum("ui,vj,pijk->puvk", down, across, net))

    along_rows = blend(weights, slopes, np.diff(patches, axis=2))
    normals = np.cross(along_rows, blend(slopes, weights, np.diff(patches, axis=1)))
    return blend(weights, weights, patches), normals / np.linalg.norm(normals, axis=-1, keepdims=True)


def _completed(grids: Array) -> Array:
    """Follow each patch with its turned or mirrored copies. Reversing its rows keeps a mirror image's winding."""
    whole: list[Array] = []
    for grid in grids[:_QUARTER_PATCHES]:
        whole += [grid @ np.linalg.matrix_power(_QUARTER_TURN, turns) for turns in range(4)]
    for grid in grids[_QUARTER_PATCHES:]:
        whole += [grid, grid[::-1] * (1, 1, -1)]
    return np.array(whole)


def tea_piece(solid: bool, name: str) -> Surface:
    """Make a piece of size 1, with y up."""
    x, y, z = np.moveaxis(table(name, "patches").astype(float), -1, 0)
    steps = np.linspace(0, 1, _SOLID_POINTS if solid else _WIRE_POINTS)
    middle, scale = _PLACINGS[name]
    patches = np.stack([x, z - middle, -y], -1) * scale
    points, normals = _evaluate(patches, steps)
    normals = np.where(np.isnan(normals), _evaluate(patches, steps.clip(_INSET, 1 - _INSET))[1], normals)
    if name == "teapot":
        for patch, normal in _POLES.items():
            normals[patch, 0] = normal
    if name != "teaspoon":
        points, normals = _completed(points), _completed(normals)
    grids = numbered(points)
    if not solid:
        lines = np.concatenate([grids.transpose(0, 2, 1), grids]).reshape(-1, len(steps))
        return Surface(points, normals, [Part(gl.GL_LINE_STRIP, lines)])
    corner, below, opposite, beside = grids[:, :-1, :-1], grids[:, 1:, :-1], grids[:, 1:, 1:], grids[:, :-1, 1:]
    triangles = np.stack([corner, below, opposite, corner, opposite, beside], -1).reshape(1, -1)
    coordinates = np.stack(np.meshgrid(steps, steps, indexing="ij"), -1)
    return Surface(points, normals, [Part(gl.GL_TRIANGLES, triangles)], coordinates)

"""GLU_NURBS_TESSELLATOR: handing a tessellation to the program's callbacks."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glu import constants as glu
from immediate.glu.nurbs.maps import Attribute
from immediate.glu.nurbs.meshes import Mesh
from immediate.glu.nurbs.splines import Samples
from immediate.glu.nurbs.tessellation import Tessellation

Callback = Callable[..., Any]
KINDS = (glu.GLU_NURBS_ERROR, *range(glu.GLU_NURBS_BEGIN, glu.GLU_NURBS_END_DATA + 1))

_WITH_DATA = glu.GLU_NURBS_BEGIN_DATA - glu.GLU_NURBS_BEGIN
# In the order of the calls for one vertex. An index goes to the colour's callback, unless there is a colour.
_RECEIVERS = {
    Attribute.TEXTURE: glu.GLU_NURBS_TEXTURE_COORD,
    Attribute.INDEX: glu.GLU_NURBS_COLOR,
    Attribute.COLOR: glu.GLU_NURBS_COLOR,
    Attribute.NORMAL: glu.GLU_NURBS_NORMAL,
    Attribute.VERTEX: glu.GLU_NURBS_VERTEX,
}


def _primitives(mesh: Mesh) -> Iterator[tuple[int, Array]]:
    """Keep to the three modes that libGLU uses, since programs that were written against it may know no others."""
    yield from ((gl.GL_TRIANGLE_FAN, triangle) for triangle in mesh.triangles)
    for grid in mesh.grids:
        rows = grid if len(grid) >= len(grid.T) else grid.T[:, ::-1]
        yield from ((gl.GL_QUAD_STRIP, rows[row : row + 2].T.ravel()) for row in range(len(rows) - 1))
    yield from ((gl.GL_QUAD_STRIP, strip) for strip in mesh.quad_strips)
    yield from ((gl.GL_LINE_STRIP, strip) for strip in mesh.line_strips)


def _normals(tessellation: Tessellation, positions: Array) -> Array:
    """At a pole, take the normal from a little way inside the patch."""
    samples, patches = tessellation.samples, tessellation.patches[Attribute.VERTEX]
    normals = samples.normals(patches, positions)
    if (missing := ~normals.any(axis=0)).any():
        inside = Samples(samples.shares.clip(0.001, 0.999), samples.runs)
        normals[:, missing] = inside.normals(patches, inside.values(patches))[:, missing]
    return normals


def _vectors(tessellation: Tessellation, with_normals: bool) -> dict[int, Array]:
    """Return a vector for each place, by the callback that gets it."""
    values = tessellation.evaluate()
    positions = values[Attribute.VERTEX]
    if with_normals and tessellation.is_surface and Attribute.NORMAL not in values:
        values[Attribute.NORMAL] = _normals(tessellation, positions)
    if len(positions) == 4:
        values[Attribute.VERTEX] = positions[:3] / positions[3]
    vectors = {}
    for attribute, kind in _RECEIVERS.items():
        if attribute in values:
            rows, size = values[attribute], 3 if attribute in (Attribute.NORMAL, Attribute.VERTEX) else 4
            vectors[kind] = np.tile(np.array((0, 0, 0, 1)[:size], np.float32), (rows.shape[1], 1))
            vectors[kind][:, : len(rows)] = rows.T
    return vectors


class Callbacks:
    def __init__(self) -> None:
        self.functions: dict[int, Callback | None] = dict.fromkeys(KINDS)
        self.data: Any = None

    def _receiver(self, kind: int) -> Callback | None:
        """The form that takes the program's data comes before the one that does not."""
        function = self.functions[kind + _WITH_DATA]
        return self.functions[kind] if function is None else lambda *values: function(*values, self.data)

    def deliver(self, tessellation: Tessellation) -> None:
        begin, end = self._receiver(glu.GLU_NURBS_BEGIN), self._receiver(glu.GLU_NURBS_END)
        with np.errstate(all="ignore"):
            vectors = _vectors(tessellation, self._receiver(glu.GLU_NURBS_NORMAL) is not None)
        receivers = [(kind, function) for kind in vectors if (function := self._receiver(kind)) is not None]
        for mode, indices in _primitives(tessellation.mesh):
            if begin is not None:
                begin(mode)
            try:
                for index in indices.tolist():
                    for kind, function in receivers:
                        vector = vectors[kind][index].copy()
                        # PyOpenGL cannot know the size of texture coordinates, so it passes the bare pointer.
                        bare = kind == glu.GLU_NURBS_TEXTURE_COORD
                        function(vector.ctypes.data_as(ctypes.POINTER(ctypes.c_float)) if bare else vector)
            finally:  # A callback that raises must not leave the canvas between glBegin and glEnd.
                if end is not None:
                    end()

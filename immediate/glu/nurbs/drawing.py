"""GLU_NURBS_RENDERER: drawing a tessellation as OpenGL's evaluators would."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from immediate import gl
from immediate.binding.annotations import Action
from immediate.binding.arguments import Array, Data
from immediate.binding.public_functions import as_command
from immediate.core.commands.evaluator_maps import map_of
from immediate.core.draw.fetch import draw_columns
from immediate.glsl import layout
from immediate.glu.nurbs.maps import CURVE_TARGETS, SURFACE_TARGETS, Attribute, attribute_of
from immediate.glu.nurbs.meshes import Mesh
from immediate.glu.nurbs.splines import Samples
from immediate.glu.nurbs.tessellation import Tessellation

_SLOTS = {
    Attribute.COLOR: layout.COLOR,
    Attribute.INDEX: layout.COLOR_INDEX,
    Attribute.NORMAL: layout.NORMAL,
    Attribute.TEXTURE: layout.TEXTURE_COORDINATE,
    Attribute.VERTEX: layout.POSITION,
}
_LONG_ROW = 24  # From here on, a strip of its own for each row of a grid costs less than loose triangles.


def _outlines(mesh: Mesh) -> Iterator[tuple[int, Array]]:
    """The polygon mode outlines the rest, but a grid is drawn as lines, as glEvalMesh2 draws it."""
    yield gl.GL_TRIANGLES, mesh.triangles.ravel()
    yield from ((gl.GL_QUAD_STRIP, strip) for strip in mesh.quad_strips)
    for grid in mesh.grids:
        rows = grid.T[::-1]
        yield (
            gl.GL_LINES,
            np.concatenate([np.dstack([each[:, :-1], each[:, 1:]]) for each in (rows, rows.T)], axis=None),
        )
    yield from ((gl.GL_LINE_STRIP, strip) for strip in mesh.line_strips)


def _split(strips: Array, corners: tuple[int, ...]) -> Array:
    """Return two triangles for each rung of the strips, from the four vertices that start there."""
    return strips[..., np.add.outer(np.arange(0, strips.shape[-1] - 2, 2), corners)]


def _polygons(mesh: Mesh) -> Iterator[tuple[int, Array]]:
    triangles = [mesh.triangles, *(_split(strip, (0, 1, 3, 2, 0, 3)) for strip in mesh.quad_strips)]
    for grid in mesh.grids:
        strips = np.dstack([grid.T[1:], grid.T[:-1]]).reshape(-1, 2 * len(grid))[::-1]
        if len(grid) >= _LONG_ROW:
            yield from ((gl.GL_TRIANGLE_STRIP, strip) for strip in strips)
        else:
            triangles.append(_split(strips, (0, 1, 2, 2, 1, 3)))
    yield gl.GL_TRIANGLES, np.concatenate(triangles, axis=None)


class _Drawing:
    """What a display list keeps. GL_AUTO_NORMAL and the program's own maps count as they are when it is called."""

    def __init__(self, tessellation: Tessellation, outlined: bool) -> None:
        self._tessellation = tessellation
        as_lines = outlined or not tessellation.is_surface
        primitives = [each for each in (_outlines if as_lines else _polygons)(tessellation.mesh) if len(each[1])]
        self._indices = np.concatenate([tessellation.mesh.triangles[:0], *(each[1] for each in primitives)], axis=None)
        self._counts = [(mode, len(indices)) for mode, indices in primitives]
        self._values = tessellation.evaluate()
        self._columns = {attribute: self._column(attribute, rows) for attribute, rows in self._values.items()}
        self._normals: Array | None = None

    def _column(self, attribute: Attribute, rows: Array) -> Array:
        width = layout.WIDTHS[_SLOTS[attribute]]
        column = np.empty((rows.shape[1], width), np.float32)
        column[:, : len(rows)], column[:, len(rows) :] = rows.T, (0, 0, 0, 1)[len(rows) : width]
        return column.take(self._indices, axis=0)

    def _enabled_maps(self) -> Iterator[tuple[Attribute, Array]]:
        """Evaluate the maps that the program has made with glMap and enabled, where they outrank the spline's."""
        tessellation = self._tessellation
        for target in (SURFACE_TARGETS if tessellation.is_surface else CURVE_TARGETS)[:-2]:
            if gl.glIsEnabled(target) and target > tessellation.targets.get(attribute := attribute_of(target), 0):
                defined = map_of(target)
                domain, points = defined.domain, defined.points
                lows, highs = np.reshape([*domain, 0, 1][:4], (2, 2)).T
                samples = Samples(
                    ((tessellation.mesh.places - lows) / (highs - lows)).T, [((0, 0), len(tessellation.mesh.places))]
                )
                patch = points.reshape(1, 1, len(points), -1, points.shape[-1])
                yield attribute, self._column(attribute, samples.values(patch))

    def __call__(self) -> None:
        tessellation = self._tessellation
        with np.errstate(all="ignore"):
            columns = self._columns | dict(self._enabled_maps())
            if tessellation.is_surface and gl.glIsEnabled(gl.GL_AUTO_NORMAL):
                if self._normals is None:
                    vertices = tessellation.patches[Attribute.VERTEX], self._values[Attribute.VERTEX]
                    self._normals = self._column(Attribute.NORMAL, tessellation.samples.normals(*vertices))
                columns[Attribute.NORMAL] = self._normals
        slots, first = [(_SLOTS[attribute], column) for attribute, column in columns.items()], 0
        for mode, count in self._counts:
            draw_columns(mode, {slot: column[first : first + count] for slot, column in slots})
            first += count


@as_command
def gluNurbs(drawing: Data) -> Action:
    """A command of its own, since no public one lets a display list read state when it is called."""
    action: Action = drawing
    return action


def _leave_maps(tessellation: Tessellation) -> None:
    """libGLU draws through glMap, so a program finds the last patch there afterwards."""
    if gl.glGetIntegerv(gl.GL_ACTIVE_TEXTURE) == gl.GL_TEXTURE0:
        us, vs = tessellation.breaks
        for attribute, target in tessellation.targets.items():
            points = tessellation.patches[attribute][-1, -1]
            if tessellation.is_surface:
                gl.glMap2f(target, us[-2], us[-1], vs[-2], vs[-1], points)
            else:
                gl.glMap1f(target, us[-2], us[-1], points[:, 0])


def draw(tessellation: Tessellation, outlined: bool) -> None:
    """The display mode overrides the program's polygon mode, as it does in libGLU."""
    with np.errstate(all="ignore"):
        drawing = _Drawing(tessellation, outlined)
    wanted = gl.GL_LINE if outlined else gl.GL_FILL
    if not tessellation.is_surface:
        gluNurbs(drawing)
    else:
        front, back = gl.glGetIntegerv(gl.GL_POLYGON_MODE)[:2]
        gl.glPolygonMode(gl.GL_FRONT_AND_BACK, wanted)
        try:
            gluNurbs(drawing)
        finally:
            gl.glPolygonMode(gl.GL_FRONT, front)
            gl.glPolygonMode(gl.GL_BACK, back)
    with np.errstate(all="ignore"):
        _leave_maps(tessellation)

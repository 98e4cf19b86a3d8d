"""Making vertices from Bézier curves and surfaces (OpenGL 2.1, section 5.1)."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from immediate.binding.annotations import FirstDigit, GLenum, Integer, Numbers
from immediate.binding.arguments import Array
from immediate.core.commands.capacity import MOST_GRID_POINTS, check_capacity
from immediate.core.commands.evaluator_maps import map_of
from immediate.core.commands.rules import command, one_of
from immediate.core.draw.array_sources import draw_columns
from immediate.core.objects.objects import Map
from immediate.core.state.context import Context, current
from immediate.core.state.table import MAPS
from immediate.generated import constants as gl
from immediate.glsl import layout

# The slot that each map feeds, in the order of the targets. Of the enabled maps for a slot, the last counts.
_SLOTS = (layout.COLOR, layout.COLOR_INDEX, layout.NORMAL, *[layout.TEXTURE_COORDINATE] * 4, *[layout.POSITION] * 2)
_MISSING = np.array((0, 0, 0, 1.0))


@functools.cache
def _binomials(degree: int) -> Array:
    return np.array([math.comb(degree, power) for power in range(degree + 1)], np.float64)


def _blend(points: Array, places: Array, domain: tuple[float, ...]) -> Array:
    """Evaluate along the first axis of the points, which becomes the last but one."""
    degree, shares = len(points) - 1, ((places - domain[0]) / (domain[1] - domain[0]))[:, None]
    powers = np.arange(degree + 1)
    return np.asarray(_binomials(degree) * shares**powers * (1 - shares) ** powers[::-1] @ np.moveaxis(points, 0, -2))


def _surface(points: Array, domain: tuple[float, ...], axes: tuple[Array, ...]) -> Array:
    """Return values for the grid of the axes, as (u, components) or (u, v, components)."""
    for number, places in enumerate(axes):
        points = _blend(points, places, domain[2 * number : 2 * number + 2])
    return points


def _normals(vertices: Map, positions: Array, axes: tuple[Array, ...]) -> Array:
    slopes = []
    for axis in range(2):
        differences = np.diff(vertices.points, axis=axis)
        scale = differences.shape[axis] / (vertices.domain[2 * axis + 1] - vertices.domain[2 * axis])
        slope = _surface(differences, vertices.domain, axes) * scale if scale else np.zeros_like(positions)
        if positions.shape[-1] == 4:  # The quotient rule, without its denominator.
            slope = slope[..., :3] * positions[..., 3:] - positions[..., :3] * slope[..., 3:]
        slopes.append(slope)
    normals = np.cross(slopes[0], slopes[1])
    lengths = np.linalg.norm(normals, axis=-1, keepdims=True)
    return np.asarray(normals / np.where(lengths > 0, lengths, 1))


def _evaluate(*axes: Array) -> dict[int, Array]:
    """Return each evaluated attribute, by slot, with four components. With no vertex map there are none."""
    state = current().state
    targets = {slot: target for slot, target in zip(_SLOTS, MAPS[len(axes)], strict=True) if state.integer(target)}
    if layout.POSITION not in targets:
        return {}
    maps = {slot: map_of(target) for slot, target in targets.items()}
    with np.errstate(all="ignore"):
        values = {slot: _surface(each.points, each.domain, axes) for slot, each in maps.items()}
        if len(axes) == 2 and state.integer(gl.GL_AUTO_NORMAL):
            values[layout.NORMAL] = _normals(maps[layout.POSITION], values[layout.POSITION], axes)
        full = {slot: np.full((*given.shape[:-1], 4), _MISSING, np.float32) for slot, given in values.items()}
        for slot, given in values.items():
            full[slot][..., : given.shape[-1]] = given
    return full


def evaluate_at(*place: float) -> None:
    """Give one vertex. The current attributes stay as they are."""
    context = current()
    if context.recorder.inside and (values := _evaluate(*np.array(place)[:, None])):
        position = values.pop(layout.POSITION).ravel().tolist()
        before = {slot: context.attribute(slot) for slot in values}
        for slot, value in values.items():
            context.streams.assign(slot, *value.ravel().tolist())
        context.recorder.vertex(*position)
        for slot, earlier in before.items():
            context.streams.assign(slot, *earlier)


@command("glEvalCoord{1,2}{f,d}{,v}", anywhere=True)
def eval_coord(context: Context, dimensions: FirstDigit, place: Numbers) -> None:
    """Give the vertex that the enabled maps have at a place."""
    evaluate_at(*place[:dimensions])


def _grid(*steps: Array) -> list[Array]:
    """Return the places of grid lines along each axis. The last line falls exactly on the end."""
    state = current().state
    segments, domain = (state.get(getattr(gl, f"GL_MAP{len(steps)}_GRID_{name}")) for name in ("SEGMENTS", "DOMAIN"))
    rows = zip(steps, segments, domain[::2], domain[1::2], strict=True)
    with np.errstate(all="ignore"):
        return [np.where(step == count, high, low + step * ((high - low) / count)) for step, count, low, high in rows]


@command(anywhere=True)
def glEvalPoint1(context: Context, i: Integer) -> None:
    """Give the vertex at a point of the grid."""
    evaluate_at(*map(float, _grid(np.array(i))))


@command(anywhere=True)
def glEvalPoint2(context: Context, i: Integer, j: Integer) -> None:
    """Give the vertex at a point of the grid."""
    evaluate_at(*map(float, _grid(np.array(i), np.array(j))))


def _draw(mode: int, values: dict[int, Array], part: Any) -> None:
    """Draw the values that `part` picks from a (v, u) grid as one primitive, column by column."""
    columns = {
        slot: grid[part].swapaxes(0, 1).reshape(-1, 4)[:, : layout.WIDTHS[slot]] for slot, grid in values.items()
    }
    if columns:
        draw_columns(mode, columns)


def _stretch(*limits: tuple[int, int]) -> list[Array]:
    """As `_grid`, for the lines from a first to a last along each axis."""
    check_capacity(math.prod(max(last - first + 1, 1) for first, last in limits), MOST_GRID_POINTS, "grid points")
    return _grid(*(np.arange(first, last + 1) for first, last in limits))


@command()
def glEvalMesh1(context: Context, mode: GLenum, i1: Integer, i2: Integer) -> None:
    """Draw a stretch of the grid as points or as a line."""
    one_of(mode, (gl.GL_POINT, gl.GL_LINE), "GL_POINT or GL_LINE")
    values = _evaluate(*_stretch((i1, i2)))
    _draw(gl.GL_POINTS if mode == gl.GL_POINT else gl.GL_LINE_STRIP, values, np.newaxis)


@command()
def glEvalMesh2(context: Context, mode: GLenum, i1: Integer, i2: Integer, j1: Integer, j2: Integer) -> None:
    """Draw a patch of the grid as points, as lines or filled."""
    one_of(mode, (gl.GL_POINT, gl.GL_LINE, gl.GL_FILL), "GL_POINT, GL_LINE or GL_FILL")
    us, vs = _stretch((i1, i2), (j1, j2))
    values = {slot: grid.swapaxes(0, 1) for slot, grid in _evaluate(us, vs).items()}
    if mode == gl.GL_FILL:
        # The specification asks for quad strips. Where only their diagonals could tell, split them as drivers do.
        context.refresh_pipeline()
        plain = not context.pipelines.outlined and context.state.integer(gl.GL_SHADE_MODEL) == gl.GL_SMOOTH
        for row in range(len(vs) - 1):
            _draw(gl.GL_TRIANGLE_STRIP if plain else gl.GL_QUAD_STRIP, values, np.s_[row : row + 2])
        return
    for row in range(len(vs)):
        _draw(gl.GL_POINTS if mode == gl.GL_POINT else gl.GL_LINE_STRIP, values, np.s_[row : row + 1])
    for column in range(len(us)) if mode == gl.GL_LINE else ():
        _draw(gl.GL_LINE_STRIP, values, np.s_[:, column : column + 1])

"""Let a span join an earlier draw call, if nothing drawn in between can touch any of its pixels.

Programs that outline each shape, or bind a texture for each sprite, go back and forth between a few states.
A coarse grid over the window notes the last draw call that may have touched each cell. Every pixel still gets its
fragments in the program's order, so the picture is the same. Only the compiled path does this: interpreted, finding
the bounds would cost more than the draw calls.
"""

from typing import Any

import cython
import numpy as np

from immediate.backend.layout import TRANSFORM
from immediate.constants import GL_POINTS, GL_TRIANGLES
from immediate.core.palette import Palette
from immediate.core.spans import Span
from immediate.core.streams import STREAM_LENGTH, Streams
from immediate.memory import floats_of, identity, shorts_of

if cython.compiled:
    from cython.cimports.libc.math import INFINITY, fabsf

FEWEST_SPANS = 16  # With fewer, there is little to gain.
GRID_SIDE = 64
MOST_CELLS = 512  # A larger span is not worth marking: it counts as covering the window.
MOST_STEPS_BACK = 32
KIND_PLACES = 509
ROUNDING_ERROR = 1e-6  # Relative. Several times what the vertex shader's 32-bit floats can lose.
# Places in the Scene block of shaders/uniforms.glsl.
SCENE_LINE_WIDTH = 16
SCENE_POINT_SIZE = 17
SCENE_LEAST_POINT_SIZE = 18
SCENE_POINT_ATTENUATION = 20
SCENE_POINT_FADE = 23


@cython.final
@cython.cclass
class DrawKind:
    """What all spans with one pipeline and primitive share."""

    pipeline: Any
    primitive: cython.int
    movable: cython.bint
    projection: cython.p_float
    viewport: cython.p_float
    margin: cython.double  # How many pixels beyond its vertices a primitive can reach.
    leader: cython.int  # The latest, or -1.

    @cython.cfunc
    def describe(self, pipeline: Any, primitive: cython.int) -> None:
        self.pipeline, self.primitive, self.leader = pipeline, primitive, -1
        self.projection = floats_of(pipeline.uniforms[0])
        scene: cython.p_float = floats_of(pipeline.uniforms[2])
        self.viewport = scene
        # A program's shaders may put a vertex anywhere, and the others depend on the order itself.
        self.movable = not (pipeline.program or pipeline.image or pipeline.observed or pipeline.shading.stippled_lines)
        width: cython.double = 0
        if primitive != GL_TRIANGLES and primitive != GL_POINTS:
            width = scene[SCENE_LINE_WIDTH]
        if primitive == GL_POINTS or primitive > GL_TRIANGLES:  # Polygons may be drawn as points.
            width = max(width, scene[SCENE_POINT_SIZE], scene[SCENE_LEAST_POINT_SIZE], scene[SCENE_POINT_FADE]) + 1
            at: cython.int = SCENE_POINT_ATTENUATION
            self.movable = self.movable and scene[at] == 1 and scene[at + 1] == 0 and scene[at + 2] == 0
        self.margin = 1 + width


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def transform_box(matrix: cython.p_float, centre: cython.p_float, reach: cython.p_float) -> cython.void:
    """Replace a box in four dimensions by one that holds its image, rounding errors included."""
    moved = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
    spread = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
    error: cython.float = ROUNDING_ERROR
    row: cython.Py_ssize_t
    column: cython.Py_ssize_t
    for row in range(4):
        moved[row] = spread[row] = 0
        reach[row] += error * (fabsf(centre[row]) + reach[row])
    for column in range(4):
        for row in range(4):
            moved[row] += matrix[4 * column + row] * centre[column]
            spread[row] += fabsf(matrix[4 * column + row]) * reach[column]
    for row in range(4):
        centre[row], reach[row] = moved[row], spread[row]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def box_around(
    positions: cython.p_float, count: cython.int, centre: cython.p_float, reach: cython.p_float
) -> cython.void:
    low = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
    high = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
    half: cython.float = 0.5
    vertex: cython.Py_ssize_t
    axis: cython.Py_ssize_t
    for axis in range(4):
        low[axis] = high[axis] = positions[axis]
    for vertex in range(1, count):
        for axis in range(4):
            value: cython.float = positions[4 * vertex + axis]
            low[axis] = value if value < low[axis] else low[axis]
            high[axis] = value if value > high[axis] else high[axis]
    for axis in range(4):
        centre[axis], reach[axis] = half * (high[axis] + low[axis]), half * (high[axis] - low[axis])


@cython.final
@cython.cclass
class Ordering:
    streams: Streams
    palette: Palette
    kinds: list[Any]
    grid_array: Any
    grid: cython.p_ushort  # For each cell, the leader of the last draw call that may have touched it.
    cells_across: cython.double  # In a pixel.
    cells_up: cython.double
    # The cells that the present span may touch.
    left: cython.int
    right: cython.int
    bottom: cython.int
    top: cython.int

    def __init__(self, streams: Streams, palette: Palette) -> None:
        self.streams, self.palette = streams, palette
        self.grid_array = np.zeros(GRID_SIDE * GRID_SIDE, np.uint16)
        self.grid = shorts_of(self.grid_array)

    @cython.cfunc
    def chain(self, spans: list[Any], count: cython.int) -> cython.bint:
        """Chain the first `count` spans into draw calls, and say whether any has joined another."""
        self.kinds = [None] * KIND_PLACES
        self.grid_array.fill(0)
        viewport: cython.p_float = self.kind_of(spans[0]).viewport
        self.cells_across = GRID_SIDE / max(viewport[0] + viewport[2], 1)
        self.cells_up = GRID_SIDE / max(viewport[1] + viewport[3], 1)
        floor: cython.int = 0  # No span may go before this leader.
        latest: cython.int = 0
        joined: cython.bint = False
        place: cython.int
        for place in range(count):
            span: Span = spans[place]
            kind: DrawKind = self.kind_of(span)
            movable: cython.bint = kind.movable and span.geometry is None
            bounded: cython.bint = movable and self.find_cells(span, kind)
            leader: cython.int = -1
            if movable:
                leader = self.earliest(spans, kind.leader, max(floor, self.last_in_cells()) if bounded else latest)
            if leader >= 0:
                head: Span = spans[leader]
                cython.cast(Span, spans[head.last]).following = head.last = place
                span.leads, joined = False, True
            else:
                leader = latest = place
                if movable:
                    span.earlier, kind.leader = kind.leader, place
            if bounded:
                self.mark_cells(leader)
            else:
                floor = leader
        self.kinds = []
        return joined

    @cython.cfunc
    def kind_of(self, span: Span) -> DrawKind:
        place: cython.size_t = (16 * identity(span.pipeline) + span.primitive) % KIND_PLACES
        kind: DrawKind | None = self.kinds[place]
        if kind is None or kind.pipeline is not span.pipeline or kind.primitive != span.primitive:
            kind = self.kinds[place] = DrawKind.__new__(DrawKind)
            kind.describe(span.pipeline, span.primitive)
        return kind

    @cython.cfunc
    def earliest(self, spans: list[Any], leader: cython.int, first_allowed: cython.int) -> cython.int:
        """Go back from a leader through those of its kind. Return the earliest that is allowed, or -1."""
        found: cython.int = -1
        steps: cython.int = 0
        while leader >= first_allowed and steps < MOST_STEPS_BACK:
            found, leader, steps = leader, cython.cast(Span, spans[leader]).earlier, steps + 1
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    @cython.cdivision(True)
    def find_cells(self, span: Span, kind: DrawKind) -> cython.bint:
        """Find the cells that a span may touch, and say whether they are few."""
        centre = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
        reach = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
        low = cython.declare(cython.double[2], [INFINITY, INFINITY])  # type: ignore[valid-type,misc]
        high = cython.declare(cython.double[2], [-INFINITY, -INFINITY])  # type: ignore[valid-type,misc]
        varies: cython.bint = self.streams.varying_mask >> TRANSFORM & 1
        transforms: cython.p_float = cython.address(self.streams.data[TRANSFORM * STREAM_LENGTH])
        vertex: cython.int = span.first_vertex
        axis: cython.int
        while vertex < span.end_vertex:
            end: cython.int = vertex + 1 if varies else span.end_vertex
            while end < span.end_vertex and transforms[end] == transforms[vertex]:
                end += 1
            box_around(cython.address(self.streams.data[4 * vertex]), end - vertex, centre, reach)
            transform_box(cython.address(self.palette.floats[4 * self.streams.entry(TRANSFORM, vertex)]), centre, reach)
            transform_box(kind.projection, centre, reach)
            if not centre[3] - reach[3] > 0:  # It may reach behind the eye.
                return False
            nearest: cython.double = 1.0 / (centre[3] - reach[3])
            farthest: cython.double = 1.0 / (centre[3] + reach[3])
            for axis in range(2):
                least: cython.double = centre[axis] - reach[axis]
                most: cython.double = centre[axis] + reach[axis]
                if not least <= most:
                    return False
                low[axis] = min(low[axis], least * nearest, least * farthest)
                high[axis] = max(high[axis], most * nearest, most * farthest)
            self.left = cell_at(low[0], -kind.margin, kind.viewport[0], kind.viewport[2], self.cells_across)
            self.right = cell_at(high[0], kind.margin, kind.viewport[0], kind.viewport[2], self.cells_across)
            self.bottom = cell_at(low[1], -kind.margin, kind.viewport[1], kind.viewport[3], self.cells_up)
            self.top = cell_at(high[1], kind.margin, kind.viewport[1], kind.viewport[3], self.cells_up)
            if not 0 < (self.right - self.left + 1) * (self.top - self.bottom + 1) <= MOST_CELLS:
                return False
            vertex = end
        return self.left <= self.right

    @cython.cfunc
    @cython.exceptval(check=False)
    def last_in_cells(self) -> cython.int:
        last: cython.int = 0
        row: cython.Py_ssize_t
        cell: cython.Py_ssize_t
        for row in range(self.bottom, self.top + 1):
            for cell in range(GRID_SIDE * row + self.left, GRID_SIDE * row + self.right + 1):
                last = max(last, self.grid[cell])
        return last

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_cells(self, leader: cython.int) -> cython.void:
        row: cython.Py_ssize_t
        cell: cython.Py_ssize_t
        for row in range(self.bottom, self.top + 1):
            for cell in range(GRID_SIDE * row + self.left, GRID_SIDE * row + self.right + 1):
                self.grid[cell] = leader


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def cell_at(
    device: cython.double, margin: cython.double, start: cython.double, side: cython.double, cells: cython.double
) -> cython.int:
    """Return the row or column of a device coordinate. The outermost hold all that lies beyond them."""
    cell: cython.double = (start + 0.5 * (device + 1) * side + margin) * cells
    if cell != cell:
        return 0 if margin < 0 else GRID_SIDE - 1
    return cython.cast(cython.int, min(max(cell, 0), GRID_SIDE - 1))

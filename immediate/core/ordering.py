"""Let a span join an earlier draw call, if nothing drawn in between can touch any of its pixels.

Programs that outline each shape, or bind a texture for each sprite, go back and forth between a few states.
A coarse grid over the window notes the last draw call that may have touched each cell. Every pixel still gets its
fragments in the program's order, so the picture is the same. Only the compiled path does this: interpreted, finding
the bounds would cost more than the draw calls.
"""

from typing import Any

import cython
import numpy as np

from immediate.backend.layout import POINT_WIDTH, TRANSFORM
from immediate.constants import GL_POINTS, GL_TRIANGLES
from immediate.core.palette import Palette
from immediate.core.spans import Span
from immediate.core.streams import STREAM_LENGTH, Streams
from immediate.memory import floats_of, identity, signed_shorts_of

if cython.compiled:
    from cython.cimports.libc.math import fabs, fabsf

FEWEST_SPANS = 16  # With fewer, there is little to gain.
MOST_SPANS = 8192
GRID_SIDE = 64
STRIP = 8  # The cells that one instruction handles.
ROW_LENGTH = 72  # A strip may start at the last cell.
MOST_CELLS = 512  # A larger span is not worth marking: it counts as covering the window.
MOST_STEPS_BACK = 32
KIND_PLACES = 509
ROUNDING_ERROR = 1e-6  # Relative. Several times what the vertex shader's 32-bit floats can lose.
# Within these, no arithmetic below overflows.
LEAST_DIVISOR = 1e-15
MOST_COORDINATE = 1e15
# Places in the Scene block of shaders/uniforms.glsl.
SCENE_LINE_WIDTH = 16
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
    # How far beyond its vertices a primitive can reach, in device coordinates.
    margin_across: cython.double
    margin_up: cython.double
    # The middle of the viewport, and half of its size, in cells.
    middle_across: cython.double
    middle_up: cython.double
    cells_across: cython.double
    cells_up: cython.double
    leader: cython.int  # The latest, or -1.

    @cython.cfunc
    def describe(
        self, pipeline: Any, primitive: cython.int, point_width: cython.double, window: cython.p_float
    ) -> None:
        """The grid stretches from the window's corner to the far one of the viewport in `window`."""
        self.pipeline, self.primitive, self.leader = pipeline, primitive, -1
        self.projection = floats_of(pipeline.uniforms[0])
        scene: cython.p_float = floats_of(pipeline.uniforms[2])
        # A program's shaders may put a vertex anywhere, and the others depend on the order itself.
        self.movable = not (pipeline.program or pipeline.image or pipeline.observed or pipeline.shading.stippled_lines)
        width: cython.double = 0
        if primitive != GL_TRIANGLES and primitive != GL_POINTS:
            width = scene[SCENE_LINE_WIDTH]
        if primitive == GL_POINTS or primitive > GL_TRIANGLES:  # Polygons may be drawn as points.
            width = max(width, point_width, scene[SCENE_LEAST_POINT_SIZE], scene[SCENE_POINT_FADE]) + 1
            at: cython.int = SCENE_POINT_ATTENUATION
            self.movable = self.movable and scene[at] == 1 and scene[at + 1] == 0 and scene[at + 2] == 0
        self.movable = self.movable and scene[2] > 0 and scene[3] > 0 and width < MOST_COORDINATE
        if self.movable:
            self.margin_across, self.margin_up = 2 * (1 + width) / scene[2], 2 * (1 + width) / scene[3]
            across: cython.double = GRID_SIDE / max(window[0] + window[2], 1)
            up: cython.double = GRID_SIDE / max(window[1] + window[3], 1)
            self.cells_across, self.cells_up = across * scene[2] / 2, up * scene[3] / 2
            self.middle_across, self.middle_up = across * scene[0] + self.cells_across, up * scene[1] + self.cells_up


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
    masks_array: Any
    masks: cython.p_short
    grid: cython.p_short  # For each cell, the leader of the last draw call that may have touched it.
    earlier_array: Any
    earlier: cython.p_short  # For each leader, 1 more than the one before it of its kind, or 0.
    point_width: cython.double  # The largest in the batch.
    window: cython.p_float  # The first span's viewport.

    def __init__(self, streams: Streams, palette: Palette) -> None:
        self.streams, self.palette = streams, palette
        self.grid_array = np.zeros(GRID_SIDE * ROW_LENGTH, np.int16)
        self.grid = signed_shorts_of(self.grid_array)
        self.masks_array = np.repeat(np.array([-1, 0], np.int16), STRIP)
        self.masks = signed_shorts_of(self.masks_array)
        self.earlier_array = np.empty(MOST_SPANS, np.int16)
        self.earlier = signed_shorts_of(self.earlier_array)

    @cython.cfunc
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def chain(self, spans: list[Any], count: cython.int) -> cython.bint:
        """Chain the first `count` spans into draw calls, and say whether any has joined another."""
        if not FEWEST_SPANS <= count <= MOST_SPANS:
            return False
        self.kinds = [None] * KIND_PLACES
        self.grid_array.fill(0)
        self.point_width = self.streams.largest(POINT_WIDTH)
        self.window = floats_of(spans[0].pipeline.uniforms[2])
        floor: cython.int = 0  # No span may go before this leader.
        latest: cython.int = 0
        joined: cython.bint = False
        place: cython.int
        span: Span
        kind: DrawKind
        for place in range(count):  # In a loop of its own, the processor works on several spans at once.
            span = cython.cast(Span, spans[place])
            span.kind = kind = self.kind_of(span)
            span.bounded = kind.movable and span.geometry is None and self.find_cells(span, kind)
        for place in range(count):
            span = cython.cast(Span, spans[place])
            kind, span.kind = cython.cast(DrawKind, span.kind), None
            movable: cython.bint = kind.movable and span.geometry is None
            bounded: cython.bint = span.bounded
            leader: cython.int = -1
            if movable:
                leader = self.earliest(kind.leader, max(floor, self.last_in_cells(span)) if bounded else latest)
            if leader >= 0:
                head: Span = cython.cast(Span, spans[leader])
                cython.cast(Span, spans[head.last]).following = head.last = place
                span.leads, joined = False, True
            else:
                leader = latest = place
                if movable:
                    self.earlier[place], kind.leader = kind.leader + 1, place
            if bounded:
                self.mark_cells(span, leader)
            else:
                floor = leader
        self.kinds = []
        return joined

    @cython.cfunc
    @cython.inline
    def kind_of(self, span: Span) -> DrawKind:
        place: cython.size_t = (16 * identity(span.pipeline) + span.primitive) % KIND_PLACES
        kind: DrawKind | None = self.kinds[place]
        if kind is None or kind.pipeline is not span.pipeline or kind.primitive != span.primitive:
            kind = self.kinds[place] = DrawKind.__new__(DrawKind)
            kind.describe(span.pipeline, span.primitive, self.point_width, self.window)
        return kind

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def earliest(self, leader: cython.int, first_allowed: cython.int) -> cython.int:
        """Go back from a leader through those of its kind. Return the earliest that is allowed, or -1."""
        found: cython.int = -1
        steps: cython.int = 0
        while leader >= first_allowed and steps < MOST_STEPS_BACK:
            found, leader, steps = leader, self.earlier[leader] - 1, steps + 1
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    @cython.cdivision(True)
    def find_cells(self, span: Span, kind: DrawKind) -> cython.bint:
        """Find the cells that a span may touch, and say whether they are few."""
        centre = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
        reach = cython.declare(cython.float[4])  # type: ignore[valid-type,misc]
        varies: cython.bint = self.streams.varying_mask >> TRANSFORM & 1
        transforms: cython.p_float = cython.address(self.streams.data[TRANSFORM * STREAM_LENGTH])
        vertex: cython.int = span.first_vertex
        span.left = span.bottom = GRID_SIDE
        span.right = span.top = -1
        while vertex < span.end_vertex:
            end: cython.int = vertex + 1 if varies else span.end_vertex
            while end < span.end_vertex and transforms[end] == transforms[vertex]:
                end += 1
            box_around(cython.address(self.streams.data[4 * vertex]), end - vertex, centre, reach)
            transform_box(cython.address(self.palette.floats[4 * self.streams.entry(TRANSFORM, vertex)]), centre, reach)
            transform_box(kind.projection, centre, reach)
            nearest: cython.float = centre[3] - reach[3]
            total: cython.float = fabsf(centre[0]) + fabsf(centre[1]) + centre[3] + (reach[0] + reach[1] + reach[3])
            if not (nearest > LEAST_DIVISOR and total < MOST_COORDINATE):  # It may reach behind the eye.
                return False
            # The box's image lies within this far of its centre's.
            x: cython.double = centre[0] / centre[3]
            y: cython.double = centre[1] / centre[3]
            across: cython.double = (reach[0] + fabs(x) * reach[3]) / nearest + kind.margin_across
            up: cython.double = (reach[1] + fabs(y) * reach[3]) / nearest + kind.margin_up
            span.left = min(span.left, cell_at(kind.middle_across + kind.cells_across * (x - across)))
            span.right = max(span.right, cell_at(kind.middle_across + kind.cells_across * (x + across)))
            span.bottom = min(span.bottom, cell_at(kind.middle_up + kind.cells_up * (y - up)))
            span.top = max(span.top, cell_at(kind.middle_up + kind.cells_up * (y + up)))
            if (span.right - span.left + 1) * (span.top - span.bottom + 1) > MOST_CELLS:
                return False
            vertex = end
        return span.left <= span.right

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def last_in_cells(self, span: Span) -> cython.int:
        """Each row is read in whole strips, which need no branch for each cell."""
        lasts = cython.declare(cython.short[STRIP])  # type: ignore[valid-type,misc]
        last: cython.short = 0
        left: cython.int = span.left
        row: cython.Py_ssize_t
        i: cython.Py_ssize_t
        while left <= span.right:
            for i in range(STRIP):
                lasts[i] = 0
            for row in range(span.bottom, span.top + 1):
                cells: cython.p_short = cython.address(self.grid[ROW_LENGTH * row + left])
                for i in range(STRIP):
                    lasts[i] = max(lasts[i], cells[i])
            mask: cython.p_short = self.mask_of(span.right + 1 - left)
            for i in range(STRIP):
                last = max(last, cython.cast(cython.short, lasts[i] & mask[i]))
            left += STRIP
        return last

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mark_cells(self, span: Span, leader: cython.short) -> cython.void:
        """No cell of the span holds a later leader, so taking the larger of the two sets it."""
        marks = cython.declare(cython.short[STRIP])  # type: ignore[valid-type,misc]
        left: cython.int = span.left
        row: cython.Py_ssize_t
        i: cython.Py_ssize_t
        while left <= span.right:
            mask: cython.p_short = self.mask_of(span.right + 1 - left)
            for i in range(STRIP):
                marks[i] = leader & mask[i]
            for row in range(span.bottom, span.top + 1):
                cells: cython.p_short = cython.address(self.grid[ROW_LENGTH * row + left])
                for i in range(STRIP):
                    cells[i] = max(cells[i], marks[i])
            left += STRIP

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mask_of(self, cells: cython.int) -> cython.p_short:
        """Return a strip that has all bits set in its first cells."""
        return cython.address(self.masks[STRIP - min(cells, STRIP)])  # type: ignore[no-any-return]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def cell_at(place: cython.double) -> cython.int:
    """Return a row or a column. The outermost hold all that lies beyond them."""
    return cython.cast(cython.int, min(max(place, 0.0), GRID_SIDE - 1.0))

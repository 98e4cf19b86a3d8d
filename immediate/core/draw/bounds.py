"""Find the cells of a coarse grid over the window that a span may touch, for ordering.py."""

import cython

from immediate.core.device.draws import Pipeline, UniformBlock
from immediate.core.device.render_state import Region
from immediate.core.draw.palette import Palette
from immediate.core.draw.spans import Span
from immediate.core.draw.streams import STREAM_LENGTH, Streams
from immediate.generated.constants import GL_ALPHA, GL_POINTS, GL_TRIANGLES
from immediate.glsl.layout import TRANSFORM
from immediate.memory import same_floats

if cython.compiled:
    from cython.cimports.libc.math import fabs, fabsf

MOST_SPANS = 32767  # Their places are kept in 16 bits.
GRID_SIDE = 64
MOST_CELLS = 512  # A larger span is not worth marking: it counts as covering the window.
RECENT_LEADERS = 16  # How many of a kind's draw calls a span may join.
ROUNDING_ERROR = 1e-6  # Relative. Several times what the vertex shader's 32-bit floats can lose.
# Within these, no arithmetic below overflows.
LEAST_DIVISOR = 1e-15
MOST_COORDINATE = 1e15
# Places among a pipeline's blocks, and in the Scene block of shaders/uniforms.glsl.
SCENE_BLOCK = 2
SCENE_LINE_WIDTH = 12
SCENE_LEAST_POINT_SIZE = 14
SCENE_POINT_ATTENUATION = 16
SCENE_POINT_FADE = 19


@cython.final
@cython.cclass
class DrawKind:
    """What all spans with one pipeline, region and primitive share."""

    pipeline: Pipeline
    region: Region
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
    leaders: cython.short[RECENT_LEADERS]
    leader_count: cython.int

    @cython.cfunc
    def describe(self, span: Span, point_width: cython.double, window: cython.p_double) -> None:
        """The grid stretches from the window's corner to the far one of the viewport in `window`."""
        i: cython.int
        pipeline: Pipeline = span.pipeline
        primitive: cython.int = span.primitive
        viewport: cython.p_double = span.region.values
        self.pipeline, self.region, self.primitive, self.leader_count = pipeline, span.region, primitive, 0
        for i in range(RECENT_LEADERS):
            cython.cast(cython.p_short, self.leaders)[i] = -1
        self.projection = span.region.projection
        scene: cython.p_float = cython.cast(UniformBlock, pipeline.blocks[SCENE_BLOCK]).floats
        # A program's shaders may put a vertex anywhere, and the others depend on the order itself. Of the images, only
        # glyphs have a region whose projection says where they land.
        self.movable = pipeline.program is None and pipeline.image in (0, GL_ALPHA) and not pipeline.observed
        width: cython.double = 0
        if primitive != GL_TRIANGLES and primitive != GL_POINTS:
            width = scene[SCENE_LINE_WIDTH]
        if primitive == GL_POINTS or primitive > GL_TRIANGLES:  # Polygons may be drawn as points.
            width = max(width, point_width, scene[SCENE_LEAST_POINT_SIZE], scene[SCENE_POINT_FADE]) + 1
            at: cython.int = SCENE_POINT_ATTENUATION
            self.movable = self.movable and scene[at] == 1 and scene[at + 1] == 0 and scene[at + 2] == 0
        self.movable = self.movable and viewport[2] > 0 and viewport[3] > 0 and width < MOST_COORDINATE
        if self.movable:
            self.margin_across, self.margin_up = 2 * (1 + width) / viewport[2], 2 * (1 + width) / viewport[3]
            across: cython.double = GRID_SIDE / max(window[0] + window[2], 1)
            up: cython.double = GRID_SIDE / max(window[1] + window[3], 1)
            self.cells_across, self.cells_up = across * viewport[2] / 2, up * viewport[3] / 2
            self.middle_across = across * viewport[0] + self.cells_across
            self.middle_up = up * viewport[1] + self.cells_up

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_of(self, span: Span) -> cython.bint:
        return self.pipeline is span.pipeline and self.region is span.region and self.primitive == span.primitive

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_leader(self, place: cython.int) -> cython.void:
        cython.cast(cython.p_short, self.leaders)[self.leader_count % RECENT_LEADERS] = place
        self.leader_count += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def earliest(self, first_allowed: cython.short) -> cython.int:
        """Return the earliest of its recent leaders that is allowed, or at least MOST_SPANS if none is."""
        leaders = cython.cast(cython.p_short, self.leaders)
        nearest: cython.short = MOST_SPANS
        i: cython.Py_ssize_t
        for i in range(RECENT_LEADERS):  # One that is too early wraps round, so the loop needs no branch.
            nearest = min(nearest, cython.cast(cython.short, leaders[i] - first_allowed & MOST_SPANS))
        return first_allowed + nearest


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def transform_box(matrix: cython.p_float, centre: cython.p_float, reach: cython.p_float) -> cython.void:
    """Replace a box in four dimensions by one that holds its image, rounding errors included."""
    moved = cython.declare(cython.float[4])
    spread = cython.declare(cython.float[4])
    error: cython.float = ROUNDING_ERROR
    row: cython.Py_ssize_t
    for row in range(4):
        reach[row] += error * (fabsf(centre[row]) + reach[row])
    for row in range(4):  # The columns are spelled out, so that this loop becomes one run of vector instructions.
        a, b, c, d = matrix[row], matrix[row + 4], matrix[row + 8], matrix[row + 12]
        moved[row] = (a * centre[0] + b * centre[1]) + (c * centre[2] + d * centre[3])
        spread[row] = (fabsf(a) * reach[0] + fabsf(b) * reach[1]) + (fabsf(c) * reach[2] + fabsf(d) * reach[3])
    for row in range(4):
        centre[row], reach[row] = moved[row], spread[row]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def box_around(
    positions: cython.p_float, count: cython.int, centre: cython.p_float, reach: cython.p_float
) -> cython.void:
    low = cython.declare(cython.float[4])
    high = cython.declare(cython.float[4])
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


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def cell_at(place: cython.double) -> cython.int:
    """Return a row or a column. The outermost hold all that lies beyond them."""
    return cython.cast(cython.int, min(max(place, 0.0), GRID_SIDE - 1.0))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
@cython.cdivision(True)
def find_cells(span: Span, kind: DrawKind, streams: Streams, palette: Palette) -> cython.bint:
    """Find the cells that a span may touch, and say whether they are few."""
    centre = cython.declare(cython.float[4])
    reach = cython.declare(cython.float[4])
    varies: cython.bint = streams.varying_mask >> TRANSFORM & 1
    transforms: cython.p_float = cython.address(streams.data[TRANSFORM * STREAM_LENGTH])
    vertex: cython.int = span.first_vertex
    span.left = span.bottom = GRID_SIDE
    span.right = span.top = -1
    while vertex < span.end_vertex:
        end: cython.int = vertex + 1 if varies else span.end_vertex
        while end < span.end_vertex and transforms[end] == transforms[vertex]:
            end += 1
        box_around(cython.address(streams.data[4 * vertex]), end - vertex, centre, reach)
        if not kind.pipeline.image:
            transform_box(cython.address(palette.floats[4 * streams.entry(TRANSFORM, vertex)]), centre, reach)
        transform_box(kind.projection, centre, reach)
        nearest: cython.float = centre[3] - reach[3]
        total: cython.float = fabsf(centre[0]) + fabsf(centre[1]) + centre[3] + (reach[0] + reach[1] + reach[3])
        if not (nearest > LEAST_DIVISOR and total < MOST_COORDINATE):  # It may reach behind the eye.
            return False
        # The box's image lies within this far of its centre's.
        x: cython.double = centre[0] / centre[3]
        y: cython.double = centre[1] / centre[3]
        magnified: cython.double = 1.0 / nearest  # This division need not wait for the two before.
        across: cython.double = (reach[0] + fabs(x) * reach[3]) * magnified + kind.margin_across
        up: cython.double = (reach[1] + fabs(y) * reach[3]) * magnified + kind.margin_up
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
def retraces(later: Span, span: Span, streams: Streams) -> cython.bint:
    """Say whether two spans put the same positions through the same matrices and viewport."""
    count: cython.int = span.end_vertex - span.first_vertex
    if later.pipeline is not span.pipeline or later.geometry is not None or span.geometry is not None:
        return False
    if later.region is not span.region or later.end_vertex - later.first_vertex != count:
        return False
    if streams.entry(TRANSFORM, span.first_vertex) != streams.entry(TRANSFORM, later.end_vertex - 1):
        return False
    positions: cython.p_float = cython.address(streams.data[4 * span.first_vertex])
    return same_floats(positions, cython.address(streams.data[4 * later.first_vertex]), 4 * count)

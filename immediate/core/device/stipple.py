"""The line stipple counter, which runs on along a strip, a loop or a polygon's outline (OpenGL 2.1, section 3.4.2).

A stroke knows only its own segment, so the counter at the start of each is worked out here.
"""

from typing import Any

import cython

from immediate.core.device.draws import Draw
from immediate.core.device.playback.draw_indices import DrawIndices
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.vertex_rows import RESULT_FLOATS
from immediate.core.device.vertices import Vertices
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import (
    floats_from,
    floats_of,
    local_doubles,
    quotient,
    whole,
)

if cython.compiled:
    from cython.cimports.libc.math import ceil, sqrt
else:
    from math import ceil, sqrt

_LONGEST = 16777216.0  # In pixels. A float cannot count beyond it.
_HELD_BACK = 3  # An open primitive ends within this many vertices of its batch's end.


@cython.cfunc
@cython.inline
def is_measurable(draw: Draw) -> cython.bint:
    """Say whether the CPU can work out where a draw's vertices lie. If not, they must be read back."""
    if draw.pipeline.program is not None and draw.pipeline.program.executable.vertex:
        return False
    return draw.geometry is None or draw.geometry.positions is not None


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _multiply(matrix: cython.p_float, vector: cython.p_double) -> cython.void:
    x, y, z, w = vector[0], vector[1], vector[2], vector[3]
    i: cython.int
    for i in range(4):
        vector[i] = matrix[i] * x + matrix[i + 4] * y + matrix[i + 8] * z + matrix[i + 12] * w


@cython.cfunc
@cython.exceptval(check=False)
def _unseen(start: cython.p_double, end: cython.p_double) -> cython.double:
    """Return the share of a segment that comes before it enters the view volume, as shaders/strokes.vert has it."""
    share: cython.double = 0
    i: cython.int
    for i in range(3):
        if abs(start[i]) > 1:
            share = max(share, quotient(abs(start[i]) - 1, abs(end[i] - start[i])))
    return share


@cython.final
@cython.cclass
class StippleCounters:
    """Writes the counter at the start of each edge into a draw's records: see shaders/strokes.vert."""

    read_back: Any  # VertexReader.read_draws.
    read: dict[Draw, Any]  # The ReadBack of each draw of the batch that needs one.
    carried: cython.double  # Where a strip that outgrew its batch left the counter.
    # Of the draw in hand.
    indices: DrawIndices
    records: cython.p_float
    viewport: cython.p_double
    smooth: cython.bint
    results: Any  # The vertices that were read back, from number `lowest` on, or None.
    lowest: cython.Py_ssize_t
    positions: cython.p_float
    projection: cython.p_float
    palette: cython.p_float
    palette_start: cython.Py_ssize_t  # The draw's one modelview matrix, or where its entries count from.
    entries: cython.p_float  # Where the matrix of each vertex lies in that.
    has_entries: cython.bint

    def __init__(self) -> None:
        self.indices = DrawIndices()
        self.read_back = self.results = None
        self.read, self.carried = {}, 0

    @cython.cfunc
    def read_ahead(self, draws: list[Draw], stream: Geometry) -> None:
        """Read back those of a batch's draws that are not measurable, and whose segments must be measured."""
        wanted: list[Draw] = []
        draw: Draw
        for draw in draws:
            if self.take_indices(draw, stream if draw.geometry is None else draw.geometry):
                wanted.append(draw)
        self.read = dict(zip(wanted, self.read_back(wanted, False), strict=True))

    @cython.cfunc
    def take_indices(self, draw: Draw, geometry: Geometry) -> cython.bint:
        """Say whether any segment of a draw carries on from another."""
        i: cython.Py_ssize_t
        self.indices.take(draw, geometry)
        for i in range(2, draw.count if draw.primitive == gl.GL_LINES else 0, 2):
            if self.indices.at(i) == self.indices.at(i - 1):
                return True
        return draw.primitive != gl.GL_LINES or (geometry.resumed and not draw.first_index)

    @cython.cfunc
    def count(self, draw: Draw, geometry: Geometry, batch: Vertices, records: cython.p_float) -> None:
        """The counters in the records are 0 so far."""
        if not self.take_indices(draw, geometry):
            return
        self.records = records
        self.find_positions(draw, geometry, batch)
        if draw.primitive != gl.GL_LINES:
            self.count_outlines(draw.count // 6)
        else:
            resumed: cython.bint = geometry.resumed and not draw.first_index
            counter: cython.double = self.count_lines(draw.count // 2, self.carried if resumed else 0)
            if draw.geometry is not None or self.indices.at(draw.count - 1) >= batch.count - _HELD_BACK:
                self.carried = counter
        self.results = None

    @cython.cfunc
    def find_positions(self, draw: Draw, geometry: Geometry, batch: Vertices) -> None:
        self.viewport, self.smooth = draw.region.values, draw.pipeline.shading.smooth_lines
        if not is_measurable(draw):
            transformed = self.read.pop(draw)
            self.results, self.lowest = transformed.vertices, self.indices.at(0) - int(transformed.indices[0])
            self.positions = floats_of(self.results)
            return
        self.positions = floats_of(geometry.positions)
        self.projection = draw.region.projection
        self.has_entries = geometry.entries is not None
        self.palette, self.palette_start = floats_of(batch.palette), draw.palette_start
        if self.has_entries:
            self.entries = floats_of(geometry.entries)
        else:
            self.palette_start = whole(floats_of(draw.constants)[4 * layout.TRANSFORM])

    @cython.cfunc
    @cython.exceptval(check=False)
    def locate(self, vertex: cython.Py_ssize_t, device: cython.p_double) -> cython.void:
        """Write a vertex's normalised device coordinates."""
        i: cython.int
        at: cython.Py_ssize_t = 4 * vertex if self.results is None else RESULT_FLOATS * (vertex - self.lowest)
        for i in range(4):
            device[i] = self.positions[at + i]
        if self.results is None:
            entry: cython.Py_ssize_t = self.palette_start + (whole(self.entries[vertex]) if self.has_entries else 0)
            _multiply(floats_from(self.palette, 4 * entry), device)
            _multiply(self.projection, device)
        for i in range(3):
            device[i] = quotient(device[i], device[3])

    @cython.cfunc
    @cython.exceptval(check=False)
    def length(self, first: cython.Py_ssize_t, second: cython.Py_ssize_t) -> cython.double:
        """Return how far the part of a segment that is in view moves the counter. Behind the eye that is undefined."""
        start = local_doubles(4)
        end = local_doubles(4)
        self.locate(first, start)
        self.locate(second, end)
        seen: cython.double = max(1 - _unseen(start, end) - _unseen(end, start), 0.0)
        across: cython.double = abs(end[0] - start[0]) * self.viewport[2] * 0.5 * seen
        up: cython.double = abs(end[1] - start[1]) * self.viewport[3] * 0.5 * seen
        length: cython.double = sqrt(across * across + up * up) if self.smooth else max(across, up)
        return ceil(length - 1e-4) if length < _LONGEST else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_lines(self, count: cython.Py_ssize_t, counter: cython.double) -> cython.double:
        """Return where the last line leaves the counter."""
        i: cython.Py_ssize_t
        for i in range(count):
            if i and self.indices.at(2 * i) != self.indices.at(2 * i - 1):
                counter = 0
            self.records[4 * i + 2] = counter
            counter += self.length(self.indices.at(2 * i), self.indices.at(2 * i + 1))
        return counter

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_edge(self, triangle: cython.Py_ssize_t, edge: cython.int, counter: cython.double) -> cython.double:
        start: cython.Py_ssize_t = self.indices.at(6 * triangle + 2 * edge)
        self.records[8 * triangle + 4 + edge] = counter
        end: cython.Py_ssize_t = self.indices.at(6 * triangle + 2 * edge + 1)
        return counter if start == end else counter + self.length(start, end)

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_outlines(self, count: cython.Py_ssize_t) -> cython.void:
        """A polygon's triangles all end on one vertex. The edge from there opens its outline, or else closes it."""
        first: cython.Py_ssize_t = 0
        while first < count:
            shared: cython.Py_ssize_t = self.indices.at(6 * first + 4)
            opens: cython.bint = shared < self.indices.at(6 * first)
            counter: cython.double = self.count_edge(first, 2, 0) if opens else 0
            triangle: cython.Py_ssize_t = first
            while triangle < count and self.indices.at(6 * triangle + 4) == shared:
                counter = self.count_edge(triangle, 1, self.count_edge(triangle, 0, counter))
                if triangle > first:
                    counter = self.count_edge(triangle, 2, counter)
                triangle += 1
            if not opens:
                self.count_edge(first, 2, counter)
            first = triangle

"""Take transformed primitives through culling, flat shading, the polygon mode and clipping (OpenGL 2.1, section 5.3).

What is left is what selection and feedback see.
"""

from typing import Any

import cython
import numpy as np

from immediate.core.device.vertex_rows import BACK_COLOR, CORNER_FLOATS, FRONT_COLOR, RESULT_FLOATS
from immediate.core.draw.clipping import (
    ALL_PLANES,
    MOST_CORNERS,
    UNUSABLE,
    VIEW_SIDES,
    clip_line,
    clip_polygon,
    cut_triangle,
    outcode,
)
from immediate.generated import constants as gl
from immediate.memory import copy_floats, doubles_from, doubles_of, floats_from, floats_of, longs_of, shorts_of

PRIMITIVE_KEYS = (
    *(gl.GL_VIEWPORT, gl.GL_DEPTH_RANGE, gl.GL_DEPTH_CLAMP, gl.GL_SHADE_MODEL, gl.GL_PROVOKING_VERTEX),
    *(gl.GL_POLYGON_MODE, gl.GL_FRONT_FACE, gl.GL_CULL_FACE, gl.GL_CULL_FACE_MODE),
)


@cython.final
@cython.cclass
class PrimitiveState:
    """It is made from the values of PRIMITIVE_KEYS, as doubles."""

    data: Any
    viewport: cython.p_double
    depth_range: cython.p_double
    clamps_depth: cython.bint
    flat: cython.bint
    first_provokes: cython.bint
    front_mode: cython.int
    back_mode: cython.int
    anticlockwise: cython.bint  # The front is.
    culled: cython.int  # A face, or 0.

    def __init__(self, data: Any) -> None:
        self.data = data
        self.viewport, self.depth_range = doubles_of(data), doubles_from(doubles_of(data), 4)
        clamp, shading, provoking, front, back, turn, culls, face = map(int, memoryview(data).cast("d")[6:])
        self.clamps_depth, self.flat = clamp, shading == gl.GL_FLAT
        self.first_provokes = provoking == gl.GL_FIRST_VERTEX_CONVENTION
        self.front_mode, self.back_mode = front, back
        self.anticlockwise, self.culled = turn == gl.GL_CCW, culls * face


@cython.cclass
class Receiver:
    """Takes what is left of each primitive. This kind only notes that something is."""

    satisfied: cython.bint  # It can learn nothing from further primitives.

    def __init__(self) -> None:
        self.satisfied = False

    @cython.cfunc
    def receive(self, state: PrimitiveState, token: cython.int, corners: cython.p_float, count: cython.int) -> None:
        """`token` is feedback's. The corners are CORNER_FLOATS apart."""
        self.satisfied = True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _turn(a: cython.p_float, b: cython.p_float, c: cython.p_float) -> cython.double:
    """Return a number that has the sign of a triangle's area in the window, even if part of it is behind the eye."""
    x: cython.double = b[0]
    y: cython.double = b[1]
    w: cython.double = b[3]
    return a[0] * (y * c[3] - w * c[1]) - a[1] * (x * c[3] - w * c[0]) + a[3] * (x * c[1] - y * c[0])


@cython.final
@cython.cclass
class Assembler:
    """`load` gives it vertices, and each `add` some primitives that are made of them."""

    receiver: Receiver
    state: PrimitiveState
    vertices: cython.p_float
    stride: cython.Py_ssize_t
    codes_array: Any
    codes: cython.p_ushort  # The outcode of each vertex.
    corners_array: Any
    corners: cython.p_float
    spare: cython.p_float
    front: cython.bint  # The primitive in hand faces front.
    provoking: cython.Py_ssize_t  # The vertex that gives it a flat colour.
    last: cython.Py_ssize_t  # The last vertex of the primitive before it.

    def __init__(self) -> None:
        self.codes_array = np.empty(0, np.uint16)
        self.corners_array = np.zeros(2 * MOST_CORNERS * CORNER_FLOATS, np.float32)
        self.corners = floats_of(self.corners_array)
        self.spare = floats_from(self.corners, MOST_CORNERS * CORNER_FLOATS)

    @cython.cfunc
    def load(
        self,
        receiver: Receiver,
        state: PrimitiveState,
        vertices: cython.p_float,
        stride: cython.Py_ssize_t,
        count: cython.Py_ssize_t,
        has_planes: cython.bint,
    ) -> cython.bint:
        """Say whether anything may be left of them."""
        self.receiver, self.state, self.vertices, self.stride, self.last = receiver, state, vertices, stride, -1
        if count > len(self.codes_array):
            self.codes_array = np.empty(2 * count, np.uint16)
            self.codes = shorts_of(self.codes_array)
        shared: cython.int = -1
        i: cython.Py_ssize_t
        for i in range(count):
            self.codes[i] = outcode(self.vertex(i), state.clamps_depth, has_planes)
            shared &= self.codes[i]
        return not shared

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def vertex(self, number: cython.Py_ssize_t) -> cython.p_float:
        return floats_from(self.vertices, number * self.stride)

    @cython.cfunc
    def add(self, primitive: cython.int, indices: cython.p_longlong, count: cython.Py_ssize_t) -> None:
        """The indices are the converter's, and must all be of loaded vertices."""
        at: cython.Py_ssize_t = 0
        while at < count and not self.receiver.satisfied:
            a: cython.Py_ssize_t = indices[at]
            if primitive == gl.GL_POINTS:
                self.front, self.provoking = True, a
                self.point(a)
                at += 1
            elif primitive == gl.GL_LINES:
                b: cython.Py_ssize_t = indices[at + 1]
                self.front, self.provoking = True, a if self.state.first_provokes else b
                self.line(a, b, a != self.last)
                self.last = b
                at += 2
            elif primitive == gl.GL_TRIANGLES:
                self.triangle(a, indices[at + 1], indices[at + 2], 7)
                at += 3
            else:
                b, c = indices[at + 2], indices[at + 4]
                self.triangle(a, b, c, (a != indices[at + 1]) + 2 * (b != indices[at + 3]) + 4 * (c != indices[at + 5]))
                at += 6

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def take_corner(self, place: cython.int, number: cython.Py_ssize_t) -> cython.void:
        """Copy a vertex, with the colour that the primitive has there as its front colour."""
        corner: cython.p_float = floats_from(self.corners, place * CORNER_FLOATS)
        colored: cython.p_float = self.vertex(self.provoking if self.state.flat else number)
        copy_floats(corner, self.vertex(number), CORNER_FLOATS)
        color: cython.p_float = floats_from(colored, 4 * (FRONT_COLOR if self.front else BACK_COLOR))
        copy_floats(floats_from(corner, 4 * FRONT_COLOR), color, 4)

    @cython.cfunc
    def point(self, a: cython.Py_ssize_t) -> None:
        if not self.codes[a]:
            self.take_corner(0, a)
            self.receiver.receive(self.state, gl.GL_POINT_TOKEN, self.corners, 1)

    @cython.cfunc
    def line(self, a: cython.Py_ssize_t, b: cython.Py_ssize_t, resets: cython.bint) -> None:
        crossed: cython.int = self.codes[a] | self.codes[b]
        if self.codes[a] & self.codes[b] or crossed & UNUSABLE:
            return
        self.take_corner(0, a)
        self.take_corner(1, b)
        if clip_line(self.corners, crossed):
            self.receiver.receive(self.state, gl.GL_LINE_RESET_TOKEN if resets else gl.GL_LINE_TOKEN, self.corners, 2)

    @cython.cfunc
    def triangle(self, a: cython.Py_ssize_t, b: cython.Py_ssize_t, c: cython.Py_ssize_t, edges: cython.int) -> None:
        """`edges` has a bit for each corner from which an outline draws an edge."""
        state: PrimitiveState = self.state
        crossed: cython.int = self.codes[a] | self.codes[b] | self.codes[c]
        if self.codes[a] & self.codes[b] & self.codes[c] or crossed & UNUSABLE:
            return
        self.front = (_turn(self.vertex(a), self.vertex(b), self.vertex(c)) > 0) == state.anticlockwise
        if state.culled and state.culled != (gl.GL_BACK if self.front else gl.GL_FRONT):
            return
        self.provoking = a if state.first_provokes else c
        opens: cython.bint = c != self.last  # A polygon's triangles all end on the same vertex.
        self.last = c
        mode: cython.int = state.front_mode if self.front else state.back_mode
        if mode == gl.GL_FILL:
            self.take_corner(0, a)
            self.take_corner(1, b)
            self.take_corner(2, c)
            count: cython.int = clip_polygon(self.corners, 3, crossed, self.spare)
            if count:
                self.receiver.receive(state, gl.GL_POLYGON_TOKEN, self.corners, count)
            return
        corner: cython.int
        for corner in range(3):
            if edges >> corner & 1 and mode == gl.GL_LINE:
                self.line(a, b, opens)
                opens = False
            elif edges >> corner & 1:
                self.point(a)
            a, b, c = b, c, a
        if crossed >> VIEW_SIDES:
            self.take_corner(0, a)
            self.take_corner(1, b)
            self.take_corner(2, c)
            self.cut_edges(crossed, mode, edges)

    @cython.cfunc
    def cut_edges(self, crossed: cython.int, mode: cython.int, edges: cython.int) -> None:
        """Add the edge that each clip plane cuts into an outline, or its corners. The view volume's sides add none."""
        plane: cython.int
        end: cython.int
        for plane in range(VIEW_SIDES, ALL_PLANES):
            if not crossed >> plane & 1:
                continue
            others: cython.int = crossed & ~(1 << plane)
            entering: cython.int = cut_triangle(self.corners, plane, self.spare)
            if mode == gl.GL_LINE and clip_line(self.spare, others):
                self.receiver.receive(self.state, gl.GL_LINE_TOKEN, self.spare, 2)
            for end in range(0 if mode == gl.GL_LINE else 1 + (edges >> entering & 1)):
                corner: cython.p_float = floats_from(self.spare, end * CORNER_FLOATS)
                if not outcode(corner, self.state.clamps_depth, True) & others:
                    self.receiver.receive(self.state, gl.GL_POINT_TOKEN, corner, 1)

    @cython.cfunc
    def add_read_back(self, receiver: Receiver, state: PrimitiveState, transformed: Any, part: Any) -> None:
        """Add the primitives in a slice of a ReadBack's indices."""
        vertices = np.ascontiguousarray(transformed.vertices, np.float32)
        numbers = np.array(transformed.indices[part], np.int64)
        indices: cython.p_longlong = longs_of(numbers)
        lowest: cython.longlong = len(vertices)
        highest: cython.longlong = -1
        i: cython.Py_ssize_t
        for i in range(len(numbers)):
            lowest, highest = min(lowest, indices[i]), max(highest, indices[i])
        for i in range(len(numbers)):
            indices[i] -= lowest
        first: cython.p_float = floats_from(floats_of(vertices), lowest * RESULT_FLOATS)
        if self.load(receiver, state, first, RESULT_FLOATS, highest + 1 - lowest, True):
            self.add(transformed.primitive, indices, len(numbers))


def leaves_anything(transformed: Any, state: PrimitiveState) -> bool:
    """Say whether any primitive of a ReadBack would reach the rasteriser."""
    assembler: Assembler = Assembler()
    receiver: Receiver = Receiver()
    assembler.add_read_back(receiver, state, transformed, slice(None))
    return bool(receiver.satisfied)

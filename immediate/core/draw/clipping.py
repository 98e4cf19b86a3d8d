"""Clipping and the viewport (OpenGL 2.1, sections 2.11.1 and 2.12), for vertices in the rows of vertex_rows.py."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.vertex_rows import CORNER_FLOATS, FIRST_PLANES, RESULT_FLOATS
from immediate.memory import copy_floats, doubles_of, floats_from, floats_of, quotient, single

# An outcode has a bit for each plane that a vertex lies outside: left, bottom, near, right, top, far, and then the
# clip planes. The last bit is for a position that is not finite.
VIEW_SIDES = 6
ALL_PLANES = 14
UNUSABLE = 16384
MOST_CORNERS = 32  # Each plane adds one to a triangle's three, and rounding may add more.


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _depth_inside(vertex: cython.p_float, plane: cython.int) -> cython.double:
    if plane >= VIEW_SIDES:
        return vertex[4 * FIRST_PLANES + plane - VIEW_SIDES]
    w: cython.double = vertex[3]
    return w + vertex[plane] if plane < 3 else w - vertex[plane - 3]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def outcode(vertex: cython.p_float, clamps_depth: cython.bint, has_planes: cython.bint) -> cython.int:
    """Without `has_planes`, the rows of the clip planes are not read."""
    x, y, z, w = vertex[0], vertex[1], vertex[2], vertex[3]
    code: cython.int = (x < -w) + 2 * (y < -w) + 8 * (x > w) + 16 * (y > w)
    plane: cython.int
    if not clamps_depth:
        code += 4 * (z < -w) + 32 * (z > w)
    for plane in range(VIEW_SIDES, ALL_PLANES if has_planes else 0):
        code |= (_depth_inside(vertex, plane) < 0) << plane
    return code if (x - x) + (y - y) + (z - z) + (w - w) == 0 else code | UNUSABLE


@cython.cfunc
@cython.exceptval(check=False)
def _cut_edge(inner: cython.p_float, outer: cython.p_float, plane: cython.int, cut: cython.p_float) -> cython.void:
    """Write the vertex at which an edge leaves a plane. It may replace either end."""
    depth: cython.double = _depth_inside(inner, plane)
    share: cython.double = quotient(depth, depth - _depth_inside(outer, plane))
    i: cython.int
    for i in range(CORNER_FLOATS):
        start: cython.double = inner[i]
        cut[i] = start + share * (outer[i] - start)


@cython.cfunc
@cython.exceptval(check=False)
def clip_line(ends: cython.p_float, planes: cython.int) -> cython.bint:
    """Clip two corners in place, against the planes in an outcode. Say whether anything is left."""
    end: cython.p_float = floats_from(ends, CORNER_FLOATS)
    plane: cython.int
    for plane in range(ALL_PLANES):
        if planes >> plane & 1:
            if _depth_inside(ends, plane) < 0 and _depth_inside(end, plane) < 0:
                return False
            if _depth_inside(ends, plane) < 0:
                _cut_edge(end, ends, plane, ends)
            elif _depth_inside(end, plane) < 0:
                _cut_edge(ends, end, plane, end)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def clip_polygon(corners: cython.p_float, count: cython.int, planes: cython.int, spare: cython.p_float) -> cython.int:
    """The same for a polygon, and return how many corners are left. Both arrays have room for MOST_CORNERS."""
    plane: cython.int
    i: cython.int
    for plane in range(ALL_PLANES if planes else 0):
        if not planes >> plane & 1:
            continue
        kept: cython.int = 0
        for i in range(count):
            this: cython.p_float = floats_from(corners, i * CORNER_FLOATS)
            following: cython.p_float = floats_from(corners, (i + 1 if i + 1 < count else 0) * CORNER_FLOATS)
            outside: cython.bint = _depth_inside(this, plane) < 0
            if not outside and kept < MOST_CORNERS:
                copy_floats(floats_from(spare, kept * CORNER_FLOATS), this, CORNER_FLOATS)
                kept += 1
            if outside != (_depth_inside(following, plane) < 0) and kept < MOST_CORNERS:
                cut: cython.p_float = floats_from(spare, kept * CORNER_FLOATS)
                _cut_edge(following if outside else this, this if outside else following, plane, cut)
                kept += 1
        count = kept
        copy_floats(corners, spare, count * CORNER_FLOATS)
    return count


@cython.cfunc
@cython.exceptval(check=False)
def cut_triangle(corners: cython.p_float, plane: cython.int, ends: cython.p_float) -> cython.int:
    """Write the ends of the edge along a plane that crosses a triangle. Return the corner whose edge comes back in."""
    entering: cython.int = 0
    i: cython.int
    for i in range(3):
        this: cython.p_float = floats_from(corners, i * CORNER_FLOATS)
        following: cython.p_float = floats_from(corners, (i + 1 if i < 2 else 0) * CORNER_FLOATS)
        if _depth_inside(following, plane) < 0 <= _depth_inside(this, plane):
            _cut_edge(this, following, plane, ends)
        elif _depth_inside(this, plane) < 0 <= _depth_inside(following, plane):
            _cut_edge(following, this, plane, floats_from(ends, CORNER_FLOATS))
            entering = i
    return entering


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _share_of_view(vertex: cython.p_float, axis: cython.int) -> cython.double:
    """Return where a vertex lies between two sides of the view volume. Only rounding or a clamp leaves it outside."""
    share: cython.double = quotient(vertex[axis], vertex[3]) * 0.5 + 0.5
    return min(max(share, 0.0), 1.0) if share == share else 0.5


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def window_depth(vertex: cython.p_float, depth_range: cython.p_double) -> cython.double:
    return single(_share_of_view(vertex, 2) * (depth_range[1] - depth_range[0]) + depth_range[0])


@cython.cfunc
@cython.exceptval(check=False)
def to_window(
    vertex: cython.p_float, viewport: cython.p_double, depth_range: cython.p_double, window: cython.p_double
) -> cython.void:
    """Write the window coordinates of a vertex that clipping has kept, and then its clip coordinates' w."""
    window[0] = single(_share_of_view(vertex, 0) * viewport[2] + viewport[0])
    window[1] = single(_share_of_view(vertex, 1) * viewport[3] + viewport[1])
    window[2], window[3] = window_depth(vertex, depth_range), vertex[3]


def outcodes(vertices: Any) -> Any:
    """Return the outcode of each vertex in an array of rows."""
    rows = np.ascontiguousarray(vertices, np.float32).reshape(-1, RESULT_FLOATS)
    return np.array([outcode(floats_of(row), False, True) for row in rows], np.int64)


def window_depths(vertices: Any, depth_range: Any) -> Any:
    rows = np.ascontiguousarray(vertices, np.float32).reshape(-1, RESULT_FLOATS)
    limits = np.array(depth_range, np.float64).reshape(2)
    return np.array([window_depth(floats_of(row), doubles_of(limits)) for row in rows])

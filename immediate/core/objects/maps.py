"""An evaluator's Bézier curve or surface (OpenGL 2.1, section 5.1)."""

from typing import Any

import cython
import numpy as np

from immediate.memory import floats_from, floats_of, local_doubles, quotient

if cython.compiled:
    from cython.cimports.libc.math import sqrt
else:
    from math import sqrt

HIGHEST_ORDER = 30
MAP_TARGETS = 9  # For curves, and as many for surfaces.
# The one control point that each map starts with, in the order of the targets.
_INITIAL = ((1, 1, 1, 1), (1,), (0, 0, 1), (0,), (0, 0), (0, 0, 0), (0, 0, 0, 1), (0, 0, 0), (0, 0, 0, 1))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _raise_degree(weights: cython.p_double, degree: cython.int, share: cython.double) -> cython.void:
    """Turn the Bernstein polynomials of the degree below into those of this one."""
    carried: cython.double = 0 if degree else 1
    i: cython.int
    for i in range(degree):
        weights[i], carried = carried + (1 - share) * weights[i], share * weights[i]
    weights[degree] = carried


@cython.cfunc
@cython.exceptval(check=False)
def _weigh(order: cython.int, share: cython.double, weights: cython.p_double, slopes: cython.p_double) -> cython.void:
    """Write the weight of each control point at a share of the domain, and how fast that weight changes there."""
    i: cython.int
    for i in range(order - 1):
        _raise_degree(weights, i, share)
    for i in range(order):
        slopes[i] = (order - 1) * ((weights[i - 1] if i else 0.0) - (weights[i] if i < order - 1 else 0.0))
    _raise_degree(weights, order - 1, share)


@cython.final
@cython.cclass
class Map:
    """It never changes once it is defined. A curve is a surface whose order along v is 1."""

    dimensions: cython.int
    size: cython.int  # The numbers in one control point.
    u_order: cython.int
    v_order: cython.int
    u1: cython.double
    u2: cython.double
    v1: cython.double
    v2: cython.double
    data: Any
    floats: cython.p_float  # By u, then by v.

    def __init__(self, dimensions: cython.int, size: cython.int, u_order: cython.int, v_order: cython.int) -> None:
        self.dimensions, self.size, self.u_order, self.v_order = dimensions, size, u_order, v_order
        self.u1, self.u2, self.v1, self.v2 = 0, 1, 0, 1
        self.data = bytearray(4 * size * u_order * v_order)
        self.floats = floats_of(self.data)

    @property
    def domain(self) -> tuple[float, ...]:
        return (self.u1, self.u2, self.v1, self.v2)[: 2 * self.dimensions]

    @property
    def points(self) -> Any:
        """An array of (u order, size), or (u order, v order, size)."""
        return np.frombuffer(self.data, np.float32).reshape(*(self.u_order, self.v_order)[: self.dimensions], self.size)

    @cython.cfunc
    @cython.exceptval(check=False)
    def blend(self, along_u: cython.p_double, along_v: cython.p_double, value: cython.p_double) -> cython.void:
        """Write the weighted sum of the control points, as four numbers."""
        x: cython.double = 0
        y: cython.double = 0
        z: cython.double = 0
        w: cython.double = 0 if self.size == 4 else 1
        i: cython.int
        j: cython.int
        for i in range(self.u_order):
            for j in range(self.v_order):
                point: cython.p_float = floats_from(self.floats, (i * self.v_order + j) * self.size)
                weight: cython.double = along_u[i] * along_v[j]
                x += weight * point[0]
                if self.size > 1:
                    y += weight * point[1]
                if self.size > 2:
                    z += weight * point[2]
                if self.size > 3:
                    w += weight * point[3]
        value[0], value[1], value[2], value[3] = x, y, z, w

    @cython.cfunc
    @cython.exceptval(check=False)
    def evaluate(
        self, u: cython.double, v: cython.double, value: cython.p_double, normal: cython.p_double, wanted: cython.bint
    ) -> cython.void:
        """Write the value at a place. If it is `wanted`, also write the unit normal of a surface there."""
        u_weights = local_doubles(HIGHEST_ORDER)
        u_slopes = local_doubles(HIGHEST_ORDER)
        v_weights = local_doubles(HIGHEST_ORDER)
        v_slopes = local_doubles(HIGHEST_ORDER)
        a = local_doubles(4)
        b = local_doubles(4)
        i: cython.int
        _weigh(self.u_order, quotient(u - self.u1, self.u2 - self.u1), u_weights, u_slopes)
        _weigh(self.v_order, quotient(v - self.v1, self.v2 - self.v1), v_weights, v_slopes)
        self.blend(u_weights, v_weights, value)
        if not wanted:
            return
        self.blend(u_slopes, v_weights, a)
        self.blend(u_weights, v_slopes, b)
        for i in range(3 if self.size == 4 else 0):  # The quotient rule, without its denominator.
            a[i], b[i] = a[i] * value[3] - value[i] * a[3], b[i] * value[3] - value[i] * b[3]
        x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
        length: cython.double = sqrt(x * x + y * y + z * z) or 1
        if (self.u2 < self.u1) != (self.v2 < self.v1):
            length = -length
        normal[0], normal[1], normal[2], normal[3] = quotient(x, length), quotient(y, length), quotient(z, length), 1


def initial_maps() -> list[Map]:
    """Return those of a new context: for the targets of curves, and then for those of surfaces."""
    maps = []
    for dimensions in (1, 2):
        for point in _INITIAL:
            maps.append(Map(dimensions, len(point), 1, 1))
            maps[-1].points[:] = point
    return maps

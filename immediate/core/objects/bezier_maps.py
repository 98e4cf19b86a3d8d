"""An evaluator's Bézier curve or surface (OpenGL 2.1, section 5.1)."""

from typing import Any

import cython
import numpy as np

from immediate.memory import doubles_from, doubles_of, fresh_zeros, local_doubles, quotient

if cython.compiled:
    from cython.cimports.libc.math import sqrt
else:
    from math import sqrt

HIGHEST_ORDER = 30
MAP_TARGETS = 9  # For curves, and as many for surfaces.
# The one control point that each map starts with, in the order of the targets.
_INITIAL = ((1, 1, 1, 1), (1,), (0, 0, 1), (0,), (0, 0), (0, 0, 0), (0, 0, 0, 1), (0, 0, 0), (0, 0, 0, 1))


@cython.final
@cython.cclass
class _Binomials:
    """A row of coefficients for each order."""

    array: Any
    numbers: cython.p_double

    def __init__(self) -> None:
        self.array = np.zeros((HIGHEST_ORDER + 1, HIGHEST_ORDER))
        self.array[1:, 0] = 1
        for order in range(2, HIGHEST_ORDER + 1):
            self.array[order, 1:] = self.array[order - 1, 1:] + self.array[order - 1, :-1]
        self.numbers = doubles_of(self.array)


_BINOMIALS = cython.declare(_Binomials, _Binomials())


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _weigh(order: cython.int, share: cython.double, weights: cython.p_double) -> cython.void:
    """Write the weight of each control point at a share of the domain: the Bernstein polynomials."""
    binomials: cython.p_double = doubles_from(_BINOMIALS.numbers, order * HIGHEST_ORDER)
    power: cython.double = 1
    i: cython.int
    for i in range(order):
        weights[i] = binomials[i] * power
        power *= share
    power = 1
    for i in range(order - 2, -1, -1):
        power *= 1 - share
        weights[i] *= power


@cython.cfunc
@cython.exceptval(check=False)
def _weigh_slope(order: cython.int, share: cython.double, slopes: cython.p_double) -> cython.void:
    """Write how fast each of those weights changes there, apart from a factor that all of them have."""
    before: cython.double = 0
    i: cython.int
    _weigh(order - 1, share, slopes)
    for i in range(order - 1):
        slopes[i], before = before - slopes[i], slopes[i]
    slopes[order - 1] = before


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
    numbers: cython.p_double  # Four for each control point, by u and then by v. Each fits a 32-bit float.

    @property
    def domain(self) -> tuple[float, ...]:
        return (self.u1, self.u2, self.v1, self.v2)[: 2 * self.dimensions]

    @property
    def points(self) -> Any:
        """An array of (u order, size), or (u order, v order, size)."""
        orders = (self.u_order, self.v_order)[: self.dimensions]
        return np.frombuffer(self.data).reshape(*orders, 4)[..., : self.size]

    @cython.cfunc
    @cython.exceptval(check=False)
    def blend(self, along_u: cython.p_double, along_v: cython.p_double, value: cython.p_double) -> cython.void:
        """Write the weighted sum of the control points, as four numbers."""
        x: cython.double = 0
        y: cython.double = 0
        z: cython.double = 0
        w: cython.double = 0
        i: cython.int
        j: cython.int
        for i in range(self.u_order):
            for j in range(self.v_order):
                point: cython.p_double = doubles_from(self.numbers, 4 * (i * self.v_order + j))
                weight: cython.double = along_u[i] * along_v[j]
                x, y, z, w = x + weight * point[0], y + weight * point[1], z + weight * point[2], w + weight * point[3]
        value[0], value[1], value[2], value[3] = x, y, z, w if self.size == 4 else 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def evaluate(
        self, u: cython.double, v: cython.double, value: cython.p_double, normal: cython.p_double, wanted: cython.bint
    ) -> cython.void:
        """Write the value at a place. If it is `wanted`, also write a surface's unit normal, and its true length."""
        u_weights = local_doubles(HIGHEST_ORDER)
        v_weights = local_doubles(HIGHEST_ORDER)
        u, v = quotient(u - self.u1, self.u2 - self.u1), quotient(v - self.v1, self.v2 - self.v1)
        _weigh(self.u_order, u, u_weights)
        _weigh(self.v_order, v, v_weights)
        self.blend(u_weights, v_weights, value)
        if not wanted:
            return
        slopes = local_doubles(HIGHEST_ORDER)
        a = local_doubles(4)
        b = local_doubles(4)
        i: cython.int
        _weigh_slope(self.u_order, u, slopes)
        self.blend(slopes, v_weights, a)
        _weigh_slope(self.v_order, v, slopes)
        self.blend(u_weights, slopes, b)
        for i in range(3 if self.size == 4 else 0):  # The quotient rule, without its denominator.
            a[i], b[i] = a[i] * value[3] - value[i] * a[3], b[i] * value[3] - value[i] * b[3]
        x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
        length: cython.double = sqrt(x * x + y * y + z * z) or 1
        weight: cython.double = value[3] * value[3] if self.size == 4 else 1
        normal[3] = quotient(length, abs((self.u2 - self.u1) * (self.v2 - self.v1)) * weight * weight)
        if (self.u2 < self.u1) != (self.v2 < self.v1):
            length = -length
        normal[0], normal[1], normal[2] = quotient(x, length), quotient(y, length), quotient(z, length)


@cython.ccall
def new_map(dimensions: cython.int, size: cython.int, u_order: cython.int, v_order: cython.int) -> Map:
    """Return one whose points are zeros, on the unit domain."""
    new: Map = Map.__new__(Map)
    new.dimensions, new.size, new.u_order, new.v_order = dimensions, size, u_order, v_order
    new.u1, new.u2, new.v1, new.v2 = 0, 1, 0, 1
    new.data = fresh_zeros(32 * u_order * v_order)
    new.numbers = doubles_of(new.data)
    return new


def initial_maps() -> list[Map]:
    """Return those of a new context: for the targets of curves, and then for those of surfaces."""
    maps = []
    for dimensions in (1, 2):
        for point in _INITIAL:
            new: Map = new_map(dimensions, len(point), 1, 1)
            for place, number in enumerate(point):
                new.numbers[place] = number
            maps.append(new)
    return maps

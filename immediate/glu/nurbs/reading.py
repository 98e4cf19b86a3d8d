"""Reading knots and control points, in C's forms and in PyOpenGL's, which take the numbers from the arrays."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence

import numpy as np

from immediate.binding.arguments import Array, Data, Memory, read_array
from immediate.binding.numbers import as_signed, as_unsigned
from immediate.glu.errors import GLUError, gluErrorString
from immediate.glu.nurbs import faults
from immediate.glu.nurbs.faults import NurbsFault
from immediate.glu.nurbs.maps import SIZES, TRIM_TARGETS
from immediate.glu.nurbs.splines import CONSTANT, HIGHEST_ORDER, MOST_POINTS, Basis, Spline


def floats(data: Data) -> Array:
    """Return the program's values in their own shape."""
    if isinstance(data, bytes | bytearray):
        return np.frombuffer(data, np.float32)
    array = np.asarray(data)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"expected an array of numbers, not {type(data).__name__}")
    with np.errstate(all="ignore"):
        return array.astype(np.float32)


def _values(data: Data, count: int) -> Array:
    """Typed arrays are converted, as PyOpenGL converts them. Only a pointer is taken on trust."""
    return read_array(floats(data) if hasattr(data, "__len__") else data, count, np.float32)


def _points(data: Data, counts: Sequence[int], strides: Sequence[int], size: int) -> Array:
    if math.prod(counts) > MOST_POINTS:
        raise NurbsFault(faults.TOO_LARGE)
    values = _values(data, size + sum((count - 1) * stride for count, stride in zip(counts, strides, strict=True)))
    steps = [stride * values.itemsize for stride in (*strides, 1)]
    with np.errstate(invalid="ignore"):
        return np.ndarray((*counts, size), values.dtype, values, 0, steps).astype(float)


def _check_layout(target: int, allowed: Container[int], control: Data, strides: Sequence[int]) -> None:
    if target not in allowed:
        raise NurbsFault(faults.UNKNOWN_TYPE)
    if Memory.is_null(control):
        raise NurbsFault(faults.NO_POINTS)
    if min(strides) < 0:
        raise NurbsFault(faults.NEGATIVE_STRIDE)


def full_spline(axes: Sequence[Sequence[Data]], control: Data, kind: Data, allowed: Container[int]) -> Spline:
    """Each of `axes` holds C's count of knots, knots, stride and order."""
    target, strides = as_unsigned(kind), [as_signed(axis[2]) for axis in axes]
    _check_layout(target, allowed, control, strides)
    if max(as_signed(axis[0]) for axis in axes) > MOST_POINTS + HIGHEST_ORDER:
        raise NurbsFault(faults.TOO_LARGE)
    bases = [
        Basis(tuple(_values(knots, max(as_signed(count), 0)).tolist()), as_signed(order))
        for count, knots, _, order in axes
    ]
    for basis in bases:
        basis.check()
    u, v = (*bases, CONSTANT)[:2]
    return Spline(target, (u, v), _points(control, (u.size, v.size), (*strides, 0)[:2], SIZES[target]))


def short_spline(knots: Sequence[Data], control: Data, kind: Data, allowed: Container[int]) -> Spline:
    """PyOpenGL raises an exception of its own if the knots decrease, or do not fit the points."""
    points = np.ascontiguousarray(floats(control))
    if points.ndim != len(knots) + 1:
        raise GLUError(f"expected control points with {len(knots) + 1} dimensions, but they have {points.ndim}")
    axes = [
        (each.size, each, int(np.prod(points.shape[axis + 1 :])), each.size - points.shape[axis])
        for axis, each in enumerate(map(floats, knots))
    ]
    try:
        return full_spline(axes, points, kind, allowed)
    except NurbsFault as fault:
        if fault.code not in (faults.BAD_ORDER, faults.TOO_FEW_KNOTS, faults.DECREASING_KNOTS):
            raise
        sizes = ", and ".join(
            f"{count} knots for {count - order} control points give order {order}" for count, *_, order in axes
        )
        raise GLUError(f"{(gluErrorString(fault.code) or b'').decode()}; {sizes}") from None


def full_polyline(count: Data, data: Data, stride: Data, kind: Data) -> Array:
    count, stride, target = as_signed(count), as_signed(stride), as_unsigned(kind)
    _check_layout(target, SIZES, data, [stride])
    if target not in TRIM_TARGETS:
        raise NurbsFault(faults.MISPLACED_TYPE)
    if count < 0:
        raise NurbsFault(faults.NEGATIVE_COUNT)
    return _points(data, [count], [stride], SIZES[target]) if count else np.empty((0, 2))


def short_polyline(data: Data, kind: Data) -> Array:
    if as_unsigned(kind) not in TRIM_TARGETS:
        raise ValueError(f"{kind!r} is not GLU_MAP1_TRIM_2 or GLU_MAP1_TRIM_3")
    values, size = floats(data), SIZES[as_unsigned(kind)]
    return full_polyline(values.size // size, values, size, kind)

"""The entry points. Their parameters have PyOpenGL's names, since programs may pass them by keyword."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from immediate.binding.arguments import Data, deliver, read_numbers
from immediate.binding.numbers import as_number, as_unsigned
from immediate.glu import parameters
from immediate.glu.errors import GLUError
from immediate.glu.nurbs import reading
from immediate.glu.nurbs.callbacks import Callback
from immediate.glu.nurbs.faults import NurbsFault
from immediate.glu.nurbs.maps import CURVE_TARGETS, SURFACE_TARGETS, TRIM_TARGETS
from immediate.glu.nurbs.renderer import GLUnurbs

_CURVE_TYPES = (*CURVE_TARGETS, *TRIM_TARGETS)


def _enter(call: str, nurb: GLUnurbs) -> GLUnurbs:
    if parameters.instance(call, nurb, GLUnurbs, "gluNewNurbsRenderer").deleted:
        raise GLUError(f"{call}: the NURBS renderer has been deleted")
    nurb.call = call
    return nurb


@contextlib.contextmanager
def _arguments(call: str, nurb: GLUnurbs) -> Iterator[None]:
    """Report GLU's errors, and put the call's name on Python's."""
    _enter(call, nurb)
    try:
        with parameters.naming(call):
            yield
    except NurbsFault as fault:
        nurb.report(fault.code)
    except GLUError as error:
        raise GLUError(f"{call}: {error}") from None


def _bind(positional: tuple[Data, ...], keywords: dict[str, Data], *forms: str) -> list[Data]:
    """Return the arguments in order, for whichever form they fit. A form lists the names of its parameters."""
    for names in map(str.split, forms):
        if len(positional) <= len(names) and {*names[len(positional) :]} == {*keywords}:
            return [*positional, *(keywords[name] for name in names[len(positional) :])]
    raise TypeError("expected " + " or ".join(f"(nurb, {', '.join(form.split())})" for form in forms))


def gluNewNurbsRenderer() -> GLUnurbs:
    """Make the object that the other NURBS functions take."""
    return GLUnurbs()


def gluDeleteNurbsRenderer(nurb: GLUnurbs) -> None:
    """Any later use of the renderer raises GLUError."""
    _enter("gluDeleteNurbsRenderer", nurb).delete()


def gluBeginCurve(nurb: GLUnurbs) -> None:
    """Start a curve, and take OpenGL's matrices for sampling it."""
    _enter("gluBeginCurve", nurb).begin_curve()


def gluEndCurve(nurb: GLUnurbs) -> None:
    """Draw the curve, or hand it to the callbacks."""
    _enter("gluEndCurve", nurb).end_curve()


def gluBeginSurface(nurb: GLUnurbs) -> None:
    """Start a surface, and take OpenGL's matrices for sampling it."""
    _enter("gluBeginSurface", nurb).begin_surface()


def gluEndSurface(nurb: GLUnurbs) -> None:
    """Draw the surface, or hand it to the callbacks."""
    _enter("gluEndSurface", nurb).end_surface()


def gluBeginTrim(nurb: GLUnurbs) -> None:
    """Start a closed loop in the surface's domain. What lies on its left is kept."""
    _enter("gluBeginTrim", nurb).begin_loop()


def gluEndTrim(nurb: GLUnurbs) -> None:
    """End a loop."""
    _enter("gluEndTrim", nurb).end_loop()


def gluNurbsCurve(nurb: GLUnurbs, *arguments: Data, **keywords: Data) -> None:
    """Add a map to a curve, or a curve to a trimming loop.

    Takes (nurb, knots, control, type), or C's (nurb, knotCount, knots, stride, control, order, type).
    """
    spline = None
    with _arguments("gluNurbsCurve", nurb), nurb.reading():
        values = _bind(arguments, keywords, "knots control type", "knotCount knots stride control order type")
        if len(values) == 3:
            spline = reading.short_spline(values[:1], values[1], values[2], _CURVE_TYPES)
        else:
            count, knots, stride, control, order, kind = values
            spline = reading.full_spline([(count, knots, stride, order)], control, kind, _CURVE_TYPES)
    if spline:
        nurb.add_curve(spline)


def gluNurbsSurface(nurb: GLUnurbs, *arguments: Data, **keywords: Data) -> None:
    """Add a map to a surface.

    Takes (nurb, sKnots, tKnots, control, type), or C's
    (nurb, sKnotCount, sKnots, tKnotCount, tKnots, sStride, tStride, control, sOrder, tOrder, type).
    """
    spline, full = None, "sKnotCount sKnots tKnotCount tKnots sStride tStride control sOrder tOrder type"
    with _arguments("gluNurbsSurface", nurb), nurb.reading():
        values = _bind(arguments, keywords, "sKnots tKnots control type", full)
        if len(values) == 4:
            spline = reading.short_spline(values[:2], values[2], values[3], SURFACE_TARGETS)
        else:
            s_count, s_knots, t_count, t_knots, s_stride, t_stride, control, s_order, t_order, kind = values
            axes = [(s_count, s_knots, s_stride, s_order), (t_count, t_knots, t_stride, t_order)]
            spline = reading.full_spline(axes, control, kind, SURFACE_TARGETS)
    if spline:
        nurb.add_surface(spline)


def gluPwlCurve(nurb: GLUnurbs, *arguments: Data, **keywords: Data) -> None:
    """Add a piecewise linear curve to a trimming loop.

    Takes (nurb, data, type), or C's (nurb, count, data, stride, type).
    """
    points = None
    with _arguments("gluPwlCurve", nurb), nurb.reading():
        values = _bind(arguments, keywords, "data type", "count data stride type")
        points = reading.short_polyline(*values) if len(values) == 2 else reading.full_polyline(*values)
    if points is not None:
        nurb.add_polyline(points)


def gluNurbsProperty(nurb: GLUnurbs, property: int, value: float) -> None:
    """Set how curves and surfaces are sampled, culled and shown."""
    with _arguments("gluNurbsProperty", nurb):
        nurb.properties[as_unsigned(property)] = as_number(value)


def gluGetNurbsProperty(nurb: GLUnurbs, property: int, data: Data = None) -> Any:
    """Return a property, or write it into `data`."""
    with _arguments("gluGetNurbsProperty", nurb), np.errstate(over="ignore"):
        value = np.array([nurb.properties[as_unsigned(property)]], np.float32)
        if data is None:
            return float(value[0])
        deliver(value, data)
    return None


def gluLoadSamplingMatrices(nurb: GLUnurbs, model: Data, perspective: Data, view: Data) -> None:
    """Give the matrices and viewport to sample and cull by while GLU_AUTO_LOAD_MATRIX is off."""
    with _arguments("gluLoadSamplingMatrices", nurb):
        modelview, projection = (np.array(read_numbers(matrix, 16, np.float32)) for matrix in (model, perspective))
        nurb.properties.load(modelview, projection, np.array(read_numbers(view, 4, np.int32)))


def gluNurbsCallback(nurb: GLUnurbs, which: int, CallBackFunc: Callback | None) -> Callback | None:
    """Set the function that gets errors, or a part of GLU_NURBS_TESSELLATOR's output. None removes it."""
    return _enter("gluNurbsCallback", nurb).addCallback(which, CallBackFunc)


def gluNurbsCallbackData(nurb: GLUnurbs, userData: object) -> None:
    """Set the object that the callbacks whose names end in _DATA get last."""
    _enter("gluNurbsCallbackData", nurb).callbacks.data = userData


gluNurbsCallbackDataEXT = gluNurbsCallbackData

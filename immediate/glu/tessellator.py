"""Describing polygons to the tessellator (GLU 1.3, chapter 5)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from immediate.binding.arguments import Data, Scalar, deliver, read_numbers
from immediate.glu import constants as glu
from immediate.glu.parameters import callback, instance, integers, naming, numbers
from immediate.glu.polygons import WINDING_RULES, Polygon

__all__ = [
    "GLUtesselator",
    "GLUtesselatorObj",
    "GLUtriangulatorObj",
    "gluBeginPolygon",
    "gluDeleteTess",
    "gluEndPolygon",
    "gluGetTessProperty",
    "gluNewTess",
    "gluNextContour",
    "gluTessBeginContour",
    "gluTessBeginPolygon",
    "gluTessCallback",
    "gluTessEndContour",
    "gluTessEndPolygon",
    "gluTessNormal",
    "gluTessProperty",
    "gluTessVertex",
]

_DORMANT, _IN_POLYGON, _IN_CONTOUR = range(3)
_CALLBACKS = range(glu.GLU_TESS_BEGIN, glu.GLU_TESS_COMBINE_DATA + 1)


class GLUtesselator:
    """Properties, callbacks, and the polygon that is being described."""

    def __init__(self) -> None:
        self.callbacks: dict[int, Callable[..., Any]] = {}
        self.properties: dict[int, float] = {
            glu.GLU_TESS_WINDING_RULE: glu.GLU_TESS_WINDING_ODD,
            glu.GLU_TESS_BOUNDARY_ONLY: 0,
            glu.GLU_TESS_TOLERANCE: 0,
        }
        self.normal = np.zeros(3)
        self.polygon = Polygon(self.callbacks)
        self.stage = _DORMANT

    def report(self, error: int) -> None:
        self.polygon.call(glu.GLU_TESS_ERROR, error)

    def begin_polygon(self, data: Any) -> None:
        self.stage, self.polygon = _IN_POLYGON, Polygon(self.callbacks, data)

    def begin_contour(self) -> None:
        self.stage = _IN_CONTOUR
        self.polygon.starts.add(len(self.polygon.locations))

    def take_polygon(self) -> Polygon:
        polygon, self.polygon, self.stage = self.polygon, Polygon(self.callbacks), _DORMANT
        return polygon

    def reach(self, stage: int) -> None:
        """Report each call that is missing before this stage, and make up for it. An unfinished polygon is dropped."""
        if self.stage == _DORMANT < stage:
            self.report(glu.GLU_TESS_MISSING_BEGIN_POLYGON)
            self.begin_polygon(None)
        if self.stage == _IN_POLYGON < stage:
            self.report(glu.GLU_TESS_MISSING_BEGIN_CONTOUR)
            self.begin_contour()
        if self.stage == _IN_CONTOUR > stage:
            self.stage = _IN_POLYGON
            self.report(glu.GLU_TESS_MISSING_END_CONTOUR)
        if self.stage == _IN_POLYGON > stage:
            self.take_polygon().call(glu.GLU_TESS_ERROR, glu.GLU_TESS_MISSING_END_POLYGON)


GLUtesselatorObj = GLUtriangulatorObj = GLUtesselator


def _tessellator(call: str, tess: object, stage: int | None = None) -> GLUtesselator:
    tessellator = instance(call, tess, GLUtesselator, "gluNewTess")
    if stage is not None and stage != tessellator.stage:
        tessellator.reach(stage)
    return tessellator


def gluNewTess() -> GLUtesselator:
    """Return a tessellator with the odd winding rule and no callbacks. It needs no canvas."""
    return GLUtesselator()


def gluDeleteTess(tess: GLUtesselator) -> None:
    """Let go of the tessellator's callbacks and any unfinished polygon. Python frees the rest."""
    _tessellator("gluDeleteTess", tess, _DORMANT).callbacks.clear()


def gluTessCallback(tess: GLUtesselator, which: int, function: Callable[..., Any] | None) -> Callable[..., Any] | None:
    """Set a callback such as GLU_TESS_VERTEX, or remove it with None, and return it."""
    callbacks = _tessellator("gluTessCallback", tess).callbacks
    [kind] = integers("gluTessCallback", which)
    if kind not in _CALLBACKS:
        raise ValueError(f"gluTessCallback: {which!r} is not a callback, such as GLU_TESS_VERTEX")
    if (checked := callback("gluTessCallback", function)) is not None:
        callbacks[kind] = checked
    else:
        callbacks.pop(kind, None)
    return function


def gluTessProperty(tess: GLUtesselator, which: int, data: Scalar) -> None:
    """Set GLU_TESS_WINDING_RULE, GLU_TESS_BOUNDARY_ONLY, or GLU_TESS_TOLERANCE, which is only a hint."""
    [name], [value] = integers("gluTessProperty", which), numbers("gluTessProperty", data)
    if name not in _tessellator("gluTessProperty", tess).properties:
        tess.report(glu.GLU_INVALID_ENUM)
    elif name == glu.GLU_TESS_BOUNDARY_ONLY:
        tess.properties[name] = value != 0
    elif value in WINDING_RULES if name == glu.GLU_TESS_WINDING_RULE else 0 <= value <= 1:
        tess.properties[name] = value
    else:
        tess.report(glu.GLU_INVALID_VALUE)


def gluGetTessProperty(tess: GLUtesselator, which: int, data: Data = None) -> float | None:
    """Return a property, or write it into `data`."""
    [name] = integers("gluGetTessProperty", which)
    if name not in _tessellator("gluGetTessProperty", tess).properties:
        tess.report(glu.GLU_INVALID_ENUM)
    value = float(tess.properties.get(name, 0))
    if data is None:
        return value
    with naming("gluGetTessProperty"):
        deliver(np.array([value]), data)
    return None


def gluTessNormal(tess: GLUtesselator, valueX: Scalar, valueY: Scalar, valueZ: Scalar) -> None:
    """Give the normal round which triangles run counter-clockwise. With zeros, it is worked out for each polygon."""
    normal = np.array(numbers("gluTessNormal", valueX, valueY, valueZ))
    _tessellator("gluTessNormal", tess).normal = normal if np.isfinite(normal).all() else np.zeros(3)


def gluTessBeginPolygon(tess: GLUtesselator, data: Any = None) -> None:
    """Start a polygon. The callbacks whose names end in _DATA get `data` as their last argument."""
    _tessellator("gluTessBeginPolygon", tess, _DORMANT).begin_polygon(data)


def gluTessBeginContour(tess: GLUtesselator) -> None:
    """Start one of the polygon's closed contours."""
    _tessellator("gluTessBeginContour", tess, _IN_POLYGON).begin_contour()


def gluTessVertex(tess: GLUtesselator, location: Data, data: Any = None) -> None:
    """Add a vertex at x, y and z. The vertex and combine callbacks get `data` itself."""
    with naming("gluTessVertex"):
        point = [float(value) for value in read_numbers(location, 3, np.float64)]
    polygon = _tessellator("gluTessVertex", tess, _IN_CONTOUR).polygon
    limit = glu.GLU_TESS_MAX_COORD
    if not all(abs(value) <= limit for value in point):
        point = [0 if math.isnan(value) else max(-limit, min(value, limit)) for value in point]
        tess.report(glu.GLU_TESS_COORD_TOO_LARGE)
    polygon.locations.append(point)
    polygon.vertex_data.append(data)


def gluTessEndContour(tess: GLUtesselator) -> None:
    """Close the contour, from its last vertex to its first."""
    _tessellator("gluTessEndContour", tess, _IN_CONTOUR).stage = _IN_POLYGON


def gluTessEndPolygon(tess: GLUtesselator) -> None:
    """Tessellate the polygon, through the callbacks."""
    polygon = _tessellator("gluTessEndPolygon", tess, _IN_POLYGON).take_polygon()
    rule, boundary_only = (tess.properties[name] for name in (glu.GLU_TESS_WINDING_RULE, glu.GLU_TESS_BOUNDARY_ONLY))
    polygon.tessellate(tess.normal, rule, bool(boundary_only))


def gluBeginPolygon(tess: GLUtesselator) -> None:
    """GLU 1.1's way to start a polygon and its first contour."""
    _tessellator("gluBeginPolygon", tess, _DORMANT).begin_polygon(None)
    tess.begin_contour()


def gluNextContour(tess: GLUtesselator, type: int) -> None:
    """GLU 1.1's way to start another contour. The winding rule decides what is a hole, whatever `type` says."""
    _tessellator("gluNextContour", tess, _IN_CONTOUR).begin_contour()


def gluEndPolygon(tess: GLUtesselator) -> None:
    """GLU 1.1's way to close the last contour and tessellate."""
    gluTessEndContour(_tessellator("gluEndPolygon", tess))
    gluTessEndPolygon(tess)

"""GLU's error codes in words (GLU 1.3, chapter 8)."""

from __future__ import annotations

from immediate.generated import constants as gl
from immediate.glu import constants as glu
from immediate.glu.parameters import numbers

__all__ = ["GLUError", "GLUerror", "gluErrorString"]


class GLUError(Exception):
    """A GLU call was misused in a way that no error callback or result can report."""


GLUerror = GLUError


_TESSELLATOR = (
    "gluTessBeginPolygon() is missing",
    "gluTessBeginContour() is missing",
    "gluTessEndPolygon() is missing",
    "gluTessEndContour() is missing",
    "a coordinate is too large",
    "need combine callback",
)
_NURBS = (
    "the spline's order is not supported",
    "too few knots",
    "the knots span an empty range",
    "the knots decrease",
    "a knot is repeated more often than the spline's order",
    "gluEndCurve() is missing",
    "gluBeginCurve() is missing",
    "there must be exactly one map of vertices",
    "a piecewise linear curve can only trim",
    "the maps' domains do not agree",
    "the maps' domains do not agree",
    "gluEndTrim() is missing before gluEndSurface()",
    "gluBeginSurface() is missing before gluEndSurface()",
    "a curve of this type cannot trim",
    "gluBeginSurface() is missing before gluBeginTrim()",
    "gluEndTrim() is missing",
    "gluBeginTrim() is missing before gluEndTrim()",
    "the trimming curve is absent or invalid",
    "gluBeginTrim() is missing before gluPwlCurve()",
    "a piecewise linear curve is used twice",
    "a piecewise linear curve is mixed with NURBS curves",
    "a trimming type is used outside a trimming loop",
    "a NURBS curve is used twice",
    "a NURBS curve is mixed with piecewise linear curves",
    "a NURBS surface is used twice",
    "invalid property",
    "gluEndSurface() is missing",
    "trimming curves cross or run the wrong way",
    "trimming curves cross",
    "unused error code",
    "trimming curves do not join",
    "the knots are invalid",
    "the number of vertices is negative",
    "the stride is negative",
    "the map's type is unknown",
    "the control points are missing",
    "a piecewise linear curve repeats a point",
)
_DESCRIPTIONS: dict[float, str] = {
    gl.GL_NO_ERROR: "no error",
    gl.GL_INVALID_ENUM: "invalid enumerant",
    gl.GL_INVALID_VALUE: "invalid value",
    gl.GL_INVALID_OPERATION: "invalid operation",
    gl.GL_STACK_OVERFLOW: "stack overflow",
    gl.GL_STACK_UNDERFLOW: "stack underflow",
    gl.GL_OUT_OF_MEMORY: "out of memory",
    gl.GL_INVALID_FRAMEBUFFER_OPERATION: "invalid framebuffer operation",
    0x8031: "table too large",  # GL_TABLE_TOO_LARGE, of the imaging subset.
    glu.GLU_INVALID_ENUM: "invalid enumerant",
    glu.GLU_INVALID_VALUE: "invalid value",
    glu.GLU_OUT_OF_MEMORY: "out of memory",
    glu.GLU_INCOMPATIBLE_GL_VERSION: "incompatible gl version",
    glu.GLU_INVALID_OPERATION: "invalid operation",
    **dict(enumerate(_TESSELLATOR, glu.GLU_TESS_ERROR1)),
    **dict(enumerate(_NURBS, glu.GLU_NURBS_ERROR1)),
}


def gluErrorString(error: int | None) -> bytes | None:
    """Describe an error code of OpenGL or GLU. Any other number gives None."""
    description = None if error is None else _DESCRIPTIONS.get(numbers("gluErrorString", error)[0])
    return description.encode() if description else None

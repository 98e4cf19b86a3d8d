"""The errors that a NURBS renderer reports."""

from __future__ import annotations

from collections.abc import Callable

from immediate.glu import constants as glu

Report = Callable[[int], None]  # Takes an error after which the work goes on.

BAD_ORDER = glu.GLU_NURBS_ERROR1
TOO_FEW_KNOTS = glu.GLU_NURBS_ERROR2
EMPTY_DOMAIN = glu.GLU_NURBS_ERROR3
DECREASING_KNOTS = glu.GLU_NURBS_ERROR4
REPEATED_KNOT = glu.GLU_NURBS_ERROR5
CURVE_IS_OPEN = glu.GLU_NURBS_ERROR6
NO_CURVE = glu.GLU_NURBS_ERROR7
NO_VERTICES = glu.GLU_NURBS_ERROR8
EMPTY_CURVE = glu.GLU_NURBS_ERROR9
DISJOINT_DOMAINS = glu.GLU_NURBS_ERROR10
LOOP_OUTLIVES_SURFACE = glu.GLU_NURBS_ERROR12
NO_SURFACE = glu.GLU_NURBS_ERROR13
CANNOT_TRIM = glu.GLU_NURBS_ERROR14
LOOP_WITHOUT_SURFACE = glu.GLU_NURBS_ERROR15
LOOP_IS_OPEN = glu.GLU_NURBS_ERROR16
NO_LOOP = glu.GLU_NURBS_ERROR17
BAD_LOOP = glu.GLU_NURBS_ERROR18
POLYLINE_WITHOUT_LOOP = glu.GLU_NURBS_ERROR19
MISPLACED_TYPE = glu.GLU_NURBS_ERROR22
SURFACE_IS_OPEN = glu.GLU_NURBS_ERROR27
MISORIENTED_LOOPS = glu.GLU_NURBS_ERROR28
GAP_IN_LOOP = glu.GLU_NURBS_ERROR31
BAD_KNOTS = glu.GLU_NURBS_ERROR32
NEGATIVE_COUNT = glu.GLU_NURBS_ERROR33
NEGATIVE_STRIDE = glu.GLU_NURBS_ERROR34
UNKNOWN_TYPE = glu.GLU_NURBS_ERROR35
NO_POINTS = glu.GLU_NURBS_ERROR36
TOO_LARGE = glu.GLU_OUT_OF_MEMORY


class NurbsFault(Exception):
    """An error on its way up to the renderer, which hands it to the program."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code

"""The types of map that curves and surfaces take."""

from __future__ import annotations

import enum
from collections.abc import Sequence

from immediate.generated import constants as gl
from immediate.glu import constants as glu
from immediate.glu.nurbs.splines import Spline


class Attribute(enum.Enum):
    COLOR = enum.auto()
    INDEX = enum.auto()
    NORMAL = enum.auto()
    TEXTURE = enum.auto()
    VERTEX = enum.auto()


CURVE_TARGETS = range(gl.GL_MAP1_COLOR_4, gl.GL_MAP1_VERTEX_4 + 1)
SURFACE_TARGETS = range(gl.GL_MAP2_COLOR_4, gl.GL_MAP2_VERTEX_4 + 1)
TRIM_TARGETS = (glu.GLU_MAP1_TRIM_2, glu.GLU_MAP1_TRIM_3)
# The number of components in a control point of each type.
SIZES = dict(
    zip((*CURVE_TARGETS, *SURFACE_TARGETS, *TRIM_TARGETS), (4, 1, 3, 1, 2, 3, 4, 3, 4) * 2 + (2, 3), strict=True)
)
_ATTRIBUTES = (Attribute.COLOR, Attribute.INDEX, Attribute.NORMAL, *[Attribute.TEXTURE] * 4, *[Attribute.VERTEX] * 2)


def is_surface(target: int) -> bool:
    return target in SURFACE_TARGETS


def attribute_of(target: int) -> Attribute:
    return _ATTRIBUTES[(SURFACE_TARGETS if is_surface(target) else CURVE_TARGETS).index(target)]


def chosen_maps(splines: Sequence[Spline]) -> dict[Attribute, Spline]:
    """Return one map for each attribute: the one with most components, as in OpenGL, and of those the first."""
    ranked = sorted(splines, key=lambda spline: -spline.target)
    return {attribute_of(spline.target): spline for spline in reversed(ranked)}

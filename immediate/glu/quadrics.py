"""Spheres, cylinders and disks (GLU 1.3, chapter 6)."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, cast

import numpy as np

from immediate.binding.arguments import Scalar
from immediate.binding.quadric_calls import (
    QuadricCall,
    QuadricDeleter,
    QuadricDrawer,
    QuadricMaker,
    QuadricSetter,
    quadric_key,
)
from immediate.core.redrawing import redraw
from immediate.core.state.context import current
from immediate.errors import CanvasError
from immediate.glu import constants as glu
from immediate.glu import quadric_geometry as geometry
from immediate.glu import reuse
from immediate.glu.parameters import callback, instance, integers, numbers
from immediate.glu.strips import Shape, Strips, cached_shape

__all__ = [
    "GLUQuadric",
    "GLUquadric",
    "GLUquadricObj",
    "gluCylinder",
    "gluDeleteQuadric",
    "gluDisk",
    "gluNewQuadric",
    "gluPartialDisk",
    "gluQuadricCallback",
    "gluQuadricDrawStyle",
    "gluQuadricNormals",
    "gluQuadricOrientation",
    "gluQuadricTexture",
    "gluSphere",
]

Function = TypeVar("Function", bound=Callable[..., Any])

MOST_SLICES = 239  # libGLU's limit, which also holds for a sphere's stacks. Larger numbers are cut down to it.
MOST_FACETS = 1 << 21
_LARGEST = float(np.finfo(np.float32).max)
_DRAW_STYLES = (glu.GLU_FILL, glu.GLU_LINE, glu.GLU_SILHOUETTE, glu.GLU_POINT)
_NORMALS = (glu.GLU_SMOOTH, glu.GLU_FLAT, glu.GLU_NONE)
# Each call's geometry, and how many sizes come before its two counts. Angles come after them.
_BUILDERS: dict[str, tuple[Callable[..., list[Strips]], int]] = {
    "gluSphere": (geometry.sphere, 1),
    "gluCylinder": (geometry.cylinder, 3),
    "gluDisk": (geometry.disk, 2),
    "gluPartialDisk": (geometry.disk, 2),
}


class GLUquadric:
    """How quadrics are drawn. It holds no geometry, so making one for each shape costs next to nothing."""

    style = geometry.Style()
    on_error: Callable[[int], object] | None = None
    changes: ClassVar[dict[tuple[str, geometry.Style, int], geometry.Style]] = {}  # By call, earlier style and enum.

    def report(self, error: int) -> None:
        if self.on_error:
            self.on_error(error)


GLUQuadric = GLUquadricObj = GLUquadric


def _entered_by(entry: type[QuadricCall]) -> Callable[[Function], Function]:
    return lambda function: cast(Any, functools.update_wrapper(entry(function, GLUquadric), function))


def _quadric(call: str, quad: object) -> GLUquadric:
    return instance(call, quad, GLUquadric, "gluNewQuadric")


@_entered_by(QuadricMaker)
def gluNewQuadric() -> GLUquadric:
    """Return a quadric that is filled, smooth, facing outward and without texture coordinates."""
    return GLUquadric()


@_entered_by(QuadricDeleter)
def gluDeleteQuadric(quad: GLUquadric) -> None:
    """Let go of the quadric's callback. Python frees the rest."""
    _quadric("gluDeleteQuadric", quad).on_error = None


def gluQuadricCallback(
    quadric: GLUquadric, which: int = glu.GLU_ERROR, function: Callable[[int], object] | None = None
) -> None:
    """Have `function` called with the code of each error. With no function, a faulty call is just ignored."""
    _quadric("gluQuadricCallback", quadric)
    if numbers("gluQuadricCallback", which) != [glu.GLU_ERROR]:
        raise ValueError(f"gluQuadricCallback: a quadric's only callback is GLU_ERROR, not {which!r}")
    quadric.on_error = callback("gluQuadricCallback", function)


def _choose(call: str, quad: GLUquadric, enum: int, allowed: tuple[int, ...], **change: Any) -> None:
    _quadric(call, quad)
    if enum in allowed:
        style = quad.changes[call, quad.style, enum] = quad.style._replace(**change)
        quad.style = style
    else:
        quad.report(glu.GLU_INVALID_ENUM)


@_entered_by(QuadricSetter)
def gluQuadricDrawStyle(quad: GLUquadric, draw: int) -> None:
    """Draw with GLU_FILL, GLU_LINE, GLU_SILHOUETTE or GLU_POINT."""
    [enum] = integers("gluQuadricDrawStyle", draw)
    _choose("gluQuadricDrawStyle", quad, enum, _DRAW_STYLES, draw=enum)


@_entered_by(QuadricSetter)
def gluQuadricNormals(quad: GLUquadric, normal: int) -> None:
    """Give a normal to each vertex (GLU_SMOOTH), to each facet (GLU_FLAT) or to none (GLU_NONE)."""
    [enum] = integers("gluQuadricNormals", normal)
    _choose("gluQuadricNormals", quad, enum, _NORMALS, normals=enum)


@_entered_by(QuadricSetter)
def gluQuadricOrientation(quad: GLUquadric, orientation: int) -> None:
    """Turn normals and front faces GLU_OUTSIDE or GLU_INSIDE. The outside of a disk is toward +z."""
    [enum] = integers("gluQuadricOrientation", orientation)
    _choose("gluQuadricOrientation", quad, enum, (glu.GLU_OUTSIDE, glu.GLU_INSIDE), outside=enum == glu.GLU_OUTSIDE)


@_entered_by(QuadricSetter)
def gluQuadricTexture(quad: GLUquadric, texture: int) -> None:
    """Say whether vertices get texture coordinates."""
    [flag] = numbers("gluQuadricTexture", texture)
    _choose("gluQuadricTexture", quad, flag != 0, (False, True), textured=flag != 0)


def _unit_sizes(build: Callable[..., list[Strips]], sizes: list[float]) -> tuple[list[float], float, float]:
    """Return the sizes to build, and the scales across and along z. So a size that is animated needs no new shape."""
    if build is geometry.sphere:
        return [1.0], sizes[0], sizes[0]
    if build is geometry.cylinder and sizes[0] == sizes[1]:
        return [1.0, 1.0, 1.0], sizes[0], sizes[2]
    if build is geometry.disk and sizes[0] == 0:
        return [0.0, 1.0], sizes[1], sizes[1]
    return sizes, 1, 1


def _shape(call: str, quad: GLUquadric, *values: Scalar) -> tuple[Shape, float, float] | None:
    """Return the shape that a call's arguments ask for, and its scales. Report it if there is none."""
    build, first = _BUILDERS[call]
    sizes, angles = numbers(call, *values[:first]), numbers(call, *values[first + 2 :])
    angles = [0.0, 360.0] if call == "gluDisk" else angles
    slices, rings = integers(call, *values[first : first + 2])
    slices, valid = min(slices, MOST_SLICES), min(sizes) >= 0 and sum(map(abs, (*sizes, *angles))) < _LARGEST
    if build is geometry.sphere:
        rings = min(rings, MOST_SLICES)
    elif build is geometry.cylinder:
        valid &= sizes[0] != sizes[1] or sizes[2] != 0
    else:
        valid &= sizes[0] <= sizes[1] != 0
    if not valid or slices < 2 or rings < 1:
        quad.report(glu.GLU_INVALID_VALUE)
    elif slices * rings > MOST_FACETS:
        quad.report(glu.GLU_OUT_OF_MEMORY)
    else:
        sizes, across, along = _unit_sizes(build, sizes)
        return cached_shape(build, quad.style, *sizes, slices, rings, *angles), across, along
    return None


def _draw(call: str, quad: GLUquadric, *values: Scalar) -> None:
    key = quadric_key(call, _quadric(call, quad).style, values)
    try:
        if not (key and redraw(current(), key)) and (found := _shape(call, quad, *values)):
            shape, across, along = found
            shape.draw(across, along)
            if key:
                reuse.note(key, shape.vertices, lambda: shape.replay(across, along))
    except CanvasError as error:
        raise CanvasError(f"{call}: {error}") from None


@_entered_by(QuadricDrawer)
def gluSphere(quad: GLUquadric, radius: Scalar, slices: int, stacks: int) -> None:
    """Draw a sphere round the origin, with `slices` round the z axis and `stacks` along it."""
    _draw("gluSphere", quad, radius, slices, stacks)


@_entered_by(QuadricDrawer)
def gluCylinder(quad: GLUquadric, base: Scalar, top: Scalar, height: Scalar, slices: int, stacks: int) -> None:
    """Draw an open tube, of radius `base` at z = 0 and `top` at z = `height`."""
    _draw("gluCylinder", quad, base, top, height, slices, stacks)


@_entered_by(QuadricDrawer)
def gluDisk(quad: GLUquadric, inner: Scalar, outer: Scalar, slices: int, loops: int) -> None:
    """Draw a disk in the plane z = 0, with a hole of radius `inner`."""
    _draw("gluDisk", quad, inner, outer, slices, loops)


@_entered_by(QuadricDrawer)
def gluPartialDisk(
    quad: GLUquadric, inner: Scalar, outer: Scalar, slices: int, loops: int, start: Scalar, sweep: Scalar
) -> None:
    """Draw `sweep` degrees of a disk, from the angle `start`. Angles run from +y toward +x."""
    _draw("gluPartialDisk", quad, inner, outer, slices, loops, start, sweep)

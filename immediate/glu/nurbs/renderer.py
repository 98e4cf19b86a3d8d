"""The NURBS object: it gathers the maps and loops between a begin and an end, and reports errors."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from immediate import gl
from immediate.binding.arguments import Array, Data
from immediate.glu import constants as glu
from immediate.glu import parameters
from immediate.glu.complaints import complain
from immediate.glu.errors import gluErrorString
from immediate.glu.nurbs import faults
from immediate.glu.nurbs.callbacks import KINDS, Callback, Callbacks
from immediate.glu.nurbs.drawing import draw
from immediate.glu.nurbs.faults import NurbsFault
from immediate.glu.nurbs.maps import TRIM_TARGETS, Attribute, attribute_of
from immediate.glu.nurbs.properties import Properties
from immediate.glu.nurbs.splines import Spline
from immediate.glu.nurbs.tessellation import tessellate
from immediate.glu.planes import TooManyCrossings

# After one of these the faulty map is left out, and the rest are drawn. Any other spoils the curve or surface.
_KNOT_FAULTS = (*range(faults.BAD_ORDER, faults.REPEATED_KNOT + 1), faults.BAD_KNOTS)


@dataclasses.dataclass
class _Figure:
    """A curve or surface that has been begun."""

    splines: list[Spline] = dataclasses.field(default_factory=list)
    loops: list[list[Spline | Array]] = dataclasses.field(default_factory=list)
    faulty: bool = False  # An error has been reported, which needs no second.
    spoiled: bool = False


class GLUnurbs:
    """What gluNewNurbsRenderer returns."""

    def __init__(self) -> None:
        self.properties = Properties()
        self.callbacks = Callbacks()
        self.deleted = False
        self.call = ""  # The function that the program is in, for messages.
        self._curve: _Figure | None = None
        self._surface: _Figure | None = None
        self._loop: list[Spline | Array] | None = None

    def addCallback(self, which: int, function: Callback | None) -> Callback | None:
        """PyOpenGL's method for gluNurbsCallback."""
        [kind] = parameters.integers("gluNurbsCallback", which)
        if kind not in KINDS:
            raise ValueError(f"gluNurbsCallback: {which!r} is not a NURBS callback, such as GLU_NURBS_ERROR")
        self.callbacks.functions[kind] = parameters.callback("gluNurbsCallback", function)
        return function

    def ptrAsArray(self, ptr: Data, length: int, type: Any = None) -> Array:
        """PyOpenGL's method for reading the pointer that the callback for texture coordinates gets."""
        array: Array = np.zeros(length, np.float32) if type is None else type.zeros((length,))
        if length > 4:
            raise ValueError(f"ptrAsArray: texture coordinates have 4 components, not {length}")
        array[:] = ptr[:length]
        return array

    def delete(self) -> None:
        self.deleted, self.callbacks = True, Callbacks()
        self._curve = self._surface = self._loop = None

    def report(self, code: int) -> None:
        """With no callback, libGLU says nothing and goes on. Go on too, but say what was wrong."""
        if (callback := self.callbacks.functions[glu.GLU_NURBS_ERROR]) is not None:
            call = self.call
            callback(code)
            self.call = call  # The callback may have used the renderer.
        else:
            complain(self.call, f"GLU error {code}: {(gluErrorString(code) or b'').decode()}")

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Note on the open curve or surface that a map for it could not be read."""
        try:
            yield
        except Exception as error:
            self._note_fault(spoils=not (isinstance(error, NurbsFault) and error.code in _KNOT_FAULTS))
            raise

    def _note_fault(self, spoils: bool) -> None:
        for figure in filter(None, (self._curve, self._surface)):
            figure.faulty = True
            figure.spoiled |= spoils

    def _begin(self) -> _Figure:
        if self.properties.loads_matrices and self._loop is None:
            matrices = map(gl.glGetFloatv, (gl.GL_MODELVIEW_MATRIX, gl.GL_PROJECTION_MATRIX, gl.GL_VIEWPORT))
            with parameters.naming(self.call):
                self.properties.load(*matrices)
        return _Figure()

    def _finish(self, figure: _Figure) -> None:
        has_vertices = any(attribute_of(spline.target) is Attribute.VERTEX for spline in figure.splines)
        if figure.splines and not has_vertices and not figure.faulty:
            self.report(faults.NO_VERTICES)
        if figure.spoiled or not has_vertices:
            return
        try:
            with np.errstate(all="ignore"):
                tessellation = tessellate(figure.splines, figure.loops, self.properties, self.report)
        except (NurbsFault, TooManyCrossings) as fault:
            self.report(fault.code if isinstance(fault, NurbsFault) else faults.TOO_LARGE)
            return
        if tessellation and self.properties.tessellating:
            self.callbacks.deliver(tessellation)
        elif tessellation:
            with parameters.naming(self.call):
                draw(tessellation, self.properties[glu.GLU_DISPLAY_MODE] != glu.GLU_FILL)

    def begin_curve(self) -> None:
        if self._curve:
            self.report(faults.CURVE_IS_OPEN)
            self.end_curve()
        self._curve = self._begin()

    def end_curve(self) -> None:
        curve, self._curve = self._curve, None
        if not curve:
            self.report(faults.NO_CURVE)
        elif curve.splines:
            self._finish(curve)
        elif self._loop is None and not curve.spoiled:
            self.report(faults.EMPTY_CURVE)

    def add_curve(self, spline: Spline) -> None:
        """Outside any begin and end, a map is a whole curve."""
        if (spline.target in TRIM_TARGETS) != (self._loop is not None):
            self._note_fault(spoils=True)
            self.report(faults.MISPLACED_TYPE if self._loop is None else faults.CANNOT_TRIM)
        elif self._loop is not None:
            self._loop.append(spline)
        elif self._curve:
            self._curve.splines.append(spline)
        else:
            self._finish(dataclasses.replace(self._begin(), splines=[spline]))

    def begin_surface(self) -> None:
        if self._surface:
            self.report(faults.SURFACE_IS_OPEN)
            self.end_surface()
        self._surface = self._begin()

    def end_surface(self) -> None:
        if self._loop is not None:
            self.report(faults.LOOP_OUTLIVES_SURFACE)
            self.end_loop()
        surface, self._surface = self._surface, None
        if surface:
            self._finish(surface)
        else:
            self.report(faults.NO_SURFACE)

    def add_surface(self, spline: Spline) -> None:
        if self._surface:
            self._surface.splines.append(spline)
        else:
            self._finish(dataclasses.replace(self._begin(), splines=[spline]))

    def begin_loop(self) -> None:
        if not self._surface:
            self.report(faults.LOOP_WITHOUT_SURFACE)
            self._surface = self._begin()
        if self._loop is not None:
            self.report(faults.LOOP_IS_OPEN)
            self.end_loop()
        self._loop = []

    def end_loop(self) -> None:
        loop, self._loop = self._loop, None
        if loop is None or not self._surface:
            self.report(faults.NO_LOOP)
        elif loop:
            self._surface.loops.append(loop)
        else:
            self._surface.spoiled = True
            self.report(faults.BAD_LOOP)

    def add_polyline(self, points: Array) -> None:
        if self._loop is None:
            self.report(faults.POLYLINE_WITHOUT_LOOP)
        else:
            self._loop.append(points)


GLUnurbsObj = GLUnurbs

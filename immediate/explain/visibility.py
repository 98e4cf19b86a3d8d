"""Follow a draw down the pipeline, and say which step leaves nothing of it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.read_back import ReadBack
from immediate.core.device.vertex_rows import BACK_COLOR, CLIP_POSITION, FRONT_COLOR
from immediate.core.draw.clipping import window_depths
from immediate.core.state.table import Key
from immediate.errors import enum_name
from immediate.explain import geometry
from immediate.explain.findings import Finding
from immediate.explain.geometry import Step, Stop
from immediate.generated import constants as gl
from immediate.run.watching import Lines, Sight

_DEPTH_TESTS: dict[int, Callable[[Any, float], Any]] = {
    gl.GL_NEVER: lambda depths, held: False,
    gl.GL_LESS: operator.lt,
    gl.GL_LEQUAL: operator.le,
    gl.GL_GREATER: operator.gt,
    gl.GL_GEQUAL: operator.ge,
}
_COLOR_CHANGERS = (gl.GL_BLEND, gl.GL_COLOR_LOGIC_OP, gl.GL_FOG, gl.GL_COLOR_SUM)
_LEVEL = 1 / 255


class Backdrop(NamedTuple):
    """What a draw lands on, as far as that is known."""

    size: tuple[int, int] | None = None
    color: list[float] | None = None
    depth: float | None = None


class Visibility:
    """Gathers the draws of a frame, until one of them shows."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self.shows = False
        self._furthest: tuple[Step, Sight, Key | None] | None = None  # The first draw to get this far.
        self._outside: list[tuple[Sight, Array]] = []  # With the clip coordinates of their vertices.

    def add(self, sight: Sight, transformed: ReadBack, backdrop: Backdrop) -> None:
        vertices = geometry.used_vertices(sight, transformed)
        stop = geometry.primitives_stop(sight, transformed, vertices)
        stop = stop or self._fragments(sight, transformed, vertices, backdrop)
        self.shows |= stop is None
        if stop and (self._furthest is None or stop.step > self._furthest[0]):
            self._furthest = (stop.step, sight, stop.key)
        if stop and stop.step is Step.FRUSTUM:
            self._outside.append((sight, vertices))

    @staticmethod
    def _fragments(sight: Sight, transformed: ReadBack, vertices: Array, backdrop: Backdrop) -> Stop | None:
        if backdrop.size and (stop := geometry.window_stop(sight, backdrop.size)):
            return stop
        if backdrop.size and not sight.numbers(gl.GL_COLOR_WRITEMASK)[:3].any():
            return Stop(Step.COLOR_MASK, gl.GL_COLOR_WRITEMASK)
        passes = _DEPTH_TESTS.get(sight[gl.GL_DEPTH_FUNC] * sight[gl.GL_DEPTH_TEST])
        moved = sight.programmed or sight[gl.GL_POLYGON_OFFSET_FILL] or sight[gl.GL_DEPTH_CLAMP]
        if passes and backdrop.depth is not None and not moved and (vertices[:, CLIP_POSITION, 3] > 0).all():
            depths = window_depths(vertices, sight.numbers(gl.GL_DEPTH_RANGE))
            if not np.any(passes(depths, backdrop.depth)):
                return Stop(Step.DEPTH_TEST, gl.GL_DEPTH_TEST)
        plain = not (sight.programmed or transformed.pipeline.texturing.units or transformed.pipeline.shading.color_sum)
        if backdrop.color is not None and plain and not any(sight[key] for key in _COLOR_CHANGERS):
            colors = vertices[:, [FRONT_COLOR, BACK_COLOR], :3]
            if np.abs(colors - np.clip(backdrop.color[:3], 0, 1)).max() < _LEVEL:
                return Stop(Step.COLOR)
        return None

    def finding(self, last_seen: int) -> Finding | None:
        """`last_seen` is the last frame that is known to have shown something."""
        if self.shows or self._furthest is None:
            return None
        step, sight, key = self._furthest
        drawn = f"everything in view, such as the draw at {self._lines.name(sight.cause)},"
        cause = sight.cause if key is None else sight.setter(key)
        if step is Step.MATRICES:
            message = geometry.unusable_positions(sight, self._lines)
        elif step is Step.FRUSTUM:
            message = self._where(sight)
            if last_seen:
                message += (
                    f". It was in view in frame {last_seen}: "
                    "without glLoadIdentity, the transformations of all frames add up"
                )
        elif step is Step.CLIP_PLANES:
            message = f"{drawn} is cut away by {geometry.plane_name(key)}, which is enabled here"
        elif step is Step.CULLING:
            message = f"{drawn} is culled by GL_CULL_FACE, which is enabled here; {geometry.culling_cure(sight)}"
        elif step is Step.WINDOW:
            name, box = geometry.box_words(sight, key)
            message = f"the {name} set here, {box}, covers no pixel of the window, so nothing is drawn"
        elif step is Step.COLOR_MASK:
            message = f"{drawn} writes no colour, because of glColorMask here"
        elif step is Step.DEPTH_TEST:
            message = (
                f"{drawn} fails the depth test that is enabled here: {enum_name(sight[gl.GL_DEPTH_FUNC])}, against the "
                "cleared depth; check glClearDepth and glDepthFunc, and that the perspective's near plane is above 0"
            )
        else:
            cure = geometry.color_cure(sight)
            message = (
                "everything in view, such as this draw, has the colour of the background; "
                f"{cure}, or change glClearColor"
            )
        return Finding("blank", cause, message)

    def _where(self, first: Sight) -> str:
        projection = first.matrix(gl.GL_PROJECTION_MATRIX)
        alike = [rows for sight, rows in self._outside if (sight.matrix(gl.GL_PROJECTION_MATRIX) == projection).all()]
        where = geometry.outside_frustum(first, np.concatenate(alike), self._lines)
        return f"everything drawn from this line on is {where}"

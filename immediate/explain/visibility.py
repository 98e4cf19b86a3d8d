"""Follow a draw down the pipeline, and say which step leaves nothing of it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.read_back import ReadBack
from immediate.core.device.vertex_rows import BACK_COLOR, CLIP_POSITION, FRONT_COLOR, PLANE_DISTANCES
from immediate.core.draw.clipping import outcodes, window_depths
from immediate.core.draw.primitives import PRIMITIVE_KEYS, PrimitiveState, leaves_anything
from immediate.core.state.table import PLANE_NAMES, Key
from immediate.errors import enum_name
from immediate.explain.findings import Finding
from immediate.generated import constants as gl
from immediate.run.watching import Lines, Sight

_SIDES = (
    "off to the left",
    "below it",
    "nearer than the near plane",
    "off to the right",
    "above it",
    "beyond the far plane",
)
_DEPTH_TESTS: dict[int, Callable[[Any, float], Any]] = {
    gl.GL_NEVER: lambda depths, held: False,
    gl.GL_LESS: operator.lt,
    gl.GL_LEQUAL: operator.le,
    gl.GL_GREATER: operator.gt,
    gl.GL_GEQUAL: operator.ge,
}
_COLOR_CHANGERS = (gl.GL_BLEND, gl.GL_COLOR_LOGIC_OP, gl.GL_FOG, gl.GL_COLOR_SUM)
_LEVEL = 1 / 255


class Step(IntEnum):
    MATRICES = auto()
    FRUSTUM = auto()
    CLIP_PLANES = auto()
    CULLING = auto()
    WINDOW = auto()
    COLOR_MASK = auto()
    DEPTH_TEST = auto()
    COLOR = auto()


class Backdrop(NamedTuple):
    """What a draw lands on, as far as that is known."""

    size: tuple[int, int] | None = None
    color: list[float] | None = None
    depth: float | None = None


def _span(values: Array) -> str:
    low, high = (f"{value + 0:.3g}" for value in np.round([values.min(), values.max()], 6))
    return low if low == high else f"{low} to {high}"


def _overlaps(box: Array, size: tuple[int, int]) -> bool:
    return bool((np.minimum(box[:2] + box[2:], size) > np.maximum(box[:2], 0)).all())


class Visibility:
    """Gathers the draws of a frame, until one of them shows."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self.shows = False
        self._furthest: tuple[Step, Sight, Key | None] | None = None  # The first draw to get this far.
        self._outside: list[tuple[Sight, Array]] = []  # With the clip coordinates of their vertices.

    def add(self, sight: Sight, transformed: ReadBack, backdrop: Backdrop) -> None:
        transformed = transformed._replace(vertices=transformed.vertices.copy())
        used = np.unique(transformed.indices)
        if sight[gl.GL_DEPTH_CLAMP]:
            transformed.vertices[:, CLIP_POSITION, 2] = 0
        stop = self._geometry(sight, transformed, used) or self._fragments(sight, transformed, used, backdrop)
        self.shows |= stop is None
        if stop and (self._furthest is None or stop[0] > self._furthest[0]):
            self._furthest = (stop[0], sight, stop[1])
        if stop and stop[0] is Step.FRUSTUM:
            self._outside.append((sight, transformed.vertices[used]))

    @staticmethod
    def _geometry(sight: Sight, transformed: ReadBack, used: Array) -> tuple[Step, Key | None] | None:
        state = {key: sight.numbers(key) for key in PRIMITIVE_KEYS}

        def survives() -> bool:
            values = np.concatenate([*state.values()], dtype=np.float64)
            return leaves_anything(transformed, PrimitiveState(values.tobytes()))

        clip = transformed.vertices[used, CLIP_POSITION]
        if not (np.isfinite(clip).all(axis=1) & clip.any(axis=1)).any():
            return Step.MATRICES, None
        if survives():
            return None
        state[gl.GL_CULL_FACE] = np.zeros(1)
        if survives():
            return Step.CULLING, gl.GL_CULL_FACE
        cutting = (transformed.vertices[used, PLANE_DISTANCES].reshape(len(used), -1) < 0).sum(axis=0)
        transformed.vertices[:, PLANE_DISTANCES] = 1
        return (Step.CLIP_PLANES, PLANE_NAMES[cutting.argmax()]) if survives() else (Step.FRUSTUM, None)

    @staticmethod
    def _fragments(sight: Sight, transformed: ReadBack, used: Array, backdrop: Backdrop) -> tuple[Step, Key] | None:
        for box in (gl.GL_VIEWPORT, *[gl.GL_SCISSOR_BOX] * sight[gl.GL_SCISSOR_TEST]):
            if backdrop.size and not _overlaps(sight.numbers(box), backdrop.size):
                return Step.WINDOW, box
        if backdrop.size and not sight.numbers(gl.GL_COLOR_WRITEMASK)[:3].any():
            return Step.COLOR_MASK, gl.GL_COLOR_WRITEMASK
        vertices = transformed.vertices[used]
        passes = _DEPTH_TESTS.get(sight[gl.GL_DEPTH_FUNC] * sight[gl.GL_DEPTH_TEST])
        moved = sight.programmed or sight[gl.GL_POLYGON_OFFSET_FILL] or sight[gl.GL_DEPTH_CLAMP]
        if passes and backdrop.depth is not None and not moved and (vertices[:, CLIP_POSITION, 3] > 0).all():
            depths = window_depths(vertices, sight.numbers(gl.GL_DEPTH_RANGE))
            if not np.any(passes(depths, backdrop.depth)):
                return Step.DEPTH_TEST, gl.GL_DEPTH_TEST
        plain = not (sight.programmed or transformed.pipeline.texturing.units or transformed.pipeline.shading.color_sum)
        if backdrop.color is not None and plain and not any(sight[key] for key in _COLOR_CHANGERS):
            colors = vertices[:, [FRONT_COLOR, BACK_COLOR], :3]
            if np.abs(colors - np.clip(backdrop.color[:3], 0, 1)).max() < _LEVEL:
                return Step.COLOR, gl.GL_LIGHTING
        return None

    def finding(self, last_seen: int) -> Finding | None:
        """`last_seen` is the last frame that is known to have shown something."""
        if self.shows or self._furthest is None:
            return None
        step, sight, key = self._furthest
        drawn = f"all that is in view, such as the draw at {self._lines.name(sight.cause)},"
        cause = sight.cause if key is None or step is Step.COLOR else sight.setter(key)
        if step is Step.MATRICES:
            message = "no vertex has a usable position: the vertices or the matrices hold NaN, infinity or only zeros"
        elif step is Step.FRUSTUM:
            message = self._where(sight)
            if last_seen:
                message += (
                    f". It was in view in frame {last_seen}: without glLoadIdentity, the moves of all frames add up"
                )
        elif step is Step.CLIP_PLANES:
            assert isinstance(key, int)
            message = f"{drawn} is cut away by GL_CLIP_PLANE{key - gl.GL_CLIP_PLANE0}, which is enabled here"
        elif step is Step.CULLING:
            message = f"{drawn} is culled by GL_CULL_FACE, which is enabled here; {_culling_cure(sight)}"
        elif step is Step.WINDOW:
            name, box = "viewport" if key == gl.GL_VIEWPORT else "scissor box", sight.numbers(key).astype(int).tolist()
            message = f"the {name} set here, {tuple(box)}, covers no pixel of the window, so nothing is drawn"
        elif step is Step.COLOR_MASK:
            message = f"{drawn} writes no colour, because of glColorMask here"
        elif step is Step.DEPTH_TEST:
            message = (
                f"{drawn} fails the depth test that is enabled here: {enum_name(sight[gl.GL_DEPTH_FUNC])}, against the "
                "cleared depth; see to glClearDepth and glDepthFunc, and that a perspective's near plane is above 0"
            )
        else:
            cure = "see to the lights, normals and materials" if sight[gl.GL_LIGHTING] else "call glColor"
            message = (
                f"all that is in view, such as this draw, has the colour of the background; {cure}, or glClearColor"
            )
        return Finding("blank", cause, message)

    def _where(self, first: Sight) -> str:
        projection = first.matrix(gl.GL_PROJECTION_MATRIX)
        alike = [rows for sight, rows in self._outside if (sight.matrix(gl.GL_PROJECTION_MATRIX) == projection).all()]
        vertices = np.concatenate(alike).astype(np.float64)
        vertices = vertices[np.isfinite(vertices[:, CLIP_POSITION]).all(axis=1)]
        message = "all that is drawn, from this line on, is outside the view frustum"
        if not len(vertices):
            return message
        clip = vertices[:, CLIP_POSITION]
        beyond = np.bitwise_and.reduce(outcodes(vertices)) >> np.arange(len(_SIDES)) & 1
        if (clip[:, 3] < 0).all():
            message += ": it is behind the eye, which looks down -z"
        elif beyond.any():
            message += f": it is {_SIDES[next(side for side in (2, 5, 0, 1, 3, 4) if beyond[side])]}"
        if first["vertex shader"] or abs(np.linalg.det(projection)) < 1e-30 or (projection[3] == 0).all():
            return message
        inverse = np.linalg.inv(projection)
        corners = np.array([(x, y, z, 1) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
        with np.errstate(all="ignore"):
            eye, shown = ((rows @ inverse[:3].T) / (rows @ inverse[3:].T) for rows in (clip, corners))
        if not (np.isfinite(eye).all() and np.isfinite(shown).all()):
            return message
        lies, shows = (
            ", ".join(f"{a} {_span(v)}" for a, v in zip("xyz", rows.T, strict=True)) for rows in (eye, shown)
        )
        setter = first.setter(gl.GL_PROJECTION_MATRIX)
        lens = "projection that was never set" if setter is first.cause else f"projection of {self._lines.name(setter)}"
        return f"{message}. In eye coordinates it lies at {lies}, and the {lens} shows at most {shows}"


def _culling_cure(sight: Sight) -> str:
    mode = sight[gl.GL_CULL_FACE_MODE]
    if mode == gl.GL_FRONT_AND_BACK:
        return "glCullFace(GL_FRONT_AND_BACK) removes every polygon"
    clockwise = (mode == gl.GL_BACK) == (sight[gl.GL_FRONT_FACE] == gl.GL_CCW)
    turn = "clockwise" if clockwise else "anticlockwise"
    return f"its vertices run {turn} on the screen, so reverse them, or change glFrontFace or glCullFace"

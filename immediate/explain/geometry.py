"""Which step before the fragments leaves nothing of a draw, and how to say so. `immediate trace` asks this too."""

from __future__ import annotations

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.read_back import ReadBack
from immediate.core.device.vertex_rows import CLIP_POSITION, PLANE_DISTANCES
from immediate.core.draw.clipping import outcodes
from immediate.core.draw.primitives import PRIMITIVE_KEYS, PrimitiveState, leaves_anything
from immediate.core.state.table import PLANE_NAMES, Key
from immediate.generated import constants as gl
from immediate.run.watching import Lines, Sight

_SIDES = (
    "off to the left",
    "below the view",
    "nearer than the near plane",
    "off to the right",
    "above the view",
    "beyond the far plane",
)
_MATRICES = {"modelview matrix": gl.GL_MODELVIEW_MATRIX, "projection": gl.GL_PROJECTION_MATRIX}
_CORNERS = np.array([(x, y, z, 1) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])


class Step(IntEnum):
    MATRICES = auto()
    FRUSTUM = auto()
    CLIP_PLANES = auto()
    CULLING = auto()
    WINDOW = auto()
    COLOR_MASK = auto()
    DEPTH_TEST = auto()
    COLOR = auto()


class Stop(NamedTuple):
    step: Step
    key: Key | None = None  # The state that is to blame.


def used_vertices(sight: Sight, transformed: ReadBack) -> Array:
    """Return those that the primitives name, as clipping sees them."""
    vertices: Array = transformed.vertices[np.unique(transformed.indices)]
    if sight[gl.GL_DEPTH_CLAMP]:
        vertices[:, CLIP_POSITION, 2] = 0
    return vertices


def primitives_stop(sight: Sight, transformed: ReadBack, vertices: Array) -> Stop | None:
    """Say what keeps all the primitives from the rasteriser. `vertices` are the `used_vertices`."""
    state = {key: sight.numbers(key) for key in PRIMITIVE_KEYS}

    def survives() -> bool:
        values = np.concatenate([*state.values()], dtype=np.float64)
        return leaves_anything(transformed, PrimitiveState(values.tobytes()))

    clip = vertices[:, CLIP_POSITION]
    if not (np.isfinite(clip).all(axis=1) & clip.any(axis=1)).any():
        return Stop(Step.MATRICES)
    if survives():
        return None
    state[gl.GL_CULL_FACE] = np.zeros(1)
    if sight[gl.GL_CULL_FACE] and survives():
        return Stop(Step.CULLING, gl.GL_CULL_FACE)
    cutting = (vertices[:, PLANE_DISTANCES].reshape(len(vertices), -1) < 0).sum(axis=0)
    if cutting.any():
        transformed = transformed._replace(vertices=transformed.vertices.copy())
        transformed.vertices[:, PLANE_DISTANCES] = 1
        if survives():
            return Stop(Step.CLIP_PLANES, PLANE_NAMES[cutting.argmax()])
    return Stop(Step.FRUSTUM)


def window_stop(sight: Sight, size: tuple[int, int]) -> Stop | None:
    """Say whether the viewport or the scissor box lies beside the window."""
    for key in (gl.GL_VIEWPORT, *[gl.GL_SCISSOR_BOX] * sight[gl.GL_SCISSOR_TEST]):
        box = sight.numbers(key)
        if not (np.minimum(box[:2] + box[2:], size) > np.maximum(box[:2], 0)).all():
            return Stop(Step.WINDOW, key)
    return None


def box_words(sight: Sight, key: Key | None) -> tuple[str, tuple[int, ...]]:
    return "viewport" if key == gl.GL_VIEWPORT else "scissor box", tuple(sight.numbers(key).astype(int).tolist())


def plane_name(key: Key | None) -> str:
    assert isinstance(key, int)
    return f"GL_CLIP_PLANE{key - gl.GL_CLIP_PLANE0}"


def culling_cure(sight: Sight) -> str:
    mode = sight[gl.GL_CULL_FACE_MODE]
    if mode == gl.GL_FRONT_AND_BACK:
        return "glCullFace(GL_FRONT_AND_BACK) removes every polygon"
    clockwise = (mode == gl.GL_BACK) == (sight[gl.GL_FRONT_FACE] == gl.GL_CCW)
    turn = "clockwise" if clockwise else "anticlockwise"
    return f"its vertices run {turn} on the screen, so reverse them, or change glFrontFace or glCullFace"


def color_cure(sight: Sight) -> str:
    return "check the lights, normals and materials" if sight[gl.GL_LIGHTING] else "call glColor"


def _matrix_words(sight: Sight, name: str, lines: Lines) -> str:
    maker = sight.maker(_MATRICES[name])
    return f"{name} set at {lines.name(maker)}" if maker else f"{name} that was never set"


def unusable_positions(sight: Sight, lines: Lines) -> str:
    message = "no vertex has a usable position: the vertices or the matrices hold NaN, infinity or only zeros"
    for name, key in _MATRICES.items():
        if not (np.isfinite(sight.numbers(key)).all() and sight.numbers(key).any()):
            return f"{message}; check the {_matrix_words(sight, name, lines)}"
    return message


def _extent(rows: Array) -> str:
    lows, highs = np.round([rows.min(axis=0), rows.max(axis=0)], 6).tolist()
    spans = ((f"{low + 0:.3g}", f"{high + 0:.3g}") for low, high in zip(lows, highs, strict=True))
    return ", ".join(f"{a} {low}" + f" to {high}" * (low != high) for a, (low, high) in zip("xyz", spans, strict=True))


def outside_frustum(sight: Sight, vertices: Array, lines: Lines) -> str:
    """Return words that begin with "outside the view frustum", and say where some vertices are."""
    vertices = vertices[np.isfinite(vertices[:, CLIP_POSITION]).all(axis=1)]
    message = "outside the view frustum"
    if not len(vertices):
        return message
    clip, projection = vertices[:, CLIP_POSITION].astype(np.float64), sight.matrix(gl.GL_PROJECTION_MATRIX)
    beyond = np.bitwise_and.reduce(outcodes(vertices)) >> np.arange(len(_SIDES)) & 1
    if (clip[:, 3] < 0).all():
        message += ": it is behind the eye, which looks down -z"
    elif beyond.any():
        message += f": it is {_SIDES[next(side for side in (2, 5, 0, 1, 3, 4) if beyond[side])]}"
    if sight["vertex shader"] or abs(np.linalg.det(projection)) < 1e-30 or (projection[3] == 0).all():
        return message
    inverse = np.linalg.inv(projection)
    with np.errstate(all="ignore"):
        eye, shown = ((rows @ inverse[:3].T) / (rows @ inverse[3:].T) for rows in (clip, _CORNERS))
    if not (np.isfinite(eye).all() and np.isfinite(shown).all()):
        return message
    lens = _matrix_words(sight, "projection", lines)
    message += f". In eye coordinates it lies at {_extent(eye)}, and the {lens} shows at most {_extent(shown)}"
    if sight.maker(gl.GL_MODELVIEW_MATRIX):
        message += f". It is placed by the {_matrix_words(sight, 'modelview matrix', lines)}"
    return message

"""The raster position, where bitmaps and pixel rectangles are drawn (OpenGL 2.1, section 2.13)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from immediate import constants as gl
from immediate.arguments import Array, clamp
from immediate.backend import capture, layout
from immediate.backend.draws import Vertices
from immediate.core.context import current
from immediate.gl.primitives import inside, to_window
from immediate.gl.selection import note_hit
from immediate.state.table import GENERATORS, PLANE_NAMES, UNIT_NAMES, VARIABLES, offsets

_COORDINATES = slice(layout.TEXTURE_COORDINATE, layout.TEXTURE_COORDINATE + layout.TEXTURE_UNITS)
_NEEDS_SHADER = offsets(
    VARIABLES[key] for key in (gl.GL_LIGHTING, "vertex shader", *((unit, g) for unit in UNIT_NAMES for g in GENERATORS))
)
_MATRICES = offsets(
    VARIABLES[key]
    for key in (gl.GL_MODELVIEW_MATRIX, gl.GL_PROJECTION_MATRIX, *((unit, gl.GL_TEXTURE_MATRIX) for unit in UNIT_NAMES))
).reshape(-1, 4, 4)
_PLANES = offsets(VARIABLES[plane, "equation"] for plane in PLANE_NAMES).reshape(-1, 4)
_PLANE_SWITCHES = offsets(VARIABLES[plane] for plane in PLANE_NAMES)
_RASTER_COORDINATES = offsets(VARIABLES[unit, gl.GL_CURRENT_RASTER_TEXTURE_COORDS] for unit in UNIT_NAMES)


def _untransformed(distance: float) -> Array:
    """Return the current attributes in the form of a captured vertex."""
    context = current()
    attributes, vertex = context.streams.current_array, np.ones((capture.ROWS, 4), np.float32)
    vertex[[capture.FRONT_COLOR, capture.SECONDARY]] = attributes[[layout.COLOR, layout.SECONDARY_COLOR]].clip(0, 1)
    from_coordinate = context.state.integer(gl.GL_FOG_COORD_SRC) == gl.GL_FOG_COORD
    vertex[capture.DISTANCE] = attributes[layout.FOG_COORDINATE, 0] if from_coordinate else distance
    vertex[capture.COORDINATES :] = attributes[_COORDINATES]
    return vertex


def _by_matrices(position: Array) -> Array:
    """Do the vertex stage's work where that is only matrices, so that placing text never reaches the driver."""
    values = current().state.array
    matrices = values[_MATRICES]
    eye = position @ matrices[0]
    vertex = _untransformed(math.hypot(*eye[:3]))
    vertex[capture.CLIP_POSITION] = eye @ matrices[1]
    vertex[capture.PLANE_DISTANCES] = (values[_PLANES] @ eye * values[_PLANE_SWITCHES]).reshape(-1, 4)
    vertex[capture.COORDINATES :] = (vertex[capture.COORDINATES :, None] @ matrices[2:])[:, 0]
    return vertex


def _by_shader(position: Array) -> Array:
    context = current()
    context.prepare()
    constants = context.streams.current_array.copy()
    entries: list[Array] = []
    for slot, size in ((layout.TRANSFORM, layout.TRANSFORM_TEXELS), (layout.MATERIAL, layout.MATERIAL_TEXELS)):
        start, constants[slot, 0] = int(constants[slot, 0]), sum(map(len, entries))
        entries.append(context.palette.texels[start : start + size])
    vertices = Vertices({layout.POSITION: position}, np.zeros(1, np.uint16))
    draw = (context.pipelines.current, gl.GL_POINTS, 0, 1, None, constants.tobytes(), -1, -1, -1)
    return np.asarray(context.backend.capture(vertices, np.concatenate(entries), [draw])[0].vertices[0])


def _settle(window: Sequence[float], vertex: Array) -> None:
    context = current()
    state = context.state
    state.set(gl.GL_CURRENT_RASTER_POSITION_VALID, True)
    state.set(gl.GL_CURRENT_RASTER_POSITION, *window)
    state.set(gl.GL_CURRENT_RASTER_DISTANCE, vertex[capture.DISTANCE, 0])
    state.set(gl.GL_CURRENT_RASTER_COLOR, *vertex[capture.FRONT_COLOR].tolist())
    state.set(gl.GL_CURRENT_RASTER_SECONDARY_COLOR, *vertex[capture.SECONDARY].tolist())
    state.array[_RASTER_COORDINATES] = vertex[capture.COORDINATES :].ravel()
    if state.integer(gl.GL_RENDER_MODE) == gl.GL_SELECT:
        note_hit(window[2], window[2])


def set_raster_pos(x: float, y: float, z: float = 0, w: float = 1) -> None:
    current().check_drawable()
    state = current().state
    with np.errstate(all="ignore"):
        position = np.array((x, y, z, w), np.float32)
        vertex = _by_shader(position) if state.array[_NEEDS_SHADER].any() else _by_matrices(position)
        if inside(vertex[None]).min() >= 0 and vertex[capture.CLIP_POSITION, 3] > 0:
            window = to_window(vertex[capture.CLIP_POSITION], *map(state.get, (gl.GL_VIEWPORT, gl.GL_DEPTH_RANGE)))
            _settle(window.tolist(), vertex)
        else:
            state.set(gl.GL_CURRENT_RASTER_POSITION_VALID, False)


def set_window_pos(x: float, y: float, z: float = 0) -> None:
    near, far = current().state.get(gl.GL_DEPTH_RANGE)
    _settle((x, y, near + clamp(z) * (far - near), 1), _untransformed(0))

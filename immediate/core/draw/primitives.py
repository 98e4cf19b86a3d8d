"""Clip, cull and assemble vertices, as selection and feedback see them (OpenGL 2.1, sections 2.12 and 5.3)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device import read_back
from immediate.core.device.read_back import BACK_COLOR, CLIP_POSITION, FRONT_COLOR, ReadBack
from immediate.generated import constants as gl

_CORNERS = {gl.GL_POINTS: 1, gl.GL_LINES: 2, gl.GL_TRIANGLES: 3, gl.GL_TRIANGLES_ADJACENCY: 6}


def inside(vertices: Array) -> Array:
    """Return how far each vertex lies inside each side of the view volume, and each clip plane."""
    clip = vertices[:, CLIP_POSITION]
    planes = vertices[:, read_back.PLANE_DISTANCES].reshape(len(vertices), -1)
    return np.concatenate([clip[:, 3:] + clip[:, :3], clip[:, 3:] - clip[:, :3], planes], axis=1)


def assemble(transformed: ReadBack) -> tuple[Array, Array]:
    """Return the corners of each primitive. Also which edges an outline draws, or which lines start a strip."""
    indices = transformed.indices.reshape(-1, _CORNERS[transformed.primitive])
    if transformed.primitive == gl.GL_TRIANGLES_ADJACENCY:
        return indices[:, ::2], indices[:, ::2] == indices[:, 1::2]
    return indices, np.append(True, indices[1:, 0] != indices[:-1, -1])


def to_window(clip: Array, viewport: Sequence[float], depth_range: Sequence[float]) -> Array:
    """Return window coordinates, with the clip coordinates' w."""
    (x, y, width, height), (near, far) = viewport, depth_range
    with np.errstate(all="ignore"):
        unit = np.nan_to_num(clip[..., :3].astype(np.float64) / clip[..., 3:]) / 2 + 0.5
        window = unit * (width, height, far - near) + (x, y, near)
        return np.concatenate([window, clip[..., 3:]], axis=-1).astype(np.float32)


def _clip_line(ends: Array) -> Array:
    start, end = inside(ends)
    if ((start < 0) & (end < 0)).any():
        return ends[:0]
    first = (start[start < 0] / (start - end)[start < 0]).max(initial=0)
    last = (start[end < 0] / (start - end)[end < 0]).min(initial=1)
    return np.array([ends[0] + share * (ends[1] - ends[0]) for share in (first, last)]) if first <= last else ends[:0]


def _clip_polygon(corners: Array) -> Array:
    for plane in np.flatnonzero((inside(corners) < 0).any(axis=0)):
        distances, kept = inside(corners)[:, plane], []
        for this, following in enumerate([*range(1, len(corners)), 0]):
            if distances[this] >= 0:
                kept.append(corners[this])
            if (distances[this] >= 0) != (distances[following] >= 0):
                share = distances[this] / (distances[this] - distances[following])
                kept.append(corners[this] + share * (corners[following] - corners[this]))
        if not kept:
            return corners[:0]
        corners = np.array(kept)
    return corners


class Primitives:
    """The primitives of one draw that are neither culled nor wholly outside one plane."""

    def __init__(self, transformed: ReadBack) -> None:
        self._state = state = transformed.pipeline.observed
        self._vertices = np.nan_to_num(transformed.vertices).astype(np.float64)
        self._outlined = transformed.primitive == gl.GL_TRIANGLES_ADJACENCY
        corners, edges = assemble(transformed)
        outside: Any = (inside(self._vertices) < 0)[corners]
        kept, front = ~outside.all(axis=1).any(axis=1), np.ones(len(corners), bool)
        if corners.shape[1] == 3:
            area = np.linalg.det(self._vertices[:, CLIP_POSITION][corners][..., [0, 1, 3]])
            front = (area > 0) == (state[gl.GL_FRONT_FACE][0] == gl.GL_CCW)
            if state[gl.GL_CULL_FACE][0]:
                kept &= np.where(front, gl.GL_BACK, gl.GL_FRONT) == state[gl.GL_CULL_FACE_MODE][0]
        self._corners, self._front = corners[kept], front[kept]
        self._edges = edges[kept]
        self._whole = ~outside.any(axis=(1, 2))[kept]

    def window(self, vertices: Array) -> Array:
        return to_window(vertices[..., CLIP_POSITION, :], self._state[gl.GL_VIEWPORT], self._state[gl.GL_DEPTH_RANGE])

    def _pieces(self, number: int) -> Iterator[tuple[int, Array]]:
        corners = self._vertices[self._corners[number]]
        if not self._front[number]:
            corners[:, FRONT_COLOR] = corners[:, BACK_COLOR]
        if self._state[gl.GL_SHADE_MODEL][0] == gl.GL_FLAT:
            first = self._state[gl.GL_PROVOKING_VERTEX][0] == gl.GL_FIRST_VERTEX_CONVENTION
            corners[:, FRONT_COLOR] = corners[0 if first else -1, FRONT_COLOR]
        mode = self._state[gl.GL_POLYGON_MODE][0 if self._front[number] else 1]
        if len(corners) == 1:
            yield gl.GL_POINT_TOKEN, corners
        elif len(corners) == 2:
            yield gl.GL_LINE_RESET_TOKEN if self._edges[number] else gl.GL_LINE_TOKEN, _clip_line(corners)
        elif mode == gl.GL_FILL:
            yield gl.GL_POLYGON_TOKEN, corners if self._whole[number] else _clip_polygon(corners)
        else:
            opens = not number or self._corners[number, 2] != self._corners[number - 1, 2]
            for place, start in enumerate(np.flatnonzero(self._edges[number])):
                if mode == gl.GL_LINE:
                    token = gl.GL_LINE_RESET_TOKEN if opens and not place else gl.GL_LINE_TOKEN
                    yield token, _clip_line(corners[[start, (start + 1) % 3]])
                elif inside(corners[[start]]).min() >= 0:
                    yield gl.GL_POINT_TOKEN, corners[[start]]

    def __iter__(self) -> Iterator[tuple[int, Array]]:
        """Yield the feedback token and the vertices of each, once clipped."""
        pieces = (piece for number in range(len(self._corners)) for piece in self._pieces(number))
        return (piece for piece in pieces if len(piece[1]))

    def depths(self) -> Array:
        """Return the window depth of every vertex, once clipped."""
        plain = self._whole & (not self._outlined)
        vertices = [piece for number in np.flatnonzero(~plain).tolist() for _, piece in self._pieces(number)]
        return self.window(np.concatenate([self._vertices[np.unique(self._corners[plain])], *vertices]))[:, 2]

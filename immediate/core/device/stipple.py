"""The line stipple counter, which runs on along a strip, a loop or a polygon's outline (OpenGL 2.1, section 3.4.2).

A geometry shader sees one segment at a time, so the counter at the start of each is worked out here.
"""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.read_back import CLIP_POSITION, ReadBack
from immediate.generated import constants as gl


def runs_on(primitive: int, indices: Array) -> bool:
    """Say whether any segment carries on from another."""
    return primitive != gl.GL_LINES or bool((indices[2::2] == indices[1:-1:2]).any())


def _unseen(starts: Array, ends: Array) -> Array:
    """Return the share of each segment that comes before it enters the view volume."""
    return np.asarray((np.maximum(np.abs(starts) - 1, 0) / np.maximum(np.abs(ends - starts), 1e-30)).max(axis=1))


def _lengths(transformed: ReadBack, starts: Array, ends: Array) -> Array:
    """Return how far the part of each segment that is in view moves the counter. Behind the eye that is undefined."""
    clip = transformed.vertices[:, CLIP_POSITION].astype(np.float64)
    with np.errstate(all="ignore"):
        device = clip[:, :3] / clip[:, 3:]
        seen = np.maximum(1 - _unseen(device[starts], device[ends]) - _unseen(device[ends], device[starts]), 0)
        window = device[:, :2] * transformed.region.viewport[2:] / 2
        run = np.abs(window[ends] - window[starts]) * seen[:, None]
        lengths = np.hypot(*run.T) if transformed.pipeline.shading.smooth_lines else run.max(axis=1)
        return np.asarray(np.where(lengths < 1 << 24, np.ceil(lengths - 1e-4), 0))


def _running_totals(lengths: Array, restarts: Array) -> Array:
    before = np.cumsum(lengths) - lengths
    return np.asarray(before - np.maximum.accumulate(np.where(restarts, before, 0)))


def counters(transformed: ReadBack, carried: float) -> tuple[Array, float]:
    """Return a texel for each primitive, with the counter of each edge, and where the last line leaves it."""
    indices = transformed.indices
    if transformed.primitive == gl.GL_LINES:
        starts, ends = indices[::2], indices[1::2]
        lengths = _lengths(transformed, starts, ends)
        totals = _running_totals(np.append(carried, lengths), np.append([True, False], starts[1:] != ends[:-1]))[1:]
        texels = np.zeros((len(starts), 4), np.float32)
        texels[:, 0] = totals
        return texels, float(totals[-1] + lengths[-1])
    corners = indices[::2].reshape(-1, 3)
    drawn = indices[::2] == indices[1::2]
    lengths = _lengths(transformed, corners.ravel(), np.roll(corners, -1, axis=1).ravel()) * drawn
    # A polygon's triangles all end on the same vertex, and its edges follow each other by their first vertices.
    polygons = np.repeat(np.cumsum(np.append(0, corners[1:, 2] != corners[:-1, 2])), 3)
    order = np.lexsort((corners.ravel(), polygons))
    totals = np.empty(len(order))
    totals[order] = _running_totals(lengths[order], np.append(True, np.diff(polygons) != 0))
    return np.pad(totals.reshape(-1, 3), [(0, 0), (0, 1)]).astype(np.float32), 0

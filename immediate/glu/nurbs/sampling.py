"""How finely to sample each patch, and which to cull.

The specification only bounds the error. The steps here are those that libGLU takes, since a coarse mesh shows in
the picture. Steps and counts are worked out in 32-bit floats, because a span often holds a whole number of steps,
and then the rounding decides the count.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu import constants as glu
from immediate.glu.nurbs.properties import ERROR_METHODS, OBJECT_METHODS, Properties
from immediate.glu.nurbs.splines import NEAR, Breaks

MOST_STEPS = 1024  # Across one patch.
MOST_CELLS = 1 << 20  # In one curve or surface.
MOST_HALVINGS = 6  # Of one patch.
MOST_HALVES = 4096  # In one surface. With many patches, each is halved less often.


class Steps(NamedTuple):
    """Distances between samples, in the domain. Each array is indexed by span in u, then span in v."""

    inside: Array  # A pair, for u and v.
    along_u: Array  # On the borders that run along u, of which there is one more than there are spans in v.
    along_v: Array


def whole_steps(length: float, step: float) -> int:
    return int(np.float32(length) / np.float32(step))


def spaced(low: float, high: float, count: int) -> Array:
    """Return the ends of `count` even steps. Their rounding settles ties when two rows of samples are joined."""
    places = np.full(count + 1, np.float32(high - low) / np.float32(count))
    places[0] = low
    places = places.cumsum(dtype=np.float32).astype(float)
    places[0], places[-1] = low, high
    # Far from zero, the rounding can add up to more than a step.
    return places if places[-2] < high and places[1] > low else np.linspace(low, high, count + 1)


def _transformed(patches: Array, matrix: Array) -> Array:
    return np.asarray(patches @ matrix if patches.shape[-1] == 4 else patches @ matrix[:3] + matrix[3])


def visible(patches: Array, properties: Properties) -> Array:
    """Mark the patches to keep: culling drops those whose control points all lie beyond one side of the view."""
    if not properties[glu.GLU_CULLING]:
        return np.ones(patches.shape[:2], bool)
    clip = _transformed(patches, properties.to_clip)
    within = np.concatenate([clip[..., :3], -clip[..., :3]], axis=-1) <= clip[..., 3:]
    return np.asarray(within.any(axis=(2, 3)).all(axis=-1))


def _measured(patches: Array, properties: Properties) -> tuple[Array, Array]:
    """Project the control points. Also mark the patches that cross the plane of the eye, which have no size."""
    points = _transformed(patches, properties.to_measure)
    signs = np.sign(points[..., 3])
    return points[..., :3] / points[..., 3:], (signs != signs[:, :, :1, :1]).any(axis=(2, 3))


def derivative_bounds(points: Array, times_u: int, times_v: int) -> Array:
    """Return the lengths of the control points of a derivative, which bound it, for patches one unit wide."""
    order_u, order_v = points.shape[2:4]
    if times_u >= order_u or times_v >= order_v:
        return np.zeros((*points.shape[:2], 1, 1))
    differences = np.diff(np.diff(points, times_u, axis=2), times_v, axis=3)
    lengths = np.sqrt((differences**2).sum(axis=-1))
    # What is left of a straight line's second derivative is rounding.
    lengths[lengths < 1e-7 * np.abs(points).max(axis=(2, 3, 4))[..., None, None]] = 0
    return np.asarray(lengths * math.perm(order_u - 1, times_u) * math.perm(order_v - 1, times_v))


def _spans(breaks: Breaks) -> Array:
    """Return the width in u and in v of each patch."""
    return np.array(np.meshgrid(*map(np.diff, breaks), indexing="ij"), np.float32)


def _rates(properties: Properties) -> Array:
    return np.array([properties[glu.GLU_U_STEP], properties[glu.GLU_V_STEP]], np.float32)[:, None, None]


def needs_halving(width: Any, step: Any, properties: Properties) -> Any:
    """Where the steps are measured, GLU_U_STEP is the most that libGLU takes before it halves a span."""
    rate = properties[glu.GLU_U_STEP]
    measured = properties[glu.GLU_SAMPLING_METHOD] != glu.GLU_DOMAIN_DISTANCE and rate > 0
    return (width > 4 * NEAR) & (step * rate < width * 0.99999) & measured


def _bounded(counts: Array) -> Array:
    return np.asarray(np.fmin(np.fmax(counts, 1), MOST_STEPS), np.float32)


def _by_length(speed_u: Array, speed_v: Array, tolerance: float) -> Array:
    """A diagonal is a step in u and one in v, so each gets half of the tolerance, unless the other needs none."""
    speeds = np.array([speed_u, speed_v])
    return np.asarray(speeds * np.where(speeds[::-1] > 0, 2, 1) / tolerance)


def _by_error(bend_u: Array, bend_v: Array, twist: Array, spans: Array, tolerance: float) -> Array:
    """Keep (uu du² + 2 uv du dv + vv dv²) / 8, which bounds a triangle's distance from the patch, in tolerance."""
    bends = np.array([bend_u, bend_v])
    # libGLU shares the twist out by the bends as they are in the domain, not across the patch.
    both = np.sqrt((bends + twist * np.sqrt(bends[::-1] / bends) * (spans / spans[::-1]) ** 2) / (4 * tolerance))
    one = bends / (np.sqrt(twist**2 + 8 * tolerance * bends) - twist)
    neither = np.sqrt(twist / (4 * tolerance))
    return np.where(bends > 0, np.where(bends[::-1] > 0, both, one), np.where(bends[::-1] > 0, 1, neither))


def _surface_counts(patches: Array, spans: Array, properties: Properties) -> tuple[Array, Array, Array]:
    """Return the steps across each patch: inside it, on its two borders along u, and on its two along v."""
    method = properties[glu.GLU_SAMPLING_METHOD]
    if method == glu.GLU_DOMAIN_DISTANCE:
        inside = _rates(properties) * spans
        return inside, inside[[0, 0]], inside[[1, 1]]
    points, unbounded = _measured(patches, properties)
    times = 2 if method in ERROR_METHODS else 1
    in_u, in_v = derivative_bounds(points, times, 0), derivative_bounds(points, 0, times)
    most_u, most_v = in_u.max(axis=(2, 3)), in_v.max(axis=(2, 3))
    borders = np.moveaxis(np.concatenate([in_u.max(axis=2)[..., [0, -1]], in_v.max(axis=3)[..., [0, -1]]], -1), -1, 0)
    if method in ERROR_METHODS:
        tolerance = max(properties[glu.GLU_PARAMETRIC_TOLERANCE], 1e-30)
        inside = _by_error(most_u, most_v, derivative_bounds(points, 1, 1).max(axis=(2, 3)), spans, tolerance)
        borders = np.sqrt(borders / (2 * tolerance))
    else:
        tolerance = max(properties[glu.GLU_SAMPLING_TOLERANCE], 1e-30)
        inside, borders = _by_length(most_u, most_v, tolerance), borders / tolerance
    rates = _rates(properties)
    borders = np.where(unbounded, rates[[0, 0, 1, 1]], borders)
    return np.where(unbounded, rates, inside), borders[:2], borders[2:]


def _shared(low: Array, high: Array) -> Array:
    """Give each border the finer of the counts from the patches on either side, so that no crack can open."""
    return np.asarray(np.maximum(np.vstack([low, high[-1:]]), np.vstack([low[:1], high])))


def _thinning(counts: Array, shown: Array) -> float:
    """Return the factor that brings the cells of the shown patches down to the limit."""
    return min(1.0, MOST_CELLS / max(float(counts[shown].sum()), 1))


def surface_steps(patches: Array, breaks: Breaks, shown: Array, properties: Properties) -> Steps:
    spans = _spans(breaks)
    inside, along_u, along_v = map(_bounded, _surface_counts(patches, spans, properties))
    factor = math.sqrt(_thinning(inside.prod(axis=0), shown))
    return Steps(
        spans / _bounded(inside * factor),
        spans[0, :, :1] / _bounded(_shared(along_u[0].T, along_u[1].T).T * factor),
        spans[1, :1] / _bounded(_shared(along_v[0], along_v[1]) * factor),
    )


def grid_counts(breaks: Breaks, shown: Array, properties: Properties) -> tuple[Array, Array]:
    """Return the steps across each span in u and in v, for an untrimmed surface under GLU_DOMAIN_DISTANCE."""
    counts = _bounded(_rates(properties) * _spans(breaks))
    counts = _bounded(counts * math.sqrt(_thinning(counts.prod(axis=0), shown))).astype(int)
    return counts[0, :, 0], counts[1, 0]


def curve_steps(patches: Array, breaks: Breaks, shown: Array, properties: Properties) -> Array:
    """Return the step in each span of a curve."""
    method, spans, rate = properties[glu.GLU_SAMPLING_METHOD], _spans(breaks)[0], _rates(properties)[0]
    if method == glu.GLU_DOMAIN_DISTANCE:
        counts = np.fmax(rate * spans, 1)
    else:
        points, unbounded = _measured(patches, properties)
        # On a curve, libGLU holds GLU_PARAMETRIC_ERROR to the sampling tolerance, and that shows.
        name = glu.GLU_PARAMETRIC_TOLERANCE if method == glu.GLU_OBJECT_PARAMETRIC_ERROR else glu.GLU_SAMPLING_TOLERANCE
        most = derivative_bounds(points, 2 if method in ERROR_METHODS else 1, 0).max(axis=(2, 3))
        share = most / max(properties[name], 1e-30)
        counts = np.where(most > 0, np.sqrt(share / 8) if method in ERROR_METHODS else share, 1)
        # In object space it ignores the tolerance and takes GLU_U_STEP steps, so take at least as many.
        counts = np.where(unbounded, rate, np.fmax(counts, rate) if method in OBJECT_METHODS else counts)
    counts = np.fmin(np.fmax(counts, 0.5), MOST_STEPS).astype(np.float32)
    counts *= _thinning(counts, shown)
    return np.asarray(spans / counts)[:, 0]


def trim_step(steps: Steps, breaks: Breaks) -> float:
    """Return the step along trimming curves: that of the finest patch, and at most 0.4 of the domain."""
    finest = float((steps.inside / np.minimum(_spans(breaks), 1)).min())
    return min(finest, *(0.4 * (places[-1] - places[0]) for places in breaks))

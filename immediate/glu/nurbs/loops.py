"""Trimming loops, and the faces of the patches that they keep."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.nurbs import faults
from immediate.glu.nurbs.faults import NurbsFault, Report
from immediate.glu.nurbs.sampling import MOST_STEPS, derivative_bounds, whole_steps
from immediate.glu.nurbs.splines import MOST_POINTS, NEAR, Breaks, Spline, bernstein, bezier_patches, shared_breaks
from immediate.glu.planes import Place, Ring

Loop = Sequence[Spline | Array]  # An array holds the points of a piecewise linear curve.


class Face(NamedTuple):
    """A connected part of one patch."""

    patch: tuple[int, int]
    rings: list[Ring]  # The outer one comes first.


def _projected(points: Array) -> Array:
    return points if points.shape[-1] == 2 else points[..., :2] / points[..., 2:]


def _arcs(curve: Spline | Array, step: float, fewest: int) -> Iterator[Array]:
    """Sample each span of a curve. The edges of a piecewise linear one stay whole, as they do in libGLU."""
    if not isinstance(curve, Spline):
        yield _projected(curve)
        return
    patches = bezier_patches(curve, shared_breaks([curve]))
    if not np.isfinite(_projected(patches)[:, :, [0, -1]]).all() or not np.isfinite(patches).all():
        raise NurbsFault(faults.BAD_LOOP)
    speeds = derivative_bounds(_projected(patches), 1, 0).max(axis=(1, 2, 3))
    for points, speed in zip(patches[:, 0, :, 0], speeds, strict=True):
        if len(points) == 2:
            points = _projected(points)
            count = 1 + whole_steps(min(np.ptp(points, axis=0).max(), MOST_STEPS * step), step)
        else:
            length = np.ptp(points[:, :2], axis=0).max() * np.fmax(speed, 1)
            count = max(fewest, whole_steps(np.fmin(length, MOST_STEPS * step), step))
        yield _projected(bernstein(len(points), np.linspace(0, 1, count + 1)).T @ points)


def _polygon(loop: Loop, step: float, breaks: Breaks, report: Report, fewest: int = 1) -> Array:
    """Return the corners of a loop, with the first again at the end. As in libGLU, the next start replaces each end."""
    arcs, count = [], 0
    for arc in filter(len, (arc for curve in loop for arc in _arcs(curve, step, fewest))):
        if (count := count + len(arc)) > MOST_POINTS:
            raise NurbsFault(faults.TOO_LARGE)
        arcs.append(arc.astype(np.float32).astype(float))
    if not arcs or not all(np.isfinite(arc).all() for arc in arcs):
        raise NurbsFault(faults.BAD_LOOP)
    corners = np.concatenate([*(arc[:-1] for arc in arcs), arcs[0][:1]])
    if len(corners) < 4 and fewest == 1:  # Coarse steps must not close a small hole.
        return _polygon(loop, step, breaks, report, 3)
    if any(np.abs(one[-1] - other[0]).max() > NEAR for one, other in itertools.pairwise([*arcs, arcs[0]])):
        report(faults.GAP_IN_LOOP)
    for column, places in zip(corners.T, map(np.array, breaks), strict=True):
        # A corner that misses a patch's border only by rounding would leave a sliver.
        nearest = places[np.searchsorted((places[:-1] + places[1:]) / 2, column)]
        np.copyto(column, nearest, where=np.abs(column - nearest) < 3e-7 * np.abs(places).max())
    return corners


def kept_faces(
    loops: Sequence[Loop], step: float, breaks: Breaks, report: Report
) -> tuple[list[Face], set[tuple[Place, Place]]]:
    """Return what the loops keep, and those of its edges that are the borders of patches rather than of loops."""
    from immediate.glu.faces import Faces, edges_of, inner_edges

    polygons = [_polygon(loop, step, breaks, report) for loop in loops]
    if any((polygon == polygon[0]).all() for polygon in polygons):
        raise NurbsFault(faults.BAD_LOOP)
    plane = Faces(edges_of(polygons))
    if ((plane.windings < 0) | (plane.windings > 1)).any():
        report(faults.MISORIENTED_LOOPS)  # libGLU often draws these, so programs have come to hold them.
    if not (parts := plane.rings(plane.windings > 0)):
        return [], set()
    # An edge with surface on both sides trims nothing, and would pass for a border.
    inner, (us, vs) = inner_edges(parts), breaks
    outline = [edge for ring in itertools.chain(*parts) for edge in itertools.pairwise(ring) if edge not in inner]
    borders = [[(u, v) for v in vs] for u in us] + [[(u, v) for u in us] for v in vs]
    plane = Faces(np.array(outline), edges_of(borders))
    kept, points = plane.rings(plane.windings > 0), plane.middles[plane.windings > 0]
    spans_u, spans_v = ((np.searchsorted(breaks[axis], points[:, axis]) - 1).tolist() for axis in (0, 1))
    faces = [
        Face((span_u, span_v), rings)
        for span_u, span_v, rings in zip(spans_u, spans_v, kept, strict=True)
        if 0 <= span_u < len(us) - 1 and 0 <= span_v < len(vs) - 1
    ]
    return sorted(faces), inner_edges(kept)

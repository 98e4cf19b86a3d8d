"""Meshing each patch of a surface, trimmed or whole."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu import constants as glu
from immediate.glu.nurbs import sampling
from immediate.glu.nurbs.cutting import cut_up, fillers, sampled_edge
from immediate.glu.nurbs.faults import Report
from immediate.glu.nurbs.loops import Face, Loop, kept_faces
from immediate.glu.nurbs.meshes import Mesh, Piece, lattice, line_strip
from immediate.glu.nurbs.properties import Properties
from immediate.glu.nurbs.rectangles import Bounds, even_rectangle, grid_size
from immediate.glu.nurbs.splines import Breaks, Spline, bezier_patches
from immediate.glu.nurbs.trimming import face_meshes
from immediate.glu.planes import Place, Ring

Edges = set[tuple[Place, Place]]


def _bounds(patch: tuple[int, int], breaks: Breaks) -> Bounds:
    (us, vs), (span_u, span_v) = breaks, patch
    return us[span_u], vs[span_v], us[span_u + 1], vs[span_v + 1]


def _outline(bounds: Bounds) -> Ring:
    left, bottom, right, top = bounds
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]


def _side(start: Place, end: Place) -> int:
    """Return the side of its patch that an anticlockwise edge lies on: bottom, top, left or right."""
    run, rise = end[0] - start[0], end[1] - start[1]
    return (0 if run > 0 else 1) if abs(run) > abs(rise) else (2 if rise < 0 else 3)


def _sampled(ring: Ring, borders: Edges, steps: Sequence[float]) -> Ring:
    pairs = itertools.pairwise(ring)
    edges = (sampled_edge(*edge, steps[_side(*edge)]) if edge in borders else edge[1:] for edge in pairs)
    return [ring[0], *itertools.chain.from_iterable(edges)]


class Surface:
    """`patches` are the Bézier form of `vertices`, and `orders` those of the map that the program gave first."""

    def __init__(
        self, vertices: Spline, patches: Array, breaks: Breaks, orders: tuple[int, ...], properties: Properties
    ) -> None:
        self._vertices, self._patches, self._breaks = vertices, patches, breaks
        self._orders, self._properties = orders, properties
        self._shown = sampling.visible(patches, properties)
        self._halvings = min(sampling.MOST_HALVINGS, (sampling.MOST_HALVES // self._shown.size).bit_length() - 1)
        self._lines = properties[glu.GLU_DISPLAY_MODE] == glu.GLU_OUTLINE_PATCH

    def pieces(self, loops: Sequence[Loop], report: Report) -> Iterator[Piece]:
        shown = [(span_u, span_v) for span_u, span_v in np.argwhere(self._shown).tolist()]
        if self._properties[glu.GLU_SAMPLING_METHOD] == glu.GLU_DOMAIN_DISTANCE and not loops and not self._lines:
            yield from self._plain_grids(shown)
            return
        steps = sampling.surface_steps(self._patches, self._breaks, self._shown, self._properties)
        if loops:
            faces, borders = kept_faces(loops, sampling.trim_step(steps, self._breaks), self._breaks, report)
        else:
            faces = [Face(patch, [_outline(_bounds(patch, self._breaks))]) for patch in shown]
            borders = {edge for face in faces for edge in itertools.pairwise(face.rings[0])}
        for patch, own in itertools.groupby(faces, lambda face: face.patch):
            if self._shown[patch]:
                yield from ((patch, mesh) for mesh in self._patch(patch, [face.rings for face in own], borders, steps))

    def _plain_grids(self, shown: Sequence[tuple[int, int]]) -> Iterator[Piece]:
        in_u, in_v = sampling.grid_counts(self._breaks, self._shown, self._properties)
        for patch in shown:
            left, bottom, right, top = _bounds(patch, self._breaks)
            us, vs = np.linspace(left, right, in_u[patch[0]] + 1), np.linspace(bottom, top, in_v[patch[1]] + 1)
            places, grid = lattice(us, vs)
            yield patch, Mesh(places, grids=[grid])

    def _patch(
        self, patch: tuple[int, int], faces: Sequence[Sequence[Ring]], borders: Edges, steps: sampling.Steps
    ) -> Iterator[Mesh]:
        (span_u, span_v), bounds = patch, _bounds(patch, self._breaks)
        inside = steps.inside[:, span_u, span_v].tolist()
        sides = [*steps.along_u[span_u, span_v : span_v + 2], *steps.along_v[span_u : span_u + 2, span_v]]
        rings = [ring for face in faces for ring in face]
        if self._lines:
            yield from (line_strip(np.array(_sampled(ring, borders, sides)[::-1])) for ring in rings)
        elif len(rings) == 1 and {*rings[0]} == {*_outline(bounds)} and not self._is_uneven(bounds, inside):
            counts = [1] * 4
            for start, end in borders.intersection(itertools.pairwise(rings[0])):
                side = _side(start, end)
                counts[side] += sampling.whole_steps(abs(end[side // 2] - start[side // 2]), sides[side])
            yield even_rectangle(bounds, tuple(counts), grid_size(bounds, inside), self._orders)
        else:
            sampled = [[_sampled(ring, borders, sides) for ring in face] for face in faces]
            yield from self._halved(sampled, bounds, inside, 0)

    def _is_uneven(self, bounds: Bounds, steps: Sequence[float]) -> bool:
        return self._halvings > 0 and bool(sampling.needs_halving(bounds[2] - bounds[0], steps[0], self._properties))

    def _halved(
        self, faces: Sequence[Sequence[Ring]], bounds: Bounds, steps: Sequence[float], depth: int
    ) -> Iterator[Mesh]:
        """Halve a patch that needs many steps, in v and u by turns, since part of it may do with fewer."""
        if depth >= self._halvings or not self._is_uneven(bounds, steps):
            yield from face_meshes(faces, steps, self._orders)
            return
        axis = 1 - depth % 2
        middle = float(np.float32((bounds[axis] + bounds[axis + 2]) / 2))
        breaks = tuple((bounds[each], *[middle] * (each == axis), bounds[each + 2]) for each in (0, 1))
        patches = bezier_patches(self._vertices, breaks)
        shown = sampling.visible(patches, self._properties)
        own = sampling.surface_steps(patches, breaks, shown, self._properties)
        # The whole surface's limit is in `steps`, so a half may not go below them.
        step = max(float(own.along_u[0, 1] if axis else own.along_v[1, 0]), steps[1 - axis])
        halves: tuple[list[Sequence[Ring]], ...] = ([], [])
        for rings in faces:
            yield from fillers(rings, axis, [middle])
            for part in cut_up(rings, axis, [middle], step):
                along = [point[axis] for point in part.rings[0]]
                halves[min(along) + max(along) > 2 * middle].append(part.rings)
        for half, patch in zip(halves, ((0, 0), (1 - axis, axis)), strict=True):
            if half and shown[patch]:
                inside = np.maximum(own.inside[:, patch[0], patch[1]], steps).tolist()
                yield from self._halved(half, _bounds(patch, breaks), inside, depth + 1)

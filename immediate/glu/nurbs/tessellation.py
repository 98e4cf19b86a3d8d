"""From the maps of a curve or surface to a mesh that is ready to evaluate."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.nurbs import sampling
from immediate.glu.nurbs.faults import Report
from immediate.glu.nurbs.loops import Loop
from immediate.glu.nurbs.maps import Attribute, chosen_maps, is_surface
from immediate.glu.nurbs.meshes import Mesh, Piece, join, lattice, line_strip
from immediate.glu.nurbs.properties import Properties
from immediate.glu.nurbs.splines import Breaks, Samples, Spline, bezier_patches, fits, shared_breaks
from immediate.glu.nurbs.surfaces import Surface


class Tessellation(NamedTuple):
    mesh: Mesh
    samples: Samples
    breaks: Breaks
    targets: dict[Attribute, int]
    patches: dict[Attribute, Array]

    @property
    def is_surface(self) -> bool:
        return is_surface(self.targets[Attribute.VERTEX])

    def evaluate(self) -> dict[Attribute, Array]:
        """Return a row for each component of each attribute."""
        return {attribute: self.samples.values(patches) for attribute, patches in self.patches.items()}


def _curve(vertices: Spline, patches: Array, breaks: Breaks, properties: Properties) -> Iterator[Piece]:
    """Give a line strip for each span. One that needs many steps is halved, since a half may do with fewer."""
    cuts = np.array(breaks[0])
    for depth in itertools.count():
        shown = sampling.visible(patches, properties)
        steps = sampling.curve_steps(patches, (tuple(cuts), breaks[1]), shown, properties)
        uneven = sampling.needs_halving(np.diff(cuts), steps, properties) & shown[:, 0]
        if depth == sampling.MOST_HALVINGS or not uneven.any():
            break
        finer = np.union1d(cuts, ((cuts[:-1] + cuts[1:]) / 2)[uneven])
        if not fits(vertices, (tuple(finer), breaks[1])):
            break
        cuts = finer
        patches = bezier_patches(vertices, (tuple(cuts), breaks[1]))
    for part in np.flatnonzero(shown):
        low, high = cuts[part : part + 2]
        us = np.linspace(low, high, 2 + sampling.whole_steps(high - low, steps[part]))
        yield (bisect.bisect(breaks[0], low) - 1, 0), line_strip(lattice(us, np.zeros(1))[0])


def tessellate(
    splines: Sequence[Spline], loops: Sequence[Loop], properties: Properties, report: Report
) -> Tessellation | None:
    """Return nothing if all of it is culled or trimmed away."""
    breaks, maps = shared_breaks(splines), chosen_maps(splines)
    patches = {attribute: bezier_patches(spline, breaks) for attribute, spline in maps.items()}
    vertices = maps[Attribute.VERTEX], patches[Attribute.VERTEX]
    if is_surface(splines[0].target):
        orders = tuple(basis.order for basis in splines[0].bases)
        pieces = list(Surface(*vertices, breaks, orders, properties).pieces(loops, report))
    else:
        pieces = list(_curve(*vertices, breaks, properties))
    targets = {attribute: spline.target for attribute, spline in maps.items()}
    return Tessellation(*join(pieces, breaks), breaks, targets, patches) if pieces else None

"""Meshing a trimmed face.

Upright cuts divide it into parts that no level line crosses twice. Each part gets a grid of its own.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu.nurbs.cutting import corners, cut_up, fillers
from immediate.glu.nurbs.meshes import Mesh
from immediate.glu.nurbs.rectangles import Bounds, Sides, grid_size, rectangle
from immediate.glu.planes import Place, Ring, turn

_CACHED_CELLS = 8192  # A part up to this size is kept, since the next frame mostly wants the same.


def _cuts(faces: Sequence[Sequence[Ring]]) -> list[float]:
    """Return the u of each peak or trough that points into a face."""
    trios = (trio for rings in faces for ring in rings for trio in corners(ring))
    return sorted({b[0] for a, b, c in trios if (a[1] - b[1]) * (c[1] - b[1]) >= 0 and turn(a, b, c) < 0})


def _as_sides(outline: Array, bounds: Bounds) -> Sides | None:
    """Return the sides of an outline that is a rectangle."""
    us, vs = outline.T
    on_side = np.array([vs == bounds[1], vs == bounds[3], us == bounds[0], us == bounds[2]])
    if not (on_side[:, :-1] & on_side[:, 1:]).any(axis=0).all():
        return None
    return Sides(*(np.unique(along[on]) for along, on in zip((us, us, vs, vs), on_side, strict=True)))


@functools.lru_cache(maxsize=64)
def _irregular(ring: tuple[Place, ...], bounds: Bounds, size: tuple[int, int]) -> Mesh:
    from immediate.glu.nurbs.margins import irregular  # shapely is slow to import.

    return irregular(ring, bounds, size)


def face_meshes(faces: Sequence[Sequence[Ring]], steps: Sequence[float], orders: Sequence[int]) -> Iterator[Mesh]:
    """Mesh the faces of one patch, whose rings hold the samples on its borders. `steps` are in u and v."""
    cuts = _cuts(faces)
    for rings in faces:
        parts = list(cut_up(rings, 0, cuts, steps[1]))  # First, since it refuses too many crossings.
        yield from fillers(rings, 0, cuts)
        for (ring, *_), pieced in parts:
            outline = np.array(ring)
            bounds = (*outline.min(axis=0).tolist(), *outline.max(axis=0).tolist())
            size = grid_size(bounds, steps)
            if not pieced and (sides := _as_sides(outline, bounds)):
                yield rectangle(sides, size, orders)
            else:
                small = size[0] * size[1] + 8 * len(ring) <= _CACHED_CELLS
                yield (_irregular if small else _irregular.__wrapped__)(tuple(ring), bounds, size)

"""Places in a plane, and the plane in which a polygon is tessellated (GLU 1.3, section 5.4.2)."""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np

from immediate.binding.arguments import Array

Place: TypeAlias = tuple[float, float]
Ring: TypeAlias = list[Place]  # It ends where it starts, and what it encloses is on its left.
Triangle: TypeAlias = tuple[Place, Place, Place]


class TooManyCrossings(Exception):
    """The edges divide the plane into more faces than may be made."""


def places_of(rows: Array) -> list[Place]:
    return [(x, y) for x, y in rows.tolist()]


def turn(a: Place, b: Place, c: Place) -> float:
    """Return twice the area of a triangle, which is negative if it runs clockwise."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def cross(one: Array, other: Array) -> Array:
    return np.asarray(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def near_unit_size(vectors: Array) -> Array:
    """Bring vectors near to unit size by a power of two, so that their products neither overflow nor vanish."""
    return np.asarray(np.ldexp(vectors, -math.frexp(np.abs(vectors).max())[1]))


def _estimated_normal(vertices: Array) -> Array:
    """Return the normal of the largest triangle on the two vertices that lie furthest apart along an axis."""
    along = vertices[:, np.ptp(vertices, axis=0).argmax()]
    offsets = near_unit_size(vertices - vertices[along.argmax()])
    normals = np.cross(offsets[along.argmin()], offsets)
    return np.asarray(normals[np.square(normals).sum(axis=1).argmax()])


def flatten(vertices: Array, following: Array, normal: Array) -> Array:
    """Drop the coordinate nearest to the normal, such that counter-clockwise round the normal stays so.

    A zero normal is worked out, and points to the side from which the contours' total area is positive.
    """
    used = normal if normal.any() else _estimated_normal(vertices)
    axis = int(np.abs(used).argmax())
    points = vertices[:, [(axis + 1) % 3, (axis + 2) % 3]] * (1, 1 if used[axis] > 0 else -1)
    x, y = near_unit_size(points - points[0]).T
    if not normal.any() and ((x - x[following]) * (y + y[following])).sum() < 0:
        points[:, 1] *= -1
    return np.asarray(points)


def fan_winding(vertices: Array, normal: Array) -> int | None:
    """If a fan from a contour's first vertex fills it, return its winding number: 1, -1, or 0 if it has no area."""
    spokes = near_unit_size(vertices[1:] - vertices[0])
    normals = np.cross(spokes[:-1], spokes[1:])
    if not normal.any():
        normal = normals[np.abs(normals).sum(axis=1).argmax()]
    turns = normals @ near_unit_size(normal)
    angles = np.arctan2(np.linalg.norm(normals, axis=1), (spokes[:-1] * spokes[1:]).sum(axis=1))
    overlaps = angles.sum() >= math.tau or not spokes[1:-1].any(axis=1).all()
    if turns.min() < 0 < turns.max() or (turns.any() and overlaps):
        return None
    return int(np.sign(turns.sum()))

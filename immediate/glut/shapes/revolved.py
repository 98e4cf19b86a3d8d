"""The shapes that are a profile turned about the z axis. Too few slices or stacks give no shape, as in freeglut."""

from __future__ import annotations

import math

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.commands.rules import not_negative
from immediate.generated import constants as gl
from immediate.glut.shapes.surfaces import Part, Surface, check_length, numbered

_CLOCKWISE = -2 * math.pi


def _divides(slices: int, stacks: int, fewest_stacks: int) -> bool:
    if slices == 0 or stacks < fewest_stacks:
        return False
    not_negative(slices, "slices")
    check_length(2 * (slices + 1) * (stacks + 2))
    return True


def _arc(angle: float, steps: int) -> Array:
    """Return the cosine and sine at the start of each step."""
    angles = np.arange(steps) * (angle / steps)
    return np.stack([np.cos(angles), np.sin(angles)], 1)


def _revolve(profile: Array, circle: Array) -> Array:
    """Turn rows of radius and z into a ring of points each."""
    rings = np.empty((len(profile), len(circle), 3))
    rings[..., :2] = profile[:, :1, None] * circle
    rings[..., 2] = profile[:, 1:]
    return rings


def _bands(first: Array, second: Array) -> Part:
    """Join each ring of `first` to its partner in `second`."""
    pairs = np.stack([first, second], 2)
    return Part(gl.GL_TRIANGLE_STRIP, np.concatenate([pairs, pairs[:, :1]], 1).reshape(len(pairs), -1))


def sphere(solid: bool, slices: int, stacks: int) -> Surface | None:
    """Make a sphere of radius 1, from the top down."""
    if not _divides(slices, stacks, 2):
        return None
    points = _revolve(np.vstack([_arc(math.pi, stacks)[:, ::-1], (0, -1)]), _arc(_CLOCKWISE, slices))
    rings = numbered(points)
    if solid:
        return Surface(points, points, [_bands(rings[1:], rings[:-1])])
    return Surface(points, points, [Part(gl.GL_LINE_STRIP, rings.T), Part(gl.GL_LINE_LOOP, rings[1:-1])])


def _tube(solid: bool, profile: Array, normal: tuple[float, float], slices: int, pointed: bool) -> Surface:
    """Make a straight side over a disk. One that is not `pointed` has a disk on top too."""
    side = len(profile)
    profile = np.vstack([(0, 0), profile[0], profile, profile[-1], (0, profile[-1, 1])])
    circle = _arc(_CLOCKWISE, slices)
    points = _revolve(profile, circle)
    normals = _revolve(np.repeat([(0, -1), normal, (0, 1)], (2, side, 2), 0), circle)
    rings = numbered(points)
    if solid:
        lower = np.array([0, *range(2, side + 1), *([] if pointed else [side + 2])])
        return Surface(points, normals, [_bands(rings[lower], rings[lower + 1])])
    uprights = Part(gl.GL_LINES, rings[[2, -3]].T.reshape(1, -1))
    return Surface(points, normals, [uprights, Part(gl.GL_LINE_LOOP, rings[2 : -3 if pointed else -2])])


def cone(solid: bool, base: float, height: float, slices: int, stacks: int) -> Surface | None:
    if not _divides(slices, stacks, 1):
        return None
    slant = math.hypot(base, height) or 1
    return _tube(solid, np.linspace((base, 0), (0, height), stacks + 1), (height / slant, base / slant), slices, True)


def cylinder(solid: bool, slices: int, stacks: int) -> Surface | None:
    """Make a cylinder of radius 1 and height 1."""
    if not _divides(slices, stacks, 1):
        return None
    return _tube(solid, np.linspace((1, 0), (1, 1), stacks + 1), (1, 0), slices, False)


def torus(solid: bool, inner: float, outer: float, sides: int, rings: int) -> Surface | None:
    if rings < 2 or not _divides(rings, sides, 2):
        return None
    section, circle = _arc(_CLOCKWISE, sides), _arc(-_CLOCKWISE, rings)
    points, normals = _revolve(inner * section + (outer, 0), circle), _revolve(section, circle)
    loops = numbered(points)
    if solid:
        return Surface(points, normals, [_bands(loops, np.roll(loops, -1, 0))])
    return Surface(points, normals, [Part(gl.GL_LINE_LOOP, loops.T), Part(gl.GL_LINE_LOOP, loops)])

"""Find a camera in OpenGL's matrices, whichever stack the program put it on. Matrices are by rows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array

_SLACK = 1e-3  # The matrices were rounded to 32-bit floats.
_STANDOFF = 0.01  # Of its depth: how far an orthographic camera stands before its near plane.


class Lens(NamedTuple):
    """A projection from a space in which the camera is at the origin, and looks down -z."""

    matrix: Array
    perspective: bool
    across: float  # Half of the view; for a perspective, at a distance of 1.
    up: float
    near: float
    far: float | None

    def behind(self, total: Array) -> Array | None:
        """Return an affine matrix that gives the picture of `total` when the lens follows it, if there is one."""
        if not self.perspective:
            return np.linalg.solve(self.matrix, total / total[3, 3]) if is_affine(total) else None
        # The distance is all in w. Going by z instead would magnify its rounding.
        rest = np.vstack([np.linalg.solve(self.matrix[[0, 1, 3], :3], total[[0, 1, 3]]), [0, 0, 0, 1]])
        scale = np.abs(total[2:, :3]).max()
        if np.abs(self.matrix[2] @ rest - total[2])[:3].max() > _SLACK * scale or not total[3, :3].any():
            return None
        return rest

    def unproject(self, clip: Array) -> Array:
        if self.perspective:
            return np.asarray(clip[..., [0, 1, 3]] @ np.linalg.inv(self.matrix[[0, 1, 3], :3]).T)
        inverse = np.linalg.inv(self.matrix)
        return np.asarray(clip @ inverse[:3].T / clip[..., 3:])


def is_affine(matrix: Array) -> bool:
    return bool(not matrix[3, :3].any() and matrix[3, 3])


def _triangle(rows: Array) -> Array | None:
    """Return the upper triangle, with a positive diagonal, that leaves a rotation or mirror of a 3 x 3 matrix."""
    upper = np.linalg.qr(rows[::-1].T)[1].T[::-1, ::-1]
    return None if np.abs(np.diag(upper)).min() < 1e-20 else np.asarray(upper * np.sign(np.diag(upper)))


def lens_of(matrix: Array) -> Lens | None:
    """Split off the projection, and leave a rigid motion. glTF has no off-centre lens, so the view is widened."""
    if is_affine(matrix):
        if (upper := _triangle(matrix[:3, :3] / matrix[3, 3])) is None:
            return None
        across, up, depth = (1 / np.diag(upper)).tolist()
        near = 2 * depth * _STANDOFF
        lens = np.diag([1 / across, 1 / up, -1 / depth, 1])
        lens[2, 3] = -1 - near / depth
        return Lens(lens, False, across, up, near, near + 2 * depth)
    if (upper := _triangle(matrix[[0, 1, 3], :3])) is None:
        return None
    lens = np.zeros((4, 4))
    lens[[0, 1, 3], :3] = upper * (1, 1, -1)
    motion = np.vstack([np.linalg.solve(lens[[0, 1, 3], :3], matrix[[0, 1, 3]]), [0, 0, 0, 1]])
    lens[2] = np.linalg.solve(motion.T, matrix[2])
    with np.errstate(all="ignore"):
        ends = [float(lens[2, 3] / (lens[2, 2] - side * lens[3, 2])) for side in (-1, 1)]
    near, far = [*sorted(end for end in ends if 0 < end < math.inf), None, None][:2]
    across, up = (float((upper[2, 2] + abs(upper[axis, 2])) / upper[axis, axis]) for axis in (0, 1))
    return Lens(lens, True, across, up, near or _STANDOFF, far if far != near else None)


def _rigid(matrix: Array) -> Array:
    """Return the nearest rotation, about the same origin. A mirror stays with the model."""
    result = np.eye(4)
    left, sizes, right = np.linalg.svd(matrix[:3, :3])
    if sizes[-1] > sizes[0] * 1e-9 and np.linalg.det(matrix[:3, :3]) > 0:
        result[:3, :3] = left @ right
    result[:3, 3] = matrix[:3, 3]
    return result


def last_shared(chains: Sequence[Sequence[Array]]) -> Array:
    """Each chain has the matrices on the stacks during one draw, from the bottom up.

    Return the last that all draws share; or if none is, the first draw's lowest.
    """
    first = chains[0]
    shared = 0
    while all(len(chain) > shared and np.allclose(chain[shared], first[shared]) for chain in chains):
        shared += 1
    return first[max(shared - 1, 0)]


def viewing(chains: Sequence[Sequence[Array]]) -> Array:
    """Return the rigid motion from the world to the camera. OpenGL has no world, so the shared matrix stands for it."""
    return _rigid(last_shared(chains))

"""Write a matrix as the PyGLM calls that make it. Of several ways, the shortest is most often the program's own.

Matrices are by rows.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from pyglm import glm

from immediate.binding.arguments import Array
from immediate.export.cameras import is_affine, lens_of
from immediate.port.literals import number, row, vector

IDENTITY = "glm.mat4()"
_NOISE = 2e-6  # Of its largest numbers: what the rounding of some products leaves in a matrix.
_AXES = ("(1, 0, 0)", "(0, 1, 0)", "(0, 0, 1)")


def product(*factors: str) -> str:
    return " * ".join(factor for factor in factors if factor and factor != IDENTITY) or IDENTITY


def roughness(text: str) -> int:
    """A person's own numbers are round, so the digits of fractions count most."""
    return len(text) + 8 * sum(map(len, re.findall(r"\.\d+", text)))


def _literal(matrix: Array) -> str:
    slack = _NOISE / 4 * np.abs(np.nan_to_num(matrix, posinf=0, neginf=0)).max(axis=0) * is_affine(matrix)
    return f"glm.mat4({', '.join(map(vector, matrix.T.tolist(), [each or None for each in slack.tolist()]))})"


def _turn(radians: float, axis: str) -> str:
    degrees = number(math.degrees(radians), math.degrees(_NOISE))
    return "" if degrees == "0" else f"glm.rotate(glm.radians({degrees}), {axis})"


def _rotations(matrix: Array, thorough: bool) -> Iterator[str]:
    quaternion = glm.quat_cast(glm.dmat3(*matrix.T.ravel().tolist()))
    axis = [part if quaternion.w >= 0 else -part for part in (quaternion.x, quaternion.y, quaternion.z)]
    if abs(longest := max(axis, key=abs)) < _NOISE / 2:
        yield ""
        return
    angle = math.copysign(2 * math.atan2(math.hypot(*axis), abs(quaternion.w)), longest)
    yield _turn(angle, vector([part / longest for part in axis], _NOISE / 2 / abs(longest)))
    m = matrix.tolist()
    for i, j, k in itertools.permutations(range(3)) if thorough else ():
        sign = 1 if (j - i) % 3 == 1 else -1
        if (cosine := math.hypot(m[i][i], m[i][j])) > 0.05:  # Nearer to the pole, the angles magnify the noise.
            first, last = math.atan2(-sign * m[j][k], m[k][k]), math.atan2(-sign * m[i][j], m[i][i])
            middle = math.atan2(sign * m[i][k], cosine)
            for angles in (first, middle, last), (first + math.pi, math.pi - middle, last + math.pi):
                yield product(
                    *(_turn(math.remainder(a, math.tau), _AXES[n]) for a, n in zip(angles, (i, j, k), strict=True))
                )


def _scale(factors: Array) -> str:
    text = row([number(factor, abs(factor) * _NOISE) for factor in factors.tolist()])
    return "" if text == "(1, 1, 1)" else f"glm.scale({text})"


def _linear_maps(matrix: Array, thorough: bool) -> Iterator[str]:
    """Yield the ways to write a 3 x 3 matrix as a rotation and a scale."""
    for scaled_first, columns in (True, matrix), (False, matrix.T):
        sizes = np.linalg.norm(columns, axis=0)
        if sizes.all() and np.abs((unit := columns / sizes).T @ unit - np.eye(3)).max() < 2 * _NOISE:
            mirrors = 1 - 2 * np.eye(3) if np.linalg.det(unit) < 0 else np.ones((1, 3))
            for signs in mirrors:
                scale = _scale(sizes * signs)
                for rotation in _rotations(unit * signs if scaled_first else (unit * signs).T, thorough):
                    yield product(rotation, scale) if scaled_first else product(scale, rotation)
            return


def _translation(offset: Array, reach: float) -> str:
    text = vector(offset.tolist(), _NOISE / 4 * max(reach, *np.abs(offset)))
    return "" if text == "(0, 0, 0)" else f"glm.translate({text})"


def transform(matrix: Array, reach: float = 0, thorough: bool = True) -> str:
    """`reach` is the largest offset in the matrices from which this one was worked out."""
    if not (np.isfinite(matrix).all() and np.abs(matrix[3] - (0, 0, 0, 1)).max() < 1e-12):
        return _literal(matrix)
    if not (linear := min(_linear_maps(matrix[:3, :3], thorough), key=roughness, default="")):
        return _literal(matrix)
    ways = [product(_translation(matrix[:3, 3], reach), linear)]
    if thorough and matrix[:3, 3].any():
        inverse = np.linalg.inv(matrix[:3, :3])
        ways.append(product(linear, _translation(inverse @ matrix[:3, 3], reach / np.abs(matrix[:3, :3]).max())))
    return min(ways, key=roughness)


def relative(matrix: Array, base: Array, name: str, thorough: bool = True) -> str | None:
    """Write a matrix as a product that starts with another, which has a name. None says that it cannot be."""
    if np.array_equal(matrix, base):
        return name
    if not np.isfinite([matrix, base]).all() or np.linalg.cond(base[:3, :3]) > 1e5 or not np.linalg.det(base):
        return None
    rest = np.linalg.solve(base, matrix)
    if not is_affine(base) and (lens := lens_of(base)):  # Solving by its depths would magnify their rounding.
        behind = lens.behind(base), lens.behind(matrix)
        if behind[0] is not None and behind[1] is not None:
            plain = np.linalg.solve(behind[0], behind[1])
            rest = plain if np.allclose(base @ plain, matrix, 1e-5, _NOISE * np.abs(matrix).max()) else rest
    if np.abs(rest[3] - (0, 0, 0, 1)).max() < _NOISE:
        rest[3] = 0, 0, 0, 1
    reach = np.abs([matrix[:3, 3], base[:3, 3]]).max() / np.abs(base[:3, :3]).max()
    return product(name, transform(rest, reach, thorough))


def _fitted(make: Callable[..., Any], values: Sequence[float], matrix: Array, slack: Array | float) -> list[str]:
    """Return the shortest arguments from which a function makes the matrix, or none if it cannot."""

    def fits(arguments: Sequence[float]) -> bool:
        return bool((np.abs(np.array(make(*arguments).to_list()).T - matrix) <= slack).all())

    fitted = [float(value) for value in values]
    if not fits(fitted):
        return []
    for place, value in enumerate(fitted):
        shorter = [0.0, *(float(f"{value:.{digits}g}") for digits in range(1, 9)), value]
        fitted[place] = next(each for each in shorter if fits([*fitted[:place], each, *fitted[place + 1 :]]))
    return [number(value, 0) for value in fitted]


def camera(matrix: Array) -> str:
    """Write a view."""

    def look_at(*values: float) -> Any:
        return glm.lookAt(values[:3], values[3:6], values[6:])

    if not is_affine(matrix):
        return projection(matrix)
    ways = [transform(matrix)]
    eye, ahead = -matrix[:3, :3].T @ matrix[:3, 3], -matrix[2, :3]
    slack = np.full((4, 4), _NOISE) * (1, 1, 1, max(1, *np.abs(eye)))
    for up, axis in itertools.product(np.eye(3)[1:], np.flatnonzero(eye * ahead < 0)):
        target = eye - ahead * eye[axis] / ahead[axis]  # Programs mostly look at a point on one of the axes' planes.
        if found := _fitted(look_at, [*eye, *target, *up], matrix, slack):
            ways.append(f"glm.lookAt({row(found[:3])}, {row(found[3:6])}, {row(found[6:])})")
    return min(ways, key=roughness)


def _lenses(matrix: Array) -> Iterator[str]:
    def perspective(degrees: float, *rest: float) -> Any:
        return glm.perspective(math.radians(degrees), *rest)

    slack = 4e-7 * np.abs(matrix) + 1e-7 * np.abs(matrix).max(axis=1, keepdims=True)
    if is_affine(matrix):
        sides = [(side - matrix[n, 3]) / matrix[n, n] * (1, 1, -1)[n] for n in range(3) for side in (-1, 1)]
        if found := _fitted(glm.ortho, sides, matrix, slack):
            yield f"glm.ortho({', '.join(found)})"
        return
    near, far = (matrix[2, 3] / (matrix[2, 2] + side) for side in (-1, 1))
    sides = [near * (side + matrix[n, 2]) / matrix[n, n] for n in range(2) for side in (-1, 1)]
    if found := _fitted(glm.frustum, [*sides, near, far], matrix, slack):
        yield f"glm.frustum({', '.join(found)})"
    values = [2 * math.degrees(math.atan2(1, matrix[1, 1])), matrix[1, 1] / matrix[0, 0], near, far]
    if found := _fitted(perspective, values, matrix, slack):
        yield f"glm.perspective(glm.radians({found[0]}), {', '.join(found[1:])})"


def projection(matrix: Array) -> str:
    """Write a projection, into which the program may have put its camera too."""
    if np.array_equal(matrix, np.eye(4)) or not np.isfinite(matrix).all():
        return transform(matrix)
    with np.errstate(all="ignore"):
        if plain := min(_lenses(matrix), key=roughness, default=""):
            return plain
        lens = None if is_affine(matrix) else lens_of(matrix)
        if lens and (plain := min(_lenses(lens.matrix), key=roughness, default="")):
            rest = lens.behind(matrix)
            if rest is not None and np.allclose(lens.matrix @ rest, matrix, 1e-5, 1e-6):
                return product(plain, camera(rest))
    return transform(matrix)


def place(eye: Sequence[float], view: Array, name: str) -> str:
    """Write a position that is held in eye coordinates. It is given in the world's, if it is rounder there."""
    ways = [vector(eye, _NOISE * max(map(abs, eye)))]
    if name != IDENTITY and all(map(math.isfinite, eye)):
        slack = _NOISE * max(*map(abs, eye), *np.abs(view[:3, 3] * eye[3]))
        ways.append(f"{name} * glm.vec4{vector(np.linalg.solve(view, eye).tolist(), slack)}")
    return min(ways, key=roughness)

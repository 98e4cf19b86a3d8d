"""Whether two pictures show the same thing, as two drivers might draw it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from immediate.picture_sources import Pixels as Pixels
from immediate.testing.neighborhoods import Plane, groups, highest
from immediate.testing.tolerance import Findings, Tolerance, examine

_FAULT, _HALO, _TOLERATED = (220, 0, 0), (255, 225, 130), (120, 160, 255)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Whether two pictures match, and a sentence that says how much they differ."""

    matches: bool
    summary: str
    _expected: Pixels = field(repr=False)
    _tolerated: Plane = field(repr=False)
    _faults: Plane = field(repr=False)
    _settings_to_raise: Sequence[str] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.matches

    def image(self) -> Pixels:
        """Return the difference in RGB: wrong pixels red, tolerated ones blue, over the expected picture in grey."""
        image = np.full((*self._faults.shape, 3), 255, np.uint8)
        height, width = self._expected.shape[:2]
        image[:height, :width] = 175 + self._expected[..., :3].mean(axis=2, keepdims=True) * (80 / 255)
        image[highest(self._faults, 3)] = _HALO
        image[self._tolerated] = _TOLERATED
        image[self._faults] = _FAULT
        return image


def check_picture(pixels: Pixels, name: str) -> None:
    """Refuse what is not an array of RGB or RGBA bytes."""
    if not isinstance(pixels, np.ndarray):
        raise TypeError(f"{name} must be a numpy array, not {type(pixels).__name__}")
    if pixels.dtype != np.uint8 or pixels.shape[2:] not in ((3,), (4,)) or not pixels.size:
        raise ValueError(
            f"{name} must be a (height, width, 3 or 4) array of uint8 with at least one pixel, "
            f"not {pixels.shape} of {pixels.dtype}"
        )


def compare(
    expected: Pixels,
    actual: Pixels,
    *,
    alpha: bool = False,
    level: int = Tolerance.level,
    reach: int = Tolerance.reach,
    speck: int = Tolerance.speck,
    scatter: float = Tolerance.scatter,
) -> Comparison:
    """Compare two (height, width, 3 or 4) uint8 arrays. The other arguments are those of `assert_picture`.

    Old programs leave arbitrary alpha, so it is compared only if `alpha` is true. An RGB picture is then opaque.
    """
    tolerance = Tolerance(level, reach, speck, scatter)
    check_picture(expected, "the expected picture")
    check_picture(actual, "the actual picture")
    if expected.shape[:2] != actual.shape[:2]:
        return _resized(expected, actual, tolerance, alpha)
    one, other = _planes(expected, alpha), _planes(actual, alpha)
    distance = np.abs(other - one).max(axis=0)
    if not distance.any():
        nothing = np.zeros(distance.shape, bool)
        return Comparison(True, "The pictures are identical.", expected, nothing, nothing)
    found = examine(one, other, tolerance)
    faults = found.grouped | found.scattered | found.tinted
    if faults.any():
        summary = _describe(found, faults, distance)
        return Comparison(False, summary, expected, found.strays, faults, found.settings_to_raise(tolerance))
    summary = (
        f"The pictures match: {np.count_nonzero(distance):,} of {distance.size:,} pixels differ, "
        f"by up to {distance.max()}/255, which is within the tolerance."
    )
    return Comparison(True, summary, expected, found.strays, faults)


def _planes(pixels: Pixels, alpha: bool) -> Plane:
    planes = np.full((4 if alpha else 3, *pixels.shape[:2]), 255, np.int16)
    planes[: pixels.shape[2]] = pixels.transpose(2, 0, 1)[: len(planes)]
    return planes


def _resized(expected: Pixels, actual: Pixels, tolerance: Tolerance, alpha: bool) -> Comparison:
    """Mark what only one picture has, and what differs in the top left part that they share."""
    sizes = np.array([expected.shape[:2], actual.shape[:2]])
    shared = tuple(map(slice, sizes.min(axis=0)))
    found = examine(_planes(expected[shared], alpha), _planes(actual[shared], alpha), tolerance)
    faults = np.ones(sizes.max(axis=0), bool)
    faults[shared] = found.grouped | found.scattered | found.tinted
    summary = f"The picture is {sizes[1, 1]}x{sizes[1, 0]}, but {sizes[0, 1]}x{sizes[0, 0]} was expected."
    return Comparison(False, summary, expected, np.zeros_like(faults), faults)


def _describe(found: Findings, faults: Plane, distance: Plane) -> str:
    figures = f"{np.count_nonzero(faults):,} of {faults.size:,} pixels are wrong, by up to {distance[faults].max()}/255"
    if not (found.grouped.any() or found.tinted.any()):
        return f"{figures}, in specks that are each small but too many in all."
    membership = groups(faults)
    largest = np.argwhere(faults)[membership == np.bincount(membership).argmax()]
    (top, left), (height, width) = largest.min(axis=0), np.ptp(largest, axis=0) + 1
    return f"{figures}; the largest patch is {width}x{height}, at x={left}, y={top} from the top left."

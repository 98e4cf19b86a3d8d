"""Whether two pictures show the same thing, as two drivers might draw it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Comparison:
    """The verdict on two pictures, with one sentence that gives the figures."""

    matches: bool
    summary: str
    _backdrop: Pixels
    _faults: NDArray[np.bool_]

    def image(self) -> Pixels:
        """An RGB picture: the expected one in pale grey, with red where the two differ."""
        image = np.repeat(192 + self._backdrop.mean(axis=2, keepdims=True) / 4, 3, axis=2).astype(np.uint8)
        image[self._faults] = (255, 0, 0)
        return image


def compare(expected: Pixels, actual: Pixels) -> Comparison:
    """Compare two (height, width, 3 or 4) uint8 arrays. Alpha is ignored."""
    expected, actual = expected[..., :3], actual[..., :3]
    if expected.shape != actual.shape:
        sizes = [f"{picture.shape[1]}x{picture.shape[0]}" for picture in (actual, expected)]
        summary = f"The picture is {sizes[0]}, but {sizes[1]} was expected."
        return Comparison(False, summary, expected, np.ones(expected.shape[:2], bool))
    faults = _strays(expected, actual) | _strays(actual, expected)
    count = int(faults.sum())
    return Comparison(count < 8, f"{count} of {faults.size} pixels differ.", expected, faults)


def _strays(picture: Pixels, other: Pixels) -> NDArray[np.bool_]:
    padded = np.pad(other.astype(np.int16), ((1, 1), (1, 1), (0, 0)), "edge")
    height, width = picture.shape[:2]
    near = [padded[y : y + height, x : x + width] for y in range(3) for x in range(3)]
    return np.asarray(((picture < np.min(near, 0) - 8) | (picture > np.max(near, 0) + 8)).any(axis=2))

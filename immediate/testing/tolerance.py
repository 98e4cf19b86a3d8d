"""The rules that tell a fault from a difference between drivers. Pictures here are (channel, y, x) int16."""

from __future__ import annotations

import itertools
import numbers
from dataclasses import dataclass

import numpy as np

from immediate.testing.neighborhoods import Plane, groups, highest, lowest, total

# A blend of some colours lies between them along every axis of colour space. The channels alone would take yellow
# for a blend of red and green, so these are all 13 axes of the RGB cube.
_AXES = [axis for axis in itertools.product((-1, 0, 1), repeat=3) if axis > (0, 0, 0)]
_UNREST_REACH = 3
_MOST_UNREST = 0.3  # With more, two different fine textures pass for one.
_TINT_REACH = 8
_MEANINGS = {
    "speck": "how many wrong pixels may lie together (on a plain background, each counts twice)",
    "scatter": "what fraction of the pixels at edges and points may be wrong",
    "reach": "how many pixels an edge may move",
    "level": "how far a colour may be off, out of 255",
}


@dataclass(frozen=True)
class Tolerance:
    """How far two pictures may differ. With `level`, `reach` and `speck` at 0, they must be identical."""

    level: int = 8  # Of 255, for one pixel. A large area may be off by half of it.
    reach: int = 1  # How many pixels an edge may move.
    speck: int = 7  # The largest group of strays that passes. One on plain ground counts twice.
    scatter: float = 0.04  # The most strays that pass, as a share of the pixels that show any detail.

    def __post_init__(self) -> None:
        for name in ("level", "reach", "speck"):
            if not isinstance(value := getattr(self, name), numbers.Integral) or value < 0:
                raise ValueError(f"{name} must be a whole number of at least 0, not {value!r}")
        if not isinstance(self.scatter, numbers.Real) or not 0 <= self.scatter <= 1:
            raise ValueError(f"scatter must be a fraction from 0 to 1, not {self.scatter!r}")


@dataclass(frozen=True, eq=False)
class Findings:
    """Masks of the pixels that break each rule, and of the strays, whether they break one or not."""

    strays: Plane
    grouped: Plane
    scattered: Plane
    tinted: Plane

    def settings_to_raise(self, tolerance: Tolerance) -> list[str]:
        """Return a line for each setting that loosens a broken rule, with its present value and its meaning."""
        helps = {"speck": self.grouped.any(), "scatter": self.scattered.any()}
        helps["reach"] = helps["speck"] or helps["scatter"]
        helps["level"] = helps["reach"] or self.tinted.any()
        return [f"{name} (now {getattr(tolerance, name)}): {_MEANINGS[name]}" for name in helps if helps[name]]


def examine(expected: Plane, actual: Plane, tolerance: Tolerance) -> Findings:
    """Apply the rules to two pictures of one size."""
    level, reach = int(tolerance.level), min(int(tolerance.reach), max(expected.shape))
    contrasts = [(highest(picture, reach) - lowest(picture, reach)).max(axis=0) for picture in (expected, actual)]
    contrast = np.minimum(*contrasts)
    strays = _strays(expected, actual, contrast, level, reach)

    plain = np.minimum(*(highest(each, 1) for each in contrasts)) <= level
    membership = groups(strays)
    grouped = np.zeros_like(strays)
    grouped[strays] = np.bincount(membership, 1 + plain[strays])[membership] > tolerance.speck

    detail = np.count_nonzero(strays | (np.maximum(*contrasts) > level))
    scattered = strays & (np.count_nonzero(strays) > tolerance.scatter * detail)
    return Findings(strays, grouped, scattered, _tinted(expected, actual, level, reach))


def _beyond(one: Plane, other: Plane, reach: int) -> Plane:
    """Return how far each value of either plane lies outside those around it in the other."""
    above = np.maximum(one - highest(other, reach), other - highest(one, reach))
    return np.asarray(np.maximum(above, np.maximum(lowest(other, reach) - one, lowest(one, reach) - other)))


def _strays(expected: Plane, actual: Plane, contrast: Plane, level: int, reach: int) -> Plane:
    """Return the pixels whose colour no moved edge, blend or filter of the other picture gives."""
    excess = np.zeros(contrast.shape, np.float32)
    for axis in _AXES:
        one, other = (axis[0] * each[0] + axis[1] * each[1] + axis[2] * each[2] for each in (expected, actual))
        np.maximum(excess, _beyond(one, other, reach) / np.float32(np.count_nonzero(axis)), out=excess)
    if len(expected) == 4:
        np.maximum(excess, _beyond(expected[3], actual[3], reach), out=excess)
    explained = excess <= level

    # Filters and sample patterns also change the peaks of fine detail. The explained pixels nearby show by what
    # share of its contrast, so the rule stays strict wherever the drivers agree.
    change = actual - expected
    unrest = total(np.abs(change).max(axis=0) * explained, _UNREST_REACH)
    share = unrest / np.maximum(total(contrast * explained, _UNREST_REACH), 1)
    too_far = excess > level + np.minimum(3 * share, _MOST_UNREST) * contrast

    # One driver puts a smooth line in one row, and another spreads it over two. The neighbours then make up for it.
    left_over = (change * total(change, reach).astype(np.float32)).sum(axis=0)
    return np.asarray(too_far & (left_over > 0.4 * np.square(change, dtype=np.float32).sum(axis=0)))


def _tinted(expected: Plane, actual: Plane, level: int, reach: int) -> Plane:
    """Return the pixels of areas that are off in one direction, by too little for each pixel to be a stray."""
    area = total(np.ones(expected.shape[1:], bool), _TINT_REACH)
    # At the border, a move brings in pixels that the other picture lacks.
    margins = (min(_TINT_REACH + reach, (side - 1) // 2) for side in area.shape)
    inner = np.zeros(area.shape, bool)
    inner[tuple(slice(margin, -margin or None) for margin in margins)] = True
    tinted = np.zeros(area.shape, bool)
    for one, other in zip(expected, actual, strict=True):
        leaning = np.sign(other - one) * (np.abs(other - one) > level / 2)
        if (most := inner & (2 * np.abs(total(leaning, _TINT_REACH)) > area)).any():
            # A steep gradient that has moved leans one way too, but then its mean is found nearby.
            drift = _beyond(total(one, _TINT_REACH) / area, total(other, _TINT_REACH) / area, reach)
            tinted |= highest(most & (drift > level / 4), _TINT_REACH + reach) & (leaning != 0)
    return tinted

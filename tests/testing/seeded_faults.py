"""Faults painted into a pair of pictures. Each lies on the scene's own detail, where it is hardest to see."""

import functools
import math

import numpy as np

PAINTS = np.array([(r, g, b) for r in (0, 128, 255) for g in (0, 128, 255) for b in (0, 128, 255)])


def on_detail(picture, random, margin):
    """Return a random place on an edge, or anywhere if there is none."""
    inner = picture[margin:-margin, margin:-margin].astype(int)
    steps = np.abs(np.diff(inner, axis=1)).max(axis=2)
    return random.choice(np.argwhere(steps >= min(16, steps.max()))) + margin


def line(picture, random, length):
    turn = random.uniform(0, math.pi)
    step = np.array([math.sin(turn), math.cos(turn)])
    offsets = np.outer(np.arange(length) - length // 2, step / np.abs(step).max())
    return tuple(np.rint(on_detail(picture, random, length // 2 + 1) + offsets).astype(int).T)


def visible_paint(under, random):
    """Return a colour that is at least 64 levels from three quarters of what it covers, or else the furthest."""
    contrasts = np.percentile(np.abs(under.reshape(-1, 1, 3) - PAINTS).max(axis=2), 25, axis=0)
    return random.choice(PAINTS[contrasts >= min(64, contrasts.max())])


def moved(color, random, levels):
    """Return the colour with one channel moved towards the middle."""
    channel = np.arange(3) == random.integers(3)
    return color + channel * np.where(color < 128, levels, -levels)


def missing_line(expected, actual, random, length):
    place = line(expected, random, length)
    expected[place] = visible_paint(expected[place], random)


def faint_line(expected, actual, random):
    place = line(expected, random, 48)
    under = expected[place].astype(int)
    expected[place] = np.clip(under + np.where(np.median(under, axis=0) < 128, 32, -32), 0, 255)


def recolored_line(expected, actual, random):
    place = line(expected, random, 48)
    expected[place] = paint = visible_paint(expected[place], random)
    actual[place] = moved(paint, random, 128)


def recolored_square(expected, actual, random):
    y, x = on_detail(expected, random, 5)
    expected[y : y + 5, x : x + 5] = paint = random.choice(PAINTS)
    actual[y : y + 5, x : x + 5] = moved(paint, random, 32)


def tinted_area(expected, actual, random):
    y, x = on_detail(expected, random, 24) - 24
    area = actual[y : y + 48, x : x + 48, random.integers(3)]
    area[:] = np.clip(area.astype(int) + (6 if np.median(area) < 128 else -6), 0, 255)


FAULTS = {
    "missing line of 48 pixels": functools.partial(missing_line, length=48),
    "missing line of 16 pixels": functools.partial(missing_line, length=16),
    "missing line of 8 pixels": functools.partial(missing_line, length=8),
    "missing faint line, 32 levels from its ground": faint_line,
    "line with one channel off by 128": recolored_line,
    "5x5 square with one channel off by 32": recolored_square,
    "48x48 area with one channel off by 6": tinted_area,
}


def spoiled(fault, expected, actual, seed):
    pair = expected[..., :3].copy(), actual[..., :3].copy()
    FAULTS[fault](*pair, np.random.default_rng(seed))
    return pair

"""The arguments of `canvas.text`, checked."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from immediate.canvas.captions.typesetting import DEFAULT_FONT
from immediate.importing import standard_modules_first

Color: TypeAlias = str | Iterable[float]
_FARTHEST = 1e9  # For a place or a size, so that no product of them overflows.


class Caption(NamedTuple):
    string: str
    x: float
    y: float
    size: float
    color: tuple[float, ...]  # With its alpha.
    font: str


def _number(name: str, value: Any) -> float:
    try:
        finite = math.isfinite(value)
    except (TypeError, OverflowError):
        raise TypeError(f"text: {name} must be a number, not {value!r:.40}") from None
    if not finite:
        raise ValueError(f"text: {name} must be finite, not {value}")
    return min(max(float(value), -_FARTHEST), _FARTHEST)


@functools.lru_cache(maxsize=256)
def _named_color(name: str) -> list[float]:
    with standard_modules_first():
        from PIL import ImageColor

    return [channel / 255 for channel in ImageColor.getrgb(name)]


def _channels(color: Color) -> tuple[float, ...]:
    try:
        channels = _named_color(color) if isinstance(color, str) else [float(each) for each in color]
    except (TypeError, ValueError, OverflowError):
        channels = []
    if len(channels) not in (3, 4) or not all(0 <= each <= 1 for each in channels):
        raise ValueError(
            f'text: color must be three or four numbers from 0 to 1, or a name such as "gold", not {color!r:.60}'
        )
    return (*channels, 1.0)[:4]


def read_caption(string: object, x: float, y: float, size: float, color: Color, font: object) -> Caption:
    if not isinstance(string, str):
        way = "decode it" if isinstance(string, bytes) else "convert it with str()"
        raise TypeError(f"text: expected a string first, not {type(string).__name__}; {way}")
    if not isinstance(font, str | os.PathLike | None):
        raise TypeError(f"text: font must be the path of a .ttf or .otf file, not {type(font).__name__}")
    if (size := _number("size", size)) <= 0:
        raise ValueError(f"text: size must be more than 0, not {size:g}")
    path = DEFAULT_FONT if font is None else os.path.expanduser(os.fsdecode(font))
    return Caption(string, _number("x", x), _number("y", y), size, _channels(color), path)

"""Draw how many times as fast as PyOpenGL 4 this library is, scene by scene, as an SVG file."""

from __future__ import annotations

import math
from collections.abc import Mapping
from xml.sax.saxutils import escape

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 720, 90, 50, 78, 30
_COLORS = ("#1f6fb2", "#e08a1e")


def _text(x: float, y: float, words: str, anchor: str = "start", size: int = 12) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" font-size="{size}">{escape(words)}</text>'


def _box(x: float, y: float, width: float, height: float, color: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.0f}" width="{width:.1f}" height="{height:.0f}" fill="{color}"/>'


def chart(ratios: Mapping[str, Mapping[str, float]], renderer: str) -> str:
    """`ratios` has each series, with its ratio for each scene. Bars start at 1, on a logarithmic axis."""
    scenes = list(next(iter(ratios.values())))
    powers = [math.log2(ratio) for series in ratios.values() for ratio in series.values()]
    low, high = min(math.floor(min(powers)), 0) - 1, max(math.ceil(max(powers)), 1)
    bottom = _TOP + _ROW * len(scenes)

    def place(ratio: float) -> float:
        return _LEFT + (math.log2(ratio) - low) / (high - low) * (_WIDTH - _LEFT - _RIGHT)

    parts = [_box(0, 0, _WIDTH, bottom + 28, "white")]
    parts.append(_text(12, 24, "Times as fast as PyOpenGL 4 on the driver's own immediate mode", size=16))
    parts.append(_text(12, 42, renderer))
    for power in range(low, high + 1):
        parts.append(_box(place(2**power), _TOP - 4, 1, bottom - _TOP + 4, "#ddd" if power else "#333"))
        parts.append(_text(place(2**power), bottom + 16, f"{2**power:g}", "middle"))
    parts += [_text(_LEFT - 8, _TOP + _ROW * row + 16, scene, "end") for row, scene in enumerate(scenes)]
    for number, (name, series) in enumerate(ratios.items()):
        parts += [_box(_LEFT + 120 * number, 52, 12, 12, _COLORS[number]), _text(_LEFT + 120 * number + 17, 62, name)]
        for row, ratio in enumerate(series.values()):
            y, (left, right) = _TOP + _ROW * row + 12 * number, sorted((place(1), place(ratio)))
            parts += [
                _box(left, y, right - left, 11, _COLORS[number]),
                _text(right + 4, y + 10, f"{ratio:.2f}", size=11),
            ]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{bottom + 28}" font-family="sans-serif">'
    return "\n".join([head, *parts, "</svg>\n"])

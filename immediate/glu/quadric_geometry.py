"""The vertices of spheres, cylinders and disks, in libGLU's order (GLU 1.3, section 6.4).

Each is a grid: a vertex has a `spoke`, counted round the z axis from +y toward +x, and a `ring`. A path through the
grid is a mode with two arrays of those numbers, which broadcast to the shape (primitives, vertices).
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glsl.layout import NORMAL, POSITION, TEXTURE_COORDINATE
from immediate.glu import constants as glu
from immediate.glu.strips import Strips

Values: TypeAlias = Array | float


class Style(NamedTuple):
    draw: int = glu.GLU_FILL
    normals: int = glu.GLU_SMOOTH
    outside: bool = True
    textured: bool = False


class Path(NamedTuple):
    mode: int
    spoke: Array
    ring: Array


def _circles(slices: int, rings: range) -> Path:
    return Path(gl.GL_LINE_STRIP, np.arange(slices + 1)[None], np.array(rings)[:, None])


def _spokes(spokes: range, stacks: int) -> Path:
    return Path(gl.GL_LINE_STRIP, np.array(spokes)[:, None], np.arange(stacks + 1)[None])


def _bands(slices: int, rings: range, rising: bool) -> Path:
    """A strip between each ring and the next. If `rising`, each pair of vertices starts on the earlier ring."""
    steps = np.arange(2 * slices + 2)[None]
    return Path(gl.GL_QUAD_STRIP, steps // 2, np.array(rings)[:, None] + (steps + (not rising)) % 2)


def _fan(slices: int, centre: int, rim: int, forward: bool) -> Path:
    spokes = range(slices + 1) if forward else range(slices, -1, -1)
    return Path(gl.GL_TRIANGLE_FAN, np.array([[0, *spokes]]), np.array([[centre] + [rim] * len(spokes)]))


def _points(spokes: int, rings: int, by_ring: bool) -> Path:
    steps = np.arange(spokes * rings)[None]
    return Path(gl.GL_POINTS, *(divmod(steps, spokes)[::-1] if by_ring else divmod(steps, rings)))


def _strips(
    style: Style, path: Path, position: tuple[Values, ...], normal: tuple[Values, ...], texture: tuple[Values, ...]
) -> Strips:
    wanted = {POSITION: (*position, 1)}
    if style.normals != glu.GLU_NONE:
        wanted[NORMAL] = normal
    if style.textured:
        wanted[TEXTURE_COORDINATE] = (*texture, 0, 1)
    shape, columns = np.broadcast(path.spoke, path.ring).shape, {}
    for slot, components in wanted.items():
        columns[slot] = np.empty((*shape, len(components)), np.float32)
        for place, values in enumerate(components):
            columns[slot][..., place] = values
    return Strips(path.mode, columns)


def _round_axis(spoke: Array, slices: int, radius: Values, z: Values) -> tuple[Values, ...]:
    angle = spoke % slices * (math.tau / slices)
    return radius * np.sin(angle), radius * np.cos(angle), z


def cylinder(style: Style, base: float, top: float, height: float, slices: int, stacks: int) -> list[Strips]:
    slope = math.hypot(base - top, height)
    # Turned inside, libGLU's normals keep their z.
    across, along = (height if style.outside else -height) / slope, (base - top) / slope
    behind = 0.5 if style.normals == glu.GLU_FLAT else 0

    def follow(path: Path, behind: float, along: float) -> Strips:
        rise = path.ring / stacks
        position = _round_axis(path.spoke, slices, base + (top - base) * rise, height * rise)
        normal = _round_axis(path.spoke - behind, slices, across, along)
        return _strips(style, path, position, normal, (1 - path.spoke / slices, rise))

    if style.draw == glu.GLU_FILL:
        return [follow(_bands(slices, range(stacks), style.outside), behind, along)]
    if style.draw == glu.GLU_POINT:
        return [follow(_points(slices, stacks + 1, False), 0, along)]
    inner = range(1, stacks if style.draw == glu.GLU_LINE else 1)
    circles = [follow(_circles(slices, rings), behind, along) for rings in (inner, range(0, stacks + 1, stacks))]
    return [*circles, follow(_spokes(range(slices), stacks), 0, 0)]


def _disk_paths(style: Style, inner: float, outer: float, slices: int, loops: int, whole: bool) -> list[Path]:
    """Ring 0 is the outer edge."""
    spokes = slices if whole else slices + 1
    if style.draw == glu.GLU_FILL:
        if inner:
            return [_bands(slices, range(loops), style.outside)]
        return [_fan(slices, loops, loops - 1, not style.outside), _bands(slices, range(loops - 1), style.outside)]
    if style.draw == glu.GLU_POINT:
        return [_points(spokes, loops + 1, False)]
    if style.draw == glu.GLU_LINE:
        if inner == outer:
            return [_circles(slices, range(1))]
        return [_circles(slices, range(loops + 1)), _spokes(range(spokes), loops)]
    edges = _circles(slices, range(1) if inner == outer else range(0, loops + 1, loops))
    return [edges] if whole else [_spokes(range(0, slices + 1, slices), loops), edges]


def disk(style: Style, inner: float, outer: float, slices: int, loops: int, start: float, sweep: float) -> list[Strips]:
    if abs(sweep) > 360:
        sweep = 360
    start, sweep = start + min(sweep, 0), abs(sweep)

    def follow(path: Path) -> Strips:
        angle = np.radians(start + sweep / slices * (path.spoke % slices if sweep == 360 else path.spoke))
        radius = outer - (outer - inner) * (path.ring / loops)
        x, y = radius * np.sin(angle), radius * np.cos(angle)
        normal = (0, 0, 1 if style.outside else -1)
        return _strips(style, path, (x, y, 0), normal, (x / outer / 2 + 0.5, y / outer / 2 + 0.5))

    return [follow(path) for path in _disk_paths(style, inner, outer, slices, loops, sweep == 360)]


def _carry_normals(parts: list[Strips]) -> None:
    """Give each vertex that has no normal of its own the one before it."""
    last = np.full(3, np.nan, np.float32)
    for strips in parts:
        normals = np.vstack([last, strips.columns[NORMAL].reshape(-1, 3)])
        sources = np.maximum.accumulate(np.arange(len(normals)) * ~np.isnan(normals[:, 0]))
        strips.columns[NORMAL].reshape(-1, 3)[:] = normals[sources[1:]]
        last = normals[sources[-1]]


def sphere(style: Style, radius: float, slices: int, stacks: int) -> list[Strips]:
    """Ring 0 is the pole at +z."""
    sign, flat = 1 if style.outside else -1, style.normals == glu.GLU_FLAT

    def follow(path: Path, flat_spoke: Array, flat_ring: Array) -> Strips:
        """A flat normal is that of another place in the grid, or none where `flat_ring` is NaN."""
        down = path.ring * (math.pi / stacks)
        width = radius * np.sin(down) * (path.ring != stacks)
        position = _round_axis(path.spoke, slices, width, radius * np.cos(down))
        spoke, down = (flat_spoke, flat_ring * (math.pi / stacks)) if flat else (path.spoke, down)
        normal = _round_axis(spoke, slices, sign * np.sin(down), sign * np.cos(down))
        return _strips(style, path, position, normal, (1 - path.spoke / slices, 1 - path.ring / stacks))

    def caps() -> Strips:
        forward = np.array([[not style.outside], [style.outside]])
        top, bottom = _fan(slices, 0, 1, not style.outside), _fan(slices, stacks, stacks - 1, style.outside)
        fans = Path(top.mode, np.vstack([top.spoke, bottom.spoke]), np.vstack([top.ring, bottom.ring]))
        ring = np.where(np.arange(slices + 2) < 2 - forward, np.nan, [[0.5], [stacks - 0.5]])
        return follow(fans, fans.spoke + 0.5 - forward, ring)

    if style.draw == glu.GLU_POINT:
        points = _points(slices, stacks + 1, True)
        return [follow(points, points.spoke, points.ring)]
    if style.draw != glu.GLU_FILL:
        circles, spokes = _circles(slices, range(1, stacks)), _spokes(range(slices), stacks)
        return [follow(circles, circles.spoke - 0.5, circles.ring), follow(spokes, spokes.spoke, spokes.ring - 0.5)]
    # A pole has one vertex, and so one texture coordinate: a textured sphere has bands there too.
    parts = [] if style.textured else [caps()]
    rings = range(stacks) if style.textured else range(1, stacks - 1)
    bands = _bands(slices, rings, not style.outside)
    parts.append(follow(bands, bands.spoke - 0.5, np.array(rings)[:, None] + np.tile((np.nan, 0.5), slices + 1)))
    if flat:
        _carry_normals(parts)
    return parts

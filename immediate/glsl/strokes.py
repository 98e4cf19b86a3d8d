"""The macros that say how a variant draws points, wide lines and outlines: see shaders/strokes.vert."""

from __future__ import annotations

import re
from typing import NamedTuple

from immediate.generated import constants as gl
from immediate.glsl.pruning import Macros, active_code
from immediate.glsl.sources import each, macro, source

_MOST_KEPT = 15  # Texels of a vertex, beside its gl_Position, that every driver lets transform feedback keep.


class Strokes(NamedTuple):
    """What the second pass draws for each primitive."""

    strokes: int
    corners: int  # Of each stroke: 4 for two triangles, 2 for a line of the driver's, and 1 for a point.


def _modes(macros: Macros) -> set[int]:
    return {int(macros["FRONT_MODE"]), int(macros["BACK_MODE"])}


def _cut_strokes(macros: Macros) -> int:
    """A clip plane adds one edge to a triangle, and so two corners."""
    return 2 if gl.GL_POINT in _modes(macros) else 1


def strokes_of(use: int, macros: Macros, planes: int) -> Strokes:
    """`planes` is the number of clip planes that are on."""
    if use != gl.GL_TRIANGLES_ADJACENCY or _modes(macros) == {gl.GL_FILL}:
        return Strokes(1, 4)
    lines, points = (int(macros[name]) > int(macros["READS_FACING"]) for name in ("THIN_OUTLINES", "SQUARE_CORNERS"))
    return Strokes(3 + planes * _cut_strokes(macros), 2 if lines else 1 if points else 4)


def stroke_macros(use: int, macros: Macros, shape: Strokes) -> str:
    outline, modes = use == gl.GL_TRIANGLES_ADJACENCY, _modes(macros)
    # Transform feedback must get the position that the program wrote, and a filled face must end at the viewport.
    wide = use in (gl.GL_POINTS, gl.GL_LINES) or (outline and shape.corners != 2 and gl.GL_FILL not in modes)
    settings = {
        "DRAWS_LINES": not outline or gl.GL_LINE in modes,
        "DRIVER_LINES": shape.corners == 2,
        "DRIVER_CORNERS": shape.corners == 1,
        "STROKES": shape.strokes,
        "STROKE_CORNERS": shape.corners,
        "CUT_STROKES": _cut_strokes(macros),
        "ROOMY": wide and not int(macros["DRIVER_STROKES"]),
    }
    return "".join(macro(name, value) for name, value in settings.items())


def _varyings(given: Macros) -> list[tuple[str, str]]:
    """Return the type and the name of each."""
    macros = dict(given)
    active_code(source("varyings.glsl"), macros)
    text, more = "EACH_VARYING(X)", 1
    while more:
        text, more = re.subn(r"(\w+)\(X\)", lambda call: macros[call[1]].removeprefix("(X)"), text)
    return re.findall(r"X\(\w+, (\w+), (\w+)\)", text)


def kept_macros(macros: Macros) -> tuple[str, int, int]:
    """Pack the varyings into the texels that follow a vertex's position.

    Return the macros, how many texels one round of transform feedback keeps, and how many rounds that takes.
    """
    widths = {row: int(row[0][-1]) if "vec" in row[0] else 1 for row in _varyings(macros)}
    filled, rows, readers = [4], [], ""
    for (type, name), width in sorted(widths.items(), key=lambda item: -item[1]):
        texel = next((n for n, used in enumerate(filled) if used + width <= 4), len(filled))
        filled += [0] * (texel == len(filled))
        components = "xyzw"[filled[texel] :][:width]
        filled[texel] += width
        writing, reading = "floatBitsToUint", "uintBitsToFloat"
        if type[0] in "iu":
            writing, reading = f"uvec{width}" if width > 1 else "uint", type
        round, place = divmod(texel, _MOST_KEPT)
        rows.append((name, round, place, components, writing))
        readers += macro(f"KEPT_{name}(vertex)", f"{reading}(KEPT(vertex, {round}, {place}).{components})")
    kept, rounds = min(len(filled), _MOST_KEPT), -(-len(filled) // _MOST_KEPT)
    return each("EACH_KEPT", rows) + readers + macro("KEPT_TEXELS", kept) + macro("ROUNDS", rounds), kept, rounds

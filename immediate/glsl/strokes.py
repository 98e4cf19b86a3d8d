"""The macros that say how a variant draws points, wide lines and outlines: see shaders/strokes.geom."""

from __future__ import annotations

from immediate.generated import constants as gl
from immediate.glsl.pruning import Macros

_OUTPUT_COMPONENTS = 1024  # That every driver lets one run of a geometry shader emit.
_OWN_COMPONENTS = 14  # Of a vertex, at most: its position, size, stroke, mode, fog distance and primitive's number.


def stroke_macros(use: int, macros: Macros, planes: int, vectors: int) -> dict[str, int]:
    """`planes` is the number of clip planes that are on, and `vectors` that of the varyings besides our own."""

    def setting(name: str) -> int:
        return int(macros[name])

    outline = use == gl.GL_TRIANGLES_ADJACENCY
    modes = {setting("FRONT_MODE"), setting("BACK_MODE")}
    lines, corners = (
        outline and setting(name) and not setting("READS_FACING") for name in ("THIN_OUTLINES", "SQUARE_CORNERS")
    )
    vertices = 2 if lines else 1 if corners else 4
    # A plane adds one edge to a triangle, and so two corners. A variant with very many varyings has room for fewer.
    wanted = vertices * (3 + planes * (2 if gl.GL_POINT in modes else 1))
    room = _OUTPUT_COMPONENTS // (_OWN_COMPONENTS + planes + 4 * vectors)
    # Transform feedback must get the position that the program wrote, and a filled face must end at the viewport.
    wide = use in (gl.GL_POINTS, gl.GL_LINES) or (outline and not lines and gl.GL_FILL not in modes)
    return {
        "DRIVER_LINES": int(lines),
        "DRIVER_CORNERS": int(corners),
        "STROKE_VERTICES": vertices,
        "MOST_EMITTED": max(min(wanted, room), 3 * vertices),
        "ROOMY": int(wide and not setting("DRIVER_STROKES")),
    }

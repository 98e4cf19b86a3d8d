"""The points, lines and triangles that a draw comes to, once its polygon mode and flat shading are applied."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.types import TYPES, type_named
from immediate.port.fixed_stages import Traits
from immediate.port.lighting import depends_on_position, finish_of
from immediate.port.lines import dash_starts
from immediate.port.shaders import DASH_START, VertexInput
from immediate.port.texturing import generates_from_normals
from immediate.run.gathering import Piece, Source

_SHADED = (layout.NORMAL, layout.COLOR, layout.SECONDARY_COLOR)  # These and the material give a vertex its colour.


class Primitives(NamedTuple):
    """Each array is (primitives, corners)."""

    corners: Array
    shaded: Array  # The vertex from which each corner takes its colour.
    traits: Traits
    turned: Array | None = None  # Whether the normal must point the other way.


def _clip_positions(piece: Piece, vertices: Array) -> Array:
    matrix = piece.sight.matrix(gl.GL_PROJECTION_MATRIX) @ piece.sight.matrix(gl.GL_MODELVIEW_MATRIX)
    return np.asarray(piece.values(layout.POSITION, vertices) @ matrix.T)


def _traits(piece: Piece, corners: int, units: Sequence[int], flat: bool) -> Traits:
    sight, vertices = piece.sight, piece.corners.ravel()
    lit = piece.pipeline.lit and not sight["vertex shader"]
    sided = (
        sight[gl.GL_VERTEX_PROGRAM_TWO_SIDE] if sight["vertex shader"] else lit and sight[gl.GL_LIGHT_MODEL_TWO_SIDE]
    )
    two_sided, turns = bool(sided) and corners == 3, lit or generates_from_normals(sight, units)
    return Traits(
        corners,
        flat,
        finish_of(piece, two_sided) if lit else None,
        two_sided,
        tuple(unit for unit in units if (piece.values(layout.TEXTURE_COORDINATE + unit, vertices)[:, 3] != 1).any()),
        turns and not piece.values(layout.NORMAL, vertices).any(axis=1).all(),
        turns and not np.linalg.det(sight.matrix(gl.GL_MODELVIEW_MATRIX)),
    )


def _whole(piece: Piece, chosen: Array | slice, units: Sequence[int]) -> Primitives:
    sight, corners = piece.sight, piece.corners[chosen]
    flat = sight[gl.GL_SHADE_MODEL] == gl.GL_FLAT and corners.shape[1] > 1
    # Where a vertex's colour does not depend on its place, the mesh can hold the flat colours itself.
    placed = piece.pipeline.lit and depends_on_position(sight)
    if flat and not (piece.pipeline.program or placed or generates_from_normals(sight, units)):
        return Primitives(corners, piece.provoking[chosen], _traits(piece, corners.shape[1], units, False))
    if flat and sight.provoking_corner == 0:
        corners = np.roll(corners, -1, axis=1)
    return Primitives(corners, corners, _traits(piece, corners.shape[1], units, flat))


def primitives_of(piece: Piece, units: Sequence[int], lacks: set[str]) -> Iterator[Primitives]:
    """`units` are those that the fixed stages apply."""
    sight = piece.sight
    if piece.edges is None:
        yield _whole(piece, slice(None), units)
        return
    area = np.linalg.det(_clip_positions(piece, piece.corners)[..., [0, 1, 3]])
    back = (area > 0) != (sight[gl.GL_FRONT_FACE] == gl.GL_CCW)
    front_mode, back_mode = sight.numbers(gl.GL_POLYGON_MODE)
    modes = np.where(back, back_mode, front_mode)
    if sight[gl.GL_CULL_FACE]:
        modes *= ~back * (sight[gl.GL_CULL_FACE_MODE] == gl.GL_BACK) | back * (
            sight[gl.GL_CULL_FACE_MODE] == gl.GL_FRONT
        )
    two_sided = bool(piece.pipeline.lit and sight[gl.GL_LIGHT_MODEL_TWO_SIDE])
    if sight[gl.GL_CULL_FACE] or front_mode != back_mode or two_sided:
        lacks.add("front and back faces of outlined polygons: their meshes are right only from this point of view")
    if sight[gl.GL_POLYGON_OFFSET_LINE] or sight[gl.GL_POLYGON_OFFSET_POINT]:
        lacks.add("the polygon offset of outlines")
    if piece.pipeline.shading.planes:
        lacks.add("the edges that clip planes cut into outlines")
    if (modes == gl.GL_FILL).any():
        yield _whole(piece, modes == gl.GL_FILL, units)
    ends = np.stack([piece.corners, np.roll(piece.corners, -1, axis=1)], axis=2)
    for mode, width in (gl.GL_LINE, 2), (gl.GL_POINT, 1):
        if (drawn := piece.edges & (modes == mode)[:, None]).any():
            corners = shaded = ends[drawn][:, :width]
            if sight[gl.GL_SHADE_MODEL] == gl.GL_FLAT:
                shaded = piece.provoking[drawn][:, None].repeat(width, axis=1)
            turned = back[drawn.nonzero()[0], None].repeat(width, axis=1) if two_sided else None
            yield Primitives(corners, shaded, _traits(piece, width, units, False), turned)


def column_of(piece: Piece, primitives: Primitives, input: VertexInput) -> Array:
    """Return a row for each corner."""

    def values(source: Source) -> Array:
        if source == DASH_START:
            clip = _clip_positions(piece, primitives.corners)
            return dash_starts(clip, primitives.corners, piece.sight, piece.pipeline.shading.smooth_lines)
        shades = source in _SHADED or isinstance(source, tuple)
        rows = piece.values(source, (primitives.shaded if shades else primitives.corners).ravel())
        if source == layout.NORMAL and primitives.turned is not None:
            return np.where(primitives.turned.reshape(-1, 1), -rows, rows)
        return (
            rows.clip(0, 1)
            if source == layout.COLOR and not (primitives.traits.finish or piece.pipeline.program)
            else rows
        )

    type = TYPES[type_named(input.type)]
    return np.hstack([values(source)[:, : type.rows] for source in input.sources]).astype(type.dtype)

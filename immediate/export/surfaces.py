"""Turn a draw that was read back into primitives with a material, in glTF's terms."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.read_back import GIVEN_NORMAL, GIVEN_POSITION, ReadBack
from immediate.core.device.vertex_rows import FIRST_COORDINATES, FRONT_COLOR
from immediate.core.draw.batch import INDICES_EACH
from immediate.core.state.table import PLANE_NAMES
from immediate.export.textures import Map, Mapping
from immediate.generated import constants as gl
from immediate.run.gathering import split_outline
from immediate.run.texels import units_in_use
from immediate.run.watching import Sight

_UNSET_NORMAL = (0, 0, 1)
_CUTS = (gl.GL_GREATER, gl.GL_GEQUAL, gl.GL_NOTEQUAL)


class Material(NamedTuple):
    """All but the base colour, which the vertices have. Colours are linear."""

    lit: bool
    two_sided: bool
    blends: bool
    cutoff: float | None
    emission: tuple[float, ...]
    roughness: float
    map: Map | None


class Surface(NamedTuple):
    """Each array is (primitives, corners, components). Triangles run anticlockwise on the side that shows."""

    material: Material
    projected: bool  # A vertex shader has put the positions into clip coordinates.
    positions: Array
    colors: Array
    normals: Array | None  # As the program gave them.
    coordinates: Array | None


def linear(colors: Array) -> Array:
    """Old OpenGL sends its colours to the screen as they are, so they are sRGB. Alpha stays as it is."""
    result = np.nan_to_num(np.array(colors, np.float64)).clip(0, 1)
    rgb = result[..., :3]
    rgb[:] = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return result


def _environment(sight: Sight, unit: int) -> int:
    return sight[gl.GL_TEXTURE0 + unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE]


def omissions(sight: Sight, transformed: ReadBack, mapping: Mapping | None) -> Iterator[str]:
    """Yield what shows in the picture of a draw, but not in the file."""
    program = transformed.pipeline.program
    if program and program.executable.stages.fragment:
        yield "the effect of a fragment shader"
    elif mapping and _environment(sight, mapping.unit) not in (gl.GL_MODULATE, gl.GL_REPLACE, gl.GL_DECAL):
        yield "a GL_TEXTURE_ENV_MODE other than GL_MODULATE, GL_REPLACE or GL_DECAL"
    if len(units_in_use(transformed.pipeline)) > bool(mapping):
        yield "a second texture, or a depth, cube map or 3D texture"
    if any(sight[plane] for plane in PLANE_NAMES):
        yield "the effect of a clip plane"
    if sight[gl.GL_FOG]:
        yield "fog"


def _material(sight: Sight, lit: bool, polygons: bool, mapping: Mapping | None) -> Material:
    shiny = lit and sight.numbers((gl.GL_FRONT, gl.GL_SPECULAR))[:3].any()
    # The width of Blinn's highlight, matched to that of a microfacet distribution.
    roughness = (2 / (sight.numbers((gl.GL_FRONT, gl.GL_SHININESS))[0] + 2)) ** 0.25 if shiny else 1
    cuts = sight[gl.GL_ALPHA_TEST] and sight[gl.GL_ALPHA_TEST_FUNC] in _CUTS
    reference = sight.numbers(gl.GL_ALPHA_TEST_REF)[0] + (sight[gl.GL_ALPHA_TEST_FUNC] != gl.GL_GEQUAL) / 510
    return Material(
        lit=lit,
        two_sided=polygons and not sight[gl.GL_CULL_FACE],
        blends=bool(sight[gl.GL_BLEND]) and sight[gl.GL_BLEND_DST_RGB] != gl.GL_ZERO,
        cutoff=float(reference) if cuts else None,
        emission=tuple((linear(sight.numbers((gl.GL_FRONT, gl.GL_EMISSION))[:3]) * lit).tolist()),
        roughness=round(float(roughness), 4),
        map=mapping.map if mapping else None,
    )


def _primitives(sight: Sight, transformed: ReadBack) -> tuple[Array, Array]:
    """Return the vertices of each primitive as it is drawn, and the one that gives it a flat colour."""
    corners = transformed.indices.reshape(-1, INDICES_EACH[transformed.primitive])
    if transformed.primitive == gl.GL_TRIANGLES_ADJACENCY:
        corners, edges = split_outline(corners)
    provoking = corners[:, sight.provoking_corner]
    if corners.shape[1] < 3:
        return corners, provoking
    culled = sight[gl.GL_CULL_FACE_MODE] * sight[gl.GL_CULL_FACE]
    if culled == gl.GL_FRONT_AND_BACK:
        return corners[:0], provoking[:0]
    mode = sight.numbers(gl.GL_POLYGON_MODE)[int(culled == gl.GL_FRONT)]
    if mode == gl.GL_FILL or not transformed.pipeline.shading.outlined:
        backwards = (sight[gl.GL_FRONT_FACE] == gl.GL_CW) != (culled == gl.GL_FRONT)
        return corners[:, ::-1] if backwards else corners, provoking
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2)[edges]
    return ends[:, : 2 if mode == gl.GL_LINE else 1], np.repeat(provoking, edges.sum(axis=1))


def surface(sight: Sight, transformed: ReadBack, mapping: Mapping | None) -> Surface:
    corners, provoking = _primitives(sight, transformed)
    shaded = provoking[:, None].repeat(corners.shape[1], 1) if sight[gl.GL_SHADE_MODEL] == gl.GL_FLAT else corners
    colors, normals = (
        linear(transformed.vertices[:, FRONT_COLOR])[shaded],
        transformed.vertices[shaded, GIVEN_NORMAL, :3],
    )
    polygons, lit, coordinates = corners.shape[1] == 3, transformed.pipeline.shading.lit, None
    program = transformed.pipeline.program
    if program and program.executable.stages.fragment:
        stage = program.executable.stages.fragment
        lit = (lit or not stage.mentions("Color")) and bool((normals != _UNSET_NORMAL).any())
    elif mapping and (mode := _environment(sight, mapping.unit)) in (gl.GL_REPLACE, gl.GL_DECAL):
        if mapping.format != gl.GL_ALPHA:
            colors[..., :3], lit = 1, False
        if mode == gl.GL_REPLACE and mapping.map.picture.translucent:
            colors[..., 3] = 1
    if mapping:
        given = transformed.vertices[corners, FIRST_COORDINATES + mapping.unit].astype(np.float64)
        with np.errstate(all="ignore"):
            coordinates = np.nan_to_num(given[..., :2] / given[..., 3:] / mapping.extent, posinf=0, neginf=0)
        coordinates[..., 1] = 1 - coordinates[..., 1]
    has_normals = polygons and (lit or (normals != _UNSET_NORMAL).any())
    material = _material(sight, lit and polygons, polygons, mapping)
    projected, positions = bool(sight["vertex shader"]), transformed.vertices[corners, GIVEN_POSITION]
    return Surface(material, projected, positions, colors, normals if has_normals else None, coordinates)

"""GLSL for the fixed stages of a draw, and for the tests that follow any fragment stage."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from immediate.core.state.table import PLANE_NAMES
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.port import texturing
from immediate.port.lighting import Finish, add_lighting, depends_on_position, material
from immediate.port.literals import color, number, vector
from immediate.port.settings import compare_in_glsl
from immediate.port.shaders import Shaders
from immediate.port.textures import Map
from immediate.run.watching import Sight

_CLEARNESS = {
    gl.GL_LINEAR: "(fog_end - v_distance) / (fog_end - fog_start)",
    gl.GL_EXP: "exp(-fog_density * v_distance)",
    gl.GL_EXP2: "exp(-pow(fog_density * v_distance, 2.0))",
}


class Traits(NamedTuple):
    """What chooses the shaders of a draw, beside the state."""

    corners: int
    flat: bool = False  # The shader must see to flat shading, since the vertices cannot.
    finish: Finish | None = None  # If it is lit.
    two_sided: bool = False
    projective: tuple[int, ...] = ()  # The units on which some q is not 1.
    zero_normals: bool = False
    flattened: bool = False  # The modelview matrix has no inverse.


def clip_planes(sight: Sight) -> list[str]:
    return [vector(sight.numbers((plane, "equation"))) for plane in PLANE_NAMES if sight[plane]]


def add_clipping(shaders: Shaders, sight: Sight, eye: str) -> None:
    planes = clip_planes(sight)
    shaders.words += ["clipped"] * bool(planes)
    for n in range(len(planes)):
        name = shaders.uniform(shaders.vertex, "vec4", "clip_plane", planes) + f"[{n}]" * (len(planes) > 1)
        shaders.vertex.main.append(f"gl_ClipDistance[{n}] = dot({name}, {eye});")


def facing(shaders: Shaders, traits: Traits, type: str, name: str) -> str:
    """Declare a colour that comes to the fragment stage, and return how that reads it."""
    type = "flat " * traits.flat + type
    front = shaders.varying(type, f"v_{name}")
    return f"(gl_FrontFacing ? {front} : {shaders.varying(type, f'v_back_{name}')})" if traits.two_sided else front


def _is_apart(sight: Sight, traits: Traits) -> bool:
    apart = sight[gl.GL_LIGHT_MODEL_COLOR_CONTROL] == gl.GL_SEPARATE_SPECULAR_COLOR
    return bool(traits.finish and traits.finish.shines and apart)


def point_size(sight: Sight) -> float | None:
    """Return the side of the square that a point covers, or None if that depends on its distance."""
    if sight.numbers(gl.GL_POINT_DISTANCE_ATTENUATION).tolist() != [1, 0, 0]:
        return None
    low, size, high = (sight.numbers(key)[0] for key in (gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE, gl.GL_POINT_SIZE_MAX))
    size = float(max(min(max(size, low), high), 1))
    if _has_round_points(sight):
        return size + 1
    return size if sight[gl.GL_POINT_SPRITE] or sight.multisampled else -((0.5 - size) // 1)


def _has_round_points(sight: Sight) -> bool:
    return bool(sight[gl.GL_POINT_SMOOTH] and not sight[gl.GL_POINT_SPRITE])


def _add_point_size(shaders: Shaders, sight: Sight) -> None:
    stage = shaders.vertex
    shaders.uniform(stage, "float", "point_size", number(sight.numbers(gl.GL_POINT_SIZE)[0]))
    size = "point_size"
    if point_size(sight) is None:
        low, high = (sight.numbers(key)[0] for key in (gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE_MAX))
        shaders.uniform(stage, "vec3", "point_attenuation", vector(sight.numbers(gl.GL_POINT_DISTANCE_ATTENUATION)))
        shaders.uniform(stage, "vec2", "point_limits", vector((max(low, 1), max(high, 1))))
        stage.main += [
            "float range = length(eye.xyz);",
            "float size = point_size * inversesqrt(dot(point_attenuation, vec3(1.0, range, range * range)));",
            "size = clamp(size, point_limits.x, point_limits.y);",
        ]
        size = "size"
        whole = not (sight[gl.GL_POINT_SPRITE] or sight.multisampled)
        stage.main.append(
            f"gl_PointSize = {'size + 1.0' if _has_round_points(sight) else 'round(size)' if whole else size};"
        )
    if "v_size" in shaders.varyings:
        stage.main.append(f"v_size = max({size}, 1.0);")


def add_vertex_stage(shaders: Shaders, sight: Sight, traits: Traits, hidden: bool) -> None:
    """Write the varyings that the fragment stage has asked for. Of colours that are `hidden`, only the alpha shows."""
    stage = shaders.vertex
    projection = shaders.projection(stage, sight.matrix(gl.GL_PROJECTION_MATRIX))
    stage.main += [
        f"vec4 eye = {shaders.modelview(stage)} * {shaders.position()};",
        f"gl_Position = {projection} * eye;",
    ]

    def normal() -> str:
        value = shaders.input("vec3", "normal", layout.NORMAL)
        lines = [] if traits.flattened else ["mat3 normal_matrix = mat3(transpose(inverse(modelview)));"]
        value = value if traits.flattened else f"normal_matrix * {value}"
        if sight[gl.GL_NORMALIZE]:
            value = (
                f"normal == vec3(0.0) ? normal : normalize({value})" if traits.zero_normals else f"normalize({value})"
            )
        elif sight[gl.GL_RESCALE_NORMAL] and not traits.flattened:
            value += " / length(normal_matrix[2])"
        stage.main += [line for line in (*lines, f"vec3 n = {value};") if line not in stage.main]
        return "n"

    for face, side, sign in (gl.GL_FRONT, "v_", ""), (gl.GL_BACK, "v_back_", "-"):
        primary, secondary = (f"{side}{name}" in shaders.varyings for name in ("color", "highlight"))
        apart = secondary and _is_apart(sight, traits)
        if traits.finish and hidden and not apart:
            stage.main += [f"{side}color = {material(shaders, traits.finish, face, gl.GL_DIFFUSE)};"] * primary
        elif traits.finish and (primary or apart):
            shaders.words.insert(0, "lit")
            arguments = ["eye.xyz"] * depends_on_position(sight) + [sign + normal()] + [f"{side}highlight"] * apart
            call = f"{add_lighting(shaders, sight, traits.finish, face, apart)}({', '.join(arguments)});"
            stage.main.append(f"{side}color = " * primary + call)
        elif primary:
            stage.main.append(f"{side}color = {shaders.color()};")
        if secondary and not apart:
            given = (
                "vec3(0.0)" if traits.finish else shaders.input("vec3", "secondary_color", layout.SECONDARY_COLOR, True)
            )
            stage.main.append(f"{side}highlight = {given};")
    for unit in range(layout.TEXTURE_UNITS):
        if texturing.numbered("v_texcoord", unit) in shaders.varyings:
            texturing.add_coordinates(shaders, sight, unit, normal)
    if "v_distance" in shaders.varyings:
        own = sight[gl.GL_FOG_COORD_SRC] == gl.GL_FOG_COORD
        value = shaders.input("float", "fog_distance", layout.FOG_COORDINATE, True) if own else "abs(eye.z)"
        stage.main.append(f"v_distance = {value};")
    if traits.corners == 1 and ("v_size" in shaders.varyings or point_size(sight) is None):
        _add_point_size(shaders, sight)
    add_clipping(shaders, sight, "eye")


def add_fog(shaders: Shaders, sight: Sight) -> None:
    stage, mode = shaders.fragment, sight[gl.GL_FOG_MODE]
    shaders.words.append("foggy")
    shaders.varying("float", "v_distance")
    shaders.uniform(stage, "vec3", "fog_color", color(sight.numbers(gl.GL_FOG_COLOR)[:3]))
    for name in ("start", "end") if mode == gl.GL_LINEAR else ("density",):
        shaders.uniform(stage, "float", f"fog_{name}", vector(sight.numbers(getattr(gl, f"GL_FOG_{name.upper()}"))))
    stage.main.append(f"float clearness = {_CLEARNESS[mode]};")
    stage.main.append("frag_color.rgb = mix(fog_color, frag_color.rgb, clamp(clearness, 0.0, 1.0));")


def add_fragment_stage(shaders: Shaders, sight: Sight, traits: Traits, maps: Sequence[Map]) -> None:
    """Work out `frag_color`, which is the output."""
    stage, own_vertices = shaders.fragment, bool(shaders.vertex.own)
    stage.outputs.append("out vec4 frag_color;")
    primary = facing(shaders, traits, "vec4", "color")
    stage.main.append(f"frag_color = {primary.removeprefix('(').removesuffix(')')};")
    for map in maps:
        shaders.words.append("textured")
        texturing.add_lookup(shaders, sight, map, map.unit in traits.projective, own_vertices, traits.corners == 1)
    for map in maps:
        texturing.add_function(shaders, sight, map, [each.unit for each in maps], primary)
    if (maps and _is_apart(sight, traits)) if traits.finish else sight[gl.GL_COLOR_SUM]:
        highlight = facing(shaders, traits, "vec4" if own_vertices else "vec3", "highlight")
        stage.main.append(f"frag_color.rgb = min(frag_color.rgb + {highlight}{'.rgb' * own_vertices}, 1.0);")
    if sight[gl.GL_FOG]:
        add_fog(shaders, sight)
    if traits.corners == 1 and _has_round_points(sight) and not own_vertices:
        shaders.words.append("points")
        shaders.varying("float", "v_size")
        stage.main.append("float inside = 0.5 * v_size - length(gl_PointCoord - 0.5) * (v_size + 1.0);")
        sharp = sight.multisampled
        stage.main += (
            ["if (inside <= 0.0) discard;"]
            if sharp
            else ["if (inside <= -0.5) discard;", "frag_color.a *= min(inside + 0.5, 1.0);"]
        )


def add_tests(shaders: Shaders, sight: Sight, corners: int, result: str) -> None:
    """Add the polygon stipple and the alpha test."""
    stage = shaders.fragment
    if corners == 3 and sight[gl.GL_POLYGON_STIPPLE]:
        rows = [f"{int(low) | int(high) << 16:#x}" for low, high in sight.numbers("polygon stipple").reshape(-1, 2)]
        shaders.uniform(stage, "uint", "stipple", rows)
        stage.main.append("if ((stipple[int(gl_FragCoord.y) & 31] >> (int(gl_FragCoord.x) & 31) & 1u) == 0u) discard;")
    if sight[gl.GL_ALPHA_TEST] and sight[gl.GL_ALPHA_TEST_FUNC] != gl.GL_ALWAYS and result:
        shaders.uniform(stage, "float", "alpha_limit", color(sight.numbers(gl.GL_ALPHA_TEST_REF)))
        failing = sight[gl.GL_ALPHA_TEST_FUNC] ^ 7  # The bits stand for less, equal and greater.
        stage.main.append(
            f"if ({compare_in_glsl(failing, f'round(255.0 * {result}.a)', 'round(255.0 * alpha_limit)')}) discard;"
        )

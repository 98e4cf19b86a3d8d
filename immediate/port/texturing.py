"""GLSL for the fixed stages' texture coordinates, lookups and functions (OpenGL 2.1, sections 2.11.4 and 3.8)."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from immediate.core.device.texture_targets import dimensions_of
from immediate.core.state.table import COORDINATES, GENERATORS, UNIT_NAMES
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.port.literals import color, number, vector
from immediate.port.shaders import Shaders
from immediate.port.textures import Map
from immediate.run.watching import Sight

_SAMPLERS = {"texture": "sampler2D", "volume": "sampler3D", "cube_map": "samplerCube"}
_WITH_ALPHA = (gl.GL_ALPHA, gl.GL_LUMINANCE_ALPHA, gl.GL_INTENSITY, gl.GL_RGBA)
_COMBINERS = {
    gl.GL_REPLACE: "{0}",
    gl.GL_MODULATE: "{0} * {1}",
    gl.GL_ADD: "{0} + {1}",
    gl.GL_ADD_SIGNED: "{0} + {1} - 0.5",
    gl.GL_INTERPOLATE: "mix({1}, {0}, {2})",
    gl.GL_SUBTRACT: "{0} - {1}",
    **dict.fromkeys((gl.GL_DOT3_RGB, gl.GL_DOT3_RGBA), "vec3(4.0 * dot({0} - 0.5, {1} - 0.5))"),
}


def numbered(name: str, unit: int) -> str:
    return f"{name}{unit or ''}"


def _generation(sight: Sight, unit: int) -> list[int]:
    name = gl.GL_TEXTURE0 + unit
    return [
        sight[name, on] * sight[name, axis, gl.GL_TEXTURE_GEN_MODE]
        for on, axis in zip(GENERATORS, COORDINATES, strict=True)
    ]


def generates_from_normals(sight: Sight, units: Sequence[int]) -> bool:
    modes = {mode for unit in units for mode in _generation(sight, unit)}
    return bool(modes - {0, gl.GL_OBJECT_LINEAR, gl.GL_EYE_LINEAR})


def _is_projective(sight: Sight, unit: int, given: bool) -> bool:
    matrix = sight.matrix((gl.GL_TEXTURE0 + unit, gl.GL_TEXTURE_MATRIX))
    return given or bool(_generation(sight, unit)[3]) or matrix[3].tolist() != [0, 0, 0, 1]


def add_coordinates(shaders: Shaders, sight: Sight, unit: int, normal: Callable[[], str]) -> None:
    """Have the vertex stage write a unit's varying."""
    stage, name, result = shaders.vertex, gl.GL_TEXTURE0 + unit, numbered("v_texcoord", unit)
    type, matrix = shaders.varyings[result], sight.matrix((name, gl.GL_TEXTURE_MATRIX))
    width, moved = int(type[-1]), not np.array_equal(matrix, np.eye(4))
    modes = _generation(sight, unit)[: 4 if moved else width]

    def given(type: str) -> str:
        return shaders.input(type, numbered("texcoord", unit), layout.TEXTURE_COORDINATE + unit)

    def component(axis: int, mode: int) -> str:
        letter = "stpq"[axis]
        if not mode:
            return f"{given('vec4')}.{letter}"
        if mode in (gl.GL_OBJECT_LINEAR, gl.GL_EYE_LINEAR):
            place, key = ("eye", gl.GL_EYE_PLANE) if mode == gl.GL_EYE_LINEAR else ("position", gl.GL_OBJECT_PLANE)
            plane = vector(sight.numbers((name, COORDINATES[axis], key)))
            return f"dot({place}, {shaders.uniform(stage, 'vec4', numbered(f'{letter}_plane', unit), plane)})"
        if mode == gl.GL_NORMAL_MAP:
            return f"{normal()}.{letter}"
        shaders.words.append("reflecting")
        lines = [f"vec3 mirrored = reflect(normalize(eye.xyz), {normal()});"]
        if mode == gl.GL_SPHERE_MAP:
            lines.append("vec2 sphere = 0.5 + 0.5 * normalize(mirrored + vec3(0.0, 0.0, 1.0)).xy;")
        stage.main += [line for line in lines if line not in stage.main]
        return f"{'sphere' if mode == gl.GL_SPHERE_MAP else 'mirrored'}.{letter}"

    if set(modes) == {gl.GL_SPHERE_MAP}:
        value = component(0, gl.GL_SPHERE_MAP).removesuffix(".s")
    elif any(modes):
        value = f"vec{len(modes)}({', '.join([component(axis, mode) for axis, mode in enumerate(modes)])})"
    else:
        value = given(f"vec{len(modes)}")
    if moved:
        value = f"{shaders.matrix(stage, numbered('texture_matrix', unit), matrix)} * {value}"
        value = value if width == 4 else f"({value}).{'stp'[:width]}"
    stage.main.append(f"{result} = {value};")


def _place(shaders: Shaders, sight: Sight, map: Map, image: str, projective: bool, whole: bool) -> str:
    """Return where a lookup is made. `whole` says that the vertex stage writes four coordinates, needed or not."""
    width = 3 if map.target == gl.GL_TEXTURE_CUBE_MAP else max(dimensions_of(map.target), 2)
    projective = _is_projective(sight, map.unit, projective) and map.target != gl.GL_TEXTURE_CUBE_MAP
    place = varying = shaders.varying(f"vec{4 if projective or whole else width}", numbered("v_texcoord", map.unit))
    if projective or whole:
        place += f".{'stp'[:width]}" + f" / {varying}.q" * projective
    if map.target == gl.GL_TEXTURE_1D:
        return f"vec2({varying}.s{f' / {varying}.q' * projective}, 0.5)"
    return f"{place} / vec2(textureSize({image}, 0))" if map.target == gl.GL_TEXTURE_RECTANGLE else place


def add_lookup(shaders: Shaders, sight: Sight, map: Map, projective: bool, whole: bool, points: bool) -> None:
    """Have the fragment stage fetch a unit's texel."""
    stage, unit = shaders.fragment, gl.GL_TEXTURE0 + map.unit
    image = shaders.uniform(
        stage, _SAMPLERS[map.loader], numbered("image", map.unit), str(map.unit) if map.unit else None
    )
    if points and sight[gl.GL_POINT_SPRITE] and sight[unit, gl.GL_POINT_SPRITE, gl.GL_COORD_REPLACE]:
        upright = sight[gl.GL_POINT_SPRITE_COORD_ORIGIN] == gl.GL_LOWER_LEFT
        place = "vec2(gl_PointCoord.x, 1.0 - gl_PointCoord.y)" if upright else "gl_PointCoord"
        place = place if map.loader == "texture" else f"vec3({place}, 0.0)"
    else:
        place = _place(shaders, sight, map, image, projective, whole)
    folds = {gl.GL_CLAMP: "clamp({}, 0.0, 1.0)", gl.GL_MIRRORED_REPEAT: "1.0 - abs(mod({}, 2.0) - 1.0)"}
    if len(set(map.wraps)) == 1:
        place = folds.get(map.wraps[0], "{}").format(place)
    elif folds.keys() & set(map.wraps):
        name = numbered("place", map.unit)
        stage.main.append(f"vec{len(map.wraps)} {name} = {place};")
        for letter, wrap in zip("stp", map.wraps, strict=False):
            stage.main += [f"{name}.{letter} = {folds[wrap].format(f'{name}.{letter}')};"] if wrap in folds else []
        place = name
    bias = f", {map.bias:#.4g}" * bool(map.bias)
    stage.main.append(f"vec4 {numbered('texel', map.unit)} = texture({image}, {place}{bias});")


def _combine(sight: Sight, map: Map, units: Sequence[int], constant: Callable[[], str], primary: str) -> list[str]:
    def setting(name: str) -> int:
        return sight[gl.GL_TEXTURE0 + map.unit, gl.GL_TEXTURE_ENV, getattr(gl, name)]

    results = []
    for part in "RGB", "ALPHA":
        form, arguments = _COMBINERS[setting(f"GL_COMBINE_{part}")], []
        for n in range(form.count("{")):
            source, operand = setting(f"GL_SRC{n}_{part}"), setting(f"GL_OPERAND{n}_{part}")
            unit = source - gl.GL_TEXTURE0 if source in UNIT_NAMES else map.unit
            if unit not in units:  # Drivers then skip the unit.
                return []
            value = {gl.GL_PRIMARY_COLOR: primary, gl.GL_PREVIOUS: "frag_color"}.get(source, numbered("texel", unit))
            value = constant() if source == gl.GL_CONSTANT else value
            value += ".a" if part == "ALPHA" else ".aaa" if operand >= gl.GL_SRC_ALPHA else ".rgb"
            arguments.append(f"(1.0 - {value})" if operand & 1 else value)
        results.append(form.format(*arguments))
    if setting("GL_COMBINE_RGB") == gl.GL_DOT3_RGBA:
        results[1] = results[0].removeprefix("vec3")
    scales = setting("GL_RGB_SCALE"), setting("GL_ALPHA_SCALE")
    results = [
        text if scale == 1 else f"{number(scale)}.0 * ({text})" for text, scale in zip(results, scales, strict=True)
    ]
    return [f"frag_color = clamp(vec4({results[0]}, {results[1]}), 0.0, 1.0);"]


def _mode(sight: Sight, map: Map) -> int:
    return sight[gl.GL_TEXTURE0 + map.unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE]


def _replaces(sight: Sight, map: Map) -> bool:
    opaque = map.format in (gl.GL_RED, gl.GL_RG, gl.GL_RGB)
    return _mode(sight, map) == gl.GL_REPLACE or (_mode(sight, map) == gl.GL_DECAL and opaque)


def hides_colors(sight: Sight, maps: Sequence[Map]) -> bool:
    """Say whether the textures leave nothing of the vertices' red, green and blue."""
    replaced = any(_replaces(sight, map) and map.format != gl.GL_ALPHA for map in maps)
    return replaced and all(_mode(sight, map) != gl.GL_COMBINE for map in maps)


def add_function(shaders: Shaders, sight: Sight, map: Map, units: Sequence[int], primary: str) -> None:
    """Have the fragment stage apply a unit's texel to `frag_color`."""
    key, texel = (gl.GL_TEXTURE0 + map.unit, gl.GL_TEXTURE_ENV), numbered("texel", map.unit)
    mode, colors, alpha = _mode(sight, map), map.format != gl.GL_ALPHA, map.format in _WITH_ALPHA

    def constant() -> str:
        value = color(sight.numbers((*key, gl.GL_TEXTURE_ENV_COLOR)))
        return shaders.uniform(shaders.fragment, "vec4", numbered("tint", map.unit), value)

    if mode == gl.GL_COMBINE:
        lines = _combine(sight, map, units, constant, primary)
    elif mode == gl.GL_MODULATE:
        lines = [f"frag_color *= {texel};"]
    elif _replaces(sight, map):
        part = "" if colors and alpha else ".rgb" if colors else ".a"
        lines = [f"frag_color{part} = {texel}{part};"]
    elif mode == gl.GL_DECAL:
        lines = [f"frag_color.rgb = mix(frag_color.rgb, {texel}.rgb, {texel}.a);"] * (map.format == gl.GL_RGBA)
    else:
        form = (
            "frag_color{0} = min(frag_color{0} + {1}{0}, 1.0);"
            if mode == gl.GL_ADD
            else "frag_color{0} = mix(frag_color{0}, {2}{0}, {1}{0});"
        )
        part = "" if map.format == gl.GL_INTENSITY else ".rgb"
        lines = [form.format(part, texel, constant() if mode == gl.GL_BLEND else "")] if colors else []
        lines += [f"frag_color.a *= {texel}.a;"] * bool(alpha and part)
    shaders.fragment.main += lines

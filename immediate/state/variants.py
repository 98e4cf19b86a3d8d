"""The state that chooses a shader variant, written as the macros that the files in shaders/ expect.

State that cannot show in the picture is left out, so that it compiles no variant and ends no draw call.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from immediate import constants as gl
from immediate.backend.draws import Shading, Texturing
from immediate.backend.layout import TEXTURE_COORDINATE
from immediate.backend.programs import macro
from immediate.state.table import COORDINATES, GENERATORS, LIGHT_NAMES, PLANE_NAMES, UNIT_NAMES, Key
from immediate.state.textures import Texture

Values = Mapping[Key, Sequence[float]]

SHADING_KEYS: tuple[Key, ...] = (
    *(gl.GL_SHADE_MODEL, gl.GL_NORMALIZE, gl.GL_RESCALE_NORMAL, *PLANE_NAMES),
    *(gl.GL_LIGHTING, gl.GL_LIGHT_MODEL_TWO_SIDE, gl.GL_LIGHT_MODEL_LOCAL_VIEWER, gl.GL_LIGHT_MODEL_COLOR_CONTROL),
    *(gl.GL_COLOR_MATERIAL, gl.GL_COLOR_MATERIAL_FACE, gl.GL_COLOR_MATERIAL_PARAMETER),
    *(key for light in LIGHT_NAMES for key in (light, (light, "positional"), (light, gl.GL_SPOT_CUTOFF))),
    *(gl.GL_COLOR_SUM, gl.GL_FOG, gl.GL_FOG_MODE, gl.GL_FOG_COORD_SRC, gl.GL_ALPHA_TEST, gl.GL_ALPHA_TEST_FUNC),
    *(gl.GL_LINE_WIDTH, gl.GL_POLYGON_MODE, gl.GL_FRONT_FACE, gl.GL_CULL_FACE, gl.GL_CULL_FACE_MODE),
    *(gl.GL_POLYGON_OFFSET_FILL, gl.GL_POLYGON_OFFSET_LINE, gl.GL_POLYGON_OFFSET_POINT),
)
TEXTURING_KEYS: tuple[Key, ...] = (
    *((unit, name) for unit in UNIT_NAMES for name in (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_BINDING_2D, *GENERATORS)),
    *((unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE) for unit in UNIT_NAMES),
    *((unit, name, gl.GL_TEXTURE_GEN_MODE) for unit in UNIT_NAMES for name in COORDINATES),
)


def _call(function: str, arguments: Iterable[object]) -> str:
    return f"{function}({', '.join(str(int(a) if isinstance(a, bool) else a) for a in arguments)})"


def _each(name: str, rows: Iterable[Iterable[object]]) -> str:
    return macro(f"{name}(X)", " ".join(_call("X", row) for row in rows))


def shading(values: Values) -> Shading:
    def setting(key: Key, when: object = True) -> int:
        return int(values[key][0]) if when else 0

    lit = bool(setting(gl.GL_LIGHTING))
    tracking = setting(gl.GL_COLOR_MATERIAL, lit)
    separate = setting(gl.GL_LIGHT_MODEL_COLOR_CONTROL, lit) == gl.GL_SEPARATE_SPECULAR_COLOR
    front_mode, back_mode = map(int, values[gl.GL_POLYGON_MODE])
    outlined = (front_mode, back_mode) != (gl.GL_FILL, gl.GL_FILL)
    macros = {
        "FLAT_SHADED": setting(gl.GL_SHADE_MODEL) == gl.GL_FLAT,
        "NORMALIZE": setting(gl.GL_NORMALIZE),
        "RESCALE_NORMAL": setting(gl.GL_RESCALE_NORMAL),
        "LIGHTING": lit,
        "TWO_SIDED": setting(gl.GL_LIGHT_MODEL_TWO_SIDE, lit),
        "LOCAL_VIEWER": setting(gl.GL_LIGHT_MODEL_LOCAL_VIEWER, lit),
        "SEPARATE_SPECULAR": separate,
        "TRACKED": setting(gl.GL_COLOR_MATERIAL_PARAMETER, tracking),
        "TRACKED_FACE": setting(gl.GL_COLOR_MATERIAL_FACE, tracking),
        "COLOR_SUM": separate or setting(gl.GL_COLOR_SUM, not lit),
        "FOG": setting(gl.GL_FOG_MODE, setting(gl.GL_FOG)),
        "FOG_FROM_COORDINATE": setting(gl.GL_FOG_COORD_SRC, setting(gl.GL_FOG)) == gl.GL_FOG_COORD,
        "ALPHA_TEST": setting(gl.GL_ALPHA_TEST_FUNC, setting(gl.GL_ALPHA_TEST)),
        "FRONT_MODE": front_mode,
        "BACK_MODE": back_mode,
        "FRONT_FACE": setting(gl.GL_FRONT_FACE, outlined),
        "CULLED": setting(gl.GL_CULL_FACE_MODE, setting(gl.GL_CULL_FACE, outlined)),
        "OFFSET_FILL": setting(gl.GL_POLYGON_OFFSET_FILL, outlined),
        "OFFSET_LINE": setting(gl.GL_POLYGON_OFFSET_LINE, outlined),
        "OFFSET_POINT": setting(gl.GL_POLYGON_OFFSET_POINT, outlined),
    }
    lights = [
        (number, setting((light, "positional")), setting((light, gl.GL_SPOT_CUTOFF)) != 180)
        for number, light in enumerate(LIGHT_NAMES)
        if setting(light, lit)
    ]
    planes = [(number,) for number, plane in enumerate(PLANE_NAMES) if setting(plane)]
    text = "".join(macro(name, value) for name, value in macros.items())
    text += _each("EACH_LIGHT", lights) + _each("EACH_CLIP_PLANE", planes)
    return Shading(text, lit, outlined, wide_lines=values[gl.GL_LINE_WIDTH][0] >= 1.5)


def texturing(values: Values, textures: Mapping[int, Texture]) -> Texturing:
    """Describe the units in use. An incomplete texture turns its unit off."""
    vertex, fragment, varyings, bindings = [], [], [], []
    for number, unit in enumerate(UNIT_NAMES):
        texture = textures[int(values[unit, gl.GL_TEXTURE_BINDING_2D][0])]
        if not (values[unit, gl.GL_TEXTURE_2D][0] and texture.base_image and texture.complete()):
            continue
        modes = [
            int(values[unit, switch][0] * values[unit, name, gl.GL_TEXTURE_GEN_MODE][0])
            for switch, name in zip(GENERATORS, COORDINATES, strict=True)
        ]
        environment = int(values[unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE][0])
        clamped = _call("bvec2", texture.clamped_in_shader())
        vertex.append((number, TEXTURE_COORDINATE + number, _call("ivec4", modes)))
        fragment.append((number, environment, texture.base_image.base_format, clamped))
        varyings.append(("smooth", "vec4", f"coordinate{number}"))
        bindings.append((number, texture.storage))
    text = _each("EACH_VERTEX_UNIT", vertex) + _each("EACH_FRAGMENT_UNIT", fragment)
    return Texturing(text + _each("EACH_TEXTURE_COORDINATE", varyings), tuple(bindings))

"""The state that chooses a shader variant, written as the macros that the files in shaders/ expect.

State that cannot show in the picture is left out, so that it compiles no variant and ends no draw call.
"""

from __future__ import annotations

from immediate.core.device.embedded.logic import as_blending
from immediate.core.device.embedded.routes import unpack_routes
from immediate.core.state.table import LIGHT_NAMES, PLANE_NAMES, UNIT_NAMES, Key, Values
from immediate.generated import constants as gl
from immediate.glsl.shading import Shading
from immediate.glsl.sources import each, macro

_REPLACING = [(unit, gl.GL_POINT_SPRITE, gl.GL_COORD_REPLACE) for unit in UNIT_NAMES]

SHADING_KEYS: tuple[Key, ...] = (
    *(gl.GL_SHADE_MODEL, gl.GL_NORMALIZE, gl.GL_RESCALE_NORMAL, *PLANE_NAMES),
    *(gl.GL_LIGHTING, gl.GL_LIGHT_MODEL_TWO_SIDE, gl.GL_LIGHT_MODEL_LOCAL_VIEWER, gl.GL_LIGHT_MODEL_COLOR_CONTROL),
    *(gl.GL_COLOR_MATERIAL, gl.GL_COLOR_MATERIAL_FACE, gl.GL_COLOR_MATERIAL_PARAMETER),
    *(key for light in LIGHT_NAMES for key in (light, (light, "positional"))),
    *(gl.GL_COLOR_SUM, gl.GL_FOG, gl.GL_FOG_MODE, gl.GL_FOG_COORD_SRC, gl.GL_ALPHA_TEST, gl.GL_ALPHA_TEST_FUNC),
    *(gl.GL_POINT_SMOOTH, gl.GL_POINT_SPRITE, gl.GL_POINT_SPRITE_COORD_ORIGIN),
    *(*_REPLACING, "line breadth", gl.GL_LINE_SMOOTH, gl.GL_LINE_STIPPLE, gl.GL_POLYGON_STIPPLE),
    *(gl.GL_POLYGON_MODE, gl.GL_FRONT_FACE, gl.GL_CULL_FACE, gl.GL_CULL_FACE_MODE, gl.GL_STENCIL_TEST),
    *(gl.GL_POLYGON_OFFSET_FILL, gl.GL_POLYGON_OFFSET_LINE, gl.GL_POLYGON_OFFSET_POINT),
    *("vertex shader", "unclipped", gl.GL_VERTEX_PROGRAM_TWO_SIDE, gl.GL_VERTEX_PROGRAM_POINT_SIZE),
    *("draw buffers", "mirrored", gl.GL_SAMPLES, gl.GL_MULTISAMPLE),
    *("driver strokes", "float buffers", gl.GL_PROVOKING_VERTEX, gl.GL_CLAMP_VERTEX_COLOR, gl.GL_CLAMP_FRAGMENT_COLOR),
    *("embedded", "rough lines", "routes", gl.GL_COLOR_LOGIC_OP, gl.GL_LOGIC_OP_MODE),
)
# Of these, all that counts is whether each value is the default. So a program can animate them and keep its shading.
COARSE_SHADING_KEYS = (gl.GL_POINT_DISTANCE_ATTENUATION, *((light, gl.GL_SPOT_CUTOFF) for light in LIGHT_NAMES))


def shading(values: Values) -> Shading:
    def setting(key: Key, when: object = True) -> int:
        return int(values[key][0]) if when else 0

    programmed = setting("vertex shader")
    lit = bool(setting(gl.GL_LIGHTING, not programmed))
    multisampled = bool(setting(gl.GL_SAMPLES, setting(gl.GL_MULTISAMPLE)))
    sprites = setting(gl.GL_POINT_SPRITE)
    ours = not setting("driver strokes")
    embedded = setting("embedded")
    # OpenGL ES takes a flat value from the last vertex. Strokes can take it from any, and can fill a polygon too.
    first_provokes = setting(gl.GL_PROVOKING_VERTEX, embedded) == gl.GL_FIRST_VERTEX_CONVENTION
    logic = setting(gl.GL_LOGIC_OP_MODE, setting(gl.GL_COLOR_LOGIC_OP, embedded))
    smooth_lines = bool(setting(gl.GL_LINE_SMOOTH, ours and not multisampled))
    stippled = bool(setting(gl.GL_LINE_STIPPLE, ours))
    wide = setting("line breadth", ours) > (0 if multisampled else 1)
    stroked_lines = first_provokes or smooth_lines or stippled or wide or bool(setting("rough lines", ours))
    tracking = setting(gl.GL_COLOR_MATERIAL, lit)
    separate = setting(gl.GL_LIGHT_MODEL_COLOR_CONTROL, lit) == gl.GL_SEPARATE_SPECULAR_COLOR
    front_mode, back_mode = map(int, values[gl.GL_POLYGON_MODE] if ours else [gl.GL_FILL] * 2)
    outlined = first_provokes or (front_mode, back_mode) != (gl.GL_FILL, gl.GL_FILL)
    culled = setting(gl.GL_CULL_FACE_MODE, setting(gl.GL_CULL_FACE, outlined))
    if culled:  # The mode of that face cannot show.
        front_mode = back_mode = back_mode if culled == gl.GL_FRONT else front_mode
    two_sided = setting(gl.GL_LIGHT_MODEL_TWO_SIDE, lit) or setting(gl.GL_VERTEX_PROGRAM_TWO_SIDE, programmed)
    # The driver's own lines or points can serve for outlines, if no fragment needs to know its face.
    faceless = front_mode == back_mode and not (two_sided or setting(gl.GL_STENCIL_TEST))
    thin_outlines = faceless and front_mode == gl.GL_LINE and not stroked_lines
    square_corners = faceless and front_mode == gl.GL_POINT and not (sprites or setting(gl.GL_POINT_SMOOTH))
    clamp = setting(gl.GL_CLAMP_VERTEX_COLOR)
    macros = {
        "FLAT_SHADED": setting(gl.GL_SHADE_MODEL) == gl.GL_FLAT,
        "FIRST_PROVOKES": setting(gl.GL_PROVOKING_VERTEX, outlined or stroked_lines) == gl.GL_FIRST_VERTEX_CONVENTION,
        "CLAMPS_VERTEX_COLORS": clamp == gl.GL_TRUE or (clamp == gl.GL_FIXED_ONLY and not setting("float buffers")),
        "CLAMPS_FRAGMENT_COLORS": setting(gl.GL_CLAMP_FRAGMENT_COLOR) == gl.GL_TRUE,
        "NORMALIZE": setting(gl.GL_NORMALIZE),
        "RESCALE_NORMAL": setting(gl.GL_RESCALE_NORMAL),
        "LIGHTING": lit,
        "TWO_SIDED": two_sided,
        "LOCAL_VIEWER": setting(gl.GL_LIGHT_MODEL_LOCAL_VIEWER, lit),
        "SEPARATE_SPECULAR": separate,
        "TRACKED": setting(gl.GL_COLOR_MATERIAL_PARAMETER, tracking),
        "TRACKED_FACE": setting(gl.GL_COLOR_MATERIAL_FACE, tracking),
        "COLOR_SUM": separate or setting(gl.GL_COLOR_SUM, not lit),
        "FOG": setting(gl.GL_FOG),
        "FOG_MODE": setting(gl.GL_FOG_MODE, setting(gl.GL_FOG)),
        "FOG_FROM_COORDINATE": setting(gl.GL_FOG_COORD_SRC) == gl.GL_FOG_COORD,
        "ALPHA_TEST": setting(gl.GL_ALPHA_TEST),
        "ALPHA_FUNCTION": setting(gl.GL_ALPHA_TEST_FUNC, setting(gl.GL_ALPHA_TEST)),
        "MULTISAMPLED": multisampled,
        "SMOOTH_POINTS": setting(gl.GL_POINT_SMOOTH, not sprites),
        "POINT_SPRITES": sprites,
        "DRIVER_STROKES": not ours,
        "DRIVER_POINTS": not ours and gl.GL_POINT in values[gl.GL_POLYGON_MODE],
        "REPLACED": sum(setting(key, sprites) << unit for unit, key in enumerate(_REPLACING)),
        "SPRITE_ORIGIN": setting(gl.GL_POINT_SPRITE_COORD_ORIGIN, outlined),
        "ATTENUATED_POINTS": not programmed and list(values[gl.GL_POINT_DISTANCE_ATTENUATION]) != [1, 0, 0],
        "PROGRAM_POINT_SIZE": setting(gl.GL_VERTEX_PROGRAM_POINT_SIZE, programmed),
        "FLIPS_SPRITES": setting(gl.GL_POINT_SPRITE_COORD_ORIGIN, embedded) == gl.GL_LOWER_LEFT,
        "LOGIC_OPERAND": logic and as_blending(logic)[0],
        "SMOOTH_LINES": smooth_lines,
        "LINE_STIPPLE": stippled,
        "POLYGON_STIPPLE": setting(gl.GL_POLYGON_STIPPLE),
        "FRONT_MODE": front_mode,
        "BACK_MODE": back_mode,
        "FRONT_FACE": gl.GL_CW if setting(gl.GL_FRONT_FACE, outlined or stroked_lines) == gl.GL_CW else gl.GL_CCW,
        "CULLED": culled,
        "THIN_OUTLINES": thin_outlines,
        "SQUARE_CORNERS": square_corners,
        "OFFSET_FILL": setting(gl.GL_POLYGON_OFFSET_FILL, outlined),
        "OFFSET_LINE": setting(gl.GL_POLYGON_OFFSET_LINE, outlined),
        "OFFSET_POINT": setting(gl.GL_POLYGON_OFFSET_POINT, outlined),
    }
    kinds = [
        (values[light, gl.GL_SPOT_CUTOFF][0] != 180, setting((light, "positional")))
        for light in LIGHT_NAMES
        if setting(light, lit)
    ]
    lights = tuple((bool(positional), spot) for spot, positional in sorted(kinds))  # As lights.py does.
    planes = [(number,) for number, plane in enumerate(PLANE_NAMES) if setting(plane, not setting("unclipped"))]
    text = "".join(macro(name, value) for name, value in macros.items())
    text += each("EACH_LIGHT", [(place, *kind) for place, kind in enumerate(lights)])
    text += macro("LIGHT_ROOM", max(len(lights), 1)) + macro("CLIPPED", bool(planes)) + each("EACH_CLIP_PLANE", planes)
    return Shading(
        macros=text,
        lit=lit,
        lights=lights,
        planes=tuple(number for (number,) in planes),
        sided=bool(macros["TWO_SIDED"] or macros["POLYGON_STIPPLE"]),
        outlined=outlined,
        plain_outlines=thin_outlines and not (culled or planes or macros["OFFSET_LINE"] or macros["FLAT_SHADED"]),
        stroked_lines=stroked_lines,
        stippled_lines=stippled,
        smooth_lines=smooth_lines,
        color_sum=bool(macros["COLOR_SUM"]),
        fog=bool(macros["FOG"]),
        draw_buffers=setting("draw buffers"),
        mirrored=bool(setting("mirrored")),
        routes=unpack_routes(setting("routes")),
    )

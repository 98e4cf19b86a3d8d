"""Every piece of numeric state, with its default and attribute groups (OpenGL 2.1, section 6.2).

The table drives glGet, glEnable, glIsEnabled and both attribute stacks. A key is the glGet enum, led by the
light, face, plane or texture unit where there is one of each. The values live in one flat array of doubles.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glsl.layout import (
    CLIP_PLANES,
    ENVIRONMENT_PARAMETERS,
    IMAGE_UNITS,
    LIGHTS,
    PROGRAM_MATRICES,
    TEXTURE_UNITS,
)

Key = Hashable
Values = Mapping[Key, Sequence[float]]

LIGHT_NAMES = range(gl.GL_LIGHT0, gl.GL_LIGHT0 + LIGHTS)
PLANE_NAMES = range(gl.GL_CLIP_PLANE0, gl.GL_CLIP_PLANE0 + CLIP_PLANES)
UNIT_NAMES = range(gl.GL_TEXTURE0, gl.GL_TEXTURE0 + TEXTURE_UNITS)
IMAGE_UNIT_NAMES = range(gl.GL_TEXTURE0, gl.GL_TEXTURE0 + IMAGE_UNITS)
PROGRAM_MATRIX_NAMES = range(gl.GL_MATRIX0_ARB, gl.GL_MATRIX0_ARB + PROGRAM_MATRICES)
# The glGet name of each target's binding. Of the fixed targets that a unit has enabled, the first counts.
FIXED_BINDINGS, _SHADER_BINDINGS = (
    {getattr(gl, f"GL_TEXTURE_{name}"): getattr(gl, f"GL_TEXTURE_BINDING_{name}") for name in names.split()}
    for names in ("CUBE_MAP 3D RECTANGLE 2D 1D", "1D_ARRAY 2D_ARRAY BUFFER 2D_MULTISAMPLE 2D_MULTISAMPLE_ARRAY")
)
BINDINGS = FIXED_BINDINGS | _SHADER_BINDINGS
MAPS = {1: range(gl.GL_MAP1_COLOR_4, gl.GL_MAP1_VERTEX_4 + 1), 2: range(gl.GL_MAP2_COLOR_4, gl.GL_MAP2_VERTEX_4 + 1)}
COORDINATES = (gl.GL_S, gl.GL_T, gl.GL_R, gl.GL_Q)
GENERATORS = (gl.GL_TEXTURE_GEN_S, gl.GL_TEXTURE_GEN_T, gl.GL_TEXTURE_GEN_R, gl.GL_TEXTURE_GEN_Q)
IDENTITY = (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1)

# Client attribute groups reuse the server's bits, so they are stored above them.
CLIENT_SHIFT = 32
_PIXEL_STORE = gl.GL_CLIENT_PIXEL_STORE_BIT << CLIENT_SHIFT
_CLIENT_ARRAYS = gl.GL_CLIENT_VERTEX_ARRAY_BIT << CLIENT_SHIFT


class Kind(Enum):
    SWITCH = auto()  # Set by glEnable and glDisable.
    INTEGER = auto()  # Enums and booleans too.
    FLOAT = auto()
    COLOR = auto()  # An integer query maps -1..1 onto the whole range of int.


class Variable(NamedTuple):
    offset: int
    size: int
    kind: Kind
    groups: int


VARIABLES: dict[Key, Variable] = {}
DEFAULTS: list[float] = [0]  # Offset 0 stands for no variable.


def _add(kind: Kind, groups: int, defaults: dict[Key, float | tuple[float, ...]]) -> None:
    for key, default in defaults.items():
        values = default if isinstance(default, tuple) else (default,)
        VARIABLES[key] = Variable(len(DEFAULTS), len(values), kind, groups)
        DEFAULTS.extend(values)


def _switches(groups: int, *keys: Key, on: bool = False) -> None:
    _add(Kind.SWITCH, groups | gl.GL_ENABLE_BIT, dict.fromkeys(keys, on))


# The raster position. The other current values live with the vertices, in core/draw/streams.py.
_add(Kind.FLOAT, gl.GL_CURRENT_BIT, {gl.GL_CURRENT_RASTER_POSITION: (0, 0, 0, 1), gl.GL_CURRENT_RASTER_DISTANCE: 0})
_add(Kind.FLOAT, gl.GL_CURRENT_BIT, {gl.GL_CURRENT_RASTER_POSITION_VALID: 1, gl.GL_CURRENT_RASTER_INDEX: 1})
_add(Kind.COLOR, gl.GL_CURRENT_BIT, {gl.GL_CURRENT_RASTER_COLOR: (1, 1, 1, 1)})
_add(Kind.COLOR, gl.GL_CURRENT_BIT, {gl.GL_CURRENT_RASTER_SECONDARY_COLOR: (0, 0, 0, 1)})
_add(Kind.FLOAT, gl.GL_CURRENT_BIT, {(unit, gl.GL_CURRENT_RASTER_TEXTURE_COORDS): (0, 0, 0, 1) for unit in UNIT_NAMES})

# Transformation.
_add(Kind.FLOAT, 0, {gl.GL_MODELVIEW_MATRIX: IDENTITY, gl.GL_PROJECTION_MATRIX: IDENTITY})
_add(Kind.INTEGER, 0, {gl.GL_MODELVIEW_STACK_DEPTH: 1, gl.GL_PROJECTION_STACK_DEPTH: 1})
_add(Kind.INTEGER, gl.GL_VIEWPORT_BIT, {gl.GL_VIEWPORT: (0, 0, 0, 0)})
_add(Kind.COLOR, gl.GL_VIEWPORT_BIT, {gl.GL_DEPTH_RANGE: (0, 1)})
_add(Kind.INTEGER, gl.GL_TRANSFORM_BIT, {gl.GL_MATRIX_MODE: gl.GL_MODELVIEW})
_add(Kind.FLOAT, gl.GL_TRANSFORM_BIT, {(plane, "equation"): (0, 0, 0, 0) for plane in PLANE_NAMES})
_switches(gl.GL_TRANSFORM_BIT, gl.GL_NORMALIZE, gl.GL_RESCALE_NORMAL, gl.GL_DEPTH_CLAMP, *PLANE_NAMES)

# Fog and colour sum.
_switches(gl.GL_FOG_BIT, gl.GL_FOG, gl.GL_COLOR_SUM)
_add(Kind.COLOR, gl.GL_FOG_BIT, {gl.GL_FOG_COLOR: (0, 0, 0, 0)})
_add(Kind.FLOAT, gl.GL_FOG_BIT, {gl.GL_FOG_INDEX: 0, gl.GL_FOG_DENSITY: 1, gl.GL_FOG_START: 0, gl.GL_FOG_END: 1})
_add(Kind.INTEGER, gl.GL_FOG_BIT, {gl.GL_FOG_MODE: gl.GL_EXP, gl.GL_FOG_COORD_SRC: gl.GL_FRAGMENT_DEPTH})

# Lighting.
_switches(gl.GL_LIGHTING_BIT, gl.GL_LIGHTING, gl.GL_COLOR_MATERIAL, *LIGHT_NAMES)
_add(Kind.COLOR, gl.GL_LIGHTING_BIT, {gl.GL_LIGHT_MODEL_AMBIENT: (0.2, 0.2, 0.2, 1)})
_add(
    Kind.INTEGER,
    gl.GL_LIGHTING_BIT,
    {
        gl.GL_SHADE_MODEL: gl.GL_SMOOTH,
        gl.GL_PROVOKING_VERTEX: gl.GL_LAST_VERTEX_CONVENTION,
        gl.GL_CLAMP_VERTEX_COLOR: gl.GL_TRUE,
        gl.GL_COLOR_MATERIAL_FACE: gl.GL_FRONT_AND_BACK,
        gl.GL_COLOR_MATERIAL_PARAMETER: gl.GL_AMBIENT_AND_DIFFUSE,
        gl.GL_LIGHT_MODEL_LOCAL_VIEWER: 0,
        gl.GL_LIGHT_MODEL_TWO_SIDE: 0,
        gl.GL_LIGHT_MODEL_COLOR_CONTROL: gl.GL_SINGLE_COLOR,
    },
)
for _face in (gl.GL_FRONT, gl.GL_BACK):
    # The palette copies a face's first 17 values as one run, so their order matters.
    _add(
        Kind.COLOR,
        gl.GL_LIGHTING_BIT,
        {
            (_face, gl.GL_AMBIENT): (0.2, 0.2, 0.2, 1),
            (_face, gl.GL_DIFFUSE): (0.8, 0.8, 0.8, 1),
            (_face, gl.GL_SPECULAR): (0, 0, 0, 1),
            (_face, gl.GL_EMISSION): (0, 0, 0, 1),
        },
    )
    _add(Kind.FLOAT, gl.GL_LIGHTING_BIT, {(_face, gl.GL_SHININESS): 0, (_face, gl.GL_COLOR_INDEXES): (0, 1, 1)})
for _light in LIGHT_NAMES:
    _color = (1, 1, 1, 1) if _light == gl.GL_LIGHT0 else (0, 0, 0, 1)
    _add(
        Kind.COLOR,
        gl.GL_LIGHTING_BIT,
        {(_light, gl.GL_AMBIENT): (0, 0, 0, 1), (_light, gl.GL_DIFFUSE): _color, (_light, gl.GL_SPECULAR): _color},
    )
    _add(
        Kind.FLOAT,
        gl.GL_LIGHTING_BIT,
        {
            (_light, gl.GL_POSITION): (0, 0, 1, 0),
            (_light, "positional"): 0,  # Kept apart from the position, so that a moving light keeps its shader.
            (_light, gl.GL_SPOT_DIRECTION): (0, 0, -1),
            (_light, gl.GL_SPOT_EXPONENT): 0,
            (_light, gl.GL_SPOT_CUTOFF): 180,
            (_light, gl.GL_CONSTANT_ATTENUATION): 1,
            (_light, gl.GL_LINEAR_ATTENUATION): 0,
            (_light, gl.GL_QUADRATIC_ATTENUATION): 0,
        },
    )

# Rasterisation.
_switches(gl.GL_POINT_BIT, gl.GL_POINT_SMOOTH, gl.GL_POINT_SPRITE)
_add(
    Kind.FLOAT,
    gl.GL_POINT_BIT,
    {
        gl.GL_POINT_SIZE: 1,
        gl.GL_POINT_SIZE_MIN: 0,
        gl.GL_POINT_SIZE_MAX: 1,  # A context starts with the driver's largest.
        gl.GL_POINT_FADE_THRESHOLD_SIZE: 1,
        gl.GL_POINT_DISTANCE_ATTENUATION: (1, 0, 0),
        gl.GL_POINT_SPRITE_COORD_ORIGIN: gl.GL_UPPER_LEFT,
    },
)
_switches(gl.GL_LINE_BIT, gl.GL_LINE_SMOOTH, gl.GL_LINE_STIPPLE)
_add(
    Kind.FLOAT, gl.GL_LINE_BIT, {gl.GL_LINE_WIDTH: 1, gl.GL_LINE_STIPPLE_PATTERN: 0xFFFF, gl.GL_LINE_STIPPLE_REPEAT: 1}
)
# Kept apart from the width, so that all wide lines share a shader: 0 up to one pixel, 1 below 1.5, and else 2.
_add(Kind.INTEGER, gl.GL_LINE_BIT, {"line breadth": 0})
_switches(gl.GL_POLYGON_BIT, gl.GL_CULL_FACE, gl.GL_POLYGON_SMOOTH, gl.GL_POLYGON_STIPPLE)
_add(Kind.INTEGER, gl.GL_POLYGON_STIPPLE_BIT, {"polygon stipple": (0xFFFF,) * 64})  # 16 bits each, the lowest first.
_switches(gl.GL_POLYGON_BIT, gl.GL_POLYGON_OFFSET_POINT, gl.GL_POLYGON_OFFSET_LINE, gl.GL_POLYGON_OFFSET_FILL)
_add(Kind.FLOAT, gl.GL_POLYGON_BIT, {gl.GL_POLYGON_OFFSET_FACTOR: 0, gl.GL_POLYGON_OFFSET_UNITS: 0})
_add(
    Kind.INTEGER,
    gl.GL_POLYGON_BIT,
    {gl.GL_CULL_FACE_MODE: gl.GL_BACK, gl.GL_FRONT_FACE: gl.GL_CCW, gl.GL_POLYGON_MODE: (gl.GL_FILL, gl.GL_FILL)},
)
_switches(gl.GL_MULTISAMPLE_BIT, gl.GL_MULTISAMPLE, on=True)
_switches(gl.GL_MULTISAMPLE_BIT, gl.GL_SAMPLE_ALPHA_TO_COVERAGE, gl.GL_SAMPLE_ALPHA_TO_ONE, gl.GL_SAMPLE_COVERAGE)
_add(Kind.FLOAT, gl.GL_MULTISAMPLE_BIT, {gl.GL_SAMPLE_COVERAGE_VALUE: 1, gl.GL_SAMPLE_COVERAGE_INVERT: 0})
_add(Kind.SWITCH, 0, {gl.GL_SAMPLE_MASK: 0})
_add(Kind.INTEGER, 0, {"sample mask": 0xFFFFFFFF})

# Texturing.
_add(Kind.INTEGER, gl.GL_TEXTURE_BIT, {gl.GL_ACTIVE_TEXTURE: gl.GL_TEXTURE0})
_add(Kind.SWITCH, 0, {gl.GL_TEXTURE_CUBE_MAP_SEAMLESS: 0})
ENVIRONMENT = {
    gl.GL_TEXTURE_ENV_MODE: gl.GL_MODULATE,
    **dict.fromkeys((gl.GL_COMBINE_RGB, gl.GL_COMBINE_ALPHA), gl.GL_MODULATE),
    **dict.fromkeys((gl.GL_RGB_SCALE, gl.GL_ALPHA_SCALE), 1),
    **dict.fromkeys((gl.GL_SRC0_RGB, gl.GL_SRC0_ALPHA), gl.GL_TEXTURE),
    **dict.fromkeys((gl.GL_SRC1_RGB, gl.GL_SRC1_ALPHA), gl.GL_PREVIOUS),
    **dict.fromkeys((gl.GL_SRC2_RGB, gl.GL_SRC2_ALPHA), gl.GL_CONSTANT),
    **dict.fromkeys((gl.GL_OPERAND0_RGB, gl.GL_OPERAND1_RGB), gl.GL_SRC_COLOR),
    **dict.fromkeys((gl.GL_OPERAND2_RGB, *range(gl.GL_OPERAND0_ALPHA, gl.GL_OPERAND2_ALPHA + 1)), gl.GL_SRC_ALPHA),
}
for _unit in IMAGE_UNIT_NAMES:
    _add(Kind.INTEGER, gl.GL_TEXTURE_BIT, {(_unit, binding): 0 for binding in BINDINGS.values()})
    _add(Kind.INTEGER, 0, {(_unit, gl.GL_SAMPLER_BINDING): 0})
    _add(Kind.FLOAT, gl.GL_TEXTURE_BIT, {(_unit, gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS): 0})
for _unit in UNIT_NAMES:
    _switches(gl.GL_TEXTURE_BIT, *((_unit, switch) for switch in (*FIXED_BINDINGS, *GENERATORS)))
    _add(Kind.FLOAT, 0, {(_unit, gl.GL_TEXTURE_MATRIX): IDENTITY, (_unit, gl.GL_TEXTURE_STACK_DEPTH): 1})
    _add(Kind.INTEGER, gl.GL_POINT_BIT, {(_unit, gl.GL_POINT_SPRITE, gl.GL_COORD_REPLACE): 0})
    _add(Kind.INTEGER, gl.GL_TEXTURE_BIT, {(_unit, gl.GL_TEXTURE_ENV, name): v for name, v in ENVIRONMENT.items()})
    _add(Kind.COLOR, gl.GL_TEXTURE_BIT, {(_unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_COLOR): (0, 0, 0, 0)})
    for _coordinate in COORDINATES:
        _plane = (float(_coordinate == gl.GL_S), float(_coordinate == gl.GL_T), 0, 0)
        _add(Kind.INTEGER, gl.GL_TEXTURE_BIT, {(_unit, _coordinate, gl.GL_TEXTURE_GEN_MODE): gl.GL_EYE_LINEAR})
        _add(Kind.FLOAT, gl.GL_TEXTURE_BIT, {(_unit, _coordinate, gl.GL_OBJECT_PLANE): _plane})
        _add(Kind.FLOAT, gl.GL_TEXTURE_BIT, {(_unit, _coordinate, gl.GL_EYE_PLANE): _plane})

# Fragment operations.
_switches(gl.GL_SCISSOR_BIT, gl.GL_SCISSOR_TEST)
_add(Kind.INTEGER, gl.GL_SCISSOR_BIT, {gl.GL_SCISSOR_BOX: (0, 0, 0, 0)})
_switches(gl.GL_STENCIL_BUFFER_BIT, gl.GL_STENCIL_TEST)
for _prefix in ("GL_STENCIL_", "GL_STENCIL_BACK_"):
    _stencil = {"FUNC": gl.GL_ALWAYS, "REF": 0, "VALUE_MASK": 0xFF, "WRITEMASK": 0xFF}
    _stencil |= dict.fromkeys(("FAIL", "PASS_DEPTH_FAIL", "PASS_DEPTH_PASS"), gl.GL_KEEP)
    _add(Kind.INTEGER, gl.GL_STENCIL_BUFFER_BIT, {getattr(gl, _prefix + name): v for name, v in _stencil.items()})
_switches(gl.GL_DEPTH_BUFFER_BIT, gl.GL_DEPTH_TEST)
_add(Kind.INTEGER, gl.GL_DEPTH_BUFFER_BIT, {gl.GL_DEPTH_FUNC: gl.GL_LESS, gl.GL_DEPTH_WRITEMASK: 1})
_switches(gl.GL_COLOR_BUFFER_BIT, gl.GL_ALPHA_TEST, gl.GL_BLEND, gl.GL_COLOR_LOGIC_OP, gl.GL_INDEX_LOGIC_OP)
_switches(gl.GL_COLOR_BUFFER_BIT, gl.GL_DITHER, on=True)
_switches(gl.GL_COLOR_BUFFER_BIT, gl.GL_FRAMEBUFFER_SRGB)
# Where a draw buffer differs from the first: a bit each for GL_BLEND, and four each for the colour mask.
_add(Kind.INTEGER, gl.GL_COLOR_BUFFER_BIT | gl.GL_ENABLE_BIT, {"blend exceptions": 0})
_add(Kind.INTEGER, gl.GL_COLOR_BUFFER_BIT, {"mask exceptions": 0})
_add(Kind.COLOR, gl.GL_COLOR_BUFFER_BIT, {gl.GL_ALPHA_TEST_REF: 0, gl.GL_BLEND_COLOR: (0, 0, 0, 0)})
# glClear reads these three as one run, so their order matters.
_add(Kind.COLOR, gl.GL_COLOR_BUFFER_BIT, {gl.GL_COLOR_CLEAR_VALUE: (0, 0, 0, 0)})
_add(Kind.COLOR, gl.GL_DEPTH_BUFFER_BIT, {gl.GL_DEPTH_CLEAR_VALUE: 1})
_add(Kind.INTEGER, gl.GL_STENCIL_BUFFER_BIT, {gl.GL_STENCIL_CLEAR_VALUE: 0})
_add(
    Kind.INTEGER,
    gl.GL_COLOR_BUFFER_BIT,
    {
        gl.GL_ALPHA_TEST_FUNC: gl.GL_ALWAYS,
        gl.GL_BLEND_SRC_RGB: gl.GL_ONE,
        gl.GL_BLEND_SRC_ALPHA: gl.GL_ONE,
        gl.GL_BLEND_DST_RGB: gl.GL_ZERO,
        gl.GL_BLEND_DST_ALPHA: gl.GL_ZERO,
        gl.GL_BLEND_EQUATION_RGB: gl.GL_FUNC_ADD,
        gl.GL_BLEND_EQUATION_ALPHA: gl.GL_FUNC_ADD,
        gl.GL_LOGIC_OP_MODE: gl.GL_COPY,
        gl.GL_COLOR_WRITEMASK: (1, 1, 1, 1),
        gl.GL_INDEX_WRITEMASK: -1,
        gl.GL_CLAMP_FRAGMENT_COLOR: gl.GL_FIXED_ONLY,
        gl.GL_CLAMP_READ_COLOR: gl.GL_FIXED_ONLY,
    },
)
_add(Kind.FLOAT, gl.GL_COLOR_BUFFER_BIT, {gl.GL_INDEX_CLEAR_VALUE: 0})
_add(Kind.COLOR, gl.GL_ACCUM_BUFFER_BIT, {gl.GL_ACCUM_CLEAR_VALUE: (0, 0, 0, 0)})
# What the shaders need to know of the framebuffer that is drawn into.
_add(Kind.INTEGER, 0, {"draw buffers": 1, "mirrored": 0, "float buffers": 0, gl.GL_SAMPLES: 0})

# Pixels.
SCALES = (gl.GL_RED_SCALE, gl.GL_GREEN_SCALE, gl.GL_BLUE_SCALE, gl.GL_ALPHA_SCALE, gl.GL_DEPTH_SCALE)
BIASES = (gl.GL_RED_BIAS, gl.GL_GREEN_BIAS, gl.GL_BLUE_BIAS, gl.GL_ALPHA_BIAS, gl.GL_DEPTH_BIAS)
_add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, dict.fromkeys((*SCALES, gl.GL_ZOOM_X, gl.GL_ZOOM_Y), 1))
_add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, dict.fromkeys(BIASES, 0))
_add(
    Kind.INTEGER,
    gl.GL_PIXEL_MODE_BIT,
    dict.fromkeys((gl.GL_MAP_COLOR, gl.GL_MAP_STENCIL, gl.GL_INDEX_SHIFT, gl.GL_INDEX_OFFSET), 0),
)

# The imaging subset. While the values from GL_COLOR_TABLE to GL_COLOR_MATRIX have their defaults, it changes nothing.
COLOR_TABLES = (gl.GL_COLOR_TABLE, gl.GL_POST_CONVOLUTION_COLOR_TABLE, gl.GL_POST_COLOR_MATRIX_COLOR_TABLE)
FILTERS = (gl.GL_CONVOLUTION_1D, gl.GL_CONVOLUTION_2D, gl.GL_SEPARABLE_2D)
POST_CONVOLUTION, POST_MATRIX = (  # Four scales and four biases each.
    {first + place: float(place < 4) for place in range(8)}
    for first in (gl.GL_POST_CONVOLUTION_RED_SCALE, gl.GL_POST_COLOR_MATRIX_RED_SCALE)
)
_imaging_start = len(DEFAULTS)
_switches(gl.GL_PIXEL_MODE_BIT, *COLOR_TABLES, *FILTERS, gl.GL_HISTOGRAM, gl.GL_MINMAX)
_add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, dict(POST_MATRIX.items()))
_add(Kind.FLOAT, 0, {gl.GL_COLOR_MATRIX: IDENTITY, gl.GL_COLOR_MATRIX_STACK_DEPTH: 1})
_add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, dict(POST_CONVOLUTION.items()))
IMAGING_STATE = [key for key in VARIABLES if isinstance(key, int) and VARIABLES[key].offset >= _imaging_start]
for _table in COLOR_TABLES:
    _add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, {(_table, gl.GL_COLOR_TABLE_SCALE): (1, 1, 1, 1)})
    _add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, {(_table, gl.GL_COLOR_TABLE_BIAS): (0, 0, 0, 0)})
for _filter in FILTERS:
    _add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, {(_filter, gl.GL_CONVOLUTION_FILTER_SCALE): (1, 1, 1, 1)})
    _add(Kind.FLOAT, gl.GL_PIXEL_MODE_BIT, {(_filter, gl.GL_CONVOLUTION_FILTER_BIAS): (0, 0, 0, 0)})
    _add(Kind.COLOR, gl.GL_PIXEL_MODE_BIT, {(_filter, gl.GL_CONVOLUTION_BORDER_COLOR): (0, 0, 0, 0)})
    _add(Kind.INTEGER, gl.GL_PIXEL_MODE_BIT, {(_filter, gl.GL_CONVOLUTION_BORDER_MODE): gl.GL_REDUCE})

PIXEL_STORE = {
    getattr(gl, f"GL_{direction}_{name}"): 4 if name == "ALIGNMENT" else 0
    for direction in ("PACK", "UNPACK")
    for name in ("SWAP_BYTES LSB_FIRST ROW_LENGTH IMAGE_HEIGHT SKIP_ROWS SKIP_PIXELS SKIP_IMAGES ALIGNMENT").split()
}
_add(Kind.INTEGER, _PIXEL_STORE, dict(PIXEL_STORE))

# The rest.
HINTS = (
    *(gl.GL_PERSPECTIVE_CORRECTION_HINT, gl.GL_POINT_SMOOTH_HINT, gl.GL_LINE_SMOOTH_HINT, gl.GL_POLYGON_SMOOTH_HINT),
    *(gl.GL_FOG_HINT, gl.GL_GENERATE_MIPMAP_HINT, gl.GL_TEXTURE_COMPRESSION_HINT),
    gl.GL_FRAGMENT_SHADER_DERIVATIVE_HINT,
)
_add(Kind.INTEGER, gl.GL_HINT_BIT, dict.fromkeys(HINTS, gl.GL_DONT_CARE))
_add(Kind.INTEGER, gl.GL_LIST_BIT, {gl.GL_LIST_BASE: 0})
_add(Kind.INTEGER, _CLIENT_ARRAYS, {gl.GL_CLIENT_ACTIVE_TEXTURE: gl.GL_TEXTURE0})
_switches(0, gl.GL_VERTEX_PROGRAM_POINT_SIZE, gl.GL_VERTEX_PROGRAM_TWO_SIDE)
_add(Kind.INTEGER, 0, {gl.GL_CURRENT_PROGRAM: 0, "vertex shader": 0, gl.GL_RENDER_MODE: gl.GL_RENDER})
_add(Kind.INTEGER, 0, {"embedded": 0, "no border": 0, "rough lines": 0})  # From the driver's capabilities.
# Of the buffers that are drawn into: see device/embedded/routes.py, and whether they must keep an alpha of 1.
_add(Kind.INTEGER, 0, {"routes": 0, "padded": 0})
_add(Kind.INTEGER, 0, {"driver strokes": 0})  # The program in use needs the driver's own lines.
_add(Kind.SWITCH, _CLIENT_ARRAYS, {gl.GL_PRIMITIVE_RESTART: 0})
_add(Kind.INTEGER, _CLIENT_ARRAYS, {gl.GL_PRIMITIVE_RESTART_INDEX: 0})
_add(Kind.SWITCH, 0, {gl.GL_RASTERIZER_DISCARD: 0, gl.GL_DEBUG_OUTPUT: 0, gl.GL_DEBUG_OUTPUT_SYNCHRONOUS: 0})
_switches(gl.GL_EVAL_BIT, gl.GL_AUTO_NORMAL, *MAPS[1], *MAPS[2])
_add(Kind.FLOAT, gl.GL_EVAL_BIT, {gl.GL_MAP1_GRID_DOMAIN: (0, 1), gl.GL_MAP2_GRID_DOMAIN: (0, 1, 0, 1)})
_add(Kind.INTEGER, gl.GL_EVAL_BIT, {gl.GL_MAP1_GRID_SEGMENTS: 1, gl.GL_MAP2_GRID_SEGMENTS: (1, 1)})

# Assembly programs.
PROGRAM_TARGETS = (gl.GL_VERTEX_PROGRAM_ARB, gl.GL_FRAGMENT_PROGRAM_ARB)
_switches(0, *PROGRAM_TARGETS)
_add(Kind.INTEGER, 0, {gl.GL_PROGRAM_ERROR_POSITION_ARB: -1})
_add(Kind.INTEGER, 0, {"unclipped": 0})  # The vertex program in use has the clip planes treated as disabled.
_add(Kind.INTEGER, 0, {(name, gl.GL_CURRENT_MATRIX_STACK_DEPTH_ARB): 1 for name in PROGRAM_MATRIX_NAMES})
PROGRAM_INPUTS: dict[Key, float | tuple[float, ...]] = {
    **{(name, gl.GL_CURRENT_MATRIX_ARB): IDENTITY for name in PROGRAM_MATRIX_NAMES},
    **{(target, "parameters"): (0, 0, 0, 0) * ENVIRONMENT_PARAMETERS for target in PROGRAM_TARGETS},
}
_add(Kind.FLOAT, 0, PROGRAM_INPUTS)


def offset(key: Key) -> int:
    return VARIABLES[key].offset


def offsets(variables: Iterable[Variable]) -> Array:
    """Return the offset of every value of these variables, in order."""
    return np.array([variable.offset + i for variable in variables for i in range(variable.size)], np.int64)

"""State that core OpenGL still has, as rows of driver calls. The same rows set ours, and save and restore a host's."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from immediate.core.device.capabilities import Capabilities
from immediate.generated import constants as gl
from immediate.glsl.layout import CLIP_PLANES

# Rows that choose between several of the driver's functions.
SWITCH, BLENDING, COLOR_MASKS = "switch", "blending", "color masks"
ABSENT = "absent"  # For a row that the driver lacks.
_SIZES: dict[Hashable, int] = {
    **dict.fromkeys((gl.GL_VIEWPORT, gl.GL_SCISSOR_BOX, gl.GL_COLOR_WRITEMASK), 4),
    **dict.fromkeys((gl.GL_BLEND_COLOR, gl.GL_COLOR_CLEAR_VALUE), 4),
    **dict.fromkeys((gl.GL_DEPTH_RANGE, gl.GL_POLYGON_MODE), 2),
}


class StateRow(NamedTuple):
    """A driver function, its first argument if that is fixed, and the keys of the state that fills the others."""

    function: str
    first: int | None
    keys: tuple[Hashable, ...]


def keys_of(rows: Sequence[StateRow]) -> tuple[Hashable, ...]:
    return tuple(key for row in rows for key in row.keys)


def places_of(keys: Sequence[Hashable]) -> dict[Hashable, slice]:
    """Return where each key's values lie, when all are laid end to end."""
    places, start = {}, 0
    for key in keys:
        places[key] = slice(start, start := start + _SIZES.get(key, 1))
    return places


def _switches(*enums: int) -> list[StateRow]:
    return [StateRow(SWITCH, enum, (enum,)) for enum in enums]


def _row(function: str, *keys: Hashable, first: int | None = None) -> StateRow:
    return StateRow(function, first, keys)


def _stencil(face: int, prefix: str) -> list[StateRow]:
    def enums(*names: str) -> list[int]:
        return [getattr(gl, prefix + name) for name in names]

    return [
        _row("glStencilFuncSeparate", *enums("FUNC", "REF", "VALUE_MASK"), first=face),
        _row("glStencilOpSeparate", *enums("FAIL", "PASS_DEPTH_FAIL", "PASS_DEPTH_PASS"), first=face),
    ]


# What a program's own calls decide. An exception marks where a draw buffer differs from the first.
WRITING_ROWS = (  # Of the DRAWING_ROWS, a clear heeds only these.
    *_switches(gl.GL_SCISSOR_TEST, gl.GL_DITHER, gl.GL_FRAMEBUFFER_SRGB),
    _row(COLOR_MASKS, gl.GL_COLOR_WRITEMASK, "mask exceptions"),
    _row("glDepthMask", gl.GL_DEPTH_WRITEMASK),
    _row("glStencilMaskSeparate", gl.GL_STENCIL_WRITEMASK, first=gl.GL_FRONT),
    _row("glStencilMaskSeparate", gl.GL_STENCIL_BACK_WRITEMASK, first=gl.GL_BACK),
)
DRAWING_ROWS = (
    *WRITING_ROWS,
    *_switches(gl.GL_DEPTH_TEST, gl.GL_STENCIL_TEST, gl.GL_COLOR_LOGIC_OP),
    *_switches(gl.GL_CULL_FACE, gl.GL_POLYGON_OFFSET_FILL, gl.GL_POLYGON_SMOOTH, gl.GL_MULTISAMPLE),
    *_switches(gl.GL_SAMPLE_ALPHA_TO_COVERAGE, gl.GL_SAMPLE_ALPHA_TO_ONE, gl.GL_SAMPLE_COVERAGE),
    *_switches(gl.GL_DEPTH_CLAMP, gl.GL_SAMPLE_MASK, gl.GL_TEXTURE_CUBE_MAP_SEAMLESS),
    *_switches(gl.GL_POLYGON_OFFSET_LINE, gl.GL_POLYGON_OFFSET_POINT),
    *_switches(*range(gl.GL_CLIP_DISTANCE0, gl.GL_CLIP_DISTANCE0 + CLIP_PLANES)),
    _row(BLENDING, gl.GL_BLEND, "blend exceptions"),
    _row("glSampleMaski", "sample mask", first=0),
    _row("glDepthRange", gl.GL_DEPTH_RANGE),
    _row("glDepthFunc", gl.GL_DEPTH_FUNC),
    _row("glCullFace", gl.GL_CULL_FACE_MODE),
    _row("glFrontFace", gl.GL_FRONT_FACE),
    _row("glPolygonMode", gl.GL_POLYGON_MODE, first=gl.GL_FRONT_AND_BACK),
    _row("glProvokingVertex", gl.GL_PROVOKING_VERTEX),
    _row("glPointParameteri", gl.GL_POINT_SPRITE_COORD_ORIGIN, first=gl.GL_POINT_SPRITE_COORD_ORIGIN),
    _row("glPolygonOffset", gl.GL_POLYGON_OFFSET_FACTOR, gl.GL_POLYGON_OFFSET_UNITS),
    _row("glBlendFuncSeparate", gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_DST_RGB, gl.GL_BLEND_SRC_ALPHA, gl.GL_BLEND_DST_ALPHA),
    _row("glBlendEquationSeparate", gl.GL_BLEND_EQUATION_RGB, gl.GL_BLEND_EQUATION_ALPHA),
    _row("glBlendColor", gl.GL_BLEND_COLOR),
    _row("glLogicOp", gl.GL_LOGIC_OP_MODE),
    _row("glSampleCoverage", gl.GL_SAMPLE_COVERAGE_VALUE, gl.GL_SAMPLE_COVERAGE_INVERT),
    *_stencil(gl.GL_FRONT, "GL_STENCIL_"),
    *_stencil(gl.GL_BACK, "GL_STENCIL_BACK_"),
)
VIEWPORT_ROWS = (_row("glViewport", gl.GL_VIEWPORT),)
SCISSOR_ROWS = (_row("glScissor", gl.GL_SCISSOR_BOX),)
CLEARING_ROWS = (
    _row("glClearColor", gl.GL_COLOR_CLEAR_VALUE),
    _row("glClearDepth", gl.GL_DEPTH_CLEAR_VALUE),
    _row("glClearStencil", gl.GL_STENCIL_CLEAR_VALUE),
)

# What the backend relies on, whatever the program does. Each is 0 unless it is among the ASSUMED_ONES.
BASELINE_ROWS = (
    *_switches(gl.GL_PRIMITIVE_RESTART, gl.GL_RASTERIZER_DISCARD, gl.GL_PROGRAM_POINT_SIZE, gl.GL_LINE_SMOOTH),
    _row("glLineWidth", gl.GL_LINE_WIDTH),
    _row("glBindBuffer", gl.GL_PIXEL_PACK_BUFFER_BINDING, first=gl.GL_PIXEL_PACK_BUFFER),
    _row("glBindBuffer", gl.GL_PIXEL_UNPACK_BUFFER_BINDING, first=gl.GL_PIXEL_UNPACK_BUFFER),
    *(
        _row("glPixelStorei", enum, first=enum)
        for name in ("ALIGNMENT", "ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS", "SWAP_BYTES", "IMAGE_HEIGHT", "SKIP_IMAGES")
        for enum in (getattr(gl, f"GL_PACK_{name}"), getattr(gl, f"GL_UNPACK_{name}"))
    ),
)
# A host's context may be a compatibility one, where gl_PointCoord is undefined without this.
COMPATIBILITY_ROWS = (*BASELINE_ROWS, *_switches(gl.GL_POINT_SPRITE))
ASSUMED_ONES = (
    *(gl.GL_POINT_SPRITE, gl.GL_LINE_WIDTH, gl.GL_PROGRAM_POINT_SIZE),
    *(gl.GL_PACK_ALIGNMENT, gl.GL_UNPACK_ALIGNMENT),
)

BINDING_ROWS = (
    _row("glUseProgram", gl.GL_CURRENT_PROGRAM),
    _row("glBindVertexArray", gl.GL_VERTEX_ARRAY_BINDING),
    _row("glBindBuffer", gl.GL_ARRAY_BUFFER_BINDING, first=gl.GL_ARRAY_BUFFER),
    _row("glBindBuffer", gl.GL_UNIFORM_BUFFER_BINDING, first=gl.GL_UNIFORM_BUFFER),
    _row("glBindBuffer", gl.GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, first=gl.GL_TRANSFORM_FEEDBACK_BUFFER),
    _row("glBindRenderbuffer", gl.GL_RENDERBUFFER_BINDING, first=gl.GL_RENDERBUFFER),
    _row("glBindFramebuffer", gl.GL_DRAW_FRAMEBUFFER_BINDING, first=gl.GL_DRAW_FRAMEBUFFER),
    _row("glBindFramebuffer", gl.GL_READ_FRAMEBUFFER_BINDING, first=gl.GL_READ_FRAMEBUFFER),
    _row("glActiveTexture", gl.GL_ACTIVE_TEXTURE),
)

# How a new context starts, where that is not 0, once moderngl has had it.
_INITIAL: dict[Hashable, object] = {
    **dict.fromkeys((gl.GL_DITHER, gl.GL_MULTISAMPLE, gl.GL_TEXTURE_CUBE_MAP_SEAMLESS, gl.GL_PRIMITIVE_RESTART), 1),
    **dict.fromkeys((gl.GL_COLOR_WRITEMASK, gl.GL_DEPTH_WRITEMASK, gl.GL_DEPTH_CLEAR_VALUE), 1),
    **dict.fromkeys((gl.GL_SAMPLE_COVERAGE_VALUE, gl.GL_LINE_WIDTH), 1),
    **dict.fromkeys((gl.GL_PACK_ALIGNMENT, gl.GL_UNPACK_ALIGNMENT), 4),
    **dict.fromkeys((gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_SRC_ALPHA), gl.GL_SRC_ALPHA),
    **dict.fromkeys((gl.GL_BLEND_DST_RGB, gl.GL_BLEND_DST_ALPHA), gl.GL_ONE_MINUS_SRC_ALPHA),
    **dict.fromkeys((gl.GL_BLEND_EQUATION_RGB, gl.GL_BLEND_EQUATION_ALPHA), gl.GL_FUNC_ADD),
    **{
        key: value
        for rows in (_stencil(gl.GL_FRONT, "GL_STENCIL_"), _stencil(gl.GL_BACK, "GL_STENCIL_BACK_"))
        for key, value in zip(keys_of(rows), (gl.GL_ALWAYS, 0, 255, *[gl.GL_KEEP] * 3), strict=True)
    },
    **dict.fromkeys((gl.GL_STENCIL_WRITEMASK, gl.GL_STENCIL_BACK_WRITEMASK), 255),
    "sample mask": 0xFFFFFFFF,
    gl.GL_DEPTH_RANGE: (0, 1),
    gl.GL_DEPTH_FUNC: gl.GL_LESS,
    gl.GL_CULL_FACE_MODE: gl.GL_BACK,
    gl.GL_FRONT_FACE: gl.GL_CCW,
    gl.GL_POLYGON_MODE: gl.GL_FILL,
    gl.GL_PROVOKING_VERTEX: gl.GL_LAST_VERTEX_CONVENTION,
    gl.GL_POINT_SPRITE_COORD_ORIGIN: gl.GL_UPPER_LEFT,
    gl.GL_LOGIC_OP_MODE: gl.GL_COPY,
    gl.GL_ACTIVE_TEXTURE: gl.GL_TEXTURE0,
}


def initial_values(whole: Sequence[int]) -> dict[Hashable, object]:
    """`whole` is the viewport and the scissor box."""
    return _INITIAL | dict.fromkeys((gl.GL_VIEWPORT, gl.GL_SCISSOR_BOX), whole)


# The first key of each row that OpenGL ES lacks, beside those of Capabilities.lacking.
_NOT_EMBEDDED = {
    *(gl.GL_COLOR_LOGIC_OP, gl.GL_LOGIC_OP_MODE, gl.GL_MULTISAMPLE, "sample mask", gl.GL_TEXTURE_CUBE_MAP_SEAMLESS),
    *(gl.GL_POLYGON_SMOOTH, gl.GL_POLYGON_MODE, gl.GL_POLYGON_OFFSET_LINE, gl.GL_POLYGON_OFFSET_POINT),
    *(gl.GL_LINE_SMOOTH, gl.GL_PROGRAM_POINT_SIZE, gl.GL_POINT_SPRITE_COORD_ORIGIN),
    *(gl.GL_PROVOKING_VERTEX, gl.GL_PRIMITIVE_RESTART),
    *(gl.GL_PACK_SWAP_BYTES, gl.GL_UNPACK_SWAP_BYTES, gl.GL_PACK_IMAGE_HEIGHT, gl.GL_PACK_SKIP_IMAGES),
    *range(gl.GL_CLIP_DISTANCE0, gl.GL_CLIP_DISTANCE0 + CLIP_PLANES),
}
_EMBEDDED_SPELLINGS = {"glDepthRange": "glDepthRangef", "glClearDepth": "glClearDepthf"}


def function_for(row: StateRow, capabilities: Capabilities) -> str:
    if not capabilities.embedded:
        return row.function
    if row.keys[0] in _NOT_EMBEDDED or (row.function == SWITCH and row.first in capabilities.lacking):
        return ABSENT
    return _EMBEDDED_SPELLINGS.get(row.function, row.function)

"""glGet, glIsEnabled, glGetError and glGetString (OpenGL 2.1, sections 2.5 and 6.1)."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

from immediate import constants as gl
from immediate.arguments import Data, GLenum, deliver
from immediate.backend import layout
from immediate.backend.framebuffer import BITS
from immediate.core.context import current
from immediate.core.matrices import MATRIX_STACK_DEPTH
from immediate.core.operations import LIST_NESTING
from immediate.errors import enum_name, invalid_enum, unsupported
from immediate.gl.attribute_stacks import ATTRIBUTE_STACK_DEPTH
from immediate.gl.commands import unlisted
from immediate.gl.families import convert_answer
from immediate.state.arrays import ARRAYS
from immediate.state.table import Kind
from immediate.version import __version__

_SAME_AS = {gl.GL_BLEND_SRC: gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_DST: gl.GL_BLEND_DST_RGB}
_TRANSPOSED = {
    gl.GL_TRANSPOSE_MODELVIEW_MATRIX: gl.GL_MODELVIEW_MATRIX,
    gl.GL_TRANSPOSE_PROJECTION_MATRIX: gl.GL_PROJECTION_MATRIX,
    gl.GL_TRANSPOSE_TEXTURE_MATRIX: gl.GL_TEXTURE_MATRIX,
}
# The slot and size of each current attribute.
_CURRENT = {
    gl.GL_CURRENT_COLOR: (layout.COLOR, 4),
    gl.GL_CURRENT_SECONDARY_COLOR: (layout.SECONDARY_COLOR, 4),
    gl.GL_CURRENT_NORMAL: (layout.NORMAL, 3),
    gl.GL_CURRENT_TEXTURE_COORDS: (layout.TEXTURE_COORDINATE, 4),
    gl.GL_CURRENT_FOG_COORD: (layout.FOG_COORDINATE, 1),
    gl.GL_CURRENT_INDEX: (layout.COLOR_INDEX, 1),
    gl.GL_EDGE_FLAG: (layout.EDGE_FLAG, 1),
}
_CURRENT_COLORS = (gl.GL_CURRENT_COLOR, gl.GL_CURRENT_SECONDARY_COLOR, gl.GL_CURRENT_NORMAL)
_FIXED = {
    gl.GL_MAX_LIGHTS: layout.LIGHTS,
    gl.GL_MAX_CLIP_PLANES: layout.CLIP_PLANES,
    gl.GL_MAX_LIST_NESTING: LIST_NESTING,
    **dict.fromkeys((gl.GL_MAX_TEXTURE_UNITS, gl.GL_MAX_TEXTURE_COORDS), layout.TEXTURE_UNITS),
    **dict.fromkeys((gl.GL_MAX_ATTRIB_STACK_DEPTH, gl.GL_MAX_CLIENT_ATTRIB_STACK_DEPTH), ATTRIBUTE_STACK_DEPTH),
    **dict.fromkeys(
        (gl.GL_MAX_MODELVIEW_STACK_DEPTH, gl.GL_MAX_PROJECTION_STACK_DEPTH, gl.GL_MAX_TEXTURE_STACK_DEPTH),
        MATRIX_STACK_DEPTH,
    ),
    **dict.fromkeys((gl.GL_RGBA_MODE, gl.GL_DOUBLEBUFFER), 1),
    **dict.fromkeys((gl.GL_INDEX_MODE, gl.GL_INDEX_BITS, gl.GL_STEREO, gl.GL_AUX_BUFFERS), 0),
    **dict.fromkeys(range(gl.GL_ACCUM_RED_BITS, gl.GL_ACCUM_ALPHA_BITS + 1), 0),
    gl.GL_RENDER_MODE: gl.GL_RENDER,
}
# The driver's own name for each, and how many values it has. Wide lines are drawn as large as points can be.
_FROM_DRIVER = {
    **{name: (name, 1) for name in (gl.GL_MAX_TEXTURE_SIZE, gl.GL_MAX_TEXTURE_LOD_BIAS, gl.GL_SUBPIXEL_BITS)},
    **{name: (name, 1) for name in (gl.GL_SAMPLES, gl.GL_SAMPLE_BUFFERS, gl.GL_POINT_SIZE_GRANULARITY)},
    **{name: (name, 1) for name in (gl.GL_MAX_ELEMENTS_VERTICES, gl.GL_MAX_ELEMENTS_INDICES)},
    gl.GL_MAX_VIEWPORT_DIMS: (gl.GL_MAX_VIEWPORT_DIMS, 2),
    gl.GL_LINE_WIDTH_GRANULARITY: (gl.GL_POINT_SIZE_GRANULARITY, 1),
    **dict.fromkeys(
        (
            gl.GL_POINT_SIZE_RANGE,
            gl.GL_ALIASED_POINT_SIZE_RANGE,
            gl.GL_LINE_WIDTH_RANGE,
            gl.GL_ALIASED_LINE_WIDTH_RANGE,
        ),
        (gl.GL_POINT_SIZE_RANGE, 2),
    ),
}
# State of OpenGL 2.1 that belongs to unsupported features, by how its names start.
_UNSUPPORTED_PREFIXES = tuple(
    f"GL_{prefix}"
    for prefix in (
        "CURRENT_RASTER_ CURRENT_PROGRAM ACCUM_CLEAR INDEX_ MAP_ MAP1_ MAP2_ PIXEL_MAP_ ZOOM_ RED_ GREEN_ BLUE_ "
        "ALPHA_SCALE ALPHA_BIAS DEPTH_SCALE DEPTH_BIAS LINE_STIPPLE_ POINT_ TEXTURE_BINDING_ MAX_ NAME_STACK_ "
        "FEEDBACK_BUFFER_ SELECTION_BUFFER_ DRAW_BUFFER NUM_COMPRESSED_ COMPRESSED_TEXTURE_"
    ).split()
)


def _array_field(array: int, field: str) -> int:
    return int(getattr(current().arrays[current().array_slot(array)], field))


def _list_mode() -> int:
    compiling = current().compiling
    return 0 if compiling is None else gl.GL_COMPILE_AND_EXECUTE if compiling.executes else gl.GL_COMPILE


_COMPUTED: dict[int, Callable[[], int]] = {
    gl.GL_LIST_INDEX: lambda: getattr(current().compiling, "name", 0),
    gl.GL_LIST_MODE: _list_mode,
    gl.GL_ATTRIB_STACK_DEPTH: lambda: len(current().attribute_stack),
    gl.GL_CLIENT_ATTRIB_STACK_DEPTH: lambda: len(current().client_attribute_stack),
    **{array: functools.partial(_array_field, array, "enabled") for array in ARRAYS},
    **{
        getattr(gl, name): functools.partial(_array_field, array, field)
        for array, (_, stem) in ARRAYS.items()
        for field in ("size", "type", "stride")
        if hasattr(gl, name := f"GL_{stem}_ARRAY_{field.upper()}")
    },
}


def _look_up(name: int) -> tuple[Sequence[float], bool]:
    """Return a piece of state, and whether it is a colour."""
    context = current()
    if variable := context.state.find(_SAME_AS.get(name, name)):
        return context.state.array[variable.offset : variable.offset + variable.size], variable.kind is Kind.COLOR
    if name in _CURRENT:
        slot, size = _CURRENT[name]
        slot += context.state.active_unit() - gl.GL_TEXTURE0 if slot == layout.TEXTURE_COORDINATE else 0
        return context.attribute(slot)[:size], name in _CURRENT_COLORS
    if name in _FIXED:
        return [_FIXED[name]], False
    if name in _COMPUTED:
        return [_COMPUTED[name]()], False
    if name in BITS:
        return [context.backend.framebuffer.bits(name)], False
    if name in _FROM_DRIVER:
        driver_name, size = _FROM_DRIVER[name]
        return context.backend.query(driver_name)[:size], False
    if enum_name(name).startswith(_UNSUPPORTED_PREFIXES) or enum_name(name).endswith("_BUFFER_BINDING"):
        raise unsupported(enum_name(name))
    raise invalid_enum(name, "a name that glGet knows")


def get(name: int, kind: int, output: Data) -> Any:
    """Answer glGetFloatv and its kin. A matrix comes as 4 x 4, with one of OpenGL's columns in each row."""
    values, color = _look_up(_TRANSPOSED.get(name, name))
    answer = convert_answer(values, kind, color)
    if len(answer) == 16:
        answer = answer.reshape(4, 4).T.copy() if name in _TRANSPOSED else answer.reshape(4, 4)
    return deliver(answer, output)


@unlisted
def glIsEnabled(cap: GLenum) -> int:
    """Say whether a capability or an array is enabled."""
    variable = current().state.find(cap)
    if cap not in ARRAYS and (not variable or variable.kind not in (Kind.SWITCH, Kind.UNSUPPORTED_SWITCH)):
        raise invalid_enum(cap, "a capability that glEnable knows")
    return int(_look_up(cap)[0][0])


@unlisted
def glGetError() -> int:
    """Return the first error since the last call, and clear it. A canvas that raises errors keeps none."""
    error, current().error = current().error, gl.GL_NO_ERROR
    return error


@unlisted
def glGetString(name: GLenum) -> bytes:
    """Describe this implementation."""
    if name == gl.GL_SHADING_LANGUAGE_VERSION:
        raise unsupported("shaders")
    strings = {
        gl.GL_VENDOR: "immediate",
        gl.GL_RENDERER: current().backend.renderer_name,
        gl.GL_VERSION: f"2.1 immediate {__version__}",
        gl.GL_EXTENSIONS: "",
    }
    if name not in strings:
        raise invalid_enum(name, "GL_VENDOR, GL_RENDERER, GL_VERSION or GL_EXTENSIONS")
    return strings[name].encode()

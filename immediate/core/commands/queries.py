"""glGet, glIsEnabled, glGetError and glGetString (OpenGL 2.1, sections 2.5 and 6.1)."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import Data, GLenum, Unsigned, deliver
from immediate.core.commands.accumulation import ACCUMULATION_BITS
from immediate.core.commands.buffers import binding
from immediate.core.commands.coverage import EXTENSIONS, FROM_DRIVER
from immediate.core.commands.families import convert_answer
from immediate.core.commands.framebuffer_state import as_clamped, bits
from immediate.core.commands.indexed_state import check_index
from immediate.core.commands.limits import DRIVER_LIMITS, FIXED_LIMITS
from immediate.core.commands.rules import one_of, unlisted
from immediate.core.commands.texture_levels import has_s3tc
from immediate.core.commands.texture_objects import bound_texture, most_anisotropy
from immediate.core.objects.arrays import ARRAYS
from immediate.core.objects.objects import BUFFER_BINDINGS, Output
from immediate.core.objects.references import NAME_LIMIT
from immediate.core.pixels.texture_formats import S3TC
from immediate.core.state.context import current
from immediate.core.state.table import BINDINGS, Kind
from immediate.errors import image_unit_only, invalid_enum
from immediate.generated import constants as gl
from immediate.glsl import layout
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


def _array_field(array: int, field: str) -> int:
    return int(getattr(current().vertex_array.arrays[current().array_slot(array)], field))


def _list_mode() -> int:
    compiling = current().compiling
    if compiling is None or not compiling.name:
        return 0
    return gl.GL_COMPILE_AND_EXECUTE if compiling.executes else gl.GL_COMPILE


def _name(bound: object) -> int:
    return int(getattr(bound, "name", 0))


def _buffer_name(target: int) -> int:
    return _name(binding(target))


def _draw_buffer(index: int) -> int:
    buffers = current().draw_framebuffer.draw_buffers
    return buffers[index] if index < len(buffers) else gl.GL_NONE


def _map_size(name: int) -> int:
    return len(current().pixel_maps[name])


def _room(output: Output) -> int:
    return 0 if output.values is None else len(output.values)


def _image_units(name: int) -> int:
    return min(current().backend.limit(name), layout.IMAGE_UNITS)


def _extensions() -> list[str]:
    missing = set(FROM_DRIVER) - current().backend.extensions
    return [extension for extension in EXTENSIONS if extension not in missing]


def _time() -> int:
    current().flush()
    return current().backend.time()


_COMPUTED: dict[int, Callable[[], float]] = {
    gl.GL_NAME_STACK_DEPTH: lambda: len(current().selection.names),
    gl.GL_SELECTION_BUFFER_SIZE: lambda: _room(current().selection),
    gl.GL_FEEDBACK_BUFFER_SIZE: lambda: _room(current().feedback),
    gl.GL_FEEDBACK_BUFFER_TYPE: lambda: current().feedback.type,
    gl.GL_VERTEX_ARRAY_BINDING: lambda: current().vertex_array.name,
    gl.GL_RENDERBUFFER_BINDING: lambda: _name(current().renderbuffer),
    gl.GL_DRAW_FRAMEBUFFER_BINDING: lambda: current().draw_framebuffer.name,
    gl.GL_READ_FRAMEBUFFER_BINDING: lambda: current().read_framebuffer.name,
    gl.GL_READ_BUFFER: lambda: current().read_framebuffer.read_buffer,
    gl.GL_DRAW_BUFFER: functools.partial(_draw_buffer, 0),
    **{gl.GL_DRAW_BUFFER0 + index: functools.partial(_draw_buffer, index) for index in range(layout.DRAW_BUFFERS)},
    gl.GL_DOUBLEBUFFER: lambda: current().backend.framebuffer.double and not current().draw_framebuffer.name,
    gl.GL_SAMPLE_BUFFERS: lambda: bool(current().state.integer(gl.GL_SAMPLES)),
    **{
        getattr(gl, f"GL_{part}_BITS"): functools.partial(bits, gl.GL_DRAW_FRAMEBUFFER, part)
        for part in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL")
    },
    **dict.fromkeys(
        range(gl.GL_ACCUM_RED_BITS, gl.GL_ACCUM_ALPHA_BITS + 1),
        lambda: 0 if current().draw_framebuffer.name else ACCUMULATION_BITS,
    ),
    **{name: functools.partial(_buffer_name, target) for target, name in BUFFER_BINDINGS.items()},
    gl.GL_ELEMENT_ARRAY_BUFFER_BINDING: functools.partial(_buffer_name, gl.GL_ELEMENT_ARRAY_BUFFER),
    gl.GL_TEXTURE_BUFFER_DATA_STORE_BINDING: lambda: _name(bound_texture(gl.GL_TEXTURE_BUFFER).buffer),
    gl.GL_TEXTURE_BUFFER_FORMAT_EXT: lambda: bound_texture(gl.GL_TEXTURE_BUFFER).buffer_format,
    gl.GL_RGBA_FLOAT_MODE_ARB: lambda: current().state.integer("float buffers"),
    gl.GL_NUM_EXTENSIONS: lambda: len(_extensions()),
    gl.GL_TIMESTAMP: _time,
    **{
        gl.GL_PIXEL_MAP_I_TO_I_SIZE + place: functools.partial(_map_size, name)
        for place, name in enumerate(range(gl.GL_PIXEL_MAP_I_TO_I, gl.GL_PIXEL_MAP_A_TO_A + 1))
    },
    **{
        name: functools.partial(_image_units, name)
        for name in (
            gl.GL_MAX_TEXTURE_IMAGE_UNITS,
            gl.GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS,
            gl.GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS,
        )
    },
    gl.GL_NUM_COMPRESSED_TEXTURE_FORMATS: lambda: len(S3TC) * has_s3tc(),
    gl.GL_POLYGON_OFFSET_BIAS_EXT: lambda: current().state.get(gl.GL_POLYGON_OFFSET_UNITS)[0] / layout.DEPTH_STEPS,
    gl.GL_ARRAY_ELEMENT_LOCK_FIRST_EXT: lambda: current().locked_arrays[0],
    gl.GL_ARRAY_ELEMENT_LOCK_COUNT_EXT: lambda: current().locked_arrays[1],
    **{
        getattr(gl, name): lambda: 0 for _, stem in ARRAYS.values() if hasattr(gl, name := f"GL_{stem}_ARRAY_COUNT_EXT")
    },
    gl.GL_LIST_INDEX: lambda: _name(current().compiling),
    gl.GL_LIST_MODE: _list_mode,
    gl.GL_ATTRIB_STACK_DEPTH: lambda: len(current().attribute_stack),
    gl.GL_CLIENT_ATTRIB_STACK_DEPTH: lambda: len(current().client_attribute_stack),
    **{array: functools.partial(_array_field, array, "enabled") for array in ARRAYS},
    **{
        getattr(gl, name): functools.partial(_array_field, array, field)
        for array, (_, stem) in ARRAYS.items()
        for field in ("size", "type", "stride", "buffer_binding")
        if hasattr(gl, name := f"GL_{stem}_ARRAY_{field.upper()}")
    },
}
_MAY_HOLD_ALIASES = {*BINDINGS.values(), gl.GL_SAMPLER_BINDING}


def _look_up(name: int) -> tuple[Sequence[float], bool]:
    """Return a piece of state, and whether it is a colour."""
    context = current()
    if name in (gl.GL_STENCIL_REF, gl.GL_STENCIL_BACK_REF):
        return [min(context.state.integer(name), (1 << bits(gl.GL_DRAW_FRAMEBUFFER, "STENCIL")) - 1)], False
    if name == gl.GL_COLOR_CLEAR_VALUE:
        return as_clamped(context.state.get(name)), True
    if variable := context.state.find(_SAME_AS.get(name, name)):
        if name in _MAY_HOLD_ALIASES:
            return [context.state.array[variable.offset] % NAME_LIMIT], False
        return context.state.array[variable.offset : variable.offset + variable.size], variable.kind is Kind.COLOR
    if name in _CURRENT:
        slot, size = _CURRENT[name]
        unit = context.state.active_unit() - gl.GL_TEXTURE0 if slot == layout.TEXTURE_COORDINATE else 0
        if unit >= layout.TEXTURE_UNITS:
            raise image_unit_only()
        return context.attribute(slot + unit)[:size], name in _CURRENT_COLORS
    if name in FIXED_LIMITS:
        return [FIXED_LIMITS[name]], False
    if name in _COMPUTED:
        return [_COMPUTED[name]()], False
    if name == gl.GL_COMPRESSED_TEXTURE_FORMATS:
        return list(S3TC) * has_s3tc(), False
    if name == gl.GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT:
        return [most_anisotropy()], False
    if name in DRIVER_LIMITS:
        driver_name, size = DRIVER_LIMITS[name]
        return context.backend.query(driver_name)[:size], False
    raise invalid_enum(name, "a name that glGet knows")


def get(name: int, kind: int, output: Data) -> Any:
    """Answer glGetFloatv and its kin. A matrix comes as 4 x 4, with one of OpenGL's columns in each row."""
    values, color = _look_up(_TRANSPOSED.get(name, name))
    answer = convert_answer(values, kind, color)
    if len(answer) == 16:
        answer = answer.reshape(4, 4).T.copy() if name in _TRANSPOSED else answer.reshape(4, 4)
    return deliver(answer, output)


@unlisted
def glGetInteger64v(pname: GLenum, data: Data = None) -> Any:
    """Return a piece of state, in 64 bits."""
    values, color = _look_up(pname)
    wide = len(values) == 1 and not color and 2**31 <= abs(values[0]) < 2**63
    return deliver(np.array([int(values[0])] if wide else get(pname, gl.GL_INT, None), np.int64, ndmin=1), data)


@unlisted
def glIsEnabled(cap: GLenum) -> int:
    """Say whether a capability or an array is enabled."""
    variable = current().state.find(cap)
    if cap not in ARRAYS and (not variable or variable.kind is not Kind.SWITCH):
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
    strings = {
        gl.GL_VENDOR: "immediate",
        gl.GL_RENDERER: current().backend.renderer_name,
        gl.GL_VERSION: f"3.3 immediate {__version__}",
        gl.GL_SHADING_LANGUAGE_VERSION: "3.30",
        gl.GL_EXTENSIONS: " ".join(_extensions()) if name == gl.GL_EXTENSIONS else "",
    }
    if name not in strings:
        raise invalid_enum(name, "GL_VENDOR, GL_RENDERER, GL_VERSION, GL_SHADING_LANGUAGE_VERSION or GL_EXTENSIONS")
    return strings[name].encode()


@unlisted
def glGetStringi(name: GLenum, index: Unsigned) -> bytes:
    """Return one of the GL_NUM_EXTENSIONS names."""
    one_of(name, (gl.GL_EXTENSIONS,), "GL_EXTENSIONS")
    check_index(index, len(extensions := _extensions()), "extensions")
    return extensions[index].encode()

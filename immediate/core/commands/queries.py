"""glGet, glGetError and glGetString (OpenGL 2.1, sections 2.5 and 6.1)."""

import functools
from collections.abc import Callable
from typing import Any

import cython

from immediate.binding.annotations import GLenum, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.numbers import LOW_WORD
from immediate.core.commands.accumulation import ACCUMULATION_BITS
from immediate.core.commands.buffer_bindings import buffer_binding
from immediate.core.commands.coverage import EXTENSIONS, FROM_DRIVER, NOT_EMBEDDED, OF_DEPTH_CLAMP, OF_FLOATS
from immediate.core.commands.debug_messages import DEBUG_STATE
from immediate.core.commands.embedded import EMBEDDED_STATE
from immediate.core.commands.framebuffer import as_clamped
from immediate.core.commands.framebuffer_state import component_bits
from immediate.core.commands.limits import DRIVER_LIMITS, FIXED_LIMITS
from immediate.core.commands.rules import check_index, command, one_of
from immediate.core.commands.texture_levels import has_s3tc
from immediate.core.commands.texture_objects import bound_texture, most_anisotropy
from immediate.core.formats.texture_formats import S3TC
from immediate.core.objects.arrays import ARRAYS
from immediate.core.objects.objects import BUFFER_BINDINGS
from immediate.core.objects.render_outputs import Output
from immediate.core.state.context import Context
from immediate.core.state.places import place_of
from immediate.errors import image_unit_only, invalid_enum
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import as_key, whole
from immediate.version import __version__

_TRANSPOSED = {
    gl.GL_TRANSPOSE_MODELVIEW_MATRIX: gl.GL_MODELVIEW_MATRIX,
    gl.GL_TRANSPOSE_PROJECTION_MATRIX: gl.GL_PROJECTION_MATRIX,
    gl.GL_TRANSPOSE_TEXTURE_MATRIX: gl.GL_TEXTURE_MATRIX,
    gl.GL_TRANSPOSE_COLOR_MATRIX: gl.GL_COLOR_MATRIX,
    gl.GL_TRANSPOSE_CURRENT_MATRIX_ARB: gl.GL_CURRENT_MATRIX_ARB,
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


def _array_field(array: int, field: str, context: Context) -> int:
    return context.vertex_array.setting(context.array_slot(array), field)


def _list_mode(context: Context) -> int:
    compiling = context.compiling
    if compiling is None or not compiling.name:
        return 0
    return gl.GL_COMPILE_AND_EXECUTE if compiling.executes else gl.GL_COMPILE


def _name(bound: object) -> int:
    return int(getattr(bound, "name", 0))


def _buffer_name(target: int, context: Context) -> int:
    return _name(buffer_binding(context, target))


def _draw_buffer(index: int, context: Context) -> int:
    buffers = context.draw_framebuffer.draw_buffers
    return buffers[index] if index < len(buffers) else gl.GL_NONE


def _map_size(name: int, context: Context) -> int:
    return len(context.pixel_maps[name])


def _room(output: Output) -> int:
    return 0 if output.values is None else len(output.values)


def _image_units(name: int, context: Context) -> int:
    return min(context.backend.limit(name), context.backend.capabilities.image_units)


def _extensions(context: Context) -> list[str]:
    driver = context.backend.capabilities
    missing = set(FROM_DRIVER) - driver.extensions
    missing.update(
        NOT_EMBEDDED if driver.embedded else (), OF_DEPTH_CLAMP if gl.GL_DEPTH_CLAMP in driver.lacking else ()
    )
    missing.update(() if driver.float_blending and driver.float_filtering else OF_FLOATS)
    return [extension for extension in EXTENSIONS if extension not in missing]


def _versions(context: Context) -> tuple[str, str]:
    """Return those of OpenGL and of GLSL."""
    return ("2.1", "1.20") if context.scope.embedded else ("3.3", "3.30")


def _drawn_bits(component: str, context: Context) -> int:
    """The answer is cached, unless a host owns the framebuffer and so may change it."""
    known: dict[str, int] = context.drawn_bits
    if not (context.draw_framebuffer.name or context.backend.framebuffer.target):
        return component_bits(context, gl.GL_DRAW_FRAMEBUFFER, component)
    if component not in known:
        known[component] = component_bits(context, gl.GL_DRAW_FRAMEBUFFER, component)
    return known[component]


_COMPUTED: dict[int, Callable[[Context], float]] = {
    **DEBUG_STATE,
    **EMBEDDED_STATE,
    gl.GL_MAJOR_VERSION: lambda context: int(_versions(context)[0][0]),
    gl.GL_MINOR_VERSION: lambda context: int(_versions(context)[0][2]),
    gl.GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS: lambda context: context.backend.capabilities.image_units,
    gl.GL_MAX_COMBINED_UNIFORM_BLOCKS: lambda context: context.backend.capabilities.own_blocks,
    **dict.fromkeys(
        (gl.GL_MAX_DRAW_BUFFERS, gl.GL_MAX_COLOR_ATTACHMENTS), lambda context: context.backend.capabilities.draw_buffers
    ),
    gl.GL_NAME_STACK_DEPTH: lambda context: len(context.selection.names),
    gl.GL_SELECTION_BUFFER_SIZE: lambda context: _room(context.selection),
    gl.GL_FEEDBACK_BUFFER_SIZE: lambda context: _room(context.feedback),
    gl.GL_FEEDBACK_BUFFER_TYPE: lambda context: context.feedback.type,
    gl.GL_VERTEX_ARRAY_BINDING: lambda context: context.vertex_array.name,
    gl.GL_RENDERBUFFER_BINDING: lambda context: _name(context.renderbuffer),
    gl.GL_DRAW_FRAMEBUFFER_BINDING: lambda context: context.draw_framebuffer.name,
    gl.GL_READ_FRAMEBUFFER_BINDING: lambda context: context.read_framebuffer.name,
    gl.GL_READ_BUFFER: lambda context: context.read_framebuffer.read_buffer,
    gl.GL_DRAW_BUFFER: functools.partial(_draw_buffer, 0),
    **{gl.GL_DRAW_BUFFER0 + index: functools.partial(_draw_buffer, index) for index in range(layout.DRAW_BUFFERS)},
    gl.GL_DOUBLEBUFFER: lambda context: context.backend.framebuffer.double and not context.draw_framebuffer.name,
    gl.GL_SAMPLE_BUFFERS: lambda context: bool(context.state.integer(gl.GL_SAMPLES)),
    **{
        getattr(gl, f"GL_{part}_BITS"): functools.partial(_drawn_bits, part)
        for part in ("RED", "GREEN", "BLUE", "ALPHA", "DEPTH", "STENCIL")
    },
    **dict.fromkeys(
        range(gl.GL_ACCUM_RED_BITS, gl.GL_ACCUM_ALPHA_BITS + 1),
        lambda context: 0 if context.draw_framebuffer.name else ACCUMULATION_BITS,
    ),
    **{name: functools.partial(_buffer_name, target) for target, name in BUFFER_BINDINGS.items()},
    gl.GL_ELEMENT_ARRAY_BUFFER_BINDING: functools.partial(_buffer_name, gl.GL_ELEMENT_ARRAY_BUFFER),
    gl.GL_TEXTURE_BUFFER_DATA_STORE_BINDING: lambda context: _name(bound_texture(context, gl.GL_TEXTURE_BUFFER).buffer),
    gl.GL_TEXTURE_BUFFER_FORMAT_EXT: lambda context: bound_texture(context, gl.GL_TEXTURE_BUFFER).buffer_format,
    gl.GL_RGBA_FLOAT_MODE_ARB: lambda context: context.state.integer("float buffers"),
    gl.GL_NUM_EXTENSIONS: lambda context: len(_extensions(context)),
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
    gl.GL_NUM_COMPRESSED_TEXTURE_FORMATS: lambda context: len(S3TC) * has_s3tc(),
    gl.GL_POLYGON_OFFSET_BIAS_EXT: lambda context: (
        context.state.get(gl.GL_POLYGON_OFFSET_UNITS)[0] / layout.DEPTH_STEPS
    ),
    gl.GL_ARRAY_ELEMENT_LOCK_FIRST_EXT: lambda context: context.locked_arrays[0],
    gl.GL_ARRAY_ELEMENT_LOCK_COUNT_EXT: lambda context: context.locked_arrays[1],
    **{
        getattr(gl, name): lambda context: 0
        for _, stem in ARRAYS.values()
        if hasattr(gl, name := f"GL_{stem}_ARRAY_COUNT_EXT")
    },
    gl.GL_LIST_INDEX: lambda context: _name(context.compiling),
    gl.GL_LIST_MODE: _list_mode,
    gl.GL_ATTRIB_STACK_DEPTH: lambda context: context.state.journal.depth,
    gl.GL_CLIENT_ATTRIB_STACK_DEPTH: lambda context: context.state.client_journal.depth,
    **{array: functools.partial(_array_field, array, "enabled") for array in ARRAYS},
    **{
        getattr(gl, name): functools.partial(_array_field, array, field)
        for array, (_, stem) in ARRAYS.items()
        for field in ("size", "type", "stride", "buffer_binding")
        if hasattr(gl, name := f"GL_{stem}_ARRAY_{field.upper()}")
    },
}


@command("glGet{Boolean,Integer,Float,Double}{v,} glGetInteger64v", listed=False)
def get_state(context: Context, pname: GLenum) -> Answer:
    """Return a piece of state."""
    place: cython.int = context.state.find(pname)
    if not place:
        return _get_other(context, pname)
    answer: Answer = context.state_at(place)
    if pname == gl.GL_COLOR_CLEAR_VALUE:
        return as_clamped(context, answer)
    if pname in (gl.GL_STENCIL_REF, gl.GL_STENCIL_BACK_REF) and answer.numbers[0]:
        return answer.of_one(min(answer.numbers[0], (1 << _drawn_bits("STENCIL", context)) - 1))
    if answer.numbers[0] > LOW_WORD and not place_of(pname) and answer.count == 1:
        return answer.of_one(whole(answer.numbers[0]) & LOW_WORD)  # The alias of an object that has been deleted.
    return answer


@cython.cfunc
def _get_other(context: Context, pname: GLenum) -> Answer:
    """Answer for what is not in the state table under this name."""
    answer: Answer = context.answer
    name: Any = pname
    if name in _CURRENT:
        return _get_current(context, _CURRENT[name][0], _CURRENT[name][1])
    if name in FIXED_LIMITS:
        return answer.of_one(FIXED_LIMITS[name])
    if name in _COMPUTED:
        return answer.of_one(_COMPUTED[name](context))
    if name in DRIVER_LIMITS:
        if name not in context.driver_limits:
            context.driver_limits[name] = context.backend.query(DRIVER_LIMITS[name][0])[: DRIVER_LIMITS[name][1]]
        return answer.of(context.driver_limits[name])
    if name in _TRANSPOSED:
        return answer.holding(context.modelview.transposed(get_state(context, _TRANSPOSED[name]).numbers), 16, False)
    if pname in (gl.GL_CURRENT_MATRIX_ARB, gl.GL_CURRENT_MATRIX_STACK_DEPTH_ARB):
        stack = context.matrix_stack()
        return context.state_at(stack.top if pname == gl.GL_CURRENT_MATRIX_ARB else stack.depth)
    if pname in (gl.GL_BLEND_SRC, gl.GL_BLEND_DST):
        return get_state(context, gl.GL_BLEND_SRC_RGB if pname == gl.GL_BLEND_SRC else gl.GL_BLEND_DST_RGB)
    if pname == gl.GL_COMPRESSED_TEXTURE_FORMATS:
        return answer.of(list(S3TC) * has_s3tc())
    if pname == gl.GL_SHADER_BINARY_FORMATS:
        return answer.of(())
    if pname == gl.GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT:
        return answer.of_one(most_anisotropy(context))
    if pname == gl.GL_TIMESTAMP:
        context.flush()
        time = context.backend.clock()
        answer.of_one(time).exact = time
        return answer
    raise invalid_enum(pname, "a name that glGet knows")


@cython.cfunc
def _get_current(context: Context, slot: cython.int, size: cython.int) -> Answer:
    answer: Answer = context.answer.of_one(0)
    i: cython.int
    if slot == layout.TEXTURE_COORDINATE:
        slot += context.state.active_unit() - gl.GL_TEXTURE0
        if slot >= layout.TEXTURE_COORDINATE + layout.TEXTURE_UNITS:
            raise image_unit_only()
    for i in range(size):
        answer.numbers[i] = context.streams.current[4 * slot + i]
    answer.count, answer.color = size, slot in (layout.COLOR, layout.SECONDARY_COLOR, layout.NORMAL)
    return answer


@command(listed=False)
def glGetError(context: Context) -> int:
    """Return the first error since the last call, and clear it. A canvas that raises errors keeps none."""
    error, context.error = context.error, gl.GL_NO_ERROR
    return error


def _string(context: Context, name: int) -> str:
    strings = {
        gl.GL_VENDOR: "immediate",
        gl.GL_RENDERER: context.backend.renderer_name,
        gl.GL_VERSION: f"{_versions(context)[0]} immediate {__version__}",
        gl.GL_SHADING_LANGUAGE_VERSION: _versions(context)[1],
        gl.GL_PROGRAM_ERROR_STRING_ARB: "",  # Until glProgramStringARB replaces it.
    }
    if name not in strings and name != gl.GL_EXTENSIONS:
        raise invalid_enum(name, "GL_VENDOR, GL_RENDERER, GL_VERSION, GL_SHADING_LANGUAGE_VERSION or GL_EXTENSIONS")
    return " ".join(_extensions(context)) if name == gl.GL_EXTENSIONS else strings[name]


@command(listed=False)
def glGetString(context: Context, name: GLenum) -> bytes:
    """Describe this implementation."""
    found: Any = context.strings.get(as_key(name))
    return context.strings.setdefault(as_key(name), _string(context, name).encode()) if found is None else found


@command(listed=False)
def glGetStringi(context: Context, name: GLenum, index: Unsigned) -> bytes:
    """Return one of the GL_NUM_EXTENSIONS names."""
    one_of(name, (gl.GL_EXTENSIONS,), "GL_EXTENSIONS")
    check_index(index, len(extensions := _extensions(context)), "extensions")
    return extensions[index].encode()

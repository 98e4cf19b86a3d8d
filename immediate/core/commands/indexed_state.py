"""State of which there is one for each draw buffer or binding point (OpenGL 3.3, sections 2.9.1, 4.1, 4.2 and 6.1)."""

import cython

from immediate.binding.annotations import Boolean, Bytes, GLenum, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.numbers import from_integer
from immediate.core.commands.buffer_bindings import buffer_named
from immediate.core.commands.capabilities import BLEND_EXCEPTIONS_OFFSET
from immediate.core.commands.framebuffer import MASK_EXCEPTIONS_OFFSET
from immediate.core.commands.rules import check_index, command, not_negative, one_of
from immediate.core.objects.arrays import Buffer, BufferRange
from immediate.core.state.context import Context, binding_number
from immediate.core.state.places import place_of
from immediate.core.state.table import offset
from immediate.core.state.values import State
from immediate.errors import invalid_enum, invalid_operation, invalid_value, unsupported
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import whole

UNIFORM_ALIGNMENT = 16
_FEEDBACK_ALIGNMENT = 4
_RANGE_FIELDS = {
    getattr(gl, f"GL_{stem}_BUFFER_{field}"): (getattr(gl, f"GL_{stem}_BUFFER"), place)
    for stem in ("UNIFORM", "TRANSFORM_FEEDBACK")
    for place, field in enumerate(("BINDING", "START", "SIZE"))
}
SAMPLE_MASK_OFFSET = cython.declare(cython.int, offset("sample mask"))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bits_each(name: GLenum) -> cython.int:
    return 1 if name == gl.GL_BLEND else 4


@cython.cfunc
@cython.inline
def _buffer_bits(state: State, name: GLenum, buffer: Unsigned) -> cython.longlong:
    """Return one draw buffer's GL_BLEND or GL_COLOR_WRITEMASK, with a bit for each value.

    The table holds the first buffer's values, and as exceptions, the bits in which each of the others differs.
    """
    check_index(buffer, layout.DRAW_BUFFERS, "draw buffers")
    size: cython.int = _bits_each(name)
    found: cython.longlong = whole(state.values[_exceptions_of(name)]) >> size * buffer & (1 << size) - 1
    i: cython.int
    for i in range(size):
        found ^= whole(state.numbers(name)[i]) << i
    return found


@cython.cfunc
@cython.exceptval(check=False)
def _exceptions_of(name: GLenum) -> cython.int:
    return BLEND_EXCEPTIONS_OFFSET if name == gl.GL_BLEND else MASK_EXCEPTIONS_OFFSET


@cython.cfunc
@cython.inline
def _set_buffer_bits(context: Context, name: GLenum, buffer: Unsigned, wanted: cython.longlong) -> None:
    if context.scope.embedded:
        raise unsupported("state for each draw buffer on OpenGL ES, which lacks it; use glEnable or glColorMask")
    state: State = context.state
    changed: cython.longlong = _buffer_bits(state, name, buffer) ^ wanted
    size: cython.int = _bits_each(name)
    exceptions: cython.longlong = whole(state.values[_exceptions_of(name)])
    i: cython.int
    if buffer:
        exceptions ^= changed << size * buffer
    else:
        for i in range(1, layout.DRAW_BUFFERS):
            exceptions ^= changed << size * i
        for i in range(size):
            state.put(place_of(name) + i, wanted >> i & 1)
    state.put(_exceptions_of(name), exceptions)


@cython.cfunc
@cython.inline
def _capability(target: GLenum) -> GLenum:
    if target != gl.GL_BLEND:
        raise invalid_enum(target, "GL_BLEND, the only capability that can be set for each draw buffer")
    return target


@command()
def glEnablei(context: Context, target: GLenum, index: Unsigned) -> None:
    """Turn blending on for one draw buffer."""
    _set_buffer_bits(context, _capability(target), index, 1)


@command()
def glDisablei(context: Context, target: GLenum, index: Unsigned) -> None:
    """Turn blending off for one draw buffer."""
    _set_buffer_bits(context, _capability(target), index, 0)


@command()
def glColorMaski(context: Context, index: Unsigned, r: Boolean, g: Boolean, b: Boolean, a: Boolean) -> None:
    """As glColorMask, for one draw buffer."""
    _set_buffer_bits(context, gl.GL_COLOR_WRITEMASK, index, r | g << 1 | b << 2 | a << 3)


@command()
def glSampleMaski(context: Context, maskNumber: Unsigned, mask: Unsigned) -> None:
    """Choose the samples that GL_SAMPLE_MASK keeps."""
    check_index(maskNumber, 1, "words in the sample mask")
    context.state.put(SAMPLE_MASK_OFFSET, mask)


@cython.cfunc
@cython.inline
def _ranges_of(context: Context, target: GLenum) -> list[BufferRange | None]:
    return context.uniform_ranges if target == gl.GL_UNIFORM_BUFFER else context.feedback_ranges


@cython.cfunc
@cython.inline
def _bind_range(context: Context, target: GLenum, index: Unsigned, name: Unsigned, start: Bytes, size: Bytes) -> None:
    if target not in (gl.GL_UNIFORM_BUFFER, gl.GL_TRANSFORM_FEEDBACK_BUFFER):
        raise invalid_enum(target, "GL_UNIFORM_BUFFER or GL_TRANSFORM_FEEDBACK_BUFFER")
    ranges: list[BufferRange | None] = _ranges_of(context, target)
    check_index(index, len(ranges), "binding points")
    alignment: cython.int = UNIFORM_ALIGNMENT if target == gl.GL_UNIFORM_BUFFER else _FEEDBACK_ALIGNMENT
    if start & alignment - 1:
        raise invalid_value(f"the offset must be a multiple of {alignment}")
    if target == gl.GL_TRANSFORM_FEEDBACK_BUFFER and context.backend.transform_feedback:
        raise invalid_operation("transform feedback is in progress; call glEndTransformFeedback first")
    buffer: Buffer | None = context.buffer_bindings[binding_number(target)]
    if buffer is None or buffer.name != name or buffer.deleted:  # Most programs bind ranges of one buffer in turn.
        buffer = context.buffer_bindings[binding_number(target)] = buffer_named(context, name)
    bound: BufferRange | None = ranges[index]
    if buffer is None or bound is None:
        ranges[index] = None if buffer is None else BufferRange(buffer, start, size)
    elif bound.buffer is not buffer or bound.start != start or bound.size != size:
        bound.buffer, bound.start, bound.size = buffer, start, size
    else:
        return
    if buffer is not None and target == gl.GL_UNIFORM_BUFFER:
        buffer.sampled = True
    context.pipelines.sources_changed(context.state)


@command(listed=False)
def glBindBufferBase(context: Context, target: GLenum, index: Unsigned, buffer: Unsigned) -> None:
    """Bind a buffer to one binding point of a target, and to the target itself."""
    _bind_range(context, target, index, buffer, 0, 0)


@command(listed=False)
def glBindBufferRange(
    context: Context, target: GLenum, index: Unsigned, buffer: Unsigned, offset: Bytes, size: Bytes
) -> None:
    """As glBindBufferBase, for part of the buffer."""
    if buffer:
        not_negative(offset, "offset")
        if size <= 0:
            raise invalid_value("the size must be positive")
    _bind_range(context, target, index, buffer, offset if buffer else 0, size)


@command(listed=False)
def glIsEnabledi(context: Context, target: GLenum, index: Unsigned) -> int:
    """Say whether one draw buffer has blending."""
    return 1 if _buffer_bits(context.state, _capability(target), index) else 0


@command("glGetBooleani_v glGetIntegeri_v glGetInteger64i_v", listed=False)
def get_indexed(context: Context, target: GLenum, index: Unsigned) -> Answer:
    """Return a piece of state that has an index."""
    if target in (gl.GL_BLEND, gl.GL_COLOR_WRITEMASK):
        found: cython.longlong = _buffer_bits(context.state, target, index)
        return context.answer.of([found & 1, found >> 1 & 1, found >> 2 & 1, found >> 3][: _bits_each(target)])
    if target == gl.GL_SAMPLE_MASK_VALUE:  # Its bits count, not its size.
        check_index(index, 1, "words in the sample mask")
        return context.answer.of_one(from_integer(whole(context.state.values[SAMPLE_MASK_OFFSET]), gl.GL_INT, False))
    buffer_target, field = _RANGE_FIELDS[
        one_of(target, _RANGE_FIELDS, "indexed state, such as GL_UNIFORM_BUFFER_BINDING")
    ]
    ranges: list[BufferRange | None] = _ranges_of(context, buffer_target)
    check_index(index, len(ranges), "binding points")
    bound: BufferRange | None = ranges[index]
    return context.answer.of_one(0 if bound is None else (bound.buffer.name, bound.start, bound.size)[field])

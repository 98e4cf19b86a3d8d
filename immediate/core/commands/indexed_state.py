"""State of which there is one for each draw buffer or binding point (OpenGL 3.3, sections 2.9.1, 4.1, 4.2 and 6.1)."""

from __future__ import annotations

from immediate.binding.annotations import Boolean, GLenum, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data
from immediate.binding.numbers import as_signed
from immediate.core.commands.buffer_bindings import buffer_named
from immediate.core.commands.buffers import byte_count
from immediate.core.commands.rules import check_index, command, not_negative, one_of
from immediate.core.objects.arrays import BufferRange
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS

ALIGNMENTS = {gl.GL_UNIFORM_BUFFER: 16, gl.GL_TRANSFORM_FEEDBACK_BUFFER: 4}
_RANGE_FIELDS = {
    getattr(gl, f"GL_{stem}_BUFFER_{field}"): (getattr(gl, f"GL_{stem}_BUFFER"), place)
    for stem in ("UNIFORM", "TRANSFORM_FEEDBACK")
    for place, field in enumerate(("BINDING", "START", "SIZE"))
}
# The table holds the first draw buffer's value, and under these keys, the bits in which each of the others differs.
_EXCEPTIONS = {gl.GL_BLEND: "blend exceptions", gl.GL_COLOR_WRITEMASK: "mask exceptions"}


def _per_buffer(name: int) -> list[list[int]]:
    first, exceptions = current().state.get(name), current().state.integer(_EXCEPTIONS[name])
    return [
        [int(value) ^ exceptions >> len(first) * buffer + bit & 1 for bit, value in enumerate(first)]
        for buffer in range(DRAW_BUFFERS)
    ]


def _set_for_buffer(name: int, index: int, *values: int) -> None:
    check_index(index, DRAW_BUFFERS, "draw buffers")
    rows = _per_buffer(name)
    rows[index] = list(values)
    differences = (value ^ first for row in rows for value, first in zip(row, rows[0], strict=True))
    current().state.set(name, *rows[0])
    current().state.set(_EXCEPTIONS[name], sum(differs << bit for bit, differs in enumerate(differences)))


def _capability(target: int) -> int:
    return one_of(target, (gl.GL_BLEND,), "GL_BLEND, the one capability that each draw buffer has")


@command()
def glEnablei(context: Context, target: GLenum, index: Unsigned) -> None:
    """Turn blending on for one draw buffer."""
    _set_for_buffer(_capability(target), index, 1)


@command()
def glDisablei(context: Context, target: GLenum, index: Unsigned) -> None:
    """Turn blending off for one draw buffer."""
    _set_for_buffer(_capability(target), index, 0)


@command()
def glColorMaski(context: Context, index: Unsigned, r: Boolean, g: Boolean, b: Boolean, a: Boolean) -> None:
    """As glColorMask, for one draw buffer."""
    _set_for_buffer(gl.GL_COLOR_WRITEMASK, index, r, g, b, a)


@command()
def glSampleMaski(context: Context, maskNumber: Unsigned, mask: Unsigned) -> None:
    """Choose the samples that GL_SAMPLE_MASK keeps."""
    check_index(maskNumber, 1, "words in the sample mask")
    context.state.set("sample mask", mask)


def _bind_range(target: int, index: int, name: int, start: int = 0, size: int = 0) -> None:
    context = current()
    one_of(target, ALIGNMENTS, "GL_UNIFORM_BUFFER or GL_TRANSFORM_FEEDBACK_BUFFER")
    ranges = context.buffer_ranges[target]
    check_index(index, len(ranges), "binding points")
    if start % ALIGNMENTS[target]:
        raise invalid_value(f"the offset must be a multiple of {ALIGNMENTS[target]}")
    if target == gl.GL_TRANSFORM_FEEDBACK_BUFFER and context.backend.transform_feedback:
        raise invalid_operation("transform feedback is in progress")
    buffer = context.buffer_bindings[target] = buffer_named(context, name)
    ranges[index] = BufferRange(buffer, start, size) if buffer else None
    if buffer and target == gl.GL_UNIFORM_BUFFER:
        buffer.sampled = True
    context.pipelines.sources_changed(context.state)


@command(listed=False)
def glBindBufferBase(context: Context, target: GLenum, index: Unsigned, buffer: Unsigned) -> None:
    """Bind a buffer to one binding point of a target, and to the target itself."""
    _bind_range(target, index, buffer)


@command(listed=False)
def glBindBufferRange(
    context: Context, target: GLenum, index: Unsigned, buffer: Unsigned, offset: Data, size: Data
) -> None:
    """As glBindBufferBase, for part of the buffer."""
    offset, size = (byte_count(offset), byte_count(size)) if buffer else (0, 1)
    not_negative(offset, "offset")
    if size <= 0:
        raise invalid_value("the size must be positive")
    _bind_range(target, index, buffer, offset, size)


def _look_up(name: int, index: int) -> list[int]:
    if name in _EXCEPTIONS:
        check_index(index, DRAW_BUFFERS, "draw buffers")
        return _per_buffer(name)[index]
    if name == gl.GL_SAMPLE_MASK_VALUE:
        check_index(index, 1, "words in the sample mask")
        return [current().state.integer("sample mask")]
    target, field = _RANGE_FIELDS[one_of(name, _RANGE_FIELDS, "state that has an index")]
    ranges = current().buffer_ranges[target]
    check_index(index, len(ranges), "binding points")
    return [(bound.buffer.name, bound.start, bound.size)[field] if (bound := ranges[index]) else 0]


@command(listed=False)
def glIsEnabledi(context: Context, target: GLenum, index: Unsigned) -> int:
    """Say whether one draw buffer has blending."""
    return int(_look_up(_capability(target), index)[0])


@command("glGetBooleani_v glGetIntegeri_v glGetInteger64i_v", listed=False)
def get_indexed(context: Context, target: GLenum, index: Unsigned) -> Answer:
    """Return a piece of state that has an index."""
    values = _look_up(target, index)
    if target == gl.GL_SAMPLE_MASK_VALUE:  # Its bits count, not its size.
        values = [as_signed(values[0])]
    return context.answer.of(values)

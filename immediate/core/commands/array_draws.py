"""Drawing from vertex arrays (OpenGL 3.3, section 2.8)."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Mode, Unsigned
from immediate.binding.arguments import DTYPES, Data, buffer_offset, memory_of, read_addresses, read_array
from immediate.binding.numbers import LOW_WORD, from_integer
from immediate.binding.vectors import read_values
from immediate.core.commands.capacity import MOST_BARE_VERTICES
from immediate.core.commands.rules import command, not_negative
from immediate.core.commands.vertex_specification import give_attribute, glBegin, glEnd
from immediate.core.draw.array_sources import BOUND_VERTICES, STREAMED_VERTICES, counts_primitives, draw_elements
from immediate.core.draw.bound_draws import is_worth_keeping, keep_elements
from immediate.core.draw.elements import Elements, consecutive, from_indices, indexed_in_buffer, indexed_in_memory
from immediate.core.draw.fetch import read_element, slots_to_read
from immediate.core.objects.arrays import Buffer, ClientArray
from immediate.core.state.context import Context
from immediate.core.state.modes import mode_fault
from immediate.errors import NotListable, invalid_enum, invalid_value, unsupported
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import as_key, floats_from, local_floats, longs_of, whole, words_of


@cython.cfunc
@cython.inline
def _check_mode(mode: Mode) -> None:
    if mode > gl.GL_TRIANGLE_STRIP_ADJACENCY:
        raise mode_fault(mode)


@cython.cfunc
def _check_index_type(type: GLenum) -> None:
    if type not in (gl.GL_UNSIGNED_BYTE, gl.GL_UNSIGNED_SHORT, gl.GL_UNSIGNED_INT):
        raise invalid_enum(type, "GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT or GL_UNSIGNED_INT")


@cython.cfunc
def _check_range(start: Unsigned, end: Unsigned) -> None:
    if end < start:
        raise invalid_value("end must not be less than start")


@cython.cfunc
@cython.inline
def _check_unlisted(context: Context) -> None:
    """The recording of a cached function is a list with no name, and may hold instanced draws."""
    if context.compiling is not None and context.compiling.name:
        raise NotListable(gl.GL_INVALID_OPERATION, "a display list cannot hold an instanced draw")


@cython.cfunc
@cython.exceptval(check=False)
def _restart_index(context: Context) -> Integer:
    restarts: cython.bint = context.state.number(gl.GL_PRIMITIVE_RESTART) != 0
    return whole(context.state.number(gl.GL_PRIMITIVE_RESTART_INDEX)) if restarts else -1


@cython.cfunc
def _draw_arrays(context: Context, mode: Mode, first: Integer, count: Integer, instances: Integer) -> Action:
    not_negative(first, "first")
    not_negative(count, "count")
    not_negative(instances, "instancecount")
    _check_mode(mode)
    return draw_elements(context, mode, consecutive(first, count), instances)


@cython.cfunc
@cython.inline
def _indexed(context: Context, count: Integer, type: GLenum, indices: Data, base: Integer) -> Elements:
    size: cython.int = 1 if type == gl.GL_UNSIGNED_BYTE else 2 if type == gl.GL_UNSIGNED_SHORT else 4
    buffer: Buffer | None = context.vertex_array.elements
    if buffer is None:
        return indexed_in_memory(memory_of(indices, DTYPES[as_key(type)]), count, size, _restart_index(context), base)
    return indexed_in_buffer(buffer, buffer_offset(indices), count, size, _restart_index(context), base)


@cython.cfunc
def _draw_elements(
    context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data, instances: Integer, base: Integer
) -> Action:
    not_negative(count, "count")
    not_negative(instances, "instancecount")
    _check_mode(mode)
    _check_index_type(type)
    return draw_elements(context, mode, _indexed(context, count, type, indices, base), instances)


def _in_turn(actions: list[Any]) -> None:
    for action in actions:
        action()


@cython.cfunc
def _keep(context: Context, actions: list[Any], action: Action) -> None:
    """Finish one of several draws, unless a list is to store them together."""
    if action is not None and context.compiling is not None:
        actions.append(action)
    elif action is not None:
        action()


@cython.cfunc
def _not_negative(data: Data, count: Integer, name: str) -> Any:
    values = read_values(data, count, gl.GL_INT)
    i: cython.Py_ssize_t
    words: cython.p_uint = words_of(values)
    signs: cython.uint = 0
    for i in range(count):
        signs |= words[i]
    not_negative(from_integer(signs, gl.GL_INT, False), name)
    return values


@cython.cfunc
def _pointers(context: Context, indices: Data, count: Integer) -> list[Data]:
    """Read a list of arrays or offsets, or a C array of pointers."""
    if isinstance(indices, list | tuple) or (isinstance(indices, np.ndarray) and indices.ndim > 1):
        if len(indices) < count:
            raise ValueError(f"expected {count} arrays of indices, but got {len(indices)}")
        return list(indices[:count])
    if context.vertex_array.elements is not None:
        return list(read_array(indices, count, np.uintp).tolist())
    return read_addresses(indices, count)


@cython.cfunc
def _total_to_join(context: Context, counts: Any, draws: Integer) -> Integer:
    """Return the vertices of some draws if they are many and short, and so best made as one that restarts. Else 0."""
    lengths: cython.p_uint = words_of(counts)
    total: Integer = 0
    i: cython.Py_ssize_t
    for i in range(draws):
        total += lengths[i]
    joins: cython.bint = STREAMED_VERTICES <= total < min(BOUND_VERTICES * draws, MOST_BARE_VERTICES)
    # Selection, feedback and the stipple take each primitive through the batch in any case.
    joins = joins and context.in_mode(gl.GL_RENDER) and not context.state.number(gl.GL_LINE_STIPPLE)
    return total if joins and context.compiling is None and not counts_primitives(context) else 0


@cython.cfunc
def _joined_ranges(starts: Any, lengths: Any, draws: Integer, total: Integer) -> Elements:
    indices, restarts = np.empty(total, np.uint32), np.empty(draws, np.int64)
    numbers: cython.p_uint = words_of(indices)
    ends: cython.p_longlong = longs_of(restarts)
    firsts: cython.p_uint = words_of(starts)
    counts: cython.p_uint = words_of(lengths)
    done: cython.Py_ssize_t = 0
    draw: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for draw in range(draws):
        for i in range(counts[draw]):
            numbers[done + i] = firsts[draw] + i
        done = ends[draw] = done + counts[draw]
    return from_indices(indices, restarts[:-1], 0)


@cython.cfunc
def _joined_indices(context: Context, counts: Any, type: GLenum, pointers: list[Data], bases: Any) -> Elements:
    parts: list[Any] = []
    ends: list[Any] = []
    done: cython.Py_ssize_t = 0
    for count, pointer, base in zip(counts, pointers, bases, strict=True):
        part: Elements = _indexed(context, count, type, pointer, base)
        parts.append(part.numbers())
        ends += [done + end for end in part.run_ends()]
        done += part.count
    return from_indices(np.concatenate(parts).clip(0, LOW_WORD).astype(np.uint32), np.array(ends[:-1]), 0)


@cython.cfunc
def _multi_draw_elements(
    context: Context, mode: Mode, counts: Data, type: GLenum, indices: Data, draws: Integer, bases: Data
) -> Action:
    not_negative(draws, "drawcount")
    _check_mode(mode)
    _check_index_type(type)
    values, pointers = _not_negative(counts, draws, "count"), _pointers(context, indices, draws)
    offsets = bytes(4 * draws) if bases is None else read_values(bases, draws, gl.GL_INT)
    lengths, added = memoryview(values).cast("i"), memoryview(offsets).cast("i")
    buffer: Buffer | None = context.vertex_array.elements
    total: Integer = _total_to_join(context, values, draws)
    if total and buffer is not None and not buffer.mapped:
        starts = tuple([buffer_offset(pointer) for pointer in pointers])
        key = (buffer.generation, type, _restart_index(context), values, offsets, starts)
        joined: Elements | None = context.repeats.get(key)
        if joined is None and context.repeats.admits(key, 16 * total):  # Joining them once would gain nothing.
            joined = _joined_indices(context, lengths, type, pointers, added)
            keep_elements(context, key, joined)
        if joined is not None:
            return draw_elements(context, mode, joined, 1)
    actions: list[Any] = []
    for count, pointer, base in zip(lengths, pointers, added, strict=True):
        _keep(context, actions, _draw_elements(context, mode, count, type, pointer, 1, base))
    return functools.partial(_in_turn, actions)


@command()
def glDrawArrays(context: Context, mode: Mode, first: Integer, count: Integer) -> Action:
    """Draw `count` consecutive elements of the enabled arrays."""
    return _draw_arrays(context, mode, first, count, 1)


@command()
def glMultiDrawArrays(context: Context, mode: Mode, first: Data, count: Data, drawcount: Integer) -> Action:
    """As glDrawArrays, for each of `drawcount` ranges."""
    not_negative(drawcount, "drawcount")
    _check_mode(mode)
    starts, lengths = _not_negative(first, drawcount, "first"), _not_negative(count, drawcount, "count")
    total: Integer = _total_to_join(context, lengths, drawcount)
    if total:
        joined: Elements | None = context.repeats.get((starts, lengths))
        if joined is None:
            joined = _joined_ranges(starts, lengths, drawcount, total)
            if is_worth_keeping(context, (starts, lengths), total):
                keep_elements(context, (starts, lengths), joined)
        return draw_elements(context, mode, joined, 1)
    firsts: cython.p_uint = words_of(starts)
    counts: cython.p_uint = words_of(lengths)
    actions: list[Any] = []
    i: cython.Py_ssize_t
    for i in range(drawcount):
        _keep(context, actions, _draw_arrays(context, mode, firsts[i], counts[i], 1))
    return functools.partial(_in_turn, actions)


@command()
def glMultiDrawElements(
    context: Context, mode: Mode, count: Data, type: GLenum, indices: Data, drawcount: Integer
) -> Action:
    """As glDrawElements, for each of `drawcount` arrays of indices."""
    return _multi_draw_elements(context, mode, count, type, indices, drawcount, None)


@command()
def glDrawElements(context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data) -> Action:
    """Draw the elements of the enabled arrays that `indices` names."""
    return _draw_elements(context, mode, count, type, indices, 1, 0)


@command()
def glDrawRangeElements(
    context: Context, mode: Mode, start: Unsigned, end: Unsigned, count: Integer, type: GLenum, indices: Data
) -> Action:
    """As glDrawElements, with a promise that the indices lie from `start` to `end`."""
    _check_range(start, end)
    return _draw_elements(context, mode, count, type, indices, 1, 0)


@command()
def glDrawArraysInstanced(
    context: Context, mode: Mode, first: Integer, count: Integer, instancecount: Integer
) -> Action:
    """As glDrawArrays, once for each value of gl_InstanceID."""
    _check_unlisted(context)
    return _draw_arrays(context, mode, first, count, instancecount)


@command()
def glDrawElementsInstanced(
    context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data, instancecount: Integer
) -> Action:
    """As glDrawElements, once for each value of gl_InstanceID."""
    _check_unlisted(context)
    return _draw_elements(context, mode, count, type, indices, instancecount, 0)


@command()
def glDrawElementsBaseVertex(
    context: Context, mode: Mode, count: Integer, type: GLenum, indices: Data, basevertex: Integer
) -> Action:
    """As glDrawElements, with a number added to each index."""
    return _draw_elements(context, mode, count, type, indices, 1, basevertex)


@command()
def glDrawRangeElementsBaseVertex(
    context: Context,
    mode: Mode,
    start: Unsigned,
    end: Unsigned,
    count: Integer,
    type: GLenum,
    indices: Data,
    basevertex: Integer,
) -> Action:
    """As glDrawRangeElements, with a number added to each index."""
    _check_range(start, end)
    return _draw_elements(context, mode, count, type, indices, 1, basevertex)


@command()
def glDrawElementsInstancedBaseVertex(
    context: Context,
    mode: Mode,
    count: Integer,
    type: GLenum,
    indices: Data,
    instancecount: Integer,
    basevertex: Integer,
) -> Action:
    """As glDrawElementsInstanced, with a number added to each index."""
    _check_unlisted(context)
    return _draw_elements(context, mode, count, type, indices, instancecount, basevertex)


@command()
def glMultiDrawElementsBaseVertex(
    context: Context, mode: Mode, count: Data, type: GLenum, indices: Data, drawcount: Integer, basevertex: Data
) -> Action:
    """As glDrawElementsBaseVertex, for each of `drawcount` arrays of indices."""
    return _multi_draw_elements(context, mode, count, type, indices, drawcount, basevertex)


@command(listed=False)
def glPrimitiveRestartIndex(context: Context, index: Unsigned) -> None:
    """Choose the index that, under GL_PRIMITIVE_RESTART, ends a primitive and starts the next."""
    context.state.store(gl.GL_PRIMITIVE_RESTART_INDEX, index)


@command(listed=False, anywhere=True)
def glArrayElement(context: Context, i: Integer) -> None:
    """Give one element of each enabled array, as glColor, glVertex and the rest would. A list stores those."""
    if i & LOW_WORD == _restart_index(context):
        if context.compiling is not None:
            raise unsupported("primitive restart by glArrayElement in a display list")
        if context.recorder.inside:
            glEnd(context)
            glBegin(context, context.recorder.mode)
        return
    not_negative(i, "index")
    slots: cython.longlong = slots_to_read(context, True)
    rows = local_floats(4 * layout.SLOTS)
    slot: cython.int
    for slot in range(layout.SLOTS):
        if slots >> slot & 1:
            array: ClientArray = context.vertex_array.array_for(slot)
            read_element(array, slot, 0 if context.vertex_array.divisor_for(slot) else i, floats_from(rows, 4 * slot))
    for slot in range(layout.SLOTS - 1, -1, -1):  # The position comes last.
        if slots >> slot & 1:
            give_attribute(context, slot, rows[4 * slot], rows[4 * slot + 1], rows[4 * slot + 2], rows[4 * slot + 3])

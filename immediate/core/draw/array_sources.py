"""Choose how a draw from arrays is made: copied into the batch, from buffers of its own, or from a cache."""

import functools
from typing import Any

import cython

from immediate.binding.annotations import Action
from immediate.core.commands.capacity import MOST_BARE_VERTICES, MOST_INSTANCED_VERTICES, MOST_INSTANCES, check_capacity
from immediate.core.draw.elements import Elements, consecutive
from immediate.core.draw.fetch import (
    array_for,
    columns_of,
    has_vertex_shader,
    record_sources,
    slots_to_read,
    source_of,
    sources_of,
)
from immediate.core.draw.whole_arrays import WholeArrays
from immediate.core.objects.arrays import Buffer, ClientArray
from immediate.core.objects.listed_arrays import ListedArrays
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl
from immediate.glsl.layout import GENERIC, POSITION, SLOTS, VERTEX_INDEX

_MANY_INDICES = 2048  # With this many, sending each shared vertex once saves more than the flush costs.
_CACHED_VERTICES = 128  # Copying fewer into the batch costs less than finding their static buffers and drawing those.
_MOST_REPEATS = 8192  # In the cache, however small they are.
_LARGE_DRAW = 65536  # Vertices. A smaller draw takes little memory before it finds that its arrays are short.


def _check_drawable() -> None:
    current().check_drawable()


@cython.cfunc
def _divided_slots(context: Context, slots: cython.longlong) -> cython.longlong:
    """Return those of some slots whose arrays advance with the instance."""
    divided: cython.longlong = context.vertex_array.divided
    return slots & (divided | (divided & context.vertex_array.enabled) >> GENERIC & 1)


@cython.cfunc
def _check_large(context: Context, slots: cython.longlong, elements: Elements, instances: cython.longlong) -> None:
    """Refuse a draw that is past a limit, or past the end of its arrays, before any memory is spent on it."""
    slot: cython.int
    if instances > 1:
        check_capacity(instances, MOST_INSTANCES, "instances")
        check_capacity(elements.count * instances, MOST_INSTANCED_VERTICES, "vertices over all instances")
    if elements.indices is None:
        slots &= ~_divided_slots(context, slots)
        for slot in range(SLOTS):
            if slots >> slot & 1:
                source_of(array_for(context, slot), slot, consecutive(elements.end - 1, 1))
        if not slots:
            check_capacity(elements.count, MOST_BARE_VERTICES, "vertices that have no array")


@cython.cfunc
def _fits_batch(
    context: Context, mode: cython.int, slots: cython.longlong, elements: Elements, instances: cython.longlong
) -> cython.bint:
    if instances > 1 or mode > gl.GL_POLYGON or elements.restarts or _divided_slots(context, slots):
        return False
    return context.pipelines.executable is None or not context.pipelines.executable.counts_primitives


@cython.cfunc
def _has_vertices(
    context: Context, slots: cython.longlong, elements: Elements, instances: cython.longlong
) -> cython.bint:
    """Without positions there are no vertices, unless a shader makes them."""
    if not (elements.count and instances and (slots >> POSITION & 1 or has_vertex_shader(context))):
        return False
    if elements.count * instances > _LARGE_DRAW:
        _check_large(context, slots, elements, instances)
    return True


@cython.cfunc
def draw_elements(context: Context, mode: cython.int, elements: Elements, instances: cython.longlong) -> Action:
    """Read the arrays, and draw. While a list is being compiled, return what will draw."""
    compiling: cython.bint = context.compiling is not None
    slots: cython.longlong = slots_to_read(context, compiling)
    if not _has_vertices(context, slots, elements, instances):
        return _check_drawable
    shares: cython.bint = elements.indices is not None and elements.count >= _MANY_INDICES and not compiling
    if shares or not _fits_batch(context, mode, slots, elements, instances):
        return WholeArrays(context, mode, slots, elements, instances)
    sources: list[Any] = sources_of(context, slots, elements)
    if not compiling:
        context.check_mode(mode)
        context.prepare()
        record_sources(context.recorder, mode, sources, elements)
        return None
    return ListedArrays(mode, columns_of(sources, elements))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def may_repeat(context: Context, count: cython.longlong, instances: cython.longlong) -> cython.bint:
    return context.compiling is None and (count >= _CACHED_VERTICES or instances > 1)


@cython.cfunc
def repeat_key(
    context: Context, mode: cython.int, count: cython.longlong, instances: cython.longlong, named: Any
) -> Any:
    """Return all that decides a draw from buffer objects. Any other draw gets None.

    `named` says which elements it takes. The buffers' generations stand for their contents.
    """
    slots: cython.longlong = slots_to_read(context, False)
    slot: cython.int
    if not slots:
        return None
    key: list[Any] = [mode, count, instances, slots, named]
    generations: cython.longlong = 0
    for slot in range(SLOTS):
        if not slots >> slot:
            break
        if slots >> slot & 1:
            array: ClientArray = array_for(context, slot)
            if array.buffer is None:
                return None
            key.append(array.description())
            generations += array.buffer.generation
    key.append(generations)
    if context.pipelines.executable is not None:
        key.append(VERTEX_INDEX in context.pipelines.executable.slots)
    if not slots >> POSITION & 1:
        key.append(context.streams.current_array[GENERIC].tobytes())
    return tuple(key)


@cython.cfunc
def draw_and_cache(
    context: Context, key: Any, mode: cython.int, elements: Elements, instances: cython.longlong, indices: Buffer | None
) -> Action:
    """As `draw_elements`, for a draw that has a key but is not in the cache. One that comes only once never is."""
    slots: cython.longlong = slots_to_read(context, False)
    slot: cython.int
    least: cython.longlong = context.repeats.capacity // _MOST_REPEATS
    if not (context.repeats.admits(key, least) and _has_vertices(context, slots, elements, instances)):
        return draw_elements(context, mode, elements, instances)
    buffers: dict[Any, int] = {} if indices is None else {indices: 0}
    for slot in range(SLOTS):
        if slots >> slot & 1:
            buffers[array_for(context, slot).buffer] = 0
    arrays: WholeArrays = WholeArrays(context, mode, slots, elements, instances)
    size = min(max(arrays.size(), least), context.repeats.capacity)
    arrays.kept = context.repeats.add(key, arrays, size, functools.partial(arrays.release, context), buffers)
    return arrays

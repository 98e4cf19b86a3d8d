"""Choose how a draw from arrays is made: copied into the batch, bound where it lies, or saved for a display list."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action
from immediate.core.commands.capacity import (
    MOST_BARE_VERTICES,
    MOST_INSTANCED_VERTICES,
    MOST_INSTANCES,
    MOST_OBSERVED_VERTICES,
    check_capacity,
)
from immediate.core.device.draws import Pipeline
from immediate.core.device.executable_state import ExecutableState
from immediate.core.draw.bound_draws import Binder, driver_takes, is_streamed
from immediate.core.draw.columns import AS_NUMBERS
from immediate.core.draw.elements import Elements, consecutive, from_indices
from immediate.core.draw.fetch import (
    checked_address,
    column_of,
    columns_of,
    copy_into_batch,
    has_vertex_shader,
    slots_to_read,
)
from immediate.core.draw.index_lists import WITHOUT_NEIGHBOURS, own_vertices
from immediate.core.draw.spans import Span
from immediate.core.objects.arrays import Buffer, ClientArray, VertexArrays, new_array
from immediate.core.objects.listed_arrays import ListedArrays
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl
from immediate.glsl.layout import POSITION, SLOTS, WIDTHS

# Copying fewer vertices into the batch, where they merge with others, costs less than a draw call of their own.
BOUND_VERTICES = 128  # If they are in buffer objects.
STREAMED_VERTICES = 1024  # If they must be copied either way.
_LARGE_DRAW = 65536  # Vertices. A smaller draw takes little memory before it finds that its arrays are short.


def _check_drawable() -> None:
    current().check_drawable()


@cython.cfunc
def _check_large(arrays: VertexArrays, slots: cython.longlong, elements: Elements, instances: cython.longlong) -> None:
    """Refuse a draw that is past a limit, or past the end of its arrays, before any memory is spent on it."""
    slot: cython.int
    if instances > 1:
        check_capacity(instances, MOST_INSTANCES, "instances")
        check_capacity(elements.count * instances, MOST_INSTANCED_VERTICES, "vertices over all instances")
    if not elements.size:
        slots &= ~arrays.divided_slots()
        for slot in range(SLOTS):
            if slots >> slot & 1 and not checked_address(arrays.array_for(slot), elements.end):
                column_of(arrays.array_for(slot), slot, consecutive(elements.end - 1, 1))
        if not slots:
            check_capacity(elements.count, MOST_BARE_VERTICES, "vertices when it reads no vertex array")


@cython.cfunc
@cython.inline
def _is_one_primitive(
    arrays: VertexArrays, slots: cython.longlong, mode: cython.int, elements: Elements, instances: cython.longlong
) -> cython.bint:
    """Say whether one glBegin and glEnd could make a draw."""
    simple: cython.bint = instances == 1 and mode <= gl.GL_POLYGON and elements.restarts is None
    return simple and not slots & arrays.divided_slots()


@cython.cfunc
@cython.inline
def counts_primitives(context: Context) -> cython.bint:
    """Say whether a shader could tell that a draw has been joined to others."""
    executable: ExecutableState | None = cython.cast(ExecutableState, context.pipelines.executable)
    return executable is not None and executable.counts_primitives


@cython.cfunc
def draw_elements(context: Context, mode: cython.int, elements: Elements, instances: cython.longlong) -> Action:
    """Read the arrays, and draw. While a list is being compiled, return what will draw."""
    arrays: VertexArrays = context.vertex_array
    slots: cython.longlong = slots_to_read(context, context.compiling is not None)
    # Without positions there are no vertices, unless a shader makes them.
    if not (elements.count and instances and (slots >> POSITION & 1 or has_vertex_shader(context))):
        return _check_drawable
    if elements.count * instances > _LARGE_DRAW:
        _check_large(arrays, slots, elements, instances)
    if context.compiling is None:
        _draw(context, arrays, slots, mode, elements, instances)
        return None
    if _is_one_primitive(arrays, slots, mode, elements, instances) and not counts_primitives(context):
        return ListedArrays(mode, columns_of(context, arrays, slots, elements))
    return SavedArrays(context, arrays, slots, mode, elements, instances)


@cython.cfunc
def _draw(
    context: Context,
    arrays: VertexArrays,
    slots: cython.longlong,
    mode: cython.int,
    elements: Elements,
    instances: cython.longlong,
) -> None:
    drawn_as: cython.int = mode
    if mode > gl.GL_POLYGON and not (context.pipelines.executable and context.pipelines.executable.geometry):
        drawn_as = WITHOUT_NEIGHBOURS[mode]
    context.check_mode(drawn_as)
    context.check_drawable()
    pipeline: Pipeline = context.recorder.pipeline
    if pipeline.observed is not None and instances > 1:
        count = elements.count * instances
        check_capacity(count, MOST_OBSERVED_VERTICES, "vertices over all instances in selection or feedback mode")
    # The CPU can run the fixed vertex stage on what is in the batch, and so need not wait for the GPU.
    seen: cython.bint = pipeline.observed is not None or (pipeline.stippled and _may_have_lines(context, drawn_as))
    seen = (seen and not has_vertex_shader(context)) or context.gathering
    streamed: cython.bint = is_streamed(context, arrays, slots, elements.end)
    if _is_one_primitive(arrays, slots, mode, elements, instances) and not counts_primitives(context):
        if seen or not _repays_draw(context, mode, elements, streamed):
            copy_into_batch(context, arrays, slots, mode, elements)
            return
    elif seen and (pipeline.observed is not None or context.gathering or not counts_primitives(context)):
        _copy_each(context, arrays, slots, mode, drawn_as, elements, instances)
        return
    if (streamed and not elements.is_dense()) or elements.end > 0x7FFFFFFF:
        saved: SavedArrays = SavedArrays(context, arrays, slots, mode, elements, instances)
        arrays, slots, elements = saved.arrays, saved.arrays.enabled, saved.elements
        streamed = is_streamed(context, arrays, slots, elements.end)
    binder: Binder | None = cython.cast(Binder, context.binder)
    context.binder = None  # A flush may run code that draws.
    if binder is None:
        binder = Binder()
    binder.draw(context, arrays, slots, mode, drawn_as, elements, instances, streamed)
    context.binder = binder


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _may_have_lines(context: Context, mode: cython.int) -> cython.bint:
    return context.recorder.batch.converter.primitive(mode) not in (gl.GL_POINTS, gl.GL_TRIANGLES)


@cython.cfunc
@cython.inline
def _repays_draw(context: Context, mode: cython.int, elements: Elements, streamed: cython.bint) -> cython.bint:
    """Say whether a draw that could be copied into the batch is better off with a draw call of its own."""
    if streamed:
        return elements.count >= STREAMED_VERTICES and elements.is_dense()
    if elements.count >= BOUND_VERTICES:
        return True
    # A program whose uniforms have just changed has its own draw call anyway.
    pipeline: Pipeline = context.recorder.pipeline
    last: Span | None = context.recorder.batch.last
    if pipeline.program is None or last is None:
        return False
    if last.pipeline is pipeline and last.uniforms is context.pipelines.uniforms:
        return False
    return (elements.start >= 0 or not elements.size) and driver_takes(context.recorder.batch.converter, mode)


@cython.cfunc
def _copy_each(
    context: Context,
    arrays: VertexArrays,
    slots: cython.longlong,
    mode: cython.int,
    drawn_as: cython.int,
    elements: Elements,
    instances: cython.longlong,
) -> None:
    """Copy each primitive of each instance into the batch."""
    divided: cython.longlong = slots & arrays.divided_slots()
    columns: dict[int, Any] = columns_of(context, arrays, slots & ~divided, elements)
    places = np.arange(elements.count)
    ends = elements.run_ends()
    slot: cython.int
    for instance in range(instances):
        for slot in range(SLOTS if divided else 0):
            if divided >> slot & 1:
                row: Elements = consecutive(instance // arrays.divisor_for(slot), 1)
                columns[slot] = column_of(arrays.array_for(slot), slot, row).repeat(elements.count, 0)
        for start, end in zip([0, *ends], ends, strict=False):
            run = places[start:end] if mode == drawn_as else own_vertices(mode, places[start:end])
            context.prepare()
            context.recorder.draw_columns(drawn_as, {number: column[run] for number, column in columns.items()})


@cython.final
@cython.cclass
class SavedArrays:
    """A draw with a copy of the elements that it names, as floats, in buffers that have no names."""

    arrays: VertexArrays
    mode: cython.int
    elements: Elements
    instances: cython.longlong

    def __init__(
        self,
        context: Context,
        arrays: VertexArrays,
        slots: cython.longlong,
        mode: cython.int,
        elements: Elements,
        instances: cython.longlong,
    ) -> None:
        self.arrays, self.mode, self.instances = VertexArrays(0), mode, instances
        places, named = np.arange(elements.count, dtype=np.uint32), elements
        if elements.size and elements.is_dense():
            places = elements.widened() - np.uint32(elements.lowest - elements.base)
            named = consecutive(elements.lowest, elements.end - elements.lowest)
        self.elements = from_indices(places, elements.restarts, 0)
        self.elements.converted = {}
        divided: cython.longlong = slots & arrays.divided_slots()
        slot: cython.int
        for slot, column in columns_of(context, arrays, slots & ~divided, named).items():
            self.save(slot, column, 0)
        for slot in range(SLOTS):
            if divided >> slot & 1:
                divisor: cython.longlong = arrays.divisor_for(slot)
                rows: Elements = consecutive(0, (instances + divisor - 1) // divisor)
                self.save(slot, column_of(arrays.array_for(slot), slot, rows), divisor)

    @cython.cfunc
    def save(self, slot: cython.int, column: Any, divisor: cython.longlong) -> None:
        array: ClientArray = new_array(WIDTHS[slot], gl.GL_FLOAT, 0, AS_NUMBERS)
        array.buffer = Buffer(0, column.reshape(-1).view(np.uint8))
        self.arrays.describe(slot, array)
        self.arrays.enable(slot, True)
        self.arrays.divide(slot, divisor)

    def __call__(self) -> None:
        _draw(current(), self.arrays, self.arrays.enabled, self.mode, self.elements, self.instances)

    def parts(self) -> list[Any]:
        """Return the arrays that it holds."""
        return [self.elements.stored, *[each.buffer.data for each in self.arrays.arrays if each.buffer is not None]]

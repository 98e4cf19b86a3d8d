"""A draw whose vertices stay out of the batch, in buffers of their own: each is sent once, and the indices are kept."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.core.commands.capacity import MOST_OBSERVED_VERTICES, check_capacity
from immediate.core.device.vertices import Vertices
from immediate.core.draw.elements import Elements, consecutive
from immediate.core.draw.fetch import array_for, columns_of, draw_columns, has_vertex_shader, source_of, sources_of
from immediate.core.state.context import Context, current
from immediate.generated import constants as gl
from immediate.glsl.layout import COLOR_INDEX, EDGE_FLAG, SLOTS
from immediate.memory import slot_bit

# With no geometry shader to see the neighbours: the mode that is left, and its vertices.
_WITHOUT_NEIGHBOURS: dict[int, tuple[int, Callable[[Array], Array]]] = {
    gl.GL_LINES_ADJACENCY: (gl.GL_LINES, lambda run: run[: len(run) // 4 * 4].reshape(-1, 4)[:, 1:3].ravel()),
    gl.GL_LINE_STRIP_ADJACENCY: (gl.GL_LINE_STRIP, lambda run: run[1:-1]),
    gl.GL_TRIANGLES_ADJACENCY: (gl.GL_TRIANGLES, lambda run: run[:-1:2]),
    gl.GL_TRIANGLE_STRIP_ADJACENCY: (gl.GL_TRIANGLE_STRIP, lambda run: run[:-1:2]),
}
_CORNERS = {gl.GL_POINTS: 1, gl.GL_LINES: 2, gl.GL_TRIANGLES: 3}


@cython.final
@cython.cclass
class WholeArrays:
    """One that is `kept` has static buffers until it is released."""

    mode: cython.int
    runs: list[Any]  # The indices of each primitive.
    edge_flags: Any
    vertices: Vertices
    kept: cython.bint
    static: dict[int, Any]  # By the state that changes the indices.

    def __init__(
        self, context: Context, mode: cython.int, slots: cython.longlong, elements: Elements, instances: cython.longlong
    ) -> None:
        count: cython.Py_ssize_t = elements.count
        slot: cython.int
        restarts = elements.restarts
        if elements.indices is not None and elements.end - elements.lowest <= 2 * count:
            places = elements.indices - np.uint32(elements.lowest - elements.base)
            elements = consecutive(elements.lowest, elements.end - elements.lowest)
        else:  # Few of the range are named, so each index gets a vertex.
            places = np.arange(count, dtype=np.uint32)
        divisors, per_instance = {}, {}
        for slot in range(SLOTS):
            divisor: cython.longlong = array_for(context, slot).divisor if slots >> slot & 1 else 0
            if divisor:
                rows: Elements = consecutive(0, (instances + divisor - 1) // divisor)
                per_instance[slot] = source_of(array_for(context, slot), slot, rows).as_column(rows)
                divisors[slot], slots = divisor, slots & ~slot_bit(slot)
        columns = columns_of(sources_of(context, slots, elements), elements) | per_instance
        columns.pop(COLOR_INDEX, None)
        self.edge_flags = columns.pop(EDGE_FLAG)[:, 0] if EDGE_FLAG in columns else None
        self.vertices = Vertices(columns, places, None, instances, divisors)
        self.runs = [places[start:end] for start, end in zip([0, *restarts], [*restarts, count], strict=True)]
        self.mode, self.kept, self.static = mode, False, {}

    def __call__(self) -> None:
        self.draw(current())

    @cython.cfunc
    def draw(self, context: Context) -> None:
        executable, converter = context.pipelines.executable, context.recorder.batch.converter
        mode: cython.int = self.mode
        keep = None
        if mode > gl.GL_POLYGON and not (executable and executable.geometry):
            mode, keep = _WITHOUT_NEIGHBOURS[mode]
        context.check_mode(mode)
        context.check_drawable()
        if not context.in_mode(gl.GL_RENDER):
            self.observe(context, mode, [keep(run) for run in self.runs] if keep else self.runs)
            return
        edge_flag: cython.bint = converter.outlined and context.streams.current[4 * EDGE_FLAG] != 0
        key: cython.int = mode << 3 | converter.outlined << 2 | converter.first_provokes << 1 | edge_flag
        geometry = self.static.get(key)
        if geometry is None:
            context.flush()
            indices = self.indices(context, mode, [keep(run) for run in self.runs] if keep else self.runs, edge_flag)
            if not len(indices):
                return
            if self.kept:
                geometry = self.static[key] = context.backend.retain(self.vertices.with_indices(indices))
            else:
                geometry = context.backend.load(self.vertices.with_indices(indices))
        context.prepare()
        context.recorder.draw_loaded(mode, geometry)

    @cython.cfunc
    def indices(self, context: Context, mode: cython.int, runs: list[Any], edge_flag: cython.bint) -> Any:
        if len(runs) == 1 and context.recorder.batch.converter.primitive(mode) == mode and mode in _CORNERS:
            return np.ascontiguousarray(runs[0][: len(runs[0]) - len(runs[0]) % _CORNERS[mode]])
        flags = np.broadcast_to(edge_flag, 1 << 32) if self.edge_flags is None else self.edge_flags
        return context.recorder.indices_of(mode, runs, flags)

    @cython.cfunc
    def observe(self, context: Context, mode: cython.int, runs: list[Any]) -> None:
        """Serve selection and feedback. The fixed stages take each primitive from the batch."""
        vertices: Vertices = self.vertices
        if vertices.instances > 1:
            count = vertices.index_count * vertices.instances
            check_capacity(count, MOST_OBSERVED_VERTICES, "vertices over all instances in this render mode")
        if has_vertex_shader(context):
            context.flush()
            indices = self.indices(context, mode, runs, context.streams.current[4 * EDGE_FLAG] != 0)
            if len(indices):
                geometry = context.backend.load(vertices.with_indices(indices))
                context.prepare()
                context.recorder.draw_loaded(mode, geometry)
            return
        for instance in range(vertices.instances):
            for run in runs:
                columns = {} if self.edge_flags is None else {EDGE_FLAG: self.edge_flags[run, None]}
                for slot, column in vertices.streams.items():
                    divisor = vertices.divisors.get(slot)
                    columns[slot] = column[np.full(len(run), instance // divisor) if divisor else run]
                draw_columns(mode, columns)

    def size(self) -> int:
        return sum([column.nbytes for column in self.vertices.streams.values()]) + self.vertices.indices.nbytes

    def release(self, context: Context) -> None:
        try:
            if self.static:
                context.flush()
        finally:
            while self.static:
                context.backend.discard(self.static.popitem()[1])

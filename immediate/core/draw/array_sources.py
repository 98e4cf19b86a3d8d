"""Turn the enabled arrays into a draw: vertices that join the batch, or whole arrays that are drawn by themselves."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from immediate.binding.annotations import Action
from immediate.binding.arguments import Array, may_overrun
from immediate.core.commands.capacity import (
    MOST_BARE_VERTICES,
    MOST_INSTANCED_VERTICES,
    MOST_INSTANCES,
    MOST_OBSERVED_VERTICES,
    check_capacity,
)
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.vertices import Vertices
from immediate.core.objects.arrays import ELEMENT_TYPES, PACKED_TYPES, Buffer, ClientArray
from immediate.core.objects.meshes import MESH_VERTICES, Mesh
from immediate.core.objects.repeats import Repeat, generation_of
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, leniency
from immediate.generated import constants as gl
from immediate.glsl.layout import COLOR_INDEX, EDGE_FLAG, GENERIC, POSITION, VERTEX_INDEX

# With this many indices, sending each shared vertex once saves more than the flush costs.
_MANY_INDICES = 2048
_LARGE_DRAW = 1 << 16  # Vertices. A smaller draw takes little memory before it finds that its arrays are short.
# With no geometry shader to see the neighbours: the mode that is left, and its vertices.
_WITHOUT_NEIGHBOURS: dict[int, tuple[int, Callable[[Array], Array]]] = {
    gl.GL_LINES_ADJACENCY: (gl.GL_LINES, lambda run: run[: len(run) // 4 * 4].reshape(-1, 4)[:, 1:3].ravel()),
    gl.GL_LINE_STRIP_ADJACENCY: (gl.GL_LINE_STRIP, lambda run: run[1:-1]),
    gl.GL_TRIANGLES_ADJACENCY: (gl.GL_TRIANGLES, lambda run: run[:-1:2]),
    gl.GL_TRIANGLE_STRIP_ADJACENCY: (gl.GL_TRIANGLE_STRIP, lambda run: run[:-1:2]),
}


class Elements(NamedTuple):
    """The elements that a draw names. All lie below `end`."""

    rows: slice | Array
    length: int
    end: int
    restarts: Sequence[int] = ()  # The places in `rows` at which a new primitive starts.

    def numbers(self) -> Array:
        return np.arange(self.end - self.length, self.end) if isinstance(self.rows, slice) else self.rows


class IndexRange(Hashable, Protocol):
    """Elements that have not been read yet. Equal ranges name the same ones until their buffer changes."""

    @property
    def buffer(self) -> Buffer | None: ...

    def read(self) -> Elements: ...


def enabled_arrays(everything: bool) -> dict[int, ClientArray]:
    """Return the arrays to read, by slot. One that no stage uses is left alone, since it may be stale."""
    context = current()
    arrays = {slot: array for slot, array in context.vertex_array.arrays.items() if array.enabled}
    if GENERIC in arrays:
        arrays[POSITION] = arrays.pop(GENERIC)
    if everything:
        return arrays
    executable = context.pipelines.executable
    if executable and executable.vertex:
        return {slot: array for slot, array in arrays.items() if slot in executable.slots or slot < GENERIC}
    return {slot: array for slot, array in arrays.items() if slot < GENERIC}


def draw_columns(mode: int, columns: dict[int, Array]) -> None:
    context = current()
    context.check_mode(mode)
    context.prepare()
    context.recorder.draw_columns(mode, columns)


def _draw_nothing() -> None:
    current().check_drawable()


def _draw_mesh(mode: int, mesh: Mesh) -> None:
    current().check_mode(mode)
    current().draw_mesh(mesh)


def padded(buffer: Buffer, needed: int) -> Buffer:
    """Under the stand-in, return a buffer that is too short with zeros after it, which is what a driver reads."""
    held = len(buffer.data)
    if needed <= held or buffer.mapped or not may_overrun(held, needed):
        return buffer
    return Buffer(buffer.name, np.pad(buffer.data, (0, needed - held)))


def _column(array: ClientArray, slot: int, rows: slice | Array, end: int) -> Array:
    try:
        return array.read(slot, rows, end)
    except CommandError:
        if not (leniency.on and array.buffer):
            raise
    element = (1 if array.type in PACKED_TYPES else min(array.size, 4)) * ELEMENT_TYPES[array.type].itemsize
    stride = array.stride or element
    beyond = len(array.buffer.data) // stride + 1  # This element is all zeros, and stands for any later one.
    if end > beyond and not isinstance(rows, slice):
        rows, end = np.minimum(rows.astype(np.int64), beyond), beyond + 1
    return array._replace(buffer=padded(array.buffer, array.start + (end - 1) * stride + element)).read(slot, rows, end)


def _read(arrays: dict[int, ClientArray], elements: Elements) -> dict[int, Array]:
    context = current()
    columns = {slot: _column(array, slot, elements.rows, elements.end) for slot, array in arrays.items()}
    if POSITION not in columns:
        columns[POSITION] = np.tile(context.streams.current_array[GENERIC], (elements.length, 1))
    if (executable := context.pipelines.executable) and VERTEX_INDEX in executable.slots:
        columns[VERTEX_INDEX] = elements.numbers()[:, None].astype(np.float32)
    return columns


class _WholeArrays:
    """A draw whose vertices stay out of the batch. One that is `kept` has static buffers until it is released."""

    def __init__(self, mode: int, runs: list[Array], edge_flags: Array | None, vertices: Vertices) -> None:
        self._mode, self._runs, self._edge_flags, self.vertices = mode, runs, edge_flags, vertices
        self.kept = False
        self._static: dict[Hashable, Geometry] = {}  # By the state that changes the indices.

    def __call__(self) -> None:
        context = current()
        executable, converter = context.pipelines.executable, context.recorder.batch.converter
        mode, keep = self._mode, None
        if mode in _WITHOUT_NEIGHBOURS and not (executable and executable.geometry):
            mode, keep = _WITHOUT_NEIGHBOURS[mode]
        context.check_mode(mode)
        context.check_drawable()
        if not context.in_mode(gl.GL_RENDER) and self.vertices.instances > 1:
            count = len(self.vertices.indices) * self.vertices.instances
            check_capacity(count, MOST_OBSERVED_VERTICES, "vertices over all instances in this render mode")
        edge_flag = bool(converter.outlined and context.streams.current_array[EDGE_FLAG, 0])
        key = (mode, converter.outlined, converter.first_provokes, edge_flag)
        if not (geometry := self._static.get(key)):
            context.flush()
            runs = [keep(run) for run in self._runs] if keep else self._runs
            flags = np.broadcast_to(edge_flag, 1 << 32) if self._edge_flags is None else self._edge_flags
            vertices = self.vertices.with_indices(context.recorder.indices_of(mode, runs, flags))
            if not len(vertices.indices):
                return
            if self.kept:
                geometry = self._static[key] = context.backend.retain(vertices)
            else:
                geometry = context.backend.load(vertices)
        context.prepare()
        context.recorder.draw_loaded(mode, geometry)

    def release(self, context: Context) -> None:
        try:
            if self._static:
                context.flush()
        finally:
            while self._static:
                context.backend.discard(self._static.popitem()[1])


def _whole_arrays(mode: int, arrays: dict[int, ClientArray], elements: Elements, instances: int) -> _WholeArrays:
    numbers = elements.numbers()
    lowest, places = int(numbers.min()), np.arange(elements.length, dtype=np.uint32)
    runs_from = elements.restarts
    if elements.end - lowest <= 2 * elements.length:  # Read each vertex once, unless few of the range are named.
        places = (numbers - lowest).astype(np.uint32)
        elements = Elements(slice(lowest, None), elements.end - lowest, elements.end)
    divisors = {slot: array.divisor for slot, array in arrays.items() if array.divisor}
    columns = _read({slot: array for slot, array in arrays.items() if slot not in divisors}, elements)
    for slot, divisor in divisors.items():
        columns[slot] = _column(arrays[slot], slot, slice(None), -(-instances // divisor))
    columns.pop(COLOR_INDEX, None)
    edge_flags = columns.pop(EDGE_FLAG)[:, 0] if EDGE_FLAG in columns else None
    vertices = Vertices(columns, places, instances=instances, divisors=divisors)
    return _WholeArrays(mode, np.split(places, runs_from), edge_flags, vertices)


def _has_vertices(arrays: dict[int, ClientArray], elements: Elements, instances: int) -> bool:
    """Without positions there are no vertices, unless a shader makes them."""
    executable = current().pipelines.executable
    return bool(elements.length and instances and (POSITION in arrays or (executable and executable.vertex)))


def _check_large(arrays: dict[int, ClientArray], elements: Elements, instances: int) -> None:
    """Refuse a draw that is past a limit, or past the end of its arrays, before any memory is spent on it."""
    if instances > 1:
        check_capacity(instances, MOST_INSTANCES, "instances")
        check_capacity(elements.length * instances, MOST_INSTANCED_VERTICES, "vertices over all instances")
    if isinstance(elements.rows, slice):
        own = {slot: array for slot, array in arrays.items() if not array.divisor}
        for slot, array in own.items():
            _column(array, slot, slice(elements.end - 1, None), elements.end)
        if not own:
            check_capacity(elements.length, MOST_BARE_VERTICES, "vertices that have no array")


def _cannot_join_batch(mode: int, arrays: dict[int, ClientArray], elements: Elements, instances: int) -> bool:
    executable = current().pipelines.executable
    return bool(
        instances > 1
        or mode > gl.GL_POLYGON
        or elements.restarts
        or (executable and executable.counts_primitives)
        or any(array.divisor for array in arrays.values())
    )


def draw_action(mode: int, elements: Elements, instances: int = 1) -> Action:
    """Read the arrays now, and return what draws them."""
    context = current()
    arrays, executable = enabled_arrays(context.compiling is not None), context.pipelines.executable
    if not _has_vertices(arrays, elements, instances):
        return _draw_nothing
    if elements.length * instances > _LARGE_DRAW:
        _check_large(arrays, elements, instances)
    shared = elements.length >= _MANY_INDICES and not isinstance(elements.rows, slice) and context.compiling is None
    if _cannot_join_batch(mode, arrays, elements, instances) or (shared and executable and executable.vertex):
        return _whole_arrays(mode, arrays, elements, instances)
    columns = _read(arrays, elements)
    if context.compiling is None or elements.length < MESH_VERTICES:
        return functools.partial(draw_columns, mode, columns)
    mesh = Mesh(lambda recorder: recorder.draw_columns(mode, columns), 0, 0)
    context.compiling.meshes.append(mesh)
    return functools.partial(_draw_mesh, mode, mesh)


def _kept(mode: int, arrays: dict[int, ClientArray], elements: Elements, instances: int, seen: Repeat) -> Repeat:
    if not _has_vertices(arrays, elements, instances):
        return seen._replace(action=_draw_nothing)
    if elements.length * instances > _LARGE_DRAW:
        _check_large(arrays, elements, instances)
    if elements.length < MESH_VERTICES and not _cannot_join_batch(mode, arrays, elements, instances):
        columns = _read(arrays, elements)
        return seen._replace(action=functools.partial(draw_columns, mode, columns), size=_size(columns))
    whole = _whole_arrays(mode, arrays, elements, instances)
    whole.kept = True
    size = _size(whole.vertices.streams) + whole.vertices.indices.nbytes
    return seen._replace(action=whole, size=size, release=functools.partial(whole.release, current()))


def _size(columns: dict[int, Array]) -> int:
    return sum(column.nbytes for column in columns.values())


def repeatable_action(mode: int, index_range: IndexRange, instances: int) -> Action:
    """As draw_action. A draw that lies wholly in buffer objects is kept when it comes for the second time."""
    context = current()
    arrays, executable = enabled_arrays(False), context.pipelines.executable
    buffers = [array.buffer for array in arrays.values() if array.buffer]
    if context.compiling is not None or not arrays or len(buffers) < len(arrays):
        return draw_action(mode, index_range.read(), instances)
    needs = executable and (bool(executable.vertex), executable.counts_primitives, VERTEX_INDEX in executable.slots)
    position = POSITION in arrays or context.streams.current_array[GENERIC].tobytes()
    key = (mode, index_range, instances, needs, position, *arrays.items())
    repeat = context.repeats.get(key)
    if repeat and repeat.action:
        return repeat.action
    elements = index_range.read()
    if repeat:
        repeat = _kept(mode, arrays, elements, instances, repeat)
    else:
        buffers += [index_range.buffer] if index_range.buffer else []
        repeat = Repeat(buffers, generation_of(buffers))
    context.repeats.add(key, repeat)
    return repeat.action or draw_action(mode, elements, instances)

"""Geometry of a display list that is large enough to be worth static buffers."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.core.device.backend import Backend
from immediate.core.device.draws import Draw
from immediate.core.device.vertices import Vertices
from immediate.core.draw.batch import Batch
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.welding import welded
from immediate.generated.constants import GL_TRIANGLES
from immediate.glsl.layout import EDGE_FLAG, SLOTS
from immediate.memory import bytes_of, floats_from, floats_of

# Below this, copying the vertices into the batch costs less than a draw call of their own.
MESH_VERTICES = 128


@cython.final
@cython.cclass
class Mesh:
    """Whole primitives, which `record` feeds to a recorder.

    `sets` masks the slots whose current value they change. `inherits` masks those of them that the first
    vertices take from the caller: those values are baked in, so the buffers serve only calls that repeat them.
    Every other attribute is a constant of the draw.
    """

    record: Any
    sets: cython.longlong
    inherited: list[int]
    deleted: cython.bint  # A list that is still running then has it recorded.

    def __init__(self, record: Callable[[Recorder], None], sets: int, inherits: int) -> None:
        self.record = record
        self.sets = sets
        self.inherited = [slot for slot in range(SLOTS) if inherits >> slot & 1]
        self.deleted = False


@cython.final
@cython.cclass
class BakedMesh:
    """A mesh in one context's static buffers."""

    backend: Any
    sets: cython.longlong
    pieces: list[Any]  # Geometry, index ranges, and the current attributes after it.
    final_array: Any
    final: cython.p_float
    baked_for: Any
    missed: Any

    def __init__(self, backend: Backend, sets: cython.longlong) -> None:
        self.backend = backend
        self.sets = sets
        self.pieces = []
        self.baked_for = self.missed = None

    @cython.cfunc
    def bake(self, record: Any, current: Any, outlined: cython.bint, first_provokes: cython.bint) -> None:
        scratch: Recorder = Recorder(Batch(self.retain, self.backend.activate))
        scratch.batch.converter.outlined = outlined
        scratch.batch.converter.first_provokes = first_provokes
        scratch.streams.assign_all(current, -1)
        record(scratch)
        scratch.flush()
        self.final_array, self.final = scratch.streams.current_array, scratch.streams.current

    def retain(self, vertices: Vertices, draws: list[Draw]) -> None:
        ranges = [(draw.primitive, draw.first_index, draw.count) for draw in draws]
        triangles = np.repeat([draw.primitive == GL_TRIANGLES for draw in draws], [draw.count for draw in draws])
        indices = vertices.indices[: vertices.index_count]
        fewer: Vertices = Vertices(*welded(vertices.streams_in_use(), vertices.count, indices, triangles))
        fewer.resumed = vertices.resumed
        geometry = self.backend.retain(fewer)
        geometry.vertex_count = vertices.count  # The statistics count the vertices that the program gave.
        self.pieces.append((geometry, ranges, draws[0].constants))

    @cython.cfunc
    def draw(self, recorder: Recorder) -> None:
        for geometry, ranges, attributes in self.pieces:
            if self.sets:
                recorder.streams.assign_some(floats_of(attributes), self.sets)
            recorder.batch.add_static(recorder.pipeline, geometry, ranges)
        if self.sets:
            recorder.streams.assign_some(self.final, self.sets)

    @cython.cfunc
    def release(self, recorder: Recorder) -> None:
        if self.pieces:
            recorder.flush()
        while self.pieces:
            self.backend.discard(self.pieces.pop()[0])
        self.baked_for = None


@cython.final
@cython.cclass
class BakedMeshes:
    """Those of one context. Each context that calls a list has its own, since drivers share no vertex arrays."""

    backend: Any
    recorder: Recorder
    baked: dict[Mesh, BakedMesh]

    def __init__(self, backend: Backend, recorder: Recorder) -> None:
        self.backend = backend
        self.recorder = recorder
        self.baked = {}

    @cython.ccall
    def ready(self, mesh: Mesh, outlined: cython.bint) -> BakedMesh | None:
        """Return buffers that fit this call, if any do. Bake them at first, and again for a second miss in a row."""
        if mesh.deleted:
            return None
        recorder: Recorder = self.recorder
        baked: BakedMesh | None = self.baked.get(mesh)
        if baked is None:
            baked = self.baked[mesh] = BakedMesh(self.backend, mesh.sets)
        edges: cython.int = 1 + (recorder.streams.current[4 * EDGE_FLAG] != 0) if outlined else 0
        key: Any = 2 * edges + recorder.batch.converter.first_provokes
        slot: cython.int
        for slot in mesh.inherited:
            key = (key, bytes_of(floats_from(recorder.streams.current, 4 * slot), 4))
        if key != baked.baked_for:
            if baked.baked_for is not None and key != baked.missed:
                baked.missed = key
                return None
            baked.release(recorder)
            baked.bake(mesh.record, recorder.streams.current_array, outlined, recorder.batch.converter.first_provokes)
            baked.baked_for = key
        baked.missed = None
        return baked

    def release(self, meshes: list[Mesh]) -> None:
        for mesh in meshes:
            baked: BakedMesh | None = self.baked.pop(mesh, None)
            if baked is not None:
                baked.release(self.recorder)

"""The primitives of a display list in static buffers. runs.py finds them, and core/replay.py draws them."""

import itertools
from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.core.device.backend import Backend
from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.playback.geometry import Interleaved
from immediate.core.device.sink import Sink
from immediate.core.device.vertices import Vertices
from immediate.core.draw.batch import INSTANCE_CONSTANTS, Batch
from immediate.core.draw.converter import Converter
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import Streams
from immediate.core.draw.welding import welded
from immediate.generated.constants import GL_TRIANGLES
from immediate.glsl.layout import EDGE_FLAG, GENERIC, MATERIAL, POSITION, SLOTS, TRANSFORM
from immediate.memory import bytes_of, copy_floats, floats_of, identity, same_attributes

# Below this, copying the vertices into the batch costs less than a draw call of their own.
MESH_VERTICES = 64
# A smaller mesh is baked at its second call. Baking costs as much as many copies, and some lists are called only once.
EAGER_VERTICES = 128
# A mesh whose state changes leave it fewer vertices than this for each draw call is better off in the batch, which can
# merge draws that are not neighbours. The state may be another later, so it is tried again after some calls.
FEWEST_DRAWN_VERTICES = 16
RESTING_CALLS = 64
STREAK_VERTICES = 192  # Copying these costs as much as the draw calls that a row of instances adds.
_serials = itertools.count(1)
_NOT_CURRENT = cython.declare(cython.longlong, 1 << POSITION | 1 << TRANSFORM | 1 << MATERIAL)


@cython.final
@cython.cclass
class Mesh:
    """Runs that share static buffers. `feed` gives one of them to a recorder, which has had all the earlier ones,
    and returns the bytes of the current attributes that the run began with.

    If the matrix or the material changes between them, each vertex names a palette entry of `entry_texels`: a matrix,
    and maybe a material after it. Each call writes those entries afresh, so one draw call can serve many runs.
    """

    feed: Any
    runs: list[Any]
    vertices: cython.Py_ssize_t
    entry_texels: cython.int
    deleted: cython.bint  # A list that is still running then has its runs replayed.
    caller: cython.longlong  # The serial of the BakedMeshes that last drew it, and what that has for it.
    ways: list[Any]

    def __init__(self, feed: Callable[[Any, Recorder], bytes]) -> None:
        self.feed = feed
        self.runs = []
        self.vertices = self.entry_texels = self.caller = 0
        self.deleted = False


@cython.final
@cython.cclass
class Run:
    """Whole primitives and their attributes, with no other command among them; or one draw from arrays."""

    start: cython.Py_ssize_t  # Its records.
    end: cython.Py_ssize_t
    vertices: cython.Py_ssize_t
    sets: cython.longlong  # A mask of the slots whose current value it changes.
    gives: cython.longlong  # Of those that none of its vertices inherits.
    mesh: Mesh
    number: cython.Py_ssize_t  # In the mesh.
    moved: cython.bint  # Since the run before, a command may have changed the modelview matrix.
    painted: cython.bint  # Or the material.
    # If glMaterial sets one colour between glBegin and glEnd, its face << 16 | its name. The buffers then have those
    # values as their colours, and colour material puts them in place.
    tracks: cython.longlong
    last_material: cython.Py_ssize_t  # The records of those, and of glColor, whose values stay. The second may be -1.
    last_color: cython.Py_ssize_t
    entry: cython.Py_ssize_t  # Where its palette entry starts, counting from the mesh's first.


@cython.final
@cython.cclass
class BakedRun:
    draws: list[Any]  # With no state. Their constants are the values that all the vertices of their buffers share.
    # The values that it inherited are in the buffers, so they serve only a call that has the same ones.
    inherits: cython.longlong
    before_bytes: Any  # The current attributes.
    before: cython.p_float
    after_bytes: Any
    after: cython.p_float


@cython.final
@cython.cclass
class BakedMesh:
    """A mesh in one context's static buffers, with the indices of one polygon mode and provoking vertex."""

    runs: list[Any]  # Empty until it is baked.
    geometries: list[Any]  # Each holds as much as a batch does.
    missed: Any  # The current attributes of the last call, if it could not use the buffers.
    draw_calls: cython.Py_ssize_t  # That this call has begun.
    resting: cython.int  # The calls that are still to be replayed.

    def __init__(self) -> None:
        self.runs, self.geometries = [], []
        self.missed = None
        self.draw_calls = self.resting = 0


@cython.final
@cython.cclass
class Baker(Sink):
    """A recorder whose batches go into static buffers."""

    backend: Any
    recorder: Recorder
    geometries: list[Any]
    runs: dict[Any, Any]  # By the pipeline that stands for each, and so keeps it from joining the one before.

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.recorder = Recorder(Batch(self))

    @cython.ccall
    def activate(self) -> None:
        self.backend.activate()

    @cython.cfunc
    def bake(self, mesh: Mesh, baked: BakedMesh, caller: Recorder) -> None:
        recorder: Recorder = self.recorder
        recorder.batch.converter.outlined = caller.batch.converter.outlined
        recorder.batch.converter.first_provokes = caller.batch.converter.first_provokes
        recorder.streams.assign_some(caller.streams.current, -1)
        self.geometries, self.runs = baked.geometries, {}
        run: Run
        done: BakedRun
        draw: Draw
        for run in mesh.runs:
            recorder.pipeline = Pipeline()
            done = self.runs[recorder.pipeline] = BakedRun()
            done.draws = []
            done.before_bytes = mesh.feed(run, recorder)
            done.after_bytes = bytes_of(recorder.streams.current, 4 * int(run.sets).bit_length())
        recorder.flush()
        runs = list(self.runs.values())
        for run, done in zip(mesh.runs, runs, strict=True):
            read: cython.longlong = run.sets | recorder.batch.converter.outlined << EDGE_FLAG
            for draw in done.draws:
                read |= draw.geometry.slots
            done.inherits = read & ~run.gives & ~_NOT_CURRENT
            done.before_bytes = done.before_bytes[: 16 * int(done.inherits).bit_length()]
            done.before, done.after = floats_of(done.before_bytes), floats_of(done.after_bytes)
        baked.runs, self.geometries, self.runs = runs, [], {}

    @cython.ccall
    def submit(self, vertices: Vertices, draws: list[Draw]) -> None:
        triangles = np.repeat([draw.primitive == GL_TRIANGLES for draw in draws], [draw.count for draw in draws])
        indices = vertices.indices[: vertices.index_count]
        fewer: Vertices = Vertices(*welded(vertices.streams_in_use(), vertices.count, indices, triangles))
        fewer.resumed = vertices.resumed
        geometry: Interleaved = self.backend.retain(fewer)
        self.geometries.append(geometry)
        draw: Draw
        for draw in draws:
            kept: Draw = draw.through(draw.pipeline)
            kept.geometry = geometry
            counts_up: cython.bint = draw.counts_up_from >= 0 and draw.primitive != GL_TRIANGLES
            kept.counts_up_from = int(fewer.indices[draw.first_index]) if counts_up else -1
            cython.cast(BakedRun, self.runs[draw.pipeline]).draws.append(kept)


@cython.final
@cython.cclass
class BakedMeshes:
    """Those of one context. Each context that calls a list has its own, since drivers share no vertex arrays."""

    backend: Any
    recorder: Recorder
    serial: cython.longlong
    baker: Baker | None
    baked: dict[Mesh, list[Any]]  # One for each way of converting primitives.
    # The last calls of one small mesh with one pipeline and the same attributes.
    streak: cython.longlong  # Their vertices.
    streak_of: cython.size_t
    streak_count: cython.Py_ssize_t  # The batch's vertices before the last.
    streak_array: Any
    streak_attributes: cython.p_float

    def __init__(self, backend: Backend, recorder: Recorder) -> None:
        self.backend = backend
        self.recorder = recorder
        self.serial = next(_serials)
        self.baker = None
        self.baked = {}
        self.streak = self.streak_of = self.streak_count = 0
        self.streak_array = np.zeros(4 * GENERIC, np.float32)
        self.streak_attributes = floats_of(self.streak_array)

    @cython.ccall
    @cython.inline
    def ready(self, run: Run) -> BakedMesh | None:
        """Return buffers that fit this call of a run, if any do. The pipeline must be up to date."""
        mesh: Mesh = run.mesh
        if mesh.deleted or not self.repays_draw(mesh):
            return None
        if mesh.caller != self.serial:
            mesh.ways, mesh.caller = self.baked.setdefault(mesh, [None] * 4), self.serial
        converter: Converter = self.recorder.batch.converter
        way: cython.int = 2 * converter.outlined + converter.first_provokes
        baked: BakedMesh | None = cython.cast(BakedMesh, mesh.ways[way])
        if baked is None:
            baked = mesh.ways[way] = BakedMesh()
            if mesh.vertices >= EAGER_VERTICES:
                self.bake(mesh, baked)
        elif not run.number:
            self.start_call(mesh, baked)
        return baked if baked.runs and not baked.resting and self.fits(baked, run.number) else None

    @cython.cfunc
    @cython.inline
    def repays_draw(self, mesh: Mesh) -> cython.bint:
        """A small mesh does only as one of many instances, so only once it has come again and again, unchanged."""
        if mesh.vertices >= MESH_VERTICES:
            self.streak_of = 0
            return True
        streams: Streams = self.recorder.streams
        between: cython.Py_ssize_t = streams.count - self.streak_count
        self.streak_count = streams.count
        if self.streak_of != identity(mesh) + identity(self.recorder.pipeline) or between not in (0, mesh.vertices):
            self.streak_of, self.streak = identity(mesh) + identity(self.recorder.pipeline), 0
        elif self.streak and same_attributes(self.streak_attributes, streams.current, INSTANCE_CONSTANTS):
            self.streak += mesh.vertices
        else:
            copy_floats(self.streak_attributes, streams.current, 4 * GENERIC)
            self.streak = mesh.vertices
        return self.streak >= STREAK_VERTICES and self.recorder.pipeline.hides_instances()

    @cython.cfunc
    @cython.inline
    def fits(self, baked: BakedMesh, number: cython.Py_ssize_t) -> cython.bint:
        run: BakedRun = cython.cast(BakedRun, baked.runs[number])
        return same_attributes(run.before, self.recorder.streams.current, run.inherits)

    @cython.cfunc
    def start_call(self, mesh: Mesh, baked: BakedMesh) -> None:
        if baked.resting:
            baked.resting -= 1
        elif baked.draw_calls * FEWEST_DRAWN_VERTICES > mesh.vertices:
            baked.resting = RESTING_CALLS
        baked.draw_calls = 0
        if not baked.runs:
            self.bake(mesh, baked)
        elif self.fits(baked, 0):
            baked.missed = None
        else:
            # A list that inherits what it sets itself has other values at its first call than at all the later ones.
            inherits: cython.longlong = cython.cast(BakedRun, baked.runs[0]).inherits
            current: cython.p_float = self.recorder.streams.current
            if baked.missed is not None and same_attributes(floats_of(baked.missed), current, inherits):
                self.bake(mesh, baked)
            else:
                baked.missed = bytes_of(current, 4 * SLOTS)

    @cython.cfunc
    def bake(self, mesh: Mesh, baked: BakedMesh) -> None:
        self.discard(baked)
        baker: Baker = Baker(self.backend) if self.baker is None else self.baker
        self.baker = None  # One that is interrupted may be left inside a primitive.
        baker.bake(mesh, baked, self.recorder)
        self.baker = baker

    @cython.cfunc
    def discard(self, baked: BakedMesh) -> None:
        if baked.geometries:
            self.recorder.flush()
        baked.runs, baked.missed = [], None
        while baked.geometries:
            self.backend.discard(baked.geometries.pop())

    def release(self, meshes: list[Mesh]) -> None:
        for mesh in meshes:
            mesh.caller = 0
            for baked in self.baked.pop(mesh, ()):
                if baked is not None:
                    self.discard(baked)

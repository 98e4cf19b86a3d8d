"""One canvas's share of the driver, and the door through which the upper layers reach it."""

from __future__ import annotations

import contextlib
import ctypes
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import cython

from immediate.core.device import linker
from immediate.core.device.array_store import ArrayStore
from immediate.core.device.bound_framebuffers import BoundFramebuffers
from immediate.core.device.capabilities import Capabilities
from immediate.core.device.counters import Counters
from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.driver import Driver, Handle
from immediate.core.device.embedded.accumulation import Accumulator
from immediate.core.device.embedded.levels import Levels
from immediate.core.device.embedded.limits import embedded_numbers
from immediate.core.device.embedded.passes import Passes
from immediate.core.device.executables import Executable
from immediate.core.device.framebuffer import Framebuffers
from immediate.core.device.framebuffer_objects import FramebufferStore
from immediate.core.device.linker import Linkage
from immediate.core.device.playback.geometry import Interleaved
from immediate.core.device.playback.player import Player
from immediate.core.device.queries import Query
from immediate.core.device.read_back import ReadBack
from immediate.core.device.render_state import Region
from immediate.core.device.scope import DriverScope
from immediate.core.device.shared import SharedStorage
from immediate.core.device.sink import Sink
from immediate.core.device.software import is_software, keep_freed_memory
from immediate.core.device.stats import Stats
from immediate.core.device.textures import TextureStore
from immediate.core.device.transform_feedback import TransformFeedback
from immediate.core.device.vertex_reader import VertexReader
from immediate.core.device.vertices import Vertices
from immediate.core.device.watcher import Watcher
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import IMAGE_VIEWPORT
from immediate.memory import address_of

if TYPE_CHECKING:
    from immediate.glsl.translator import Translation


@cython.final
@cython.cclass
class Backend(Sink):
    """`load` finds a function of the context, and `activate` makes the context current.

    A `borrowed` context is the program's or a toolkit's, and also serves their own drawing. A `lent` one is the
    library's, and also serves moderngl.
    """

    __weakref__: Any
    capabilities: Capabilities
    borrowed: cython.bint
    software: cython.bint
    renderer_name: str
    driver_version: str
    largest_viewport: list[float]
    image_viewport: list[float]
    counters: list[Query]  # The queries in progress that count what draws make.
    transform_feedback: TransformFeedback | None  # The transform feedback in progress.
    suppressed: cython.bint  # The condition of glBeginConditionalRender failed.
    diverted: cython.bint  # While draws are suppressed, the watcher still gets them.
    observe: Any  # Takes the ReadBack of each draw of a batch in selection or feedback mode.
    watcher: Watcher | None
    framebuffer: Framebuffers
    framebuffer_objects: FramebufferStore
    textures: TextureStore
    arrays: ArrayStore
    accumulator: Accumulator | None  # If the driver cannot blend floats.
    _bound: BoundFramebuffers  # The same object as `framebuffer`. A call through the class looks for no override.
    _scope: DriverScope
    _totals: Counters
    _player: Player
    _reader: VertexReader
    _passes: Passes
    _static: set[Interleaved]
    _answers: dict[int, Any]  # The limits, by their enums.

    def __init__(
        self,
        load: Callable[[str], int | None],
        activate: Callable[[], None],
        borrowed: bool = False,
        lent: bool = False,
    ) -> None:
        self.borrowed = borrowed
        self.counters = []
        self.transform_feedback = self.observe = self.watcher = None
        self.suppressed = self.diverted = False
        self._static = set()
        self._answers = {}
        self._totals = Counters()
        self._scope = DriverScope(Driver(load), activate, borrowed)
        self.capabilities = self._scope.capabilities
        if lent:
            self._scope.lend()
        with self._scope as driver:
            self.renderer_name = driver.text(gl.GL_RENDERER)
            self.driver_version = driver.text(gl.GL_VERSION)
            self.largest_viewport = driver.numbers(gl.GL_MAX_VIEWPORT_DIMS)[:2]
            self.image_viewport = [min(side, IMAGE_VIEWPORT) for side in self.largest_viewport]
            self.software = is_software(self.renderer_name)
            self._player = Player(self._scope, self._totals, self.software)
            self._reader = VertexReader(self._player)
            self.arrays = ArrayStore(self._scope, self._totals)
        if self.software:
            keep_freed_memory()
        self._player.strokes.stipple.read_back = self._reader.read_draws
        self._scope.on_disturbed = self._recover
        self._scope.on_garbage = self._collect_garbage
        self._scope.on_outdated = self._forget_textures
        passes = self._passes = Passes(self._scope)
        self.accumulator = None if self.capabilities.float_blending else Accumulator(passes)
        self._bound = self.framebuffer = Framebuffers(self._scope, self._player, passes)
        self.framebuffer_objects = FramebufferStore(self._scope)
        self.textures = TextureStore(self._scope, self._totals, Levels(passes) if self._scope.embedded else None)

    @property
    def stats(self) -> Stats:
        return self._totals.reading()

    @cython.ccall
    def activate(self) -> None:
        if not self._scope.depth:
            self._scope.activate()

    def recognize_by(self, probe: int, sign: int) -> None:
        """Skip `activate` whenever the C function at the address `probe` returns `sign`. An address of 0 ends that."""
        self._scope.probe, self._scope.sign = probe, sign

    def join(self, shared: SharedStorage) -> None:
        """Become one of a share group, as the native context already is."""
        self._scope.shared = shared

    def disturbed(self) -> None:
        """Recover from someone else's use of the context, which must be current."""
        if self._scope.host is None or self._scope.depth:  # Otherwise the next use of the driver does.
            self._recover()

    def _recover(self) -> None:
        self._player.forget()
        self._bound.bind()

    def _forget_textures(self) -> None:
        self._player.bindings.forget_textures()

    def _collect_garbage(self) -> None:
        """The driver would detach what it deletes from the bound framebuffers, which must keep it."""
        has_objects_bound: cython.bint = self._bound.drawn or self._bound.read_from
        if has_objects_bound:
            self._scope.functions.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
        self._scope.shared.collect(self._scope.objects)
        if has_objects_bound:
            self._bound.bind()

    @cython.ccall
    def submit(self, vertices: Vertices, draws: list[Draw]) -> None:
        if self.suppressed:
            if self.diverted and self.watcher is not None:
                self.watcher.drawn(vertices, draws)
            return
        if cython.cast(Draw, draws[0]).pipeline.observed is not None:
            self.observe(self.read_back(vertices, draws))
            return
        if self.watcher is not None:
            self.watcher.drawn(vertices, draws)
            self._scope.activate()
        self._scope.enter_activated()
        try:
            BoundFramebuffers.note_drawing(self._bound)
            self._player.play(vertices, draws, self.transform_feedback, self.counters)
            self.arrays.collect()
        finally:
            self._scope.leave()

    @cython.cfunc
    @cython.inline
    def hears_of_clears(self) -> cython.bint:
        """Say whether a window or a tool must hear of each clear when it is called."""
        return self.watcher is not None or self._bound.before_clear is not None

    @cython.cfunc
    def clear(self, pipeline: Pipeline, region: Region, mask: cython.uint, values: cython.p_double) -> None:
        """`values` are those of CLEARING_ROWS."""
        BoundFramebuffers.note_clear(self._bound, mask)
        self._scope.enter()
        try:
            self._player.clear(pipeline, region, mask, values)
        finally:
            self._scope.leave()
        BoundFramebuffers.note_drawing(self._bound)

    @cython.ccall
    def clear_buffer(
        self, pipeline: Pipeline, region: Region, kind: cython.uint, buffer: cython.uint, index: cython.int, value: Any
    ) -> None:
        """`value` has the bytes of numbers of a type, or is a depth and a stencil value for GL_DEPTH_STENCIL."""
        functions: Functions = self._scope.functions
        routes = pipeline.shading.routes
        if routes and buffer == gl.GL_COLOR:
            index = routes[index] if index < len(routes) else -1
            if index < 0:
                return
        self._player.bindings.stencil.written |= buffer in (gl.GL_STENCIL, gl.GL_DEPTH_STENCIL)
        with self._scope:
            self._player.set_state(pipeline, region)
            if kind == gl.GL_FLOAT:
                functions.glClearBufferfv(buffer, index, address_of(value))
            elif kind == gl.GL_INT:
                functions.glClearBufferiv(buffer, index, address_of(value))
            elif kind == gl.GL_UNSIGNED_INT:
                functions.glClearBufferuiv(buffer, index, address_of(value))
            else:
                functions.glClearBufferfi(buffer, index, value[0], value[1])
        BoundFramebuffers.note_drawing(self._bound)

    @cython.ccall
    def note_fill(self, mask: cython.uint, plainly: cython.bint = False) -> None:
        if self.watcher is not None:
            self.watcher.filled(mask, bool(plainly))

    def rehearse(self, vertices: Vertices, draws: list[Draw]) -> None:
        """Make draws that no query counts, and keep all that the batch needs for its own."""
        with self._scope:
            self._player.play(vertices, draws, None, [])

    def read_back(self, vertices: Vertices, draws: list[Draw]) -> list[ReadBack]:
        with self._scope:
            return self._reader.read_back(vertices, draws)

    def retain(self, vertices: Vertices) -> Interleaved:
        """Put vertices into static buffers, until `discard`."""
        with self._scope:
            geometry: Interleaved = Interleaved(self._scope.objects, True)
            self._static.add(geometry)
            self._totals.bytes_uploaded += geometry.load(vertices, -1, True)
        return geometry

    def discard(self, geometry: Interleaved) -> None:
        self._static.remove(geometry)
        with self._scope:
            geometry.release()

    def compile(self, shader: Translation) -> str:
        """Return the driver's warnings, or raise BuildError."""
        with self._scope as driver:
            return linker.info_log(driver, "Shader", linker.compiled_alone(driver, (shader.stage, shader.text)))

    def link(self, shaders: Sequence[Translation], linkage: Linkage, widest: Pipeline) -> Executable:
        with self._scope as driver:
            if not driver.embedded:
                return Executable(driver, shaders, linkage, widest)
            with self._passes.session():  # Finding the initial values takes a draw, and so a complete framebuffer.
                self._scope.borrow_binding(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0)
                self._passes.aim_at(self._passes.scratch("anything", gl.GL_RGBA8, 1, 1))
                return Executable(driver, shaders, linkage, widest)

    def retire(self, executable: Executable) -> None:
        """Let an executable's variants go, once the pending draws are done."""
        executable.retired = self._player.choices.untidy = True

    def new_query(self, target: int) -> Query:
        return Query(self._scope, target)

    def new_fence(self) -> int:
        """Return a sync object of the share group, which is signalled when the GPU has done all that came before."""
        with self._scope as driver:
            fence = int(driver.glFenceSync(gl.GL_SYNC_GPU_COMMANDS_COMPLETE, 0))
        self._scope.shared.owned.add(("Sync", fence))
        return fence

    def wait_for(self, fence: int, nanoseconds: int) -> int:
        with self._scope as driver:
            return int(driver.glClientWaitSync(fence, gl.GL_SYNC_FLUSH_COMMANDS_BIT, nanoseconds))

    def let_gpu_wait_for(self, fence: int) -> None:
        with self._scope as driver:
            driver.glWaitSync(fence, 0, gl.GL_TIMEOUT_IGNORED)

    def delete_shared(self, *handles: Handle) -> None:
        """Delete objects of the share group, and any others that wait for that."""
        self._scope.shared.discard(handles)
        with self._scope:
            pass

    def clock(self) -> int:
        """Return the GPU's clock, in nanoseconds."""
        if not self.capabilities.timestamps:
            return time.perf_counter_ns()
        value = ctypes.c_int64()
        with self._scope as driver:
            driver.glGetInteger64v(gl.GL_TIMESTAMP, ctypes.byref(value))
        return value.value

    def sample_position(self, index: int) -> list[float]:
        position = (ctypes.c_float * 2)()
        with self._scope as driver:
            driver.glGetMultisamplefv(gl.GL_SAMPLE_POSITION, index, position)
        return list(position)

    def query(self, enum: int) -> list[float]:
        with self._scope as driver:
            if driver.embedded:
                return embedded_numbers(driver, enum)
            if enum != gl.GL_MAX_VARYING_FLOATS:
                return driver.numbers(enum)
            with contextlib.suppress(CommandError), driver.checked("a core profile need not know this limit"):
                return driver.numbers(enum)
            return [driver.integer(gl.GL_MAX_VERTEX_OUTPUT_COMPONENTS) - 4]  # The position takes four.

    @cython.ccall
    def limit(self, enum: int) -> int:
        if enum not in self._answers:
            self._answers[enum] = int(self.query(enum)[0])
        return self._answers[enum]

    @cython.ccall
    def flush(self, wait: cython.bint, activated: cython.bint = False) -> None:
        """Asking whether the context is current takes a system call, so the caller says if it has just been asked."""
        activated = activated and self._bound.show is None and self._bound.at_finish is None
        BoundFramebuffers.present(self._bound)
        if wait and self._bound.at_finish is not None:
            self._bound.at_finish()
        if activated:
            self._scope.enter_activated()
        else:
            self._scope.enter()
        try:
            if wait:
                self._scope.functions.glFinish()
            else:
                self._scope.functions.glFlush()
        finally:
            self._scope.leave()

    @property
    def has_unpublished_work(self) -> bool:
        return bool(self._scope.used)

    def publish(self) -> None:
        """Let the other contexts of the share group see what this one has submitted."""
        if self._scope.used:
            with self._scope:
                self._scope.functions.glFlush()
            self._scope.used = False

    def release(self) -> None:
        """Delete the objects that only this context uses."""
        with self._scope as driver:
            driver.glUseProgram(0)
            for handle in list(driver.owned):
                driver.delete(*handle)

    def abandon(self) -> None:
        """Leave whatever has not been released to the other contexts of the share group, with no driver call."""
        self._scope.shared.discard(self._scope.driver.owned)
        self._scope.driver.owned.clear()

"""All that one canvas knows of OpenGL, and which is current on this thread."""

from collections.abc import Callable
from threading import get_ident
from typing import Any

import cython
import numpy as np

from immediate.binding.answers import Answer
from immediate.core.call_queue import CallQueue
from immediate.core.collector import in_finalizer
from immediate.core.device.backend import Backend
from immediate.core.device.bound_framebuffers import BoundFramebuffers
from immediate.core.device.executables import Executable
from immediate.core.device.queries import Query
from immediate.core.device.scope import DriverScope
from immediate.core.draw.batch import Batch
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.fixed_stage import FixedStage
from immediate.core.draw.observer import Observer
from immediate.core.draw.palette import Palette
from immediate.core.draw.pending_textures import PendingTextures
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import Streams
from immediate.core.families import Family, shape_in
from immediate.core.geometry_cache import GeometryCache
from immediate.core.objects.arrays import ARRAYS, Buffer, BufferRange, VertexArrays
from immediate.core.objects.bezier_maps import Map, initial_maps
from immediate.core.objects.debug_output import DebugOutput
from immediate.core.objects.framebuffers import Framebuffer, Renderbuffer
from immediate.core.objects.imaging_tables import Tables
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import BakedMeshes
from immediate.core.objects.names import Objects
from immediate.core.objects.objects import BUFFER_BINDINGS
from immediate.core.objects.parameterized import SamplerObject
from immediate.core.objects.references import References
from immediate.core.objects.render_outputs import Feedback, SelectState
from immediate.core.objects.share_group import ShareGroup
from immediate.core.objects.textures import Texture
from immediate.core.state.combinations import Combinations
from immediate.core.state.materials import MATERIAL_KEYS, track_color
from immediate.core.state.matrices import MatrixStack
from immediate.core.state.modes import mode_fault
from immediate.core.state.pipelines import POINT_SIZE_OFFSET, Pipelines
from immediate.core.state.places import is_color, size_at
from immediate.core.state.table import PROGRAM_MATRIX_NAMES, UNIT_NAMES, offset
from immediate.core.state.values import MATERIAL_CHANGED, MODELVIEW_CHANGED, UNIFORMS_CHANGED, State
from immediate.errors import CanvasError, CommandError, image_unit_only, invalid_enum, no_canvas
from immediate.generated.constants import (
    GL_BACK,
    GL_CLIENT_ACTIVE_TEXTURE,
    GL_COLOR,
    GL_COLOR_MATRIX,
    GL_COLOR_MATRIX_STACK_DEPTH,
    GL_CONTEXT_FLAG_DEBUG_BIT,
    GL_CONTEXT_FLAGS,
    GL_CURRENT_MATRIX_ARB,
    GL_CURRENT_MATRIX_STACK_DEPTH_ARB,
    GL_CURRENT_PROGRAM,
    GL_MATRIX0_ARB,
    GL_MATRIX_MODE,
    GL_MODELVIEW,
    GL_MODELVIEW_MATRIX,
    GL_MODELVIEW_STACK_DEPTH,
    GL_PIXEL_MAP_A_TO_A,
    GL_PIXEL_MAP_I_TO_I,
    GL_POINT_SIZE_MAX,
    GL_POINT_SIZE_RANGE,
    GL_PROJECTION,
    GL_PROJECTION_MATRIX,
    GL_PROJECTION_STACK_DEPTH,
    GL_RENDER_MODE,
    GL_SAMPLES,
    GL_SCISSOR_BOX,
    GL_TEXTURE0,
    GL_TEXTURE_COORD_ARRAY,
    GL_TEXTURE_MATRIX,
    GL_TEXTURE_STACK_DEPTH,
    GL_TRIANGLE_STRIP_ADJACENCY,
    GL_VIEWPORT,
)
from immediate.glsl.layout import FEEDBACK_BUFFERS, MATERIAL, POINT_WIDTH, TEXTURE_UNITS, TRANSFORM, UNIFORM_BUFFERS
from immediate.memory import doubles_from, likely, whole

if cython.compiled:
    from cython.cimports.immediate.native import this_thread

MATRIX_MODE_OFFSET = cython.declare(cython.int, offset(GL_MATRIX_MODE))
_ARRAY_SLOTS = cython.declare(Family, Family("an array", {name: slot + 1 for name, (slot, _) in ARRAYS.items()}))
_BUFFER_TARGETS = cython.declare(Family, Family("a target", {name: n + 1 for n, name in enumerate(BUFFER_BINDINGS)}))
CURRENT_PROGRAM_OFFSET = cython.declare(cython.int, offset(GL_CURRENT_PROGRAM))
ON_OTHER_THREAD = (
    "no canvas is current on this thread, though one is on another thread; "
    "draw from that thread, or give this one its own with immediate.headless(width, height)"
)


@cython.ccall
@cython.inline
@cython.exceptval(check=False)
def binding_number(target: cython.longlong) -> cython.int:
    """Return a target's place in Context.buffer_bindings, or -1."""
    return shape_in(_BUFFER_TARGETS.entries, target) - 1


@cython.final
@cython.cclass
class Context:
    __weakref__: Any
    backend: Backend
    scope: DriverScope  # The backend's. A command that uses the driver in several steps holds it for all of them.
    group: ShareGroup
    has_had_peers: cython.bint  # Its share group sets this.
    raises: cython.bint  # Whether a GL error is an exception, or only sets `error`.
    called_from_c: cython.bint  # The call in progress is, so its result need only be a number.
    error: cython.int
    debug: DebugOutput
    deferred: Any  # PyOpenGL checks nothing from glBegin on, so under the stand-in the first error waits for glEnd.
    postponed: list[Any]  # The calls that finalizers.py holds back.
    queue: CallQueue
    answer: Answer
    driver_limits: dict[int, Any]  # Those that have been asked for, by their glGet names.
    strings: dict[int, bytes]  # Likewise, for glGetString.
    drawn_bits: dict[str, int]  # Likewise, by component, until the framebuffer changes.
    state: State
    modelview: MatrixStack
    projection: MatrixStack
    texture_stacks: list[MatrixStack]
    color_stack: MatrixStack
    program_stacks: list[MatrixStack]
    pipelines: Pipelines
    recorder: Recorder
    streams: Streams
    palette: Palette
    fixed_stage: FixedStage
    meshes: BakedMeshes
    references: References
    textures: dict[int, Texture]  # These three are its views: see references.py.
    samplers: dict[int, SamplerObject]
    lists: dict[int, DisplayList]
    outdated: cython.bint  # An object has been changed or deleted by the share group, and this is yet to follow.
    untidy: cython.bint  # It may hold objects that have been deleted.
    pending_textures: PendingTextures
    after_flush: list[Any]  # Each frees what pending draws may use.
    vertex_arrays: Objects[VertexArrays]
    vertex_array: VertexArrays
    buffer_bindings: list[Buffer | None]  # See `binding_number`.
    uniform_ranges: list[BufferRange | None]  # By binding point.
    feedback_ranges: list[BufferRange | None]
    last_mapped: Any  # The bytes outlive their buffer, since the program has their bare address.
    repeats: GeometryCache  # The index lists that no buffer object keeps: see draw/bound_draws.py.
    binder: Any  # Likewise.
    shape_lists: GeometryCache | None  # See glu/reuse.py.
    renderbuffer: Renderbuffer | None
    bound_framebuffers: BoundFramebuffers  # The backend's.
    framebuffers: Objects[Framebuffer]
    default_framebuffer: Framebuffer
    draw_framebuffer: Framebuffer
    read_framebuffer: Framebuffer
    queries: Objects[Query]
    active_queries: dict[int, int]  # The name of each, by target.
    condition: int  # The query of glBeginConditionalRender.
    proxy_textures: dict[int, Texture]
    pixel_maps: dict[int, Any]
    imaging_tables: Tables
    evaluator_maps: list[Map]
    selection: SelectState
    feedback: Feedback
    locked_arrays: tuple[int, ...]  # The first and count of glLockArraysEXT.
    pictures: dict[Any, Any]  # The textures of the latest pixel rectangles: see pictures.py.
    picture_bytes: cython.longlong
    copied_pictures: dict[Any, Any]
    accumulation: Any  # The accumulation buffer's size, framebuffer and texture, once it has them.
    measure: Any  # Returns the canvas's size.
    compiling: DisplayList | None
    list_depth: cython.int
    ignored_calls: cython.int  # Of display lists that are nested too deeply: see core/replay.py.
    dropped_lists: list[DisplayList]  # Recordings of cached functions, whose static buffers are yet to be freed.
    attribute_stack: list[Any]  # The depth of each is its journal's.
    client_attribute_stack: list[Any]
    # Under a push of GL_TEXTURE_BIT: a snapshot of each texture whose parameters have changed since.
    earlier_parameters: dict[Any, Any] | None
    before_draw: Any  # A tool's function, called with the state as each draw will see it. It may flush.
    before_image: Any  # Likewise, for each bitmap and pixel rectangle.
    before_call: Any  # A tool's function, called whenever the context is looked up. It is then never `active`.
    gathering: cython.bint  # A tool wants all vertices in the batch, and none in the driver's buffers.
    itemizing: cython.bint  # A tool wants `before_draw` called for each primitive of the program's lists.
    called_lists: list[DisplayList]  # During either: those that are running, the outermost first.

    def __init__(
        self, backend: Backend, measure: Callable[[], tuple[int, int]], raises: cython.bint, group: ShareGroup
    ) -> None:
        self.backend, self.scope = backend, backend.framebuffer.scope
        self.group, self.has_had_peers = group, False
        backend.join(group.storage)
        self.raises = raises
        self.called_from_c = False
        self.error = 0
        self.deferred = None
        self.postponed = []
        self.queue = CallQueue()
        self.answer = Answer()
        self.driver_limits, self.strings, self.drawn_bits = {}, {}, {}
        state = self.state = State()
        state.set("embedded", backend.capabilities.embedded)
        state.set("no border", not backend.capabilities.border_clamp)
        state.set("rough lines", backend.capabilities.is_swiftshader)
        state.set("padded", backend.framebuffer.padded)
        self.debug = DebugOutput(state)
        if int(backend.query(GL_CONTEXT_FLAGS)[0]) & GL_CONTEXT_FLAG_DEBUG_BIT:
            self.debug.make_debug_context()
        self.measure = measure
        width, height = measure()
        state.set(GL_POINT_SIZE_MAX, backend.query(GL_POINT_SIZE_RANGE)[1])
        state.set(GL_SAMPLES, backend.query(GL_SAMPLES)[0])
        state.set(GL_VIEWPORT, 0, 0, width, height)
        state.set(GL_SCISSOR_BOX, 0, 0, width, height)
        state.watch([GL_MODELVIEW_MATRIX], MODELVIEW_CHANGED)
        state.watch(MATERIAL_KEYS, MATERIAL_CHANGED)
        self.modelview = MatrixStack("modelview", state, GL_MODELVIEW_MATRIX, GL_MODELVIEW_STACK_DEPTH)
        self.projection = MatrixStack("projection", state, GL_PROJECTION_MATRIX, GL_PROJECTION_STACK_DEPTH)
        self.texture_stacks = [
            MatrixStack("texture", state, (unit, GL_TEXTURE_MATRIX), (unit, GL_TEXTURE_STACK_DEPTH))
            for unit in UNIT_NAMES
        ]
        self.color_stack = MatrixStack("colour", state, GL_COLOR_MATRIX, GL_COLOR_MATRIX_STACK_DEPTH)
        self.program_stacks = [
            MatrixStack("program", state, (name, GL_CURRENT_MATRIX_ARB), (name, GL_CURRENT_MATRIX_STACK_DEPTH_ARB))
            for name in PROGRAM_MATRIX_NAMES
        ]
        self.references = References(group, state)
        self.textures = self.references.textures.objects
        self.samplers = self.references.samplers.objects
        self.lists = self.references.lists.objects
        self.outdated = self.untidy = False
        self.after_flush = []
        self.buffer_bindings = [None] * len(BUFFER_BINDINGS)
        self.uniform_ranges, self.feedback_ranges = [None] * UNIFORM_BUFFERS, [None] * FEEDBACK_BUFFERS
        self.last_mapped = None
        self.repeats, self.shape_lists = GeometryCache(capacity=256 << 20, sightings=2, patience=4096), None
        self.binder = None
        self.renderbuffer = None
        self.bound_framebuffers, self.framebuffers = backend.framebuffer, Objects()
        self.default_framebuffer = self.draw_framebuffer = self.read_framebuffer = Framebuffer(0, 0, GL_BACK)
        self.queries = Objects()
        self.active_queries = {}
        self.condition = 0
        self.proxy_textures = {}
        self.pixel_maps = dict.fromkeys(range(GL_PIXEL_MAP_I_TO_I, GL_PIXEL_MAP_A_TO_A + 1), np.zeros(1, np.float32))
        self.imaging_tables = Tables()
        self.evaluator_maps = initial_maps()
        self.selection = SelectState()
        self.feedback = Feedback()
        self.locked_arrays = (0, 0)
        self.pictures, self.picture_bytes, self.copied_pictures = {}, 0, {}
        self.accumulation = None
        self.pipelines = Pipelines(state, self.textures, self.samplers, self.uniform_ranges)
        self.pipelines.assembly.combinations = Combinations(backend)
        self.recorder = Recorder(Batch(backend, state.causes))
        self.recorder.batch.software = backend.software
        self.pending_textures = PendingTextures(self.recorder.batch)
        self.streams = self.recorder.streams
        self.palette = self.recorder.batch.palette
        self.fixed_stage = FixedStage(state, self.palette)
        self.recorder.observer = Observer(backend, self.fixed_stage, self.selection, self.feedback)
        backend.observe = self.recorder.observer.take_read_backs
        self.vertex_arrays = Objects()
        self.vertex_array = self.vertex_arrays[0] = VertexArrays(0)
        self.meshes = BakedMeshes(backend, self.recorder)
        self.compiling = None
        self.list_depth = self.ignored_calls = 0
        self.dropped_lists = []
        self.attribute_stack = []
        self.client_attribute_stack = []
        self.earlier_parameters = None
        self.before_draw = self.before_image = self.before_call = None
        self.gathering, self.itemizing, self.called_lists = False, False, []
        group.join(self)

    @cython.ccall
    @cython.inline
    def matrix_stack(self) -> MatrixStack:
        """Return the stack that glMatrixMode chose."""
        mode: cython.double = self.state.values[MATRIX_MODE_OFFSET]
        if mode == GL_MODELVIEW:
            return self.modelview
        return self.other_stack(mode)

    @cython.cfunc
    def other_stack(self, mode: cython.double) -> MatrixStack:
        if mode == GL_PROJECTION:
            return self.projection
        if mode == GL_COLOR:
            return self.color_stack
        if mode >= GL_MATRIX0_ARB:
            return self.program_stacks[whole(mode) - GL_MATRIX0_ARB]
        unit: cython.int = self.state.active_unit() - GL_TEXTURE0
        if unit >= TEXTURE_UNITS:
            raise image_unit_only()
        return self.texture_stacks[unit]

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def in_mode(self, mode: cython.int) -> cython.bint:
        """Say whether this is the render mode. Only in GL_RENDER does anything reach the framebuffer."""
        return self.state.number(GL_RENDER_MODE) == mode

    @cython.ccall
    @cython.inline
    def refresh_pipeline(self) -> None:
        self.pipelines.choose_stages(self.state)
        if self.pipelines.reads_material:
            self.settle_material()
        if self.state.dirty & self.pipelines.needed:
            self.follow_changes()

    @cython.cfunc
    def follow_changes(self) -> None:
        if self.state.dirty & self.pipelines.needed == UNIFORMS_CHANGED:
            self.pipelines.refresh_uniforms(self.state)
        else:
            self.pipelines.refresh(self.state)
            self.recorder.pipeline = self.pipelines.current
            self.recorder.batch.region = self.pipelines.region
            self.recorder.batch.converter.outlined = self.pipelines.outlined
            self.recorder.batch.converter.first_provokes = self.pipelines.first_provokes
        self.recorder.batch.uniforms = self.pipelines.uniforms
        self.recorder.batch.changed_by = self.pipelines.cause

    @cython.ccall
    @cython.inline
    def require(self, enum: cython.longlong) -> None:
        """Refuse what an enum stands for, if the driver lacks it and the backend cannot make up for that."""
        if self.scope.embedded and enum in self.scope.capabilities.lacking:
            self.scope.capabilities.require(enum)

    @cython.ccall
    @cython.inline
    def check_drawable(self) -> None:
        """Bring the pipeline up to date, and raise its fault if nothing can be drawn with it."""
        self.refresh_pipeline()
        if self.pipelines.draw_error is not None:
            raise CommandError(*self.pipelines.draw_error)

    @cython.cfunc
    def check_image_drawable(self) -> None:
        """The same, for a bitmap or a pixel rectangle."""
        self.refresh_pipeline()
        if self.pipelines.image_error is not None:
            raise CommandError(*self.pipelines.image_error)

    @cython.ccall
    @cython.inline
    def check_mode(self, mode: cython.longlong) -> None:
        if mode > GL_TRIANGLE_STRIP_ADJACENCY or not self.pipelines.modes >> mode & 1:
            raise mode_fault(mode, self.pipelines.executable)

    @cython.ccall
    def prepare(self) -> None:
        """Let the vertices that follow see the present state."""
        self.check_drawable()
        if self.before_draw is not None:
            self.before_draw(self.state.causes.caller())
        if self.recorder.batch.crowded():
            self.recorder.submit(BATCH_FULL)
        self.prepare_entries()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def prepare_entries(self) -> cython.void:
        if self.state.dirty & MODELVIEW_CHANGED or self.palette.transform < 0:
            self.state.dirty &= ~MODELVIEW_CHANGED
            self.palette.add_transform(self.modelview.matrix)
            self.streams.assign(TRANSFORM, self.palette.transform, 0, 0, 1)
        self.prepare_material()
        self.prepare_point_width()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def prepare_point_width(self) -> cython.void:
        width: cython.double = self.state.values[POINT_SIZE_OFFSET]
        if width != self.streams.current[4 * POINT_WIDTH]:
            self.streams.assign(POINT_WIDTH, width, 0, 0, 1)

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def prepare_material(self) -> cython.void:
        if self.pipelines.lit and (self.state.dirty & MATERIAL_CHANGED or self.palette.material < 0):
            self.state.dirty &= ~MATERIAL_CHANGED
            self.palette.add_material(self.state)
            self.streams.assign(MATERIAL, self.palette.material, 0, 0, 1)

    @cython.ccall
    def catch_up(self) -> None:
        """Follow what the share group has done, and perform the calls that C code has queued."""
        if self.queue.performing:
            return
        if self.outdated and not in_finalizer():
            self.follow_group()
        elif self.queue.length:
            self.queue.perform(self)

    @cython.cfunc
    def follow_group(self) -> None:
        self.outdated = False
        self.references.follow(self.references.early)
        self.pipelines.objects_changed(self.state)
        if self.queue.length:
            self.queue.perform(self)
        if self.references.late:
            self.references.follow(self.references.late)
            self.pipelines.objects_changed(self.state)
        self.untidy = True

    @cython.ccall
    def flush(self) -> None:
        """Submit what is pending. Anything that observes or replaces what draws use must call this first."""
        self.catch_up()
        self.recorder.flush()
        self.pending_textures.waiting = 0
        while self.pending_textures.deleted:
            self.group.collect(self.pending_textures.deleted.pop())
        while self.after_flush:
            self.after_flush.pop()()
        if self.untidy:
            self.untidy = False
            self.untidy |= self.references.tidy()

    def has_pending_draws(self) -> bool:
        return bool(
            self.recorder.batch.span_count or self.recorder.inside or self.queue.length or self.queue.performing
        )

    def attribute(self, slot: cython.int) -> list[float]:
        return list(self.streams.current_array[slot].tolist())

    @cython.ccall
    def array_slot(self, array: cython.longlong) -> cython.int:
        """Return the slot of an array such as GL_COLOR_ARRAY."""
        slot: cython.int = shape_in(_ARRAY_SLOTS.entries, array) - 1
        if slot < 0:
            raise invalid_enum(array, "an array, such as GL_VERTEX_ARRAY")
        unit: cython.int = whole(self.state.number(GL_CLIENT_ACTIVE_TEXTURE)) - GL_TEXTURE0
        return slot + (unit if array == GL_TEXTURE_COORD_ARRAY else 0)

    @cython.ccall
    def settle_material(self) -> None:
        track_color(self.state, self.streams.current)

    @cython.cfunc
    @cython.inline
    def state_at(self, place: cython.int) -> Answer:
        """Answer a query with the variable at an offset."""
        return self.answer.holding(doubles_from(self.state.values, place), size_at(place), is_color(place))

    def peers(self) -> list["Context"]:
        """Return the other contexts of the share group, which other threads may be using."""
        return [each for each in self.group.members if each is not self and isinstance(each, Context)]

    @cython.ccall
    @cython.inline
    def tell_peers(self) -> None:
        """Have the other contexts look again at the objects that they draw with."""
        if self.has_had_peers:
            self.outdate_peers()

    def outdate_peers(self) -> None:
        for peer in self.peers():
            peer.outdate()

    @cython.cfunc
    @cython.inline
    def note_parameters(self, texture: Texture) -> None:
        """Let glPopAttrib have the parameters of a texture, before any of them changes."""
        if self.earlier_parameters is not None and texture not in self.earlier_parameters:
            self.earlier_parameters[texture] = texture.snapshot()

    @cython.ccall
    def objects_changed(self) -> None:
        """Let all later draws see a change to a texture, a sampler, or what a program reads."""
        self.pipelines.objects_changed(self.state)
        self.tell_peers()

    def leave_group(self) -> None:
        self.group.leave(self)
        for holder in (*self.textures.values(), *self.pending_textures.deleted, self.renderbuffer):
            if holder is not None:
                self.group.collect(holder)
        self.backend.abandon()

    # Any thread may call the methods from here on. They leave the work to the context's own.

    def outdate(self) -> None:
        self.outdated = True
        if cython.compiled and active.context is self:
            active.thread = 0

    def postpone(self, action: Callable[[], None]) -> None:
        """Have something done before the next command, or when the context is made current."""
        if action not in self.postponed:
            self.postponed.append(action)

    def hear_of_deletion(self, named: Objects[Any], name: int, deleted: object) -> None:
        if self.references.hear(named, name, deleted, bool(self.queue.mentions(name))):
            self.outdate()

    def uses(self, holder: Texture | Renderbuffer) -> bool:
        if not isinstance(holder, Texture):
            return holder is self.renderbuffer  # The driver itself keeps one that is attached.
        # In this order, since the context's own thread may draw and unbind in between.
        key: cython.longlong = self.references.key_of(holder)
        if key:
            return bool(self.references.textures.is_bound(holder, key)) or self.has_pending_draws()
        return holder in self.pending_textures.deleted

    def program_in_use(self) -> tuple[int, Executable | None]:
        return int(self.state.values[CURRENT_PROGRAM_OFFSET]), self.pipelines.linked


@cython.final
@cython.cclass
class Active:
    """The context of the thread that last asked for its own, which saves the compiled path a lookup."""

    context: Context
    thread: cython.size_t  # 0 while there is no context.


active = cython.declare(Active, Active())
contexts: dict[int, Context] = {}  # The current ones, by thread.


def set_current(context: Context | None, thread: int) -> None:
    earlier = contexts.pop(thread, None), active.context if cython.compiled else None
    if context is not None:
        contexts[thread] = context
    if cython.compiled:
        active.thread, active.context = 0, cython.cast(Context, None)
    del earlier  # Only now, since freeing a context can run any code, on any thread.


@cython.cfunc
def look_up_context() -> Context | None:
    context: Context | None = contexts.get(get_ident())
    if context is not None and (cython.compiled or context.outdated):
        context.catch_up()  # Whatever adds to its queue, or outdates it, has cleared `active`.
        if cython.compiled and not context.outdated and context.before_call is None:
            active.thread, active.context = this_thread(), context
    if context is not None and context.before_call is not None:
        context.before_call()
    return context


@cython.cfunc
@cython.inline
def current_or_none() -> Context | None:
    if cython.compiled and likely(active.thread == this_thread()):
        return active.context
    return look_up_context()


@cython.ccall
@cython.inline
def current() -> Context:
    context: Context | None = current_or_none()
    if context is None:
        raise CanvasError(ON_OTHER_THREAD) if contexts else no_canvas()
    return context

"""One canvas's share of the driver, and the door through which the upper layers reach it."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from immediate.binding.arguments import Array
from immediate.core.device import linker
from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.driver import Driver, Handle
from immediate.core.device.executables import Executable
from immediate.core.device.framebuffer import Framebuffer
from immediate.core.device.framebuffer_objects import FramebufferStore
from immediate.core.device.linker import Linkage
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.queries import Query
from immediate.core.device.read_back import ReadBack
from immediate.core.device.renderer import Renderer
from immediate.core.device.scope import DriverScope
from immediate.core.device.shared import SharedStorage
from immediate.core.device.stats import Stats
from immediate.core.device.textures import TextureStore
from immediate.core.device.transform_feedback import TransformFeedback
from immediate.core.device.vertices import Vertices
from immediate.core.device.watcher import Watcher
from immediate.generated import constants as gl
from immediate.glsl.layout import IMAGE_VIEWPORT

if TYPE_CHECKING:
    from immediate.glsl.translator import Translation


class Backend:
    """`load` finds a function of the context, and `activate` makes the context current.

    A `borrowed` context also serves the program's own modern code.
    """

    def __init__(self, load: Callable[[str], int | None], activate: Callable[[], None], borrowed: bool = False) -> None:
        self.activate = activate
        self.borrowed = borrowed
        self._static: set[Geometry] = set()
        self.stats = Stats()
        self.counters: list[Query] = []  # The queries in progress that count what draws make.
        self.transform_feedback: TransformFeedback | None = None  # The transform feedback in progress.
        self.suppressed = False  # The condition of glBeginConditionalRender failed.
        self.observer: Callable[[ReadBack], None] | None = None  # Takes the draws in selection and feedback mode.
        self.watcher: Watcher | None = None
        self._scope = DriverScope(Driver(load), activate, borrowed)
        with self._scope as driver:
            self.renderer_name = driver.text(gl.GL_RENDERER)
            self.driver_version = driver.text(gl.GL_VERSION)
            self.largest_viewport = driver.numbers(gl.GL_MAX_VIEWPORT_DIMS)[:2]
            self.image_viewport = [min(side, IMAGE_VIEWPORT) for side in self.largest_viewport]
            self._renderer = Renderer(self._scope, self.stats)
        self.software = self._renderer.software
        self._scope.on_disturbed = self.disturbed
        self._scope.on_garbage = self._collect_garbage
        self._scope.on_outdated = self._renderer.forget
        self.framebuffer = Framebuffer(self._scope, self._renderer)
        self.framebuffer_objects = FramebufferStore(self._scope)
        self.textures = TextureStore(self._scope, self.stats)
        self.limit: Callable[[int], int] = functools.cache(lambda enum: int(self.query(enum)[0]))

    def join(self, shared: SharedStorage) -> None:
        """Become one of a share group, as the native context already is."""
        self._scope.shared = shared

    def disturbed(self) -> None:
        """Recover from someone else's use of the context, which must be current."""
        self._renderer.forget()
        self.framebuffer.bind()

    def _collect_garbage(self) -> None:
        """The driver would detach what it deletes from the bound framebuffers, which must keep it."""
        if has_objects_bound := self.framebuffer.drawn or self.framebuffer.read_from:
            self._scope.driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
        self._scope.shared.collect(self._scope.driver)
        if has_objects_bound:
            self.framebuffer.bind()

    def submit(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> None:
        if self.suppressed:
            return
        if self.observer:
            for transformed in self.read_back(vertices, palette, draws):
                self.observer(transformed)
            return
        if self.watcher:
            self.watcher.drawn(vertices, palette, draws)
        with self._counting() if self.counters else self._scope:
            self.framebuffer.note_drawing()
            self._renderer.render(vertices, palette, draws, self.transform_feedback)

    @contextlib.contextmanager
    def _counting(self) -> Iterator[None]:
        with self._scope, contextlib.ExitStack() as stack:
            for counter in self.counters:
                stack.enter_context(counter.counting())
            yield

    def note_fill(self, mask: int, plainly: bool = False) -> None:
        if self.watcher:
            self.watcher.filled(mask, plainly)

    def load(self, vertices: Vertices) -> Geometry:
        """Put whole arrays into buffers, which hold them until the next call."""
        with self._scope:
            self.stats.bytes_uploaded += self._renderer.arrays.load(vertices)
        return self._renderer.arrays

    def read_back(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> list[ReadBack]:
        with self._scope:
            return self._renderer.read_back(vertices, palette, draws)

    def retain(self, vertices: Vertices) -> Geometry:
        """Put vertices into static buffers, until `discard`."""
        with self._scope:
            geometry = self._renderer.new_geometry(static=True)
            self._static.add(geometry)
            self.stats.bytes_uploaded += geometry.load(vertices)
        return geometry

    def discard(self, geometry: Geometry) -> None:
        self._static.remove(geometry)
        with self._scope:
            geometry.release()

    def compile(self, shader: Translation) -> str:
        """Return the driver's warnings, or raise BuildError."""
        with self._scope as driver:
            name = linker.compile_shader(driver, shader.stage, shader.text)
            log = linker.info_log(driver, "Shader", name)
            driver.glDeleteShader(name)
        return log

    def link(self, shaders: Sequence[Translation], linkage: Linkage, widest: Pipeline) -> Executable:
        with self._scope as driver:
            return Executable(driver, shaders, linkage, widest)

    def retire(self, executable: Executable) -> None:
        """Let an executable's variants go, once the pending draws are done."""
        executable.retired = self._renderer.programs.untidy = True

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

    def time(self) -> int:
        """Return the GPU's clock, in nanoseconds."""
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
            return driver.numbers(enum)

    @functools.cached_property
    def extensions(self) -> frozenset[str]:
        with self._scope as driver:
            count = driver.integer(gl.GL_NUM_EXTENSIONS)
            return frozenset(driver.glGetStringi(gl.GL_EXTENSIONS, index).decode() for index in range(count))

    @functools.cached_property
    def language(self) -> int:
        """The driver's newest GLSL, such as 410."""
        with self._scope as driver:
            version = re.search(r"(\d)\.(\d)", driver.text(gl.GL_SHADING_LANGUAGE_VERSION))
        return max(int(f"{version[1]}{version[2]}0"), 330) if version else 330

    def flush(self, wait: bool) -> None:
        self.framebuffer.present()
        if wait and self.framebuffer.at_finish:
            self.framebuffer.at_finish()
        with self._scope as driver:
            (driver.glFinish if wait else driver.glFlush)()

    @property
    def has_unpublished_work(self) -> bool:
        return self._scope.used

    def publish(self) -> None:
        """Let the other contexts of the share group see what this one has submitted."""
        if self._scope.used:
            with self._scope as driver:
                driver.glFlush()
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

"""One canvas's share of the driver, and the door through which the upper layers reach it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import moderngl

from immediate import constants as gl
from immediate.arguments import Array
from immediate.backend.draws import Draw, Stats, Vertices
from immediate.backend.driver import Driver
from immediate.backend.framebuffer import Framebuffer
from immediate.backend.geometry import Geometry
from immediate.backend.renderer import Renderer
from immediate.backend.session import Session
from immediate.backend.textures import TextureStore


class Backend:
    """`activate` makes the context current. A guest shares the context with the program's own modern code."""

    def __init__(self, context: moderngl.Context, activate: Callable[[], None], guest: bool = False) -> None:
        self._context = context
        self.activate = activate
        self._static: set[Geometry] = set()
        self.stats = Stats()
        native: Any = context.mglo
        self._session = Session(Driver(native._context.load_opengl_function), activate, guest)
        with self._session as driver:
            self.renderer_name = driver.text(gl.GL_RENDERER)
            self.largest_texture = driver.integer(gl.GL_MAX_TEXTURE_SIZE)
            self.largest_viewport = driver.numbers(gl.GL_MAX_VIEWPORT_DIMS)[:2]
            self._renderer = Renderer(context, driver, self.stats)
        self._session.on_disturbed = self._renderer.forget
        self.framebuffer = Framebuffer(self._session, self._renderer)
        self.textures = TextureStore(self._session, self.stats, self._renderer.forget)

    def submit(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> None:
        with self._session:
            self._renderer.render(vertices, palette, draws)

    def retain(self, vertices: Vertices) -> Geometry:
        """Put vertices into static buffers, until `discard`."""
        with self._session:
            geometry = Geometry(self._context)
            self.stats.bytes_uploaded += geometry.retain(vertices)
        self._static.add(geometry)
        return geometry

    def discard(self, geometry: Geometry) -> None:
        self._static.remove(geometry)
        with self._session:
            self._renderer.programs.forget(geometry)
            geometry.release()

    def query(self, enum: int) -> list[float]:
        with self._session as driver:
            return driver.numbers(enum)

    def flush(self, wait: bool) -> None:
        with self._session as driver:
            (driver.glFinish if wait else driver.glFlush)()

    def release(self) -> None:
        with self._session as driver:
            self._renderer.release()
            for geometry in self._static:
                geometry.release()
            for name in self.textures.names:
                driver.delete("Textures", name)
            if self.framebuffer.target:
                self.framebuffer.target.release()

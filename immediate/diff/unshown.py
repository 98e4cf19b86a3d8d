"""The picture of a program that never shows a frame: it draws on a canvas, saves that, and ends."""

from __future__ import annotations

import contextlib
import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from immediate.binding.arguments import Array
from immediate.canvas.base import Canvas
from immediate.core.state.context import Context
from immediate.diff.logbook import Logbook
from immediate.diff.stopwatch import driver_text
from immediate.diff.witness import Witness
from immediate.errors import CanvasError
from immediate.generated.constants import GL_RENDERER, GL_VERSION
from immediate.toolkits.patching import Function, before, wrap, wrap_methods


@dataclass
class _Picture:
    pixels: Array
    renderer: str
    version: str
    drawn_on: bool = True


class PatientWitness(Witness):
    """Until there is a frame, it holds each canvas's latest picture, since the canvas may be gone at the end."""

    def __init__(self, logbook: Logbook) -> None:
        super().__init__(logbook)
        self._pictures: dict[Canvas, _Picture | None] = {}  # In the order of their opening.
        self._modern: _Picture | None = None

    def opened(self, canvas: Canvas, context: Context) -> None:
        if not self.director.frames:
            self._pictures[canvas] = None
            wrap(canvas, "read", functools.partial(self._read, canvas))  # An attached one's host may go before it.
            wrap(canvas, "close end" if hasattr(canvas, "end") else "close", before(lambda: self._look(canvas)))

    def _read(self, canvas: Canvas, real: Function) -> Array:
        pixels: Array = real()
        # A context with no surface, such as moderngl's standalone one, measures 1 x 1.
        if not self.director.frames and canvas in self._pictures and pixels.shape[:2] != (1, 1):
            picture = _Picture(pixels.copy(), canvas.renderer, canvas.driver_version, bool(canvas.stats.vertices))
            self._pictures[canvas] = picture
        return pixels

    def _look(self, canvas: Canvas) -> None:
        if not (self.director.frames or canvas.closed):
            with contextlib.suppress(CanvasError):
                canvas.read()
            chosen = self._last()  # A program may go through thousands of canvases.
            self._pictures = {key: each for key, each in self._pictures.items() if not key.closed or each is chosen}

    def _last(self) -> _Picture | None:
        pictures = list(filter(None, self._pictures.values()))
        return next(reversed([each for each in pictures if each.drawn_on] or pictures), None)

    def hook_moderngl(self, moderngl: Any) -> None:
        """A program with a standalone context has no canvas. Its picture is the framebuffer that it read last."""

        def read(real: Function, framebuffer: Any, *arguments: Any, **keywords: Any) -> Any:
            if not self.director.frames and framebuffer.color_attachments:
                width, height = framebuffer.size
                rows = np.frombuffer(read_colors(framebuffer, (0, 0, width, height)), np.uint8)
                driver = driver_text(GL_RENDERER), driver_text(GL_VERSION)
                self._modern = _Picture(rows.reshape(height, width, 3)[::-1], *driver)
            return real(framebuffer, *arguments, **keywords)

        read_colors = moderngl.Framebuffer.read
        wrap_methods(moderngl.Framebuffer, "read read_into", read)

    def finish(self, failed: bool) -> list[str]:
        lines = super().finish(failed)
        for canvas in list(self._pictures):
            self._look(canvas)
        if not self.director.frames and (picture := self._last() or self._modern):
            self._logbook.keep(picture.pixels)
            self._logbook.note(renderer=picture.renderer, version=picture.version)
        return lines

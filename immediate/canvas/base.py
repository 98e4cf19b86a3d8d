"""What every canvas does, and the record of which is current."""

from __future__ import annotations

import contextlib
import dataclasses
import operator
import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from immediate.backend.backend import Backend
from immediate.backend.stats import Stats, ranked
from immediate.constants import GL_FRONT
from immediate.core.context import Context, set_current
from immediate.errors import CanvasError
from immediate.importing import standard_modules_first

ErrorMode: TypeAlias = Literal["raise", "flag"]
SomeCanvas = TypeVar("SomeCanvas", bound="Canvas")

_open: list[Canvas] = []  # The current one is last.
_retired = Stats()  # Of the canvases that are closed.
on_open: list[Callable[[Canvas, Context], None]] = []  # Each hears of every new canvas.


def current_canvas() -> Canvas | None:
    """Return the canvas that OpenGL calls draw on."""
    return _open[-1] if _open else None


def total_stats() -> Stats:
    """Return the sum of the counters of every canvas that the process has had."""
    return sum((canvas.stats for canvas in _open), _retired)


def check_options(call: str, errors: str, **counts: int) -> None:
    """Check what a canvas is asked for, before anything is made."""
    if errors not in ("raise", "flag"):
        raise ValueError(f'{call}: errors must be "raise" or "flag", not {errors!r}')
    for name, value in counts.items():
        if not hasattr(value, "__index__"):
            raise TypeError(f"{call}: {name} must be an integer, not {value!r}")
        if operator.index(value) < (least := 0 if name == "samples" else 1):
            raise ValueError(f"{call}: {name} must be at least {least}, not {value}")


class Canvas:
    """Something to draw on, with OpenGL state of its own. A new canvas is current; leaving `with` closes it."""

    def __init__(self, backend: Backend, width: int, height: int, errors: ErrorMode) -> None:
        self._backend = backend
        self._size = (width, height)
        self._context: Context | None = Context(backend, lambda: self.size, errors == "raise")
        self._causes = self._context.state.causes
        if not backend.framebuffer.double:
            self._context.stores.canvas.draw_buffers = [GL_FRONT]
            self._context.stores.canvas.read_buffer = GL_FRONT
        _open.append(self)
        set_current(self._context)
        for listener in on_open:
            listener(self, self._context)

    def _live(self) -> Context:
        if self._context is None:
            raise CanvasError("the canvas is closed")
        return self._context

    @property
    def size(self) -> tuple[int, int]:
        """The width and height in pixels."""
        return self._size

    @property
    def renderer(self) -> str:
        """The driver's name for the device that draws."""
        return self._backend.renderer_name

    @property
    def driver_version(self) -> str:
        """The driver's own version of OpenGL, in its words."""
        return self._backend.driver_version

    @property
    def stats(self) -> Stats:
        """A reading of the counters. What is still pending is not in it."""
        reading = dataclasses.replace(self._backend.stats)
        reading.breaks = ranked(self._causes.counts())
        return reading

    @property
    def closed(self) -> bool:
        return self._context is None

    def make_current(self) -> None:
        """Send OpenGL calls to this canvas from now on."""
        context = self._live()
        self._backend.activate()
        set_current(context)
        _open.remove(self)
        _open.append(self)

    def flush(self) -> None:
        """Submit what is pending."""
        self._live().flush()

    def read(self) -> NDArray[np.uint8]:
        """Return the pixels as (height, width, 4) RGBA bytes, with the top row first."""
        self.flush()
        return np.ascontiguousarray(self._backend.framebuffer.picture(*self.size)[::-1])

    def save(self, path: str | os.PathLike[str], alpha: bool = False) -> None:
        """Write a PNG, or the format that the suffix names. It is opaque, as a window is, unless `alpha` is set."""
        pixels = self.read()
        with standard_modules_first():
            from PIL import Image  # Slow to import, and only needed here.

            Image.fromarray(pixels if alpha else pixels[..., :3]).save(path, None if Path(path).suffix else "PNG")

    def close(self) -> None:
        """Release all that the canvas owns. The canvas that was current before it is current again."""
        global _retired
        if self._context is None:
            return
        try:
            if self._backend.watcher:
                self._backend.watcher.closing()
            self._release()
        finally:
            self._context = None
            _open.remove(self)
            _retired += self.stats
            set_current(_open[-1]._context if _open else None)
            if _open:
                with contextlib.suppress(CanvasError):  # Its next use will say what is wrong.
                    _open[-1]._backend.activate()

    def _release(self) -> None:
        self._backend.release()

    def __enter__(self: SomeCanvas) -> SomeCanvas:
        self.make_current()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

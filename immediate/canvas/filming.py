"""`canvas.record`: which pictures become a film's frames, and when the film is finished."""

from __future__ import annotations

import atexit
import contextlib
import math
import numbers
import os
import warnings
from collections.abc import Callable
from typing import Protocol

from immediate.binding.arguments import Array
from immediate.ending import open_files
from immediate.errors import CanvasError
from immediate.importing import standard_modules_first
from immediate.outputs import as_errors_of

_FPS = 30  # For frames that have no time of their own.
running: list[Filming] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=running.clear)


class Subject(Protocol):
    """A canvas, or the window that shows it."""

    def read(self) -> Array: ...


class Filming:
    """A film that is being recorded. Closing it, or leaving `with`, finishes the file."""

    def __init__(self, canvas: Subject, window: object, path: object, fps: object, draws: Callable[[], int]) -> None:
        """`window` is what ends the canvas's frames, if anything does. `draws` counts the canvas's draw calls."""
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"record: expected the path of a .gif or .mp4 file, not {type(path).__name__}")
        if not (fps is None or (isinstance(fps, numbers.Real) and 0.01 <= float(fps) < math.inf)):
            raise ValueError(f"record: fps must be a number of at least 0.01, not {fps!r}")
        with standard_modules_first(), as_errors_of("record"):
            from immediate.films.film import Film  # Few programs need it, and it imports subprocess.

            self._film = Film(os.fspath(path))
        if any(each._film.output.path == self._film.output.path for each in running):
            raise ValueError(f"record: {self._film.output.given!r} is being recorded already; close that film first")
        self._canvas, self._window, self._fps = canvas, window, None if fps is None else float(fps)
        self._draws, self._draws_before = draws, draws()
        self._by_hand = self._cleared = False
        self.frames = 0
        """How many frames it has so far."""
        running.append(self)
        atexit.register(self.close)
        open_files.append(self.close)

    @property
    def closed(self) -> bool:
        return self not in running

    def add_frame(self) -> None:
        """Take the canvas's picture as the next frame. From then on, swaps and clears add none."""
        if self.closed:
            raise ValueError("add_frame: the film is closed; start another with canvas.record")
        self._by_hand = True
        self._add(self._canvas.read())

    def _add(self, pixels: Array, seconds: float | None = None) -> None:
        if seconds is None or self._fps:
            seconds = self.frames / (self._fps or _FPS)
        try:
            with as_errors_of("record"):
                self._film.add(pixels, seconds)
        except OSError:
            self._end()
            raise
        self.frames += 1

    def _has_unswapped_frame(self) -> bool:
        return not (self._window or self._by_hand) and (self._cleared or self._draws() > self._draws_before)

    def _end(self) -> None:
        if not self.closed:
            running.remove(self)
            atexit.unregister(self.close)
            open_files.remove(self.close)
            with as_errors_of("record"):
                self._film.finish()

    def close(self) -> None:
        """Finish the file. A film with no frames yet gets the canvas's picture as its only one."""
        self._finish(interrupted=False)

    def _finish(self, interrupted: bool) -> None:
        """An `interrupted` film keeps only the frames that were complete."""
        if self.closed:
            return
        try:
            with contextlib.suppress(CanvasError):  # Its context is gone, or another thread has it.
                if not interrupted and not (self.frames and (self._window or self._by_hand)):
                    pixels = self._canvas.read()
                    if self._has_unswapped_frame() or not self.frames:
                        self._add(pixels)
            if not (self.frames or interrupted):
                message = f"record: {self._film.output.given!r} is not written, as the canvas showed no frame"
                warnings.warn(message, RuntimeWarning, stacklevel=3)
        finally:
            self._end()

    def __enter__(self) -> Filming:
        return self

    def __exit__(self, kind: type[BaseException] | None, *exception: object) -> None:
        self._finish(interrupted=kind is not None and issubclass(kind, Exception))


def note_swap(window: Subject, seconds: float) -> None:
    for film in running[:]:
        if film._window is window and not film._by_hand:
            film._add(window.read(), seconds)


def note_clear(canvas: Subject) -> None:
    """A canvas that has no swaps is about to lose its picture."""
    for film in films_of(canvas):
        if film._has_unswapped_frame():
            film._add(canvas.read())
        film._cleared = True


def films_of(canvas: Subject) -> list[Filming]:
    return [film for film in running if film._canvas is canvas]

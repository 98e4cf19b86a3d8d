"""pygame in a headless run: windows on SDL's dummy driver, which has no OpenGL."""

from __future__ import annotations

import functools
import os
from typing import Any

from immediate.canvas.hosted import Measure, ToolkitCanvas
from immediate.toolkits import bare_windows
from immediate.toolkits.patching import Function, wrap
from immediate.toolkits.pretence import pretence
from immediate.toolkits.pygame_time import use_virtual_clock
from immediate.toolkits.pygame_windows import PygameWindows

_DRIVER = "SDL_VIDEODRIVER"


def _with_dummy_driver(real: Function) -> Any:
    """Only while pygame starts its video, since PySDL2 and the program's children need the real driver."""
    earlier, os.environ[_DRIVER] = os.environ.get(_DRIVER), "dummy"
    try:
        return real()
    finally:
        del os.environ[_DRIVER]
        os.environ.update({} if earlier is None else {_DRIVER: earlier})


class _PretendedWindows(PygameWindows):
    real = False

    def __init__(self, pygame: Any) -> None:
        super().__init__(pygame)
        for module in (pygame, pygame.display):
            wrap(module, "init", _with_dummy_driver)
        wrap(pygame.display, "gl_get_attribute", lambda real, attribute: self._attributes.asked.get(attribute, 0))

    def _open_display(self, real: Function, size: Any, flags: int, *others: Any, **keywords: Any) -> Any:
        keywords.pop("vsync", None)  # The last parameter. The dummy driver has no vertical retrace.
        return real(size, flags & ~(self._pygame.OPENGL | self._pygame.SCALED), *others[:2], **keywords)

    def _open_window(self, create: Function) -> None:
        create(False)

    def _make_canvas(self, measure: Measure, share: ToolkitCanvas | None) -> ToolkitCanvas:
        canvas = pretence.canvas(measure, self._attributes.visual(), share)
        bare_windows.offer(canvas, self._attributes.forward, functools.partial(self._replace, canvas))
        return canvas

    def _replace(self, old: ToolkitCanvas, new: ToolkitCanvas) -> None:
        self._canvas, self._newest = (new if each is old else each for each in (self._canvas, self._newest))
        for viewport in filter(None, (self._viewport, *self._windows.values())):
            if viewport.canvas is old:
                viewport.canvas = new


def hook(pygame: Any) -> None:
    use_virtual_clock(pygame)
    _PretendedWindows(pygame)

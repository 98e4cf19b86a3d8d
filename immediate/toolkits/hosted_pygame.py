"""Gives each real OpenGL window of pygame's a core context and a canvas."""

from __future__ import annotations

from typing import Any

from immediate.canvas.hosted import Hosted, Measure, ToolkitCanvas
from immediate.toolkits.patching import Function
from immediate.toolkits.pygame_windows import PygameWindows


class _HostedWindows(PygameWindows):
    def _open_display(self, real: Function, size: Any, flags: int, *others: Any, **keywords: Any) -> Any:
        try:
            return self._attributes.with_core(lambda: real(size, flags, *others, **keywords), self._pygame.error)
        finally:
            if isinstance(self._canvas, Hosted) and not self._canvas.survived():
                self._canvas.abandon()
                self._canvas = None

    def _open_window(self, create: Function) -> None:
        self._attributes.with_core(lambda: create(True) or True, self._pygame.error)

    def _make_canvas(self, measure: Measure, share: ToolkitCanvas | None) -> ToolkitCanvas:
        return Hosted(measure, group=share._group if share else None)


def hook(pygame: Any) -> None:
    _HostedWindows(pygame)

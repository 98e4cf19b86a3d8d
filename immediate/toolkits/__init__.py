"""Hooks that give a toolkit's window a core context and a canvas, and make its swap flush."""

from __future__ import annotations

import functools
import importlib
import os
from types import ModuleType

from immediate.canvas.launch import launch
from immediate.importing import standard_modules_first
from immediate.toolkits.patching import when_imported

# By the toolkit's module: our module and function that hook it. Ours is imported only when theirs is.
_HOOKS = {
    "glfw": "glfw_windows.hook",
    "pygame": "pygame_windows.hook",
    "sdl2.video": "hosted_sdl2.hook_video",
    "sdl2": "hosted_sdl2.hook_quit",
    **{
        f"{binding}.{module}": "qt.widgets.hook"
        for binding in ("PySide6", "PyQt6", "PySide2", "PyQt5")
        for module in ("QtGui", "QtWidgets", "QtOpenGL", "QtOpenGLWidgets")
    },
}


def _run_hook(name: str, toolkit: ModuleType) -> None:
    module, function = name.rsplit(".", 1)
    with standard_modules_first():
        hooks = importlib.import_module(f"{__name__}.{module}")
    getattr(hooks, function)(toolkit)


@functools.cache
def install() -> None:
    """Hook the toolkits that are imported, and the others when they are. Calling it again does nothing."""
    if launch.headless:
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        os.environ.setdefault("SDL_AUDIODRIVER", "dummy")
    for toolkit, name in _HOOKS.items():
        when_imported(toolkit, functools.partial(_run_hook, name))

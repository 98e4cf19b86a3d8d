"""`immediate info`: what this machine can draw with, and what it lacks."""

from __future__ import annotations

import argparse
import importlib.util
import os
import platform
import shutil
from collections.abc import Callable
from typing import Any

from immediate.advice import INSTALL_FFMPEG
from immediate.canvas.base import Canvas
from immediate.canvas.headless import headless
from immediate.canvas.window import window
from immediate.core import COMPILED
from immediate.errors import CanvasError
from immediate.vendor import setup
from immediate.version import __version__

_TOOLKITS = ("glfw", "pygame", "sdl2", "PySide6", "PyQt6", "PySide2", "PyQt5")
_CANVASES: dict[str, Callable[[], Canvas]] = {
    "headless": lambda: headless(1, 1),
    "windows": lambda: window(1, 1, visible=False),
}


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "info",
        help="show which driver immediate uses, and what is left to install",
        description="Print the version of immediate, the driver that it draws with, and which optional parts are "
        "installed. Each line that starts with `missing` names a part and says how to get it. "
        "The exit code is 1 if immediate cannot draw at all on this machine.",
        epilog="Example: immediate info",
    )
    parser.set_defaults(command=_info)


def _info(given: argparse.Namespace) -> int:
    facts = {"immediate": __version__, "python": platform.python_version(), "compiled": "yes" if COMPILED else "no"}
    missing = []
    if not COMPILED:
        forced = os.environ.get("IMMEDIATE_INTERPRETED", "0") not in ("", "0")
        cure = "unset IMMEDIATE_INTERPRETED" if forced else "install a C compiler, then install immediate again"
        missing.append(f"the compiled extension, without which drawing is much slower: {cure}")
    facts["vendor"] = "no" if setup.missing() else "for Python programs" if setup.missing(embedding=True) else "yes"
    if lack := setup.missing(embedding=True):
        missing.append(f"support for executables{' and most toolkits' if setup.missing() else ''}: {lack}")
    for name, make in _CANVASES.items():
        try:
            with make() as canvas:
                facts[name] = f"{canvas.renderer}, OpenGL {canvas.driver_version.removeprefix('OpenGL ')}"
        except CanvasError as error:
            facts[name] = "no"
            missing.append(f"{name}: {error}")
    facts["toolkits"] = ", ".join(filter(importlib.util.find_spec, _TOOLKITS)) or "none"
    if not shutil.which("ffmpeg"):
        missing.append(f"ffmpeg, which only `--record out.mp4` needs: {INSTALL_FFMPEG}")
    for name, fact in [*facts.items(), *(("missing", lack) for lack in missing or ["nothing"])]:
        print(f"{name:10}{fact}")
    return int(all(facts[name] == "no" for name in _CANVASES))

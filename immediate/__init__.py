"""Immediate-mode OpenGL on a core-profile context.

Make a canvas with `headless`, `window` or `attach`, then draw with the functions in `immediate.gl`.

PYTEST_DONT_REWRITE: without this mark, pytest warns if the package that holds a plugin was imported before it.
"""

from immediate.core import COMPILED  # First, since it puts the extension in the place of its modules.

# isort: split
from immediate.caching import cached
from immediate.canvas.attached import attach
from immediate.canvas.base import Canvas, current_canvas
from immediate.canvas.events import Event
from immediate.canvas.headless import devices, headless
from immediate.canvas.modern import default_context, names  # noqa: F401  Each takes effect as it is imported.
from immediate.canvas.window import Window, window
from immediate.capturing import Mesh, capture
from immediate.core.device.stats import Break, Stats
from immediate.errors import CanvasError, GLError, UnsupportedError
from immediate.keys import KEYS
from immediate.orbit import OrbitCamera
from immediate.run.hooks import install
from immediate.texture_loading import load_texture
from immediate.version import __version__

__all__ = [
    "COMPILED",
    "KEYS",
    "Break",
    "Canvas",
    "CanvasError",
    "Event",
    "GLError",
    "Mesh",
    "OrbitCamera",
    "Stats",
    "UnsupportedError",
    "Window",
    "__version__",
    "attach",
    "cached",
    "capture",
    "current_canvas",
    "devices",
    "headless",
    "install",
    "load_texture",
    "window",
]

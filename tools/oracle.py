"""Mesa's compatibility profile, driven by PyOpenGL in another process. The tests and the fuzzer compare against it."""

from __future__ import annotations

import ctypes
import importlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from bench.contexts import open_pbuffer
from fuzzing.differential.player import SIZE, play
from numpy.typing import NDArray

__all__ = ["SIZE", "Oracle", "OracleError", "wrong_pixels"]

_SETTINGS = {"MESA_GL_VERSION_OVERRIDE": "3.3COMPAT"}
if sys.platform == "linux":
    _SETTINGS |= {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless"}
_MESA = "/usr/share/glvnd/egl_vendor.d/50_mesa.json"
if os.path.exists(_MESA):  # Beside a GPU too, whose maker's old OpenGL differs from Mesa's in many details.
    _SETTINGS |= {"__EGL_VENDOR_LIBRARY_FILENAMES": _MESA, "LIBGL_ALWAYS_SOFTWARE": "1"}
_EXTENSIONS = ("ARB.vertex_program", "EXT.gpu_program_parameters")  # Those whose functions no version has.


class OracleError(Exception):
    """The oracle raised an exception, or died. After that it starts afresh."""


class Oracle:
    """`call("reset")` gives it a new context, and `call("picture")` reads its pixels, top row first.

    `call("run", source, name, arguments)` calls a function of that source, which sees GL, GLU, `np` and `ctypes`.
    """

    def __init__(self, **settings: str) -> None:
        self._settings = _SETTINGS | settings
        self._start()

    def _start(self) -> None:
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MESA_")}
        environment |= self._settings
        command = [sys.executable, __file__]
        self._process = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def send(self, name: str, *arguments: Any) -> None:
        assert self._process.stdin
        pickle.dump((name, arguments), self._process.stdin)
        self._process.stdin.flush()

    def receive(self) -> Any:
        assert self._process.stdout
        try:
            failure, result = pickle.load(self._process.stdout)
        except EOFError:
            self.close()
            self._start()
            raise OracleError("the oracle died") from None
        if failure:
            raise OracleError(failure)
        return result

    def call(self, name: str, *arguments: Any) -> Any:
        self.send(name, *arguments)
        return self.receive()

    def close(self) -> None:
        self._process.communicate()


def wrong_pixels(actual: NDArray[Any], expected: NDArray[Any], reach: int, level: float = 4) -> int:
    """Count the pixels whose colour is not found within `reach` pixels in the other picture."""
    wrong = np.zeros(actual.shape[:2], bool)
    for one, other in ((actual, expected), (expected, actual)):
        padded = np.pad(other.astype(float), [(reach, reach), (reach, reach), (0, 0)], mode="edge")
        around = np.lib.stride_tricks.sliding_window_view(padded, other.shape)
        wrong |= np.abs(around - one).max(axis=-1).min(axis=(0, 1, 2)) > level
    return int(wrong.sum())


def _open_pbuffer() -> Callable[[], None]:
    """Return a function that makes a new context current on a pbuffer."""
    display, config, surface = open_pbuffer(SIZE)
    from OpenGL import EGL

    contexts: list[Any] = []

    def renew() -> None:
        contexts.append(EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))
        EGL.eglMakeCurrent(display, surface, surface, contexts[-1])
        while len(contexts) > 1:
            EGL.eglDestroyContext(display, contexts.pop(0))

    return renew


def _open_hidden_window() -> Callable[[], None]:
    """Do the same with windows, where there is no EGL."""
    glfw = importlib.import_module("glfw")
    glfw.init()
    for hint in (glfw.VISIBLE, glfw.DECORATED):  # A title bar would make the window wider.
        glfw.window_hint(hint, False)
    windows: list[Any] = []

    def renew() -> None:
        windows.append(glfw.create_window(SIZE, SIZE, "oracle", None, None))
        glfw.make_context_current(windows[-1])
        while len(windows) > 1:
            glfw.destroy_window(windows.pop(0))

    return renew


def open_old_context() -> Callable[[], None]:
    """Return a function that makes a new compatibility context current, with a framebuffer of SIZE by SIZE."""
    return _open_pbuffer() if sys.platform == "linux" else _open_hidden_window()


def _c_functions(wrapped: dict[str, Any]) -> dict[str, Any]:
    """Return the functions without PyOpenGL's wrappers, some of which change the pixel store."""
    functions = dict(wrapped)
    for extension in _EXTENSIONS:
        functions |= vars(importlib.import_module(f"OpenGL.raw.GL.{extension}"))
    for version in ("1_0", "1_1", "1_2", "1_3", "1_4", "1_5", "2_0", "2_1", "3_0"):
        functions |= vars(importlib.import_module(f"OpenGL.raw.GL.VERSION.GL_{version}"))
    return functions | {name: wrapped[name] for name in ("glShaderSource", "glGetUniformLocation")}


def serve() -> None:
    import OpenGL

    OpenGL.ERROR_CHECKING = False
    renew = open_old_context()
    from OpenGL import GL, GLU

    alive: list[Any] = []  # OpenGL keeps pointers into vertex arrays.

    def reset() -> None:
        renew()
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT | GL.GL_STENCIL_BUFFER_BIT)
        alive.clear()

    def picture() -> Any:
        pixels = GL.glReadPixels(0, 0, SIZE, SIZE, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
        return np.frombuffer(pixels, np.uint8).reshape(SIZE, SIZE, 4)[::-1]

    def play_afresh(calls: Any) -> Any:
        reset()
        alive.append(calls)
        return play(c_functions, calls)

    def run(source: str, name: str, arguments: tuple[Any, ...]) -> Any:
        names = vars(GL) | vars(GLU) | {"np": np, "ctypes": ctypes}
        exec(source, names)
        return names[name](*arguments)

    c_functions = _c_functions(vars(GL))
    if sys.platform == "win32":  # PyOpenGL finds a function at its first call, which fails between glBegin and glEnd.
        renew()
        for name, function in (*vars(GL).items(), *c_functions.items()):
            if name.startswith("gl"):
                bool(function)
    extensions = {k: v for name in _EXTENSIONS for k, v in vars(importlib.import_module(f"OpenGL.GL.{name}")).items()}
    functions = (
        extensions | vars(GL) | vars(GLU) | {"reset": reset, "picture": picture, "play": play_afresh, "run": run}
    )
    while True:
        try:
            name, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        alive.append(arguments)
        answer: tuple[str | None, Any]
        try:
            result = functions[name](*arguments)
            alive.append(result)
            answer = None, None if isinstance(result, ctypes.Array) else result
            if name.startswith("glGet") and isinstance(arguments and arguments[-1], np.ndarray):
                answer = None, arguments[-1]
        except Exception as error:
            answer = f"the oracle could not run {name}: {error!r}", None
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()

"""Mesa's own old OpenGL, driven by PyOpenGL in another process, and a proxy that calls it beside ours."""

import ctypes
import importlib
import os
import pickle
import subprocess
import sys

import numpy as np
from PIL import Image

SIZE = 64


class Oracle:
    def __init__(self):
        settings = {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless", "MESA_GL_VERSION_OVERRIDE": "2.1"}
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MESA_")} | settings
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, __file__], env=environment, **pipes)

    def call(self, name, *arguments):
        pickle.dump((name, arguments), self.process.stdin)
        self.process.stdin.flush()
        failure, result = pickle.load(self.process.stdout)
        assert not failure, f"the oracle could not run {name}: {failure}"
        return result

    def close(self):
        self.process.communicate()


def wrong_pixels(actual, expected, reach):
    """Count the pixels whose colour is not found within `reach` pixels in the other picture."""
    wrong = np.zeros(actual.shape[:2], bool)
    for one, other in ((actual, expected), (expected, actual)):
        padded = np.pad(other.astype(int), [(reach, reach), (reach, reach), (0, 0)], mode="edge")
        around = np.lib.stride_tricks.sliding_window_view(padded, other.shape)
        wrong |= np.abs(around - one).max(axis=-1).min(axis=(0, 1, 2)) > 4
    return int(wrong.sum())


class Both:
    """`both.glColor3f(...)` calls both implementations, and returns our result."""

    def __init__(self, canvas, oracle, folder):
        self.canvas = canvas
        self.evidence = folder / "pictures.png"
        self.oracle = oracle
        oracle.call("reset")

    def pair(self, name, *arguments):
        import immediate.gl
        import immediate.glu

        theirs = self.oracle.call(name, *arguments)
        return getattr(immediate.glu if name.startswith("glu") else immediate.gl, name)(*arguments), theirs

    def __getattr__(self, name):
        return lambda *arguments: self.pair(name, *arguments)[0]

    def assert_same(self, name, *arguments, tolerance=1e-6):
        ours, theirs = self.pair(name, *arguments)
        assert type(ours) is type(theirs), (name, arguments)
        if isinstance(ours, bytes):
            ours, theirs = np.frombuffer(ours, np.uint8), np.frombuffer(theirs, np.uint8)
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        assert (ours.dtype, ours.shape) == (theirs.dtype, theirs.shape), (name, arguments)
        ours, theirs = ours.astype(float), theirs.astype(float)
        np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=tolerance, err_msg=f"{name}{arguments}")

    def assert_same_picture(self, reach=0, error=0):
        """The pictures show something, and differ in at most 1% of what they show."""
        errors = self.pair("glGetError")
        assert errors == (error, error), errors
        expected = self.oracle.call("picture")
        inked = int((expected != expected[0, 0]).any(axis=2).sum())
        assert inked, "the scene draws nothing"
        actual = self.canvas.read()
        with self.canvas._backend._session as driver:
            assert driver.glGetError() == 0, "the backend made a call that core OpenGL refuses"
        if (wrong := wrong_pixels(actual, expected, reach)) > inked // 100:
            Image.fromarray(np.hstack([expected, actual])[..., :3]).save(self.evidence)
            raise AssertionError(f"{wrong} of {inked} pixels differ; {self.evidence} shows Mesa's, then ours")


def serve():
    import OpenGL

    OpenGL.ERROR_CHECKING = False
    # With checks off, PyOpenGL's EGL module forgets to define this.
    importlib.import_module("OpenGL.raw.EGL._errors")._error_checker = None
    from OpenGL import EGL, GL, GLU

    def listed(*values):
        return (EGL.EGLint * (len(values) + 1))(*values, EGL.EGL_NONE)

    display, config = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY), EGL.EGLConfig()
    EGL.eglInitialize(display, None, None)
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    bits = (EGL.EGL_RED_SIZE, 8, EGL.EGL_ALPHA_SIZE, 8, EGL.EGL_DEPTH_SIZE, 24, EGL.EGL_STENCIL_SIZE, 8)
    wanted = listed(EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_BIT, *bits)
    EGL.eglChooseConfig(display, wanted, ctypes.pointer(config), 1, ctypes.pointer(EGL.EGLint()))
    surface = EGL.eglCreatePbufferSurface(display, config, listed(EGL.EGL_WIDTH, SIZE, EGL.EGL_HEIGHT, SIZE))
    contexts, alive = [], []

    def reset():
        contexts.append(EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))
        EGL.eglMakeCurrent(display, surface, surface, contexts[-1])
        while len(contexts) > 1:
            EGL.eglDestroyContext(display, contexts.pop(0))
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT | GL.GL_STENCIL_BUFFER_BIT)
        alive.clear()

    def picture():
        pixels = GL.glReadPixels(0, 0, SIZE, SIZE, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
        return np.frombuffer(pixels, np.uint8).reshape(SIZE, SIZE, 4)[::-1]

    functions = vars(GL) | vars(GLU) | {"reset": reset, "picture": picture}
    while sys.stdin.buffer.peek(1):
        name, arguments = pickle.load(sys.stdin.buffer)
        alive.append(arguments)  # OpenGL keeps pointers into vertex arrays.
        try:
            result = functions[name](*arguments)
            alive.append(result)
            answer = None, None if isinstance(result, ctypes.Array) else result
            if name.startswith("glGet") and isinstance(arguments and arguments[-1], np.ndarray):
                answer = None, arguments[-1]
        except Exception as error:
            answer = repr(error), None
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()

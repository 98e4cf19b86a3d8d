"""Run the same source on our shapes and fonts, and on the system's freeglut in another process."""

import contextlib
import ctypes
import os
import pickle
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from desktop import x_server

__all__ = ["assert_same_feedback", "freeglut", "freeglut_process"]

SIDE = 256


@pytest.fixture(scope="session")
def freeglut_process():
    """Its window stays open, so it has a display to itself."""
    with x_server() as display, contextlib.closing(Freeglut(display)) as process:
        yield process


@pytest.fixture
def freeglut(freeglut_process):
    import immediate

    immediate.headless(SIDE, SIDE)
    return freeglut_process


class Freeglut:
    """A scene is source, which may leave a value in `result`. Each starts from a clear canvas and default state."""

    def __init__(self, display):
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MESA_")}
        environment |= {"DISPLAY": display, "GALLIUM_DRIVER": "llvmpipe"}  # softpipe hangs in feedback mode.
        command = [sys.executable, __file__]
        self._process = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def close(self):
        self._process.communicate()

    def play(self, scene):
        """Return our picture and result, and then freeglut's. Ours is drawn on the current canvas."""
        import immediate.gl
        import immediate.glut.fonts
        import immediate.glut.shapes

        names = vars(immediate.gl) | vars(immediate.glut.fonts) | vars(immediate.glut.shapes)
        ours = _play(names, scene)
        pickle.dump(scene, self._process.stdin)
        self._process.stdin.flush()
        return ours, pickle.load(self._process.stdout)

    def results(self, scene):
        return [result for _, result in self.play(scene)]

    def assert_same_picture(self, scene, reach=0, share=0.01):
        from oracle import wrong_pixels

        (actual, ours), (expected, theirs) = self.play(scene)
        inked = expected.any(axis=2).sum()
        assert inked, "the scene draws nothing"
        rows, columns = np.nonzero((actual | expected).any(axis=2))
        drawn = np.s_[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        assert wrong_pixels(actual[drawn], expected[drawn], reach, 8) <= share * inked, scene
        return ours, theirs


def assert_same_feedback(ours, theirs, what):
    """A line's stipple token does not count, nor do the NaNs at the tip of freeglut's spoon."""
    assert len(ours) == len(theirs) and theirs.any() and np.isfinite(ours).all(), what
    theirs = np.where(np.isnan(theirs), ours, theirs)
    line, restart = 0x702, 0x707
    np.testing.assert_allclose(*(np.where(it == restart, line, it) for it in (ours, theirs)), atol=4e-3, err_msg=what)


def _play(names, scene):
    names = names | {"np": np, "ctypes": ctypes, "result": None}
    exec("glPushAttrib(GL_ALL_ATTRIB_BITS); glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS); glLoadIdentity()", names)
    exec("glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)", names)
    exec(textwrap.dedent(scene), names)
    exec("glPopClientAttrib(); glPopAttrib()", names)
    pixels = eval(f"glReadPixels(0, 0, {SIDE}, {SIDE}, GL_RGB, GL_UNSIGNED_BYTE)", names)
    return np.frombuffer(pixels, np.uint8).reshape(SIDE, SIDE, 3), names["result"]


def _serve():
    from OpenGL import GL, GLUT, platform

    GLUT.glutInit()
    GLUT.glutInitDisplayMode(GLUT.GLUT_DOUBLE | GLUT.GLUT_DEPTH)
    GLUT.glutInitWindowSize(SIDE, SIDE)
    GLUT.glutCreateWindow(b"freeglut")
    names = vars(GL) | vars(GLUT)
    # PyOpenGL lacks most of these, and its lengths take no bytes.
    pieces = [f"glut{style}Tea{piece}" for style in ("Solid", "Wire") for piece in ("cup", "spoon")]
    for name, result, *arguments in (
        *((piece, None, ctypes.c_double) for piece in pieces),
        ("glutStrokeWidthf", ctypes.c_float, ctypes.c_void_p, ctypes.c_int),
        ("glutStrokeLengthf", ctypes.c_float, ctypes.c_void_p, ctypes.c_char_p),
        ("glutStrokeLength", ctypes.c_int, ctypes.c_void_p, ctypes.c_char_p),
        ("glutBitmapLength", ctypes.c_int, ctypes.c_void_p, ctypes.c_char_p),
    ):
        names[name] = ctypes.CFUNCTYPE(result, *arguments)((name, platform.PLATFORM.GLUT))
    with contextlib.suppress(EOFError):
        while True:
            pickle.dump(_play(names, pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()

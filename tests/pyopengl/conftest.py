import pytest
from systems import skip_unless_linux
from twins import Twins


@pytest.fixture(scope="session")
def twins():
    twins = Twins()
    yield twins
    twins.close()


@pytest.fixture
def installed(python):
    """Run a program in a new process that has the stand-in."""

    def run(source, **settings):
        return python("import immediate.pyopengl; immediate.pyopengl.install()\nif True:" + source, **settings)

    return run


EGL_PROGRAM = """
import ctypes, warnings
import numpy as np
from OpenGL import EGL, error, platform
from OpenGL.EGL import *

def make_current(api, *attributes):
    display, configs, count = eglGetDisplay(EGL_DEFAULT_DISPLAY), (EGLConfig * 1)(), ctypes.c_long()
    assert eglInitialize(display, None, None) and eglBindAPI(api)
    wanted = EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE
    assert eglChooseConfig(display, wanted, configs, 1, count) and count.value == 1
    surface = eglCreatePbufferSurface(display, configs[0], np.array([EGL_WIDTH, 2, EGL_HEIGHT, 1, EGL_NONE]))
    context = eglCreateContext(display, configs[0], EGL_NO_CONTEXT, [*attributes, EGL_NONE])
    assert eglMakeCurrent(display, surface, surface, context)
    return display, context

def failure(function, *arguments):
    try:
        function(*arguments)
    except Exception as raised:
        return raised
"""


@pytest.fixture
def on_egl(python):
    """Run a program that makes its contexts with OpenGL.EGL, under the stand-in or the real PyOpenGL."""
    skip_unless_linux("EGL")

    def run(source, real=False, **settings):
        start = "" if real else "import immediate; immediate.install()"
        settings |= {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless"}
        return python(f"{start}\n{EGL_PROGRAM}\nif True:{source}", **settings)

    return run

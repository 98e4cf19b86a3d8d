import pytest
from softpipe import reads_front_buffer

from immediate.vendor import setup

PROGRAM = """
    import ctypes, immediate
    immediate.install()
    from OpenGL import GL, GLX
    from OpenGL.GLX.ARB import create_context
    from OpenGL.raw.GLX._types import Display

    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = ctypes.POINTER(Display)
    display, count = xlib.XOpenDisplay(None), GL.GLint()
    wanted = [GLX.GLX_DRAWABLE_TYPE, GLX.GLX_PBUFFER_BIT | GLX.GLX_WINDOW_BIT]
    configs = GLX.glXChooseFBConfig(display, 0, wanted, count)
    assert count.value and GLX.glXGetVisualFromFBConfig(display, configs[0]).contents.depth in (24, 32)
    assert b"GLX_ARB_create_context" in GLX.glXQueryExtensionsString(display, 0)
    assert create_context.glInitCreateContextARB()
    pbuffer = GLX.glXCreatePbuffer(display, configs[0], (GLX.GLX_PBUFFER_WIDTH, 2, GLX.GLX_PBUFFER_HEIGHT, 1, 0))
    for make, arguments in (
        (GLX.glXCreateNewContext, (GLX.GLX_RGBA_TYPE, None, True)),
        (create_context.glXCreateContextAttribsARB, (None, True, None)),
    ):
        try:
            context = make(display, configs[0], *arguments)
        except immediate.CanvasError as error:
            print(error)
            continue
        assert GLX.glXMakeContextCurrent(display, pbuffer, pbuffer, context)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT)
        GL.glRectf(0, -1, 1, 1)
        print(GL.glReadPixels(0, 0, 2, 1, GL.GL_RGB, GL.GL_UNSIGNED_BYTE).hex())
"""


@pytest.mark.skipif(bool(setup.missing()), reason=setup.missing())
@reads_front_buffer
def test_old_opengl_draws_in_a_context_that_the_program_makes(python, display):
    assert python(PROGRAM).split() == ["000000ffffff"] * 2


@pytest.mark.skipif(bool(setup.missing()), reason=setup.missing())
def test_an_extension_that_binds_its_symbols_late_reaches_the_canvas(python, display):
    """Mesa makes its own library global, and that exports OpenGL's functions too."""
    late = """
    find = ctypes.CDLL(None).glGetString
    find.restype = ctypes.c_char_p
    print(find(GL.GL_VERSION))
    """
    assert "immediate" in python(PROGRAM + late)


def test_with_no_vendor_library_a_desktop_context_is_refused_with_the_reason(python, display):
    lines = python(PROGRAM, IMMEDIATE_VENDOR="0").splitlines()
    assert [line.partition(":")[0] for line in lines] == ["glXCreateNewContext", "glXCreateContextAttribsARB"]
    assert "unset IMMEDIATE_VENDOR" in lines[0]

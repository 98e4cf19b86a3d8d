import pytest

from immediate.vendor import setup

needs_vendor = pytest.mark.skipif(bool(setup.missing()), reason=setup.missing())


def test_queries_and_errors_are_those_of_pyopengl(on_egl):
    source = """
        display = eglGetDisplay(EGL_DEFAULT_DISPLAY)
        raised = failure(eglQueryString, display, EGL_VERSION)
        print(type(raised).__name__, isinstance(raised, error.GLError), repr(raised.err), raised.baseOperation.__name__)
        major, minor = EGLint(), np.zeros(1, "i")
        print(eglGetError(), eglInitialize(display, major, minor), major.value, minor)
        count = EGLint()
        print(eglGetConfigs(display, None, 0, ctypes.byref(count)), count.value > 0)
        print(repr(failure(eglGetConfigAttrib, display, None, EGL_RED_SIZE, ctypes.pointer(count)).err))
        print(bool(eglGetCurrentContext()), type(display) is EGLDisplay, display.address == display.as_voidp.value)
        from OpenGL.EGL.EXT import device_base, device_enumeration, platform_device
        device = device_base.egl_get_devices()[0]
        print(bool(eglGetPlatformDisplayEXT(platform_device.EGL_PLATFORM_DEVICE_EXT, device, None)))
        print(bool(device_enumeration.eglQueryDevicesEXT), type(eglGetProcAddress("eglQueryDevicesEXT")))
        print(type(platform.PLATFORM).__name__)
    """
    ours = on_egl(source)
    assert ours.startswith("EGLError True EGL_NOT_INITIALIZED eglQueryString")
    assert ours == on_egl(source, real=True)


def test_bad_arguments_and_errors_name_the_call(on_egl):
    printed = on_egl("""
        import OpenGL
        from OpenGL.EGL.KHR import create_context, surfaceless_context
        from OpenGL.EGL.HI import clientpixmap
        from OpenGL.EGL.VERSION import EGL_1_4
        print(failure(lambda: eglBindAPI(api="gl")), failure(eglInitialize, None), failure(eglBindAPI, 7), sep="|")
        make_current(EGL_OPENGL_ES_API, EGL_CONTEXT_CLIENT_VERSION, 2)
        assert surfaceless_context.glInitSurfacelessContextKHR() and EGL_1_4.glInitEgl14VERSION()
        assert not clientpixmap.glInitClientpixmapHI() and not clientpixmap.eglCreatePixmapSurfaceHI
        assert isinstance(failure(clientpixmap.eglCreatePixmapSurfaceHI), error.NullFunctionError)
        OpenGL.ERROR_CHECKING = False
        assert (eglBindAPI(7), eglGetError()) == (0, EGL_BAD_PARAMETER)
    """)
    wrong, few, refused = printed.split("|")
    assert wrong.startswith("eglBindAPI: api: ")
    assert few.startswith("eglInitialize(dpy, major, minor): expected major, minor")
    assert refused == "eglBindAPI(7): EGL_BAD_PARAMETER"


@needs_vendor
def test_the_stand_in_and_the_platforms_libraries_reach_one_context(on_egl):
    printed = on_egl("""
        from OpenGL.GL import *
        display, context = make_current(EGL_OPENGL_API)
        assert context == eglGetCurrentContext() != EGL_NO_CONTEXT and platform.GetCurrentContext() == context.address
        color = platform.PLATFORM.GL.glColor3f
        color.argtypes = [ctypes.c_float] * 3
        color(1, 0, 0)
        glRectf(-1, -1, 0, 1)
        glColor3f(0, 1, 0)
        ctypes.CFUNCTYPE(None, *[ctypes.c_int] * 4)(platform.PLATFORM.getExtensionProcedure(b"glRecti"))(0, -1, 1, 1)
        print(glReadPixels(0, 0, 2, 1, GL_RGB, GL_UNSIGNED_BYTE).hex())
        eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT)
        assert not platform.GetCurrentContext()
    """)
    assert printed == "ff000000ff00"


@needs_vendor
def test_a_function_after_3_3_says_what_to_do_in_a_context_that_has_it(on_egl):
    source = """
        from OpenGL.GL import *
        make_current(EGL_OPENGL_API, EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3)
        print(failure(glDispatchCompute, 1, 1, 1))
    """
    assert "calls a function of OpenGL 4" in on_egl(
        source, MESA_GL_VERSION_OVERRIDE="4.3", MESA_GLSL_VERSION_OVERRIDE="430"
    )


def test_with_no_vendor_library_a_desktop_context_is_refused_with_the_reason(on_egl):
    printed = on_egl("\n print(failure(make_current, EGL_OPENGL_API))", IMMEDIATE_VENDOR="0")
    assert printed.startswith("eglCreateContext: ")
    assert "unset IMMEDIATE_VENDOR" in printed

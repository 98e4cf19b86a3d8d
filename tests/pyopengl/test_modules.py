import pyopengl_registry
import pytest
from systems import needs_linux

STAR = "names = {{}}; exec('from OpenGL.{} import *', names); sorted(names)"
# PyOpenGL's own workings.
LEFT_OUT = """
    ARRAY_TYPE_TO_CONSTANT FUNCTION_TYPE GLUTCallback GLUTMenuCallback GLUTTimerCallback GLUT_GUARD_CALLBACKS
    GL_INTERLEAVED_ARRAY_POINTER GL_SRGB_DECODE_ARB INITIALIZED VBOHandler converters ctypes_version exceptional
    fgDeinitialize fonts freeglut glget glunurbs glustruct images imaging
    feedback selection logs osx pointers projection quadrics special tess vboimplementation wrapper
""".split()


@pytest.mark.parametrize("module", "GL GLU GLUT GL.shaders GL.ARB.multitexture GL.EXT.bgra arrays.vbo error".split())
def test_a_star_import_gives_what_pyopengls_does(twins, module):
    [(_, ours, theirs)] = twins.run(STAR.format(module))
    ours, theirs = ({name for _, name in side[1][1]} for side in (ours, theirs))
    assert len(theirs) > 2
    assert theirs - ours - {*LEFT_OUT} == set()


@needs_linux("EGL")
def test_the_modules_of_egl_and_opengl_es_have_pyopengls_constants_and_functions(twins):
    modules = """
        EGL EGL.EXT.device_query EGL.KHR.image_base raw.EGL.VERSION.EGL_1_4
        GLES1 GLES2 GLES2.OES.EGL_image GLES3 constants
    """
    listing = """
        import importlib, re
        names = vars(importlib.import_module("OpenGL.{}"))
        [(name, +value if isinstance(value, int) else 0) for name, value in names.items() if re.match("(?i)e?gl", name)]
    """
    left_out = {*LEFT_OUT, "EGLQuerier", "EGL_FOREVER", "GL_TIMEOUT_IGNORED"}  # PyOpenGL makes the last two negative.
    for case, *sides in twins.run(*map(listing.format, modules.split())):
        ours, theirs = ({(pair[0][1], pair[1][1]) for _, pair in side[1][1]} for side in sides)
        assert len(theirs) > 20
        assert {name for name, _ in theirs - ours} <= left_out, case


@needs_linux("EGL")
def test_the_inner_names_that_libraries_import_are_there(twins):
    twins.assert_same("""
        from OpenGL.constants import *; sorted(map(str, BYTE_SIZES.values())), BYTE_SIZES[GL_HALF_FLOAT]
        sorted((str(code), int(kind or 0)) for code, kind in ARRAY_TO_GL_TYPE_MAPPING.items())
        from OpenGL.platform import ctypesloader; type(ctypesloader.loadLibrary(ctypes.cdll, "EGL")).__name__
        ctypesloader.loadLibrary(ctypes.cdll, "no_such_library", mode=ctypes.RTLD_GLOBAL)
        plugin = OpenGL.platform.PlatformPlugin.by_name("egl"); names = {}; plugin.load()().install(names); plugin.name
        type(names["PLATFORM"]).__name__, bool(names["GetCurrentContext"]()), names["PLATFORM"].checkExtension("GL_NO")
        from OpenGL._opaque import opaque_pointer_cls; kind = opaque_pointer_cls("Device"); kind.__name__, bool(kind())
        OpenGL.FormatHandler("mine", "OpenGL.arrays.numpymodule.NumpyHandler", ["mine.Array"]).load().__name__
        OpenGL.plugins.FormatHandler.by_name("mine").check, issubclass(error.EGLError, GLError)
        platform.createExtensionFunction("glIsList", dll=platform.PLATFORM.GL, argTypes=[GLuint])(1)
        get = platform.PLATFORM.GL.glGetError; get.restype = GLenum; get()
    """)


def test_glu_has_modules_for_its_extensions(twins):
    imports = "from OpenGL.GLU.EXT.nurbs_tessellator import *; from OpenGL.GLU.EXT.object_space_tess import *"
    names = "gluInitNurbsTessellatorEXT(), gluInitObjectSpaceTessEXT(), GLU_NURBS_MODE_EXT, GLU_OBJECT_PATH_LENGTH_EXT"
    assert "True True 100160 100209" in str(twins.ours.run(f"{imports}; '%s %s %d %d' % ({names})"))


def test_constants_have_pyopengls_values_and_print_by_name(twins):
    twins.assert_same("""
        repr(GL_LINES), str(GL_LINES), f"{GL_LINES}", "%d" % GL_LINES, GL_LINES.name, repr(GL_LINES | 2), repr(GLU_FILL)
        import copy, pickle; repr(copy.deepcopy(GL_FOG)), repr(pickle.loads(pickle.dumps(GL_FOG)))
        np.array([GL_LINES]), {1: "found"}[GL_LINES]
        [ctypes.sizeof(kind) for kind in (GLint64, GLuint64, GLulong, GLhalfARB, GLsizeiptr, GLfloat_4, GLboolean)]
    """)
    table = "[(name, +value) for name, value in globals().items() if name[:2] == 'GL' and isinstance(value, int)]"
    [(_, *sides)] = twins.run(table)
    ours, theirs = ({pair[0][1]: pair[1][1] for _, pair in side[1][1]} for side in sides)
    assert len(ours.keys() & theirs.keys()) > 1900
    assert [name for name in ours if ours[name] != theirs.get(name, ours[name])] == ["GL_TIMEOUT_IGNORED"]


def test_extensions_and_versions_have_modules_that_say_whether_they_work(twins):
    twins.assert_same("""
        from OpenGL.GL.ARB.multitexture import *; bool(glInitMultitextureARB()), repr(GL_TEXTURE1_ARB)
        glActiveTextureARB(GL_TEXTURE1_ARB); glGetIntegerv(GL_ACTIVE_TEXTURE)
        from OpenGL.GL.EXT.framebuffer_object import *; bool(glInitFramebufferObjectEXT()), glGenFramebuffersEXT(1)
        from OpenGL.GL.SGIX.sprite import *; bool(glInitSpriteSGIX())
        from OpenGL.GL.VERSION import GL_2_0; GL_2_0.glInitGl20VERSION()
        extensions.hasGLExtension("GL_ARB_multitexture"), extensions.hasGLExtension(b"GL_NO_such")
        from OpenGL.raw.GL.VERSION import GL_1_1; name = GLuint(); GL_1_1.glGenTextures(1, name); name.value
        OpenGL.GL.VERSION.GL_1_1.glIsTexture(1), OpenGL.version.__version__, OpenGL.__version__
        bool(glBegin), bool(glGenBuffers), glBegin.__name__, glGetFloatv.__name__, glReadPixels.__name__
        import OpenGL.GLE; bool(OpenGL.GLE.gleLathe) in (True, False)
    """)


def test_a_missing_function_is_false_and_says_so_when_called(twins):
    [truth, call] = twins.ours.run("bool(glDispatchCompute)", "glDispatchCompute(1, 1, 1)")
    assert truth[1] == ("int", 0)
    assert call[0] == "NullFunctionError"
    assert "glDispatchCompute" in call[1]
    assert "GL_VERSION_4_3" in call[1]


def test_a_module_that_cannot_work_says_why(twins):
    [refused, unknown] = twins.ours.run("import OpenGL.Tk", "OpenGL.nothing")
    assert refused[0] == "ImportError"
    assert "use GLUT, pygame" in refused[1]
    assert unknown[:2] == ("AttributeError", "module 'OpenGL' has no attribute 'nothing'")


def test_the_hot_functions_are_not_wrapped(twins):
    names = "glBegin glEnd glVertex3f glVertex3fv glColor3f glEnable glBindTexture glMaterialfv glPushMatrix".split()
    same = f"import immediate.gl as own; [name for name in {names} if globals()[name] is not getattr(own, name)]"
    assert twins.ours.run(same)[0][1] == ("list", [])


def test_modules_need_no_import_of_their_own_and_take_assignments(installed):
    printed = installed("""
        import OpenGL.arrays, OpenGL.GLUT
        OpenGL.GLUT.glutMainLoop = lambda: "replaced"
        from OpenGL.GLUT import *
        print(OpenGL.arrays.vbo.VBO.__name__, OpenGL.GL.shaders.compileShader.__name__, glutMainLoop())
        print(sys.__name__, os.__name__, ctypes.__name__, "site-packages/OpenGL" in OpenGL.__file__)
    """)
    assert printed.split() == "VBO compileShader replaced sys os ctypes False".split()


def test_it_cannot_be_installed_after_pyopengl(python):
    printed = python("""
        import OpenGL, immediate.pyopengl
        try:
            immediate.pyopengl.install()
        except ImportError as error:
            print(error)
    """)
    assert "before the first `import OpenGL`" in printed


@pytest.mark.skipif(not pyopengl_registry.REGISTRY.exists(), reason="needs gl.xml, from Debian's khronos-api")
@pytest.mark.skipif(not pyopengl_registry.EGL_HEADERS.exists(), reason="needs egl.h, from Debian's libegl-dev")
def test_the_generated_names_are_fresh():
    stale = [path.name for path, text in pyopengl_registry.generate().items() if path.read_text("utf-8") != text]
    assert not stale, "run tools/pyopengl_registry.py"

import pytest

from immediate.check.replacements import instead_of_constant, instead_of_function
from immediate.generated.facts import REMOVED_COMMANDS, REMOVED_CONSTANTS


def test_a_removed_call_is_a_note_that_says_what_replaces_it(checker):
    source = """
        glTranslate(1, 0, 0); gluPerspective(1, 1, 1, 2); glutSolidTeapot(1); list(map(glVertex2fv, points))
        glDrawArrays(GL_QUADS, 0, 4); glClear(GL_COLOR_BUFFER_BIT | GL_ACCUM_BUFFER_BIT); glEnable(GL_TEXTURE_2D)
        glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 9)
        glDrawArrays(GL_TRIANGLES, 0, 3); glBindTexture(GL_TEXTURE_2D, 1); glEnable(GL_BLEND); glutSwapBuffers()
    """
    assert [str(finding).removeprefix("demo.py:") for finding in checker.findings(source)] == [
        "2:1: note: glTranslate was removed from core; compute matrices yourself, and pass them as uniforms",
        "2:23: note: gluPerspective uses calls that core removed; compute matrices yourself, and pass them as uniforms",
        "2:51: note: glutSolidTeapot uses calls that core removed; build the mesh yourself, in a vertex buffer",
        "2:80: note: glVertex2fv was removed from core; draw from a vertex buffer",
        "3:14: note: glDrawArrays does not take GL_QUADS in core; draw triangles",
        "3:61: note: glClear does not take GL_ACCUM_BUFFER_BIT in core; blend into a floating-point framebuffer",
        "3:92: note: glEnable does not take GL_TEXTURE_2D in core; sample and combine textures in a shader",
        "4:1: note: glLightf was removed from core; compute lighting in a shader",
    ]


def test_everything_that_core_removed_has_a_replacement():
    assert {"glBegin", "glVertex", "glMultiTexCoord2fARB", "glVertexPointerf", "glVertexP2ui"} < REMOVED_COMMANDS
    assert not {"glVertexAttrib3f", "glColorMask", "glTexParameter", "glVertices"} & REMOVED_COMMANDS
    assert [name for name in REMOVED_COMMANDS if not instead_of_function(name)] == []
    assert [name for name in REMOVED_CONSTANTS if not instead_of_constant(name, "glGetFloatv")] == []


def test_the_window_systems_and_opengl_es_are_supported_and_not_judged(checker):
    source = """
        from OpenGL import EGL, GLES1, GLX, osmesa
        from OpenGL.EGL.EXT.device_base import eglQueryDevicesEXT
        from OpenGL.platform import ctypesloader
        from OpenGL.GLES3 import glDispatchCompute
        GLES1.glMatrixMode(GLES1.GL_MODELVIEW); glDispatchCompute(1, 1, 1); GLX.glXWaitGL()
        import OpenGL.EGL.EXT.nothing
    """
    assert [finding.name for finding in checker.findings(source)] == ["OpenGL.EGL.EXT.nothing"]


def test_an_unsupported_call_is_an_error_with_the_run_time_s_reason(checker):
    source = """
        glDispatchCompute(1, 1, 1); glClearDepthf(1); glActiveTextureARB(GL_TEXTURE0)
        glClearColorIiEXT(0, 0, 0, 0)
        glutSetColor(0, 1, 1, 1)
        glutInitDisplayMode(GLUT_DOUBLE | GLUT_INDEX)
        from OpenGL.GLE import *; gleSetNumSides(3)
        from OpenGL.GL.NV import vertex_program; vertex_program.glExecuteProgramNV(0, 0, 0)
        from OpenGL import WGL
        import OpenGL.wrapper
        from immediate.gl import glTextureView
    """
    assert [error.replace("immediate does not support ", "") for error in checker.errors(source)] == [
        "2: glDispatchCompute. It belongs to GL_VERSION_4_3.",
        "3: glClearColorIiEXT. Use glClearBufferiv or glClearBufferuiv.",
        "4: glutSetColor. There are no colour-index windows, and so no colour maps.",
        "5: GLUT_INDEX. immediate has no colour-index windows.",
        "6: gleSetNumSides. It belongs to GLE, the tubing and extrusion library.",
        "7: glExecuteProgramNV. It belongs to GL_NV_vertex_program.",
        "8: OpenGL.WGL. It opens an old context by itself; use GLUT, pygame, glfw, SDL, Qt or immediate.headless.",
        "9: OpenGL.wrapper. immediate's version of PyOpenGL has no such module.",
        "10: glTextureView. There is no function of this name in immediate.gl.",
    ]


def test_a_function_that_a_star_import_does_not_bring_is_unsupported(checker):
    assert checker.names("from immediate.gl import *; glDispatchCompute(1, 1, 1)") == ["glDispatchCompute"]


@pytest.mark.parametrize(
    "source",
    [
        "if glTextureView: glTextureView()",
        "there = bool(glTextureView)\ndef load(): glTextureView()",
        "if glBindImageTexture: glMemoryBarrier()",
        "from OpenGL.GL.ARB.texture_view import *\nassert glInitTextureViewARB()\nglTextureView()",
        "there = b'GL_ARB_texture_view' in glGetString(GL_EXTENSIONS)\nglTextureView()",
        "def load():\n  if gl_version < (4, 2): return\n  glTextureView()",
        "try: glTextureView()\nexcept error.NullFunctionError: pass",
        "try: import OpenGL.Tk\nexcept ImportError: pass",
        "if sys.platform == 'win32': from OpenGL import WGL",
        "if stereo: glutInitDisplayMode(GLUT_STEREO)\nelse: glutInitDisplayMode(GLUT_RGB)",
    ],
)
def test_an_unsupported_call_that_the_program_allows_for_is_a_note(checker, source):
    assert [(finding.kind, finding.severity) for finding in checker.findings(f"\n{source}")] == [("guarded", "note")]


@pytest.mark.parametrize(
    "source",
    [
        "if large: glTextureView()",
        "try: glTextureView()\nexcept KeyError: pass",
        "try: pass\nexcept Exception: glTextureView()",
        "if glutSetColor: glutSetColor()",
    ],
)
def test_a_test_that_would_not_save_the_call_is_no_guard(checker, source):
    assert [finding.kind for finding in checker.findings(f"\n{source}")] == ["unsupported"]

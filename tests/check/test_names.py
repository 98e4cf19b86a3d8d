import pytest

from immediate.check.report import check

SPELLINGS = [
    "from OpenGL.GL import *; from numpy import *; glLoadIdentity()",
    "import OpenGL.GL; OpenGL.GL.glLoadIdentity()",
    "import OpenGL.GL as gl; gl.glLoadIdentity()",
    "from OpenGL import GL; GL.glLoadIdentity()",
    "from OpenGL import GL; getattr(GL, 'glLoadIdentity')()",
    "from OpenGL.GL import glLoadIdentity as reset; reset()",
    "from OpenGL.raw.GL.VERSION.GL_1_1 import *; glLoadIdentity()",
    "from OpenGL import GL; one, reset = 1, GL.glLoadIdentity; reset()",
    "from immediate.gl import *; glLoadIdentity()",
    "from immediate import gl; gl.glLoadIdentity()",
    "from pyglet.gl import *; glLoadIdentity()",
    "import pyglet; pyglet.gl.glLoadIdentity()",
    "def draw():\n  from OpenGL import GL\n  return lambda: [GL.glLoadIdentity() for _ in 'ab']",
    "def draw(): glLoadIdentity()\nfrom OpenGL.GL import *",
    "def glLoadIdentity(): pass\nfrom OpenGL.GL import *\nglLoadIdentity()",
    "GL = None\ndef load():\n  global GL\n  from OpenGL import GL\ndef draw(): GL.glLoadIdentity()",
    "try: from OpenGL import GL\nexcept ImportError: GL = Dummy()\nGL.glLoadIdentity()",
    "if old: from OpenGL import GL as gl\nelse: from pyglet import gl\ngl.glLoadIdentity()",
    "from OpenGL import GL\nclass A:\n  def __init__(self): self.gl = GL\n  def draw(self): self.gl.glLoadIdentity()",
    "from OpenGL.GL import *\nclass A:\n  def glLoadIdentity(self): glLoadIdentity()",
    "from OpenGL.GL import *\nreal = glLoadIdentity\ndef glLoadIdentity(): real()\nglLoadIdentity()",
    "from OpenGL.GL import *\ndef draw(reset=glLoadIdentity): reset()",
]
OTHER_THINGS = [
    "glBegin(0)",
    "from mine import glBegin; glBegin(0)",
    "import mine as GL; GL.glBegin(0)",
    "from OpenGL.GLUT import *; glBegin(0)",
    "from OpenGL.GL import *; glowColor(); 'glBegin(0)'; thing.glBegin(0)  # glBegin(0)",
    "from OpenGL.GL import *\ndef glBegin(mode): pass\ndef glFoo(): pass\nglBegin(0); glFoo()",
    "from OpenGL.GL import *\ndef draw(glBegin): glBegin(0)",
    "from OpenGL.GL import *\ndef draw():\n  glBegin(0)\n  glBegin = print",
    "from OpenGL.GL import *\n[glBegin(0) for glBegin in hooks]",
    "from OpenGL.GL import *\nif quiet: glBegin = print\nglBegin(0)",
    "from OpenGL.GLUT import *; from unknown import *; glutSomething()",
    "a = b; b = a; a.glBegin(0)",
]


@pytest.mark.parametrize("source", SPELLINGS)
def test_a_function_is_known_however_it_is_reached(checker, source):
    assert checker.names(source) == ["glLoadIdentity"]


@pytest.mark.parametrize("source", OTHER_THINGS)
def test_a_name_that_is_not_opengl_s_is_left_alone(checker, source):
    assert checker.names(source) == []


def test_a_star_import_passes_through_the_program_s_own_modules_and_runs_none(checker):
    checker.write("common.py", "from OpenGL.GL import *; from more import *\ndef glScale(): pass\nopen('ran', 'w')")
    checker.write("more.py", "from common import *; from OpenGL.GLU import *; __all__ = ['gluLookAt']")
    source = "from common import *; glLoadIdentity(); glScale(); gluLookAt(); gluOrtho2D()"
    assert checker.names(source) == ["glLoadIdentity", "gluLookAt"]
    assert sorted(path.name for path in checker.folder.iterdir()) == ["common.py", "demo.py", "more.py"]


def test_imports_within_a_package_are_followed(checker):
    checker.write("src/game/__init__.py", "from . import api")
    checker.write("src/game/api.py", "from OpenGL.GL import *")
    checker.write("src/game/parts/__init__.py", "")
    source = "from ..api import *; from .. import api; import game; glRotate(); api.glScale(); game.api.glTranslate()"
    findings = check([checker.write("src/game/parts/cube.py", source)]).findings
    assert [finding.name for finding in findings] == ["glRotate", "glScale", "glTranslate"]

"""Pairs whose halves are in different functions. A comment marks each line that has an error."""

import pytest

from immediate.check.report import check

FAULTY = {
    "a helper with a forbidden call, called in a primitive": """
        def corner(x):
            glVertex2f(x, 0)
        def textured():
            glBindTexture(GL_TEXTURE_2D, 1)
        def quad():
            glBegin(GL_QUADS); glEnd()
        class Wall:
            def paint(self):
                textured()
            def draw(self):
                glBegin(GL_QUADS)
                corner(1)
                self.paint()  # forbidden
                quad()  # forbidden
                glEnd()
    """,
    "a leak in a callee, blamed there and not on the caller's own push": """
        def cube():
            glPushMatrix()  # unbalanced
        def display():
            glPushMatrix(); cube(); cube(); glPopMatrix()
        glutDisplayFunc(display)
    """,
    "a callee that leaves a primitive open": """
        def line():
            glBegin(GL_LINES)  # unbalanced
        def display():
            line()
            glTranslatef(1, 0, 0)
            glBegin(GL_POINTS); glEnd()
    """,
    "a helper whose partner is not called": """
        def begin_2d(): glPushMatrix()
        def end_2d(): glPopMatrix()
        def hud():
            begin_2d(); end_2d()
        def display():
            begin_2d()  # unbalanced
    """,
    "a leak beside a pair of helpers that nothing in sight calls": """
        class Group:
            def set_state(self): glPushMatrix()
            def unset_state(self): glPopMatrix()
            def draw_start_screen(self):
                glPushMatrix()  # unbalanced
    """,
    "a leak in a method of an object that is not known": """
        class Cube:
            def draw(self):
                glPushMatrix()  # unbalanced
        def display(things):
            glPushMatrix()
            for thing in things:
                thing.draw()
            glPopMatrix()
    """,
    "a frame that pushes, though a key could pop": """
        def display():
            glPushMatrix()  # unbalanced
        def key(*arguments):
            glPopMatrix()
        glutDisplayFunc(display)
    """,
    "a forbidden call in a context manager's block": """
        @contextlib.contextmanager
        def primitive(mode):
            glBegin(mode)
            try:
                yield
            finally:
                glEnd()
        class Lines:
            def __enter__(self): glBegin(GL_LINES)
            def __exit__(self, *error): glEnd()
        def draw():
            with primitive(GL_QUADS):
                glRotatef(1, 0, 0, 1)  # forbidden
            with Lines():
                glLineWidth(2)  # forbidden
                if done: return
            glLineWidth(1)
    """,
    "context managers that do not close": """
        @contextlib.contextmanager
        def moved():
            glPushMatrix()  # unbalanced
            yield
        class Lit:
            def __enter__(self):
                glPushAttrib(GL_LIGHTING_BIT)  # unbalanced
            def __exit__(self, *error): pass
        with moved(), Lit(): pass
    """,
    "a leak in a program that ends with sys.exit": """
        def cube():
            glPushMatrix()  # unbalanced
        def main():
            cube()
            sys.exit()
        main()
    """,
    "an early return in a function that calls itself": """
        def tree(depth):
            glPushMatrix()  # unbalanced
            if not depth:
                return
            tree(depth - 1); tree(depth - 1)
            glPopMatrix()
        tree(5)
    """,
}
SOUND = {
    "helpers that their caller pairs up": """
        def first(): glMatrixMode(GL_PROJECTION); glPushMatrix(); glMatrixMode(GL_MODELVIEW); glPushMatrix()
        def second(): glPopMatrix(); glMatrixMode(GL_PROJECTION); glPopMatrix(); glMatrixMode(GL_MODELVIEW)
        def lines(): glBegin(GL_LINES)
        def display():
            first(); lines(); glEnd(); second()
        glutDisplayFunc(display)
    """,
    "helpers that nothing in sight calls": """
        class Pen:
            def down(self): glBegin(GL_LINES)
            def up(self): glEnd()
        def push_state(): glPushAttrib(GL_ALL_ATTRIB_BITS)
    """,
    "a tessellator's callbacks": """
        gluTessCallback(tess, GLU_TESS_BEGIN, lambda mode: glBegin(mode))
        gluTessCallback(tess, GLU_TESS_END, glEnd)
        glLineWidth(2)
    """,
    "helpers that each test a flag": """
        class Node:
            def first(self):
                if self.matrix: glPushMatrix()
            def second(self):
                if self.matrix: glPopMatrix()
            def draw(self):
                self.first(); self.second()
    """,
    "a result that says whether to close": """
        def moved(thing):
            glPushMatrix()
            if thing.shown:
                return True
            glPopMatrix()
            return False
        def display():
            if moved(thing):
                glPopMatrix()
    """,
    "a push at the start, and a pop and a push in each frame": """
        def init(): glPushMatrix()
        def display(): glPopMatrix(); glPushMatrix()
        init()
        glutDisplayFunc(display)
    """,
    "a helper that restarts the primitive": """
        def texture(name):
            glEnd(); glBindTexture(GL_TEXTURE_2D, name); glBegin(GL_QUADS)
        glBegin(GL_QUADS); texture(1); glEnd()
    """,
    "a helper whose forbidden call hangs on its argument": """
        def corner(texture=None):
            if texture: glBindTexture(GL_TEXTURE_2D, texture)
        glBegin(GL_QUADS); corner(); glEnd()
    """,
    "the other half in a method of an object that is not known": """
        class Camera:
            def look(self): glPushMatrix()
        def draw(camera, painter):
            camera.look(); glPopMatrix()
        def outline(painter):
            glBegin(GL_LINES); painter.finish(); glLineWidth(1)
    """,
    "the other half in a subclass": """
        class Base:
            def hook(self): pass
            def draw(self): self.hook(); glPopMatrix()
        class Moved(Base):
            def hook(self): glPushMatrix()
    """,
    "a pop that is handed to something else": """
        with contextlib.ExitStack() as stack:
            glPushMatrix(); stack.callback(glPopMatrix)
    """,
    "a class that is named for its half": """
        class PopToken:
            def __call__(self): glPopName()
    """,
    "a helper that keeps a flag": """
        class Batch:
            def need(self):
                glBegin(GL_QUADS); self.open = True
            def draw(self):
                if not self.open: self.need()
                if self.open: glEnd()
    """,
}


@pytest.mark.parametrize("case", FAULTY)
def test_a_fault_is_reported_once_at_its_cause(checker, case):
    checker.assert_as_marked(FAULTY[case])


@pytest.mark.parametrize("case", SOUND)
def test_sound_code_raises_no_alarm(checker, case):
    checker.assert_as_marked(SOUND[case])


def test_a_message_leads_from_a_helper_to_the_call_in_it(checker):
    assert checker.errors(FAULTY["a helper whose partner is not called"]) == [
        "7: the glPushMatrix that begin_2d() makes (line 2) has no glPopMatrix"
    ]
    assert checker.errors(FAULTY["a helper with a forbidden call, called in a primitive"])[0] == (
        "14: paint() calls glBindTexture (line 5), which is not allowed between glBegin (line 12) and glEnd; "
        "move it before glBegin or after glEnd"
    )


def errors(*paths):
    return [str(each) for each in check(paths).findings if each.severity == "error"]


def test_helpers_are_followed_into_other_modules(checker):
    checker.write("pen.py", "from OpenGL.GL import *\ndef begin(): glBegin(0)\ndef end(): glEnd()")
    checker.write("good.py", "import pen\npen.begin()\npen.end()")
    checker.write("bad.py", "import pen\npen.begin()")
    expected = ["bad.py:2:1: error: the glBegin that begin() makes (pen.py, line 2) has no glEnd"]
    assert errors(".") == errors("bad.py") == expected


def test_two_scripts_in_one_folder_do_not_make_up_for_each_other(checker):
    checker.write("a.py", "from OpenGL.GL import *\ndef draw(): glPushMatrix()")
    checker.write("b.py", "from OpenGL.GL import *\ndef draw(): glPopMatrix()")
    assert [error[:9] for error in errors(".")] == ["a.py:2:13", "b.py:2:13"]


def test_a_chain_of_calls_of_any_length_is_followed(checker):
    chain = "".join(f"def step{number}(): step{number + 1}()\n" for number in range(500))
    checker.assert_as_marked(f"\n{chain}def step500(): glFlush()\nglBegin(0)\nstep0()  # forbidden\nglEnd()")


def test_a_comment_silences_its_line(checker):
    assert checker.findings("\nglPushMatrix()  # immediate: ignore") == []

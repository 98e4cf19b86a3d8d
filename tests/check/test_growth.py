import pytest
from steps import assert_in_proportion

from immediate.check.report import check

SHAPE = """
class Shape{n}(Base):
    def draw(self):
        self.child.draw()
        self.paint()
    def paint(self):
        glColor3f(1, 0, 0)
"""
FAULTS = """
def first{n}(): glPushMatrix()
def second{n}(): glPopMatrix()
def third{n}(): glBegin(GL_LINES); glEnable(GL_FOG); glEnd()
"""


def repeated(text, count):
    return "".join(text.format(n=n) for n in range(count))


PROJECTS = {
    "a chain of imports": lambda count: {f"m{n}": f"import m{n + 1}\nm{n + 1}.draw()" for n in range(count)},
    "a script with many modules": lambda count: {
        "main": repeated("import m{n}\n", count),
        **{f"m{n}": "def draw(thing): thing.draw()" for n in range(count)},
    },
    "methods of one name": lambda count: {"main": "class Base: pass" + repeated(SHAPE, count)},
    "many faults": lambda count: {"main": repeated(FAULTS, count)},
}


@pytest.mark.parametrize("project", PROJECTS)
def test_a_check_costs_in_proportion_to_the_program(checker, project):
    def prepare(count):
        for name, source in PROJECTS[project](count).items():
            checker.write(f"{count}/{name}.py", f"from OpenGL.GL import *\n{source}")
        return lambda: check([str(count)])

    assert_in_proportion(prepare, 15)

import json
import re
import shutil
import subprocess

import pytest

from immediate.vendor import setup

# Frame n has n rectangles.
PROGRAM = """
from OpenGL.GL import *
from OpenGL.GLUT import *
print("started")
glutInitDisplayMode(GLUT_DOUBLE)
glutCreateWindow("demo")
for n in range(1, 5):
    glClear(GL_COLOR_BUFFER_BIT)
    for x in range(n):
        glRectf(x, 0, x + 1, 1)
    glutSwapBuffers()
"""
UNSWAPPED = PROGRAM.replace("    glutSwapBuffers()\n", "")
NATIVE = """
#include <GL/glut.h>
static void square(float z) { glPushMatrix(); glTranslatef(0, 0, z); glRectf(-.5, -.5, .5, .5); glPopMatrix(); }
static void display(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int i = 0; i < 2; i++) square(i / 2.);
    glutSwapBuffers();
}
int main(int count, char **words) {
    glutInit(&count, words);
    glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH | (count > 1 ? GLUT_MULTISAMPLE : 0));
    glutInitWindowSize(40, 40); glutCreateWindow("native"); glEnable(GL_DEPTH_TEST);
    glutDisplayFunc(display); glutMainLoop();
}
"""


def trace(command, *words, source=PROGRAM):
    command.write(source)
    return command.python("-m", "immediate", "trace", *words, DISPLAY=None)


def rows(command):
    """Return each draw's call, place, pixels and label."""
    data = json.loads(re.search('application/json">(.*)</script>', (command.folder / "out.html").read_text())[1])
    strings, places = data["strings"], data["places"]
    return [(strings[row[0]], places[row[2]][0], row[6], strings[row[7]]) for row in data["draws"]]


@pytest.mark.parametrize(
    "source", [PROGRAM, PROGRAM.replace("DOUBLE", "SINGLE").replace("glutSwapBuffers", "glFlush")], ids=["two", "one"]
)
def test_the_page_holds_the_frame_that_was_asked_for_with_any_number_of_buffers(command, source):
    done = trace(command, "demo.py", "out.html", "--frame", "3", source=source)
    assert (done.returncode, done.stderr) == (0, "immediate: wrote out.html: 4 draws, of which 2 left no pixel\n")
    assert rows(command)[:2] == [("glClear", "demo.py:7", 90000, ""), ("glRectf", "demo.py:9", 22500, "")]
    assert rows(command)[3] == ("glRectf", "demo.py:9", 0, "outside the frustum")
    assert sorted(path.name for path in command.folder.iterdir() if path.is_file()) == ["demo.py", "out.html"]


@pytest.mark.parametrize(
    ("source", "words"),
    [(UNSWAPPED, "14 draws"), (UNSWAPPED.replace("for n in range(1, 5)", "while n := 1"), "120 clears with no swap")],
    ids=["that ends", "that goes on"],
)
def test_a_program_that_never_swaps_is_traced_and_told_so(command, source, words):
    done = trace(command, "demo.py", "out.html", source=source)
    assert done.returncode == 0
    assert words in done.stderr and "never swapped; end it with glutSwapBuffers()" in done.stderr
    assert [row for row in rows(command) if row[0] == "glRectf" and not row[3]]  # The last picture is not wiped.


def test_the_draws_before_a_failure_are_written(command):
    done = trace(command, "demo.py", "out.html", "--frame=2", source=PROGRAM.replace("(x, 0,", "(x, 0 / (1 - x),"))
    assert done.returncode == 1
    assert "ZeroDivisionError" in done.stderr and "the program failed before frame 2 was over" in done.stderr
    assert [call for call, *_ in rows(command)] == ["glClear", "glRectf"]


@pytest.mark.parametrize("path", ["missing/out.html", "demo.py"])
def test_a_bad_path_is_refused_before_the_program_starts(command, path):
    done = trace(command, "demo.py", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"immediate: cannot write '{path}'")


def test_without_the_frame_nothing_is_written(command):
    done = trace(command, "demo.py", "out.html", "--frame=9")
    assert done.stderr == "immediate: 'out.html' is not written: the program showed only 4 frames\n"
    assert (done.returncode, (command.folder / "out.html").exists()) == (1, False)


@pytest.mark.parametrize("arguments", [[], ["--", "samples"]], ids=["plain", "multisampled"])
def test_an_executable_has_its_functions_named(command, arguments):
    if why := setup.missing(embedding=True) or ("" if shutil.which("cc") else "there is no C compiler"):
        pytest.skip(why)
    subprocess.run(["cc", command.write(NATIVE, "demo.c"), "-lglut", "-lGL"], cwd=command.folder, check=True)
    done = trace(command, "./a.out", "out.html", *arguments)
    assert done.returncode == 0, done.stderr
    assert rows(command) == [
        ("glClear", "display", 1600, ""),
        ("glRectf", "square", 400, ""),
        ("glRectf", "square", 0, "failed the depth test"),
    ]

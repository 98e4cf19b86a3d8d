import py_compile
import sys
import zipfile

import pytest

TELL = """
import sys, __main__, neighbour
print(sys.argv, sys.path[0], __name__, __file__, __package__, __main__.__dict__ is globals(), sorted(globals()))
sys.exit(len(sys.argv))
"""
ARGUMENTS = ["--frames", "x", "-m", "--", "two words"]


def outcome(done):
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("words", [["my demos/tell.py"], ["my demos"], ["all.zip"], ["-m", "tell"], ["-m", "package"]])
def test_a_program_sees_what_it_sees_under_python(words, command):
    for name in ("my demos/tell.py", "my demos/__main__.py", "tell.py", "package/__main__.py"):
        command.write(TELL, name)
    for name in ("my demos/neighbour.py", "neighbour.py", "package/__init__.py"):
        command.write("", name)
    with zipfile.ZipFile(command.folder / "all.zip", "w") as archive:
        archive.writestr("__main__.py", TELL)
        archive.writestr("neighbour.py", "")
    expected = outcome(command.python(*words, *ARGUMENTS))
    assert expected[0] == 6
    assert outcome(command.run(*words, *ARGUMENTS)) == expected


@pytest.mark.parametrize(
    "source",
    [
        "\ufeffprint(ascii('é'))\r\nif True:\r\n\tprint('''a\r\nb''')\r\n".encode(),
        "# -*- coding: latin-1 -*-\rprint(ascii('é'))".encode("latin-1"),
        b"import atexit, pickle\nclass Kept: pass\natexit.register(lambda: print(len(pickle.dumps(Kept()))))",
        b"raise SystemExit('gave up')",
        b"def f():\n    1 / 0\ntry:\n    f()\nexcept Exception as error:\n    raise KeyError(1) from error",
        b"print('a'\nx = 1 +\n",
    ],
    ids=["BOM and CRLF", "latin-1 and CR", "main at exit", "message", "traceback", "syntax"],
)
def test_a_script_ends_as_it_does_under_python(source, command):
    expected = outcome(command.python(command.write(source)))
    assert any(expected[1:])
    assert outcome(command.run("demo.py")) == expected


def test_a_programs_own_module_wins_over_a_standard_one(command):
    command.write("height = 3", "game/platform.py")
    assert command.run(command.write("from platform import height\nprint(height)", "game/main.py")).stdout == "3\n"


def test_a_programs_own_modules_do_not_reach_the_library(command):
    for name in sys.stdlib_module_names:
        command.write(f"raise RuntimeError('the library imported our {name}')", f"game/{name}.py")
    command.write("chosen = 7", "game/select.py")
    command.write("waiting = 2", "game/selectors.py")
    program = """
        import select
        from OpenGL.GL import *
        from OpenGL.GLU import *
        from OpenGL.GLUT import *
        def draw():
            gluSphere(gluNewQuadric(), 0.5, 8, 8)
            glutWireTeapot(0.5)
            glutBitmapCharacter(GLUT_BITMAP_8_BY_13, 65)
            glutSwapBuffers()
        glutInit()
        glutCreateWindow("game")
        import select as again, selectors
        print(again is select, select.chosen, selectors.waiting)
        glutDisplayFunc(draw)
        glutMainLoop()
    """
    done = command.run(
        "--headless",
        "--screenshot=out.png",
        command.write(program, "game/main.py"),
        DISPLAY=None,
        IMMEDIATE_TRACEBACK="1",
    )
    assert done.stdout == "True 7 2\n", done.stderr
    assert command.picture().any()


def test_a_compiled_script_runs(command):
    py_compile.compile(command.folder / command.write("print(__name__)"), command.folder / "demo.pyc")
    assert command.run("demo.pyc").stdout == "__main__\n"


@pytest.mark.parametrize(
    ("source", "words", "cause"),
    [
        ("x = 1\nprint 'hello'", ["demo.py"], "line 2, is Python 2"),
        ("x = 1 <> 2", ["-m", "demo"], "line 1, is Python 2"),
        ("if 1:\n        x = 1\n\ty = 2\nprint 'hello'", ["demo.py"], "line 4, is Python 2"),
        ("if 1:\n        x = 1\n\ty = 2\nprint 'hello'", ["-m", "demo"], "line 4, is Python 2"),
        (b"# " + b"-" * 300_000 + b"\nprint 'caf\xe9'", ["demo.py"], "line 2, is Python 2"),
        ("#include <GL/gl.h>\nlong n = 10L;", ["demo.py"], "is C or C++ source, not Python; compile it"),
        ('{"cells": [], "nbformat": 4}', ["demo.py"], "is a Jupyter notebook"),
        ("x = 1".encode("utf-16"), ["demo.py"], "UTF-16"),
        ("", ["absent.py"], "cannot open 'absent.py': No such file"),
        ("", ["."], "no __main__.py"),
        ("", ["-m", "absent.part"], "no module named absent.part"),
        ("", ["-m", "demo.py"], "leave out .py"),
        ("", [], "name the program"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_run_gets_one_clear_line(source, words, cause, command):
    command.write(source)
    done = command.run("--screenshot=out.png", *words)
    assert done.returncode != 0
    assert len(done.stderr.splitlines()) == 1
    assert cause in done.stderr


@pytest.mark.parametrize("words", [["export", "out.glb"], ["port", "out"], ["trace", "out.html"], ["diff"]], ids=str)
def test_every_subcommand_names_a_notebook_before_it_starts(words, command):
    done = command.python("-m", "immediate", words[0], command.write("{}", "demo.ipynb"), *words[1:])
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "is a Jupyter notebook" in done.stderr or "diff needs Linux" in done.stderr


def test_an_imported_module_is_named_as_python_2(command):
    command.write("if 1:\n        x = 1\n\ty = 2\nprint 'hello'", "old.py")
    done = command.run(command.write("import old"))
    message = f"'{command.folder / 'old.py'}', line 4, is Python 2; convert it to Python 3 first, as with 2to3"
    assert (done.returncode, done.stderr) == (2, f"immediate: {message}\n")


def test_a_missing_name_of_python_2_is_explained_below_its_traceback(command):
    *_, error, advice = command.run(command.write("xrange(3)")).stderr.splitlines()
    assert error.startswith("NameError")
    assert advice.startswith("immediate: only Python 2 has xrange")


def test_a_traceback_holds_only_the_programs_lines(command):
    program = """
        from OpenGL.GL import *
        from OpenGL.GLUT import *
        def display():
            glPopMatrix()
        glutCreateWindow("demo")
        glutDisplayFunc(display)
        glutMainLoop()
    """
    done = command.run("--headless", command.write(program))
    places = [line.partition("demo.py")[2] for line in done.stderr.splitlines() if "File" in line]
    assert (done.returncode, places) == (1, ['", line 7, in <module>', '", line 4, in display'])
    assert "GL_STACK_UNDERFLOW" in done.stderr
    assert "loop.py" in command.run("--headless", "demo.py", IMMEDIATE_TRACEBACK="1").stderr

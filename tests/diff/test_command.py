"""What the command refuses, and what it does when a side or the command itself is cut short."""

import signal
import sys
from pathlib import Path

import pytest
from desktop import wait_for

from immediate.cli import main

WINDOW = """
import os, subprocess, sys
from OpenGL.GL import *
from OpenGL.GLUT import *
OLD = "OpenGL.plugins" in sys.modules
glutCreateWindow(b"demo")
"""
NO_FREEGLUT = "import OpenGL.platform; OpenGL.platform.PLATFORM.GLUT = None"


def alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.fixture
def refusal(monkeypatch, capfd, tmp_path):
    """Run the command in this process, with no Xvfb to be had, and return its one line."""

    def run(*words, display=""):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("DISPLAY", display)
        monkeypatch.setattr(sys, "argv", ["immediate", "diff", *words])
        assert main() == 2
        assert {path.name for path in tmp_path.iterdir()} <= {"demo.py"}
        (line,) = capfd.readouterr().err.splitlines()
        return line

    return run


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["demo.py", "-o", "nowhere/out.html"], "cannot write 'nowhere/out.html': No such file or directory"),
        (["-o", "demo.py", "demo.py"], "must end in .html"),
        (["demo.py"], "apt install xvfb"),
    ],
)
def test_what_cannot_work_is_refused_before_the_work_starts(words, expected, refusal):
    assert expected in refusal(*words)


def test_a_missing_pyopengl_names_the_extra(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "OpenGL", None)
    assert "[diff]" in refusal("demo.py")


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "soon"])
def test_a_timeout_is_a_positive_number(seconds, refusal, capfd):
    with pytest.raises(SystemExit, match="2"):
        refusal(f"--timeout={seconds}", "demo.py")
    assert "seconds above 0" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (None, "cannot open 'demo.py'"),
        ("from PySide6.QtOpenGL import QOpenGLWindow\ntry: QOpenGLWindow()\nexcept BaseException: pass", "Qt's timers"),
        ("import immediate\nfor frame in immediate.window(8, 8): pass", "makes a canvas with immediate"),
        (NO_FREEGLUT + WINDOW + "glutSolidCube(1)", "apt install freeglut"),
    ],
    ids=["missing", "qt", "canvas", "freeglut"],
)
def test_a_program_that_cannot_be_compared_gets_one_line(source, expected, refusal, command, display, monkeypatch):
    if "Qt" in expected:
        monkeypatch.setenv("IMMEDIATE_VENDOR", "0")
    assert expected in refusal(command.write(source) if source else "demo.py", display=display)


def test_the_page_shows_why_each_side_failed_and_keeps_the_last_picture(diff, command):
    source = """
if not OLD:
    raise ValueError("<h1>oh</h1>")
glClearColor(1, 1, 0, 1)
glClear(GL_COLOR_BUFFER_BIT)
glFlush()
glutMainLoopEvent()
os.write(1, b"last \\xff words")
os.abort()
"""
    done = diff(command.write(WINDOW + source))
    assert done.returncode == 2
    assert "Old OpenGL: The program was killed by signal 6 (Aborted) after frame 1." in done.page.text
    assert "immediate: The program failed with exit code 1 before its first frame." in done.stdout
    old, new = done.page.runs
    assert old["stdout"] == "last \\xff words"
    assert 'demo.py", line 14' in old["stderr"]
    assert new["stderr"].endswith("ValueError: <h1>oh</h1>\n")
    (picture,) = done.page.pictures
    assert picture[0, 0].tolist() == [255, 255, 0]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_every_process_and_leaves_no_file(number, command, tmp_path):
    source = """
child = subprocess.Popen(["sleep", "100"])
parent = os.getppid()
with open("../partial", "w") as file:
    print(child.pid, parent, *(open(each).read() for each in glob.glob(f"/proc/{parent}/task/*/children")), file=file)
os.rename("../partial", "../processes")
child.wait()
"""
    command.folder = tmp_path / "work"
    # A shell that runs the tests in the background has made them ignore Ctrl-C.
    launcher = (
        "import signal, sys, immediate.cli as c; signal.signal(2, signal.default_int_handler); sys.exit(c.main())"
    )
    settings = {"DISPLAY": None, "TMPDIR": str(command.folder)}
    running = command.start("import glob, os, subprocess" + source, launcher=("-c", launcher, "diff"), **settings)
    wait_for((tmp_path / "processes").exists)
    processes = (tmp_path / "processes").read_text().split()
    assert [alive(process) for process in processes] == [True] * 4  # The child, the side, the program and Xvfb.
    running.process.send_signal(number)
    assert running.process.wait(30) == 128 + number
    wait_for(lambda: not any(map(alive, processes)))
    assert [path.name for path in command.folder.iterdir()] == ["demo.py"]

import os

import numpy as np
import pytest
from desktop import wait_for
from systems import needs_linux

from immediate.run import family

FAULTY = """
import os, signal, subprocess, sys, threading, time
from OpenGL.GL import *
from OpenGL.GLUT import *

def key(character, x, y):
    print("before the fault")
    exec(sys.argv[1])

glutInit()
glutInitDisplayMode(GLUT_DOUBLE)
glutCreateWindow("")
glutDisplayFunc(lambda: (glClear(GL_COLOR_BUFFER_BIT), glutSwapBuffers()))
glutIdleFunc(glutPostRedisplay)
glutKeyboardFunc(key)
glutMainLoop()
"""
STUBBORN = """
signal.signal(signal.SIGTERM, signal.SIG_IGN)
print(os.getppid(), os.getpid(), subprocess.Popen(["sleep", "600"], start_new_session=True).pid)
threading.Thread(target=threading.Event().wait).start()
"""


@pytest.fixture
def faulty(command):
    return command.folder / command.write(FAULTY)


@pytest.mark.parametrize("toolkit", ["glut", "pygame", "glfw", "window", "freeglut"])
def test_a_program_runs_only_as_far_as_it_is_told(program, on, toolkit):
    app = program(on(toolkit))
    assert (app.frame, app.read().shape, tuple(app.read()[0, 0, :3])) == (1, (60, 80, 4), (0, 1, 0))
    app.press("l")
    app.step()
    assert tuple(app.read()[0, 0, :2]) == (255, 2)
    app.step(5)
    assert tuple(app.read()[0, 0, :2]) == (0, 7)
    app.drag((10, 10), np.array([60, 20]))
    app.step()
    assert app.frame == 10
    app.press("A")
    app.click(1, 2, button="middle")
    app.scroll(1)
    app.resize(40, 30)
    assert app.read().shape == (30, 40, 4)
    assert app.close() == 0
    assert [line.partition(" ")[2] for line in app.output.splitlines()] == [
        *("text l", "button left 10 10", "drag 60 20", "release left 60 20", "text A"),
        *("button middle 1 2", "release middle 1 2", "scroll 1", "size 40 30", "close"),
    ]


@pytest.mark.parametrize("toolkit", ["glut", "pygame", "freeglut"])
def test_a_program_that_waits_keeps_its_picture(program, on, toolkit):
    app = program(on(toolkit), "still", size=(30, 20))
    first = app.read()
    app.step(1000)
    assert app.frame == 1001 and first.shape == (20, 30, 4) and np.array_equal(app.read(), first)
    app.type("a")
    assert app.read()[0, 0, 1] == first[0, 0, 1] + 1


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("1 / 0", ["raised an exception after frame 1", "in key", "ZeroDivisionError"]),
        ("t = threading.Thread(target=lambda: [][0]); t.start(); t.join()", ["raised an exception", "IndexError"]),
        ("sys.exit()", ["ended with exit code 0"]),
        ("os._exit(3)", ["ended with exit code 3"]),
        ("while True: time.sleep(1)", ["drew nothing for 60 s", "in key"]),
        pytest.param(
            "os.kill(os.getpid(), signal.SIGSEGV)", ["Segmentation fault", "in key"], marks=needs_linux("signals")
        ),
        pytest.param("while True: pass", ["seems to hang", "in key"], marks=needs_linux("signals")),
    ],
)
def test_a_fault_fails_the_test_with_the_output(program, faulty, fault, words):
    app = program(faulty, fault)
    app._process.timeout = 2 if "pass" in fault else 30
    app.press("a")
    for _ in range(2):
        with pytest.raises(AssertionError) as failure:
            app.step(5)
        assert all(each in str(failure.value) for each in [*words, "before the fault"]), failure.value
        assert "session.py" not in str(failure.value)


@pytest.mark.parametrize("key", "12")
def test_a_hang_in_c_is_not_taken_for_a_wait(program, on, key):
    app = program(on("freeglut"))
    app._process.timeout = 2
    app.press(key)
    with pytest.raises(AssertionError, match="seems to hang"):
        app.step(5)


def test_a_program_that_cannot_start_says_why(program, command):
    with pytest.raises(AssertionError, match=r"(?s)before its first frame.*cannot open 'absent.py'"):
        program("absent.py")
    with pytest.raises(AssertionError, match="No module named 'absent'"):
        program("-m", command.write("import absent", "broken.py")[:-3], cwd=command.folder)


def test_an_end_can_be_waited_for(program, faulty):
    app = program(faulty, "sys.exit(int(os.environ['CODE']))", env={"CODE": "4"})
    app.press("q")
    assert app.wait() == 4
    with pytest.raises(AssertionError, match="was given 3 frames to end"):
        program(faulty, "").wait(3)


def test_a_program_that_never_looks_for_input_fails(program, command):
    source = "import immediate\nwindow = immediate.window(8, 8)\nwhile True: window.swap()"
    app = program(command.folder / command.write(source))
    app.press("a")
    with pytest.raises(AssertionError, match="has not read its events"):
        app.step()


def test_a_wrong_action_is_refused_where_it_is_written(program, on):
    app = program(on("glut"))
    with pytest.raises(ValueError, match=r"press\('esc'\).*did you mean 'escape'"):
        app.press("esc")
    with pytest.raises(ValueError, match="takes x and y"):
        app.move(None, 1)
    with pytest.raises(ValueError, match="whole number"):
        app.step(-1)


def run_pytest(command, test, *options):
    command.write(FAULTY)
    command.write(f"import os, pathlib, signal\nSTUBBORN = {STUBBORN!r}\n{test}", "tests/test_demo.py")
    words = "-m", "pytest", "-q", "-pno:hypothesispytest", "-pno:cacheprovider", *options
    return command.python(*words, **{name: None for name in os.environ if name.startswith("PYTEST_")})


@needs_linux("the command that stays")
@pytest.mark.parametrize("ending", ["pass", "os.kill(os.getpid(), signal.SIGKILL)"])
def test_no_process_is_left_however_the_test_ends(command, ending):
    test = f"""
def test(program):
    app = program("demo.py", STUBBORN)
    app.press("a")
    app.step()
    pathlib.Path("processes").write_text(app.output.splitlines()[1])
    {ending}
"""
    done = run_pytest(command, test)
    processes = list(map(int, (command.folder / "processes").read_text().split()))
    assert len(processes) == 3
    if done.returncode == 0:
        assert not any(map(family.is_alive, processes))
    wait_for(lambda: not any(map(family.is_alive, processes)))


def test_snapshots_of_a_program_hold_under_xdist(command, on):
    test = f"""
import pytest

@pytest.mark.parametrize("path", [{on("glut")!r}, {on("pygame")!r}], ids=["glut", "pygame"])
def test_the_light_switch(program, assert_picture, path):
    app = program(path)
    app.down(os.environ["KEY"])
    app.drag((10, 10), (60, 20))
    app.step(5)
    assert_picture(app)
"""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KEY", "l")
        assert run_pytest(command, test, "--update-pictures").returncode == 0
        assert run_pytest(command, test, "-n2").returncode == 0
        patch.setenv("KEY", "k")
        assert "2 failed" in run_pytest(command, test).stdout

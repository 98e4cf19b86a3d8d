"""The tools on programs that draw in C or in a child, and how such a run ends."""

import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from processes import Running
from softpipe import reads_front_buffer

from immediate.run.family import is_alive


def reds(command, name):
    return [int(frame[-1, 0, 0]) for frame in command.frames(name)]


def files(command):
    return sorted(path.name for path in command.folder.iterdir())


def test_an_executable_is_stopped_recorded_and_counted(built, command, display):
    done = command.run("--frames=3", "--screenshot=out.png", "--record=out.gif", "--stats", built("counter"), "999")
    assert (done.returncode, reds(command, "out.png"), reds(command, "out.gif")) == (0, [30], [10, 20, 30])
    assert command.picture()[0, -1].tolist() == [255] * 3
    assert "immediate" in done.stdout  # It was still in C's buffer.
    assert re.search(r"3 frames in .*\d  draw_squares: glDepthFunc: state changed", done.stderr, re.DOTALL)


@pytest.mark.parametrize(("ending", "status"), [("", 0), ("_exit", 7), ("crash", -11), ("kill", -9)])
def test_the_files_and_the_counters_outlive_the_program(ending, status, built, command, display):
    done = command.run("--record=out.gif", "--stats", built("counter"), "2", ending)
    assert (done.returncode, reds(command, "out.gif"), files(command)) == (status, [10, 20], ["out.gif"])
    assert re.search(r"vertices +16 ", done.stderr)


def test_the_files_outlive_a_python_program_that_crashes(command):
    source = "import immediate, os\nfor n, _ in enumerate(immediate.window(8, 8)):\n    n == 2 and os.abort()"
    done = command.run("--headless", "--screenshot=out.png", command.write(source))
    assert (done.returncode, files(command)) == (-signal.SIGABRT, ["demo.py", "out.png"])


@pytest.mark.parametrize(
    ("name", "lines", "status"),
    [("SIGTERM", "exec {} 2 handle", 55), ("SIGHUP", "sleep 99 &\necho $!\n{} 2 wait\necho on", -1)],
    ids=["handled", "launcher"],
)
def test_a_signal_to_the_command_reaches_the_program(name, lines, status, built, script, command, display):
    words = [sys.executable, "-m", "immediate", "run", "--record=out.gif", script(lines.format(built("counter")))]
    running = Running(subprocess.Popen(words, cwd=command.folder, stdout=subprocess.PIPE, text=True))
    children = [int(line) for line in running.until("drawn") if line.isdecimal()]
    running.process.send_signal(signal.Signals[name])
    assert (running.process.wait(60), reds(command, "out.gif")) == (status, [10, 20])
    assert not any(map(is_alive, children))
    running.close()


@pytest.mark.parametrize(
    ("lines", "expected"),
    [("{0} 0\n{0} 1\n{0} 9\nsleep 99", [10, 10, 20]), ("(sleep 0.2; {0} 9) &", [10, 20, 30])],
    ids=["in turn, after a look", "left behind"],
)
def test_the_run_follows_whichever_child_of_a_launcher_draws(lines, expected, built, script, command, display):
    done = command.run("--frames=3", "--record=out.gif", script(lines.format(built("counter"))))
    assert (done.returncode, done.stderr, reds(command, "out.gif")) == (0, "", expected)


SPAWNING = """
import multiprocessing
def draw():
    import immediate
    immediate.install()  # As the start-up hook of an installed copy does.
    from OpenGL.GL import GL_COLOR_BUFFER_BIT, glClear, glClearColor
    from OpenGL.GLUT import GLUT_DOUBLE, glutCreateWindow, glutInitDisplayMode, glutSwapBuffers
    glutInitDisplayMode(GLUT_DOUBLE)
    glutCreateWindow("child")
    for n in range(1, 99):
        glClearColor(n * 10 / 255, 0, 0, 1)
        glClear(GL_COLOR_BUFFER_BIT)
        glutSwapBuffers()
if __name__ == "__main__":
    import sys
    multiprocessing.get_context(sys.argv[1]).Process(target=draw).start()
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_child_of_a_python_program_may_draw(method, command):
    source = SPAWNING
    done = command.run("--headless", "--frames=2", "--record=out.gif", command.write(source), method, PATH="")
    assert (done.returncode, done.stderr, reds(command, "out.gif")) == (0, "", [10, 20])


def test_explain_names_the_c_functions(built, command, display):
    done = command.run("--explain", built("counter"), "3", "dark")
    assert re.fullmatch(r"switch_lighting_on: GL_LIGHTING is enabled here.* the draw at draw_squares .*\n", done.stderr)


def test_a_stripped_program_is_named_by_file_and_offset(built, command, display):
    stripped, whole = built("counter", "-no-pie", "-s"), built("counter", "-no-pie")
    (offset,) = re.findall(r"^counter\+(0x\w+): GL_LIGHTING", command.run("--explain", stripped, "3", "dark").stderr)
    assert subprocess.check_output(["addr2line", "-fe", whole, offset], text=True).startswith("switch_lighting_on")


def test_a_cpp_function_has_its_plain_name():
    from immediate.run.callers import _readable

    assert _readable("_ZN5scene4Gear4drawEif.isra.0") == "scene::Gear::draw"


@pytest.mark.parametrize("ending", ["", "close"])
def test_a_c_program_that_ends_without_a_swap_keeps_its_exit_code(ending, built, command, display):
    done = command.run("--explain", built("counter"), "0", ending)
    assert done.returncode == 0
    assert re.match(r"draw_squares: what is drawn here stays in the back buffer", done.stderr)


def test_export_names_meshes_by_their_c_function(built, command):
    import pygltflib

    done = command.python("-m", "immediate", "export", built("counter"), "--frame=2", "out.glb", "--", "9")
    assert (done.returncode, done.stderr) == (0, "immediate: wrote out.glb: 4 triangles, 1 camera\n")
    assert {mesh.name for mesh in pygltflib.GLTF2.load(command.folder / "out.glb").meshes} == {"draw_squares"}


@pytest.mark.parametrize(
    "arguments",
    [[], *(pytest.param(["--", "single", *more], marks=reads_front_buffer) for more in ([], ["animated"]))],
    ids=" ".join,
)
def test_diff_gives_an_executable_the_same_clock_on_both_sides(arguments, built, script, command):
    done = command.python("-m", "immediate", "diff", "--frames=3", script(f'{built("timed")} "$@"'), *arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"Compatibility Profile.*Core Profile", (command.folder / "diff.html").read_text(), re.DOTALL)


def test_a_headless_executable_has_the_virtual_clock(built, command):
    done = command.run("--headless", "--frames=3", built("timed"))
    assert (done.returncode, done.stderr) == (0, "")
    rows = [map(float, line.split()) for line in done.stdout.splitlines()]
    milliseconds, seconds, exact, _ = zip(*rows, strict=True)
    assert milliseconds == pytest.approx([0, 2000, 32850], abs=20)
    assert exact == pytest.approx([946_728_000 + each / 1000 for each in milliseconds], abs=0.002)
    assert seconds == tuple(map(int, exact))
    assert command.run("--headless", "--frames=3", built("timed")).stdout == done.stdout


def test_a_headless_executable_that_waits_for_input_is_stopped(built, command):
    done = command.run("--headless", "--screenshot=out.png", built("counter"), "2", "input")
    assert (done.returncode, reds(command, "out.png")) == (0, [20])
    assert "waits for input" in done.stderr


def test_a_headless_program_gets_a_private_display_whose_server_starts_when_needed(built, script, command, display):
    servers = "cat /proc/$PPID/task/*/children; echo"
    lines = f'echo "$DISPLAY$WAYLAND_DISPLAY"\n{servers}\n{built("counter")} 1 >/dev/null\n{servers}'
    name, before, after = command.run("--headless", script(lines), WAYLAND_DISPLAY="wayland-0").stdout.splitlines()
    assert re.fullmatch(r":\d+", name) and name != display
    (server,) = set(after.split()) - set(before.split())
    assert not Path("/proc", server).exists()


def test_an_xvfb_that_cannot_take_a_socket_over_is_started_at_once(built, script, command):
    xvfb = script(f'exec {shutil.which("Xvfb")} "$@"', "bin/Xvfb")
    done = command.run("--headless", "--screenshot=out.png", built("counter"), "1", PATH=str(Path(xvfb).parent))
    assert (done.returncode, reds(command, "out.png")) == (0, [10])


def test_with_no_xvfb_a_program_that_needs_a_display_gets_one_line(built, command):
    done = command.run("--headless", "--screenshot=out.png", built("counter"), "1", PATH="")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines()), files(command)) == (2, "", 1, [])
    assert "apt install xvfb" in done.stderr


def test_with_no_xvfb_a_program_that_only_uses_egl_runs(built, command):
    done = command.run("--headless", "--screenshot=out.png", built("offscreen"), PATH="")
    assert (done.returncode, done.stderr, command.picture()[0, 0].tolist()) == (0, "", [0, 0, 255])


def test_with_no_xvfb_a_glut_program_may_look_for_a_display(command):
    source = "import ctypes, OpenGL.GLUT\nprint(ctypes.CDLL('libX11.so.6').XOpenDisplay(None))"
    assert command.headless(source, PATH="").stdout == "0\n"

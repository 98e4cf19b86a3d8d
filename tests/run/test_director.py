import re
import shutil
import signal
import subprocess

import numpy as np
import pytest
from PIL import Image
from systems import needs_linux

from immediate.run import progress

# Frame n is filled with red of 10 n.
START = """
import os, sys, threading, time
from OpenGL.GL import *
from OpenGL.GLUT import *
glutInitDisplayMode(GLUT_DOUBLE)
glutInitWindowSize(33, 21)
count = 0
def frame():
    global count
    count += 1
    if count == 1:
        glutCreateWindow("demo")
    glClearColor(count * 10 % 256 / 255, 0, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glutSwapBuffers()
def frames(number=10**9):
    for _ in range(number):
        frame()
"""
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


def files(command):
    return sorted(path.name for path in command.folder.iterdir())


@pytest.mark.parametrize(
    "program",
    [
        "os.chdir('/'); frames()",
        "while True:\n    try: frames()\n    except: pass",
        "try: frames()\nexcept: sys.exit(1)",
        "threading.Thread(target=frames).start()",
        "frames(3)\nwhile True: time.sleep(1)",
        "frames(3)\nos._exit(0)",
    ],
    ids=["endless", "swallows the exit", "fails on the exit", "on a thread", "stops drawing", "exits at once"],
)
def test_the_last_frame_is_saved_however_the_program_goes_on(program, command):
    command.headless(START + program, f"--frames={5 if 'frames(3)' in program else 3}", "--screenshot=out.png")
    assert np.unique(command.picture().reshape(-1, 3), axis=0).tolist() == [[30, 0, 0]]
    assert files(command) == ["demo.py", "out.png"]


def test_a_failure_keeps_what_was_drawn_and_its_exit_code(command):
    done = command.run("--headless", "--record=out.gif", command.write(START + "frames(2)\nsys.exit(9)"))
    assert (done.returncode, len(command.frames("out.gif"))) == (9, 2)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@needs_linux("signals")
def test_a_signal_leaves_a_whole_recording(number, command):
    program = command.start(
        START + "frames(4)\nprint('drawn')\nthreading.Event().wait()", "--headless", "--record=o.gif"
    )
    program.until("drawn")
    program.process.send_signal(number)
    assert (program.process.wait(60), len(command.frames("o.gif"))) == (128 + number, 4)


def test_an_endless_headless_recording_stops_by_itself(command):
    assert "after 600 frames" in command.headless(START + "frames()", "--screenshot=out.png").stderr
    assert command.picture()[0, 0, 0] == 6000 % 256


def test_a_picture_that_is_never_swapped_is_saved(command):
    program = "glutCreateWindow('demo')\nglRectf(-1, -1, 1, 1)"
    command.headless(START + program, "--screenshot=out.png")
    assert command.picture().min() == 255


def test_a_program_that_draws_nothing_fails_and_leaves_an_old_file_alone(command):
    command.write("old", "out.png")
    done = command.run("--screenshot=out.png", command.write("pass"))
    assert (done.returncode, (command.folder / "out.png").read_text()) == (1, "old")
    assert "no frame" in done.stderr


TIMED = START + "frames(2)\ntime.sleep(0.5)\nframe()\nglutReshapeWindow(50, 50)\nglutMainLoopEvent()\nframes()"


def test_a_gif_has_every_frame_at_its_time(command):
    command.headless(TIMED, "--frames=5", "--record=out.gif")
    assert [(frame.shape, frame[0, 0, 0]) for frame in command.frames("out.gif")] == [
        ((21, 33, 3), red) for red in (10, 20, 30, 40, 50)
    ]
    with Image.open(command.folder / "out.gif") as film:
        film.seek(1)
        assert (film.info["duration"], film.info["loop"]) == (500, 0)


@needs_ffmpeg
def test_an_mp4_has_every_frame_at_its_time(command):
    command.headless(TIMED, "--frames=5", "--record=out.mp4")
    decode = ["ffmpeg", "-v", "error", "-i", command.folder / "out.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    film = np.frombuffer(subprocess.run(decode, capture_output=True, check=True).stdout, "u1").reshape(-1, 22, 34, 3)
    assert film[:, 8, 8, 0].tolist() == pytest.approx([10, *[20] * 30, 30, 40, 50], abs=4)


@needs_linux("a shell script as ffmpeg")
def test_an_encoder_that_fails_is_reported_and_leaves_nothing(command):
    (command.folder / command.write("#!/bin/sh\necho no codec >&2\nexit 1", "bin/ffmpeg")).chmod(0o755)
    script = command.write(START + "frames()")
    done = command.run("--headless", "--record=out.mp4", script, PATH=str(command.folder / "bin"))
    assert (done.returncode, done.stderr) == (1, "immediate: cannot write 'out.mp4': ffmpeg failed: no codec\n")
    assert files(command) == ["bin", "demo.py"]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--screenshot=absent/out.png", "No such file"),
        ("--screenshot=.", "not a plain file"),
        ("--screenshot=demo.py", "not a picture format"),
        ("--record=out.avi", ".gif or .mp4"),
        ("--record=out.mp4", "install ffmpeg"),
        ("--frames=0", "from 1 up"),
    ],
)
def test_a_bad_option_is_refused_before_the_program_starts(option, cause, command):
    done = command.run(option, command.write("print('started')"), PATH="")
    assert (done.returncode, done.stdout, files(command)) == (2, "", ["demo.py"])
    assert cause in done.stderr


def test_stats_count_what_was_drawn(command):
    program = "frame()\nfor _ in range(3):\n    glRectf(0, 0, 1, 1)\n    frame()"
    lines = [line.split() for line in command.headless(START + program, "--stats").stderr.splitlines()]
    assert lines[0][1:3] == ["4", "frames"]
    assert ["vertices", "12", "3.0"] in lines


def test_progress_is_quiet_at_first_and_then_brief(monkeypatch, capfd):
    times = iter([0, 50, 51, 60, 61, 70])
    monkeypatch.setattr(progress, "monotonic", lambda: next(times))
    shown = progress.Progress(101)
    for frames in (1, 3, 21, 23, 41):
        shown.show(frames)
    assert capfd.readouterr().err.splitlines() == [
        "immediate: frame 21 of 101, about 40 s to go",
        "immediate: frame 41 of 101, about 30 s to go",
    ]


def test_stats_name_the_lines_that_cause_draw_calls(command):
    program = """
        from OpenGL.GL import *
        from OpenGL.GLUT import *
        def show():
            for function in (GL_LESS, GL_EQUAL, GL_LESS):
                glDepthFunc(function)
                glRectf(0, 0, 1, 1)
            glutSwapBuffers()
            glutPostRedisplay()
        glutInit()
        glutInitDisplayMode(GLUT_DOUBLE)
        glutCreateWindow(b"")
        glutDisplayFunc(show)
        glutMainLoop()
    """
    causes = command.headless(program, "--stats", "--frames=3").stderr.partition("by cause")[2]
    first, second = re.findall(r"(\d+) +([\d.]+) +\w+\.py:(\d+): (.*)", causes)
    assert (first[:2], first[3]) == (("6", "2.0"), "glDepthFunc: state changed")
    assert (int(second[2]) - int(first[2]), second[3]) == (2, "glutSwapBuffers: flush")


@pytest.mark.parametrize(("drawing", "stopped"), [("glRectf(-1, -1, 1, 1)", True), ("pass", False)])
def test_a_minute_with_no_frame_ends_the_run_once_something_is_drawn(drawing, stopped, command):
    program = f"glutCreateWindow('demo')\n{drawing}\nfor _ in range(100): time.sleep(1)\nglutSwapBuffers()"
    assert ("no frame for 60 s" in command.headless(START + program, "--screenshot=out.png").stderr) == stopped


@pytest.mark.parametrize(("name", "code"), [("keys.txt", 1), ("demo.py", 2)])
def test_recorded_input_replaces_neither_the_program_nor_an_older_file_with_nothing(name, code, command):
    command.write("# earlier", "keys.txt")
    done = command.run(f"--record-input={name}", command.write("# earlier"))
    assert (done.returncode, (command.folder / name).read_text()) == (code, "# earlier")

"""A recording has every frame that was shown, however the program ends or forks."""

import os
import shutil
import signal
import subprocess
import sys

import pytest
from systems import needs_linux

pytestmark = needs_linux("signals and forks")
START = """
import ctypes, multiprocessing, os, signal, sys, threading, time
import immediate
from immediate.gl import *
def draw(*reds):
    for red in reds:
        glClearColor(red / 255, 0, 0, 1)
        glClear(GL_COLOR_BUFFER_BIT)
        end_frame()
"""
OWN_FILM = START + "end_frame = immediate.headless(8, 8).record('out.{}').add_frame\ndraw(10, 20)\n"
IN_A_WINDOW = START + "end_frame = immediate.window(8, 8).swap\ndraw(10, 20)\n"
ENDINGS = {
    "default Ctrl-C": "signal.signal(2, signal.SIG_DFL); os.kill(os.getpid(), 2)",
    "SIGKILL": "os.kill(os.getpid(), 9)",
    "exit in C, as on a lost X connection": "ctypes.CDLL(None).exit(1)",
}


def outcome(command):
    return [int(frame[0, 0, 0]) for frame in command.frames("out.gif")], sorted(os.listdir(command.folder))


@pytest.mark.parametrize("ending", ENDINGS.values(), ids=ENDINGS)
def test_a_film_outlives_its_program(ending, command):
    assert command.python(command.write(OWN_FILM.format("gif") + ending)).returncode
    assert outcome(command) == ([10, 20], ["demo.py", "out.gif"])


def test_the_command_waits_for_the_programs_own_film(command):
    source = command.write(OWN_FILM.format("gif") + "os.abort()")
    words = [sys.executable, "-m", "immediate", "run", "--stats", source]
    assert subprocess.call(words, cwd=command.folder) == -signal.SIGABRT
    assert outcome(command) == ([10, 20], ["demo.py", "out.gif"])


def test_a_film_outlives_the_command_itself(command):
    source = command.write(IN_A_WINDOW + "os.kill(os.getppid(), 9); threading.Event().wait()")
    assert command.run("--headless", "--record=out.gif", source).returncode == -signal.SIGKILL
    assert outcome(command) == ([10, 20], ["demo.py", "out.gif"])


def test_a_forked_child_leaves_the_film_alone(command):
    forking = "if child := os.fork():\n    os.waitpid(child, 0); draw(30)"
    assert command.python(command.write(OWN_FILM.format("gif") + forking)).returncode == 0
    assert outcome(command) == ([10, 20, 30], ["demo.py", "out.gif"])


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="it needs ffmpeg")
@pytest.mark.parametrize("ending", ["pass", "os._exit(0)"])
def test_a_worker_that_lives_on_does_not_hold_the_film_up(ending, command):
    worker = "if not os.fork():\n    while not os.path.exists('out.mp4'): time.sleep(0.01)\n    os._exit(0)\n"
    assert command.python(command.write(OWN_FILM.format("mp4") + worker + ending)).returncode == 0
    decode = ["ffmpeg", "-v", "error", "-i", "out.mp4", "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    assert len(subprocess.check_output(decode, cwd=command.folder)) == 4 * 8 * 8


def test_a_closed_terminal_leaves_the_files(command):
    """The counters can no longer be printed, and neither can the tool's findings, which come before the files."""
    source = command.write(IN_A_WINDOW + "print('drawn'); threading.Event().wait()")
    ours, theirs = os.openpty()
    words = ["setsid", "-cw", sys.executable, "-m", "immediate", "run", "--headless", "--explain", "--stats"]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([*words, "--record=out.gif", source], cwd=command.folder, **streams) as process:
        os.close(theirs)
        with open(ours, "rb") as terminal:
            assert b"drawn" in terminal.readline()
        assert process.wait(60) == -signal.SIGHUP
    assert outcome(command) == ([10, 20], ["demo.py", "out.gif"])

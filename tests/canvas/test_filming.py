import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageSequence
from systems import needs_linux

import immediate
from immediate.gl import *

HEAD = "import immediate; from immediate.gl import *; from immediate.glut import *\n"


def paint(red):
    glClear(GL_COLOR_BUFFER_BIT)
    glColor3ub(red, 0, 0)
    glRectf(-1, 0, 1, 1)


def reds(path):
    with Image.open(path) as film:
        return [frame.convert("RGB").getpixel((0, 0))[0] for frame in ImageSequence.Iterator(film)]


def milliseconds(path):
    with Image.open(path) as film:
        return [frame.info["duration"] for frame in ImageSequence.Iterator(film)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "film.gif"


def test_with_no_swaps_a_clear_of_the_whole_picture_ends_a_frame(canvas, path):
    paint(1)
    with canvas.record(path, fps=20) as film:
        for red in (10, 20, 30):
            paint(red)
            glEnable(GL_SCISSOR_TEST)
            glScissor(0, 0, 4, 4)
            glClear(GL_COLOR_BUFFER_BIT)
            glDisable(GL_SCISSOR_TEST)
            glClear(GL_DEPTH_BUFFER_BIT)
    paint(40)
    assert (reds(path), milliseconds(path), film.frames, film.closed) == ([10, 20, 30], [50] * 3, 3, True)


def test_frames_that_are_added_by_hand_are_the_only_ones(canvas, path):
    with canvas.record(path) as film:
        for red in (10, 20):
            paint(red)
            film.add_frame()
        paint(30)
    assert reds(path) == [10, 20]
    with pytest.raises(ValueError, match="add_frame: the film is closed"):
        film.add_frame()


def test_a_windows_frames_are_its_own_swaps_and_closing_it_finishes_the_films(display, path, tmp_path):
    other = immediate.window(8, 8)
    with immediate.window(16, 16, vsync=False) as window:
        window.record(path)
        window.record(tmp_path / "second.gif")
        for red in (10, 20, 30):
            paint(99)
            paint(red)
            window.swap()
            other.swap()
        paint(40)
    assert reds(path) == reds(tmp_path / "second.gif") == [10, 20, 30]


def test_the_end_of_the_process_finishes_a_film(python, path):
    python(HEAD + "immediate.headless(4, 4).record('film.gif'); glRectf(-1, -1, 1, 1)")
    assert reds(path) == [255] and os.listdir(path.parent) == [path.name]


GLUT = """
glutInit(); glutInitDisplayMode(GLUT_DOUBLE); glutCreateWindow("a")
def draw():
    paint(); glutSwapBuffers(); glutPostRedisplay()
immediate.current_canvas().record("film.gif"); glutDisplayFunc(draw); glutMainLoop()
"""
PYGAME = """
import pygame
pygame.display.set_mode((16, 16), pygame.OPENGL | pygame.DOUBLEBUF)
glFlush(); immediate.current_canvas().record("film.gif")
while True:
    paint(); pygame.display.flip()
"""


@pytest.mark.parametrize(("program", "options"), [(GLUT, ["--headless"]), (PYGAME, ["--headless"]), (PYGAME, [])])
def test_a_toolkits_swaps_are_recorded_until_the_run_is_stopped(display, command, path, program, options):
    paint = "reds = iter(range(10, 99, 10))\ndef paint(): glColor3ub(next(reds), 0, 0); glRectf(-1, -1, 1, 1)\n"
    done = command.run(*options, "--frames=3", command.write(HEAD + paint + program))
    assert done.returncode == 0, done.stderr
    assert reds(path) == [10, 20, 30] and sorted(os.listdir(path.parent)) == ["demo.py", path.name]


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="it needs ffmpeg")
def test_an_mp4_has_the_frames_for_their_time(canvas, tmp_path):
    with canvas.record(tmp_path / "a.mp4"):
        for red in (50, 150, 250):
            paint(red)
    decode = ["ffmpeg", "-v", "error", "-i", tmp_path / "a.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    frames = np.frombuffer(subprocess.check_output(decode), np.uint8).reshape(-1, 64, 64, 3)
    assert frames[:, 8, 8, 0] == pytest.approx([50, 50, 150, 150, 250, 250], abs=6)


@pytest.mark.parametrize(("frames", "expected"), [([20], [10]), ([20, 30], [20])])
def test_an_exception_keeps_the_whole_frames_or_else_the_earlier_file(canvas, path, frames, expected):
    with canvas.record(path):
        paint(10)
    with pytest.raises(ZeroDivisionError), canvas.record(path):
        for red in frames:
            paint(red)
        raise ZeroDivisionError
    assert reds(path) == expected and os.listdir(path.parent) == [path.name]


@needs_linux("a limit on the size of files")
def test_a_full_disk_ends_the_film_and_the_canvas_still_closes(command, path):
    path.write_text("earlier")
    source = """import resource
canvas = immediate.headless(4, 4); canvas.record("film.gif"); canvas.read()
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
try: canvas.close()
except OSError as error: print(error, canvas.closed)"""
    printed = command.python("-c", HEAD + source).stdout
    assert printed == "[Errno 27] record: cannot write 'film.gif': File too large True\n"
    assert [each.read_text() for each in path.parent.iterdir()] == ["earlier"]


def test_what_cannot_be_recorded_is_refused_at_once(canvas, path):
    with pytest.raises(ValueError, match=r"record: .*must end in \.gif or \.mp4"):
        canvas.record(path.with_suffix(".avi"))
    with pytest.raises(FileNotFoundError, match="record: cannot write"):
        canvas.record(path / "a.gif")
    with pytest.raises(ValueError, match="record: fps must be"):
        canvas.record(path, fps=0)
    with canvas.record(path), pytest.raises(ValueError, match="is being recorded already"):
        canvas.record(path)

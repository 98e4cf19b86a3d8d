import re
from pathlib import Path

import numpy as np
import pytest
from inspecting import marked_line

ROOT = Path(__file__).parent.parent.parent
OPENERS = {
    "glut": "from OpenGL.GLUT import *\nglutInitDisplayMode(GLUT_DOUBLE); glutCreateWindow('demo')",
    "pygame": "import pygame\npygame.display.set_mode((32, 32), pygame.OPENGL | pygame.DOUBLEBUF)",
    "glfw": "import glfw\nglfw.init(); window = glfw.create_window(32, 32, '', None, None)\n"
    "glfw.make_context_current(window)",
}
DRAW = """
def draw():
    glClear(GL_COLOR_BUFFER_BIT)
    glRectf(-.5, -.5, .5, .5)  # here
"""


def program(toolkit, rest, draw=DRAW):
    return f"from OpenGL.GL import *\n{OPENERS[toolkit]}{draw}{rest}\n"


def findings(done):
    return [(int(line), message) for line, message in re.findall(r"^demo\.py:(\d+): (.*)", done.stderr, re.MULTILINE)]


@pytest.mark.parametrize(
    ("toolkit", "loop", "swap"),
    [
        ("glut", "glutDisplayFunc(draw); glutMainLoop()", "glutSwapBuffers()"),
        ("glut", "glutDisplayFunc(draw); glutIdleFunc(glutPostRedisplay); glutMainLoop()", "glutSwapBuffers()"),
        ("pygame", "pygame.display.flip()\nwhile True: draw()", "pygame.display.flip()"),
        ("pygame", "draw()\nwhile True: pygame.event.get(); pygame.time.wait(500)", "pygame.display.flip()"),
        ("glfw", "glClear = lambda mask: None\nwhile True: draw(); glfw.poll_events()", "glfw.swap_buffers(window)"),
    ],
)
def test_a_frame_that_is_never_swapped_is_found_and_the_run_ends(command, toolkit, loop, swap):
    source = program(toolkit, loop)
    ((line, message),) = findings(command.headless(source, "--explain", "--frames=5"))
    assert (line, message.rpartition("never swapped; end it with ")[2]) == (marked_line(source), swap)


@pytest.mark.parametrize(
    "source",
    [
        program("glut", "glutDisplayFunc(lambda: (draw(), glFlush())); glutMainLoop()").replace("DOUBLE", "SINGLE"),
        program("glut", "glDrawBuffer(GL_FRONT); glutDisplayFunc(lambda: (draw(), glFlush())); glutMainLoop()"),
        program("glfw", "for _ in range(200): draw(); glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE)"),
        program("pygame", "while True: [draw() for _ in range(16)]; pygame.event.get(); pygame.display.flip()"),
        program("pygame", "draw(); pygame.display.flip(); draw()"),
    ],
    ids=["one buffer", "front buffer", "read back", "passes", "ended within a frame"],
)
def test_a_program_that_needs_no_other_swap_gets_no_finding(command, source):
    assert command.headless(source, "--explain", "--frames=3").stderr.startswith("immediate: found nothing wrong in")


@pytest.mark.parametrize("frames", [1, 9])
def test_a_clear_between_the_drawing_and_the_swap_is_found(command, frames):
    source = program("pygame", "while True:\n    draw()\n    glClear(GL_COLOR_BUFFER_BIT)\n    pygame.display.flip()")
    ((line, message),) = findings(command.headless(source, "--explain", f"--frames={frames}"))
    assert (line, "erases the frame" in message) == (9, True)


def test_a_stack_is_explained_when_its_overflow_ends_the_program(command):
    source = program("pygame", "while True:\n    glPushMatrix()\n    draw(); pygame.display.flip()")
    done = command.run("--headless", "--explain", command.write(source))
    assert done.returncode == 1
    assert [(line, message.split(":")[0]) for line, message in findings(done)] == [
        (8, "the modelview stack grows in each frame, to 32 of 32 entries so far")
    ]


def test_a_program_that_fails_in_its_first_frame_is_not_blamed_for_the_swap(command):
    done = command.run("--headless", "--explain", command.write(program("pygame", "draw(); 1 / 0")))
    assert done.stderr.endswith("ZeroDivisionError: division by zero\n")


@pytest.mark.parametrize(
    ("toolkit", "loop"),
    [
        ("glut", "glutDisplayFunc(draw); glutMainLoop()"),
        ("pygame", "draw()\nwhile True: pygame.event.get(); pygame.time.wait(20)"),
    ],
)
def test_a_window_that_stays_open_is_explained_while_it_runs(command, display, toolkit, loop):
    source = program(toolkit, f"import immediate.explain.swaps as e; e.PATIENCE = 0.1\n{loop}")
    swap = "glutSwapBuffers()" if toolkit == "glut" else "pygame.display.flip()"
    message = f"what is drawn here stays in the back buffer, as the frame is never swapped; end it with {swap}"
    assert command.start(source, "--explain").until(f"demo.py:{marked_line(source)}: {message}") == []


def test_explaining_changes_no_pixel(command):
    teapot = (ROOT / "examples/teapot.py").read_text()
    done = command.headless(teapot, "--explain", "--frames=3", "--screenshot=out.png")
    command.headless(teapot, "--frames=3", "--screenshot=plain.png")
    assert done.stderr == "immediate: found nothing wrong in 3 frames\n"
    assert np.array_equal(command.picture(), command.picture("plain.png"))

import pytest
from softpipe import reads_front_buffer
from toolkit_programs import HOOKS, PRETENDED, SHARED_OBJECTS, VENDOR, route_settings, settings

START = """
import pygame
from pygame.locals import *
from OpenGL.GL import *
pygame.init()
def square():
    glClear(GL_COLOR_BUFFER_BIT)
    glRectf(-1, -1, 1, 1)
    x, y, width, height = glGetIntegerv(GL_VIEWPORT)
    print(width, height, list(glReadPixels(width - 1, height - 1, 1, 1, GL_RGB, GL_UNSIGNED_BYTE)))
    pygame.display.flip()
"""


def run(command, route, toolkit, program, *options):
    options += ("--headless",) * (route == PRETENDED)
    return command.run(*options, command.write(START + program), **settings(toolkit), **route_settings(route))


@pytest.mark.parametrize("toolkit", ["pygame", "pygame-ce"])
@pytest.mark.parametrize("route", [*(pytest.param(r, marks=reads_front_buffer) for r in (VENDOR, HOOKS)), PRETENDED])
def test_the_mode_can_be_set_again_and_again(route, toolkit, command, display):
    program = """
pygame.display.set_mode((40, 30), OPENGL | DOUBLEBUF)
glColor3f(0, 1, 0)
square()
pygame.display.set_mode((40, 30), flags=OPENGL | DOUBLEBUF)
square()
pygame.display.set_mode((20, 20)).fill("red")
pygame.display.flip()
pygame.display.set_mode((50, 40), OPENGL | DOUBLEBUF)
square()
pygame.display.set_mode((60, 50), OPENGL | DOUBLEBUF | NOFRAME)
square()
pygame.display.set_mode((70, 60), OPENGL | DOUBLEBUF | RESIZABLE)
square()
pygame.quit()
pygame.display.set_mode((30, 20), OPENGL)
square()
"""
    done = run(command, route, toolkit, program, "--stats")
    green, white = "[0, 255, 0]", "[255, 255, 255]"
    expected = [f"40 30 {green}"] * 2 + [f"50 40 {white}"] * 2 + [f"70 60 {white}", f"30 20 {white}"]
    assert done.stdout.splitlines() == expected, done.stderr
    assert "7 frames" in done.stderr


@pytest.mark.parametrize("route", [VENDOR, HOOKS, PRETENDED])
def test_a_window_of_pygame_ce_shares_objects_if_it_is_told_to(route, command, display):
    program = """
windows = [pygame.Window(size=(40, 30), opengl=True)]
make_objects()
for shares in (1, 0):
    pygame.display.gl_set_attribute(GL_SHARE_WITH_CURRENT_CONTEXT, shares)
    windows.append(pygame.Window(size=(40, 30), opengl=True))
    print(use_objects())
"""
    done = run(command, route, "pygame-ce", SHARED_OBJECTS + program)
    assert done.stdout.split() == ["00ff00", "None"], done.stderr


def test_only_pygame_itself_gets_the_dummy_driver_in_a_headless_run(command):
    program = "import os\nprint(pygame.display.get_driver(), os.environ.get('SDL_VIDEODRIVER') == 'dummy')"
    assert command.headless(START + program, SDL_VIDEODRIVER=None).stdout == "dummy False\n"


def test_clocks_delays_and_timers_are_virtual_in_a_headless_run(command):
    done = command.headless(
        START
        + """
pygame.display.set_mode((8, 8), OPENGL | DOUBLEBUF)
clock = pygame.time.Clock()
print({clock.tick(25) for _ in range(20)}, clock.get_fps(), pygame.time.wait(3_600_000), pygame.time.get_ticks())
pygame.event.clear()
pygame.time.set_timer(USEREVENT, 500, 2)
while True:
    print(pygame.event.wait().type == USEREVENT, round(pygame.time.get_ticks() - 3_600_800, -1))
"""
    )
    assert done.stdout.splitlines() == ["{40} 25.0 3600000 3600800", "True 500", "True 1000"]
    assert "waits for input" in done.stderr


def test_timers_that_are_not_due_cost_nothing_and_a_timer_can_be_set_anew(command):
    program = """
import sys
pygame.display.set_mode((8, 8), OPENGL | DOUBLEBUF)
def calls_in_a_pump():
    calls = []
    sys.setprofile(lambda *_: calls.append(1))
    pygame.event.pump()
    sys.setprofile(None)
    return len(calls)
for count in (1, 1000):
    for number in range(count):
        pygame.time.set_timer(USEREVENT + number, 50_000)
    print(calls_in_a_pump())
pygame.event.clear()
for number, delay in ((7, 30), (5, 200), (3, 10), (3, 0)):
    pygame.time.set_timer(USEREVENT + number, delay, 2)
print(*(pygame.event.wait().type - USEREVENT for _ in range(4)))
"""
    few, many, order = command.headless(START + program).stdout.splitlines()
    assert int(many) < int(few) + 100
    assert order == "7 7 5 5"


def test_a_display_without_opengl_is_saved_too(command):
    program = "pygame.display.set_mode((6, 4)).fill('red', (0, 0, 2, 1))\nwhile True: pygame.display.update()"
    command.headless(START + program, "--frames=2", "--screenshot=out.png")
    assert command.picture()[..., 0].tolist() == [[255, 255, 0, 0, 0, 0], *[[0] * 6] * 3]


# Prints the viewport, and then the same of what a rectangle covers once an image has been drawn.
COVERED = """
import numpy as np
def covered(size):
    print(*glGetIntegerv(GL_VIEWPORT), end=", ")
    glClear(GL_COLOR_BUFFER_BIT)
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(4))
    glRectf(-1, -1, 1, 1)
    pixels = np.frombuffer(glReadPixels(0, 0, *size, GL_RGBA, GL_UNSIGNED_BYTE), np.uint8).reshape(*size[::-1], 4)
    rows, columns = np.nonzero(pixels[..., 0])
    print(columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1)
"""


@pytest.mark.parametrize("toolkit", ["pygame", "pygame-ce"])
@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_a_scaled_display_keeps_its_letterbox(route, toolkit, command, desktop):
    """The vendor library passes on pygame's own calls, so it shows that these are pygame's values."""
    program = """
def show():
    pygame.display.flip()  # The driver gives the buffers their new size.
    covered(pygame.display.get_window_size())
pygame.display.set_mode((100, 150), OPENGL | DOUBLEBUF | SCALED | RESIZABLE)
print("open")
for size in ((400, 300), (101, 300)):
    while pygame.display.get_window_size() != size:
        pygame.event.wait(10)
    show()
    print("resized")
pygame.display.toggle_fullscreen()
print(*glGetIntegerv(GL_VIEWPORT))
print("done")
"""
    running = command.start(START + COVERED + program, **settings(toolkit), **route_settings(route))
    running.until("open")
    for size, box in (((400, 300), "100 0 200 300"), ((101, 300), "0 0 101 151")):
        desktop.resize(desktop.windows()[0], *size)
        assert running.until("resized") == [f"{box}, {box}"]
    assert running.until("done") == ["299 0 682 1024"]


@pytest.mark.parametrize("route", [VENDOR, HOOKS, PRETENDED])
def test_the_viewport_of_a_display_follows_its_size_only_if_it_is_resizable(route, command, display):
    program = """
for flags in (0, RESIZABLE):
    pygame.display.set_mode((40, 30), OPENGL | DOUBLEBUF | flags)
    window = pygame.Window.from_display_module()
    window.size = 60, 50
    pygame.event.pump()
    print(*glGetIntegerv(GL_VIEWPORT))
"""
    done = run(command, route, "pygame-ce", program)
    assert done.stdout.splitlines() == ["0 0 40 30", "0 0 60 50"], done.stderr


@pytest.mark.parametrize("route", [VENDOR, HOOKS, PRETENDED])
def test_a_resized_window_of_pygame_ce_keeps_its_new_viewport_and_becomes_current(route, command, display):
    program = """
first, second = (pygame.Window(size=(40, 30), opengl=True) for _ in range(2))
for window, size in ((second, (60, 50)), (first, (80, 20)), (second, (24, 70))):
    glRectf(0, 0, 1, 1)  # This is still pending when the other window takes over.
    window.size = size
    window.flip()
    covered(size)
first.destroy()
"""
    done = run(command, route, "pygame-ce", COVERED + program)
    assert done.stdout.splitlines() == [f"0 0 {size}, 0 0 {size}" for size in ("60 50", "80 20", "24 70")], done.stderr
    assert done.returncode == 0


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_a_window_of_pygame_ce_follows_the_users_resizing(route, command, desktop):
    program = """
window = pygame.Window(size=(40, 30), opengl=True, resizable=True)
print("open")
while window.size != (90, 70):
    pygame.event.wait(10)
window.flip()
covered(window.size)
print("done")
"""
    running = command.start(START + COVERED + program, **settings("pygame-ce"), **route_settings(route))
    running.until("open")
    desktop.resize(desktop.windows()[0], 90, 70)
    assert running.until("done") == ["0 0 90 70, 0 0 90 70"]

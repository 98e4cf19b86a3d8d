import pytest
from softpipe import reads_front_buffer
from systems import needs_linux
from toolkit_programs import ANY_CONTEXT, HOOKS, IS_CORE, PRETENDED, SHARED_OBJECTS, VENDOR, route_settings

START = """
import threading
import glfw
from OpenGL.GL import *
from OpenGL.GLUT import *
glfw.init()
def opened(width=40, height=30, share=None):
    glfw.window_hint(glfw.DECORATED, False)  # On Windows, a title bar would make the window wider.
    window = glfw.create_window(width, height, "demo", None, share)
    glfw.make_context_current(window)
    return window
def pixel():
    return list(glReadPixels(20, 15, 1, 1, GL_RGB, GL_UNSIGNED_BYTE))
"""


@pytest.fixture(params=[VENDOR, HOOKS, PRETENDED])
def printed(request, command, display):
    def run(source):
        options = ["--headless"] * (request.param == PRETENDED)
        done = command.run(*options, command.write(START + source), **route_settings(request.param))
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.splitlines()

    return run


def test_each_window_has_its_own_state_whichever_thread_draws(printed):
    assert printed("""
first, second = opened(), opened(50, 60)
glColor3f(0, 1, 0)
glRectf(-1, -1, 1, 1)
glfw.make_context_current(first)
glRectf(-1, -1, 1, 1)
print(pixel(), glGetIntegerv(GL_VIEWPORT).tolist())
glfw.make_context_current(None)
def elsewhere():
    glfw.make_context_current(second)
    print(pixel(), glGetIntegerv(GL_VIEWPORT).tolist())
    glfw.make_context_current(None)
thread = threading.Thread(target=elsewhere)
thread.start()
thread.join()
glfw.make_context_current(first)
glfw.destroy_window(second)
print(pixel(), bool(glfw.get_current_context()))
glfw.terminate()
glfw.init()
opened()
glClear(GL_COLOR_BUFFER_BIT)
print(pixel())
""") == ["[255, 255, 255] [0, 0, 40, 30]", "[0, 255, 0] [0, 0, 50, 60]", "[255, 255, 255] True", "[0, 0, 0]"]


def test_old_drawing_and_glut_need_neither_an_old_context_nor_glut_init(printed):
    assert printed("""
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 4)
glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 1)
glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
window = opened()
glClear(GL_COLOR_BUFFER_BIT)
glWindowPos2i(2, 2)
glutBitmapCharacter(GLUT_BITMAP_9_BY_15, ord("#"))
print(any(glReadPixels(0, 0, 12, 16, GL_RGB, GL_UNSIGNED_BYTE)), pixel())
glutSolidCube(1)
print(pixel(), glfw.extension_supported("GL_ARB_multitexture"))
""") == ["True [0, 0, 0]", "[255, 255, 255] 1"]


def test_a_window_takes_the_thread_back_from_a_headless_canvas(printed):
    assert printed("""
import immediate
window = opened()
glRectf(-1, -1, 1, 1)
immediate.headless(40, 30)
print(pixel())
glfw.make_context_current(window)
print(pixel())
""") == ["[0, 0, 0]", "[255, 255, 255]"]


def test_a_window_has_the_objects_of_the_one_it_shares_with_even_when_that_is_gone(printed):
    assert printed(
        SHARED_OBJECTS
        + """
first = glfw.create_window(40, 30, "first", None, None)
second = glfw.create_window(40, 30, "second", None, first)
print(bool(glfw.get_current_context()))
glfw.make_context_current(first)
make_objects()
third = glfw.create_window(40, 30, "third", None, second)
print(glfw.get_window_title(glfw.get_current_context()))
glfw.destroy_window(first)
for window in (second, third):
    glfw.make_context_current(window)
    print(use_objects())
    glfw.destroy_window(window)
opened()
print(use_objects())
"""
    ) == ["False", "first", "00ff00", "00ff00", "None"]


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
@needs_linux("OpenGL ES")
def test_a_program_gets_the_opengl_es_or_newer_core_profile_that_it_asks_for(route, command, display):
    program = """
glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 2)
print(glfw.get_window_attrib(opened(), glfw.CLIENT_API) == glfw.OPENGL_ES_API, immediate.current_canvas())
glfw.default_window_hints()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 4)
glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
window = opened()
print(*(glfw.get_window_attrib(window, name) for name in (glfw.CONTEXT_VERSION_MAJOR, glfw.OPENGL_FORWARD_COMPAT)))
glRectf(-1, -1, 1, 1)
print(pixel(), is_core())
"""
    done = command.run(command.write(IS_CORE + START + program), **route_settings(route), **ANY_CONTEXT)
    assert done.stdout.splitlines() == ["True None", "4 0", "[255, 255, 255] True"], done.stderr


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_a_canvas_attached_to_the_window_stays_current_and_its_swap_flushes(route, command, display):
    program = """
import immediate, moderngl
window = opened()
context = moderngl.create_context()
canvas = immediate.attach(context)
context.clear(0, 0, 1)
glfw.make_context_current(window)
glRectf(0, -1, 1, 1)
print(immediate.current_canvas() is canvas)
glfw.swap_buffers(window)
"""
    done = command.run("--screenshot=out.png", command.write(START + program), **route_settings(route))
    assert done.stdout == "True\n", done.stderr
    assert command.picture()[15, [5, 35]].tolist() == [[0, 0, 255], [255, 255, 255]]


@reads_front_buffer
def test_two_threads_draw_in_two_windows_while_a_third_polls(printed):
    assert printed("""
windows, seen = [opened()], {}
glfw.window_hint(glfw.DOUBLEBUFFER, False)
windows.append(opened())
glfw.make_context_current(None)
together = threading.Barrier(3, timeout=30)
def draw(number):
    glfw.make_context_current(windows[number])
    glColor3f(number, 1, 0)
    glRectf(-1, -1, 1, 1)
    together.wait(), together.wait()
    seen[number] = pixel(), glfw.get_framebuffer_size(glfw.get_current_context())
    glfw.swap_buffers(windows[number])
    glfw.make_context_current(None)
threads = [threading.Thread(target=draw, args=[number]) for number in (0, 1)]
for thread in threads:
    thread.start()
together.wait()
glfw.poll_events()
print(bool(glfw.get_current_context()))
together.wait()
for thread in threads:
    thread.join()
print(seen[0], seen[1])
glfw.terminate()
""") == ["False", "([0, 255, 0], (40, 30)) ([255, 255, 0], (40, 30))"]


@reads_front_buffer
@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_a_poll_ends_a_single_buffers_frame_once_with_or_without_a_flush(route, command, display):
    program = """
glfw.window_hint(glfw.DOUBLEBUFFER, False)
opened()
for frame in range(9):
    print(frame)
    glRectf(-1, -1, 1, 1)
    if frame % 2:
        glFlush()
    glfw.poll_events()
"""
    done = command.run("--frames=4", command.write(START + program), **route_settings(route))
    assert done.stdout.split() == ["0", "1", "2", "3"], done.stderr

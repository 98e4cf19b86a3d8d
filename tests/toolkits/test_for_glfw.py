import pytest
from softpipe import reads_front_buffer

START = """
import threading
import glfw
from OpenGL.GL import *
from OpenGL.GLUT import *
glfw.init()
def opened(width=40, height=30, share=None):
    window = glfw.create_window(width, height, "demo", None, share)
    glfw.make_context_current(window)
    return window
def pixel():
    return list(glReadPixels(20, 15, 1, 1, GL_RGB, GL_UNSIGNED_BYTE))
"""


@pytest.fixture(params=[[], ["--headless"]], ids=["window", "headless"])
def printed(request, command, display):
    def run(source):
        done = command.run(*request.param, command.write(START + source))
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
try:
    opened(share=window)
except NotImplementedError as error:
    print("share" in str(error))
""") == ["True [0, 0, 0]", "[255, 255, 255] 1", "True"]


def test_a_canvas_attached_to_the_window_stays_current_and_its_swap_flushes(command, display):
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
    done = command.run("--screenshot=out.png", command.write(START + program))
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

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scenes import *
from systems import needs_linux, skip_unless_linux

import immediate
import immediate.gl as gl

pytestmark = pytest.mark.interpreted  # Each path finds a thread's context in its own way.


def on_a_thread(function, *arguments):
    """Return the result once the thread has ended."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


@pytest.fixture
def restless():
    """Have the interpreter change threads as often as it can."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


def scene(seed, wait=lambda: None):
    with immediate.headless(24 + seed, 24) as canvas:
        wait()
        camera(gl)
        texture(gl, noise(4, 4, 4, seed=seed))
        glEnable(GL_LIGHTING)
        glEnable(GL_LIGHT0)
        glNewList(1, GL_COMPILE)
        ball(gl, colored=True)
        glEndList()
        pictures = []
        for frame in range(12):
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
            glLightfv(GL_LIGHT0, GL_DIFFUSE, HUES[(seed + frame) % 9])
            glRotatef(7 * seed, 0, 1, 0)
            glPushAttrib(GL_ALL_ATTRIB_BITS)
            glCallList(1) if frame % 2 else ball(gl)
            glDisable(GL_LIGHTING)
            primitive(gl, (seed + frame) % 10)
            glPopAttrib()
            pictures.append(canvas.read())
        return np.array(pictures)


def test_one_canvas_a_thread_draws_as_it_does_alone(restless):
    alone = [scene(seed) for seed in range(4)]
    together = threading.Barrier(4, timeout=60)
    with ThreadPoolExecutor(4) as pool:
        side_by_side = list(pool.map(lambda seed: scene(seed, together.wait), range(4)))
    assert all(pictures.any() for pictures in alone)
    assert all(map(np.array_equal, alone, side_by_side))


def test_threads_may_take_turns_within_a_primitive(canvas):
    def begin():
        other = immediate.headless(4, 4)
        glBegin(GL_QUADS)
        glColor4ubv(GREEN)
        return other

    glBegin(GL_QUADS)
    glColor4ubv(RED)
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(begin).result()
        assert immediate.current_canvas() is canvas
        for corner in (-1, -1), (1, -1), (1, 1), (-1, 1):
            glVertex2f(*corner)
            pool.submit(glVertex2f, *corner).result()
        pool.submit(glEnd).result()
        glEnd()
    with other:
        assert (other.read() == GREEN).all() and (canvas.read() == RED).all()


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (glVertex2f, (0, 0)),
        (glColor3fv, ((1, 0, 0),)),
        (glColor3fv, (np.zeros(3, np.float32),)),
        (glBegin, (GL_POINTS,)),
        (glEnd, ()),
        (glScalef, (0, 0, 0)),
        (glBindTexture, (GL_TEXTURE_2D, 0)),
        (glColorMask, (0, 0, 0, 0)),
        (glClear, (GL_COLOR_BUFFER_BIT,)),
    ],
)
@pytest.mark.parametrize("inside", [False, True])
def test_a_call_from_a_thread_with_no_canvas_is_refused_and_changes_nothing(canvas, call, arguments, inside):
    square(gl, -1, 0)
    if inside:
        glBegin(GL_POINTS)
    with pytest.raises(immediate.CanvasError, match=f"{call.__name__}.*no canvas is current on this thread"):
        on_a_thread(call, *arguments)
    if inside:
        glEnd()
    square(gl, 0, 1)
    assert at(canvas, -0.5, -0.5) == at(canvas, 0.5, 0.5) == WHITE


@pytest.mark.parametrize("method", ["flush", "read", "make_current", "close"])
def test_a_canvas_that_is_current_on_another_thread_refuses_and_loses_nothing(canvas, method):
    square(gl)
    with pytest.raises(immediate.CanvasError, match="current on another thread"):
        on_a_thread(getattr(canvas, method))
    assert immediate.current_canvas() is canvas
    assert at(canvas) == WHITE


def test_a_canvas_outlives_its_thread_with_what_was_pending():
    def start():
        canvas = immediate.headless(8, 8)
        glColor4ubv(RED)
        square(gl, -1, 0)
        return canvas

    canvas = on_a_thread(start)
    assert immediate.current_canvas() is None
    assert on_a_thread(immediate.current_canvas) is None  # A new thread often has the number of the last.
    with pytest.raises(immediate.CanvasError, match="no canvas"):
        on_a_thread(glColor3f, 0, 0, 0)
    assert {on_a_thread(at, canvas, -0.5, -0.5) for _ in range(20)} == {RED}
    with canvas:
        square(gl, 0, 1)
        assert at(canvas, 0.5, 0.5) == RED


def test_a_canvas_that_is_not_in_use_can_be_handed_to_a_thread():
    handed, kept = immediate.headless(4, 4), immediate.headless(4, 4)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(handed.make_current).result()
        kept.close()
        assert immediate.current_canvas() is None
        pool.submit(square, gl).result()
        assert pool.submit(at, handed).result() == WHITE
        pool.submit(handed.close).result()


PARENT = """
import multiprocessing, os, sys, immediate
from immediate.gl import *

def shade(level):
    with immediate.headless(8, 8) as canvas:
        glColor3ub(level, 0, 0)
        glRectf(-1, -1, 1, 1)
        return int(canvas.read()[4, 4, 0])

def in_child(function):
    sys.stdout.flush()
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    __import__("signal").alarm(30)
    function()
    sys.exit(3)

def attempt(function, *arguments):
    try:
        function(*arguments)
    except immediate.CanvasError as error:
        print(error)
"""


@pytest.mark.parametrize(
    ("method", "before"),
    [
        ("fork", "pass"),
        ("fork", "shade(1)"),
        ("fork", "immediate.headless(8, 8); glRectf(-1, -1, 1, 1); glFlush()"),
        ("fork", "immediate.window(8, 8); glRectf(-1, -1, 1, 1); glFlush()"),
        ("spawn", "shade(1)"),
    ],
)
def test_each_process_of_a_pool_draws_on_its_own_canvas(command, display, method, before):
    if method == "fork":
        skip_unless_linux("fork")
    program = f"""{PARENT}
if __name__ == "__main__":
    {before}
    with multiprocessing.get_context("{method}").Pool(2) as pool:
        print(pool.map_async(shade, range(10, 16)).get(60), shade(7))
"""
    done = command.python(command.write(program))
    assert done.stdout.strip() == "[10, 11, 12, 13, 14, 15] 7", done.stderr


@needs_linux("fork")
def test_a_forked_child_cannot_touch_its_parents_canvas_but_can_make_its_own(python):
    printed = python(f"""{PARENT}
def child():
    attempt(glVertex2f, 0, 0)
    attempt(canvas.read)
    canvas.close()
    print(shade(9))
    print(in_child(lambda: attempt(shade, 1)))

canvas = immediate.headless(8, 8)
glRectf(-1, -1, 1, 1)
print(in_child(child), canvas.read().min())
""").splitlines()
    assert "no canvas is current" in printed[0] and "belongs to the parent" in printed[1]
    assert "forked" in printed[3] and '"spawn"' in printed[3]
    assert [printed[2], *printed[4:]] == ["9", "3", "3 255"]


@needs_linux("fork")
def test_a_forked_child_draws_although_its_parent_was_attached_to_the_same_device(python):
    printed = python(f"""{PARENT}
import moderngl
context = moderngl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")
context.simple_framebuffer((8, 8)).use()
canvas = immediate.attach(context)
glRectf(-1, -1, 1, 1)
print(in_child(lambda: print(shade(9))), canvas.read().min())
""")
    assert printed.splitlines() == ["9", "3 255"]


@needs_linux("fork")
def test_a_forked_child_is_refused_its_parents_gpu_and_display(python, display):
    printed = python(f"""{PARENT}
immediate.canvas.egl.is_software = lambda renderer: False
shade(1)
window = immediate.window(8, 8)
code = in_child(lambda: (attempt(shade, 1), attempt(immediate.window, 8, 8)))
glRectf(-1, -1, 1, 1)
print(code, window.read().min())
""").splitlines()
    assert "had used the driver" in printed[0] and "had opened a window" in printed[1] and printed[2] == "3 255"

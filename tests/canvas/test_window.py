from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from desktop import events_until, wait_for
from scenes import *
from softpipe import SAMPLE_COUNTS
from systems import needs_linux
from Xlib import X

import immediate
import immediate.gl as gl
from immediate.canvas import native


@pytest.fixture
def window(desktop):
    return immediate.window(80, 60, "a title")


@pytest.mark.parametrize("samples", SAMPLE_COUNTS)
def test_each_turn_of_the_loop_shows_its_frame(desktop, samples):
    with immediate.window(80, 60, "a title", samples=samples) as window:
        (shown,) = desktop.windows()
        assert shown.get_wm_name() == "a title"
        for frame in window:
            if frame:
                wait_for(lambda: np.array_equal(desktop.picture(shown), window.read()[..., :3]))
                assert window.read().any() and window.delta > 0
            glEnable(GL_SCISSOR_TEST)
            glScissor(5, 5, 60, 40)
            glRotatef(30, 0, 0, 1)
            primitive(gl, GL_POLYGON)
            window.should_close = frame == 2
        assert frame == 2
    wait_for(lambda: not desktop.windows())


def test_the_close_button_ends_the_loop(desktop, window):
    desktop.ask_to_close(desktop.windows()[0])
    for _ in window:
        assert window.time < 20
    assert window.should_close and not window.closed


def test_closing_inside_the_loop_ends_it(window):
    assert [window.close() for _ in window] == [None]


def test_a_resize_gives_more_pixels_and_a_full_viewport_follows(desktop, window):
    (shown,) = desktop.windows()
    desktop.resize(shown, 120, 90)
    assert immediate.Event("resize", "", 120, 90) in events_until(window, "resize")
    square(gl, -1, 1)
    window.swap()
    assert window.read().shape == (90, 120, 4) and (window.read() == WHITE).all()
    wait_for(lambda: window.swap() or (desktop.picture(shown) == 255).all())

    glViewport(0, 0, 10, 10)
    desktop.resize(shown, 50, 40)
    events_until(window, "resize")
    assert (window.size, glGetIntegerv(GL_VIEWPORT).tolist()) == ((50, 40), [0, 0, 10, 10])


def test_keys_arrive_as_events_and_are_held(desktop, window):
    (shown,) = desktop.windows()
    desktop.key(shown, "a", X.KeyPress)
    events = events_until(window, "text")
    assert immediate.Event("key_down", "a") in events and immediate.Event("text", "a") in events
    assert window.keys == {"a"}
    desktop.key(shown, "a", X.KeyRelease)
    events_until(window, "key_up")
    assert window.keys == set()


def test_the_mouse_arrives_in_pixels_from_the_top_left(desktop, window):
    desktop.point(desktop.windows()[0], 30, 10)
    desktop.send(X.ButtonPress, 3)
    assert immediate.Event("button_down", "right", 30, 10) in events_until(window, "button_down")
    assert (window.mouse, window.buttons) == ((30, 10), {"right"})
    for kind, button in ((X.ButtonRelease, 3), (X.ButtonPress, 4), (X.ButtonRelease, 4)):
        desktop.send(kind, button)
    assert immediate.Event("scroll", "", 0, 1) in events_until(window, "scroll")
    assert window.buttons == set()


def test_windows_and_headless_canvases_work_side_by_side(display):
    canvases = [immediate.window(8, 8), immediate.headless(8, 8), immediate.window(8, 8, visible=False)]
    for _ in range(2):
        for canvas, color in zip(canvases, (RED, GREEN, BLUE), strict=True):
            canvas.make_current()
            texture(gl, [[color]])
            square(gl)
    canvases[0].swap()
    assert [at(canvas) for canvas in canvases] == [RED, GREEN, BLUE]
    canvases.pop().close()
    assert [at(canvas) for canvas in canvases] == [RED, GREEN]


def test_vsync_reaches_glfw(display, monkeypatch):
    import glfw

    intervals, real = [], glfw.swap_interval
    monkeypatch.setattr(glfw, "swap_interval", lambda interval: (intervals.append(interval), real(interval)))
    window = immediate.window(8, 8)
    window.vsync = False
    assert (intervals, window.vsync) == ([1, 0], False)


@pytest.mark.parametrize(
    ("kind", "message", "arguments"),
    [
        (immediate.CanvasError, "at most 32767 pixels", (70000, 4)),
        (immediate.CanvasError, "this driver allows", (30000, 4)),
        (TypeError, "window: title must be a string", (4, 4, None)),
    ],
)
def test_a_window_that_cannot_be_opened_leaves_the_current_one(window, kind, message, arguments):
    square(gl)
    with pytest.raises(kind, match=message):
        immediate.window(*arguments)
    window.vsync = False
    window.swap()
    assert immediate.current_canvas() is window and at(window) == WHITE


def test_a_swap_finds_the_windows_own_framebuffer_bound(window, monkeypatch):
    bound, query = [], window._backend.query
    monkeypatch.setattr("glfw.swap_buffers", lambda handle: bound.append(query(GL_DRAW_FRAMEBUFFER_BINDING)[0]))
    window.swap()
    square(gl)
    assert bound == [0] and at(window) == WHITE


def test_a_title_may_hold_a_file_name_that_is_not_text(desktop):
    with immediate.window(8, 8, "caf\udce9"):
        assert [shown.get_wm_name() for shown in desktop.windows()] == ["caf?"]


def test_another_thread_gets_an_error(window):
    square(gl)
    with ThreadPoolExecutor() as pool, pytest.raises(immediate.CanvasError, match="current on another thread"):
        pool.submit(window.flush).result()
    immediate.headless(4, 4)
    with ThreadPoolExecutor() as pool, pytest.raises(immediate.CanvasError, match="the thread that opened it"):
        pool.submit(window.flush).result()
    assert at(window) == WHITE


def test_a_hidpi_screen_gets_all_its_pixels(desktop, python):
    desktop.set_dpi(192)
    try:
        printed = python("""
            import immediate
            from immediate.gl import *
            with immediate.window(50, 40) as window:
                glRectf(-1, -1, 1, 1)
                print(window.scale, window.size, window.read().shape, window.read().min())
        """)
    finally:
        desktop.set_dpi(96)
    assert printed == "2.0 (100, 80) (80, 100, 4) 255"


def test_a_frame_does_not_make_the_current_context_current_again(display, monkeypatch):
    window, asked = immediate.window(8, 8), []
    for owner, name in ((window._glfw, "make_context_current"), (native.Binding, "bind")):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda argument, real=real: asked.append(argument) or real(argument))
    for frame in window:
        glRectf(-1, -1, 1, 1)
        assert window.read().all()
        window.should_close = frame == 2
    assert not asked
    immediate.headless(8, 8).close()
    assert asked


def test_a_programs_own_glfw_window_can_be_attached_to(display, python):
    printed = python("""
        import glfw, moderngl, immediate
        from immediate.gl import *
        glfw.init()
        glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
        glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
        glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
        glfw.make_context_current(glfw.create_window(200, 10, "", None, None))
        context = moderngl.create_context()
        with immediate.attach(context) as canvas:
            glRectf(-1, -1, 1, 1)
            immediate.headless(4, 4).close()
            print(canvas.read().shape, min(context.screen.read()), glGetIntegerv(GL_DEPTH_BITS))
            glRectf(-1, -1, 1, 1)
            glfw.terminate()
    """)
    assert printed == "(10, 200, 4) 255 24"


@needs_linux("a machine with no display")
def test_a_machine_without_a_display_is_told_what_to_do(python):
    program = """
        import immediate
        try:
            immediate.window(8, 8)
        except immediate.CanvasError as error:
            print(error)
    """
    message = python(program, DISPLAY=None, WAYLAND_DISPLAY=None, XDG_RUNTIME_DIR=None)
    assert "no display" in message and "apt install xvfb" in message and "immediate.headless" in message


def test_a_flush_shows_the_front_buffer_which_holds_the_last_frame(desktop, window):
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    window.swap()
    glClearColor(1, 0, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glDrawBuffer(GL_FRONT)
    glRectf(0, -1, 1, 1)
    glFlush()
    wait_for(lambda: desktop.picture(desktop.windows()[0])[30, [10, 70]].tolist() == [[0, 0, 255], [255] * 3])
    assert tuple(glReadPixels(70, 30, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE)) == RED


def test_a_new_title_reaches_the_desktop(desktop, window):
    assert window.title == "a title"
    window.title = "another"
    wait_for(lambda: desktop.windows()[0].get_wm_name() == "another")
    assert window.title == "another"


def shape_of(desktop):
    geometry = wait_for(desktop.windows)[0].get_geometry()
    return geometry.x, geometry.y, geometry.width, geometry.height


def test_a_new_size_is_a_resize(desktop, window):
    window.size = 120, 90
    square(gl, -1, 1)
    assert window.size == (120, 90) == shape_of(desktop)[2:] and (window.read() == WHITE).all()
    assert [event for event in window.poll() if event.kind == "resize"] == [immediate.Event("resize", "", 120, 90)]


def test_full_screen_fills_the_monitor_and_gives_the_place_and_size_back(desktop, window):
    window._glfw.set_window_pos(window.handle, 30, 20)
    window.fullscreen = window.fullscreen = True
    assert window.fullscreen and window.size == (1280, 1024) and shape_of(desktop) == (0, 0, 1280, 1024)
    window.fullscreen = False
    assert not window.fullscreen and window.size == (80, 60) and shape_of(desktop) == (30, 20, 80, 60)


def test_a_window_can_be_hidden_and_fixed_in_size(desktop, window):
    window.resizable = False
    window.poll()
    assert not window.resizable and wait_for(lambda: desktop.windows()[0].get_wm_normal_hints().max_width == 80)
    window.fullscreen, window.visible = True, False
    assert wait_for(lambda: not desktop.windows()) and not window.visible
    window.visible = True
    assert wait_for(desktop.windows) and window.visible


def test_the_settings_work_in_a_headless_run(command):
    program = """
        import immediate
        window = immediate.window(40, 30, fullscreen=True)
        print(window.fullscreen, window.size)
        window.fullscreen = False
        print(window.fullscreen, window.size)
        window.fullscreen, window.title, window.size = True, "new", (64, 48)
        print(window.fullscreen, window.size, window.title, window.poll()[-1].kind)
        window.swap()
    """
    printed = command.headless(program, "--screenshot=out.png").stdout.splitlines()
    assert printed == ["True (1920, 1080)", "False (40, 30)", "False (64, 48) new resize"]
    assert command.picture().shape == (48, 64, 3)


@pytest.mark.parametrize(
    ("name", "value", "kind", "message"),
    [
        ("title", b"bytes", TypeError, "Window.title: title must be a string"),
        ("size", 5, TypeError, r"Window.size: expected \(width, height\)"),
        ("size", (4.5, 4), TypeError, "width must be an integer"),
        ("size", (4, 0), ValueError, "height must be at least 1"),
        ("size", (4, 10**12), immediate.CanvasError, "too large"),
        ("fps", "60", TypeError, "Window.fps: fps must be a number"),
        ("fps", 0, ValueError, "None for no limit"),
        ("fps", float("nan"), ValueError, "above 0"),
        ("mouse", (0, 0), AttributeError, "mouse|set attribute"),
    ],
)
def test_a_bad_setting_changes_nothing(display, name, value, kind, message):
    window = immediate.window(8, 8)
    earlier = getattr(window, name)
    with pytest.raises(kind, match=message):
        setattr(window, name, value)
    assert getattr(window, name) == earlier


@pytest.mark.parametrize("name", ["title", "size", "fullscreen", "resizable", "visible"])
def test_a_closed_window_refuses_a_setting(display, name):
    with immediate.window(8, 8) as window:
        value = getattr(window, name)
    with pytest.raises(immediate.CanvasError, match="closed"):
        setattr(window, name, value)


@pytest.mark.parametrize(
    ("name", "advice"),
    [("titel", "mean title"), ("full_screen", "mean fullscreen"), ("FPS", "mean fps"), ("width", "set size")],
)
def test_a_misspelt_setting_warns_once_and_a_programs_own_attribute_never(display, name, advice):
    window = immediate.window(8, 8)
    with pytest.warns(RuntimeWarning, match=f"Window.{name}: .*{advice}") as caught:
        setattr(window, name, 1)
    setattr(window, name, 2)
    window.score = window.timer = window.camera = 3
    assert (getattr(window, name), window.score, caught[0].filename) == (2, 3, __file__)


def test_the_time_counts_on_from_where_it_is_set(display):
    window = immediate.window(8, 8)
    window.poll()
    window.time = 1000
    window.poll()
    assert window.delta > 0 and window.time == pytest.approx(1000 + window.delta) and window.time < 1100

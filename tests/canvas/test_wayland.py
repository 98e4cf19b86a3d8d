"""`immediate.window` on a Wayland screen with a scale of 2."""

import pytest
from compositor import weston
from toolkit_programs import RED

compositor = pytest.fixture(weston)


def test_a_window_has_all_its_pixels_from_the_start_and_hears_the_mouse_in_them(compositor, command):
    program = """
        import immediate
        from immediate.gl import *
        with immediate.window(51, 41) as window:
            print(window.scale, window.size)
            glColor3f(1, 0, 0)
            glRectf(-1, -1, 1, 1)  # Only once: a resize would clear it.
            for _ in window:
                if "left" in [event.name for event in window.events]:
                    print(*(int(place) // 2 for place in window.mouse))  # Weston may be half a point off.
    """
    running = command.start(program, launcher=(), **compositor.settings)
    running.until("2.0 (102, 82)")
    left, top = compositor.wait_for(RED, (102, 82))
    compositor.point(left + 2, top + 2)
    compositor.click(left + 61, top + 41)
    assert running.until("30 20") == []


def test_vsync_follows_the_compositor_and_does_not_wait_for_a_minimised_window(compositor, python):
    program = """
        import time, immediate
        from immediate.canvas.frame_callbacks import FrameCallbacks
        def timed(window):
            came.clear()
            start = time.monotonic()
            for _ in range(30):
                window.poll()
                window.swap()
            print(time.monotonic() - start > 0.4, "shown" if sum(came) > 15 else "unseen" if came else "no waiting")
        came, real = [], FrameCallbacks._comes_by
        FrameCallbacks._comes_by = lambda *arguments: came.append(real(*arguments)) or came[-1]
        with immediate.window(16, 16) as window:
            timed(window)
            window._glfw.iconify_window(window.handle)
            timed(window)
            window.vsync = False
            timed(window)
    """
    shown, unseen, free = python(program, **compositor.settings).splitlines()
    assert (shown, unseen) == ("True shown", "True unseen") and free.endswith("no waiting")


def test_a_program_that_imported_glfws_build_for_x11_is_told_the_cause(compositor, python):
    program = """
        import glfw, immediate
        try:
            immediate.window(8, 8)
        except immediate.CanvasError as error:
            print(error)
    """
    assert "PYGLFW_LIBRARY_VARIANT=wayland" in python(program, **compositor.settings)


def test_a_size_is_rounded_to_whole_points_and_full_screen_comes_and_goes(compositor, python):
    program = """
        import immediate
        def settle(is_done):
            for _ in window:
                if is_done() or window.time > 30:
                    return print(window.fullscreen, window.size)
        window = immediate.window(20, 20)
        window.title, window.size = "new", (100, 63)
        settle(lambda: True)
        window.fullscreen = True
        settle(lambda: window.size == (1200, 960))
        window.fullscreen = False
        settle(lambda: window.size == (100, 64))
    """
    printed = python(program, PYTHONWARNINGS="error", **compositor.settings)
    assert printed.splitlines() == ["False (100, 64)", "True (1200, 960)", "False (100, 64)"]


def test_a_program_that_has_imgui_bundles_glfw_is_told_the_cause(compositor, python):
    program = """
        import imgui_bundle, immediate
        try:
            immediate.window(8, 8)
        except immediate.CanvasError as error:
            print(error)
    """
    message = python(program, PYGLFW_LIBRARY=None, **compositor.settings)
    assert "imgui_bundle" in message and "cannot use wayland" in message

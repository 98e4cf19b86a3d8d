"""Other code sets glfw's callbacks on a window, and both get the input."""

import ctypes

import pytest
from desktop import events_until
from systems import needs_linux
from Xlib import X

import immediate


@pytest.fixture
def window(desktop):
    return immediate.window(80, 60)


@pytest.fixture
def tap(desktop, window):
    def tap():
        """Press a key, and see that the window hears of it once."""
        desktop.tap(desktop.windows()[0], "a")
        assert [event.kind for event in events_until(window, "key_up") if "key" in event.kind] == ["key_down", "key_up"]

    return tap


def test_both_hear_every_kind_of_input(desktop, window):
    heard, (shown,) = set(), desktop.windows()
    kinds = {"key", "char", "mouse_button", "cursor_pos", "scroll"}
    for kind in kinds:
        getattr(window._glfw, f"set_{kind}_callback")(window.handle, lambda *_, kind=kind: heard.add(kind))
    desktop.tap(shown, "a")
    desktop.click(shown, 17, 13)
    desktop.click(shown, 18, 14, button=4)
    assert {event.kind for event in events_until(window, "scroll")} >= {"key_down", "text", "button_up", "move"}
    assert heard == kinds and window.mouse == (18, 14)


def test_a_callback_can_call_the_one_before_and_be_replaced_or_removed(window, tap):
    heard, set_callback = [], window._glfw.set_key_callback
    ours = set_callback(window.handle, lambda *arguments: (heard.append("first"), ours(*arguments)))
    tap()
    first = set_callback(window.handle, lambda *arguments: (heard.append("second"), first(*arguments)))
    tap()
    for last in (ours, None):
        set_callback(window.handle, last)
        tap()
    assert heard == ["first"] * 2 + ["second", "first"] * 2


@pytest.mark.parametrize("chains", [False, True])
def test_c_code_can_set_a_callback_and_put_the_earlier_one_back(window, tap, chains):
    heard, kind = [], ctypes.CFUNCTYPE(None, ctypes.c_void_p, *[ctypes.c_int] * 4)
    set_callback = ctypes.CFUNCTYPE(kind, ctypes.c_void_p, kind)(("glfwSetKeyCallback", window._glfw.library.glfw))
    theirs = kind(lambda *arguments: (heard.append(arguments[3]), chains and earlier(*arguments)))
    earlier = set_callback(window.handle, theirs)
    tap()
    set_callback(window.handle, earlier)
    tap()
    assert heard == [1, 0]


def test_a_window_keeps_the_input_that_another_windows_poll_delivers(desktop, window):
    heard, (shown,), other = [], desktop.windows(), immediate.window(8, 8, visible=False)
    window._glfw.set_char_callback(window.handle, lambda _, code: heard.append(code))
    desktop.tap(shown, "a")
    while not heard:
        other.poll()
    assert immediate.Event("text", "a") in window.poll()


def test_the_other_callbacks_exception_comes_out_of_the_poll(desktop, window):
    window._glfw.set_mouse_button_callback(window.handle, lambda *_: 1 / 0)
    desktop.point(desktop.windows()[0], 5, 5)
    desktop.send(X.ButtonPress, 1)
    with pytest.raises(ZeroDivisionError):
        events_until(window, "button_up")
    window._glfw.set_mouse_button_callback(window.handle, None)
    desktop.send(X.ButtonRelease, 1)
    assert immediate.Event("button_down", "left", 5, 5) in events_until(window, "button_up")


def test_setting_a_callback_in_every_frame_leaks_nothing(window):
    for _ in range(200):
        window._glfw.set_key_callback(window.handle, lambda *_: None)
        window.poll()
    assert len(window._input.callbacks[0]._relays) == 1


def test_a_window_that_glfw_has_destroyed_is_left_alone(display, python):
    program = """
        import glfw, immediate
        earlier = immediate.window(8, 8)
        for callback in earlier._input.callbacks:
            callback._exchange = lambda *_: print("touched")
        glfw.terminate()
        immediate.window(8, 8).poll()
    """
    assert python(program) == ""


GUI = """
    import ctypes
    from imgui_bundle import imgui
    import immediate
    from immediate.gl import *
    window = immediate.window(160, 120)
    imgui.create_context()
    imgui.get_io().set_ini_filename("")
    {start}
    camera = immediate.OrbitCamera(window)
    for frame in window:
        camera.apply()  # Before the GUI knows of this frame's input.
        glClearColor(0, 0, 1, 1)
        glClear(GL_COLOR_BUFFER_BIT)
        {new_frame}
        imgui.new_frame()
        imgui.set_next_window_pos((0, 0))
        imgui.begin("panel", flags=imgui.WindowFlags_.no_decoration | imgui.WindowFlags_.always_auto_resize)
        if imgui.button("button", (60, 60)):
            print("clicked")
        imgui.end()
        imgui.render()
        {render}(imgui.get_draw_data())
        for event in window.events:
            if event.kind == "button_up":
                print(event.name)
            if event.kind == "text":
                print(camera.yaw, camera.distance, window.read()[4, 4, 2] < 100)
                print("reported")
        if frame == 3:
            print("ready")
"""
BACKENDS = {
    "python": {
        "start": "immediate.install(); from imgui_bundle.python_backends.glfw_backend import GlfwRenderer; "
        "gui = GlfwRenderer(window.handle)",
        "new_frame": "gui.process_inputs()",
        "render": "gui.render",
    },
    "c++": {
        "start": "imgui.backends.glfw_init_for_opengl(ctypes.cast(window.handle, ctypes.c_void_p).value, True); "
        "imgui.backends.opengl3_init('#version 330')",
        "new_frame": "imgui.backends.opengl3_new_frame(); imgui.backends.glfw_new_frame()",
        "render": "window.flush(); imgui.backends.opengl3_render_draw_data",
    },
}


@pytest.mark.parametrize("backend", BACKENDS)
def test_dear_imgui_and_the_window_both_get_a_click_and_the_camera_does_not(desktop, command, backend):
    running = command.start(GUI.format(**BACKENDS[backend]), launcher=())
    running.until("ready")
    (shown,) = desktop.windows()

    def drag_and_scroll(y):
        desktop.point(shown, 20, y)
        desktop.send(X.ButtonPress, 1)
        desktop.point(shown, 45, y)
        desktop.send(X.ButtonRelease, 1)
        desktop.click(shown, 45, y, button=4)

    def report():
        for _ in range(5):  # Dear ImGui spreads quick input over several frames.
            desktop.tap(shown, "r")
            lines.extend(running.until("reported"))
        return lines[-1]

    lines = []
    assert report() == "0.0 5.0 True"
    drag_and_scroll(30)
    assert report() == "0.0 5.0 True" and lines.count("clicked") == lines.count("left") == 1
    drag_and_scroll(100)
    assert report() == "-10.0 4.5 True" and lines.count("clicked") == 1


@needs_linux("imgui-bundle")
@pytest.mark.parametrize("backend", BACKENDS)
def test_both_get_the_input_of_a_headless_run(program, command, backend):
    app = program(command.folder / command.write(GUI.format(**BACKENDS[backend])))
    app.step(4)
    app.click(20, 30)
    app.drag((20, 100), (45, 100))
    app.press("r")
    app.step(2)
    assert app.output.splitlines()[1:] == ["clicked", "left", "left", "-10.0 5.0 True", "reported"]

import gc
import math
import sys
import weakref
from types import SimpleNamespace

import numpy as np
import pytest
from pyglm import glm

import immediate
from immediate import Event, OrbitCamera
from immediate.gl import *


@pytest.fixture
def window(display):
    """It is hidden, so that it has only the events that a test gives it."""
    return immediate.window(240, 120, visible=False)


def give(window, *events):
    window._input.pending += events
    window.poll()


def drag(right, down, button="left"):
    scale = immediate.current_canvas().scale
    return Event("button_down", button), Event("move", dx=right * scale, dy=down * scale), Event("button_up", button)


def assert_equal(matrix, expected):
    np.testing.assert_allclose(np.array(matrix), np.array(expected), atol=1e-5)


@pytest.mark.parametrize(
    ("settings", "eye", "up"),
    [
        ({}, (1, 2, 7), (0, 1, 0)),
        ({"yaw": 90, "pitch": 30}, (1 + math.sqrt(12), 4, 3), (0, 1, 0)),
        ({"up": "z", "pitch": 30}, (1, 2 - math.sqrt(12), 5), (0, 0, 1)),
    ],
)
def test_apply_replaces_both_matrices(window, settings, eye, up):
    for mode in (GL_MODELVIEW, GL_PROJECTION):
        glMatrixMode(mode)
        glScalef(2, 3, 4)
    OrbitCamera(window, target=np.array([1, 2, 3]), distance=4, fov=60, near=1, far=9, **settings).apply()
    assert_equal(window.modelview, glm.lookAt(eye, (1, 2, 3), up))
    assert_equal(window.projection, glm.perspective(math.radians(60), 2, 1, 9))
    assert glGetIntegerv(GL_MATRIX_MODE) == GL_MODELVIEW


def test_the_proportions_follow_a_resize(window):
    camera = OrbitCamera(window)
    window.size = 150, 450
    camera.apply()
    assert window.projection[0][0] == pytest.approx(3 * window.projection[1][1])


@pytest.mark.parametrize("distance", [1e-4, 1e7])
def test_the_target_is_in_view_at_any_distance(window, distance):
    OrbitCamera(window, distance=distance).apply()
    glRectf(-distance, -distance, distance, distance)
    assert window.read()[60, 120, 0] == 255


def test_the_near_side_of_the_model_follows_a_drag(window):
    camera = OrbitCamera(window)
    give(window, *drag(50, 25), Event("move", dx=9, dy=9), *drag(9, 9, "right"))
    camera.apply()
    x, y, *_ = window.mvp * glm.vec4(0, 0, 1, 1)
    assert (camera.yaw, camera.pitch) == (-20, 10) and x > 0 > y


@pytest.mark.parametrize("down", [1000, -1000])
def test_it_stops_before_the_poles(window, down):
    camera = OrbitCamera(window)
    give(window, *drag(0, down))
    camera.apply()
    assert camera.pitch == math.copysign(89, down) and window.modelview[1][1] > 0


@pytest.mark.parametrize("calls", [0, 1, 3])
def test_each_event_is_used_once_however_often_apply_is_called(window, calls):
    camera = OrbitCamera(window)
    for event in (*drag(25, 0), Event("scroll", y=2)):
        give(window, event)
        for _ in range(calls):
            camera.apply()
    give(window)
    camera.apply()
    assert (camera.yaw, camera.distance) == pytest.approx((-10, 5 * 0.81))


def test_scrolling_stops_at_the_limits(window):
    camera = OrbitCamera(window, min_distance=2, max_distance=8)
    for start, notches, end in [(5, 1e9, 2), (5, -1e9, 8), (100, -1, 100), (100, 1, 90)]:
        camera.distance = start
        give(window, Event("scroll", y=notches))
        camera.apply()
        assert camera.distance == end


def test_a_camera_that_is_not_enabled_ignores_the_mouse(window):
    camera = OrbitCamera(window)
    camera.enabled = False
    give(window, *drag(25, 25), Event("scroll", y=1))
    camera.apply()
    assert (camera.yaw, camera.pitch, camera.distance) == (0, 0, 5)


def test_the_gui_takes_a_whole_drag_or_none_of_it_and_nothing_while_it_is_not_shown(window, monkeypatch):
    io = SimpleNamespace(want_capture_mouse=False, time=0)
    pyimgui = SimpleNamespace(get_current_context=object, get_io=lambda: io, get_time=lambda: io.time)
    monkeypatch.setitem(sys.modules, "imgui", pyimgui)
    camera, yaws = OrbitCamera(window), []
    for at_press, later, seconds in [(True, False, 1), (False, True, 1), (True, True, 0)]:
        for event, taken in zip(drag(25, 0), (at_press, later, later), strict=True):
            give(window, event)
            camera.apply()
            io.want_capture_mouse, io.time = taken, io.time + seconds
        yaws.append(camera.yaw)
    assert yaws == [0, -10, -20]


def test_a_drag_turns_as_far_for_each_point_on_a_hidpi_screen(window, monkeypatch):
    monkeypatch.setattr(immediate.Window, "scale", 2)
    camera = OrbitCamera(window)
    give(window, Event("button_down", "left"), Event("move", dx=50))
    camera.apply()
    assert camera.yaw == -10


def test_the_window_does_not_keep_a_camera_alive(window):
    camera = weakref.ref(OrbitCamera(window))
    gc.collect()
    assert camera() is None


@pytest.mark.parametrize(
    ("name", "value", "kind", "message"),
    [
        ("distance", 0, ValueError, "OrbitCamera: distance must be above 0"),
        ("fov", 180, ValueError, "below 180"),
        ("yaw", math.nan, ValueError, "yaw"),
        ("near", "1", TypeError, "near must be a number"),
        ("target", (1, 2), TypeError, r"\(x, y, z\)"),
        ("up", (0, 0, 1), ValueError, '"y" or "z"'),
        ("distanse", 3, AttributeError, "distanse"),
    ],
)
def test_a_bad_setting_is_refused(window, name, value, kind, message):
    with pytest.raises(kind, match=message):
        setattr(OrbitCamera(window), name, value)


def test_it_needs_a_window_and_near_before_far(window):
    with pytest.raises(ValueError, match="near must be less than far"):
        OrbitCamera(window, near=2, far=1).apply()
    with pytest.raises(TypeError, match=r"expected a window from immediate\.window"):
        OrbitCamera(immediate.headless(4, 4))

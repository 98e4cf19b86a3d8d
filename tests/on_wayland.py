"""A plugin that moves the window tests to Wayland, but for those that look at X windows: `pytest -p on_wayland`."""

import sys

import pytest
from compositor import weston

shared_compositor = pytest.fixture(weston, scope="session")

# The start of a test's name, and why it holds only on X11. The files named test_wayland.py have their counterparts.
ONLY_ON_X11 = {
    "test_glut_places_its_window_without": "a window has no place",
    "test_an_x_display_serves": "it is about X11",
    "test_vsync_reaches_glfw": "the library waits for the compositor itself",
    "test_a_poll_ends_a_single_buffers_frame": "there are no single buffers",
    "test_the_mode_can_be_set_again": "pygame itself keeps the viewport of its display without OpenGL",
    "test_a_windows_frames_are_counted_once_and_saved_on_a_strict_driver[glfw": "it has twice the pixels",
    "test_a_windows_frames_are_counted_once_and_saved_on_a_strict_driver[qt": "it has twice the pixels",
}


def _can_move(item):
    has_window = "display" in item.fixturenames and not {"desktop", "compositor"} & set(item.fixturenames)
    return has_window and not item.name.startswith(tuple(ONLY_ON_X11))


def pytest_collection_modifyitems(config, items):
    kept = [item for item in items if _can_move(item) or "compositor" in item.fixturenames]
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = kept


@pytest.fixture(scope="session")
def session_settings(shared_compositor):
    yield shared_compositor.settings | {"XDG_SESSION_TYPE": "wayland"}
    if "glfw" in sys.modules:  # While the compositor is still there.
        sys.modules["glfw"].terminate()


@pytest.fixture(autouse=True)
def on_wayland(request, monkeypatch):
    if _can_move(request.node):
        for name, value in request.getfixturevalue("session_settings").items():
            monkeypatch.delenv(name, raising=False) if value is None else monkeypatch.setenv(name, value)

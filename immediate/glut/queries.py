"""glutGet and its kin (GLUT 3, chapter 9)."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Mapping

from immediate import gl
from immediate.canvas.surface import start_glfw
from immediate.glu import gluErrorString
from immediate.glu.complaints import complain
from immediate.glu.parameters import names_itself
from immediate.glut import constants as glut
from immediate.glut.initialization import lacking
from immediate.glut.joystick import read_joystick
from immediate.glut.monitor import present_mode
from immediate.glut.session import Window, session, text, whole
from immediate.glut.wayland_limits import NO_PLACE, wayland_refuses

_FREEGLUT_VERSION = 30400  # The release whose behaviour is followed.
_MOUSE_BUTTONS = 3


def _place(window: Window, axis: int) -> int:
    """As in freeglut, a subwindow's place is within its parent."""
    if window.parent:
        return (window.pane.x, window.pane.y)[axis]
    if wayland_refuses("glutGet", f"{NO_PLACE}, so GLUT_WINDOW_X and GLUT_WINDOW_Y are 0"):
        return 0
    return int(window.glfw.get_window_pos(window.handle)[axis])


def _colour_bits(window: Window) -> int:
    return 32 if window.pane.visual.alpha else 24


def _screen(axis: int, millimetres: bool) -> int:
    glfw = start_glfw()
    size = glfw.get_monitor_physical_size(glfw.get_primary_monitor()) if millimetres else present_mode().size
    return int(size[axis])


def _joystick_count(part: int) -> int:
    reading = read_joystick()
    return len(reading[part]) if reading else 0


_OF_WINDOW: dict[int, Callable[[Window], int]] = {
    glut.GLUT_WINDOW_X: lambda window: _place(window, 0),
    glut.GLUT_WINDOW_Y: lambda window: _place(window, 1),
    glut.GLUT_WINDOW_WIDTH: lambda window: window.pane.size[0],
    glut.GLUT_WINDOW_HEIGHT: lambda window: window.pane.size[1],
    glut.GLUT_WINDOW_BUFFER_SIZE: _colour_bits,
    **dict.fromkeys(range(glut.GLUT_WINDOW_RED_SIZE, glut.GLUT_WINDOW_BLUE_SIZE + 1), lambda window: 8),
    glut.GLUT_WINDOW_ALPHA_SIZE: lambda window: 8 * window.pane.visual.alpha,
    glut.GLUT_WINDOW_DEPTH_SIZE: lambda window: 24 * (window.pane.visual.depth or window.pane.visual.stencil),
    glut.GLUT_WINDOW_STENCIL_SIZE: lambda window: 8 * window.pane.visual.stencil,
    **dict.fromkeys(
        range(glut.GLUT_WINDOW_ACCUM_RED_SIZE, glut.GLUT_WINDOW_ACCUM_ALPHA_SIZE + 1),
        lambda window: session.stage.gl.glGetIntegerv(gl.GL_ACCUM_RED_BITS) or 0,
    ),
    glut.GLUT_WINDOW_DOUBLEBUFFER: lambda window: window.pane.visual.double,
    glut.GLUT_WINDOW_NUM_SAMPLES: lambda window: window.pane.visual.samples,
    glut.GLUT_WINDOW_RGBA: lambda window: 1,
    **dict.fromkeys(
        (glut.GLUT_WINDOW_COLORMAP_SIZE, glut.GLUT_WINDOW_STEREO, glut.GLUT_WINDOW_SRGB, glut.GLUT_WINDOW_FORMAT_ID),
        lambda window: 0,
    ),
    glut.GLUT_WINDOW_PARENT: lambda window: window.parent.number if window.parent else 0,
    glut.GLUT_WINDOW_NUM_CHILDREN: lambda window: len(window.children),
    glut.GLUT_WINDOW_CURSOR: lambda window: window.cursor,
    glut.GLUT_FULL_SCREEN: lambda window: window.parent is None and window.surface.is_fullscreen,
    glut.GLUT_WINDOW_BORDER_WIDTH: lambda window: window.glfw.get_window_frame_size(window.handle)[0],
    glut.GLUT_WINDOW_HEADER_HEIGHT: lambda window: window.glfw.get_window_frame_size(window.handle)[1],
}
_GENERAL: dict[int, Callable[[], int]] = {
    glut.GLUT_ELAPSED_TIME: lambda: int(session.elapsed() * 1000),
    glut.GLUT_SCREEN_WIDTH: functools.partial(_screen, 0, False),
    glut.GLUT_SCREEN_HEIGHT: functools.partial(_screen, 1, False),
    glut.GLUT_SCREEN_WIDTH_MM: functools.partial(_screen, 0, True),
    glut.GLUT_SCREEN_HEIGHT_MM: functools.partial(_screen, 1, True),
    glut.GLUT_MENU_NUM_ITEMS: lambda: len(session.menu.entries) if session.menu else 0,
    glut.GLUT_DISPLAY_MODE_POSSIBLE: lambda: not lacking(session.options[glut.GLUT_INIT_DISPLAY_MODE]),
    glut.GLUT_VERSION: lambda: _FREEGLUT_VERSION,
    glut.GLUT_AUX: lambda: 0,
}
_DEVICES: dict[int, Callable[[], int]] = {
    **dict.fromkeys(range(glut.GLUT_HAS_SPACEBALL, glut.GLUT_NUM_TABLET_BUTTONS + 1), lambda: 0),
    **dict.fromkeys((glut.GLUT_HAS_KEYBOARD, glut.GLUT_HAS_MOUSE), lambda: 1),
    glut.GLUT_NUM_MOUSE_BUTTONS: lambda: _MOUSE_BUTTONS,
    glut.GLUT_DEVICE_IGNORE_KEY_REPEAT: lambda: bool(session.window and session.window.ignores_repeats),
    glut.GLUT_DEVICE_KEY_REPEAT: lambda: session.key_repeat,
    **dict.fromkeys((glut.GLUT_HAS_JOYSTICK, glut.GLUT_OWNS_JOYSTICK), lambda: read_joystick() is not None),
    glut.GLUT_JOYSTICK_AXES: functools.partial(_joystick_count, 0),
    glut.GLUT_JOYSTICK_BUTTONS: functools.partial(_joystick_count, 1),
    glut.GLUT_JOYSTICK_POLL_RATE: lambda: round(session.window.joystick_interval * 1000) if session.window else 0,
}
_LAYERS: dict[int, Callable[[], int]] = {
    **dict.fromkeys(range(glut.GLUT_OVERLAY_POSSIBLE, glut.GLUT_NORMAL_DAMAGED + 1), lambda: 0),
    **dict.fromkeys((glut.GLUT_TRANSPARENT_INDEX, glut.GLUT_OVERLAY_DAMAGED), lambda: -1),
}
_VIDEO: dict[int, Callable[[], int]] = dict.fromkeys(
    range(glut.GLUT_VIDEO_RESIZE_POSSIBLE, glut.GLUT_VIDEO_RESIZE_HEIGHT + 1), lambda: 0
)


def _answer(call: str, answers: Mapping[int, Callable[[], int]], query: int) -> int:
    if (query := whole(call, query)) in answers:
        return int(answers[query]())
    complain(call, f"{query!r} is not a constant that this function accepts")
    return -1


def glutGet(query: int) -> int:
    """Return a fact about the current window, the screen or the options. With no window, its facts are 0."""
    if (query := whole("glutGet", query)) in _OF_WINDOW:
        return int(_OF_WINDOW[query](session.window)) if session.window else 0
    return session.options[query] if query in session.options else _answer("glutGet", _GENERAL, query)


def glutDeviceGet(query: int) -> int:
    """Return a fact about the input devices."""
    return _answer("glutDeviceGet", _DEVICES, query)


def glutLayerGet(query: int) -> int:
    """Say that there is no overlay."""
    return _answer("glutLayerGet", _LAYERS, query)


def glutVideoResizeGet(query: int) -> int:
    """Say that the video signal cannot be resized."""
    return _answer("glutVideoResizeGet", _VIDEO, query)


def glutGetModifiers() -> int:
    """Return the GLUT_ACTIVE_ bits of the latest key or mouse event."""
    return session.modifiers


@names_itself
def glutExtensionSupported(extension: str | bytes) -> int:
    """Say whether OpenGL has an extension."""
    name = text("glutExtensionSupported", extension).encode()
    return int(name in (session.stage.gl.glGetString(gl.GL_EXTENSIONS) or b"").split())


@names_itself
def glutReportErrors() -> None:
    """Print and clear the OpenGL error that is waiting, if there is one."""
    if error := session.stage.gl.glGetError():
        print(f"GLUT: GL error: {(gluErrorString(error) or b'').decode()}", file=sys.stderr)

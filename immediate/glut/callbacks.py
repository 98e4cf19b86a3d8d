"""Registering callbacks (GLUT 3, chapter 7). None takes a callback away."""

from __future__ import annotations

import heapq
import itertools
from typing import Protocol

from immediate.glu.complaints import complain
from immediate.glut import constants as glut
from immediate.glut.session import Callback, function_or_none, session, whole

_LONGEST_DELAY = (1 << 32) - 1  # In milliseconds, as C has it: 49 days.
_order = itertools.count()


class Registrar(Protocol):
    def __call__(self, function: Callback | None) -> None: ...


def _register(call: str, kind: str, function: Callback | None, of_window: bool = True) -> None:
    function = function_or_none(call, function)
    if of_window and session.window is None:
        complain(call, "the callback is ignored, as there is no current window; call glutCreateWindow first")
        return
    callbacks = session.window.callbacks if of_window and session.window else session.callbacks
    if function:
        callbacks[kind] = function
    else:
        callbacks.pop(kind, None)


def _registrar(name: str, kind: str, when: str, of_window: bool = True) -> Registrar:
    def register(function: Callback | None) -> None:
        _register(name, kind, function, of_window)

    register.__name__ = register.__qualname__ = name
    register.__doc__ = f"Have {when}."
    return register


glutDisplayFunc = _registrar("glutDisplayFunc", "display", "function() draw the window")
glutReshapeFunc = _registrar("glutReshapeFunc", "reshape", "function(width, height) hear of each new size")
glutPositionFunc = _registrar("glutPositionFunc", "position", "function(x, y) hear of each new place")
glutKeyboardFunc = _registrar("glutKeyboardFunc", "keyboard", "function(key, x, y) hear of characters, as bytes")
glutKeyboardUpFunc = _registrar("glutKeyboardUpFunc", "keyboard up", "function(key, x, y) hear of their release")
glutSpecialFunc = _registrar("glutSpecialFunc", "special", "function(key, x, y) hear of the GLUT_KEY_ keys")
glutSpecialUpFunc = _registrar("glutSpecialUpFunc", "special up", "function(key, x, y) hear of their release")
glutMouseFunc = _registrar("glutMouseFunc", "mouse", "function(button, state, x, y) hear of the mouse's buttons")
glutMouseWheelFunc = _registrar("glutMouseWheelFunc", "wheel", "function(wheel, direction, x, y) hear of scrolling")
glutMotionFunc = _registrar("glutMotionFunc", "motion", "function(x, y) follow the pointer while a button is down")
glutPassiveMotionFunc = _registrar("glutPassiveMotionFunc", "passive motion", "function(x, y) follow the free pointer")
glutEntryFunc = _registrar("glutEntryFunc", "entry", "function(state) hear of GLUT_ENTERED and GLUT_LEFT")
glutVisibilityFunc = _registrar("glutVisibilityFunc", "visibility", "function(state) hear whether the window shows")
glutWindowStatusFunc = _registrar("glutWindowStatusFunc", "status", "function(state) hear whether the window shows")
glutCloseFunc = _registrar("glutCloseFunc", "close", "function() called before the window is destroyed")
glutWMCloseFunc = _registrar("glutWMCloseFunc", "close", "function() called before the window is destroyed")
glutIdleFunc = _registrar("glutIdleFunc", "idle", "function() called in each turn of the main loop", False)
glutMenuStateFunc = _registrar("glutMenuStateFunc", "menu state", "function(status) hear of menus", False)
glutMenuStatusFunc = _registrar("glutMenuStatusFunc", "menu status", "function(status, x, y) hear of menus", False)

# As on any machine without these, their callbacks are kept and never called. glutDeviceGet says that they are absent.
glutSpaceballMotionFunc = _registrar("glutSpaceballMotionFunc", "spaceball motion", "function hear of a spaceball")
glutSpaceballRotateFunc = _registrar("glutSpaceballRotateFunc", "spaceball rotate", "function hear of a spaceball")
glutSpaceballButtonFunc = _registrar("glutSpaceballButtonFunc", "spaceball button", "function hear of a spaceball")
glutButtonBoxFunc = _registrar("glutButtonBoxFunc", "button box", "function hear of a button box")
glutDialsFunc = _registrar("glutDialsFunc", "dials", "function hear of a dial box")
glutTabletMotionFunc = _registrar("glutTabletMotionFunc", "tablet motion", "function hear of a tablet")
glutTabletButtonFunc = _registrar("glutTabletButtonFunc", "tablet button", "function hear of a tablet")
glutOverlayDisplayFunc = _registrar("glutOverlayDisplayFunc", "overlay", "function draw an overlay")


def glutJoystickFunc(function: Callback | None, pollInterval: int = 0) -> None:
    """Have function(buttons, x, y, z) hear of the first joystick every `pollInterval` milliseconds."""
    interval = whole("glutJoystickFunc", pollInterval) / 1000
    _register("glutJoystickFunc", "joystick", function)
    if session.window:
        session.window.joystick_interval = interval


def glutTimerFunc(milliseconds: int, function: Callback, value: object = 0) -> None:
    """Have function(value) called once, after a delay."""
    if not callable(function):
        raise TypeError(f"glutTimerFunc: expected a function, not {type(function).__name__}")
    due = session.elapsed() + max(0, min(whole("glutTimerFunc", milliseconds), _LONGEST_DELAY)) / 1000
    heapq.heappush(session.timers, (due, next(_order), function, value))


def glutIgnoreKeyRepeat(ignore: int) -> None:
    """Keep a held key's repeats from the current window."""
    session.current("glutIgnoreKeyRepeat").ignores_repeats = bool(
        ignore is not None and whole("glutIgnoreKeyRepeat", ignore)
    )


def glutSetKeyRepeat(repeatMode: int) -> None:
    """Turn the repeats of held keys off or on, for all of this program's windows."""
    mode = whole("glutSetKeyRepeat", repeatMode)
    if mode not in (glut.GLUT_KEY_REPEAT_OFF, glut.GLUT_KEY_REPEAT_ON, glut.GLUT_KEY_REPEAT_DEFAULT):
        raise ValueError(f"glutSetKeyRepeat: {repeatMode!r} is not a GLUT_KEY_REPEAT_ constant")
    session.key_repeat = int(mode != glut.GLUT_KEY_REPEAT_OFF)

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
    register.__doc__ = f"Call {when}."
    return register


glutDisplayFunc = _registrar("glutDisplayFunc", "display", "function() when the window needs to be redrawn")
glutReshapeFunc = _registrar("glutReshapeFunc", "reshape", "function(width, height) when the window is resized")
glutPositionFunc = _registrar("glutPositionFunc", "position", "function(x, y) when the window moves")
glutKeyboardFunc = _registrar("glutKeyboardFunc", "keyboard", "function(key, x, y) for each character, given as bytes")
glutKeyboardUpFunc = _registrar("glutKeyboardUpFunc", "keyboard up", "function(key, x, y) when a key is released")
glutSpecialFunc = _registrar("glutSpecialFunc", "special", "function(key, x, y) when a GLUT_KEY_* key is pressed")
glutSpecialUpFunc = _registrar(
    "glutSpecialUpFunc", "special up", "function(key, x, y) when a GLUT_KEY_* key is released"
)
glutMouseFunc = _registrar("glutMouseFunc", "mouse", "function(button, state, x, y) when a mouse button changes")
glutMouseWheelFunc = _registrar("glutMouseWheelFunc", "wheel", "function(wheel, direction, x, y) when the wheel turns")
glutMotionFunc = _registrar("glutMotionFunc", "motion", "function(x, y) when the pointer moves with a button down")
glutPassiveMotionFunc = _registrar(
    "glutPassiveMotionFunc", "passive motion", "function(x, y) when the pointer moves with no button down"
)
glutEntryFunc = _registrar("glutEntryFunc", "entry", "function(state) when the pointer enters or leaves the window")
glutVisibilityFunc = _registrar(
    "glutVisibilityFunc", "visibility", "function(state) when the window is shown or hidden"
)
glutWindowStatusFunc = _registrar(
    "glutWindowStatusFunc", "status", "function(state) when the window is shown or hidden"
)
glutCloseFunc = _registrar("glutCloseFunc", "close", "function() before the window is destroyed")
glutWMCloseFunc = _registrar("glutWMCloseFunc", "close", "function() before the window is destroyed")
glutIdleFunc = _registrar("glutIdleFunc", "idle", "function() in each turn of the main loop", False)
glutMenuStateFunc = _registrar("glutMenuStateFunc", "menu state", "function(status) when a menu opens or closes", False)
glutMenuStatusFunc = _registrar(
    "glutMenuStatusFunc", "menu status", "function(status, x, y) when a menu opens or closes", False
)

# As on any machine without these, their callbacks are kept and never called. glutDeviceGet says that they are absent.
glutSpaceballMotionFunc = _registrar("glutSpaceballMotionFunc", "spaceball motion", "function for spaceball input")
glutSpaceballRotateFunc = _registrar("glutSpaceballRotateFunc", "spaceball rotate", "function for spaceball input")
glutSpaceballButtonFunc = _registrar("glutSpaceballButtonFunc", "spaceball button", "function for spaceball input")
glutButtonBoxFunc = _registrar("glutButtonBoxFunc", "button box", "function for button box input")
glutDialsFunc = _registrar("glutDialsFunc", "dials", "function for dial box input")
glutTabletMotionFunc = _registrar("glutTabletMotionFunc", "tablet motion", "function for tablet input")
glutTabletButtonFunc = _registrar("glutTabletButtonFunc", "tablet button", "function for tablet input")
glutOverlayDisplayFunc = _registrar("glutOverlayDisplayFunc", "overlay", "function to draw an overlay")


def glutJoystickFunc(function: Callback | None, pollInterval: int = 0) -> None:
    """Call function(buttons, x, y, z) with the state of the first joystick every `pollInterval` milliseconds."""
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

"""The main loop (GLUT 3, chapter 3)."""

from __future__ import annotations

import heapq
import math

from immediate.canvas.launch import launch
from immediate.canvas.surface import start_glfw
from immediate.ending import ProcessExit
from immediate.errors import CanvasError
from immediate.glut import constants as glut
from immediate.glut.events import events_of
from immediate.glut.joystick import poll_joystick, polled_windows
from immediate.glut.session import Window, session
from immediate.glut.wayland_limits import NO_PLACE, wayland_refuses
from immediate.glut.windows import destroy, doom, release_doomed

_LONGEST_WAIT = 0.05  # Python sees Ctrl-C, and a redisplay posted by another thread, only between waits.


def _tops() -> list[Window]:
    return [window for window in session.windows.values() if window.parent is None]


def _take_events() -> None:
    for window in [window for window in session.windows.values() if window.pane.closed]:  # By Canvas.close.
        destroy(window)
    for top in _tops():
        if top.alive:
            events_of[top].deliver()
        if top.alive and top.glfw.window_should_close(top.handle):
            destroy(top)
            session.leaving |= session.options[glut.GLUT_ACTION_ON_WINDOW_CLOSE] != glut.GLUT_ACTION_CONTINUE_EXECUTION


def _run_timers() -> None:
    now = session.elapsed()
    for _ in range(len(session.timers)):  # A timer that sets itself again with no delay must not starve the rest.
        if not session.timers or session.timers[0][0] > now:
            break
        _, _, callback, value = heapq.heappop(session.timers)
        session.call(callback, value, vital=True)


def _follow_changes(window: Window) -> None:
    """Tell a window of its size, place and visibility, when they are new."""
    pane = window.pane
    size = (window.wanted_size or pane.size) if window.parent else pane.screen.surface.size
    if size != pane.size and min(size) > 0:
        pane.resize(*size)
    if pane.size != window.told_size:
        window.told_size, window.wants_display = pane.size, True
        if not session.tell(window, "reshape", *pane.size) and window.alive:
            session.choose(window)
            session.stage.gl.glViewport(0, 0, *pane.size)
    wants_place = "position" in window.callbacks and window.alive
    if wants_place and (window.parent or not wayland_refuses("glutPositionFunc", NO_PLACE)):
        place = (pane.x, pane.y) if window.parent else tuple(window.glfw.get_window_pos(window.handle))
        if place != window.told_place:
            window.told_place = (place[0], place[1])
            session.tell(window, "position", *place)
    if window.shown != window.told_shown:
        shown = window.told_shown = window.shown
        window.wants_display |= shown
        session.tell(window, "visibility", glut.GLUT_VISIBLE if shown else glut.GLUT_NOT_VISIBLE)
        session.tell(window, "status", glut.GLUT_FULLY_RETAINED if shown else glut.GLUT_HIDDEN)


def _display() -> None:
    for top in _tops():
        with top.pane.screen.one_frame():
            for window in sorted(top.family(), key=lambda window: window.number):
                earlier = session.window
                if window.alive:
                    _follow_changes(window)
                if window.wants_display and window.shown:
                    window.wants_display = False
                    if session.tell(window, "display"):
                        session.stage.note_display(window.pane)
                if session.window is not earlier:
                    session.choose(earlier)


def _settle() -> None:
    if not session.depth:
        release_doomed()
    for top in _tops():
        top.pane.screen.settle()
    session.choose(session.window)


def _turn() -> None:
    _take_events()
    for window in list(session.windows.values()):  # A timer may draw, so a new window hears of its size first.
        if window.alive and window.told_size is None:
            _follow_changes(window)
    poll_joystick()
    _run_timers()
    _display()
    _settle()


def _patience() -> float:
    """Return the seconds until there is something to do, if no event comes."""
    windows = session.windows.values()
    if "idle" in session.callbacks or any(events.queue for events in events_of.values()):
        return 0
    if any(window.shown and (window.wants_display or window.told_size is None) for window in windows):
        return 0
    if any(
        window.wanted_size not in (None, window.pane.size) or window.shown != window.told_shown for window in windows
    ):
        return 0
    if launch.headless and any(top.pane.screen.surface.size != top.pane.size for top in _tops()):
        return 0
    dues = [window.joystick_due for window in polled_windows()] + [due for due, *_ in session.timers[:1]]
    return max(min(dues, default=math.inf) - session.elapsed(), 0)


def glutMainLoopEvent() -> None:
    """Run one turn of the main loop, without the idle callback and without waiting."""
    start_glfw().poll_events()
    _turn()
    if launch.headless:
        launch.director.pass_time(0)


glutCheckLoop = glutMainLoopEvent  # Apple's name for it.


def glutMainLoop() -> None:
    """Run the callbacks until a window is closed or glutLeaveMainLoop is called.

    Then the process exits, as with freeglut, unless glutSetOption has changed GLUT_ACTION_ON_WINDOW_CLOSE.
    """
    if not session.windows:
        raise CanvasError("glutMainLoop: there is no window; call glutCreateWindow first")
    glfw = start_glfw()
    session.leaving = False
    glfw.poll_events()
    while True:
        _turn()
        if (idle := session.callbacks.get("idle")) and session.windows and not session.leaving:
            session.choose(session.window or _tops()[0])
            session.call(idle, vital=True)
            _settle()
        if session.leaving or not session.windows:
            break
        if launch.feed and launch.feed.deliver():
            continue
        patience = _patience()
        if patience == math.inf and launch.director.rest():
            continue
        if launch.headless:
            if patience < math.inf:
                launch.director.pass_time(patience)
            elif not session.stage.go_on():  # Only an event could change the picture, and none will come.
                break
        elif patience:
            glfw.wait_events_timeout(min(patience, _LONGEST_WAIT))
        else:
            glfw.poll_events()
    exits = session.options[glut.GLUT_ACTION_ON_WINDOW_CLOSE] == glut.GLUT_ACTION_EXIT
    glutExit()
    if exits:
        raise ProcessExit(0)


def glutLeaveMainLoop() -> None:
    """End the main loop, once the callback that is running returns."""
    session.leaving = True


def glutExit() -> None:
    """Close every window and forget all, so that a program can start again with glutInit."""
    try:
        for top in _tops():
            destroy(top)
    finally:  # A close callback may have raised, or made more windows.
        for top in _tops():
            doom(top)
        release_doomed()
        depth = session.depth
        session.reset()
        session.depth = depth

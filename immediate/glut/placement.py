"""Where and how the current window appears, and its pointer (GLUT 3, chapter 4)."""

from __future__ import annotations

from immediate.errors import UnsupportedError
from immediate.glut.cursors import CURSORS
from immediate.glut.events import events_of
from immediate.glut.session import Window, check_size, coordinate, session, text, whole
from immediate.glut.wayland_limits import NO_MOVING, wayland_refuses


def _top_level(call: str) -> Window:
    window = session.current(call)
    if window.parent:
        raise ValueError(f"{call}: the current window is a subwindow; select a top-level window with glutSetWindow")
    return window


def glutFullScreen() -> None:
    """Make the current window fill the screen, until it is given a place or a size."""
    _top_level("glutFullScreen").surface.set_fullscreen(True)


def glutLeaveFullScreen() -> None:
    """Give the current window back its place and size."""
    _top_level("glutLeaveFullScreen").surface.set_fullscreen(False)


def glutFullScreenToggle() -> None:
    """Enter or leave full screen."""
    surface = _top_level("glutFullScreenToggle").surface
    surface.set_fullscreen(not surface.is_fullscreen)


def glutPositionWindow(x: int, y: int) -> None:
    """Move the current window, within its parent if it has one."""
    window = session.current("glutPositionWindow")
    x, y = coordinate("glutPositionWindow", x), coordinate("glutPositionWindow", y)
    if window.parent:
        window.pane.x, window.pane.y = x, y
        window.pane.screen.note_change()
    else:
        window.surface.set_fullscreen(False)
        if not wayland_refuses("glutPositionWindow", NO_MOVING):
            window.glfw.set_window_pos(window.handle, x, y)


def glutReshapeWindow(width: int, height: int) -> None:
    """Ask for a new size. The main loop brings it about, and calls the reshape callback."""
    window = session.current("glutReshapeWindow")
    size = max(whole("glutReshapeWindow", width), 1), max(whole("glutReshapeWindow", height), 1)
    check_size("glutReshapeWindow", *size)
    if window.parent:
        window.wanted_size = size
    else:
        window.surface.set_fullscreen(False)
        window.glfw.set_window_size(window.handle, *size)


def _set_hidden(window: Window, hidden: bool) -> None:
    window.hidden = hidden
    if window.parent:
        window.pane.visible = not hidden
        window.pane.screen.note_change()
    elif hidden:
        window.glfw.hide_window(window.handle)
    else:
        events_of[window].restore()
        window.glfw.show_window(window.handle)


def glutShowWindow() -> None:
    """Show the current window, if it is hidden or iconified."""
    _set_hidden(session.current("glutShowWindow"), False)


def glutHideWindow() -> None:
    """Hide the current window. It can still be drawn in and read."""
    _set_hidden(session.current("glutHideWindow"), True)


def glutIconifyWindow() -> None:
    """Minimise the current window."""
    events_of[_top_level("glutIconifyWindow")].iconify()


def _restack(pane_of: Window, to_front: bool) -> None:
    pane = pane_of.pane
    assert pane.parent
    pane.parent.children.remove(pane)
    pane.parent.children.insert(len(pane.parent.children) if to_front else 0, pane)
    pane.screen.note_change()


def glutPopWindow() -> None:
    """Bring the current window in front of its siblings."""
    window = session.current("glutPopWindow")
    if window.parent:
        _restack(window, True)
    else:
        if not window.glfw.get_window_attrib(window.handle, window.glfw.FOCUSED):
            wayland_refuses("glutPopWindow", "only lets a program ask for attention, so the window may not be raised")
        window.glfw.focus_window(window.handle)


def glutPushWindow() -> None:
    """Put the current subwindow behind its siblings."""
    window = session.current("glutPushWindow")
    if not window.parent:
        raise UnsupportedError("glutPushWindow: immediate does not support lowering a top-level window")
    _restack(window, False)


def glutSetWindowTitle(title: str | bytes) -> None:
    """Set the title of the current window, or of the top-level window that it is in."""
    top = session.current("glutSetWindowTitle").top
    top.title = text("glutSetWindowTitle", title)
    top.show_title()


def glutSetIconTitle(title: str | bytes) -> None:
    """Set the title that the current window has while it is iconified."""
    top = session.current("glutSetIconTitle").top
    top.icon_title = text("glutSetIconTitle", title)
    top.show_title()


def glutSetCursor(cursor: int) -> None:
    """Choose how the pointer looks in the current window."""
    cursor = whole("glutSetCursor", cursor)
    if cursor not in CURSORS:
        raise ValueError(f"glutSetCursor: {cursor!r} is not a GLUT_CURSOR_ constant")
    session.current("glutSetCursor").cursor = cursor


def glutWarpPointer(x: int, y: int) -> None:
    """Move the pointer to a place in the current window, as soon as that has the focus."""
    window = session.current("glutWarpPointer")
    left, top = window.pane.origin
    events_of[window.top].warp(left + coordinate("glutWarpPointer", x), top + coordinate("glutWarpPointer", y))

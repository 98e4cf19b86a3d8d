"""Making, choosing and destroying windows (GLUT 3, chapter 4)."""

from __future__ import annotations

from immediate.canvas.base import make_debug_canvas
from immediate.canvas.glfw_library import is_current_version
from immediate.canvas.panes import Pane
from immediate.canvas.surface import start_glfw
from immediate.errors import CanvasError
from immediate.glu.complaints import complain
from immediate.glut import constants as glut
from immediate.glut.events import Events, events_of
from immediate.glut.initialization import wanted_visual
from immediate.glut.session import Window, check_size, coordinate, session, text, whole
from immediate.glut.wayland_limits import NO_MOVING, wayland_refuses

_DEFAULT_SIDE = 300
DEEPEST = 64  # Subwindows within subwindows.


def _add(pane: Pane, parent: Window | None) -> Window:
    session.windows_made += 1
    window = session.windows[session.windows_made] = Window(session.windows_made, pane, parent)
    if parent:
        parent.children[window.number] = window
    if session.options[glut.GLUT_INIT_FLAGS] & glut.GLUT_DEBUG:
        make_debug_canvas(pane)
    session.choose(window)
    session.elapsed()
    return window


def open_window(call: str, title: str) -> Window:
    options, visual, glfw = session.options, wanted_visual(call), start_glfw()
    x, y = (coordinate(call, options[name]) for name in (glut.GLUT_INIT_WINDOW_X, glut.GLUT_INIT_WINDOW_Y))
    size = options[glut.GLUT_INIT_WINDOW_WIDTH], options[glut.GLUT_INIT_WINDOW_HEIGHT]
    size = size if min(size) > 0 else (_DEFAULT_SIDE, _DEFAULT_SIDE)
    check_size(call, *size)
    hints = {
        # Old programs take a window's size for its size in pixels.
        glfw.SCALE_FRAMEBUFFER if is_current_version(glfw) else glfw.COCOA_RETINA_FRAMEBUFFER: False,
        glfw.AUTO_ICONIFY: False,
        glfw.DECORATED: not options[glut.GLUT_INIT_DISPLAY_MODE] & (glut.GLUT_BORDERLESS | glut.GLUT_CAPTIONLESS),
    }
    has_place = min(x, y) >= 0 or options[glut.GLUT_ALLOW_NEGATIVE_WINDOW_POSITION]
    placed = has_place and not wayland_refuses("glutInitWindowPosition", NO_MOVING)
    if placed and is_current_version(glfw):
        hints |= {glfw.POSITION_X: x, glfw.POSITION_Y: y}
    screen = session.stage.screen(size, title, hints, visual)
    window = _add(screen.root, None)
    window.title = title
    events_of[window] = Events(window)
    if placed and not is_current_version(glfw):
        glfw.set_window_pos(window.handle, x, y)
    if session.iconic and not wayland_refuses("glutInit", "cannot open a window minimised, so -iconic is ignored"):
        glfw.iconify_window(window.handle)
    return window


def doom(window: Window) -> None:
    """Take a window and those in it out of the session, with no callbacks."""
    for member in window.family():
        if member.alive:
            session.doomed.append(session.windows.pop(member.number))
            if member.parent:
                del member.parent.children[member.number]


def destroy(window: Window) -> None:
    earlier = session.window
    try:
        for member in window.family():
            if callback := member.callbacks.pop("close", None):
                session.choose(member)
                session.call(callback)
            doom(member)
    finally:  # A callback may have raised, or made more windows.
        doom(window)
        session.choose(earlier)
        if not session.depth:
            release_doomed()


def release_doomed() -> None:
    while session.doomed:
        window = session.doomed.popleft()
        if window is session.game_window:
            session.game_window = None
        if window.top in events_of:
            events_of[window.top].forget(window)
        if window.parent is None:
            events_of.pop(window).cursor.release()
            window.pane.screen.close()
        elif not window.pane.closed:
            window.pane.close()
            if window.parent.alive:  # Otherwise the parent goes too, and the window is repainted once for them all.
                window.pane.screen.note_change()
        session.choose(session.window)


def _numbered(call: str, number: int) -> Window | None:
    window = session.windows.get(whole(call, number))
    if window is None:
        complain(call, f"there is no window {number}")
    return window


def glutCreateWindow(title: str | bytes) -> int:
    """Open a top-level window, make it current, and return its number."""
    return open_window("glutCreateWindow", text("glutCreateWindow", title)).number


def glutCreateSubWindow(window: int, x: int, y: int, width: int, height: int) -> int:
    """Make a window inside another, with OpenGL state of its own. A negative place or size counts from the far side."""
    call = "glutCreateSubWindow"
    parent = session.windows.get(whole(call, window))
    if parent is None or parent.pane.closed:
        raise CanvasError(f"{call}: there is no window {window}")
    if parent.depth == DEEPEST:
        raise ValueError(f"{call}: subwindows can be nested only {DEEPEST} deep")
    place, size = [coordinate(call, x), coordinate(call, y)], [whole(call, width), whole(call, height)]
    for axis, room in enumerate(parent.pane.size):
        if place[axis] < 0 and not session.options[glut.GLUT_ALLOW_NEGATIVE_WINDOW_POSITION]:
            place[axis] += room - max(size[axis], 0)
        if size[axis] < 0:
            size[axis] += room - place[axis]
    check_size(call, *size)
    pane = session.stage.pane(parent.pane.screen, parent.pane, (max(size[0], 1), max(size[1], 1)), wanted_visual(call))
    pane.x, pane.y = place
    return _add(pane, parent).number


def glutDestroyWindow(window: int) -> None:
    """Close a window and those in it."""
    if found := _numbered("glutDestroyWindow", window):
        destroy(found)


def glutSetWindow(window: int) -> None:
    """Send GLUT and OpenGL calls to a window."""
    if found := _numbered("glutSetWindow", window):
        session.choose(found)


def glutGetWindow() -> int:
    """Return the current window's number, or 0."""
    return session.window.number if session.window and session.window.alive else 0


def glutSetWindowData(data: object) -> None:
    """Keep any object with the current window."""
    session.current("glutSetWindowData").data = data


def glutGetWindowData() -> object:
    """Return what glutSetWindowData stored."""
    return session.current("glutGetWindowData").data


def glutPostRedisplay() -> None:
    """Have the main loop call the current window's display callback."""
    session.current("glutPostRedisplay").wants_display = True


def glutPostWindowRedisplay(window: int) -> None:
    """Have the main loop call a window's display callback."""
    if found := _numbered("glutPostWindowRedisplay", window):
        found.wants_display = True


def glutSwapBuffers() -> None:
    """Show what has been drawn in the current window."""
    session.stage.swap(session.current("glutSwapBuffers").pane)

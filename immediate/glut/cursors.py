"""GLUT's cursors, as the nearest of the system's own."""

from __future__ import annotations

from immediate.canvas.surface import catching_errors
from immediate.glut import constants as glut
from immediate.glut.session import Window

_SHAPES = {
    getattr(glut, f"GLUT_CURSOR_{name}"): f"{shape}_CURSOR"
    for shape, names in {
        "ARROW": "RIGHT_ARROW LEFT_ARROW HELP WAIT INHERIT NONE",
        "POINTING_HAND": "INFO",
        "NOT_ALLOWED": "DESTROY",
        "RESIZE_ALL": "CYCLE",
        "IBEAM": "TEXT",
        "CROSSHAIR": "CROSSHAIR FULL_CROSSHAIR SPRAY",
        "RESIZE_NS": "UP_DOWN TOP_SIDE BOTTOM_SIDE",
        "RESIZE_EW": "LEFT_RIGHT LEFT_SIDE RIGHT_SIDE",
        "RESIZE_NWSE": "TOP_LEFT_CORNER BOTTOM_RIGHT_CORNER",
        "RESIZE_NESW": "TOP_RIGHT_CORNER BOTTOM_LEFT_CORNER",
    }.items()
    for name in names.split()
}
CURSORS = frozenset(_SHAPES)


class Cursor:
    """The cursor of one top-level window."""

    def __init__(self, top: Window) -> None:
        self._glfw, self._handle = top.glfw, top.handle
        self._shown = glut.GLUT_CURSOR_INHERIT
        self._made = None
        self._locked = False

    def show_for(self, window: Window | None) -> None:
        """Take the cursor of the window that the pointer is in, or with None the usual one."""
        while window and window.cursor == glut.GLUT_CURSOR_INHERIT:
            window = window.parent
        wanted, glfw = window.cursor if window else glut.GLUT_CURSOR_INHERIT, self._glfw
        if wanted == self._shown:
            return
        self._shown, self._locked = wanted, False
        glfw.set_input_mode(self._handle, glfw.CURSOR, glfw.CURSOR_HIDDEN if self.hidden else glfw.CURSOR_NORMAL)
        self.release()
        with catching_errors(glfw):  # Some themes lack a shape: the arrow serves.
            self._made = glfw.create_standard_cursor(getattr(glfw, _SHAPES[wanted])) or None
        glfw.set_cursor(self._handle, self._made)

    @property
    def hidden(self) -> bool:
        return self._shown == glut.GLUT_CURSOR_NONE

    def lock(self, locked: bool) -> None:
        """Hold a hidden pointer still, or let it go. While it is held, glfw adds its motion to a place of ours."""
        if self.hidden and locked != self._locked:
            self._locked, glfw = locked, self._glfw
            glfw.set_input_mode(self._handle, glfw.CURSOR, glfw.CURSOR_DISABLED if locked else glfw.CURSOR_HIDDEN)

    def release(self) -> None:
        if self._made:
            self._glfw.destroy_cursor(self._made)
        self._made = None

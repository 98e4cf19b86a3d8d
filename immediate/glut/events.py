"""Carry a top-level window's events to the callbacks of the subwindow or menu that they concern."""

from __future__ import annotations

import collections
import functools
import math
from collections.abc import Callable
from typing import Any

from immediate.canvas.launch import launch
from immediate.glut import constants as glut
from immediate.glut.cursors import Cursor
from immediate.glut.keys import translate_key, translate_modifiers
from immediate.glut.popup import Popup
from immediate.glut.session import Window, session
from immediate.glut.wayland_limits import is_wayland, wayland_refuses
from immediate.inputs.input_events import Wheels

_BUTTONS = (glut.GLUT_LEFT_BUTTON, glut.GLUT_RIGHT_BUTTON, glut.GLUT_MIDDLE_BUTTON, 7, 8, 9, 10, 11)  # In glfw's order.
_MOST_WAITING = 1024  # Events, before a warp replaces the motion before it. A program may never turn the loop.
_FIRST_WHEEL_BUTTON = 3  # Up, down, left and right follow, as on X11.


class Events:
    """glfw's callbacks only fill a queue, so that the program's run where they may raise, loop and close windows."""

    def __init__(self, top: Window) -> None:
        self.top = top
        glfw = self._glfw = top.glfw
        self.queue: collections.deque[tuple[Callable[..., None], list[Any]]] = collections.deque()
        self.cursor = Cursor(top)
        self._popup: Popup | None = None
        self._x, self._y = map(math.floor, glfw.get_cursor_pos(top.handle))
        self._inside = False
        self._hovered: Window | None = None
        self._holder: Window | None = None  # Has the pointer for as long as a button is down.
        self._buttons: set[int] = set()
        self._keys: dict[int, tuple[Window, bytes | int]] = {}  # By scancode: who heard of it, and as what.
        self._wheels = Wheels()
        self._owed_warp: tuple[int, int] | None = None  # Waits for the focus.
        self._iconifying = False  # On Wayland: the program has asked for that, and the window has not come back.
        handlers: dict[str, Callable[..., None]] = {
            "key": self._on_key,
            "mouse_button": self._on_button,
            "scroll": self._on_scroll,
            "cursor_enter": self._on_enter,
            "window_focus": self._on_focus,
            "window_iconify": self._on_iconify,
            "window_refresh": top.pane.screen.repaint,
        }
        for name, handler in handlers.items():
            getattr(glfw, f"set_{name}_callback")(top.handle, functools.partial(self._post, handler))
        glfw.set_char_callback(top.handle, self._post_character)
        glfw.set_cursor_pos_callback(top.handle, self._post_move)

    def _post(self, handler: Callable[..., None], handle: Any, *arguments: Any) -> None:
        self.queue.append((handler, list(arguments)))

    def _last_is(self, handler: Callable[..., None]) -> bool:
        return bool(self.queue) and self.queue[-1][0] == handler

    def _post_character(self, handle: Any, code: int) -> None:
        """glfw follows a key with the character that it types. An input method types with no key."""
        if self._last_is(self._on_key) and len(self.queue[-1][1]) == 4 and self.queue[-1][1][2]:
            self.queue[-1][1].append(code)
        else:
            self._post(self._on_key, handle, self._glfw.KEY_UNKNOWN, -1, self._glfw.PRESS, 0, code)

    def _post_move(self, handle: Any, x: float, y: float) -> None:
        has_come_in = self._last_is(self._on_enter) and len(self.queue[-1][1]) == 1
        if has_come_in and not (launch.feed and launch.feed.plays):  # That place is no motion, unless it is played.
            self.queue[-1][1].append((math.floor(x), math.floor(y)))
            return
        if self._last_is(self._on_move) and session.options[glut.GLUT_SKIP_STALE_MOTION_EVENTS]:
            self.queue.pop()
        self._post(self._on_move, handle, math.floor(x), math.floor(y))

    def deliver(self) -> None:
        """Run the callbacks for what has happened so far. What they cause waits for the next turn."""
        for _ in range(len(self.queue)):
            if self.queue and self.top.alive:
                handler, arguments = self.queue.popleft()
                handler(*arguments)
        if self.top.alive:
            if self._popup and not self._popup.window.alive:
                self._close_menu()
            self._show_cursor()
            (width, height), (x, y) = self.top.pane.size, self._latest_place()
            if not (self._holder or (0 <= x < width and 0 <= y < height)):
                self.cursor.lock(False)  # The program has let the pointer leave the window.

    def _show_cursor(self) -> None:
        self.cursor.show_for(None if self._popup else self._holder or self._hovered or self.top)

    def forget(self, window: Window) -> None:
        """Let go of a window that has been destroyed."""
        self._keys = {scancode: heard for scancode, heard in self._keys.items() if heard[0] is not window}
        if self._hovered is window:
            self._hovered = None
        if self._holder is window:
            self._holder = None
            self._buttons.clear()

    def warp(self, x: int, y: int) -> None:
        """Move the pointer. glfw keeps the motion to itself, but programs wait for it."""
        if not (launch.headless or self._has_focus()):  # glfw would do nothing.
            self._owed_warp = x, y
            return
        self._owed_warp = None
        if is_wayland():
            self._show_cursor()
            if not self.cursor.hidden:
                wayland_refuses("glutWarpPointer", "moves the pointer only after glutSetCursor(GLUT_CURSOR_NONE)")
                return
            self.cursor.lock(True)
        self._glfw.set_cursor_pos(self.top.handle, x, y)
        if (x, y) != (self._x, self._y):
            if self._last_is(self._on_move) and len(self.queue) >= _MOST_WAITING:
                self.queue.pop()
            self._post(self._on_move, None, x, y)

    def _latest_place(self) -> tuple[int, int]:
        """Return where the pointer is, with a warp that the callbacks have yet to hear of."""
        x, y = self.queue[-1][1] if self._last_is(self._on_move) else (self._x, self._y)
        return x, y

    def _has_focus(self) -> bool:
        return bool(self._glfw.get_window_attrib(self.top.handle, self._glfw.FOCUSED))

    def iconify(self) -> None:
        """Wayland does not say whether a window is minimised. After this, it is taken to be until it has the focus."""
        self._glfw.iconify_window(self.top.handle)
        self._iconifying = is_wayland()
        if self._iconifying and not self._has_focus():
            self._post(self._on_focus, None, False)

    def restore(self) -> None:
        """Undo `iconify`, before the window is shown. On Wayland, only showing it anew does that."""
        if self._iconifying:
            self._glfw.hide_window(self.top.handle)
            self._iconifying = False
            self._on_iconify(False)
        elif self.top.iconified:
            self._glfw.restore_window(self.top.handle)

    def _under_pointer(self) -> Window:
        windows = {window.pane: window for window in session.windows.values()}
        for pane, (left, top, right, bottom) in reversed(self.top.pane.screen.parts()):
            if pane in windows and left <= self._x < right and top <= self._y < bottom:
                return windows[pane]
        return self.top

    def _tell(self, window: Window, kind: str, *arguments: object) -> bool:
        left, top = window.pane.origin
        return session.tell(window, kind, *arguments, self._x - left, self._y - top)

    def _follow_pointer(self) -> None:
        hovered = self._under_pointer() if self._inside else None
        if hovered is not self._hovered and not self._holder:
            earlier, self._hovered = self._hovered, hovered
            for window, state in ((earlier, glut.GLUT_LEFT), (hovered, glut.GLUT_ENTERED)):
                if window:
                    session.tell(window, "entry", state)

    def _close_menu(self, choosing: bool = False) -> None:
        popup, self._popup = self._popup, None
        if popup:
            popup.close(self._x, self._y, popup.entry_at(self._x, self._y) if choosing else None)

    def _on_enter(self, inside: int, place: tuple[int, int] | None = None) -> None:
        self._inside = bool(inside)
        self._x, self._y = place or (self._x, self._y)
        self._follow_pointer()

    def _on_focus(self, focused: int) -> None:
        if self._iconifying and self.top.iconified != (not focused):
            self._iconifying = not focused
            self._on_iconify(not focused)
        if not focused:
            self.cursor.lock(False)
            self._close_menu()
        elif self._owed_warp:
            self.warp(*self._owed_warp)

    def _on_iconify(self, iconified: int) -> None:
        self.top.iconified = bool(iconified)
        self.top.show_title()

    def _on_move(self, x: int, y: int) -> None:
        self._x, self._y = x, y
        if self._popup:
            self._popup.point(x, y)
            return
        self._follow_pointer()
        self._tell(self._holder or self._under_pointer(), "motion" if self._holder else "passive motion")

    def _on_button(self, number: int, down: int, modifiers: int) -> None:
        button = _BUTTONS[number]
        session.modifiers = translate_modifiers(self._glfw, modifiers)
        window = self._holder or self._under_pointer()
        menu = window.menus.get(button)
        if self._popup and button not in self._buttons:
            self._click_menu(self._popup, down)
        elif down and menu and menu.entries:
            self._popup = Popup(window, menu, self._x, self._y)
        elif down or button in self._buttons:
            (self._buttons.add if down else self._buttons.remove)(button)
            self._holder = window if self._buttons else None
            self._tell(window, "mouse", button, glut.GLUT_DOWN if down else glut.GLUT_UP)
            if self.top.alive:
                self._follow_pointer()

    def _click_menu(self, popup: Popup, down: int) -> None:
        """Press, drag and release chooses an entry; so does a click to open and a click on the entry."""
        found = popup.entry_at(self._x, self._y)
        if down:
            popup.armed = True
            popup.point(self._x, self._y)
            if not popup.covers(self._x, self._y):
                self._close_menu()
        elif popup.armed and found and not found[1].submenu:
            self._close_menu(choosing=True)

    def _on_scroll(self, across: float, up: float) -> None:
        window = self._under_pointer()
        for wheel, distance in enumerate((up, across)):
            steps = self._wheels.steps(wheel, distance)
            for _ in range(0 if self._popup else abs(steps)):
                if not self._tell(window, "wheel", wheel, 1 if steps > 0 else -1):
                    for state in (glut.GLUT_DOWN, glut.GLUT_UP):
                        self._tell(window, "mouse", _FIRST_WHEEL_BUTTON + 2 * wheel + (steps < 0), state)

    def _on_key(self, key: int, scancode: int, action: int, modifiers: int, typed: int | None = None) -> None:
        glfw = self._glfw
        session.modifiers = translate_modifiers(glfw, modifiers, key, action != glfw.RELEASE)
        if action == glfw.RELEASE:
            if scancode in self._keys:  # As it was pressed, so that letting go of Shift first leaves no key stuck.
                window, meaning = self._keys.pop(scancode)
                self._tell(window, "keyboard up" if isinstance(meaning, bytes) else "special up", meaning)
        elif self._popup:
            if key == glfw.KEY_ESCAPE:
                self._close_menu()
        elif (pressed := translate_key(glfw, key, scancode, modifiers, typed)) is not None:
            kind = "keyboard" if isinstance(pressed, bytes) else "special"
            window = self._under_pointer()
            while window.parent and not window.callbacks.keys() & {kind, f"{kind} up"}:
                window = window.parent
            self._keys.setdefault(scancode, (window, pressed))
            if action == glfw.PRESS or (session.key_repeat and not window.ignores_repeats):
                self._tell(window, kind, pressed)


events_of: dict[Window, Events] = {}  # By top-level window.

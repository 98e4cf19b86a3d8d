"""Hear the input that the X server gives to a program's window, and none that it gives to any other."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from typing import Any

from Xlib import X, error
from Xlib.ext import record
from Xlib.protocol import rq

from immediate.errors import Refusal
from immediate.inputs.input_events import InputEvent
from immediate.run.x11 import keysyms
from immediate.run.x11.program_windows import ProgramWindows, connect

_BUTTON_NAMES = {number: name for name, number in keysyms.BUTTON_NUMBERS.items()}
_WHEEL = dict(enumerate(((0, 1), (0, -1), (-1, 0), (1, 0)), keysyms.FIRST_WHEEL_BUTTON))
_NO_EXTENSIONS = dict.fromkeys(("ext_requests", "ext_replies"), (0, 0, 0, 0))
_WANTED = {
    **dict.fromkeys(("core_requests", "core_replies", "errors"), (0, 0)),
    **_NO_EXTENSIONS,
    "device_events": (X.KeyPress, X.MotionNotify),
    "delivered_events": (X.ClientMessage, X.ClientMessage),
    "client_started": False,
    "client_died": False,
}
_NUM_LOCK, _NO_TEXT = X.Mod2Mask, X.ControlMask | X.Mod1Mask | X.Mod4Mask
_START_SECONDS = 5


class _XListener:
    """It has a thread of its own, and so a connection of its own."""

    def __init__(self, followed: ProgramWindows, note: Callable[[InputEvent], None]) -> None:
        self._followed, self._note = followed, note
        self._display = connect(followed.display.get_display_name())
        self._root = self._display.screen().root
        self._closing = followed.closing_atoms
        self._keys: dict[int, str] = {}
        self._buttons: set[str] = set()
        self._has_focus = self._is_pointed_at = self._is_gone = False
        self._origin = (0, 0)
        pointer = self._root.query_pointer()
        self._pointer, self._has_moved = (pointer.root_x, pointer.root_y), False
        self.has_begun = threading.Event()
        self._look()

    def _is_inside(self, window: Any) -> bool:
        while not isinstance(window, int) and window != self._root:
            if window.id == self._followed.top.id:
                return True
            window = window.query_tree().parent
        return False

    def _look(self) -> None:
        """Once the window is gone, what held before goes for the one press that may have closed it."""
        try:
            area = self._display.create_resource_object("window", self._followed.area.id)
            corner, focus = self._root.translate_coords(area, 0, 0), self._display.get_input_focus().focus
            self._origin, under = (corner.x, corner.y), self._root
            while child := under.translate_coords(self._root, *self._pointer).child:
                under = child
            self._is_pointed_at = self._is_inside(under)
            self._has_focus = self._is_pointed_at if focus == X.PointerRoot else self._is_inside(focus)
            self._is_gone = False
        except error.XError:
            if self._is_gone:
                self._has_focus = self._is_pointed_at = False
            self._is_gone = True

    def _note_place(self) -> None:
        self._has_moved = True
        self._note(InputEvent("move", "", self._pointer[0] - self._origin[0], self._pointer[1] - self._origin[1]))

    def _key(self, event: Any) -> None:
        if event.type == X.KeyRelease:
            if event.detail in self._keys:
                self._note(InputEvent("up", self._keys.pop(event.detail)))
        elif self._has_focus:
            plain, shifted, *_ = self._display.get_keyboard_mapping(event.detail, 1)[0]
            is_keypad = keysyms.KEY_OF.get(shifted, "").startswith("kp_")
            name = self._keys[event.detail] = keysyms.KEY_OF.get(shifted if is_keypad else plain, "unknown")
            lock = _NUM_LOCK if is_keypad else X.LockMask * keysyms.character_of(plain).isalpha()
            keysym = shifted or plain if bool(event.state & X.ShiftMask) != bool(event.state & lock) else plain
            self._note(InputEvent("down", name, text="" if event.state & _NO_TEXT else keysyms.character_of(keysym)))

    def _button(self, event: Any) -> None:
        name = _BUTTON_NAMES.get(event.detail, "")
        if event.type == X.ButtonRelease:
            self._buttons.discard(name)
            self._note(InputEvent("up", name))
        elif self._is_pointed_at and event.detail in _WHEEL:
            self._note(InputEvent("scroll", "", *_WHEEL[event.detail]))
        elif self._is_pointed_at and name:
            self._buttons.add(name)
            self._note(InputEvent("down", name))

    def _hear(self, event: Any) -> None:
        if event.type == X.ClientMessage:
            if (event.window.id, event.client_type, event.data[1][0]) == (self._followed.top.id, *self._closing):
                self._note(InputEvent("close"))
            return
        if event.type == X.MotionNotify:
            self._pointer = event.root_x, event.root_y
        self._look()
        if (self._is_pointed_at or self._buttons) and (event.type == X.MotionNotify or not self._has_moved):
            self._note_place()
        if event.type in (X.KeyPress, X.KeyRelease):
            self._key(event)
        elif event.type != X.MotionNotify:
            self._button(event)

    def take(self, reply: Any) -> None:
        self.has_begun.set()
        data = reply.data if reply.category == record.FromServer else b""
        while data:
            event, data = rq.EventField(None).parse_binary_value(data, self._display.display, None, None)
            self._hear(event)


def start(followed: ProgramWindows, note: Callable[[InputEvent], None]) -> None:
    """Have another thread call `note` for each event, until the process ends."""
    if not followed.display.has_extension(record.extname):
        raise Refusal("input cannot be recorded, as the X server lacks the RECORD extension; write the file by hand")
    listener, stream = _XListener(followed, note), connect(followed.display.get_display_name())
    context = stream.record_create_context(0, [record.AllClients], [_WANTED])

    def listen() -> None:
        with contextlib.suppress(error.ConnectionClosedError, OSError):
            stream.record_enable_context(context, listener.take)

    threading.Thread(target=listen, daemon=True).start()
    listener.has_begun.wait(_START_SECONDS)

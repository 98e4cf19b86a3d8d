"""Give input to the private X server, as its own keyboard and mouse would."""

from __future__ import annotations

import contextlib
import functools
import math
import time

from Xlib import X, error

from immediate.inputs.input_events import InputEvent, Wheels, typed_by
from immediate.run.x11 import keysyms
from immediate.run.x11.program_windows import ProgramWindows

_REPEAT_SECONDS = 0.025  # Toolkits take a key that goes down again sooner for one that repeats.


class _Devices:
    def __init__(self, windows: ProgramWindows) -> None:
        self._windows = windows
        display = self._display = windows.display
        first = display.display.info.min_keycode
        rows = dict(enumerate(display.get_keyboard_mapping(first, display.display.info.max_keycode - first + 1), first))
        self._codes = {row[level]: code for level in (1, 0) for code, row in rows.items()}
        self._spare_codes = [code for code, row in rows.items() if code > first and not any(row)]
        self._lent: dict[int, int] = {}  # The spare code of each keysym that has one, with the last used last.
        self._in_use: set[int] = set()  # Those keysyms whose events the program has yet to read.
        self._held: dict[str, int] = {}
        self._released_at: dict[int, float] = {}
        self._wheels = Wheels()
        self._top, self._has_pointer = None, False
        display.change_keyboard_control(auto_repeat_mode=X.AutoRepeatModeOff)  # It would go by real time.

    def _borrow_code(self, keysym: int) -> int:
        """For a key or a character that the server's keyboard lacks."""
        if not (code := self._lent.pop(keysym, 0)):
            code = self._spare_codes.pop() if self._spare_codes else self._lent.pop(next(iter(self._lent)))
            self._display.change_keyboard_mapping(code, [(keysym, keysym)])
            self._windows.settle()
        self._lent[keysym] = code
        self._in_use.add(keysym)
        return code

    @property
    def is_exhausted(self) -> bool:
        """Whether one more character could change the meaning of a key that the program has yet to read."""
        return not self._spare_codes and len(self._in_use) >= max(len(self._lent), 1)

    def _code_for(self, event: InputEvent) -> int:
        is_keypad = event.name.startswith("kp_") and event.text  # Its own codes type only under Num Lock.
        if event.text and event.text != typed_by(event.name, event.modifiers):
            return self._borrow_code(keysyms.of_character(event.text))
        keysym = keysyms.OF_KEY.get(event.name, X.NoSymbol)
        return self._codes[keysym] if keysym in self._codes and not is_keypad else self._borrow_code(keysym)

    def _press(self, code: int) -> None:
        time.sleep(max(self._released_at.get(code, 0) + _REPEAT_SECONDS - time.monotonic(), 0))
        self._display.xtest_fake_input(X.KeyPress, code)

    def _release(self, code: int) -> None:
        self._display.xtest_fake_input(X.KeyRelease, code)
        self._display.sync()
        self._released_at[code] = time.monotonic()

    def _move(self, x: float, y: float) -> None:
        (left, top), self._has_pointer = self._windows.origin, True
        self._display.xtest_fake_input(X.MotionNotify, x=left + math.floor(x), y=top + math.floor(y))

    def _scroll(self, right: float, up: float) -> None:
        for wheel, distance in enumerate((up, -right)):
            steps = self._wheels.steps(wheel, distance)
            for kind in (X.ButtonPress, X.ButtonRelease) * abs(steps):
                self._display.xtest_fake_input(kind, keysyms.FIRST_WHEEL_BUTTON + 2 * wheel + (steps < 0))

    def begin_frame(self) -> None:
        """If the window is new, do what a window manager does."""
        self._in_use.clear()
        if (top := self._windows.top) != self._top:
            self._top, self._has_pointer = top, False
            top.configure(x=0, y=0, stack_mode=X.Above)
            top.set_input_focus(X.RevertToPointerRoot, X.CurrentTime)

    def play(self, event: InputEvent) -> None:
        kind = event.kind
        if not self._has_pointer and kind not in ("move", "resize", "close"):
            self._move(0, 0)
        if event.button:
            number = keysyms.BUTTON_NUMBERS[event.name]
            self._display.xtest_fake_input(X.ButtonRelease if kind == "up" else X.ButtonPress, number)
        elif kind == "down":
            self._held[event.name] = self._code_for(event)
            self._press(self._held[event.name])
        elif kind == "repeat":
            for part in (X.KeyRelease, X.KeyPress):
                self._display.xtest_fake_input(part, self._held[event.name])
        elif kind == "up":
            self._release(self._held.pop(event.name))
        elif kind == "text":
            self._press(code := self._code_for(event))
            self._release(code)
        elif kind == "move":
            self._move(event.x, event.y)
        elif kind == "scroll":
            self._scroll(event.x, event.y)
        elif kind == "resize":
            self._windows.set_size((int(event.x), int(event.y)))
        else:
            self._windows.ask_to_close()


_devices = functools.cache(_Devices)


def play(windows: ProgramWindows, events: list[InputEvent]) -> int:
    """Return how many of the events fit into this frame."""
    devices, played = _devices(windows), len(events)
    with contextlib.suppress(error.XError):  # The program has closed its window.
        devices.begin_frame()
        for place, event in enumerate(events):
            if devices.is_exhausted:
                played = place
                break
            devices.play(event)
    windows.settle()
    return played

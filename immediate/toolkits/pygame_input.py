"""Give pygame a run's input. A posted event changes none of SDL's state, so this also answers the polls."""

from __future__ import annotations

import functools
import math
import warnings
import weakref
from collections.abc import Iterable
from typing import Any

from immediate.canvas.launch import launch
from immediate.inputs.feed import Feed
from immediate.inputs.input_events import CHARACTERS, CONTROL_CHARACTERS, InputEvent, Wheels
from immediate.toolkits import sdl_keys
from immediate.toolkits.event_loops import PYGAME_POLLS
from immediate.toolkits.patching import Function, before, wrap, wrap_methods
from immediate.toolkits.pygame_listening import PygameListener

_LONGEST_WAIT = 16  # Milliseconds, for a real window, which no event wakes when input is due.
_WHEEL_UP, _WHEEL_DOWN = 4, 5


class _Displays:
    """The display, and the Window objects of pygame-ce."""

    def __init__(self, pygame: Any, feed: Feed) -> None:
        self._pygame, self._feed = pygame, feed
        self._set_mode = pygame.display.set_mode
        self._mode: tuple[int, tuple[Any, ...], dict[str, Any]] = 0, (), {}
        self._objects: list[weakref.ref[Any]] = []
        wrap(pygame.display, "set_mode", self._open_display)
        if hasattr(pygame, "Window"):
            base = pygame.Window
            kind = type(base.__name__, (base,), {"__module__": base.__module__, "__doc__": base.__doc__})
            wrap_methods(kind, "__init__", self._open_object)
            wrap_methods(kind, "destroy", self._destroy_object)
            pygame.Window = pygame.window.Window = kind

    def _impose(self, size: tuple[int, int]) -> tuple[int, int]:
        """The program may take its own size for granted until it hears of another."""
        self._feed.waiting.append(InputEvent("resize", "", *size))
        return size

    def _open_display(self, real: Function, size: Any = (0, 0), flags: int = 0, *others: Any, **keywords: Any) -> Any:
        self._mode, opened = (flags, others, keywords), size
        if self._feed.size and self._feed.size != tuple(size):
            opened = self._impose(self._feed.size)
        return real(size if flags & self._pygame.SCALED else opened, flags, *others, **keywords)

    def _open_object(self, real: Function, window: Any, *arguments: Any, **keywords: Any) -> None:
        if self._feed.size:
            title, arguments = arguments[:1], arguments[2:]
            keywords.pop("size", None)
            size = self._impose(self._feed.size)
            arguments = (*(title or [keywords.pop("title", "pygame window")]), size, *arguments)
        real(window, *arguments, **keywords)
        self._objects.append(weakref.ref(window))

    def _destroy_object(self, real: Function, window: Any) -> None:
        self._objects = [each for each in self._objects if each() not in (None, window)]
        real(window)

    @property
    def any(self) -> bool:
        display = self._pygame.display
        return bool(display.get_init() and (display.get_surface() is not None or self.object))

    @property
    def object(self) -> Any:
        """What an event has as its `window`, which is None for the display."""
        if self._pygame.display.get_surface() is not None:
            return None
        return next(filter(None, (each() for each in self._objects)), None)

    def resize(self, size: tuple[int, int]) -> None:
        flags, others, keywords = self._mode
        if self.object:
            self.object.size = size
        elif flags & self._pygame.SCALED:  # Its picture keeps the size that was asked for.
            with warnings.catch_warnings():  # pygame-ce has no other way, but warns of this one.
                warnings.simplefilter("ignore")
                from pygame._sdl2.video import Window

                self._borrowed = Window.from_display_module()  # SDL keeps its address.
            self._borrowed.size = size
        elif self._pygame.display.get_window_size() != size:
            self._set_mode(size, flags, *others, **keywords)


class _PygamePlayer:
    def __init__(self, pygame: Any, windows: _Displays, feed: Feed) -> None:
        self._pygame, self._windows = pygame, windows
        self._held: set[str] = set()
        self._changed: dict[bool, set[str]] = {True: set(), False: set()}  # What has just gone down, and up.
        self._place: tuple[int, int] | None = None
        self._travel = (0, 0)
        self._wheels = Wheels()
        for module, merge in ((pygame.key, self._merge_keys), (pygame.mouse, self._merge_buttons)):
            states = {"pressed": self._held, "just_pressed": self._changed[True], "just_released": self._changed[False]}
            for name, names in states.items():
                if hasattr(module, f"get_{name}"):  # Only pygame-ce has the last two.
                    wrap(module, f"get_{name}", functools.partial(merge, names))
        wrap(pygame.key, "get_mods", lambda real: real() | self._modifiers)
        wrap(pygame.mouse, "get_pos", self._find_pointer)
        wrap(pygame.mouse, "get_rel", self._take_travel)
        wrap(pygame.mouse, "set_pos", self._warp)
        for module in (pygame.key, pygame.mouse) if feed.plays else ():
            wrap(module, "get_focused", lambda real: real() or True)
        self._listener = PygameListener(pygame, feed.note) if feed.records else None

    @property
    def has_window(self) -> bool:
        return self._windows.any

    @property
    def _modifiers(self) -> int:
        return sum(sdl_keys.MODIFIER_BITS.get(name, 0) for name in self._held)

    def _merge_keys(self, names: Iterable[str], real: Function) -> Any:
        state = real()
        if not (codes := {sdl_keys.SCANCODES[name] for name in names if name in sdl_keys.SCANCODES}):
            return state
        return type(state)([is_down or code in codes for code, is_down in enumerate(tuple.__iter__(state))])

    def _merge_buttons(self, names: set[str], real: Function, *arguments: Any, **keywords: Any) -> Any:
        state = real(*arguments, **keywords)
        return tuple(is_down or name in names for is_down, name in zip(state, sdl_keys.POLLED_BUTTONS, strict=False))

    def _find_pointer(self, real: Function, *arguments: Any, **keywords: Any) -> Any:
        place = real(*arguments, **keywords)  # It raises if there is no display.
        return self._place or place

    def _take_travel(self, real: Function) -> tuple[int, int]:
        (x, y), (own_x, own_y), self._travel = real(), self._travel, (0, 0)
        return x + own_x, y + own_y

    def _warp(self, real: Function, *place: Any) -> None:
        real(*place)
        x, y = place[0] if len(place) == 1 else place
        self._place = int(x), int(y)

    def _post(self, kind: str, **fields: Any) -> None:
        event = self._pygame.event
        event.post(event.Event(getattr(self._pygame, kind), window=self._windows.object, **fields))

    def _post_button(self, kind: str, number: int) -> None:
        self._post(f"MOUSEBUTTON{kind.upper()}", pos=self._pygame.mouse.get_pos(), button=number, touch=False, clicks=1)

    def _switch(self, event: InputEvent) -> None:
        name, is_down = event.name, event.kind != "up"
        if event.kind == "repeat" and not self._pygame.key.get_repeat()[0]:
            return
        (self._held.add if is_down else self._held.discard)(name)
        self._changed[is_down].add(name)
        if event.button:
            self._post_button(event.kind, sdl_keys.BUTTON_NUMBERS[name])
            return
        typed = event.text or CHARACTERS.get(name, ("", ""))["shift" in event.modifiers]
        if "control" in event.modifiers and typed.isalpha():
            typed = chr(ord(typed) & 0x1F)
        self._post(
            "KEYDOWN" if is_down else "KEYUP",
            unicode=CONTROL_CHARACTERS.get(name.removeprefix("kp_"), typed),
            key=sdl_keys.KEYCODES[name],
            mod=self._modifiers,
            scancode=sdl_keys.SCANCODES[name],
        )

    def _move(self, x: int, y: int) -> None:
        if self._place is None:
            self._post("WINDOWENTER")
        (old_x, old_y), self._place = self._place or (x, y), (x, y)
        self._travel = self._travel[0] + x - old_x, self._travel[1] + y - old_y
        buttons = tuple(int(name in self._held) for name in sdl_keys.POLLED_BUTTONS[:3])
        self._post("MOUSEMOTION", pos=(x, y), rel=(x - old_x, y - old_y), buttons=buttons, touch=False)

    def _scroll(self, right: float, up: float) -> None:
        y, x = self._wheels.steps(0, up), self._wheels.steps(1, right)
        for kind in ("down", "up") * abs(y):
            self._post_button(kind, _WHEEL_UP if y > 0 else _WHEEL_DOWN)
        self._post("MOUSEWHEEL", x=x, y=y, precise_x=right, precise_y=up, flipped=False, touch=False)

    def receive(self, event: InputEvent) -> None:
        if event.name:
            self._switch(event)
        elif event.kind == "text":  # Old programs read it from the key's event.
            for kind in ("KEYDOWN", "KEYUP"):
                self._post(kind, unicode=event.text, key=ord(event.text.lower()[0]), mod=self._modifiers, scancode=0)
        elif event.kind == "move":
            self._move(math.floor(event.x), math.floor(event.y))
        elif event.kind == "scroll":
            self._scroll(event.x, event.y)
        elif event.kind == "resize":
            width, height = int(event.x), int(event.y)
            self._windows.resize((width, height))
            self._post("VIDEORESIZE", size=(width, height), w=width, h=height)
            self._post("WINDOWRESIZED", x=width, y=height)
        else:
            self._post("WINDOWCLOSE")
            self._post("QUIT")
        if event.text:
            self._post("TEXTINPUT", text=event.text)

    def end_frame(self) -> None:
        if self._listener:
            self._listener.end_frame()
        for names in self._changed.values():
            names.clear()


def hook(pygame: Any) -> None:
    feed = launch.feed
    assert feed

    def wait_in_steps(real: Function, timeout: int = 0) -> Any:
        deadline = pygame.time.get_ticks() + timeout if timeout > 0 else math.inf
        while (event := real(_LONGEST_WAIT)).type == pygame.NOEVENT and pygame.time.get_ticks() < deadline:
            if deadline == math.inf:
                launch.director.rest(for_good=False)
        return event

    wrap(pygame.event, PYGAME_POLLS.replace(" clear", ""), before(feed.deliver))
    if feed.plays and not launch.headless:
        wrap(pygame.event, "wait", wait_in_steps)
    feed.receivers.append(_PygamePlayer(pygame, _Displays(pygame, feed), feed))

"""Play and record the input of a glfw window, which GLUT's windows and `immediate.window` are too.

glfw has no way to post an event. So this calls the window's callbacks itself, and answers the functions that poll.
"""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from ctypes import c_double, c_int, c_uint, c_void_p
from typing import Any

from immediate.canvas.callbacks import callback_exchanger
from immediate.canvas.events import key_names
from immediate.canvas.launch import launch
from immediate.canvas.surface import pixels_per_unit, size_in_units
from immediate.inputs.feed import Feed
from immediate.inputs.input_events import MOUSE, InputEvent
from immediate.keys import BUTTONS
from immediate.toolkits.event_loops import GLFW_POLLS
from immediate.toolkits.glfw_windows import address_of
from immediate.toolkits.patching import Function, before, wrap

# The arguments of each callback, after the window.
_ARGUMENTS: dict[str, list[Any]] = {
    "Key": [c_int] * 4,
    "Char": [c_uint],
    "CharMods": [c_uint, c_int],
    "MouseButton": [c_int] * 3,
    "CursorEnter": [c_int],
    "WindowClose": [],
    **{name: [c_double] * 2 for name in ("CursorPos", "Scroll")},
    **{name: [c_int] * 2 for name in ("WindowSize", "FramebufferSize")},
}
_CALLBACKS = {name: ctypes.CFUNCTYPE(None, c_void_p, *arguments) for name, arguments in _ARGUMENTS.items()}
_KINDS: tuple[Any, ...] = ("up", "down", "repeat")  # By glfw's number.
_LONGEST_WAIT = 1 / 60  # Of a real window, which no event wakes when input is due.


class _InputTarget:
    """Knows which window gets the input, and reaches its callbacks however they were set, from C too."""

    def __init__(self, glfw: Any, feed: Feed) -> None:
        self.glfw, self._feed, self._library = glfw, feed, glfw.library.glfw
        self._handles: dict[int, Any] = {}
        wrap(self._library, "glfwCreateWindow", self._create)
        wrap(self._library, "glfwDestroyWindow", self._destroy)
        wrap(self._library, "glfwTerminate", before(self._handles.clear))

    def _create(self, real: Function, width: int, height: int, *others: Any) -> Any:
        size = self._feed.size or (width, height)
        if handle := real(*size, *others):
            self._handles[address_of(handle)] = handle
            if size != (width, height):  # The program may take its own size for granted until it hears of another.
                self._feed.waiting.append(InputEvent("resize", "", *size))
        return handle

    def _destroy(self, real: Function, handle: Any) -> None:
        self._handles.pop(address_of(handle), None)
        real(handle)

    @property
    def handle(self) -> Any:
        """The oldest window that shows, or else the oldest."""
        handles = list(self._handles.values())
        return max(handles, key=lambda each: self.glfw.get_window_attrib(each, self.glfw.VISIBLE), default=None)

    def is_open(self, handle: Any) -> bool:
        return address_of(handle) in self._handles

    def scale(self, handle: Any) -> float:
        """Return the pixels in one of glfw's units."""
        return pixels_per_unit(self.glfw, handle) or 1  # A minimised window has no pixels.

    def exchange(self, handle: Any, name: str, callback: int | None) -> int | None:
        """Set a callback, and return the address of the one before."""
        return callback_exchanger(self._library, name)(address_of(handle), callback)

    def tell(self, handle: Any, name: str, *arguments: Any) -> None:
        if self.is_open(handle) and (callback := self.exchange(handle, name, None)):
            self.exchange(handle, name, callback)
            _CALLBACKS[name](callback)(address_of(handle), *arguments)
            self.glfw.get_version()  # The package keeps a callback's exception, and raises it at its next call.


class _GlfwPlayer:
    def __init__(self, windows: _InputTarget, note: Callable[[InputEvent], None]) -> None:
        self._windows, self._glfw, self._note = windows, windows.glfw, note
        self._held: set[tuple[str, int]] = set()
        self._place: tuple[float, float] | None = None
        library = self._glfw.library.glfw
        for name in ("Key", "MouseButton"):
            wrap(library, f"glfwGet{name}", functools.partial(self._is_held, name))
        wrap(library, "glfwGetCursorPos", self._find_pointer)
        wrap(library, "glfwSetCursorPos", self._warp)
        wrap(library, "glfwGetWindowAttrib", self._attribute)

    @property
    def has_window(self) -> bool:
        return self._windows.handle is not None

    def _is_mine(self, handle: Any) -> bool:
        return address_of(handle) == address_of(self._windows.handle)

    def _is_held(self, name: str, real: Function, handle: Any, code: int) -> Any:
        return self._glfw.PRESS if (name, code) in self._held and self._is_mine(handle) else real(handle, code)

    def _find_pointer(self, real: Function, handle: Any, x: Any, y: Any) -> None:
        if self._place and self._is_mine(handle):
            x[0], y[0] = self._place
        else:
            real(handle, x, y)

    def _warp(self, real: Function, handle: Any, x: float, y: float) -> None:
        real(handle, x, y)
        if self._place and self._is_mine(handle):
            self._place = x, y

    def _attribute(self, real: Function, handle: Any, name: int) -> Any:
        has_pointer = name == self._glfw.HOVERED and self._place and self._is_mine(handle)
        return True if has_pointer else real(handle, name)

    def _switch(self, handle: Any, event: InputEvent, modifiers: int) -> None:
        glfw, action = self._glfw, _KINDS.index(event.kind)
        name = "MouseButton" if event.button else "Key"
        code = BUTTONS.index(event.button) if event.button else getattr(glfw, f"KEY_{event.name.upper()}")
        (self._held.add if action else self._held.discard)((name, code))
        if event.button:
            self._windows.tell(handle, name, code, action, modifiers)
        else:  # A key that this keyboard lacks has no scancode, and GLUT tells keys apart by that.
            scancode = glfw.get_key_scancode(code)
            self._windows.tell(handle, name, code, scancode if scancode > 0 else code, action, modifiers)

    def _move(self, handle: Any, x: float, y: float) -> None:
        earlier, self._place = self._place, (x, y)
        if earlier is None:
            self._windows.tell(handle, "CursorEnter", True)
        self._windows.tell(handle, "CursorPos", x, y)

    def _resize(self, handle: Any, width: int, height: int) -> None:
        if self._glfw.get_window_size(handle) == (width, height):
            self._windows.tell(handle, "WindowSize", width, height)
            self._windows.tell(handle, "FramebufferSize", *self._glfw.get_framebuffer_size(handle))
        else:
            self._glfw.set_window_size(handle, width, height)

    def receive(self, event: InputEvent) -> None:
        glfw, handle, tell = self._glfw, self._windows.handle, self._windows.tell
        modifiers = sum(getattr(glfw, f"MOD_{name.upper()}") for name in event.modifiers)
        scale = self._windows.scale(handle)
        self._note(event)
        if event.kind in _KINDS:
            self._switch(handle, event, modifiers)
        elif event.kind == "move":
            self._move(handle, event.x / scale, event.y / scale)
        elif event.kind == "scroll":
            tell(handle, "Scroll", event.x, event.y)
        elif event.kind == "resize":
            self._resize(handle, *size_in_units(event.x, event.y, scale))
        elif event.kind == "close":
            glfw.set_window_should_close(handle, True)
            tell(handle, "WindowClose")
        for character in event.text:
            tell(handle, "CharMods", ord(character), modifiers)
            tell(handle, "Char", ord(character))

    def end_frame(self) -> None:
        pass


class _GlfwListener:
    """Stands between glfw and the window's callbacks, but only during a poll, so that the program never finds it.

    A relay of canvas/callbacks.py would not do: it stays in place, so it would hear the played events a second time.
    """

    def __init__(self, windows: _InputTarget, note: Callable[[InputEvent], None]) -> None:
        self._windows = windows
        keys = key_names(windows.glfw)
        self._translators: dict[str, Callable[..., InputEvent]] = {
            "Key": lambda key, scancode, action, _: InputEvent(_KINDS[action], keys.get(key, "unknown")),
            "Char": lambda code: InputEvent("text", text=chr(code)),
            "MouseButton": lambda button, action, _: InputEvent(_KINDS[action], MOUSE + BUTTONS[button]),
            "CursorPos": lambda x, y: InputEvent("move", "", x * self._scale, y * self._scale),
            "Scroll": lambda x, y: InputEvent("scroll", "", x, y),
            "WindowClose": lambda: InputEvent("close"),
        }
        self._note, self._scale = note, 1.0
        self._earlier: dict[str, int | None] = {}
        self._callbacks = {name: _CALLBACKS[name](functools.partial(self._hear, name)) for name in self._translators}

    def _hear(self, name: str, address: int, *arguments: Any) -> None:
        self._note(self._translators[name](*arguments))
        if callback := self._earlier.get(name):
            _CALLBACKS[name](callback)(address, *arguments)

    def _step_aside(self, handle: Any, name: str, own: int | None) -> None:
        earlier = self._earlier[name]
        if self._windows.is_open(handle) and (present := self._windows.exchange(handle, name, earlier)) != own:
            self._windows.exchange(handle, name, present)  # A callback has set another.

    @contextmanager
    def listening(self) -> Iterator[None]:
        with ExitStack() as undo:
            if not self._earlier and (handle := self._windows.handle):
                self._scale = self._windows.scale(handle)
                undo.callback(self._earlier.clear)
                for name, callback in self._callbacks.items():
                    self._earlier[name] = self._windows.exchange(handle, name, address_of(callback))
                    undo.callback(self._step_aside, handle, name, address_of(callback))
            yield


def hook(glfw: Any) -> None:
    feed, library = launch.feed, glfw.library.glfw
    assert feed
    windows = _InputTarget(glfw, feed)
    feed.receivers.append(_GlfwPlayer(windows, feed.note))
    if feed.records:
        listener = _GlfwListener(windows, feed.note)
        wrap(library, GLFW_POLLS, lambda real, *timeout: listener.listening()(real)(*timeout))
    poll, wait = library.glfwPollEvents, library.glfwWaitEventsTimeout

    def look(real: Function, *timeout: float) -> None:
        if feed.deliver():
            poll()
        elif feed.plays and real is not poll and not launch.headless:
            wait(min((*timeout, _LONGEST_WAIT)))
        else:
            real(*timeout)

    wrap(library, GLFW_POLLS, look)

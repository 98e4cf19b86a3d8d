"""Hear a glfw window's input beside any other code that sets its callbacks, such as a GUI's.

glfw has one callback of each kind for a window, and C code can replace it unseen. So before each poll, a *relay* is put
in front of whatever is there. It tells the window of each event, and passes it on.
"""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Callable
from contextlib import ExitStack
from ctypes import c_void_p
from typing import Any

_SETTER = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_void_p)
# By kind and window. A window takes the place of any at its address, which the program has destroyed through glfw.
_shared: dict[tuple[str, int], SharedCallback] = {}


@functools.cache
def callback_exchanger(library: Any, name: str) -> Callable[[Any, int | None], int | None]:
    """Return C's glfwSet<name>Callback. Unlike the package's, it returns the earlier callback whoever set it."""
    return _SETTER((f"glfwSet{name}Callback", library))


class SharedCallback:
    """`kind` is the words between "set" and "callback" in the name of glfw's function, such as "mouse_button"."""

    def __init__(self, undo: ExitStack, glfw: Any, handle: Any, kind: str, listener: Callable[..., None]) -> None:
        self._handle, self._listener = handle, listener
        self._exchange = callback_exchanger(glfw.library.glfw, kind.title().replace("_", ""))
        self._to_c = getattr(glfw, f"_GLFW{kind.replace('_', '')}fun")  # It keeps an exception for the poll to raise.
        self._set_in_package = getattr(glfw, f"_{kind}_callback_repository")  # Each function, with its form for C.
        self._is_passing_on = False
        # Python code may set a new callback in every frame, so one relay serves all of those.
        self._python_callback: Callable[..., None] | None = None
        self._python_relay = self._to_c(self._relay(lambda: self._python_callback))
        # By the address that each stands for. None is dropped, since C code may have kept it to put it back.
        self._relays: dict[int | None, Any] = {}
        # The next code to set a callback through the package is given this one, and may call it.
        getattr(glfw, f"set_{kind}_callback")(handle, first := self._relay(lambda: None))
        self._install(self._python_relay)
        self._package_key = next(key for key, (function, _) in self._set_in_package.items() if function is first)
        _shared[kind, self._package_key] = self
        undo.callback(_shared.pop, (kind, self._package_key), None)

    def _relay(self, find_other: Callable[[], Any]) -> Callable[..., None]:
        def relay(*arguments: Any) -> None:
            # The other callback may itself call the one that it replaced, which is an earlier relay.
            was_passing_on, self._is_passing_on = self._is_passing_on, True
            try:
                if not was_passing_on:
                    self._listener(*arguments)
                if other := find_other():
                    other(*arguments)
            finally:
                self._is_passing_on = was_passing_on

        return relay

    def _install(self, relay: Any) -> None:
        self._installed = ctypes.cast(relay, c_void_p).value
        self._relays[self._installed] = relay
        self._exchange(self._handle, self._installed)

    def _relay_to(self, address: int | None) -> Any:
        function, for_c = self._set_in_package[self._package_key]
        if ctypes.cast(for_c, c_void_p).value == address:
            self._python_callback = function
            return self._python_relay
        if address not in self._relays:
            other = ctypes.cast(c_void_p(address), type(self._python_relay))
            self._relays[address] = self._to_c(self._relay(lambda: other))
        return self._relays[address]

    def reclaim(self) -> None:
        """If other code has set this callback, stand in front of that one."""
        if self._package_key in self._set_in_package:  # Otherwise the window is destroyed, as by `glfw.terminate`.
            found = self._exchange(self._handle, self._installed)
            if found != self._installed:
                self._install(self._relay_to(found))


def reclaim_callbacks() -> None:
    """Call this before a poll, which delivers the input of every window."""
    for callback in _shared.values():
        callback.reclaim()

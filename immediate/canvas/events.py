"""A window's keyboard and mouse."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any, Literal

_BUTTONS = ("left", "right", "middle")


@dataclass(frozen=True)
class Event:
    """Something that happened to a window.

    `name` is the key ("a", "escape", "left_shift"), the button ("left", "right", "middle") or the typed text.
    `x` and `y` are the pointer's place in pixels from the top left, the distance scrolled, or the new size.
    """

    kind: Literal["key_down", "key_repeat", "key_up", "text", "button_down", "button_up", "move", "scroll", "resize"]
    name: str = ""
    x: float = 0
    y: float = 0


@functools.cache
def _key_names(glfw: Any) -> dict[int, str]:
    names = (name for name in vars(glfw) if name.startswith("KEY_") and name != "KEY_LAST")
    return {getattr(glfw, name): name.removeprefix("KEY_").lower() for name in names}


class Input:
    """Gathers a glfw window's events, and keeps what is held down."""

    def __init__(self, glfw: Any, handle: Any) -> None:
        self._glfw = glfw
        self.pending: list[Event] = []
        self.keys: set[str] = set()
        self.buttons: set[str] = set()
        self.mouse = self._in_pixels(handle, *glfw.get_cursor_pos(handle))
        glfw.set_key_callback(handle, self._on_key)
        glfw.set_char_callback(handle, lambda _, code: self.pending.append(Event("text", chr(code))))
        glfw.set_mouse_button_callback(handle, self._on_button)
        glfw.set_cursor_pos_callback(handle, self._on_move)
        glfw.set_scroll_callback(handle, lambda _, x, y: self.pending.append(Event("scroll", "", x, y)))

    def _in_pixels(self, handle: Any, x: float, y: float) -> tuple[float, float]:
        """Convert from screen units, which on macOS and Wayland are larger than pixels."""
        units = self._glfw.get_window_size(handle)[0]
        scale = self._glfw.get_framebuffer_size(handle)[0] / units if units else 1
        return x * scale, y * scale

    def _on_key(self, handle: Any, key: int, scancode: int, action: int, modifiers: int) -> None:
        name = _key_names(self._glfw).get(key, "unknown")
        released = action == self._glfw.RELEASE
        (self.keys.discard if released else self.keys.add)(name)
        self.pending.append(
            Event("key_up" if released else "key_down" if action == self._glfw.PRESS else "key_repeat", name)
        )

    def _on_button(self, handle: Any, button: int, action: int, modifiers: int) -> None:
        name = _BUTTONS[button] if button < len(_BUTTONS) else f"button{button + 1}"
        released = action == self._glfw.RELEASE
        (self.buttons.discard if released else self.buttons.add)(name)
        self.pending.append(Event("button_up" if released else "button_down", name, *self.mouse))

    def _on_move(self, handle: Any, x: float, y: float) -> None:
        self.mouse = self._in_pixels(handle, x, y)
        self.pending.append(Event("move", "", *self.mouse))

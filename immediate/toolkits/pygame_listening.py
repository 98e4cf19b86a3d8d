"""Hear a pygame program's input: the events that it takes, and the state that it could poll instead."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from immediate.inputs.input_events import InputEvent, modifiers_among, typed_by
from immediate.toolkits import sdl_keys
from immediate.toolkits.patching import Function, wrap

_KEYS = {code: name for name, code in sdl_keys.KEYCODES.items()}
_PLACES = {code: name for name, code in sdl_keys.SCANCODES.items()}
_BUTTONS = {number: name for name, number in sdl_keys.BUTTON_NUMBERS.items()}


class PygameListener:
    def __init__(self, pygame: Any, note: Callable[[InputEvent], None]) -> None:
        self._pygame, self._note = pygame, note
        self._held: set[str] = set()
        self._polled: set[str] = set()
        self._place = self._polled_place = (0, 0)
        self._typed = ""  # By keys whose text event has yet to come.
        wrap(pygame.event, "get poll wait", self._take)

    def _take(self, real: Function, *arguments: Any, **keywords: Any) -> Any:
        result = real(*arguments, **keywords)
        for event in result if isinstance(result, list) else [result]:
            self._hear(event.type, event.dict)
        return result

    def _switch(self, name: str, is_down: bool, text: str = "") -> None:
        (self._held.add if is_down else self._held.discard)(name)
        self._note(InputEvent("down" if is_down else "up", name, text=text))

    def _move(self, x: int, y: int) -> None:
        if self._place != (x, y):
            self._place = x, y
            self._note(InputEvent("move", "", x, y))

    def _hear(self, kind: int, fields: dict[str, Any]) -> None:
        """An event that the program has posted itself lacks a `window`, and will be posted again."""
        pygame = self._pygame
        if kind == pygame.WINDOWCLOSE:
            self._note(InputEvent("close"))
        elif "window" not in fields:
            return
        elif kind in (pygame.KEYDOWN, pygame.KEYUP):
            name = _KEYS.get(fields["key"]) or _PLACES.get(fields["scancode"], "unknown")
            types = kind == pygame.KEYDOWN and not fields["mod"] & (pygame.KMOD_CTRL | pygame.KMOD_LALT)
            text = fields["unicode"] if types and fields["unicode"].isprintable() else ""
            self._typed += text
            self._switch(name, kind == pygame.KEYDOWN, text)
        elif kind == pygame.TEXTINPUT:  # It has no key event before it if the key repeats, or an input method types.
            if not self._typed.endswith(fields["text"]):
                self._note(InputEvent("text", text=fields["text"]))
            self._typed = ""
        elif kind == pygame.MOUSEWHEEL:
            self._note(InputEvent("scroll", "", *(fields.get(f"precise_{axis}", fields[axis]) for axis in "xy")))
        elif kind in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            self._move(*fields["pos"])
            if name := _BUTTONS.get(fields.get("button", 0)):
                self._switch(name, kind == pygame.MOUSEBUTTONDOWN)

    def end_frame(self) -> None:
        keys, mouse = self._pygame.key.get_pressed(), self._pygame.mouse
        polled = {name for name, code in sdl_keys.KEYCODES.items() if keys[code]}
        polled |= {name for name, down in zip(sdl_keys.POLLED_BUTTONS, mouse.get_pressed(5), strict=False) if down}
        if (place := tuple(mouse.get_pos())) != self._polled_place:
            self._move(*place)
        # Modifiers go first, since they change what the others type.
        for name in sorted(polled ^ self._polled, key=lambda name: (name not in sdl_keys.MODIFIER_BITS, name)):
            if (name in polled) != (name in self._held):
                self._switch(name, name in polled, typed_by(name, modifiers_among(polled)) * (name in polled))
        self._polled, self._polled_place = polled, place

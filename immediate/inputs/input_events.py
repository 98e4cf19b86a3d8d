"""Input in no toolkit's terms, and the US keyboard that says what each key types."""

from __future__ import annotations

import math
import string
from collections.abc import Iterable
from typing import Literal, NamedTuple

from immediate.keys import MODIFIERS

MOUSE = "mouse_"  # Starts a button's name, since `left` and `right` are keys.

_MARKS = "grave_accent minus equal left_bracket right_bracket backslash semicolon apostrophe comma period slash space"
_KEYPAD = (*string.digits, *"decimal divide multiply subtract add equal".split())
# What each key types alone, and with Shift.
CHARACTERS: dict[str, tuple[str, str]] = {
    **{letter: (letter, letter.upper()) for letter in string.ascii_lowercase},
    **{digit: (digit, mark) for digit, mark in zip(string.digits, ")!@#$%^&*(", strict=True)},
    **dict(zip(_MARKS.split(), zip("`-=[]\\;',./ ", '~_+{}|:"<>? ', strict=True), strict=True)),
    **{f"kp_{key}": (mark, mark) for key, mark in zip(_KEYPAD, "0123456789./*-+=", strict=True)},
}
# The keys that type no text, but for which GLUT and SDL report a character.
CONTROL_CHARACTERS = {"enter": "\r", "escape": "\x1b", "backspace": "\b", "tab": "\t", "delete": "\x7f"}
_CHORDS = {"\n": ("enter",), "\t": ("tab",)} | {
    character: ("left_shift", key) if shifted else (key,)
    for key, characters in reversed(CHARACTERS.items())  # So the main keys win over the keypad,
    for shifted, character in reversed(list(enumerate(characters)))  # and a space needs no Shift.
}


class InputEvent(NamedTuple):
    """`x` and `y` are the pointer's place in pixels from the top left, the distance scrolled, or the new size."""

    kind: Literal["down", "repeat", "up", "text", "move", "scroll", "resize", "close"]
    name: str = ""  # Of the key or the button.
    x: float = 0
    y: float = 0
    text: str = ""  # What it types.
    modifiers: frozenset[str] = frozenset()  # Those that are held once it has happened.

    @property
    def button(self) -> str:
        """One of `keys.BUTTONS`, or nothing for a key."""
        return self.name.removeprefix(MOUSE) if self.name.startswith(MOUSE) else ""


class Wheels:
    """Adds up the fractions that a touchpad scrolls by, for those who know only whole steps."""

    def __init__(self) -> None:
        self._left_over = [0.0, 0.0]

    def steps(self, wheel: int, distance: float) -> int:
        """`wheel` is 0 for up and down, and 1 for sideways."""
        self._left_over[wheel], steps = math.modf(self._left_over[wheel] + distance)
        return int(steps)


def chord_for(character: str) -> tuple[str, ...]:
    """Return the keys that type a character. There are none if the keyboard lacks it."""
    return _CHORDS.get(character, ())


def modifiers_among(keys: Iterable[str]) -> frozenset[str]:
    return frozenset(MODIFIERS).intersection(key.partition("_")[2] for key in keys)


def typed_by(key: str, modifiers: frozenset[str]) -> str:
    return "" if modifiers - {"shift"} else CHARACTERS.get(key, ("", ""))["shift" in modifiers]

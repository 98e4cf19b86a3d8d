"""X11's numbers for keys, characters and buttons."""

from __future__ import annotations

from Xlib import XK

from immediate.inputs.input_events import CHARACTERS, MOUSE
from immediate.keys import BUTTONS, KEYS

_UNICODE = 0x1000000
_SPELLINGS = {"enter": "Return", "backspace": "BackSpace", "print_screen": "Print", "world_1": "less"}
_BY_LOWER_CASE = {name[3:].lower(): value for name, value in vars(XK).items() if name.startswith("XK_")}
# Buttons 4 to 7 are the wheel's: up, down, left and right.
FIRST_WHEEL_BUTTON = 4
BUTTON_NUMBERS = {MOUSE + name: number for name, number in zip(BUTTONS, (1, 3, 2, *range(8, 13)), strict=True)}


def of_character(character: str) -> int:
    return ord(character) + _UNICODE * (ord(character) > 0xFF)


def character_of(keysym: int) -> str:
    if keysym in _KEYPAD:
        return _KEYPAD[keysym]
    return chr(keysym & ~_UNICODE) if 0x20 <= keysym <= 0xFF or _UNICODE < keysym <= _UNICODE + 0x10FFFF else ""


def _of_key(key: str) -> int:
    side, _, modifier = key.partition("_")
    if key in CHARACTERS and side != "kp":
        return of_character(CHARACTERS[key][0])
    spelling = f"{modifier}_{side[0]}" if side in ("left", "right") and modifier else _SPELLINGS.get(key, key)
    return int(_BY_LOWER_CASE.get(spelling.lower(), 0))


OF_KEY = {key: keysym for key in KEYS if (keysym := _of_key(key))}
KEY_OF = {keysym: key for key, keysym in OF_KEY.items()}
_KEYPAD = {OF_KEY[key]: characters[0] for key, characters in CHARACTERS.items() if key.startswith("kp_")}

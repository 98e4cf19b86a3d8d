"""What a person does to a window, read from words and written as words."""

from __future__ import annotations

import difflib
import json
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from immediate.inputs.input_events import CONTROL_CHARACTERS, MOUSE, chord_for
from immediate.keys import BUTTONS, KEYS, MODIFIERS, not_a_key

LARGEST_SIZE = 16384  # Of a window.
_FARTHEST = 30000  # X11 counts places in 16 bits.
_LONGEST_SCROLL = 1000
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_NAMES = {name: name for name in (*KEYS, *(MOUSE + button for button in BUTTONS)) if name != "unknown"}
_NAMES |= {name: f"left_{name}" for name in MODIFIERS} | {"ctrl": "left_control"}
_NAMES |= {character: key for key, character in CONTROL_CHARACTERS.items()}  # As GLUT programs have them.
_FORMS = {
    "press": "a key, as in `press l` or `press control+s`",
    "down": "a key or a button, as in `down w` or `down mouse_left`",
    "up": "a key or a button, as in `up w` or `up mouse_left`",
    "type": "some text, as in `type hello`",
    "move": "x and y, as in `move 10 20`",
    "click": "x, y and an optional button, as in `click 10 20` or `click 10 20 right`",
    "drag": "a start x and y, an end x and y, and an optional button, as in `drag 10 10 60 20`",
    "scroll": "the steps up, or the steps right and up, as in `scroll -1` or `scroll 2 0`",
    "resize": "a width and a height, as in `resize 640 480`",
    "close": "nothing",
}
_NUMBER_COUNTS = {"move": (2,), "click": (0, 2), "drag": (4,), "scroll": (1, 2), "resize": (2,), "close": (0,)}


class InputAction(NamedTuple):
    verb: str
    names: tuple[str, ...] = ()  # Of keys or buttons, in the order in which they go down.
    numbers: tuple[float, ...] = ()
    text: str | None = None  # For `down`: what the key types, if that is not what it types on a US keyboard.

    def __str__(self) -> str:
        numbers = (f"{number:.3f}".rstrip("0").rstrip(".") for number in self.numbers)
        text = [] if self.text is None else [json.dumps(self.text, ensure_ascii=not self.text.isprintable())]
        return " ".join(filter(None, (self.verb, *numbers, "+".join(self.names), *text)))


def _wrong_form(verb: str) -> ValueError:
    return ValueError(f"{verb} takes {_FORMS[verb]}")


def _chord(word: str) -> tuple[str, ...]:
    """Read keys that are joined by +. Each is a name, or the character that it types."""
    names: list[str] = []
    for part in re.split(r"(?<=[^+])\+(?=.)", word.lower()):
        if not (found := (_NAMES[part],) if part in _NAMES else chord_for(part)):
            raise ValueError(
                f"{part!r} is not a key on a US keyboard; use `type` to enter it" if len(part) == 1 else not_a_key(part)
            )
        names += found
    return tuple(dict.fromkeys(names))


def _button(word: str) -> str:
    if (name := word.lower().removeprefix(MOUSE)) not in BUTTONS:
        raise ValueError(f"{word!r} is not a button; use left, right, middle, or button4 to button8")
    return MOUSE + name


def _numbers(verb: str, words: Sequence[str]) -> tuple[float, ...]:
    if len(words) not in _NUMBER_COUNTS[verb] or not all(map(_NUMBER.fullmatch, words)):
        raise _wrong_form(verb)
    numbers = tuple(map(float, words))
    if verb == "resize" and not all(side.is_integer() and 1 <= side <= LARGEST_SIZE for side in numbers):
        raise ValueError(f"resize takes whole numbers from 1 to {LARGEST_SIZE}")
    if any(abs(number) > (most := _LONGEST_SCROLL if verb == "scroll" else _FARTHEST) for number in numbers):
        raise ValueError(f"{verb} takes numbers from -{most} to {most}")
    return (0, *numbers) if verb == "scroll" and len(numbers) == 1 else numbers


def _text(text: str) -> str:
    for character in text:
        if (character < " " and not chord_for(character)) or re.match("[\x7f-\x9f\ud800-\udfff]", character):
            raise ValueError(f"{character!r} cannot be typed; use `press` for a key such as escape")
    return unicodedata.normalize("NFC", text)  # A keyboard types a letter and its accent as one.


def read_action(verb: str, words: Sequence[str]) -> InputAction:
    """Raises ValueError, which says what the action takes."""
    if (name := verb.lower()) not in _FORMS:
        near = "".join(f"did you mean {each!r}? " for each in difflib.get_close_matches(name, _FORMS, 1))
        raise ValueError(f"{verb!r} is not an action; {near}the actions are {', '.join(_FORMS)}")
    if name in ("click", "drag"):
        has_button = len(words) % 2 and not _NUMBER.fullmatch(words[-1])
        *places, button = words if has_button else (*words, "left")
        return InputAction(name, (_button(button),), _numbers(name, places))
    if name in _NUMBER_COUNTS:
        return InputAction(name, (), _numbers(name, words))
    if name == "type" and words:
        return InputAction(name, text=_text(" ".join(words)))
    if name == "down" and len(words) == 2 and len(words[1]) < 2:
        return InputAction(name, _chord(words[0]), text=_text(words[1]))
    if len(words) != 1:
        raise _wrong_form(name)
    return InputAction(name, _chord(words[0]))

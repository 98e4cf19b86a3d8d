"""glfw's keys and modifiers, as GLUT reports them."""

from __future__ import annotations

import functools
from typing import Any

from immediate.glut import constants as glut
from immediate.inputs.input_events import CONTROL_CHARACTERS

_CONTROLS = CONTROL_CHARACTERS | {"kp_enter": CONTROL_CHARACTERS["enter"]}
_MODIFIERS = {"SHIFT": "SHIFT", "CONTROL": "CTRL", "ALT": "ALT", "SUPER": "SUPER"}
_SPECIALS = {
    **{name: name for name in "LEFT UP RIGHT DOWN PAGE_UP PAGE_DOWN HOME END INSERT NUM_LOCK".split()},
    **{f"F{number}": f"F{number}" for number in range(1, 13)},
    **{f"{side}_{key}": f"{name}_{side[0]}" for key, name in _MODIFIERS.items() for side in ("LEFT", "RIGHT")},
    # The keypad types no character while Num Lock is off.
    **{f"KP_{n}": name for n, name in enumerate("INSERT END DOWN PAGE_DOWN LEFT BEGIN RIGHT HOME UP PAGE_UP".split())},
    "KP_DECIMAL": "DELETE",
}


@functools.cache
def _meanings(glfw: Any) -> dict[int, bytes | int]:
    controls = {getattr(glfw, f"KEY_{key.upper()}"): character.encode() for key, character in _CONTROLS.items()}
    return controls | {getattr(glfw, f"KEY_{key}"): getattr(glut, f"GLUT_KEY_{it}") for key, it in _SPECIALS.items()}


def translate_key(glfw: Any, key: int, scancode: int, modifiers: int, typed: int | None) -> bytes | int | None:
    """Return a key's Latin-1 character, or its GLUT_KEY_ constant, or None if GLUT has no name for it."""
    if typed is None:
        if key in _meanings(glfw):
            return _meanings(glfw)[key]
        if not modifiers & (glfw.MOD_CONTROL | glfw.MOD_ALT):
            return None
        name = " " if key == glfw.KEY_SPACE else glfw.get_key_name(key, scancode)  # glfw types nothing with these.
        if not name:
            return None
        typed = ord((name.upper() if modifiers & glfw.MOD_SHIFT else name)[0])
        if modifiers & glfw.MOD_CONTROL and 0x40 <= typed < 0x7F:
            typed &= 0x1F
    return bytes([typed]) if typed < 0x100 else None


def translate_modifiers(glfw: Any, modifiers: int, key: int = 0, down: bool = False) -> int:
    """Return GLUT_ACTIVE_ bits. glfw's leave out the change that a modifier key's own event makes."""
    active = 0
    for ours, theirs in _MODIFIERS.items():
        changing = key in (getattr(glfw, f"KEY_LEFT_{ours}"), getattr(glfw, f"KEY_RIGHT_{ours}"))
        if down if changing else modifiers & getattr(glfw, f"MOD_{ours}"):
            active |= getattr(glut, f"GLUT_ACTIVE_{theirs}")
    return active

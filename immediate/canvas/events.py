"""A window's keyboard and mouse."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from collections.abc import Set as AbstractSet
from contextlib import ExitStack
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias, get_args

from immediate.canvas.callbacks import SharedCallback
from immediate.canvas.surface import pixels_per_unit
from immediate.keys import BUTTONS, KEYS, MODIFIERS, not_a_key

Kind: TypeAlias = Literal[
    "key_down", "key_repeat", "key_up", "text", "button_down", "button_up", "move", "scroll", "resize"
]


class _Names(frozenset[str]):
    """A set that refuses to be asked about a name which it could never hold."""

    __slots__ = ()
    _possible: tuple[str, ...]
    _noun: str

    @classmethod
    def _fault(cls, name: object) -> str:
        return f"{name!r} is not a {cls._noun}; use one of {', '.join(map(repr, cls._possible))}"

    @classmethod
    def checked(cls, names: Iterable[object]) -> list[Any]:
        names = list(names)
        for name in names:
            if name not in cls._possible:
                raise ValueError(cls._fault(name))
        return names

    def __contains__(self, name: object) -> bool:
        return super().__contains__(*self.checked([name]))

    def __and__(self, names: AbstractSet[object]) -> frozenset[str]:
        self.checked(names)
        return super().__and__(names)

    def __ge__(self, names: AbstractSet[object]) -> bool:
        self.checked(names)
        return super().__ge__(names)

    def intersection(self, *others: Iterable[object]) -> frozenset[str]:
        return super().intersection(*map(self.checked, others))

    def isdisjoint(self, names: Iterable[object]) -> bool:
        return super().isdisjoint(self.checked(names))

    def issuperset(self, names: Iterable[object]) -> bool:
        return super().issuperset(self.checked(names))

    def __repr__(self) -> str:
        return repr(frozenset(self))


class KeyNames(_Names):
    __slots__ = ()
    _possible = KEYS

    @classmethod
    def _fault(cls, name: object) -> str:
        return not_a_key(name)


class ButtonNames(_Names):
    __slots__ = ()
    _possible, _noun = BUTTONS, "mouse button"


class _Modifiers(_Names):
    __slots__ = ()
    _possible, _noun = MODIFIERS, "modifier"


class _AnyModifiers(_Modifiers):
    """Those of an event that was made without any, to be compared with a window's."""

    __slots__ = ()


@dataclass(frozen=True)
class Event:
    """Something that happened to a window.

    `name` is the key ("a", "escape", "left_shift"), the button ("left", "right", "middle") or the typed text.
    `x` and `y` are the pointer's position in pixels from the top left, the distance scrolled, or the new size.
    `dx` and `dy` are how far the pointer moved, in pixels, or the distance scrolled.
    `modifiers` holds the modifier keys that were down: "shift", "control", "alt" or "super".

    Comparing events ignores `dx` and `dy`, and also `modifiers` if either event was made without them.
    """

    kind: Kind
    name: str = ""
    x: float = 0
    y: float = 0
    _: KW_ONLY
    dx: float = 0
    dy: float = 0
    modifiers: AbstractSet[str] = _AnyModifiers()

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            raise ValueError(
                f"Event: {self.kind!r} is not a kind of event; use one of {', '.join(map(repr, get_args(Kind)))}"
            )
        if self.name and self.kind.startswith(("key", "button")):
            (KeyNames if self.kind.startswith("key") else ButtonNames).checked([self.name])
        if not isinstance(self.modifiers, _Modifiers):
            names = [self.modifiers] if isinstance(self.modifiers, str) else self.modifiers
            object.__setattr__(self, "modifiers", _Modifiers(_Modifiers.checked(names)))

    def _identity(self) -> tuple[str, str, float, float]:
        return self.kind, self.name, self.x, self.y

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Event):
            return NotImplemented
        any_will_do = _AnyModifiers in (type(self.modifiers), type(other.modifiers))
        return self._identity() == other._identity() and (any_will_do or self.modifiers == other.modifiers)

    def __hash__(self) -> int:
        return hash(self._identity())


@functools.cache
def key_names(glfw: Any) -> dict[int, str]:
    return {getattr(glfw, f"KEY_{name.upper()}"): name for name in KEYS}


class Input:
    """Gathers a glfw window's events, and keeps what is held down."""

    def __init__(self, undo: ExitStack, glfw: Any, handle: Any) -> None:
        self._glfw = glfw
        self.pending: list[Event] = []
        self.keys: set[str] = set()
        self.buttons: set[str] = set()
        self.mouse = self._in_pixels(handle, *glfw.get_cursor_pos(handle))
        listeners: dict[str, Callable[..., None]] = {
            "key": self._on_key,
            "char": lambda _, code: self.add("text", chr(code)),
            "mouse_button": self._on_button,
            "cursor_pos": self._on_move,
            "scroll": lambda _, x, y: self.add("scroll", "", x, y, dx=x, dy=y),
        }
        self.callbacks = [SharedCallback(undo, glfw, handle, kind, listener) for kind, listener in listeners.items()]

    def add(
        self, kind: Kind, name: str, x: float = 0, y: float = 0, *, dx: float = 0, dy: float = 0, bits: int = 0
    ) -> None:
        """`bits` are glfw's modifiers, which only keys and buttons have. They know of keys pressed in other windows."""
        modifiers = _Modifiers(each for each in MODIFIERS if self._is_held(each, name, bits))
        self.pending.append(Event(kind, name, x, y, dx=dx, dy=dy, modifiers=modifiers))

    def _is_held(self, modifier: str, key: str, bits: int) -> bool:
        sides = f"left_{modifier}", f"right_{modifier}"
        # For the modifier's own key, X11 gives the bit from before the event, and other systems that from after it.
        has_bit = key not in sides and bits & getattr(self._glfw, f"MOD_{modifier.upper()}")
        return bool(has_bit) or not self.keys.isdisjoint(sides)

    def _in_pixels(self, handle: Any, x: float, y: float) -> tuple[float, float]:
        scale = pixels_per_unit(self._glfw, handle)
        return x * scale, y * scale

    def _on_key(self, handle: Any, key: int, scancode: int, action: int, bits: int) -> None:
        name = key_names(self._glfw).get(key, "unknown")
        released = action == self._glfw.RELEASE
        (self.keys.discard if released else self.keys.add)(name)
        self.add("key_up" if released else "key_down" if action == self._glfw.PRESS else "key_repeat", name, bits=bits)

    def _on_button(self, handle: Any, button: int, action: int, bits: int) -> None:
        if button < len(BUTTONS):  # GLFW 3.5 can be asked for more.
            released = action == self._glfw.RELEASE
            (self.buttons.discard if released else self.buttons.add)(BUTTONS[button])
            self.add("button_up" if released else "button_down", BUTTONS[button], *self.mouse, bits=bits)

    def _on_move(self, handle: Any, x: float, y: float) -> None:
        (from_x, from_y), self.mouse = self.mouse, self._in_pixels(handle, x, y)
        self.add("move", "", *self.mouse, dx=self.mouse[0] - from_x, dy=self.mouse[1] - from_y)

"""The exceptions that users see, and the words in them."""

from __future__ import annotations

import functools
import reprlib
from collections.abc import Sequence

from immediate import constants
from immediate.constants import GL_INVALID_ENUM, GL_INVALID_OPERATION, GL_INVALID_VALUE

MODE_NAMES = (
    *("GL_POINTS", "GL_LINES", "GL_LINE_LOOP", "GL_LINE_STRIP", "GL_TRIANGLES", "GL_TRIANGLE_STRIP"),
    *("GL_TRIANGLE_FAN", "GL_QUADS", "GL_QUAD_STRIP", "GL_POLYGON"),
)


class GLError(Exception):
    """A call broke a rule of OpenGL, and was ignored.

    `err` is the code that glGetError would give, `call` the function's name, `arguments` what it was
    given, and `cause` the rule in words.
    """

    def __init__(self, err: int, call: str, arguments: tuple[object, ...], cause: str, shown: str = "") -> None:
        super().__init__(err, call, arguments, cause, shown)
        self.err = err
        self.call = call
        self.arguments = arguments
        self.cause = cause
        self._shown = shown or call

    def __str__(self) -> str:
        return f"{self._shown}: {enum_name(self.err)}: {self.cause}"


class UnsupportedError(NotImplementedError):
    """The call is valid OpenGL, but this library cannot do it. Raised in both error modes."""


class CanvasError(RuntimeError):
    """A canvas could not be made, or there is none to draw on."""


class Fault(Exception):
    """A GL error on its way up to the entry point, which knows the call's name and the error mode."""

    def __init__(self, code: int, cause: str) -> None:
        super().__init__(code, cause)
        self.code = code
        self.cause = cause

    def explain(self, call: str) -> str:
        return self.cause.replace("{call}", call)


def invalid_enum(value: int, expected: str) -> Fault:
    return Fault(GL_INVALID_ENUM, f"{enum_name(value)} is not {expected}")


def invalid_value(cause: str) -> Fault:
    return Fault(GL_INVALID_VALUE, cause)


def invalid_operation(cause: str) -> Fault:
    return Fault(GL_INVALID_OPERATION, cause)


def inside_begin() -> Fault:
    return invalid_operation("{call} is not allowed between glBegin and glEnd")


def image_unit_only() -> Fault:
    return invalid_operation("the active texture unit is for shaders only; the fixed stages have units 0 to 7")


def unsupported(what: str) -> UnsupportedError:
    return UnsupportedError(f"immediate does not support {what}")


def no_canvas() -> CanvasError:
    return CanvasError(
        "no canvas is current; make one with immediate.headless(width, height), "
        "immediate.window(width, height, title) or immediate.attach(ctx)"
    )


@functools.cache
def _enum_names() -> dict[int, str]:
    names: dict[int, str] = {}
    for name, value in vars(constants).items():
        # Small values and bits have many names each, so a number says more than a guess.
        if name.startswith("GL_") and value >= 0x100 and not name.endswith("_BIT"):
            names.setdefault(value, name)
    return names


def enum_name(value: int) -> str:
    """Return the constant's name, or the number where it has none."""
    return _enum_names().get(value) or (hex(value) if value >= 0x100 else str(value))


def describe_call(name: str, arguments: Sequence[object], kinds: str) -> str:
    """Write a call as its source would. `kinds` marks enums with "e" and primitive modes with "m"."""
    shown = []
    for kind, value in zip(kinds.ljust(len(arguments)), arguments, strict=False):
        if kind == "m" and isinstance(value, int) and 0 <= value < len(MODE_NAMES):
            shown.append(MODE_NAMES[value])
        elif kind in "em" and isinstance(value, int):
            shown.append(enum_name(value))
        else:
            shown.append(" ".join(reprlib.repr(value).split()))
    return f"{name}({', '.join(shown)})" if shown else name

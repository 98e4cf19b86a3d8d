"""Any of the driver's functions, through ctypes. What a warm frame calls is in generated/driver_functions.py."""

from __future__ import annotations

import ctypes
import functools
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from immediate.core.device.capabilities import Capabilities, survey
from immediate.errors import CanvasError, CommandError, unsupported
from immediate.generated import constants as gl
from immediate.generated.commands import COMMANDS, EMBEDDED_COMMANDS

_TYPES: dict[str, Any] = {
    **{"v": None, "B": ctypes.c_ubyte, "i": ctypes.c_int, "I": ctypes.c_uint, "Q": ctypes.c_uint64},
    **{"n": ctypes.c_ssize_t, "f": ctypes.c_float, "d": ctypes.c_double, "p": ctypes.c_void_p, "o": ctypes.c_void_p},
}

# Reading an error clears it. Each of these calls sets one again, and does nothing else.
_MISTAKES = {
    gl.GL_INVALID_ENUM: ("glEnable", 0),
    gl.GL_INVALID_VALUE: ("glLineWidth", 0),
    gl.GL_INVALID_OPERATION: ("glBindVertexArray", 0xFFFFFFFF),
}
DELETED_SINGLY = ("Program", "Shader", "Sync")
Handle = tuple[str, int]  # An object's kind, as its glDelete function spells it, and the driver's name for it.
NEEDED = "immediate needs OpenGL 3.3 or OpenGL ES 3.0"
_FOR_EMBEDDED = ("glDepthRangef", "glClearDepthf")  # OpenGL 3.3 lacks these, and is never asked to run them.
_ERROR_FLAGS = 8  # A driver may hold one of each kind.


class Driver:
    """One context's functions, each loaded on first use."""

    def __init__(self, load: Callable[[str], int | None]) -> None:
        self._load = load
        self.owned: set[Handle] = set()  # The objects to delete when the canvas closes.
        self.shaders: dict[tuple[int, str], int] = {}  # Those that linker.py has compiled lately, by stage and text.

    @functools.cached_property
    def embedded(self) -> bool:
        """Whether it is OpenGL ES."""
        return self.text(gl.GL_VERSION).startswith("OpenGL ES")

    @functools.cached_property
    def capabilities(self) -> Capabilities:
        return survey(self)

    def has(self, name: str) -> bool:
        """A driver may give an address for any name, so the registry decides."""
        return name in EMBEDDED_COMMANDS or not self.embedded

    def address(self, name: str) -> int:
        if not self.has(name):
            raise unsupported(f"this call on OpenGL ES, which has no {name}")
        if not (address := self._load(name)):
            if name in _FOR_EMBEDDED:
                return 0
            raise CanvasError(f"the driver has no {name}; {NEEDED}")
        return address

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in COMMANDS:
            raise AttributeError(name)
        result, *parameters = (_TYPES[letter] for letter in COMMANDS[name])
        result = ctypes.c_char_p if name.startswith("glGetString") else result
        prototype = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)
        function: Callable[..., Any] = prototype(result, *parameters)(self.address(name))
        setattr(self, name, function)
        return function

    def check_version(self) -> None:
        version = self.text(gl.GL_VERSION)
        found = re.match(r"(?:OpenGL ES )?(\d+)\.(\d+)", version)
        if not found or (int(found[1]), int(found[2])) < ((3, 0) if self.embedded else (3, 3)):
            raise CanvasError(f"{NEEDED}, and this context has {version or 'none'}")

    def numbers(self, enum: int) -> list[float]:
        """Query up to four values."""
        values = ((ctypes.c_float if self.embedded else ctypes.c_double) * 4)()
        (self.glGetFloatv if self.embedded else self.glGetDoublev)(enum, values)
        return list(values)

    def integer(self, enum: int) -> int:
        return int(self.numbers(enum)[0])

    def ask(self, function: str, *arguments: Any) -> int:
        """Call a function whose last argument is an integer to fill."""
        value = ctypes.c_int()
        getattr(self, function)(*arguments, ctypes.byref(value))
        return value.value

    def take_errors(self) -> list[int]:
        return list(islice(iter(self.glGetError, gl.GL_NO_ERROR), _ERROR_FLAGS))

    @contextmanager
    def checked(self, cause: str) -> Iterator[None]:
        """Pass on the driver's error, for calls whose rules only it can apply. A host's earlier error stays its own."""
        earlier = self.take_errors()
        try:
            yield
        finally:
            self.pass_on(self.take_errors(), cause, earlier)

    def pass_on(self, codes: Sequence[int], cause: str, earlier: Sequence[int]) -> None:
        """End a check that found some errors, and that began by taking the `earlier` ones."""
        for function, argument in (_MISTAKES[code] for code in earlier if code in _MISTAKES):
            getattr(self, function)(argument)
        if codes:
            raise CommandError(codes[0], cause)

    def text(self, enum: int) -> str:
        return bytes(self.glGetString(enum) or b"").decode(errors="replace")

    def generate(self, kind: str) -> int:
        """Make one object of a kind, such as "Textures"."""
        name = ctypes.c_uint()
        getattr(self, f"glGen{kind}")(1, ctypes.byref(name))
        self.owned.add((kind, name.value))
        return name.value

    def delete(self, kind: str, name: int) -> None:
        self.owned.discard((kind, name))
        arguments = (name,) if kind in DELETED_SINGLY else (1, ctypes.byref(ctypes.c_uint(name)))
        getattr(self, f"glDelete{kind}")(*arguments)

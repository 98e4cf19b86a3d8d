"""The exceptions that users see, and the words in them."""

from __future__ import annotations

import functools
import inspect
import reprlib
import warnings
from collections.abc import Callable, Collection, Sequence

from immediate.generated import constants
from immediate.generated.constants import GL_INVALID_ENUM, GL_INVALID_OPERATION, GL_INVALID_VALUE

_VENDORS = ("_ARB", "_EXT", "_SGI", "_SGIS", "_NV", "_ATI", "_IBM")
MODE_NAMES = (
    *("GL_POINTS", "GL_LINES", "GL_LINE_LOOP", "GL_LINE_STRIP", "GL_TRIANGLES", "GL_TRIANGLE_STRIP"),
    *("GL_TRIANGLE_FAN", "GL_QUADS", "GL_QUAD_STRIP", "GL_POLYGON"),
)


class Error(Exception):
    """The base of GLError, and of the other errors in the stand-in's `OpenGL.error`."""


class Operation(str):
    """A function's name, which also answers to `__name__` as the function would."""

    @property
    def __name__(self) -> str:
        return str(self)


class GLError(Error):
    """A call broke a rule of OpenGL, and was ignored.

    `err` is the code that glGetError would give, `call` is the function's name, `arguments` are its
    arguments, and `cause` says what was wrong. The other attributes and keywords are as in PyOpenGL's GLError.
    """

    def __init__(
        self,
        err: int = 0,
        call: str = "",
        arguments: tuple[object, ...] = (),
        cause: str = "",
        shown: str = "",
        *,
        result: object = None,
        cArguments: object = None,
        baseOperation: object = None,
        pyArgs: object = None,
        cArgs: object = None,
        description: object = None,
    ) -> None:
        super().__init__(err, call, arguments, cause, shown)
        self.err = err
        self.call = call or getattr(baseOperation, "__name__", "")
        self.arguments = arguments
        self.cause = cause or (description.decode() if isinstance(description, bytes) else description) or ""
        self._shown = shown or self.call
        self.result = result
        self.baseOperation = baseOperation or Operation(call)
        self.cArguments, self.pyArgs, self.cArgs = (
            arguments if given is None else given for given in (cArguments, pyArgs, cArgs)
        )
        self.description = description or enum_words(err).encode()

    def __str__(self) -> str:
        code = enum_name(self.err) if isinstance(self.err, int) else self.err
        return ": ".join(str(part) for part in (self._shown, self.err and code, self.cause) if part)


class UnsupportedError(NotImplementedError):
    """The call is valid OpenGL, but immediate does not support it. This is raised even with errors="flag"."""


class CanvasError(RuntimeError):
    """A canvas could not be made, or there is none to draw on."""


class Refusal(Exception):
    """A command, or a part that it shares, cannot do what it was asked. Its message is one line."""


COMPLAINTS = (CanvasError, TypeError, ValueError, OverflowError, MemoryError)


def renamed(call: str, error: Exception) -> Exception:
    """Name the call in a complaint. The result is of the plain kind, since a subclass may want other arguments."""
    kind = next(kind for kind in COMPLAINTS if isinstance(error, kind))
    return kind(f"{call}: {str(error).removeprefix(f'{call}: ')}")


class SloppyCallWarning(RuntimeWarning):
    """A call through `import OpenGL` was wrong, but PyOpenGL would accept it, so it is a warning and not an error."""


class Leniency:
    """Whether faults that do not stop a program under PyOpenGL are let pass here. The stand-in turns it on."""

    def __init__(self) -> None:
        self.on = False
        self.needs_canvas = True  # Whether a call with no canvas raises.
        # Gives the result of a query that was ignored, from its name, its arguments and the usual result.
        self.blank_result: Callable[[str, tuple[object, ...], object], object] = lambda name, arguments, usual: usual
        self.without_canvas: Callable[[str, tuple[object, ...]], object] = self.ignore  # Takes a call that has none.
        self.running: Callable[[], str] = str  # Names the command in progress. A compiled one has no frame to tell it.
        self.warned: set[tuple[str, str]] = set()

    def ignore(self, call: str, arguments: tuple[object, ...]) -> None:
        self.warn("no canvas", "no window is open, so the call is ignored", call)

    def warn(self, topic: str, message: str, call: str = "") -> None:
        """Warn at the program's own line, once for each topic and call. A missing canvas is one fault for all."""
        if call and (topic, call) in self.warned:  # The fault may lie in an inner loop.
            return
        call = call or self.running()
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith("immediate."):
            if frame.f_code.co_name.startswith("gl"):  # The outermost is the one that the program called.
                call = frame.f_code.co_name
            frame, level = frame.f_back, level + 1
        if (key := (topic, "" if topic == "no canvas" else call)) not in self.warned:
            self.warned.add(key)
            warnings.warn(f"{call}: {message}" if call else message, SloppyCallWarning, stacklevel=level)


leniency = Leniency()


class StrayPointerError(TypeError):
    """Data was given where an offset was due. A driver takes its address for the offset, and finds nothing there."""


class BuildError(Exception):
    """The driver refused a shader or a program. The message is its log."""


class AssemblyError(Exception):
    """An assembly program cannot be loaded. The position is an offset into its text."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(position, cause)
        self.position = position
        self.cause = cause


class CommandError(Exception):
    """A GL error on its way up to the entry point, which knows the call's name and the error mode."""

    def __init__(self, code: int, cause: str) -> None:
        super().__init__(code, cause)
        self.code = code
        self.cause = cause

    def explain(self, call: str) -> str:
        return self.cause.replace("{call}", call)


class NotListable(CommandError):
    """The error of a command that no display list may hold. It belongs to the compiling, and is not stored."""


def invalid_enum(value: int, expected: str) -> CommandError:
    return CommandError(GL_INVALID_ENUM, f"{enum_name(value)} is not {expected}")


def invalid_value(cause: str) -> CommandError:
    return CommandError(GL_INVALID_VALUE, cause)


def invalid_operation(cause: str) -> CommandError:
    return CommandError(GL_INVALID_OPERATION, cause)


def inside_begin() -> CommandError:
    return invalid_operation("{call} is not allowed between glBegin and glEnd")


def image_unit_only() -> CommandError:
    return invalid_operation(
        "the active texture unit is for shaders only; select one of GL_TEXTURE0 to GL_TEXTURE7 with glActiveTexture"
    )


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
    # An extension's spelling serves only where OpenGL has none.
    for name, value in sorted(vars(constants).items(), key=lambda item: item[0].endswith(_VENDORS)):
        # Small values and bits have many names each, so a number says more than a guess.
        if name.startswith("GL_") and value >= 0x100 and not name.endswith("_BIT"):
            names.setdefault(value, name)
    return names


def enum_name(value: int) -> str:
    """Return the constant's name, or the number where it has none."""
    return _enum_names().get(value) or (hex(value) if value >= 0x100 else str(value))


def enum_words(code: int) -> str:
    """Return an error code in the words of gluErrorString, such as "invalid operation"."""
    words = enum_name(code).removeprefix("GL_").replace("_", " ").lower() if isinstance(code, int) and code else ""
    return words.replace("invalid enum", "invalid enumerant")


def describe_characters(characters: Collection[str]) -> str:
    """Name the first few, by their codes too, since a terminal's font may lack them as well."""
    named = ", ".join(f"{each!r} (U+{ord(each):04X})" for each in sorted(characters)[:3])
    return f"{named} and {len(characters) - 3} more" if len(characters) > 3 else named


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

"""The errors of this package, worded as a driver's log."""

from __future__ import annotations

from immediate.errors import BuildError

STRING_SHIFT = 32  # A line's number has the number of its source string, which #line can set, above this many bits.


def string_and_line(line: int) -> tuple[int, int]:
    return divmod(line, 1 << STRING_SHIFT)


def error(line: int, cause: str) -> BuildError:
    return BuildError("{}:{}: error: {}\n".format(*string_and_line(line), cause))


def lacking(line: int, feature: str) -> BuildError:
    return error(line, f"this driver is OpenGL ES, which lacks {feature}")

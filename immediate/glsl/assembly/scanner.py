"""Split an assembly program into tokens. It reads only as far as it is asked, since anything may follow END."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import NamedTuple

from immediate.errors import AssemblyError

_BLANK = re.compile(r"[ \t\r\n]+|#[^\r\n]*")
_TOKEN = re.compile(
    r"(?P<name>[A-Za-z_$][\w$]*)|[123]D\b|\.\.|(?P<number>\d+(?=\.\.)|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)|.|",
    re.ASCII | re.DOTALL,
)
_SHOWN = 40  # Characters of a token, in an error.


class Token(NamedTuple):
    text: str  # Empty at the end.
    kind: str  # "name", "number" or "".
    position: int

    def __str__(self) -> str:
        return ascii(self.text[:_SHOWN]) if self.text else "the end of the program"

    def error(self, cause: str) -> AssemblyError:
        return AssemblyError(self.position, cause)


class Scanner:
    def __init__(self, text: str, start: int) -> None:
        self._text = text
        self.token = self._read(start)  # The next to be taken.

    def _read(self, position: int) -> Token:
        while blank := _BLANK.match(self._text, position):
            position = blank.end()
        found = _TOKEN.match(self._text, position)
        assert found
        return Token(found[0], found.lastgroup or "", position)

    def following(self) -> Token:
        return self._read(self.token.position + len(self.token.text))

    def take(self) -> Token:
        taken, self.token = self.token, self.following()
        return taken

    def accept(self, text: str) -> bool:
        """Take the next token if it is this one."""
        return self.token.text == text and bool(self.take())

    def unexpected(self, expected: str) -> AssemblyError:
        return self.token.error(f"expected {expected}, but found {self.token}")

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    def one_of(self, texts: Container[str], expected: str) -> str:
        if self.token.text not in texts:
            raise self.unexpected(expected)
        return self.take().text

    def sign(self) -> str:
        """Take an optional sign, and return it if it is a minus."""
        return "" if self.accept("+") or not self.accept("-") else "-"

    def integer(self, lowest: int, highest: int) -> int:
        digits = self.token.text.lstrip("0") or "0"
        if not (self.token.kind == "number" and digits.isdecimal() and len(digits) < 10):
            raise self.unexpected(f"an integer from {lowest} to {highest}")
        if not lowest <= int(digits) <= highest:
            raise self.token.error(f"{digits} is not in the range from {lowest} to {highest}")
        self.take()
        return int(digits)

    def number(self) -> float:
        if self.token.kind != "number":
            raise self.unexpected("a number")
        return float(self.take().text)

"""The file of `--input` and `--record-input`. It is a stored format: what a release has read, every later one reads."""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterable

from immediate.inputs.actions import InputAction, read_action

Line = tuple[int, InputAction]  # The frame before which it happens, and what happens.

_HEADING = "# Input for `immediate run --input`, format 1. Each line is a frame, an action and its arguments.\n"
# A word in quotes, a comment, or a bare word.
_WORD = re.compile(r'("(?:[^"\\]|\\.)*")(?=[\s#]|$)|(#.*)|(\S+)')
_FRAME = re.compile("[0-9]{1,9}")


def _words(line: str) -> list[str]:
    words: list[str] = []
    for quoted, comment, bare in _WORD.findall(line):
        if comment:
            if len(words) == 2 and words[1].lower() in ("press", "down", "up", "type"):
                raise ValueError(f'{words[1].lower()} has only a comment after it; put quotes round a #, as in "#"')
            break
        if len(bare) > 1 and bare.startswith('"'):
            raise ValueError("a quote is not closed")
        is_text = len(words) > 1 and words[1].lower() == "type"  # As the # is in `type C#`.
        word = bare if is_text else bare.partition("#")[0]
        if "\ufffd" in quoted + word:
            raise ValueError("it is not UTF-8; save the file as UTF-8")
        if word != bare:
            return [*words, word]
        try:
            words.append(json.loads(quoted, strict=False) if quoted else bare)
        except json.JSONDecodeError:
            raise ValueError(r"in quotes, a backslash must start \", \\, \n, \t or \uXXXX") from None
    return words


def _read_line(line: str) -> Line | None:
    if not (words := _words(line)):
        return None
    if not _FRAME.fullmatch(words[0]):
        raise ValueError(f"{words[0][:40]!r} is not a frame's number; a line starts with one, as in `3 press l`")
    if len(words) == 1:
        raise ValueError("the frame's number needs an action after it, as in `3 press l`")
    return int(words[0]), read_action(words[1], words[2:])


def read(data: bytes) -> list[Line]:
    """Raises ValueError, which names the first faulty line."""
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8"
    lines = []
    for number, line in enumerate(re.split("\r\n|\r|\n", data.decode(encoding, "replace")), 1):
        try:
            lines.append(_read_line(line.lstrip("\ufeff")))  # Files that were joined have a mark at each start.
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    return list(filter(None, lines))


def write(lines: Iterable[Line]) -> bytes:
    return "".join((_HEADING, *(f"{frame} {action}\n" for frame, action in lines))).encode()

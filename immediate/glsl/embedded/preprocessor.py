"""Carry out a shader's directives, as a driver of GLSL 3.30 core with no extensions would."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from immediate.glsl import limits
from immediate.glsl.embedded.conditions import evaluate
from immediate.glsl.embedded.refusals import STRING_SHIFT, error, lacking, string_and_line
from immediate.glsl.macros import Expander, Macro

_WORD = re.compile(
    r"[A-Za-z_]\w*|[(),;]|0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*|<<=?|>>=?|\+\+|--|&&|\|\||\^\^|##|[-+*/%<>=!&|^]=|\S",
    re.ASCII,
)
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(\*/|\Z)", re.DOTALL)
_CONTINUED = re.compile(r"^(?:[^\n]*\\\n)+[^\n]*", re.MULTILINE)
_WITH_PARAMETERS = re.compile(r"\s*#\s*define\s+\w+\(")
_HIDDEN_BREAK = "\r"  # The end of a line within a comment, which does not end a directive.
_VERSIONS = (330, *range(400, 461, 10))
_PLACES = ("__FILE__", "__LINE__")
_LAST_LINE = (1 << 30) - 1


class Preprocessed(NamedTuple):
    words: list[str]
    lines: list[int]
    all_invariant: bool


@dataclass
class _Conditional:
    line: int
    active: bool
    undecided: bool  # It stands in active code, and has not taken a branch yet.
    had_else: bool = False


def _without_comment(comment: re.Match[str]) -> str:
    if comment[1] == "":
        raise error(comment.string.count("\n", 0, comment.start()) + 1, "a /* comment has no closing */")
    return " " + _HIDDEN_BREAK * comment[0].count("\n")


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not empty, without comments, after its number."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\\\n" in text:
        text = _CONTINUED.sub(lambda found: found[0].replace("\\\n", "") + "\n" * found[0].count("\\\n"), text)
    number = 1
    for row in _COMMENT.sub(_without_comment, text).split("\n"):
        if row:
            yield number, row
        number += 1 + row.count(_HIDDEN_BREAK)


class _Preprocessor(Expander):
    def __init__(self) -> None:
        super().__init__()
        self.macros = {name: Macro(None, []) for name in _PLACES}
        self.macros |= {name: Macro(None, ["1"]) for name in ("GL_core_profile", "GL_FRAGMENT_PRECISION_HIGH")}
        self.macros["__VERSION__"] = Macro(None, ["330"])
        self._conditionals: list[_Conditional] = []
        self._shift = 0  # From a line's place in the text to its number.
        self._all_invariant = False

    def misused(self, name: str) -> None:
        raise error(self.line, f"the arguments of the macro {name} do not fit its parameters")

    def replacement(self, name: str) -> list[str]:
        return [str(string_and_line(self.line)[_PLACES.index(name)])] if name in _PLACES else self.macros[name].body

    def run(self, text: str) -> Preprocessed:
        words: list[str] = []
        lines: list[int] = []
        start, active = 0, True  # The words from `start` on have not been expanded.
        for number, row in _rows(text):
            if row.lstrip().startswith("#"):
                if start < len(words):
                    words[start:], lines[start:] = self.expand(words[start:], lines[start:])
                    start = len(words)
                self._directive(row, number, active)
                active = not self._conditionals or self._conditionals[-1].active
            elif active:
                for line, part in enumerate(row.split(_HIDDEN_BREAK), number + self._shift):
                    found = _words(part, line)
                    words += found
                    lines += [line] * len(found)
        if self._conditionals:
            raise error(self._conditionals[-1].line, "#if has no #endif")
        words[start:], lines[start:] = self.expand(words[start:], lines[start:])
        return Preprocessed(words, lines, self._all_invariant)

    def _directive(self, row: str, number: int, active: bool) -> None:
        line = number + self._shift
        kind, *words = _words(row, line)[1:] or [""]
        if kind in ("if", "ifdef", "ifndef"):
            self._conditionals.append(_Conditional(line, False, active))
            limits.enforce(len(self._conditionals), limits.CONDITIONAL_DEPTH, "nested #if directives", line)
            self._branch(kind, words, line)
        elif kind in ("elif", "else", "endif"):
            if not self._conditionals or (kind != "endif" and self._conditionals[-1].had_else):
                raise error(line, f"#{kind} has no #if")
            if kind == "endif":
                self._conditionals.pop()
            else:
                self._branch(kind, words, line)
        elif not active or not kind:
            return
        elif kind in ("define", "undef"):
            self._define(words, row if kind == "define" else "", line)
        elif kind == "line":
            self._renumber(words, number + row.count(_HIDDEN_BREAK) + 1, line)
        elif kind == "pragma":
            self._all_invariant |= "".join(words) == "STDGLinvariant(all)"
        elif kind == "extension":
            _check_extension(words, line)
        elif kind == "version":
            if not words or words[0] not in map(str, _VERSIONS):
                raise error(line, f"GLSL {' '.join(words[:1])} is not supported")
            self.macros["__VERSION__"] = Macro(None, words[:1])
        else:
            raise error(line, " ".join(row.split()) if kind == "error" else f"#{kind} is not a directive")

    def _define(self, words: list[str], definition: str, line: int) -> None:
        """With no `definition`, forget the macro."""
        if not words or not words[0].isidentifier():
            raise error(line, "a macro needs a name")
        if words[0].startswith("GL_") or words[0] in (*_PLACES, "__VERSION__", "defined"):
            raise error(line, f"the name {words[0]} is reserved")
        if not definition:
            self.macros.pop(words[0], None)
            return
        macro = Macro.of(words[1:], bool(_WITH_PARAMETERS.match(definition)))
        if self.macros.setdefault(words[0], macro) != macro:
            raise error(line, f"the macro {words[0]} is redefined with a different body")

    def _branch(self, kind: str, words: list[str], line: int) -> None:
        conditional = self._conditionals[-1]
        conditional.had_else = kind == "else"
        if not conditional.undecided or kind == "else":
            conditional.active = conditional.undecided
        elif kind in ("if", "elif"):
            conditional.active = bool(self._values(words, line, 1)[0])
        elif words and words[0].isidentifier():
            conditional.active = (words[0] in self.macros) == (kind == "ifdef")
        else:
            raise error(line, f"#{kind} needs a name")
        conditional.undecided &= not conditional.active

    def _values(self, words: list[str], line: int, most: int) -> list[int]:
        words = self._tested(words)
        values = evaluate(self._tested(self.expand(words, [line] * len(words))[0]), line)
        if len(values) > most:
            raise error(line, "a directive has too many values")
        return values

    def _tested(self, words: list[str]) -> list[str]:
        """Replace each use of `defined` by its value."""
        result, place = [], 0
        while place < len(words):
            word, after = words[place], words[place + 1 : place + 4]
            place += 1
            if word == "defined" and after:
                bracketed = after[::2] == ["(", ")"]
                word = str(int(after[bracketed] in self.macros))
                place += 3 if bracketed else 1
            result.append(word)
        return result

    def _renumber(self, words: list[str], following: int, line: int) -> None:
        number, string, *_ = *self._values(words, line, 2), string_and_line(line)[0]
        self._shift = ((string & _LAST_LINE) << STRING_SHIFT) + (number & _LAST_LINE) - following


def _words(row: str, line: int) -> list[str]:
    words = _WORD.findall(row)
    if len(row) > limits.WORD_LENGTH:
        limits.enforce(max(map(len, words), default=0), limits.WORD_LENGTH, "characters in a name or a number", line)
    return words


def _check_extension(words: list[str], line: int) -> None:
    if len(words) != 3 or words[1] != ":" or words[2] not in ("require", "enable", "warn", "disable"):
        raise error(line, "#extension needs a name, a colon, and require, enable, warn or disable")
    if words[0] == "all" and words[2] in ("require", "enable"):
        raise error(line, f"a shader cannot {words[2]} all extensions")
    if words[2] == "require":
        raise lacking(line, f"the extension {words[0]}")


def preprocess(text: str) -> Preprocessed:
    return _Preprocessor().run(text)

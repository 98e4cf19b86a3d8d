"""Expand a shader's macros, as the C preprocessor does."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from immediate.glsl import limits

_Expansion = Generator[list[str], list[str], list[str]]  # It yields each argument, and is sent that expanded.


class Macro(NamedTuple):
    parameters: dict[str, int] | None
    body: list[str]

    @classmethod
    def of(cls, words: list[str], takes_arguments: bool) -> Macro:
        """`words` are those that follow the macro's name in its #define."""
        if not (takes_arguments and ")" in words):
            return cls(None, words)
        end = words.index(")")
        return cls({word: place for place, word in enumerate(words[1:end:2])}, words[end + 1 :])


class _End(str):
    """A macro's name, as the mark of where its replacement ends."""


class _Final(str):
    """A macro's name that came out of that macro, and so is never replaced."""


class Expander:
    def __init__(self) -> None:
        self.macros: dict[str, Macro] = {}
        self.line = 0  # Of the word that is being replaced.
        self._open: set[str] = set()  # The macros whose replacements are being read.
        self._work = 0

    def misused(self, name: str) -> None:
        """Called for a macro whose arguments do not fit it. If this returns, those that it lacks are empty."""

    def replacement(self, name: str) -> list[str]:
        """Return what a macro without parameters stands for."""
        return self.macros[name].body

    def expand(self, words: list[str], lines: list[int]) -> tuple[list[str], list[int]]:
        """Return the words that result, and the line of each. Raise BuildError if that takes too much."""
        names = self.macros.keys()
        rest, done = words[::-1], 0
        result: list[str] = []
        result_lines: list[int] = []
        for place in [place for place, word in enumerate(words) if word in names]:
            if place < done:
                continue
            self.line, macro = lines[place], self.macros[words[place]]
            if macro.parameters is None and len(macro.body) == 1 and macro.body[0] not in names:
                replaced, after = macro.body, place + 1
            else:
                del rest[len(words) - place :]
                replaced = self._run(rest)
                after = len(words) - len(rest)
            result += words[done:place] + replaced
            result_lines += lines[done:place] + [self.line] * len(replaced)
            done = after
        return result + words[done:], result_lines + lines[done:]

    def _spend(self, tokens: int) -> None:
        self._work += tokens
        limits.enforce(self._work, limits.EXPANDED_TOKENS, "tokens of macro expansion", self.line)

    def _run(self, rest: list[str]) -> list[str]:
        """Replace the last word of `rest`. Arguments nest deeper than Python's stack may."""
        stack = [self._expansion(rest, len(rest) - 1)]
        result: list[str] | None = None
        while stack:
            try:
                argument = next(stack[-1]) if result is None else stack[-1].send(result)
            except StopIteration as finished:
                stack.pop()
                result = finished.value
            else:
                stack.append(self._expansion(argument[::-1], 0))
                result = None
        return result or []

    def _expansion(self, rest: list[str], kept: int) -> _Expansion:
        """Read `rest` from its end until `kept` words are left, or fewer if a macro takes those as arguments."""
        macros, result = self.macros, []
        while len(rest) > kept:
            word = rest.pop()
            if word not in macros or type(word) is _Final:
                result.append(word)
            elif type(word) is _End:
                self._open.remove(word)
            elif word in self._open:
                result.append(_Final(word))
            elif macros[word].parameters is None:
                self._push(word, self.replacement(word), rest)
            elif (arguments := self._take_arguments(word, rest)) is None:
                result.append(word)
            else:
                kept = min(kept, len(rest))
                self._push(word, (yield from self._substitution(macros[word], arguments)), rest)
        return result

    def _push(self, name: str, words: list[str], rest: list[str]) -> None:
        self._open.add(name)
        limits.enforce(len(self._open), limits.MACRO_DEPTH, "nested macros", self.line)
        self._spend(len(self.macros[name].body) or 1)
        rest.append(_End(name))
        rest += _pasted(words, self.line)[::-1] if "##" in words else words[::-1]

    def _take_arguments(self, name: str, rest: list[str]) -> list[list[str]] | None:
        while rest and type(rest[-1]) is _End:
            self._open.remove(rest.pop())
        if not rest or rest[-1] != "(":
            return None
        rest.pop()
        arguments: list[list[str]] = [[]]
        depth, before = 0, len(rest)
        while rest and (depth := depth + ((word := rest.pop()) == "(") - (word == ")")) >= 0:
            if type(word) is _End:
                self._open.remove(word)
            elif word == "," and not depth:
                arguments.append([])
            else:
                arguments[-1].append(_Final(word) if word in self._open else word)
        self._spend(before - len(rest))
        wanted = len(self.macros[name].parameters or ())
        if depth >= 0 or (len(arguments) != wanted and (wanted or arguments != [[]])):
            self.misused(name)
        return arguments

    def _substitution(self, macro: Macro, arguments: list[list[str]]) -> _Expansion:
        parameters, body = macro.parameters or {}, macro.body
        expanded: dict[str, list[str]] = {}
        result: list[str] = []
        for place, word in enumerate(body):
            if word not in parameters:
                result.append(word)
                continue
            argument = arguments[parameters[word]] if parameters[word] < len(arguments) else []
            if "##" in body[max(place - 1, 0) : place + 2]:
                argument = argument or [""]
            elif not self.macros.keys().isdisjoint(argument):
                if word not in expanded:
                    expanded[word] = yield argument
                argument = expanded[word]
            self._spend(len(argument))
            result += argument
        return result


def _pasted(words: list[str], line: int) -> list[str]:
    result, pasting = [""], False
    for word in words:
        if pasting:
            result[-1] += word
            limits.enforce(len(result[-1]), limits.WORD_LENGTH, "characters in a name or a number", line)
        elif word != "##":
            result.append(word)
        pasting = word == "##"
    return [word for word in result if word]

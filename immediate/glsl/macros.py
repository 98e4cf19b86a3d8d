"""Expand a shader's macros, only to measure what the driver will get. The driver does the real preprocessing.

No #if is evaluated. Every branch counts, and a macro with several definitions has its longest.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from immediate.glsl import limits
from immediate.glsl.tokens import Token, Tokens, texts

_Pending = tuple[str, int, frozenset[str]]  # Text, line, and the macros that it came out of.


class Word(NamedTuple):
    text: str  # A token, or "#if", "#else" or "#endif" for a directive of that kind.
    line: int


class _Macro(NamedTuple):
    parameters: dict[str, int] | None
    body: list[str]


class _Expander:
    def __init__(self) -> None:
        self._macros: dict[str, _Macro] = {}
        self._work = 0

    def define(self, words: list[str], takes_arguments: bool) -> None:
        name, *body = words
        parameters = None
        if takes_arguments and ")" in body:
            end = body.index(")")
            parameters, body = {word: place for place, word in enumerate(body[1:end:2])}, body[end + 1 :]
        if name not in self._macros or len(body) >= len(self._macros[name].body):
            self._macros[name] = _Macro(parameters, body)

    def forget(self, name: str) -> None:
        self._macros.pop(name, None)

    def _spend(self, tokens: int, line: int) -> None:
        self._work += tokens
        limits.enforce(self._work, limits.EXPANDED_TOKENS, "tokens in expanding macros", line)

    def _take_arguments(self, pending: list[_Pending]) -> list[list[_Pending]]:
        line = pending.pop()[1]
        arguments: list[list[_Pending]] = [[]]
        depth, before = 0, len(pending)
        while pending and (depth := depth + (pending[-1][0] == "(") - (pending[-1][0] == ")")) >= 0:
            if (token := pending.pop())[0] == "," and not depth:
                arguments.append([])
            else:
                arguments[-1].append(token)
        del pending[-1:]
        self._spend(before - len(pending), line)
        return arguments

    def expand(self, tokens: list[Token]) -> Iterator[Word]:
        outside: frozenset[str] = frozenset()
        pending = [(token.text, token.line, outside) for token in reversed(tokens)]
        while pending:
            text, line, within = pending.pop()
            macro = None if text in within else self._macros.get(text)
            if not macro or (macro.parameters is not None and not (pending and pending[-1][0] == "(")):
                yield Word(text, line)
                continue
            within |= {text}
            limits.enforce(len(within), limits.MACRO_DEPTH, "macros within each other", line)
            self._spend(len(within) // 8, line)
            arguments = [] if macro.parameters is None else self._take_arguments(pending)
            for word in reversed(macro.body):
                place = macro.parameters.get(word, len(arguments)) if macro.parameters else len(arguments)
                replacement = arguments[place] if place < len(arguments) else [(word, line, within)]
                self._spend(len(replacement) or 1, line)
                pending += reversed(replacement)


def expanded(tokens: Tokens) -> Iterator[Word]:
    """Yield the code. Raise BuildError if that takes too much."""
    expander, depth = _Expander(), 0
    attached = {
        after for before, after in pairwise(tokens.everything) if after.text == "(" and before.text.isidentifier()
    }
    starts = {token: directive[0] for directive in tokens.directives for token in directive}
    for start, group in groupby(tokens.words, starts.get):
        run = list(group)
        if not start:
            yield from expander.expand(run)
            continue
        kind = "".join(texts(run[1:2]))
        if kind == "define" and run[2:]:
            expander.define(texts(run[2:]), not attached.isdisjoint(run[3:4]))
        elif kind == "undef" and run[2:]:
            expander.forget(run[2].text)
        elif kind in ("if", "elif", "line"):
            for _ in expander.expand(run[2:]):
                pass
        if kind in ("if", "ifdef", "ifndef"):
            limits.enforce(depth := depth + 1, limits.CONDITIONAL_DEPTH, "#if within each other", start.line)
            yield Word("#if", start.line)
        elif depth and kind in ("elif", "else", "endif"):
            depth -= kind == "endif"
            yield Word("#endif" if kind == "endif" else "#else", start.line)

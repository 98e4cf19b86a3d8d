"""Split GLSL into tokens that can be rewritten in place. Joining them again keeps every line where it was."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_TOKEN = re.compile(
    r"//(?:\\\n|[^\n])*|/\*.*?(?:\*/|\Z)|\\\n|[ \t]+|[A-Za-z_]\w*|\.?\d(?:[eE][+-]|[\w.])*|.", re.DOTALL | re.ASCII
)
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}", "))")  # The translator closes a wrapped call with the last.


@dataclass(eq=False)
class Token:
    text: str
    line: int
    conditional: bool  # Within an #if.


@dataclass
class Tokens:
    everything: list[Token]
    words: list[Token]  # Without spaces and comments.
    code: list[Token]  # Without directives too.
    directives: list[list[Token]]  # The words of each, from its "#".

    def __str__(self) -> str:
        return "".join(token.text for token in self.everything)


def tokenize(source: str) -> Tokens:
    tokens = Tokens([], [], [], [])
    directive: list[Token] | None = None
    line, depth, line_is_empty = 1, 0, True
    for text in _TOKEN.findall(re.sub(r"\r\n?", "\n", source.removeprefix("\ufeff"))):
        token = Token(text, line, depth > 0)
        tokens.everything.append(token)
        line += text.count("\n")
        if text == "\n":
            directive, line_is_empty = None, True
        elif not text.isspace() and not text.startswith(("//", "/*", "\\\n")):
            if text == "#" and line_is_empty:
                tokens.directives.append(directive := [])
            elif directive is not None and len(directive) == 1:
                depth += text.startswith("if") - (text == "endif")
            tokens.words.append(token)
            (tokens.code if directive is None else directive).append(token)
            line_is_empty = False
    return tokens


def texts(tokens: Iterable[Token]) -> list[str]:
    return [token.text for token in tokens]


def blank(tokens: Iterable[Token]) -> None:
    for token in tokens:
        token.text = " " * len(token.text)


def nesting(tokens: Iterable[Token]) -> Iterator[tuple[int, Token]]:
    """Yield each token with the number of brackets around it."""
    depth = 0
    for token in tokens:
        depth = max(depth - (token.text in CLOSING), 0)
        yield depth, token
        depth += token.text in OPENING


def closers(tokens: list[Token]) -> dict[int, int]:
    """Return the place of each closing bracket, by that of its opening one."""
    found, unclosed = {}, []
    for place, token in enumerate(tokens):
        if token.text in OPENING:
            unclosed.append(place)
        elif token.text in CLOSING and unclosed:
            found[unclosed.pop()] = place
    return found


def statements(code: Iterable[Token]) -> Iterator[list[Token]]:
    """Yield the outermost statements that end in a semicolon, which leaves out the bodies of functions."""
    statement: list[Token] = []
    in_function = False
    for depth, token in nesting(code):
        if not depth and token.text == "{":
            in_function = texts(statement[-1:]) == [")"]
        statement.append(token)
        if not depth and token.text == ("}" if in_function else ";"):
            if not in_function:
                yield statement
            statement, in_function = [], False


def insert_declarations(tokens: Tokens, declarations: str) -> None:
    """Put text at the top, but after the #extension lines, which must come before any declaration."""
    last = max((words[0].line for words in tokens.directives if texts(words[1:2]) == ["extension"]), default=0)
    place, line = 0, 0
    if last:
        ends = (n for n, t in enumerate(tokens.everything) if t.text == "\n" and t.line >= last and not t.conditional)
        place = next(ends, len(tokens.everything) - 1) + 1
        line = tokens.everything[place - 1].line
    tokens.everything.insert(place, Token(f"\n{declarations}#line {line + 1}\n", line, False))

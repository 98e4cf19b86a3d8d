"""Hold a shader to the limits, before the translator or the driver works on it."""

from __future__ import annotations

import ast
import contextlib
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from immediate.glsl import limits
from immediate.glsl.macros import Expander, Macro
from immediate.glsl.tokens import CLOSING, OPENING, Tokens, texts
from immediate.glsl.types import BASIC_TYPE

_LOOPS = ("for", "while", "do")
_DEEPENING = {*"+-*/%<>=!~&|^?.", "if", *_LOOPS}
_INTEGER = re.compile(r"(0[xX][0-9a-fA-F]{1,16}|[1-9][0-9]{0,19}|0)[uU]?")
_LONGEST_CONSTANT = 32  # Tokens.
_OPERATORS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.floordiv,
    ast.LShift: lambda value, places: value << min(places, 32),
}


class Word(NamedTuple):
    text: str  # A token, or "#if", "#else" or "#endif" for a directive of that kind.
    line: int


def _expanded(tokens: Tokens) -> Iterator[Word]:
    """Yield the most that the driver may get: every branch counts, and a macro has its longest definition."""
    expander, depth = Expander(), 0
    attached = {
        after for before, after in pairwise(tokens.everything) if after.text == "(" and before.text.isidentifier()
    }
    starts = {token: directive[0] for directive in tokens.directives for token in directive}
    for start, group in groupby(tokens.words, starts.get):
        run = list(group)
        words, lines = texts(run), [token.line for token in run]
        if not start:
            yield from map(Word, *expander.expand(words, lines))
            continue
        kind = "".join(words[1:2])
        if kind == "define" and run[2:]:
            macro = Macro.of(words[3:], not attached.isdisjoint(run[3:4]))
            if len(macro.body) >= len(expander.macros.get(words[2], macro).body):
                expander.macros[words[2]] = macro
        elif kind == "undef" and run[2:]:
            expander.macros.pop(words[2], None)
        elif kind in ("if", "elif", "line"):
            expander.expand(words[2:], lines[2:])
        if kind in ("if", "ifdef", "ifndef"):
            limits.enforce(depth := depth + 1, limits.CONDITIONAL_DEPTH, "nested #if directives", start.line)
            yield Word("#if", start.line)
        elif depth and kind in ("elif", "else", "endif"):
            depth -= kind == "endif"
            yield Word("#endif" if kind == "endif" else "#else", start.line)


@dataclass
class _Level:
    """What is known of the code within one pair of brackets."""

    above: int = 0  # The depth at the opening bracket.
    outer_loops: int = 0
    deepest: int = 0  # Of the statements or arguments that are finished.
    # Of the present one: its operators, its deepest brackets, and its loops.
    chain: int = 0
    inner: int = 0
    loops: int = 0

    def finish(self) -> None:
        self.deepest = max(self.deepest, self.chain + self.inner)
        self.chain = self.inner = self.loops = 0


def _check_depth(words: list[Word]) -> None:
    """Compilers walk the syntax tree by recursion. In it, each operator of a chain lies below the next."""
    levels, branches = [_Level()], []
    for (text, line), after in zip(words, [*words[1:], Word("", 0)], strict=False):
        level = levels[-1]
        if text in _DEEPENING:
            level.chain += 1
            level.loops += text in _LOOPS
            limits.enforce(level.outer_loops + level.loops, limits.LOOP_DEPTH, "nested loops", line)
        elif text in OPENING:
            levels.append(level := _Level(level.above + level.chain + 1, level.outer_loops + level.loops))
        elif text in CLOSING and len(levels) > 1:
            levels.pop().finish()
            levels[-1].inner = max(levels[-1].inner, level.deepest + 1)
            level = levels[-1]
        elif text == "#if":
            branches.append(len(levels))
        elif text == "#else":  # Each branch may open the same bracket.
            del levels[branches[-1] :]
        elif text == "#endif":
            branches.pop()
        elif text not in (",", ";"):
            continue
        depth = level.above + level.chain + level.inner
        limits.enforce(depth, limits.EXPRESSION_DEPTH, "nested brackets, operators and branches", line)
        if text in (",", ";", "}"):
            level.loops = 0
            if after.text != "else":
                level.finish()


def _evaluate(node: ast.expr) -> int:
    if isinstance(node, ast.Constant) and isinstance(node.value, int):
        return node.value
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        return min(_OPERATORS[type(node.op)](_evaluate(node.left), _evaluate(node.right)), 1 << 32)
    raise ValueError


def _constant(code: list[str], start: int, end: str, names: Mapping[str, int]) -> int:
    """Return the integer that runs from `start` to the token `end`, or 0 if it is not a simple one."""
    expression = ""
    for text in code[start : start + _LONGEST_CONSTANT]:
        if text == end:
            with contextlib.suppress(SyntaxError, ValueError, ZeroDivisionError):
                return max(_evaluate(ast.parse(expression.strip(), mode="eval").body), 0)
            break
        if number := _INTEGER.fullmatch(text):
            expression += f" {int(number[1], 0)} "
        elif text in names or text in tuple("+-*/<()"):
            expression += f" {names[text]} " if text in names else text
        else:
            break
    return 0


def _check_arrays(words: list[Word]) -> None:
    code = ["", "", *(word.text for word in words)]
    constants: dict[str, int] = {}
    for place, (text, line) in enumerate(words, 2):
        if text == "=" and code[place - 2] in ("int", "uint"):
            constants[code[place - 1]] = _constant(code, place + 1, ";", constants)
        elif text == "[":
            # A constant index sizes an array too, but a name there may be a variable.
            declares = any(map(BASIC_TYPE.fullmatch, code[place - 2 : place]))
            length = _constant(code, place + 1, "]", constants if declares else {})
            limits.enforce(length, limits.ARRAY_LENGTH, "elements in an array", line)


def _check_calls(words: list[Word]) -> None:
    """Drivers inline every call. Overloads count as the largest of them."""
    sizes: dict[str, int] = {}
    function, before, depth, size = "", "", 0, 0
    for text, line in words:
        if text == "(":
            if depth:
                size += sizes.get(before, 0)
                limits.enforce(size, limits.INLINED_TOKENS, "tokens in a function and all that it calls", line)
            elif before.isidentifier():
                function, size = before, 0
        depth = max(depth + (text == "{") - (text == "}"), 0)
        size, before = size + 1, text
        if text == "}" and not depth:
            sizes[function], function = max(size, sizes.get(function, 0)), "#"


def check(tokens: Tokens) -> None:
    """Raise BuildError for a shader that is past a limit."""
    limits.enforce(len(tokens.words), limits.SOURCE_TOKENS, "tokens")
    for token in tokens.words:
        if len(token.text) > limits.WORD_LENGTH:
            limits.enforce(len(token.text), limits.WORD_LENGTH, "characters in a name or a number", token.line)
    words = list(_expanded(tokens))
    _check_depth(words)
    _check_arrays(words)
    _check_calls(words)

"""How large a program's shader may be. Past these, a driver's compiler runs out of stack, memory or patience."""

from __future__ import annotations

from immediate.errors import BuildError

SOURCE_LENGTH = 1 << 20  # Characters.
SOURCE_TOKENS = 1 << 18
WORD_LENGTH = 1024  # Of a name or a number, as in GLSL 4.60.
EXPANDED_TOKENS = 1 << 20  # Those that macros read and write, in all.
MACRO_DEPTH = 256
CONDITIONAL_DEPTH = 256
EXPRESSION_DEPTH = 10_000  # Brackets, operators and branches above any one operand.
LOOP_DEPTH = 16
ARRAY_LENGTH = 1 << 14
INLINED_TOKENS = 1 << 24  # Of a function, with all that it calls.
VARYINGS = 4096  # Each member of a block or struct counts.


def enforce(amount: int, limit: int, what: str, line: int = 0) -> None:
    if amount > limit:
        raise BuildError(f"0:{line}: " * bool(line) + f"error: the shader exceeds the limit of {limit:,} {what}\n")

"""A shader's words, the place that is being read, and what each word is rewritten to."""

from __future__ import annotations

from itertools import chain, pairwise

from immediate.errors import BuildError
from immediate.glsl import limits
from immediate.glsl.embedded.refusals import error, string_and_line
from immediate.glsl.names import WORD_PREFIX

END = "the end of the shader"
_MOST_COPIED = 4 * limits.SOURCE_LENGTH
_PRECISIONS = frozenset(("lowp", "mediump", "highp"))
# Those that GLSL ES 3.00 reserves, or that one of its compilers does, and 3.30 does not.
_RESERVED = frozenset(
    "atomic_uint coherent patch readonly resource restrict sample subroutine volatile writeonly "
    "image2DRect iimage2DRect uimage2DRect samplerExternalOES".split()
)


def line_directive(line: int) -> str:
    return "\n#line {1} {0}\n".format(*string_and_line(line))


class Code:
    def __init__(self, words: list[str], lines: list[int]) -> None:
        if not _PRECISIONS.isdisjoint(words):
            lines = [line for word, line in zip(words, lines, strict=True) if word not in _PRECISIONS]
            words = [word for word in words if word not in _PRECISIONS]
        if not _RESERVED.isdisjoint(words):
            words = [WORD_PREFIX + word if word in _RESERVED else word for word in words]
        self.words = [*words, END, END, END]  # So that looking ahead stays within the list.
        self.lines = lines + (lines[-1:] or [1]) * 3
        self.output = self.words.copy()
        self.place = 0
        self._copied = 0

    @property
    def word(self) -> str:
        return self.words[self.place]

    @property
    def line(self) -> int:
        return self.lines[self.place]

    def unexpected(self) -> BuildError:
        shown = END if self.word == END else f"'{self.word}'"
        return error(self.line, f"syntax error at {shown}")

    def accept(self, word: str) -> bool:
        if self.words[self.place] != word:
            return False
        self.place += 1
        return True

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected()

    def name(self) -> str:
        word = self.words[self.place]
        if not word.isidentifier():
            raise self.unexpected()
        self.place += 1
        return word

    def wrap(self, start: int, end: int, before: str, after: str) -> None:
        """Put text around some words. As everywhere, `end` is the place after the last."""
        self.output[start] = before + self.output[start]
        self.output[end - 1] += after

    def replace(self, start: int, end: int, text: str = "") -> None:
        self.output[start:end] = [text, *[""] * (end - start - 1)][: end - start]

    def inline(self, start: int, end: int) -> str:
        """Return the output of some words on one line."""
        text = " ".join(filter(None, self.output[start:end]))
        self._copied += len(text) + end - start  # Copies within copies grow exponentially.
        limits.enforce(self._copied, _MOST_COPIED, "characters in expressions that OpenGL ES needs repeated")
        return text

    def text(self, start: int, end: int) -> str:
        """Return the output of some words, each on the line that it came from."""
        gaps = [
            " " if line == last else "\n" * (line - last) if 0 < line - last < 8 else line_directive(line)
            for last, line in pairwise(self.lines[start:end])
        ]
        gaps.insert(0, line_directive(self.lines[start]))
        return "".join(chain.from_iterable(zip(gaps, self.output[start:end], strict=True)))

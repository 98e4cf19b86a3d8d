"""Stacks that are deeper after each frame."""

from __future__ import annotations

from collections.abc import Iterator

from immediate.core.draw.causes import Cause
from immediate.core.state.context import Context
from immediate.core.state.journal import ATTRIBUTE_STACK_DEPTH
from immediate.core.state.matrices import MATRIX_STACK_DEPTH
from immediate.core.state.table import Key
from immediate.explain.findings import Finding
from immediate.generated import constants as gl

_FRAMES = 3  # In a row. Pushes that are meant to last, as on entering a menu, stop sooner.


class Stacks:
    def __init__(self, context: Context) -> None:
        self._context = context
        assert context.state.causes.pushes is not None
        self._pushes: dict[tuple[Key, int], Cause] = context.state.causes.pushes
        self._depths = {key: depth for key, depth, *_ in self._survey()}
        self._growth: dict[Key, list[Cause]] = {}  # Of each frame in a row: the first push that it left.
        self._frames = 0

    def _survey(self) -> Iterator[tuple[Key, int, str, str, int]]:
        """Yield each stack's key, depth, name, the word in its calls, and its capacity."""
        context = self._context
        others = context.color_stack, *context.texture_stacks, *context.program_stacks
        for stack in (context.modelview, context.projection, *others):
            yield stack.depth_key, context.state.integer(stack.depth_key), stack.name, "Matrix", MATRIX_STACK_DEPTH
        for key, journal, name, word in (
            (gl.GL_ATTRIB_STACK_DEPTH, context.state.journal, "attribute", "Attrib"),
            (gl.GL_CLIENT_ATTRIB_STACK_DEPTH, context.state.client_journal, "client attribute", "ClientAttrib"),
        ):
            yield key, journal.depth, name, word, ATTRIBUTE_STACK_DEPTH

    def end_frame(self) -> None:
        self._frames += 1
        for key, depth, _, _, most in self._survey():
            before, self._depths[key] = self._depths[key], depth
            if depth > before:
                self._growth.setdefault(key, []).append(self._pushes[key, before + 1])
            # With error checks off, a stack that has overflowed only stops growing.
            elif depth < before or (len(self._growth.get(key, ())) < _FRAMES and depth < most):
                self._growth.pop(key, None)

    def findings(self, ended: bool) -> Iterator[Finding]:
        for key, depth, name, word, most in self._survey():
            causes = self._growth.get(key, [])
            twice_in_two = ended and len(causes) == self._frames == 2 and causes[0] is causes[1]
            if len(causes) >= _FRAMES or twice_in_two or (causes and depth == most):
                message = (
                    f"the {name} stack grows in each frame, to {depth} of {most} entries so far: "
                    f"this glPush{word}, or one after it, has no glPop{word}"
                )
                yield Finding(("stack", key), causes[-1], message)

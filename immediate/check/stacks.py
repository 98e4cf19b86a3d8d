"""The state of OpenGL's pairs on one path through a function, measured from the function's start."""

from __future__ import annotations

import ast
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from immediate.check.conditions import Known
from immediate.check.scopes import Scope

# A pair goes by the name of the call that opens it.
PRIMITIVE, MATRIX, NAME, LIST = "glBegin", "glPushMatrix", "glPushName", "glNewList"
CLOSERS = {
    PRIMITIVE: "glEnd",
    MATRIX: "glPopMatrix",
    "glPushAttrib": "glPopAttrib",
    "glPushClientAttrib": "glPopClientAttrib",
    NAME: "glPopName",
    LIST: "glEndList",
}
CALLERS_MODE, UNKNOWN_MODE = "caller's", "unknown"  # Any other matrix mode is the name of its constant.


class Site(NamedTuple):
    scope: Scope
    node: ast.expr


Chain: TypeAlias = tuple[Site, ...]  # A call of OpenGL, then each call that led to it, outwards.
Doubt: TypeAlias = tuple[str, bool]  # A pair that may have been opened (True) or closed, for all that can be seen.


class Half(NamedTuple):
    """One call of a pair."""

    pair: str
    opens: bool
    chain: Chain
    mode: str = UNKNOWN_MODE
    sure: bool = True  # Whether it is certain that the other half has not been seen.

    @property
    def name(self) -> str:
        return self.pair if self.opens else CLOSERS[self.pair]

    @property
    def has_mode(self) -> bool:
        return self.mode not in (CALLERS_MODE, UNKNOWN_MODE)

    def fits(self, other: Half) -> bool:
        same_stack = self.mode == other.mode or not (self.has_mode and other.has_mode)
        return self.pair == other.pair and self.opens != other.opens and same_stack


@dataclass(frozen=True)
class State:
    opened: tuple[Half, ...] = ()
    owed: tuple[Half, ...] = ()  # What closed something that the function did not open.
    doubts: frozenset[Doubt] = frozenset()
    mode: str = CALLERS_MODE
    known: Known = frozenset()
    forked: frozenset[str] = frozenset()  # The pairs that stand otherwise on another path to the same place.
    forbidden: Chain = ()  # The first call that needs the caller not to be between glBegin and glEnd.

    @property
    def halves(self) -> tuple[Half, ...]:
        return self.owed + self.opened

    def depth(self, pair: str) -> int:
        return sum(1 if half.opens else -1 for half in self.halves if half.pair == pair)

    def last(self, pair: str) -> Half | None:
        return next((half for half in reversed(self.opened) if half.pair == pair), None)

    def without(self, halves: Iterable[Half]) -> State:
        gone = set(halves)
        return replace(
            self,
            opened=tuple(half for half in self.opened if half not in gone),
            owed=tuple(half for half in self.owed if half not in gone),
        )

    def place_of_opener(self, closer: Half, suspects: Container[Half]) -> int | None:
        """Find what a call closes. Only the count matters to OpenGL, so choose the one that its writer meant."""
        places = [place for place, half in enumerate(self.opened) if half.fits(closer)]
        if closer.pair != LIST and (compiling := self.last(LIST)):
            places = [place for place in places if place > self.opened.index(compiling)]

        def likeness(place: int) -> tuple[bool, bool, bool, int]:
            half = self.opened[place]
            both_direct_or_neither = (len(half.chain) == 1) == (len(closer.chain) == 1)
            return half.mode == closer.mode, both_direct_or_neither, half not in suspects, place

        return max(places, key=likeness, default=None)

    def doubting(self, doubts: Iterable[Doubt]) -> State:
        doubts = frozenset(doubts)
        opened = tuple(half._replace(sure=False) if (half.pair, False) in doubts else half for half in self.opened)
        return replace(self, opened=opened, doubts=self.doubts | doubts)


def merge(states: Iterable[State]) -> list[State]:
    """Join the paths on which the pairs stand alike. What only some of them know is forgotten."""
    merged: dict[object, State] = {}
    for state in states:
        other = merged.setdefault(key := (state.opened, state.owed), state)
        if other is not state:
            merged[key] = replace(
                other,
                doubts=state.doubts | other.doubts,
                mode=state.mode if state.mode == other.mode else UNKNOWN_MODE,
                known=state.known & other.known,
                forked=state.forked | other.forked,
                forbidden=state.forbidden and other.forbidden,
            )
    return list(merged.values())


def differing(states: list[State]) -> frozenset[str]:
    """Return the pairs that are not equally deep on all of some paths."""
    pairs = {half.pair for state in states for half in state.halves} if len(states) > 1 else ()
    return frozenset(pair for pair in pairs if len({state.depth(pair) for state in states}) > 1)

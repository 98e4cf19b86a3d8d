"""What is learned of one function: first while its paths are followed, and then in sum for its callers."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

from immediate.check.roles import explains
from immediate.check.scopes import Scope
from immediate.check.stacks import (
    CALLERS_MODE,
    LIST,
    PRIMITIVE,
    UNKNOWN_MODE,
    Chain,
    Doubt,
    Half,
    State,
    differing,
    merge,
)

# Where a half goes without its other half: at the function's end, at a return, on each turn of a loop, at the next
# glBegin, or in a display list.
Way: TypeAlias = Literal["end", "return", "loop", "begin", "list"]


class Loose(NamedTuple):
    half: Half
    way: Way
    line: int = 0  # Of the return, the loop or the next glBegin.


class Misplaced(NamedTuple):
    """A call between glBegin and glEnd."""

    chain: Chain
    begin: Half
    forked: bool


class Jump(NamedTuple):
    kind: Literal["return", "break", "continue", "stop"]  # A path stops at `raise`, `sys.exit` or an endless loop.
    node: ast.AST
    state: State


@dataclass
class Summary:
    exits: list[State] = field(default_factory=lambda: [State()])
    paused: list[State] = field(default_factory=list)  # At each `yield`.
    stranded: list[Loose] = field(default_factory=list)  # No exit shows these, but a caller may make up for them.
    wrong: list[Loose] = field(default_factory=list)  # No caller can make up for these.
    misplaced: list[Misplaced] = field(default_factory=list)
    returns: dict[Chain, int] = field(default_factory=dict)  # The line of the early return that leaves a half.
    callees: set[Scope] = field(default_factory=set)
    followed: bool = True

    @property
    def doubts(self) -> set[Doubt]:
        """What a call does if it is only possible that it is a call of this function."""
        halves = [*(half for state in self.exits for half in state.halves), *(each.half for each in self.stranded)]
        return {(half.pair, half.opens) for half in halves}.union(*(state.doubts for state in self.exits))


@dataclass
class Namesakes:
    """What the functions of one name may do, taken together. One that is still being followed adds nothing yet."""

    exist: bool
    unasked: list[Scope]
    doubts: set[Doubt] = field(default_factory=set)
    modes: set[str] = field(default_factory=set)  # The matrix modes that they leave.

    def include(self, summary: Summary) -> None:
        self.doubts |= summary.doubts
        self.modes.update(state.mode for state in summary.exits)


@dataclass
class Trace:
    scope: Scope
    summary: Summary = field(default_factory=Summary)
    jumps: list[Jump] = field(default_factory=list)
    steps: list[Half] = field(default_factory=list)  # Every half that was met, in order.
    matched: set[Chain] = field(default_factory=set)  # The halves that met their other half on some path.
    tangled: set[str] = field(default_factory=set)  # The pairs that hang on two tests, which may be related.
    unseen: set[Doubt] = field(default_factory=set)  # The doubts that come from code, and not just from a name.

    def meet(self, half: Half, state: State) -> State:
        """Return the state after one call of a pair."""
        self.steps.append(half)
        if half.opens:
            return replace(state, opened=(*state.opened, half))
        if (place := state.place_of_opener(half, [each.half for each in self.summary.stranded])) is None:
            half = half._replace(sure=half.sure and (half.pair, True) not in state.doubts)
            if state.last(LIST):
                self.summary.stranded.append(Loose(half, "list"))
                return state
            return replace(state, owed=(*state.owed, half))
        self.matched |= {half.chain, state.opened[place].chain}
        later = state.opened[place + 1 :]
        if half.pair == LIST:  # What a list leaves open is open only after a call of the list.
            self.summary.stranded += [Loose(each, "list") for each in later]
            mode = state.mode if state.mode == state.opened[place].mode else UNKNOWN_MODE
            return replace(state, opened=state.opened[:place], mode=mode)
        return replace(state, opened=state.opened[:place] + later)

    def forbid(self, chain: Chain, state: State) -> State:
        """Return the state after a call that must not come between glBegin and glEnd."""
        if begin := state.last(PRIMITIVE):
            if begin.sure:
                self.summary.misplaced.append(Misplaced(chain, begin, PRIMITIVE in state.forked))
            return state
        ended = (PRIMITIVE, False) in state.doubts or any(half.pair == PRIMITIVE for half in state.owed)
        return state if state.forbidden or ended else replace(state, forbidden=chain)

    def begin(self, half: Half, state: State) -> State:
        """Return the state after glBegin. One that is open already is reported, and gives way to the new one."""
        earlier = state.last(PRIMITIVE)
        if earlier and (earlier.chain == half.chain or len(earlier.chain) > 1):
            loop = earlier.chain == half.chain
            self.summary.wrong.append(Loose(earlier, "loop" if loop else "begin", half.chain[-1].node.lineno))
        else:
            state = self.forbid(half.chain, state)
        return self.meet(half, state.without([earlier]) if earlier else state)

    def _is_muddled(self, half: Half) -> bool:
        return half.pair in self.tangled and half.chain in self.matched

    def _early_returns(self, last_statement: ast.AST | None) -> Iterator[State]:
        """Yield the state at each return, less what the function plainly forgot to close."""
        for kind, node, state in self.jumps:
            if kind == "return":
                left = [half for half in state.opened if half.chain in self.matched and node is not last_statement]
                self.summary.returns.update((half.chain, vars(node)["lineno"]) for half in left)
                # A result may tell the caller that there is something to close.
                if getattr(node, "value", None) is None:
                    self.summary.wrong += [Loose(half, "return", vars(node)["lineno"]) for half in left]
                    state = state.without(half for half in left if half.pair not in self.tangled)
                yield state

    def conclude(self, ends: list[State], last_statement: ast.AST | None) -> Summary:
        summary = self.summary
        exits = merge([*ends, *self._early_returns(last_statement)])
        stopped = (half for kind, _, state in self.jumps if kind == "stop" for half in state.halves)
        left = {half.chain for state in exits for half in state.halves}
        summary.stranded += [Loose(half, "end") for half in stopped if half.chain not in self.matched | left]

        halves = [*(half for state in exits for half in state.halves), *(each.half for each in summary.stranded)]
        muddled = set(filter(self._is_muddled, halves))
        ways = {(half.pair, half.opens) for half in muddled}
        # A pair that may be left either too deep or too shallow is most likely left as it was.
        passed_on = self.unseen | {(pair, opens) for pair, opens in ways if (pair, not opens) not in ways}

        def outward(state: State) -> State:
            named = (doubt for doubt in state.doubts if explains(self.scope.title, doubt[1]))
            doubts = frozenset({*passed_on, *named})
            return replace(state.without(muddled), doubts=doubts, known=frozenset(), forked=frozenset())

        summary.exits = merge(map(outward, exits))
        summary.paused = merge(summary.paused)
        strands = {(each.half.chain[0], each.way): each for each in summary.stranded if each.half not in muddled}
        summary.stranded = list(strands.values())
        summary.wrong = [each for each in summary.wrong if each.half.sure and not self._is_muddled(each.half)]
        summary.misplaced = [each for each in summary.misplaced if not (each.forked and PRIMITIVE in self.tangled)]
        return summary

    def fork(self, before: frozenset[str], states: list[State]) -> list[State]:
        """Mark the paths that one choice has parted. `before` is what an earlier choice had parted already."""
        states = merge(states)
        parted = differing(states)
        self.tangled |= parted & before
        return [replace(state, forked=state.forked | parted) for state in states] if parted else states


def in_callers_terms(mode: str, callers: str) -> str:
    return callers if mode == CALLERS_MODE else mode

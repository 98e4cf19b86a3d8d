"""Follow the paths through a branch or a loop. The body is any function from states to states."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

from immediate.check.conditions import assume, decide
from immediate.check.stacks import CLOSERS, PRIMITIVE, State, differing, merge
from immediate.check.traces import Jump, Loose, Trace

Step: TypeAlias = Callable[[list[State]], list[State]]
Arm: TypeAlias = tuple[ast.expr | None, Step]  # With no test, it is the `else`.
Evaluate: TypeAlias = Callable[[ast.expr, list[State]], list[State]]
_TURNS = 3  # Enough for a flag to settle, and for a stack that grows to show it twice.


def _depths(state: State) -> list[int]:
    return [state.depth(pair) for pair in CLOSERS]


def _taking(test: ast.expr, outcome: bool, states: list[State]) -> list[State]:
    possible = (state for state in states if decide(test, state.known) in (None, outcome))
    return [replace(state, known=assume(test, outcome, state.known)) for state in possible]


def branch(trace: Trace, arms: Sequence[Arm], evaluate: Evaluate, before: State) -> list[State]:
    jumps, misplaced, wrong = len(trace.jumps), len(trace.summary.misplaced), len(trace.summary.wrong)
    rest, after, forked, taken = [before], [], before.forked, 0
    for test, run in arms:
        entering = rest
        if test:
            rest = evaluate(test, rest)
            forked = forked.union(*(state.forked for state in rest))
            entering = _taking(test, True, rest)
        rest = _taking(test, False, rest) if test else []
        if entering:
            taken += 1
            after += run(entering)
    if taken + bool(rest) < 2:
        return after + rest

    leaving = [jump.state for jump in trace.jumps[jumps:] if jump.kind != "stop"]
    # Several arms that all do the same, such as glBegin with one mode each, are taken to cover every case.
    if taken > 1 and (done := after + leaving) and not differing(done):
        rest = [state for state in rest if _depths(state) == _depths(done[0])]
    if leaving:
        trace.tangled |= forked
    if PRIMITIVE in forked:  # This test may be what keeps the calls apart from the primitive.
        trace.summary.misplaced[misplaced:] = [each for each in trace.summary.misplaced[misplaced:] if not each.forked]
        del trace.summary.wrong[wrong:]
    return trace.fork(forked, after + rest)


def _take_jumps(trace: Trace, since: int, kind: str) -> list[State]:
    states = [jump.state for jump in trace.jumps[since:] if jump.kind == kind]
    trace.jumps[since:] = [jump for jump in trace.jumps[since:] if jump.kind != kind]
    return states


def _drifts(trace: Trace, line: int, before: State, turns: list[list[State]], since: int) -> bool:
    """Record each pair that gets deeper, or shallower, on one turn after another."""
    found = False
    for pair in {half.pair for half in trace.steps[since:]}:
        for opens, sign in ((True, 1), (False, -1)):
            reach = [max(sign * state.depth(pair) for state in states) for states in ([before], *turns[:2])]
            if len(reach) == 3 and reach[0] < reach[1] < reach[2]:
                halves = [half for state in turns[1] for half in state.halves if half not in before.halves]
                met = (
                    half for half in [*halves, *trace.steps[since:][::-1]] if (half.pair, half.opens) == (pair, opens)
                )
                if half := next(met, None):
                    trace.summary.stranded.append(Loose(half, "loop", line))
                trace.tangled |= before.forked & {pair}
                found = True
    return found


def _coming_round(trace: Trace, before: State, states: list[State]) -> list[State]:
    """A test that decides whether to close what this very turn opened has nothing to do with the next turn's."""
    own = {
        half.pair
        for state in states
        for half in state.opened
        if half not in before.opened and half.chain in trace.matched
    }
    return [replace(state, forked=state.forked - (own - before.forked)) for state in states]


def loop(trace: Trace, node: ast.AST, body: Step, otherwise: Step, endless: bool, before: State) -> list[State]:
    """A loop that does anything to a pair is taken to run at least once."""
    steps, jumps, summary = len(trace.steps), len(trace.jumps), trace.summary
    turns: list[list[State]] = []
    broken: list[list[State]] = []
    entering, seen, first_turn = [before], [before], 0
    while entering and len(turns) < _TURNS:
        ends = merge([*body(entering), *_take_jumps(trace, jumps, "continue")])
        broken.append(_take_jumps(trace, jumps, "break"))
        first_turn = first_turn if turns else len(summary.misplaced)
        if not ends:
            break
        turns.append(ends)
        if len(turns) == 2 and _drifts(trace, vars(node)["lineno"], before, turns, steps):
            del turns[1:], broken[1:]
            break
        ends = _coming_round(trace, before, ends)
        entering = [each for each in ends if not any(_covers(earlier, each) for earlier in seen)]
        seen += entering
    # What follows from a primitive that the last turn left open is no fault of its own.
    left_open = {each.half.chain for each in summary.wrong if each.way == "loop"}
    summary.misplaced[first_turn:] = [
        each for each in summary.misplaced[first_turn:] if each.begin.chain not in left_open
    ]

    finished = [state for ends in turns for state in ends]
    if not finished or any(_depths(state) == _depths(before) for state in finished):
        forbidden = finished[0].forbidden if finished and all(state.forbidden for state in finished) else ()
        finished.append(replace(before, forbidden=before.forbidden or forbidden))
    if endless:
        trace.jumps += [Jump("stop", node, state) for state in finished]
    after = [] if endless else otherwise(merge(finished))
    return trace.fork(before.forked, [*after, *(state for states in broken for state in states)])


def _covers(earlier: State, state: State) -> bool:
    """Say whether a turn from one state has shown all that a turn from another would."""
    same = (earlier.opened, earlier.owed) == (state.opened, state.owed)
    return same and earlier.known <= state.known

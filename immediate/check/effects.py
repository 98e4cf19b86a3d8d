"""What one call does to a path: a call of OpenGL, of the program's own function, or of something unknown."""

from __future__ import annotations

import ast
import functools
from collections.abc import Iterable
from dataclasses import replace
from typing import Protocol

from immediate.check import library
from immediate.check.conditions import dotted, forget
from immediate.check.names import HARMLESS, Names, Value, gl_function
from immediate.check.program import Outside
from immediate.check.replacements import instead_of_function
from immediate.check.roles import suggests
from immediate.check.scopes import END, Instance, Scope, last_word
from immediate.check.stacks import (
    CALLERS_MODE,
    CLOSERS,
    LIST,
    MATRIX,
    NAME,
    PRIMITIVE,
    UNKNOWN_MODE,
    Chain,
    Doubt,
    Half,
    Site,
    State,
)
from immediate.check.traces import Jump, Namesakes, Summary, Trace, in_callers_terms
from immediate.generated.facts import ALLOWED_INSIDE, UNLISTED

_HALVES = {name: (pair, name == pair) for pair, closer in CLOSERS.items() for name in (pair, closer)}
_MODES = ("GL_MODELVIEW", "GL_PROJECTION", "GL_TEXTURE", "GL_COLOR")
_NEVER_RETURN = ("sys.exit", "os._exit", "os.abort", "exit", "quit")
_BUILT_IN = {"print", "setattr", "list", "map", "next"}  # Those that are called as statements.


class Functions(Protocol):
    names: Names

    def summary(self, function: Scope) -> Summary: ...

    def namesakes(self, name: str, near: Scope) -> Namesakes: ...

    def overriders(self, name: str, kind: Scope, near: Scope) -> list[Scope]: ...


@functools.cache
def _is_forbidden_inside(function: Outside) -> bool:
    if function.name.startswith("glu"):
        return instead_of_function(function.name) is not None
    works = function.name in (library.names_in(function.module) or ()) and not function.name.startswith("glInit")
    works = works and library.why_unsupported(function.module, function.name) is None
    return function.name == "glInitNames" or (works and function.name not in ALLOWED_INSIDE)


def _runs_at_once(chain: Chain, state: State) -> bool:
    """Say whether a call runs while its neighbours, with any glBegin among them, are only stored in a list."""
    return bool(state.last(LIST)) and last_word(vars(chain[0].node)["func"]) in UNLISTED


class Effects:
    def __init__(self, trace: Trace, functions: Functions) -> None:
        self._trace, self._functions, self._scope = trace, functions, trace.scope

    def value(self, node: ast.expr) -> Value:
        return self._functions.names.value(node, self._scope.module)

    def is_private(self, name: str) -> bool:
        """Say whether no other function can assign a variable."""
        bindings = self._scope.bindings.get(name)
        return bool(bindings and all(binding.position != END for binding in bindings))

    def call(self, node: ast.Call, state: State) -> list[State]:
        target, site = self.value(node.func), Site(self._scope, node)
        if function := gl_function(target):
            return [self._call_opengl(function, node, state)]
        if isinstance(target, Outside) and target.path in _NEVER_RETURN:
            self._trace.jumps.append(Jump("stop", node, state))
            return []
        is_statement = isinstance(self._scope.module.parents[node], ast.Expr)
        if is_statement and isinstance(node.func, ast.Attribute):  # As `points.append(point)` changes `points`.
            changed = dotted(node.func.value)
            state = state if changed == "self" else replace(state, known=forget(changed, state.known))
        state = self._doubt(self._handed_over(node), state)
        if isinstance(target, Scope) and target.is_class:
            target = self._functions.names.attribute(target, "__init__")
            return self._call_own(target, site, state) if isinstance(target, Scope) else [state]
        if isinstance(target, Scope) and not self._is_overridden(target, node):
            return self._call_own(target, site, state)
        if isinstance(target, Outside) and (target.path.partition(".")[0] in HARMLESS or target.path in _BUILT_IN):
            return [state]
        return [self._call_unknown(node, is_statement, state)]

    def _call_opengl(self, function: Outside, node: ast.Call, state: State) -> State:
        name, chain = function.name, (Site(self._scope, node),)
        pair, opens = _HALVES.get(name, ("", False))
        half = Half(pair, opens, chain, state.mode if pair in (MATRIX, LIST) else UNKNOWN_MODE)
        if name == PRIMITIVE:
            return self._trace.begin(half, state)
        if _is_forbidden_inside(function) and not _runs_at_once(chain, state):
            state = self._trace.forbid(chain, state)
        if name == "glMatrixMode":
            mode = self.value(node.args[0]) if node.args else None
            return replace(state, mode=mode.name if isinstance(mode, Outside) and mode.name in _MODES else UNKNOWN_MODE)
        if name == "glPopAttrib" and state.mode != CALLERS_MODE:
            state = replace(state, mode=UNKNOWN_MODE)
        if name in ("glInitNames", "glRenderMode"):
            state = state.without(half for half in state.opened if half.pair == NAME)
        return self._trace.meet(half, state) if pair else state

    def _doubt(self, doubts: set[Doubt], state: State) -> State:
        self._trace.unseen |= doubts
        return state.doubting(doubts) if doubts else state

    def _handed_over(self, node: ast.Call) -> set[Doubt]:
        """Return what the functions among a call's arguments may do, as in `cleanup.callback(glPopMatrix)`."""
        doubts = set()
        for value in map(self.value, node.args):
            if (function := gl_function(value)) and function.name in _HALVES:
                doubts.add(_HALVES[function.name])
            elif isinstance(value, Scope) and value.is_function:
                doubts |= self._functions.summary(value).doubts
        return doubts

    def _is_overridden(self, method: Scope, node: ast.Call) -> bool:
        holder = self.value(node.func.value) if isinstance(node.func, ast.Attribute) else None
        if not isinstance(holder, Instance):
            return False
        return any(each is not method for each in self._functions.overriders(method.name, holder.of, self._scope))

    def _call_unknown(self, node: ast.Call, is_statement: bool, state: State) -> State:
        name = last_word(node.func)
        namesakes = self._functions.namesakes(name, self._scope)
        state = self._doubt(namesakes.doubts, state)
        if is_statement and not namesakes.exist:
            state = state.doubting(
                (pair, opens) for opens in (True, False) if suggests(name, opens) for pair in CLOSERS
            )
        # Code that changes the mode nearly always leaves it at the modelview matrix.
        if is_statement and state.mode in _MODES[1:]:
            return replace(state, mode=UNKNOWN_MODE)
        return replace(state, mode=UNKNOWN_MODE) if namesakes.modes - {CALLERS_MODE, _MODES[0]} else state

    def _call_own(self, function: Scope, site: Site, state: State) -> list[State]:
        if function.yields or not function.is_function:  # A generator's body runs later.
            return [state]
        summary = self._functions.summary(function)
        self._trace.summary.callees.add(function)
        self._trace.summary.stranded += [
            each._replace(half=self._adopt(each.half, site, state)) for each in summary.stranded
        ]
        if not summary.exits:
            self._trace.jumps.append(Jump("stop", site.node, state))
        return self._replay(summary.exits, site, state)

    def _adopt(self, half: Half, site: Site, state: State) -> Half:
        return half._replace(chain=(*half.chain, site), mode=in_callers_terms(half.mode, state.mode))

    def _replay(self, ends: list[State], site: Site, before: State) -> list[State]:
        """Return the states after a function that gets from its start to each of some ends."""
        results = []
        for end in ends:
            state = before
            halves = [self._adopt(half, site, before) for half in end.halves]
            begins = any(half.pair == PRIMITIVE for half in halves)
            if all(each.forbidden for each in ends) and not begins and not _runs_at_once(end.forbidden, state):
                state = self._trace.forbid((*end.forbidden, site), state)
            for half in halves:
                state = (self._trace.begin if half.name == PRIMITIVE else self._trace.meet)(half, state)
            if halves:  # The function may keep a flag of its own for what it did.
                known = (each for each in state.known if all(map(self.is_private, each[0].reads)))
                state = replace(state, known=frozenset(known))
            state = self._doubt(set(end.doubts), state)
            results.append(replace(state, mode=in_callers_terms(end.mode, before.mode)))
        return self._trace.fork(before.forked, results)

    def _manager(self, node: ast.expr) -> tuple[list[State], list[Summary]]:
        """Return the states in which a context manager hands over to its block, and its functions."""
        target = self.value(node.func) if isinstance(node, ast.Call) else None
        if isinstance(target, Scope) and target.yields:
            summary = self._functions.summary(target)
            return summary.paused, [summary]
        methods = [self._functions.names.attribute(self.value(node), name) for name in ("__enter__", "__exit__")]
        summaries = [self._functions.summary(each) for each in methods if isinstance(each, Scope) and each.is_function]
        return (summaries[0].exits, summaries) if len(summaries) == 2 else ([], [])

    def enter(self, node: ast.expr, states: Iterable[State]) -> list[State]:
        """Start a `with` block. A manager that does not always do the same is taken to do nothing."""
        ends, _ = self._manager(node)
        if len(ends) != 1 or ends[0].owed:
            doubts = {(half.pair, False) for end in ends for half in end.owed}
            return [replace(state.doubting(doubts), mode=UNKNOWN_MODE) if ends else state for state in states]
        return [after for state in states for after in self._replay(ends, Site(self._scope, node), state)]

    def leave(self, node: ast.expr, states: Iterable[State]) -> list[State]:
        """End a `with` block. Whether the manager closes what it opened is judged where it is defined."""
        site, results = Site(self._scope, node), []
        keeps_mode = all(end.mode == CALLERS_MODE for summary in self._manager(node)[1] for end in summary.exits)
        for state in states:
            state = state.without(half for half in state.opened if half.chain[-1] == site and len(half.chain) > 1)
            results.append(state if keeps_mode else replace(state, mode=UNKNOWN_MODE))
        return results

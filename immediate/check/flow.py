"""Follow every path through one function or module, statement by statement."""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from immediate.check.choices import Arm, Step, branch, loop
from immediate.check.conditions import assign, dotted, forget
from immediate.check.effects import Effects, Functions
from immediate.check.scopes import COMPREHENSIONS, FUNCTIONS, Scope
from immediate.check.stacks import State, differing, merge
from immediate.check.traces import Jump, Summary, Trace

_MOST_PATHS, _MOST_HALVES, _MOST_STEPS = 128, 64, 300_000
_OWN_PATHS = (ast.IfExp, ast.BoolOp, *COMPREHENSIONS)
_JUMPS: dict[type[ast.stmt], Any] = {
    ast.Return: "return",
    ast.Break: "break",
    ast.Continue: "continue",
    ast.Raise: "stop",
}


class TooManyPaths(Exception):
    pass


def _as_it_is(states: list[State]) -> list[State]:
    return states


def _events(root: ast.AST) -> Iterator[ast.AST]:
    """Yield the parts of an expression or a simple statement that matter, in the order in which they happen."""
    waiting: list[tuple[ast.AST, bool]] = [(root, False)]
    while waiting:
        node, ready = waiting.pop()
        if ready or isinstance(node, _OWN_PATHS):
            yield node
        elif not isinstance(node, FUNCTIONS):
            if isinstance(node, ast.Call | ast.Yield) or isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
                waiting.append((node, True))
            waiting += [(child, False) for child in ast.iter_child_nodes(node)][::-1]


def _each(step: Callable[[State], list[State]], states: list[State]) -> list[State]:
    return merge(after for state in states for after in step(state))


class Flow:
    def __init__(self, scope: Scope, functions: Functions) -> None:
        self._trace = Trace(scope)
        self._effects = Effects(self._trace, functions)
        self._steps = 0
        self.matched = self._trace.matched

    def follow(self) -> Summary:
        scope, states = self._trace.scope, list[State]()
        if not isinstance(body := vars(scope.node)["body"], list):
            return self._trace.conclude(self._evaluate(body, [State()]), None)
        for block in [body] if scope.parent else scope.module.source.blocks:
            states = self._block(block, states or [State()])  # A notebook goes on after a cell that raises or exits.
        return self._trace.conclude(states, body[-1] if body else None)

    def _block(self, statements: list[ast.stmt], states: list[State]) -> list[State]:
        for statement in statements:
            if not states:
                break
            parted, states = differing(states), merge(self._statement(statement, states))
            if rejoined := parted - differing(states):
                states = [replace(state, forked=state.forked - rejoined) for state in states]
            self._steps += len(states)
            too_deep = any(len(state.halves) > _MOST_HALVES for state in states)
            if too_deep or len(states) > _MOST_PATHS or self._steps > _MOST_STEPS:
                raise TooManyPaths
        return states

    def _run(self, statements: list[ast.stmt]) -> Step:
        return functools.partial(self._block, statements)

    def _choose(self, arms: list[Arm], states: list[State]) -> list[State]:
        return _each(functools.partial(branch, self._trace, arms, self._evaluate), states)

    def _repeat(self, node: ast.AST, body: Step, otherwise: Step, endless: bool, states: list[State]) -> list[State]:
        return _each(functools.partial(loop, self._trace, node, body, otherwise, endless), states)

    def _statement(self, node: ast.stmt, states: list[State]) -> list[State]:
        match node:
            case ast.If():
                return self._choose(list(self._arms_of_if(node)), states)
            case ast.Match():
                return self._choose(list(map(self._arm_of_case, node.cases)), self._evaluate(node.subject, states))
            case ast.For() | ast.AsyncFor() | ast.While():
                return self._loop(node, states)
            case ast.With() | ast.AsyncWith():
                return self._with(node.items, node.body, states)
            case ast.ClassDef():
                return self._block(node.body, states)
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=value)) if self._is_flag(name):
                return [replace(state, known=assign(name, value, state.known)) for state in states]
            case ast.Assert(test=ast.Constant(value=False)):
                self._trace.jumps += [Jump("stop", node, state) for state in states]
                return []
        if hasattr(node, "finalbody"):  # Also `except*`, whose class Python 3.10 lacks.
            return self._finally(functools.partial(self._try, node), self._run(vars(node)["finalbody"]), states)
        states = self._evaluate(node, states)
        if kind := _JUMPS.get(type(node)):
            self._trace.jumps += [Jump(kind, node, state) for state in states]
            return []
        return states

    def _is_flag(self, name: str) -> bool:
        return name in self._trace.scope.module.tested and self._effects.is_private(name)

    def _arms_of_if(self, node: ast.If) -> Iterator[Arm]:
        yield node.test, self._run(node.body)
        while len(node.orelse) == 1 and isinstance(node.orelse[0], ast.If):
            node = node.orelse[0]
            yield node.test, self._run(node.body)
        if node.orelse:
            yield None, self._run(node.orelse)

    def _arm_of_case(self, case: ast.match_case) -> Arm:
        always = isinstance(case.pattern, ast.MatchAs) and not case.pattern.pattern and not case.guard
        return None if always else ast.Name(f"case at line {case.pattern.lineno}", ast.Load()), self._run(case.body)

    def _loop(self, node: ast.For | ast.AsyncFor | ast.While, states: list[State]) -> list[State]:
        head = node.test if isinstance(node, ast.While) else node.target
        endless = isinstance(head, ast.Constant)
        if isinstance(head, ast.Constant) and not head.value:
            return self._block(node.orelse, states)
        if not isinstance(node, ast.While):
            states = self._evaluate(node.iter, states)

        def turn(entering: list[State]) -> list[State]:
            return self._block(node.body, self._evaluate(head, entering))

        return self._repeat(node, turn, self._run(node.orelse), endless, states)

    def _finally(self, body: Step, last: Step, states: list[State]) -> list[State]:
        since = len(self._trace.jumps)
        states = body(states)
        jumps, self._trace.jumps[since:] = self._trace.jumps[since:], []
        for jump in jumps:
            ends = last([jump.state])
            self._trace.jumps += [jump._replace(state=state) for state in ends]
        return last(states)

    def _with(self, items: list[ast.withitem], body: list[ast.stmt], states: list[State]) -> list[State]:
        if not items:
            return self._block(body, states)
        manager = items[0].context_expr
        states = self._effects.enter(manager, self._evaluate(items[0], states))
        inner = functools.partial(self._with, items[1:], body)
        return self._finally(inner, functools.partial(self._effects.leave, manager), states)

    def _try(self, node: Any, before: list[State]) -> list[State]:
        trace, steps = self._trace, len(self._trace.steps)
        done = self._block(node.body, before)
        touched = trace.steps[steps:]
        after = self._block(node.orelse, done)
        if not node.handlers:
            return after
        known = frozenset.intersection(*(state.known for state in before + done))
        if not touched:
            handlers = (
                self._block(each.body, [replace(state, known=known) for state in before]) for each in node.handlers
            )
            return trace.fork(
                differing(before) - differing(after), [*after, *(end for ends in handlers for end in ends)]
            )
        # There is no telling how far the body got, so a handler is followed only for what it does by itself.
        jumps = len(trace.jumps)
        ends = [end for each in node.handlers for end in self._block(each.body, [State()])]
        del trace.jumps[jumps:]
        if len(node.body) == 1 and isinstance(node.body[0], ast.Expr):  # As in `try: glEnd()`, just in case.
            after = [state.without(half for half in touched if not half.opens) for state in after]
        return after or [
            state.doubting((half.pair, half.opens) for half in touched + list(end.halves))
            for end in ends
            for state in before
        ]

    def _evaluate(self, root: ast.AST, states: list[State]) -> list[State]:
        for node in _events(root):
            if isinstance(node, ast.Call):
                states = _each(functools.partial(self._effects.call, node), states)
            elif isinstance(node, ast.Yield):
                self._trace.summary.paused += states
            elif isinstance(node, _OWN_PATHS):
                states = self._evaluate_paths(node, states)
            else:
                states = [replace(state, known=forget(dotted(node), state.known)) for state in states]
        return states

    def _evaluate_paths(self, node: ast.expr, states: list[State]) -> list[State]:
        def evaluating(part: ast.AST) -> Step:
            return functools.partial(self._evaluate, part)

        if not any(isinstance(each, ast.Call | ast.NamedExpr) for each in ast.walk(node)):
            return states
        if isinstance(node, ast.IfExp):
            return self._choose([(node.test, evaluating(node.body)), (None, evaluating(node.orelse))], states)
        if isinstance(node, ast.BoolOp):
            *tests, last = node.values
            enough = (test if isinstance(node.op, ast.Or) else ast.UnaryOp(ast.Not(), test) for test in tests)
            return self._choose([*((test, _as_it_is) for test in enough), (None, evaluating(last))], states)
        generators: list[ast.comprehension] = vars(node)["generators"]
        parts = [part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)]
        turn = evaluating(ast.Tuple([*(each.target for each in generators), *parts], ast.Load()))
        return self._repeat(node, turn, _as_it_is, False, self._evaluate(generators[0].iter, states))

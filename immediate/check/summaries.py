"""Follow each function once, when first it is asked for."""

from __future__ import annotations

import contextlib
from collections import defaultdict

from immediate.check.flow import Flow, TooManyPaths
from immediate.check.names import Names
from immediate.check.scopes import Module, Scope
from immediate.check.stacks import CLOSERS, Chain, State
from immediate.check.traces import Summary

_EVERY_DOUBT = frozenset((pair, opens) for pair in CLOSERS for opens in (True, False))
_DEEPEST = 5  # How many functions are followed one inside another. Each may take a hundred of Python's frames.


class _TooDeep(Exception):
    pass


class Summaries:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.matched: set[Chain] = set()  # The halves that met their other half on some path.
        self._done: dict[Scope, Summary] = {}
        self._waiting: dict[Scope, None] = {}  # Each is called by the one before it.
        self._depth = 0
        self._methods: dict[Module, dict[str, list[Scope]]] = {}

    def summary(self, function: Scope) -> Summary:
        if function in self._waiting:  # A function that calls itself is taken to be balanced there.
            return Summary()
        if function not in self._done:
            self._waiting[function] = None
            if self._depth == _DEEPEST:
                raise _TooDeep
            if self._depth:
                self._follow(function)
            while not self._depth and self._waiting:
                # A long chain of calls is taken from its far end, and the callers then start again.
                with contextlib.suppress(_TooDeep):
                    self._follow(next(reversed(self._waiting)))
        return self._done[function]

    def _follow(self, function: Scope) -> None:
        self._depth += 1
        try:
            flow = Flow(function, self)
            self._done[function] = flow.follow()
            self.matched |= flow.matched
        except (TooManyPaths, RecursionError):
            self._done[function] = Summary([State(doubts=_EVERY_DOUBT)], followed=False)
        finally:
            self._depth -= 1
        del self._waiting[function]

    def methods(self, name: str, near: Scope) -> list[Scope]:
        """Return the functions that a call of something unknown, by some name, may reach."""
        if near.module not in self._methods:
            by_name = self._methods[near.module] = defaultdict(list)
            for module in self.names.program.related(near.module):
                for scope in module.scopes.values():
                    if scope.is_function and scope.name:
                        by_name[scope.name].append(scope)
        return self._methods[near.module].get(name, [])

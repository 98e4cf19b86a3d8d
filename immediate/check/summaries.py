"""Follow each function once, when first it is asked for."""

from __future__ import annotations

import contextlib
from collections import defaultdict

from immediate.check.flow import Flow, TooManyPaths
from immediate.check.names import Names
from immediate.check.program import Related
from immediate.check.scopes import Scope
from immediate.check.stacks import CLOSERS, Chain, State
from immediate.check.traces import Namesakes, Summary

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
        self._namesakes: dict[tuple[Related, str], Namesakes] = {}
        self._awaited_by: dict[Scope, list[Namesakes]] = defaultdict(list)
        self._overriders: dict[tuple[Related, str], dict[Scope, list[Scope]]] = {}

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
        for namesakes in self._awaited_by.pop(function, ()):
            namesakes.include(self._done[function])

    def namesakes(self, name: str, near: Scope) -> Namesakes:
        """Return what a call of something unknown, by some name, may do. Each function is asked only once."""
        key = self.names.program.related(near.module), name
        if key not in self._namesakes:
            functions = key[0].functions[name]
            self._namesakes[key] = Namesakes(bool(functions), functions[::-1])
        found = self._namesakes[key]
        while found.unasked:
            if (function := found.unasked.pop()) in self._done:
                found.include(self._done[function])
            else:
                self._awaited_by[function].append(found)
                self.summary(function)
        return found

    def overriders(self, name: str, kind: Scope, near: Scope) -> list[Scope]:
        """Return the methods of some name in the subclasses of a class."""
        key = self.names.program.related(near.module), name
        if key not in self._overriders:
            by_base = defaultdict(list)
            for method in key[0].functions[name]:
                for base in list(self.names.lineage(method.owner))[1:] if method.owner else ():
                    by_base[base].append(method)
            self._overriders[key] = by_base
        return self._overriders[key].get(kind, [])

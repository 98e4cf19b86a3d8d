"""Judge what the paths leave: calls between glBegin and glEnd, and halves of pairs that nothing completes.

A function may leave a half to its callers. So it is judged where the callers end: in a module's own statements, or
in a function that no code in sight calls. There another such function may still hold the other half.
"""

from __future__ import annotations

import ast
import functools
import os
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from immediate.check.findings import Finding
from immediate.check.names import Names, gl_function
from immediate.check.program import Related
from immediate.check.roles import explains
from immediate.check.scopes import Module, Scope, last_word
from immediate.check.stacks import CLOSERS, NAME, PRIMITIVE, Chain, Half, Site
from immediate.check.summaries import Summaries
from immediate.check.traces import Loose, Misplaced

_FRAME_METHODS = ("paintGL", "on_draw", "redraw")
_FRAME_REGISTRARS = ("glutDisplayFunc", "glutIdleFunc")


class End(NamedTuple):
    """A half that is loose where the callers end."""

    root: Scope
    loose: Loose


def _routines(module: Module) -> list[Scope]:
    return [scope for scope in module.scopes.values() if scope.is_function or scope is module.top]


class Balance:
    def __init__(self, names: Names) -> None:
        self._names, self._summaries = names, Summaries(names)
        self._modules = list(names.program.scripts)
        self._of = {scope: self._summaries.summary(scope) for module in self._modules for scope in _routines(module)}
        self._frames = {function for module in self._modules for function in self._frame_callbacks(module)}
        self._called = {callee for scope, summary in self._of.items() for callee in summary.callees - {scope}}
        self._ends: dict[Module, list[End]] = defaultdict(list)
        self._own_ends: dict[Scope, list[End]] = {}
        self._named_for: dict[tuple[Scope | None, bool], list[Scope]] = defaultdict(list)  # By parent, and half.
        for scope in self._of:
            for opens in (True, False):
                self._named_for[scope.parent, opens] += [scope] * explains(scope.title, opens)
            if scope not in self._called or scope in self._frames:
                self._own_ends[scope] = [End(scope, loose) for loose in self._loose_in(scope)]
                self._ends[scope.module] += self._own_ends[scope]
        self._partners: dict[tuple[Related, Half], list[End]] = {}
        # The calls whose halves some caller completes.
        self._relied_on = {site for chain in self._summaries.matched for site in chain[:-1]}

    def _frame_callbacks(self, module: Module) -> Iterator[Scope]:
        yield from (scope for scope in _routines(module) if scope.name in _FRAME_METHODS)
        for node in module.parents:
            if isinstance(node, ast.Call) and last_word(node.func) in _FRAME_REGISTRARS:
                given = (self._names.value(argument, module) for argument in node.args)
                yield from (function for function in given if isinstance(function, Scope))

    def _loose_in(self, root: Scope) -> list[Loose]:
        summary = self._of[root]
        halves = dict.fromkeys(half for state in summary.exits for half in state.halves)
        return [*summary.stranded, *(Loose(half, "end") for half in halves)]

    def _near(self, module: Module, half: Half) -> list[End]:
        """Return the ends that could complete a half, in the modules that can be in one process with this one."""
        related = self._names.program.related(module)
        if (key := (related, half._replace(chain=()))) not in self._partners:
            ends = (end for each in related.modules for end in self._ends[each])
            self._partners[key] = [end for end in ends if end.loose.half.fits(half)]
        return self._partners[key]

    def _is_meant(self, site: Site, half: Half) -> bool:
        return site in self._relied_on or explains(site.scope.title, half.opens)

    def _has_own_mate(self, end: End, other_than: Scope) -> bool:
        """Say whether a half is spoken for, by a function beside it that is named for the other half."""
        root, half = end.root, end.loose.half
        mates = (each for each in self._named_for[root.parent, not half.opens] if each not in (root, other_than))
        return any(
            loose.half.fits(half)
            for mate in mates
            if mate not in self._called or explains(root.title, half.opens)
            for loose in self._loose_in(mate)
        )

    def _is_excused(self, end: End) -> bool:
        root, (half, way, _) = end
        text, exits = half.chain[0].scope.module.source.text, self._of[root].exits
        if not half.sure or (not half.opens and "STACK_DEPTH" in text):
            return True
        # The usual way to pick is to push one name for good, and to replace it with glLoadName.
        if half.pair == NAME and half.opens and way == "end" and self._keeps_a_name(half):
            return True
        helper = isinstance(root.node, ast.Lambda) or explains(root.title, half.opens)
        if root.owner and root.name == "__enter__" and "__exit__" in root.owner.bindings:
            helper = False  # Its other half is in sight.
        if helper and root not in self._frames and all(self._is_meant(site, half) for site in half.chain[:-1]):
            return True
        own = [each for each in self._own_ends[root] if each.loose.half.fits(half)]
        # A function that always closes first cannot make up for that by opening later.
        closes_first = bool(exits) and all(half in state.owed for state in exits)
        if any(each.loose.way != "end" or not closes_first for each in own):
            return True
        others = (each for each in self._near(root.module, half) if each.root is not root)
        sign = 1 if half.opens else -1
        if root in self._frames and exits and all(sign * state.depth(half.pair) > 0 for state in exits):
            # This happens in every frame, so only something else that does can make up for it.
            return any(each.loose.way == "list" or each.root in self._frames for each in others)
        return any(not self._has_own_mate(each, root) for each in others)

    def _keeps_a_name(self, half: Half) -> bool:
        related = self._names.program.related(half.chain[0].scope.module)
        words = {last_word(node) for site in half.chain for node in ast.walk(site.scope.node)}
        return "glInitNames" in words or any("glLoadName" in each.source.text for each in related.modules)

    def _blamed(self, half: Half) -> Site | None:
        """Return the innermost call in a checked file that is not a helper's, doing what it is there for."""
        sites = [site for site in half.chain if site.scope.module in self._checked]
        return next((site for site in sites if not self._is_meant(site, half)), sites[-1] if sites else None)

    @functools.cached_property
    def _checked(self) -> set[Module]:
        return set(self._names.program.checked)

    def _name(self, site: Site) -> str:
        called = site.node.func if isinstance(site.node, ast.Call) else site.node
        function = gl_function(self._names.value(called, site.scope.module))
        return function.name if function else f"{last_word(called) or 'this call'}()"

    def _unbalanced(self, site: Site, loose: Loose) -> Finding:
        half, way, line = loose
        inner = half.chain[: half.chain.index(site) + 1]
        if way == "end" and (line := self._of[site.scope].returns.get(inner, 0)):
            way = "return"
        subject = half.name
        if site != half.chain[0]:
            subject = f"the {half.name} that {self._name(site)} makes ({_where(half.chain[0], site)})"
        if half.has_mode and half.pair == "glPushMatrix":
            subject += f" in {half.mode} mode"
        other = CLOSERS[half.pair] if half.opens else f"earlier {half.pair}"
        ending = {
            "end": " on some paths" if inner in self._summaries.matched else "",
            "return": f" before the return on {site.scope.module.source.name_line(line)}",
            "loop": " before the loop's next iteration" if half.opens else " in the loop's next iteration",
            "begin": " before the next glBegin",
            "list": " in its display list",
        }[way]
        return site.scope.module.source.finding(site.node, "unbalanced", half.name, f"{subject} has no {other}{ending}")

    def _forbidden(self, chain: Chain, begin: Half) -> Finding:
        site, name = chain[-1], self._name(chain[0])
        subject = name if len(chain) == 1 else f"{self._name(site)} calls {name} ({_where(chain[0], site)}), which"
        cure = "a glEnd is missing before it" if name == PRIMITIVE else "move it before glBegin or after glEnd"
        message = f"{subject} is not allowed between glBegin ({_where(begin.chain[-1], site)}) and glEnd; {cure}"
        return site.scope.module.source.finding(site.node, "forbidden", name, message)

    def findings(self) -> Iterator[Finding]:
        faults = [loose for summary in self._of.values() for loose in summary.wrong]
        faults += [end.loose for ends in list(self._ends.values()) for end in ends if not self._is_excused(end)]
        blamed: dict[tuple[Site, Site], Loose] = {}
        for loose in faults:
            if site := self._blamed(loose.half):
                blamed.setdefault((site, loose.half.chain[0]), loose)
        yield from (self._unbalanced(site, loose) for (site, _), loose in blamed.items())

        unclosed = {site for (site, _), loose in blamed.items() if loose.half.name == PRIMITIVE}
        for scope, summary in self._of.items():
            if scope.module not in self._checked:
                continue
            if not summary.followed:
                yield _not_followed(scope)
            if summary.misplaced and not self._lists_can_end(scope.module):
                yield from self._misplaced(summary.misplaced, unclosed)

    def _misplaced(self, calls: list[Misplaced], unclosed: set[Site]) -> Iterator[Finding]:
        """All that follows a missing glEnd is misplaced, but the fault is one."""
        nested = [each for each in calls if self._name(each.chain[0]) == PRIMITIVE]
        explained = unclosed.union(*(each.begin.chain for each in nested))
        for each in calls:
            if each in nested or each.begin.chain in self._summaries.matched or explained.isdisjoint(each.begin.chain):
                yield self._forbidden(each.chain, each.begin)

    def _lists_can_end(self, module: Module) -> bool:
        return any(end.loose.way == "list" for end in self._near(module, Half(PRIMITIVE, True, ())))


def _where(site: Site, seen_from: Site) -> str:
    source = site.scope.module.source
    line = source.name_line(site.node.lineno)
    return line if site.scope.module is seen_from.scope.module else f"{os.path.basename(source.path)}, {line}"


def _not_followed(scope: Scope) -> Finding:
    source = scope.module.source
    message = f"{scope.name or 'this code'} has too many branches, so it is not checked for unbalanced pairs"
    node = scope.node if isinstance(scope.node, ast.stmt | ast.expr) else source.tree.body[0]
    return source.finding(node, "skipped", scope.name, message)

"""Say what an expression stands for, by Python's rules for names. None means that the source does not tell."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

from immediate.check import library
from immediate.check.program import Outside, Program
from immediate.check.scopes import (
    ALWAYS,
    AS_FALLBACK,
    END,
    Binding,
    Imported,
    Instance,
    Module,
    Position,
    Scope,
    start_of,
)

Value: TypeAlias = Outside | Scope | Instance | Module | Path | None
Candidate: TypeAlias = tuple[Binding, Value]

# Packages that are often imported with a star, and that neither define nor call OpenGL's old functions.
HARMLESS = {*sys.stdlib_module_names, *"numpy scipy PIL pygame glfw glm pyglm pyrr sdl2 wx".split()}
HARMLESS |= {"PyQt5", "PyQt6", "PySide2", "PySide6", *library.PACKAGES}
_LONGEST_CHAIN = 40


def gl_function(value: Value) -> Outside | None:
    """Return a value if it is a function of OpenGL, GLU, GLUT or GLE."""
    if isinstance(value, Outside) and library.FUNCTION.fullmatch(value.name):
        return value if library.names_in(value.module) is not None else None
    return None


def _is_none(binding: Binding) -> bool:
    return isinstance(binding.value, ast.Constant) and binding.value.value is None


def _agreed(values: list[Value]) -> Value:
    """Return the one thing that several values are. One name from two of OpenGL's modules is one thing."""

    def essence(value: Value) -> object:
        if isinstance(value, Outside) and library.names_in(value.path) is not None:
            return "a module of functions"
        return value.name if isinstance(value, Outside) and library.names_in(value.module) else (type(value), value)

    return values[0] if len(set(map(essence, values))) == 1 else None


def _in_force(candidates: list[Candidate], at: Position) -> Value:
    """Choose among a name's bindings: the last sure one before a place, and those that may have replaced it."""
    candidates = sorted(candidates, key=lambda candidate: candidate[0].position)
    earlier = [each for each in candidates if each[0].position <= at or each[0].position == END] or candidates
    last = max((place for place, each in enumerate(earlier) if each[0].when == ALWAYS), default=0)
    live = [each for each in earlier[last:] if not _is_none(each[0])]  # None only holds a place, and is never called.
    return _agreed([value for binding, value in live if binding.when != AS_FALLBACK] or [value for _, value in live])


def _exports(module: Module, name: str) -> bool:
    lists = [binding.value for binding in module.top.bindings.get("__all__", ())]
    if not lists:
        return not name.startswith("_")
    if len(lists) == 1 and isinstance(lists[0], ast.List | ast.Tuple):
        return any(not isinstance(each, ast.Constant) or each.value == name for each in lists[0].elts)
    return True


class Names:
    def __init__(self, program: Program) -> None:
        self.program = program
        self._values: dict[ast.expr, Value] = {}
        self._candidates: dict[tuple[Scope, str], list[Candidate]] = {}
        self._depth = 0

    def value(self, node: ast.expr, module: Module) -> Value:
        if node not in self._values:
            self._values[node] = None  # For a name that is defined by itself.
            if self._depth < _LONGEST_CHAIN:
                self._depth += 1
                try:
                    self._values[node] = self._evaluate(node, module)
                finally:
                    self._depth -= 1
        return self._values[node]

    def _evaluate(self, node: ast.expr, module: Module) -> Value:
        match node:
            case ast.Name():
                return self._look_up(node, module)
            case ast.Attribute(value=ast.Call(func=ast.Name(id="super") as name)):
                owner = module.homes[name].owner
                return self._member(list(self.lineage(owner))[1:], node.attr) if owner else None
            case ast.Attribute():
                return self.attribute(self.value(node.value, module), node.attr)
            case ast.Call(func=ast.Name(id="getattr"), args=[holder, ast.Constant(value=str(attribute))]):
                return self.attribute(self.value(holder, module), attribute)
            case ast.Call():
                made = self.value(node.func, module)
                return Instance(made) if isinstance(made, Scope) and made.is_class else None
            case ast.Lambda():
                return module.scopes[node]
        return None

    def _bound(self, binding: Binding, module: Module) -> Value:
        value = binding.value
        if isinstance(value, Imported):
            found = self.program.module(module, value)
            if value.name and found is module:  # A package's `from . import part`.
                return self.program.submodule(module, value.name)
            return self.attribute(found, value.name) if value.name else found
        return self.value(value, module) if isinstance(value, ast.expr) else value

    def _from_stars(self, module: Module, name: str) -> Iterator[Candidate]:
        for star in module.stars:
            origin = self._bound(star, module)
            if isinstance(origin, Outside) and name in (library.names_in(origin.path) or ()):
                yield star, Outside(f"{origin.path}.{name}")
            elif isinstance(origin, Module) and _exports(origin, name) and (inner := self._find(origin.top, name)):
                yield star, _in_force(inner, END)

    def _find(self, scope: Scope, name: str, at: Position = END) -> list[Candidate]:
        """Return the bindings of a name in one scope. Those after a place are left alone: they may depend on it."""
        if at == END and (scope, name) in self._candidates:
            return self._candidates[scope, name]
        if at == END:
            self._candidates[scope, name] = []  # For modules that import each other.
        own = (each for each in scope.bindings.get(name, ()) if each.position <= at or each.position == END)
        found = [(binding, self._bound(binding, scope.module)) for binding in own]
        if not scope.parent:
            found += self._from_stars(scope.module, name)
        if at == END:
            self._candidates[scope, name] = found
        return found

    def _look_up(self, node: ast.Name, module: Module) -> Value:
        name, at, home = node.id, start_of(node), module.homes[node]
        scope: Scope | None = home
        while scope:
            if isinstance(scope.declared.get(name), ast.Global):
                return self._global(module, name)
            if scope is home or not scope.is_class:
                if found := self._find(scope, name, at):
                    return _in_force(found, at)
                if name in scope.bindings and not scope.is_class:
                    return None
            at = END if scope.is_function else at
            scope = scope.parent
        return self._missing(module, name) or Outside(name)

    def _global(self, module: Module, name: str) -> Value:
        return _in_force(found, END) if (found := self._find(module.top, name)) else None

    def _missing(self, module: Module, name: str) -> Outside | None:
        """Place a function that only a star import of OpenGL could have brought, and that the run time lacks."""
        if not library.FUNCTION.fullmatch(name):
            return None
        modules, origins = [module], []
        for each in modules:
            if any(word in each.source.text for word in ("globals()", "exec(", "builtins")):
                return None
            for origin in (self._bound(star, each) for star in each.stars):
                if isinstance(origin, Module):
                    modules += [origin] * (origin not in modules)
                elif isinstance(origin, Outside) and origin.path.partition(".")[0] in HARMLESS:
                    origins.append(origin.path)
                else:
                    return None
        lacking = (path for path in origins if library.should_have(path, name) and library.why_no_name(path, name))
        return next((Outside(f"{path}.{name}") for path in lacking), None)

    def lineage(self, kind: Scope) -> Iterator[Scope]:
        """Yield a class, and those of its bases that the program defines."""
        found = [kind]
        for each in found:
            yield each
            bases = (self.value(base, each.module) for base in vars(each.node)["bases"])
            found += [base for base in bases if isinstance(base, Scope) and base.is_class and base not in found]

    def _member(self, classes: Iterable[Scope], name: str) -> Value:
        for kind in classes:
            assigned = [(binding, self._bound(binding, kind.module)) for binding in kind.attributes.get(name, ())]
            if found := self._find(kind, name) + [(each._replace(position=END), value) for each, value in assigned]:
                return _in_force(found, END)
        return None

    def attribute(self, holder: Value, name: str) -> Value:
        if isinstance(holder, Outside):
            return Outside(f"{holder.path}.{name}")
        if isinstance(holder, Module) and (found := self._find(holder.top, name)):
            return _in_force(found, END)
        if isinstance(holder, Module | Path):
            return self.program.submodule(holder, name)
        kind = holder.of if isinstance(holder, Instance) else holder
        return self._member(self.lineage(kind), name) if kind and kind.is_class else None

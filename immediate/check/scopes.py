"""Python's scopes in one file, and where each binds its names."""

from __future__ import annotations

import ast
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from immediate.check.sources import Source

Position: TypeAlias = tuple[int, int]
START: Position = (0, 0)
END: Position = (1 << 62, 0)
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
ALWAYS, SOMETIMES, AS_FALLBACK = range(3)  # When a binding is made. A fallback is in an `except` clause.


class Imported(NamedTuple):
    module: str
    level: int
    name: str | None  # None for the module itself.


class Binding(NamedTuple):
    position: Position
    when: int
    value: ast.expr | Imported | Scope | Instance | None  # None where the source does not tell.


class Instance(NamedTuple):
    of: Scope


@dataclass(eq=False)
class Scope:
    """A module, a class, a function or a comprehension. It also stands for the value that its statement makes."""

    node: ast.AST
    parent: Scope | None
    module: Module
    bindings: dict[str, list[Binding]] = field(default_factory=lambda: defaultdict(list))
    attributes: dict[str, list[Binding]] = field(default_factory=lambda: defaultdict(list))  # Set on `self`.
    declared: dict[str, ast.Global | ast.Nonlocal] = field(default_factory=dict)
    yields: bool = False

    @property
    def name(self) -> str:
        return getattr(self.node, "name", "")

    @property
    def title(self) -> str:
        """The name by which its users know a function: for `__init__` and `__call__`, that of the class."""
        return self.owner.name if self.owner and self.name in ("__init__", "__call__") else self.name

    @property
    def is_function(self) -> bool:
        return isinstance(self.node, FUNCTIONS)

    @property
    def is_class(self) -> bool:
        return isinstance(self.node, ast.ClassDef)

    @property
    def owner(self) -> Scope | None:
        """The class of a method."""
        return self.parent if self.parent and self.parent.is_class else None


def last_word(node: ast.AST) -> str:
    """Return the name that an expression such as `a.b.c` ends with."""
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def start_of(node: Any) -> Position:
    return node.lineno, node.col_offset


def _end_of(node: Any) -> Position:
    return node.end_lineno, node.end_col_offset


class Module:
    """The walk keeps its own stack, because a long sum or a long chain of `elif` is a deep tree."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.top = Scope(source.tree, None, self)
        self.scopes: dict[ast.AST, Scope] = {source.tree: self.top}
        self.homes: dict[ast.Name, Scope] = {}
        self.parents: dict[ast.AST, ast.AST] = {}
        self.tested: set[str] = set()  # The names that decide a branch.
        self.stars: list[Binding] = []
        self.imports: list[tuple[ast.stmt, ast.alias, Imported]] = []
        waiting: list[tuple[ast.AST, Scope, int]] = [(node, self.top, ALWAYS) for node in source.tree.body[::-1]]
        while waiting:
            node, scope, when = waiting.pop()
            self._note(node, scope, when)
            children = self._children(node, scope, when)
            self.parents.update((child, node) for child, _, _ in children)
            waiting += reversed(children)

    def _children(self, node: ast.AST, scope: Scope, when: int) -> list[tuple[ast.AST, Scope, int]]:
        children = [child for child in ast.iter_child_nodes(node) if child._fields or isinstance(child, ast.stmt)]
        if node in self.scopes:
            body = children if isinstance(node, COMPREHENSIONS) else vars(node)["body"]
            inner = set(body) if isinstance(body, list) else {body}
            return [(each, self.scopes[node], ALWAYS) if each in inner else (each, scope, when) for each in children]
        if isinstance(node, ast.ExceptHandler):
            when = AS_FALLBACK
        elif isinstance(node, ast.If | ast.For | ast.AsyncFor | ast.While | ast.Match):
            when = max(when, SOMETIMES)
        return [(child, scope, when) for child in children]

    def _bind(self, scope: Scope, name: str, binding: Binding) -> None:
        if declaration := scope.declared.get(name):
            binding = binding._replace(position=END, when=max(binding.when, SOMETIMES))
            while scope.parent and (scope.declared.get(name) or isinstance(declaration, ast.Global) or scope.is_class):
                scope = scope.parent
        scope.bindings[name].append(binding)

    def _open(self, node: ast.AST, scope: Scope, when: int) -> None:
        inner = self.scopes[node] = Scope(node, scope, self)
        if inner.name:
            self._bind(scope, inner.name, Binding(_end_of(node), when, inner))
        if isinstance(node, FUNCTIONS):
            given = node.args
            positional = [*given.posonlyargs, *given.args]
            # `def draw(vertex=glVertex3f)` is an old way to spare the look-up, and no caller passes another.
            defaults = zip(positional[::-1], given.defaults[::-1], strict=False)
            aliases = {parameter: default for parameter, default in defaults if last_word(default).startswith("gl")}
            for parameter in filter(None, (*positional, *given.kwonlyargs, given.vararg, given.kwarg)):
                is_self = parameter in positional[:1] and parameter.arg in ("self", "cls")
                value = Instance(scope) if is_self and scope.is_class else aliases.get(parameter)
                inner.bindings[parameter.arg].append(Binding(START, ALWAYS, value))

    def _import(self, node: ast.Import | ast.ImportFrom, scope: Scope, when: int) -> None:
        for alias in node.names:
            if isinstance(node, ast.ImportFrom):
                loaded = bound = Imported(node.module or "", node.level, alias.name)
            else:
                loaded = Imported(alias.name, 0, None)
                bound = loaded if alias.asname else Imported(alias.name.partition(".")[0], 0, None)
            self.imports.append((node, alias, loaded))
            if alias.name == "*":
                self.stars.append(Binding(_end_of(node), when, loaded._replace(name=None)))
            else:
                self._bind(scope, alias.asname or alias.name.partition(".")[0], Binding(_end_of(node), when, bound))

    def _assigned(self, target: ast.expr, when: int) -> Binding:
        statement, place = self.parents[target], None
        if isinstance(group := statement, ast.Tuple):
            statement, place = self.parents[group], group.elts.index(target)
        if not isinstance(statement, ast.Assign | ast.AnnAssign | ast.NamedExpr):
            return Binding(START if isinstance(statement, ast.comprehension) else start_of(target), when, None)
        value = statement.value
        if place is not None:
            parts = value.elts if isinstance(value, ast.Tuple) else []
            targets = vars(group)["elts"]
            plain = len(parts) == len(targets) and not any(isinstance(each, ast.Starred) for each in parts + targets)
            value = parts[place] if plain else None
        return Binding(_end_of(statement), when, value)

    def _note(self, node: ast.AST, scope: Scope, when: int) -> None:
        match node:
            case ast.Name(id=name, ctx=context):
                self.homes[node] = scope
                if not isinstance(context, ast.Load):
                    self._bind(scope, name, self._assigned(node, when))
            case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()) if scope.owner:
                scope.owner.attributes[name].append(self._assigned(node, max(when, SOMETIMES)))
            case ast.Import() | ast.ImportFrom():
                self._import(node, scope, when)
            case ast.Global(names=names) | ast.Nonlocal(names=names) if scope.parent:
                scope.declared.update(dict.fromkeys(names, node))
            case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)) | ast.MatchStar(name=str(name)):
                self._bind(scope, name, Binding(start_of(node), max(when, SOMETIMES), None))
            case ast.If(test=test) | ast.IfExp(test=test):
                self.tested.update(each.id for each in ast.walk(test) if isinstance(each, ast.Name))
            case ast.Yield() | ast.YieldFrom():
                scope.yields = True
            case _ if isinstance(node, (*FUNCTIONS, *COMPREHENSIONS, ast.ClassDef)):
                self._open(node, scope, when)

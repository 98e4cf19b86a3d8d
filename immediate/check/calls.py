"""Judge each call and import by itself: did core remove it, and does the run time have it?"""

from __future__ import annotations

import ast
import dataclasses
import functools
import re
from collections.abc import Iterator

from immediate import glut
from immediate.check import library
from immediate.check.findings import Finding
from immediate.check.names import Names, gl_function
from immediate.check.program import Outside
from immediate.check.replacements import instead_of_constant, instead_of_function
from immediate.check.scopes import FUNCTIONS, Imported, Module, last_word
from immediate.glut.initialization import lacking

_CATCH_ANYTHING = {"Exception", "BaseException"}
_CATCH_A_CALL = {*_CATCH_ANYTHING, *"NullFunctionError UnsupportedError NotImplementedError Error".split()}
_CATCH_A_CALL |= {"AttributeError", "NameError", "RuntimeError"}
_CATCH_AN_IMPORT = {*_CATCH_ANYTHING, "ImportError", "ModuleNotFoundError"}
_ASKS_WHAT_THERE_IS = re.compile(r"version|extension|support|available|platform|^_?(has|have)_|^glInit", re.IGNORECASE)
_ONLY_LOOK = ("bool", "callable", "alternate", "print", "repr", "type", "help", "isinstance")


def _words(*nodes: ast.AST) -> set[str]:
    return {last_word(each) for node in nodes for each in ast.walk(node)}


def _catches(node: ast.AST, child: ast.AST, errors: set[str]) -> bool:
    if isinstance(node, ast.With):
        words = _words(*node.items)
        return bool(words & {"suppress", "raises"} and words & errors)
    handlers = getattr(node, "handlers", [])
    catching = any(handler.type is None or _words(handler.type) & errors for handler in handlers)
    return catching and child in vars(node)["body"]


class Calls:
    def __init__(self, module: Module, names: Names) -> None:
        self._module, self._names = module, names
        self._finding = module.source.finding

    def findings(self) -> Iterator[Finding]:
        for statement, alias, imported in self._module.imports:
            if not imported.level:
                yield from self._judge_import(statement, alias, imported)
        for node in self._module.parents:
            if isinstance(node, ast.Call):
                if function := self._function(node.func):
                    yield from self._judge_call(node, function)
                if last_word(node.func) not in _ONLY_LOOK:  # Such as map(glVertex3fv, points).
                    for argument in node.args:
                        yield from self._removed(argument, self._function(argument))

    def _function(self, node: ast.expr) -> Outside | None:
        return gl_function(self._names.value(node, self._module))

    @functools.cached_property
    def _asked_about(self) -> set[str]:
        """The names that the file may use to ask what there is: strings, glInit calls, and functions not called."""
        names = set()
        for node, parent in self._module.parents.items():
            if isinstance(node, ast.Constant) and isinstance(text := node.value, str | bytes):
                text = text.decode("latin-1") if isinstance(text, bytes) else text
                names |= {text, f"GL_{text}", text.replace("VERSION_GL_", "VERSION_")}
            elif isinstance(node, ast.Name | ast.Attribute) and (function := self._function(node)):
                called = isinstance(parent, ast.Call) and parent.func is node
                if function.name.startswith("glInit") if called else not isinstance(parent, ast.Assign):
                    names.add(function.name)
        return names

    def _is_a_test(self, test: ast.expr) -> bool:
        for node in ast.walk(test):
            if _ASKS_WHAT_THERE_IS.search(last_word(node)) or last_word(node) in ("hasattr", "TYPE_CHECKING"):
                return True
            if isinstance(node, ast.Attribute) and (last_word(node.value), node.attr) == ("os", "name"):
                return True
            function = self._function(node) if isinstance(node, ast.Name | ast.Attribute) else None
            if function and not library.is_true(function.module, function.name):
                return True
        return False

    def _is_guarded(self, node: ast.AST, errors: set[str]) -> bool:
        """Say whether the program catches the failure, or asks first, in the function that holds a node."""
        while (parent := self._module.parents.get(node)) and not isinstance(parent, FUNCTIONS):
            if _catches(parent, node, errors):
                return True
            if isinstance(parent, ast.If | ast.IfExp) and node is not parent.test and self._is_a_test(parent.test):
                return True
            node, inner = parent, node
            if self._follows_a_way_out(parent, inner):
                return True
        return bool(parent and self._follows_a_way_out(parent, node))

    def _is_optional(self, node: ast.AST) -> bool:
        while (node := self._module.parents.get(node, self._module.source.tree)) not in self._module.scopes:
            if isinstance(node, ast.If | ast.IfExp) and node.orelse:
                return True
        return False

    def _follows_a_way_out(self, parent: ast.AST, node: ast.AST) -> bool:
        body = getattr(parent, "body", None)
        earlier = body[: body.index(node)] if isinstance(body, list) and node in body else []
        tests = (each.test for each in earlier if isinstance(each, ast.If) and isinstance(each.body[-1], ast.Return))
        return any(map(self._is_a_test, tests))

    def _unsupported(self, node: ast.expr | ast.stmt | ast.alias, name: str, reason: str, guarded: bool) -> Finding:
        if guarded:
            return self._finding(
                node,
                "guarded",
                name,
                f"immediate does not support {name}, but the program tests for it or catches the error",
            )
        return self._finding(node, "unsupported", name, f"immediate does not support {name}. {reason}".strip())

    def _judge_import(self, statement: ast.stmt, alias: ast.alias, imported: Imported) -> Iterator[Finding]:
        module, name = imported.module, imported.name or ""
        if reason := library.why_no_module(module):
            yield self._unsupported(statement, module, reason, self._is_guarded(statement, _CATCH_AN_IMPORT))
        elif reason := library.why_refused(f"{module}.{name}"):
            yield self._unsupported(alias, f"{module}.{name}", reason, self._is_guarded(statement, _CATCH_AN_IMPORT))
        elif gl_function(Outside(f"{module}.{name}")) and (reason := library.why_no_name(module, name)):
            yield self._unsupported(alias, name, reason, self._is_guarded(statement, _CATCH_AN_IMPORT))

    def _removed(self, node: ast.expr, function: Outside | None) -> Iterator[Finding]:
        if function and (advice := instead_of_function(name := function.name)):
            how = "uses calls that core removed" if name.startswith("glu") else "was removed from core"
            yield self._finding(node, "removed", name, f"{name} {how}; {advice}")

    def _constants(self, call: ast.Call) -> Iterator[tuple[ast.expr, str]]:
        waiting = [*call.args, *(keyword.value for keyword in call.keywords)]
        for node in waiting:
            if isinstance(node, ast.BinOp):
                waiting += [node.left, node.right]
            elif isinstance(node, ast.IfExp):
                waiting += [node.body, node.orelse]
            elif isinstance(value := self._names.value(node, self._module), Outside) and library.names_in(value.module):
                yield node, value.name

    def _judge_call(self, call: ast.Call, function: Outside) -> Iterator[Finding]:
        name = function.name
        if (reason := library.why_unsupported(function.module, name)) is not None:
            # Some functions are true and fail all the same, so to test one of those is no guard.
            tests = library.tests_for(name) | (set() if library.is_true(function.module, name) else {name})
            guarded = bool(tests & self._asked_about) or self._is_guarded(call, _CATCH_A_CALL)
            yield self._unsupported(call, name, reason, guarded)
        elif instead_of_function(name):
            yield from self._removed(call, function)
        elif name == "glutInitDisplayMode":
            for node, constant in self._constants(call):
                if isinstance(bit := getattr(glut, constant, None), int) and (what := lacking(bit)):
                    found = self._unsupported(node, constant, f"immediate has no {what}.", self._is_optional(node))
                    yield dataclasses.replace(found, taken_by=name)
        elif not name.startswith("glu"):
            for node, constant in self._constants(call):
                if advice := instead_of_constant(constant, name):
                    message = f"{name} does not take {constant} in core; {advice}"
                    yield dataclasses.replace(self._finding(node, "removed", constant, message), taken_by=name)

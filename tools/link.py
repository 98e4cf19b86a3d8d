"""Join the typed modules, which immediate/core/__init__.py lists, into one source file for Cython.

One translation unit lets the C compiler inline across modules, and needs no .pxd file to repeat each class.
On the way, this makes some changes that plain Python cannot express and that alter no result:

- numeric constants become literals, as `#define` would make them;
- a command's body becomes a C function, and its annotations C types;
- a `short_lived` class gets Cython's marks for that;
- each module's private names get its name, so that they cannot meet another's;
- attributes of extension types become visible to Python, as they are when interpreted, pointers and C arrays aside;
- a C function that returns None returns a status, and one that returns a number signals with an unlikely one;
- annotations that mean nothing to Cython are dropped.
"""

from __future__ import annotations

import ast
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import stamps

PACKAGE = Path(__file__).resolve().parent.parent / "immediate"
EXTENSION = "immediate.core._compiled"
CONSTANT_MODULES = (
    "generated/constants.py",
    "generated/opcodes.py",
    "glsl/layout.py",
    "core/rows.py",
    "core/state/table.py",
)
BUILTIN_TYPES = ("list", "dict", "tuple", "str")
INTEGER_TYPES = ("bint", "int", "uint", "longlong", "Py_ssize_t", "size_t")
# See immediate/memory.py.
C_ARRAYS = {"local_doubles": "cython.double", "local_floats": "cython.float", "fixed_shorts": "cython.short"}
# The annotations of binding/annotations.py and core/rows.py that have a C type.
C_TYPES = {
    **dict.fromkeys(("GLenum", "Mode", "Unsigned", "Integer", "Bytes"), "cython.longlong"),
    **dict.fromkeys(("FirstDigit", "LastDigit", "Suffix", "Given"), "cython.int"),
    **{"Boolean": "cython.bint", "Number": "cython.double", "Single": "cython.float", "Numbers": "cython.p_double"},
    "Payload": "cython.double[PAYLOAD_LENGTH]",
    "Integers": "cython.longlong[PAYLOAD_LENGTH]",
}


def _parse(path: Path) -> list[ast.stmt]:
    tree = ast.parse(path.read_text(encoding="utf-8"))
    return tree.body[1:] if ast.get_docstring(tree) else tree.body


def _assignments(body: list[ast.stmt]) -> dict[str, ast.expr]:
    plain = (node for node in body if isinstance(node, ast.Assign))
    return {target.id: node.value for node in plain for target in node.targets if isinstance(target, ast.Name)}


def _defined(body: list[ast.stmt]) -> Iterator[str]:
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.AnnAssign):
            yield ast.unparse(node.target)
        else:
            yield from _assignments([node])


def module_names() -> list[str]:
    return list(ast.literal_eval(_assignments(_parse(PACKAGE / "core/__init__.py"))["MODULES"]))


def _module(name: str) -> list[ast.stmt]:
    """Return a module's statements, with its private names made unique."""
    body = _parse(PACKAGE.parent.joinpath(*name.split(".")).with_suffix(".py"))
    private = {each: f"{each}_in_{'_'.join(name.split('.')[-2:])}" for each in _defined(body) if each.startswith("_")}
    for statement in body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            statement.name = private.get(statement.name, statement.name)
        for node in ast.walk(statement):
            if isinstance(node, ast.Name):
                node.id = private.get(node.id, node.id)
            elif isinstance(node, ast.Global):
                node.names = [private.get(each, each) for each in node.names]
    return body


def _is_extension_type(node: ast.stmt) -> bool:
    return isinstance(node, ast.ClassDef) and "cython.cclass" in map(ast.unparse, node.decorator_list)


def _signal_errors_cheaply(function: ast.FunctionDef, returns_none: bool) -> None:
    """Left to itself, Cython counts references to None, and looks for an exception after each call of a method."""
    if returns_none:
        function.returns, signal = ast.parse("cython.int", mode="eval").body, "-1, check=False"
        for node in ast.walk(function):
            if isinstance(node, ast.Return) and node.value is None:
                node.value = ast.Constant(0)
    elif function.returns and ast.unparse(function.returns) == "cython.double":
        signal = "1.2345e300, check=True"
    elif function.returns and ast.unparse(function.returns).removeprefix("cython.") in INTEGER_TYPES:
        signal = "-1, check=True"
    else:
        return
    function.decorator_list.append(ast.parse(f"cython.exceptval({signal})", mode="eval").body)


class _Specialize(ast.NodeTransformer):
    def __init__(self, constants: dict[str, Any], classes: set[str]) -> None:
        self._constants = constants
        self._classes = classes
        self._may_be_overridden = False
        self._inherited: set[str] = set()
        self._methods: dict[str, set[str]] = {}

    def _cython_type(self, annotation: ast.expr | None) -> str | None:
        text = ast.unparse(annotation) if annotation else ""
        text = C_TYPES.get(text, text.strip("'"))
        name = text if text.startswith("cython.") else text.split("[")[0].removesuffix(" | None")
        return name if name.startswith("cython.") or name in self._classes or name in BUILTIN_TYPES else None

    def _annotation(self, annotation: ast.expr | None) -> ast.expr | None:
        name = self._cython_type(annotation)
        if annotation is None or name is None:
            return None
        return ast.parse(f"{name} | None" if ast.unparse(annotation).endswith(" | None") else name, mode="eval").body

    def visit_Name(self, node: ast.Name) -> ast.expr:
        known = isinstance(node.ctx, ast.Load) and node.id in self._constants
        return ast.Constant(self._constants[node.id]) if known else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        known = ast.unparse(node.value) in ("gl", "layout") and node.attr in self._constants
        return ast.Constant(self._constants[node.attr]) if known else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if kind := C_ARRAYS.get(ast.unparse(node.func)):
            count, *values = map(ast.unparse, node.args)
            return ast.parse(f"cython.declare({', '.join([f'{kind}[{count}]', *values])})", mode="eval").body
        return node

    def visit_arg(self, node: ast.arg) -> ast.arg:
        return ast.arg(node.arg, self._annotation(node.annotation))

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        returns_none = isinstance(node.returns, ast.Constant) and node.returns.value is None
        node.returns = self._annotation(node.returns)
        others = [each for each in node.decorator_list if not ast.unparse(each).startswith("command(")]
        if len(others) < len(node.decorator_list):  # The entry has the defaults.
            node.decorator_list, node.args.defaults = [ast.parse("cython.cfunc", mode="eval").body, *others], []
        marks = {ast.unparse(each).partition("(")[0] for each in node.decorator_list}
        is_virtual = self._may_be_overridden or node.name in self._inherited
        is_c_only = "cython.cfunc" in marks or ("cython.ccall" in marks and not is_virtual)
        if is_c_only and "cython.exceptval" not in marks:
            _signal_errors_cheaply(node, returns_none)
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = self._annotation(node.annotation) or ast.Name("object", ast.Load())
        return self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        marks = [ast.unparse(each) for each in node.decorator_list]
        self._may_be_overridden = "cython.final" not in marks
        self._inherited = {name for base in node.bases for name in self._methods.get(ast.unparse(base), ())}
        self._methods[node.name] = self._inherited | set(_defined(node.body))
        if "short_lived" in marks:  # Only a class with no base can have a free list.
            marks = [*(["cython.no_gc", "cython.freelist(32)"][: 2 - len(node.bases)]), *marks]
            node.decorator_list = [ast.parse(each, mode="eval").body for each in marks if each != "short_lived"]
        for place, member in enumerate(node.body if _is_extension_type(node) else []):
            if isinstance(member, ast.AnnAssign):
                name, kind = ast.unparse(member.target), self._cython_type(self.visit(member.annotation)) or "object"
                if not kind.startswith("cython.p_") and "[" not in kind and not name.startswith("__"):
                    node.body[place] = ast.parse(f"{name} = cython.declare({kind}, visibility='public')").body[0]
        self.generic_visit(node)
        self._may_be_overridden, self._inherited = False, set()
        return node


def linked_source() -> str:
    modules = module_names()
    body = [
        node
        for module in modules
        for node in _module(module)
        if not (isinstance(node, ast.ImportFrom) and node.module in (*modules, "__future__"))
    ]
    if repeated := [name for name, count in Counter(_defined(body)).items() if count > 1]:
        raise SystemExit(f"the typed modules define these names more than once: {', '.join(repeated)}")
    assignments = _assignments([*(node for name in CONSTANT_MODULES for node in _parse(PACKAGE / name)), *body])
    constants = {
        name: ast.literal_eval(value)
        for name, value in assignments.items()
        if re.fullmatch(r"-?\d[\d.]*(e[-+]\d+)?", ast.unparse(value))
    }
    classes = {node.name for node in body if isinstance(node, ast.ClassDef) and _is_extension_type(node)}
    tree = _Specialize(constants, classes).visit(ast.Module(body, []))
    return ast.unparse(tree)


def source_digest(source: str) -> str:
    """Cover all that decides the extension's machine code: its joined source, the C declarations and the flags."""
    others = (PACKAGE / "native.pxd", PACKAGE.parent / "tools/hot_path.py")
    return stamps.digest(source, *(path.read_text(encoding="utf-8") for path in others))


def link(output: Path) -> str:
    """Write the joined source, with its stamp as the docstring, and return its digest.

    A file that is right already stays untouched, so that Cython need not read it again.
    """
    source = linked_source()
    digest = source_digest(source)
    text = f'# Generated by tools/link.py. Do not edit.\n"""{stamps.stamp(digest)}"""\n{source}\n'
    if not output.exists() or output.read_text(encoding="utf-8") != text:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_text(text, encoding="utf-8")
    return digest

"""Say what a file is if it is not Python 3 source, and what to do about that. `run` and `check` give one answer."""

from __future__ import annotations

import ast
import importlib.util
import os
import re
import symtable
import sys
import warnings
from typing import NamedTuple

from immediate.run import elf
from immediate.run.python_2 import CONVERT, line_of_python_2

PYTHON_SUFFIXES = (".py", ".pyw", ".pyc", ".pyz")
PYTHON_SHEBANG = re.compile(rb"#!.*[/ ](python|pypy)[^/\s]*(\s|$)")

_REJECTIONS = (SyntaxError, ValueError, LookupError, RecursionError, MemoryError)
_COMPILE = "compile it, then use `immediate run ./prog`"
_NAME_THE_PROGRAM = "name the program that uses it"
_SOURCES = {
    ("C", _COMPILE): ".c",
    ("C++", _COMPILE): ".cc .cpp .cxx .c++",
    ("C or C++", _COMPILE): ".h .hh .hpp .hxx .inl",
    ("Objective-C", _COMPILE): ".m .mm",
    ("Fortran", _COMPILE): ".f .f90",
    ("Pascal", _COMPILE): ".pas",
    ("Rust", _COMPILE): ".rs",
    ("Go", _COMPILE): ".go",
    ("Java", "compile it, then use `immediate run java Prog`"): ".java",
    ("C#", "compile it, then use `immediate run dotnet prog.dll`"): ".cs",
    ("Cython", "compile it, then name the Python program that imports it"): ".pyx",
    ("JavaScript", "start it with its interpreter, as in `immediate run node prog.js`"): ".js .mjs",
    ("Lua", "start it with its interpreter, as in `immediate run lua prog.lua`"): ".lua",
    ("Perl", "start it with its interpreter, as in `immediate run perl prog.pl`"): ".pl",
    ("Ruby", "start it with its interpreter, as in `immediate run ruby prog.rb`"): ".rb",
    ("shell", "start it with its interpreter, as in `immediate run sh prog.sh`"): ".sh .bash",
    ("GLSL", _NAME_THE_PROGRAM): ".glsl .vert .geom .frag",
}
_DOCUMENTS = (".md", ".rst", ".html", ".htm", ".xml", ".tex", ".patch", ".diff")  # They may quote Python.
_NOTEBOOK = re.compile(rb'(\xef\xbb\xbf)?\s*\{(?=\s*")[\s\S]*?"(cell_type|nbformat)"\s*:')
_LINE_OF_PYTHON = re.compile(
    r"""^[ \t]*(import \w[\w., ]*(#|$)|from [\w.]+ import |def \w+ *\(|print[ (]*['"])""", re.MULTILINE
)
_LINE_OF_C = re.compile(
    r'^[ \t]*(#[ \t]*include[ \t]*[<"]|(\w+ +)?(void|int|long|float|double|char)[ *]+\w+ *[(=;\[])', re.MULTILINE
)


class Foreign(NamedTuple):
    """Why a file is not Python 3 source."""

    reason: str  # It follows the file's name in a message.
    line: int = 0


def _source_in(language: str, advice: str) -> Foreign:
    return Foreign(f"is {language} source, not Python; {advice}")


_BY_SUFFIX = {suffix: _source_in(*what) for what, suffixes in _SOURCES.items() for suffix in suffixes.split()}
_NOT_A_PROGRAM = Foreign("is not Python source; name a Python program, or rename this file to end in .py if it is one")


def parse(text: str | bytes) -> ast.Module:
    """The same as `ast.parse`, but with no warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if sys.version_info < (3, 11):  # There, only the compiler notices a tree too deep for the C stack.
            symtable.symtable(text, "<source>", "exec")
        return ast.parse(text, "<source>")


def text_of(data: bytes) -> str:
    """Decode source as Python does, or else byte for byte, since old programs are often in an undeclared encoding."""
    try:
        return importlib.util.decode_source(data)
    except _REJECTIONS:
        return re.sub(r"\r\n?", "\n", data.decode("latin-1"))


def other_language(path: str) -> Foreign | None:
    """Return what a file's suffix says, if that is the suffix of source in another language."""
    return _BY_SUFFIX.get(os.path.splitext(path)[1].lower())


def is_named_python(path: str, data: bytes) -> bool:
    return path.lower().endswith(PYTHON_SUFFIXES) or bool(PYTHON_SHEBANG.match(data))


def is_notebook(path: str, data: bytes) -> bool:
    """A notebook that was saved under another name is still JSON, which Python would take for a dict."""
    return path.lower().endswith(".ipynb") or bool(_NOTEBOOK.match(data))


def python_2(text: str, error: BaseException) -> Foreign | None:
    line = line_of_python_2(text, error)
    return Foreign(f"is Python 2; {CONVERT}", line) if line else None


def _binary(data: bytes) -> Foreign | None:
    if data.startswith(elf.MAGIC):
        return Foreign("is machine code, not Python source; `immediate run --strict-core ./prog` lists its old calls")
    if data.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")):
        return Foreign("is UTF-16 or UTF-32, which Python does not read; save it as UTF-8")
    if b"\0" in data:
        return Foreign("has null bytes, so it is not Python source; if it is UTF-16, save it as UTF-8")
    return None


def has_imports(tree: ast.Module) -> bool:
    return any(isinstance(each, ast.Import | ast.ImportFrom) for each in ast.walk(tree))


def _is_data(tree: ast.Module) -> bool:
    """JSON, settings and a list of words are often valid Python, which then does nothing."""
    inert = all(isinstance(each, ast.Expr | ast.Assign | ast.AnnAssign) for each in tree.body)
    return inert and not any(isinstance(each, ast.Call) for each in ast.walk(tree))


def identify(path: str, data: bytes) -> Foreign | None:
    """Return None for Python 3 source, with or without mistakes."""
    named, other = is_named_python(path, data), other_language(path)
    if binary := _binary(data):
        return other or binary
    if not named and not other and data.startswith(b"#!"):
        other = Foreign("is a script in another language, not Python; `immediate run ./prog` starts such a script")
    try:
        tree = parse(importlib.util.decode_source(data))
    except _REJECTIONS as error:
        text = text_of(data)
        looks_like_python = _LINE_OF_PYTHON.search(text) and not path.lower().endswith(_DOCUMENTS)
        if other and not named:
            return other
        if not looks_like_python and _LINE_OF_C.search(text) and ";" in text:
            return _source_in("C or C++", _COMPILE)
        return python_2(text, error) if named or looks_like_python else _NOT_A_PROGRAM
    if named or has_imports(tree):
        return None
    return other or (_NOT_A_PROGRAM if _is_data(tree) else None)

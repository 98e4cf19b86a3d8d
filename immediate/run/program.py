"""Find the program, and start a script or a module as `python` does."""

from __future__ import annotations

import builtins
import functools
import importlib.util
import os
import pkgutil
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, SourceFileLoader, SourcelessFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from immediate.errors import Refusal
from immediate.importing import give_way_to
from immediate.run import executable
from immediate.run.languages import Foreign, identify, is_notebook, python_2, text_of

_QUICKLY_PARSED = 256 << 10
_NOTEBOOK = Foreign(
    "is a Jupyter notebook, not a script; convert it with `jupyter nbconvert --to python`, and run the .py file"
)


def _set_first_path(folder: str) -> None:
    """Replace the folder that Python put first for this command, unless it was told to put none."""
    if getattr(sys.flags, "safe_path", sys.flags.isolated):
        return
    sys.path[0] = folder
    give_way_to(folder)


def _execute(code: CodeType, loader: object, spec: ModuleSpec | None, file: str | None) -> None:
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main).update(__builtins__=builtins, __annotations__={}, __file__=file, __loader__=loader, __spec__=spec)
    vars(main).update(__cached__=spec and spec.cached, __package__=spec and spec.parent)
    exec(code, vars(main))


def _execute_found(spec: ModuleSpec) -> None:
    loader: Any = spec.loader
    if not (code := loader and loader.get_code(spec.name)):
        raise Refusal(f"the module {spec.name} has no code to run")
    _execute(code, loader, spec, spec.origin)


def _refusal(shown: str, foreign: Foreign) -> Refusal:
    return Refusal(f"'{shown}'{f', line {foreign.line},' * bool(foreign.line)} {foreign.reason}")


def _read(path: str, shown: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise Refusal(f"cannot open {shown!r}: {error.strerror}") from None


def _refuse_foreign(shown: str, source: bytes) -> None:
    if foreign := _NOTEBOOK if is_notebook(shown, source) else identify(shown, source):
        raise _refusal(shown, foreign)


def _is_judged_early(path: str) -> bool:
    """Say whether `find_program` reads a script. A pipe can be read only once, and a large file is slow to parse."""
    is_source = os.path.isfile(path) and not path.endswith(".pyc") and not pkgutil.get_importer(os.path.abspath(path))
    return is_source and os.path.getsize(path) <= _QUICKLY_PARSED


def _compile(path: str, shown: str) -> CodeType:
    source = _read(path, shown)
    if not _is_judged_early(path):
        _refuse_foreign(shown, source)
    return compile(source, path, "exec", dont_inherit=True)  # Given bytes, it heeds a BOM and a coding line.


def _naming_python_2(start: Callable[[str, list[str]], None], name: str, arguments: list[str]) -> None:
    """Any module that the program imports may be Python 2, and not only its first file."""
    try:
        start(name, arguments)
    except SyntaxError as error:
        if not error.filename or error.filename.startswith("<"):  # For `exec`, only a traceback shows the place.
            raise
        try:
            text = text_of(Path(error.filename).read_bytes())
        except OSError:  # It may be in an archive.
            text = "\n" * ((error.lineno or 1) - 1) + (error.text or "")
        if old := python_2(text, error):
            raise _refusal(error.filename, old) from None
        raise


def run_script(script: str, arguments: list[str]) -> None:
    """Run a source file, a .pyc file, or a folder or zip file with a `__main__.py`."""
    path, sys.argv = os.path.abspath(script), [script, *arguments]
    if finder := pkgutil.get_importer(path):
        _set_first_path(path)
        if not (spec := finder.find_spec("__main__")):
            raise Refusal(f"{script!r} is a folder or an archive, with no __main__.py in it")
        _execute_found(spec)
        return
    _set_first_path(os.path.dirname(os.path.realpath(path)))
    if path.endswith(".pyc") and os.path.isfile(path):
        loader = SourcelessFileLoader("__main__", path)
        code = loader.get_code("__main__")
        assert code
        _execute(code, loader, None, path)
    else:
        _execute(_compile(path, script), SourceFileLoader("__main__", path), None, path)


def _find(name: str) -> ModuleSpec:
    if not all(part for part in name.split(".")):
        raise Refusal(f"{name!r} is not a module's name")
    try:
        spec = importlib.util.find_spec(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):  # The package is there, and lacks something else.
            raise
        spec = None
    if spec is None:
        hint = "; leave out .py, or leave out -m" if name.endswith(".py") else ""
        raise Refusal(f"there is no module named {name}{hint}")
    return spec


def run_module(name: str, arguments: list[str]) -> None:
    """Run a module, or a package's `__main__`."""
    _set_first_path(os.getcwd())
    sys.argv = ["-m", *arguments]
    spec = _find(name)
    if spec.submodule_search_locations is not None:
        spec = _find(f"{name}.__main__")
    sys.argv[0] = spec.origin or name
    _execute_found(spec)


class Program(NamedTuple):
    start: Callable[[], None]
    is_python: bool  # If not, `start` replaces the process.


def find_program(name: str, arguments: list[str], module: bool) -> Program:
    """Raises Refusal for an executable that cannot be run, and for a file that is neither that nor Python 3."""
    if module:
        return Program(functools.partial(_naming_python_2, run_module, name, arguments), is_python=True)
    if not executable.is_executable(path := executable.locate(name)):
        if _is_judged_early(path):
            _refuse_foreign(path, _read(path, path))
        return Program(functools.partial(_naming_python_2, run_script, path, arguments), is_python=True)
    executable.check(path)
    return Program(functools.partial(executable.become, path, [name, *arguments]), is_python=False)

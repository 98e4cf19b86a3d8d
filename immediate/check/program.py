"""The program's own modules: where an import finds them, and which belong together."""

from __future__ import annotations

import functools
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from immediate.check import library
from immediate.check.files import read_module
from immediate.check.scopes import Imported, Module, Scope
from immediate.check.sources import MENTIONS_OPENGL, Source, Unreadable


class Outside(NamedTuple):
    """Something that the program does not define, by its dotted name."""

    path: str

    @property
    def module(self) -> str:
        return self.path.rpartition(".")[0]

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2]


class Related:
    """Modules that can be in one process. All the modules of one script share this, and what is cached about it."""

    def __init__(self, modules: list[Module]) -> None:
        self.modules = modules
        self.functions: dict[str, list[Scope]] = defaultdict(list)  # By name.
        for module in modules:
            for scope in module.scopes.values():
                if scope.is_function and scope.name:
                    self.functions[scope.name].append(scope)


def _find(folder: Path, dotted: str) -> Path | None:
    """Return a module's file, or the folder of a package that has none."""
    place = folder.joinpath(*dotted.split("."))
    files = [place / "__init__.py", *([Path(f"{place}.py")] if dotted else [])]
    return next(filter(os.path.isfile, files), place if os.path.isdir(place) else None)


class Program:
    """Imported modules are read when a name leads into them. They are never run."""

    def __init__(self, folders: Iterable[str]) -> None:
        self._folders = [Path(os.path.abspath(folder)) for folder in folders]
        self._modules: dict[str, Module | None] = {}
        self._places: dict[tuple[str, str, int], Path | None] = {}
        self._real_path = functools.cache(os.path.realpath)
        self._imports: dict[Module, list[Module]] = {}
        self._related: dict[tuple[Module, ...], Related] = {}  # By the scripts that they are reached from.
        self._mentions: dict[Path, bool] = {}
        self.given: list[Module] = []
        self.checked: list[Module] = []  # Those of them that have to do with OpenGL.
        self.unreadable: dict[str, Unreadable] = {}  # Imported modules, by their real paths.

    def add(self, source: Source) -> None:
        """Take a file to check, unless neither it nor a module that it imports has to do with OpenGL."""
        self.given.append(module := Module(source))
        if MENTIONS_OPENGL.search(source.text) or any(map(self._mentions_opengl, self._imported_files(module))):
            self._modules[os.path.realpath(source.path)] = module
            self.checked.append(module)

    def _mentions_opengl(self, file: Path) -> bool:
        if file not in self._mentions:
            try:
                self._mentions[file] = bool(MENTIONS_OPENGL.search(file.read_text("latin-1")))
            except OSError:
                self._mentions[file] = False
        return self._mentions[file]

    def _search(self, folder: Path, dotted: str, level: int) -> Path | None:
        if level:
            return _find([folder, *folder.parents][min(level - 1, len(folder.parents))], dotted)
        first = dotted.partition(".")[0]
        if first in library.PACKAGES or first in sys.stdlib_module_names:
            return None
        folders = [folder]
        while os.path.isfile(folders[-1] / "__init__.py") and folders[-1].parent != folders[-1]:
            folders.append(folders[-1].parent)
        # A script's own folder comes first, and for a module the folder that holds its package.
        found = [place for each in [*folders[::-1], *self._folders] if (place := _find(each, dotted))]
        return next(filter(os.path.isfile, found), found[0] if found else None)

    def _place(self, importer: Module, dotted: str, level: int) -> Path | None:
        key = os.path.dirname(os.path.abspath(importer.source.path)), dotted, level
        if key not in self._places:
            self._places[key] = self._search(Path(key[0]), dotted, level)
        return self._places[key]

    def files_of(self, importer: Module, imported: Imported) -> Iterator[Path]:
        """Yield the program's files that one import loads."""
        dotted, level, name = imported
        for each in (dotted, f"{dotted}.{name}".lstrip(".")) if name else (dotted,):
            if (place := self._place(importer, each, level)) and os.path.isfile(place):
                yield place

    def _imported_files(self, module: Module) -> Iterator[Path]:
        return (file for _, _, imported in module.imports for file in self.files_of(module, imported))

    def load(self, place: Path | None) -> Module | Path | None:
        if place is None or os.path.isdir(place):
            return place
        if (key := self._real_path(place)) not in self._modules:
            try:
                self._modules[key] = Module(read_module(str(place)))
            except Unreadable as error:
                self._modules[key], self.unreadable[key] = None, error
        return self._modules[key]

    def module(self, importer: Module, imported: Imported) -> Module | Path | Outside | None:
        """Return what an import statement finds. A package with no `__init__.py` is its folder."""
        place = self._place(importer, imported.module, imported.level)
        return self.load(place) if place or imported.level else Outside(imported.module)

    def submodule(self, package: Module | Path, name: str) -> Module | Path | None:
        if isinstance(package, Path):
            return self.load(_find(package, name))
        file = Path(package.source.path)
        return self.load(_find(file.parent, name)) if file.name == "__init__.py" else None

    def _reach(self, start: Module, seen: set[Module]) -> list[Module]:
        """Return a module and all that it imports, leaving out those that are in `seen`, and add them to that."""
        found = [] if start in seen else [start]
        seen.add(start)
        for importer in found:
            if importer not in self._imports:
                loaded = map(self.load, filter(self._mentions_opengl, self._imported_files(importer)))
                self._imports[importer] = [each for each in dict.fromkeys(loaded) if isinstance(each, Module)]
            found += [each for each in self._imports[importer] if each not in seen]
            seen.update(self._imports[importer])
        return found

    @functools.cached_property
    def scripts(self) -> dict[Module, list[Module]]:
        """For each module that the checked ones reach, the outermost checked modules that reach it."""
        outermost = self.checked
        for _ in range(2):  # The first round drops those that an earlier one imports, and the second a later one.
            seen: set[Module] = set()
            outermost = [module for module in outermost if self._reach(module, seen)][::-1]
        scripts: dict[Module, list[Module]] = {module: [] for module in self.checked}
        for script in outermost:
            for module in self._reach(script, set()):
                scripts.setdefault(module, []).append(script)
        return scripts

    def related(self, module: Module) -> Related:
        """Return the modules that can be in one process with this one. Two scripts side by side cannot."""
        scripts = tuple(self.scripts.get(module, [module]))
        if scripts not in self._related:
            seen: set[Module] = set()
            self._related[scripts] = Related([each for script in scripts for each in self._reach(script, seen)])
        return self._related[scripts]

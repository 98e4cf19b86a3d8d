"""The program's own modules: where an import finds them, and which belong together."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from immediate.check import library
from immediate.check.files import read_module
from immediate.check.scopes import Imported, Module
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
        self._reached: dict[Module, list[Module]] = {}
        self._related: dict[Module, list[Module]] = {}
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
        if (key := os.path.realpath(place)) not in self._modules:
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

    def _reach(self, module: Module) -> list[Module]:
        if module not in self._reached:
            found = [module]
            for importer in found:
                for file in filter(self._mentions_opengl, self._imported_files(importer)):
                    if isinstance(other := self.load(file), Module) and other not in found:
                        found.append(other)
            self._reached[module] = found
        return self._reached[module]

    def related(self, module: Module) -> list[Module]:
        """Return the modules that can be in one process with this one. Two scripts side by side cannot."""
        if module not in self._related:
            reaches = [self._reach(each) for each in (module, *self.checked)]
            self._related[module] = list(dict.fromkeys(each for reach in reaches if module in reach for each in reach))
        return self._related[module]

"""Give the shaders, meshes and textures of a project their names and files."""

from __future__ import annotations

from collections.abc import Hashable

from immediate.port.literals import Names
from immediate.port.parts import Mesh, Part
from immediate.port.textures import Picture


class Files:
    def __init__(self) -> None:
        self.contents: dict[str, bytes] = {}
        self._names: dict[Hashable, str] = {}
        self._folders = {folder: Names() for folder in ("shaders", "meshes", "textures")}

    def program(self, part: Part) -> str:
        sources = part.look.sources
        varying = frozenset(input.name for input in sources.inputs if input.steady and input.name not in part.constants)
        if (sources, varying) not in self._names:
            wish = f"{sources.name}_colored".removeprefix("plain_") if varying - {"dash_start"} else sources.name
            name = self._names[sources, varying] = self._folders["shaders"].new(wish)
            self.contents |= {f"shaders/{name}{end}": text.encode() for end, text in sources.files(varying).items()}
        return self._names[sources, varying]

    def mesh(self, mesh: Mesh) -> str:
        if mesh not in self._names:
            name = self._names[mesh] = self._folders["meshes"].new(mesh.name)
            self.contents[f"meshes/{name}.npz"] = mesh.file()
        return self._names[mesh]

    def picture(self, picture: Picture, user: str) -> str:
        """One with no label is named after the first object that has it."""
        if picture not in self._names:
            name = self._names[picture] = self._folders["textures"].new(picture.label or user)
            self.contents |= {f"textures/{name}{f'.{n}' * bool(n)}.png": png for n, png in enumerate(picture.levels)}
        return self._names[picture]

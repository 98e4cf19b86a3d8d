"""Join patches into parts, each of which is one draw call of the new project, and store each mesh once."""

from __future__ import annotations

import io
import itertools
import zipfile
from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.port.literals import color
from immediate.port.looks import Look
from immediate.port.owners import Owner, shared
from immediate.port.steps import Clear, Patch, Step
from immediate.run.gathering import weld

_MOST_MATERIALS = 8  # With more in one object, the vertices carry them.
_MISSING = (0, 0, 0, 1)  # What OpenGL gives for the components that an attribute lacks.


@dataclass(eq=False)
class Mesh:
    name: str  # A wish, until the script gives it one.
    corners: int
    columns: dict[str, Array]  # A row for each corner.

    def file(self) -> bytes:
        """Return it as numpy's .npz. Equal meshes give equal bytes."""
        columns = {name: _trimmed(rows) for name, rows in self.columns.items()}
        kept, indices = weld(list(columns.values()))
        arrays = {name: rows[kept] for name, rows in columns.items()}
        arrays["indices"] = indices.reshape(-1, self.corners).astype(np.uint16 if len(kept) < 0xFFFF else np.uint32)
        with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
            for name, rows in arrays.items():
                np.save(entry := io.BytesIO(), rows)
                archive.writestr(zipfile.ZipInfo(f"{name}.npy"), entry.getvalue(), zipfile.ZIP_DEFLATED)
        return file.getvalue()


def _trimmed(rows: Array) -> Array:
    while 2 < rows.shape[1] <= 4 and (rows[:, -1] == _MISSING[rows.shape[1] - 1]).all():
        rows = rows[:, :-1]
    return rows


class Part(NamedTuple):
    look: Look
    owner: Owner
    matrices: Array
    mesh: Mesh
    constants: dict[str, str]  # The inputs that are uniforms.

    @property
    def modelview(self) -> Array:
        return np.asarray(self.matrices[-1])


class Meshes:
    """Draws that differ only in which attributes they need, as an object and its shadow do, have one mesh."""

    def __init__(self) -> None:
        self._known: dict[Hashable, list[Mesh]] = {}

    def add(self, name: str, corners: int, columns: dict[str, Array]) -> Mesh:
        alike = self._known.setdefault((corners, next(iter(columns.values())).tobytes()), [])
        for mesh in alike[-16:]:
            shared = [(rows, mesh.columns[key]) for key, rows in columns.items() if key in mesh.columns]
            if all(one.shape == other.shape and one.tobytes() == other.tobytes() for one, other in shared):
                mesh.columns |= columns
                return mesh
        alike.append(Mesh(name, corners, dict(columns)))
        return alike[-1]


def _material(patch: Patch) -> Hashable:
    names = [input.name for input in patch.look.inputs if isinstance(input.sources[0], tuple)]
    return tuple(patch.columns[name][0].tobytes() for name in names)


def _part(patches: Sequence[Patch], meshes: Meshes, frame_functions: Container[str]) -> Part:
    first, owner = patches[0], shared([patch.owner for patch in patches], frame_functions)
    columns = {name: np.concatenate([patch.columns[name] for patch in patches]) for name in first.columns}
    steady = [
        each.name for each in first.look.inputs if each.steady and (columns[each.name] == columns[each.name][0]).all()
    ]
    constants = {name: color(columns.pop(name)[0].tolist()) for name in steady}
    # A shader may make up all of its vertices.
    columns = columns or {
        "position": np.zeros((sum(len(next(iter(p.columns.values()))) for p in patches), 2), np.float32)
    }
    mesh = meshes.add(owner.shape or owner.name(frame_functions), first.look.corners, columns)
    return Part(first.look, owner, first.matrices, mesh, constants)


def parts_of(steps: Sequence[Step], frame_functions: Container[str]) -> Iterator[Part | Clear]:
    def key(step: Step) -> Hashable:
        if isinstance(step, Clear):
            return step
        return id(step.look), step.matrices[-1].tobytes(), step.owner.function, step.owner.list, step.owner.shape

    meshes = Meshes()
    for _, run in itertools.groupby(steps, key):
        patches = []
        for step in run:
            if isinstance(step, Clear):
                yield step
            else:
                patches.append(step)
        by_material = [list(same) for _, same in itertools.groupby(patches, _material)]
        for same in by_material if len(by_material) <= _MOST_MATERIALS else [patches]:
            yield _part(same, meshes, frame_functions)

"""Sort a frame's surfaces into scenes, one for each camera, and into meshes in the world's coordinates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.export.cameras import Lens, is_affine, lens_of, viewing
from immediate.export.surfaces import Material, Surface
from immediate.generated.constants import GL_PROJECTION
from immediate.run.gathering import turn_normals, weld

_LARGEST = float(np.finfo(np.float32).max)


class Part(NamedTuple):
    """What one draw adds."""

    name: str
    place: Hashable  # The canvas, framebuffer and viewport.
    projections: Array  # The two stacks, from the bottom up.
    modelviews: Array
    mode: int  # The matrix mode.
    surface: Surface

    @property
    def size(self) -> int:
        return len(self.surface.positions)

    def chain(self, lens: Lens, own: bool) -> list[Array]:
        """Return what each level of the stacks does before a lens, which may be the part's `own`. Or else nothing."""
        totals = [*(self.projections[:-1] @ self.modelviews[0]), *(self.projections[-1] @ self.modelviews)]
        flattens = not is_affine(self.projections[-1]) and self.modelviews[-1][3].tolist() != [0, 0, 0, 1]
        if own and flattens:  # As a shadow on a plane does.
            lower = [lens.behind(total) for total in totals[: -len(self.modelviews)]]
            rests = [*lower, *np.linalg.solve(lens.matrix, np.array(totals[-len(self.modelviews) :]))]
        else:
            rests = [lens.behind(total) for total in totals]
        if rests[-1] is None:
            return [np.linalg.solve(lens.matrix, totals[-1])] if own else []
        return [rest for rest in rests if rest is not None]

    def optics(self) -> Array:
        """Return the matrix with the projection in it. Many programs use one stack for everything."""
        projection = self.projections[-1]
        if is_affine(projection) and not is_affine(self.modelviews[-1]):
            return np.asarray(projection @ next(matrix for matrix in self.modelviews if not is_affine(matrix)))
        if self.mode == GL_PROJECTION:
            projection = next((matrix for matrix in self.projections if not is_affine(matrix)), projection)
        return np.asarray(projection)


class Mesh(NamedTuple):
    name: str
    material: Material
    attributes: dict[str, Array]  # By glTF's names.
    indices: Array  # (primitives, corners)


class Scene(NamedTuple):
    lens: Lens
    pose: Array  # From the camera's space to the world.
    meshes: list[Mesh]


def _unit(vectors: Array) -> Array:
    return np.asarray(np.nan_to_num(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True), posinf=0, neginf=0))


def _normals(given: Array, matrix: Array, positions: Array) -> Array:
    """glTF allows only normals of length 1, so a missing one is the triangle's own."""
    normals = _unit(turn_normals(given, matrix))
    for stand_in in (_unit(_facing(positions))[:, None], np.array([0, 0, 1])):
        normals = np.where(normals.any(axis=-1, keepdims=True), normals, stand_in)
    return normals


def _facing(positions: Array) -> Array:
    return np.cross(positions[:, 1] - positions[:, 0], positions[:, 2] - positions[:, 0])


def _attributes(part: Part, lens: Lens, pose: Array, to_camera: Array) -> dict[str, Array]:
    surface = part.surface
    if surface.projected:
        positions = lens.unproject(surface.positions) @ pose[:3, :3].T + pose[:3, 3]
    else:
        homogeneous = surface.positions @ (pose @ to_camera).T
        positions = homogeneous[..., :3] / homogeneous[..., 3:]
    attributes = {"POSITION": positions, "COLOR_0": surface.colors}
    if surface.coordinates is not None:
        attributes["TEXCOORD_0"] = surface.coordinates.clip(-_LARGEST, _LARGEST)
    if surface.normals is not None:
        normals = attributes["NORMAL"] = _normals(surface.normals, pose @ to_camera, positions)
        if surface.material.two_sided:
            # With no culling, old programs wind as they please. A viewer would light the backward ones from behind.
            backward = (_facing(positions) * normals.sum(axis=1)).sum(axis=1) < 0
            attributes = {
                name: np.where(backward[:, None, None], rows[:, ::-1], rows) for name, rows in attributes.items()
            }
    sound = (np.abs(positions) < _LARGEST).all(axis=(1, 2))
    return {name: rows[sound].astype(np.float32) for name, rows in attributes.items()}


def _welded(name: str, material: Material, pieces: Sequence[dict[str, Array]]) -> Mesh:
    """Make vertices that are equal one, so that faces hang together. They keep their order."""
    attributes = {key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]}
    corners = attributes["POSITION"].shape[1]
    attributes = {key: rows.reshape(-1, rows.shape[2]) + np.float32(0) for key, rows in attributes.items()}
    kept, indices = weld(list(attributes.values()))
    return Mesh(name, material, {key: rows[kept] for key, rows in attributes.items()}, indices.reshape(-1, corners))


def _scene(lens: Lens, members: Sequence[tuple[Part, list[Array]]]) -> Scene:
    pose = np.linalg.inv(viewing([chain for _, chain in members]))
    groups: dict[tuple[str, Material, Hashable], list[dict[str, Array]]] = defaultdict(list)
    for part, chain in members:
        if len((attributes := _attributes(part, lens, pose, chain[-1]))["POSITION"]):
            groups[part.name, part.surface.material, (*attributes, part.surface.positions.shape[1])].append(attributes)
    return Scene(lens, pose, [_welded(name, material, pieces) for (name, material, _), pieces in groups.items()])


def _scenes(parts: dict[int, Part]) -> Iterator[tuple[tuple[bool, int, int], Scene]]:
    """Share out the parts of one place, which are by their numbers in the frame. Yield each scene after its rank."""
    keys = {number: part.optics().tobytes() for number, part in parts.items()}
    while parts:
        sizes: dict[bytes, int] = defaultdict(int)
        for number, part in parts.items():
            sizes[keys[number]] += part.size
        largest = max(sizes, key=sizes.__getitem__)
        first = next(number for number in parts if keys[number] == largest)
        lens = lens_of(parts[first].optics())
        members, others = [], {}
        for number, part in parts.items():
            if lens and (chain := part.chain(lens, own=keys[number] == largest)):
                members.append((part, chain))
            elif keys[number] != largest:
                others[number] = part
        if lens and (scene := _scene(lens, members)).meshes:
            yield (not lens.perspective, -sizes[largest], first), scene
        parts = others


def arrange(parts: Sequence[Part]) -> list[Scene]:
    """Return the scenes, with the likeliest to be the model first: those in perspective, and of those the largest."""
    places: dict[Hashable, dict[int, Part]] = defaultdict(dict)
    for number, part in enumerate(parts):
        if np.isfinite(part.projections).all() and np.isfinite(part.modelviews).all():
            places[part.place][number] = part
    with np.errstate(all="ignore"):
        ranked = dict(each for some in places.values() for each in _scenes(some))
    return [ranked[rank] for rank in sorted(ranked)]

"""The projections and views of a frame, as constants of the new project."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.export.cameras import is_affine, last_shared, viewing
from immediate.port import matrices
from immediate.port.literals import Names, array
from immediate.port.parts import Part
from immediate.port.shaders import EyePlaces, Projection, Value

_MOST_CAMERAS = 6  # A program that has more moves its objects with the projection.
_SAMPLE = 20  # Of the objects, to judge a view by.
_MOST_POLISHED = 500  # With more parts the matrices land in tables, and the search for the shortest would take long.


def _projection_of(part: Part) -> Projection | None:
    return next((value for _, value in part.look.uniforms if isinstance(value, Projection)), None)


def _matrix(projection: Projection) -> Array:
    return np.frombuffer(projection.matrix).reshape(4, 4)


def _view(parts: Sequence[Part]) -> Array | None:
    """A program with no camera may place each object by itself. A view then only makes the matrices longer."""
    chains = list({part.matrices.tobytes(): part.matrices for part in parts}.values())
    if not all(np.isfinite(chain).all() for chain in chains):
        return None
    if not is_affine(view := last_shared(chains)):  # The program has its projection on this stack too.
        return view if np.linalg.det(view) else None
    view, tops = viewing(chains), [chain[-1] for chain in chains[:_SAMPLE]]
    with_view = sum(len(matrices.relative(top, view, "") or "") for top in tops) + len(matrices.camera(view))
    helps = with_view <= sum(len(matrices.transform(top)) for top in tops) + len(matrices.IDENTITY)
    return view if helps and matrices.transform(view) != matrices.IDENTITY else None


class Cameras:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.constants: dict[str, str] = {}
        self.thorough = len(parts) <= _MOST_POLISHED
        self._projections: dict[Projection, str] = {}
        self._views: dict[Projection | None, tuple[Array, str]] = defaultdict(lambda: (np.eye(4), matrices.IDENTITY))
        seen: dict[Projection | None, list[Part]] = defaultdict(list)
        for part in parts:
            seen[_projection_of(part)].append(part)
        self._names = Names()
        self._lens: Array | None = None  # From which the other projections are made.
        commonest = sorted(seen, key=lambda projection: -len(seen[projection]))
        if len(seen) <= _MOST_CAMERAS:
            for projection in commonest:
                self._add(projection, seen[projection])
        elif first := next(filter(None, commonest)):
            self._lens, self.constants["PROJECTION"] = _matrix(first), matrices.projection(_matrix(first))

    def _add(self, projection: Projection | None, parts: Sequence[Part]) -> None:
        in_pixels = all(part.look.sources.name.startswith(("bitmap", "pixels")) for part in parts)
        if projection and (text := matrices.projection(_matrix(projection))) != matrices.IDENTITY:
            self._projections[projection] = name = self._names.new("PIXELS" if in_pixels else "PROJECTION")
            self.constants[name] = text
        if not in_pixels and (view := _view(parts)) is not None:
            text = matrices.camera(view)
            name = next((name for name, known in self.constants.items() if known == text), "")
            self._views[projection] = view, (name := name or self._names.new("VIEW"))
            self.constants[name] = text

    def modelview(self, part: Part, matrix: Array) -> str:
        view, name = self._views[_projection_of(part)]
        return matrices.relative(matrix, view, name, self.thorough) or matrices.transform(matrix)

    def value(self, part: Part, value: Value) -> str:
        if isinstance(value, EyePlaces):
            return array([matrices.place(place, *self._views[_projection_of(part)]) for place in value.places])
        if isinstance(value, Projection):
            if value not in self._projections:
                matrix, lens = _matrix(value), self._lens
                moved = None if lens is None else matrices.relative(matrix, lens, "PROJECTION", self.thorough)
                self._projections[value] = moved if moved and "mat4" not in moved else matrices.projection(matrix)
            return self._projections[value]
        return value

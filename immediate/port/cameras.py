"""The projections and views of a frame, as constants of the new project."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.export.cameras import viewing
from immediate.port import matrices
from immediate.port.literals import Names, array
from immediate.port.parts import Part
from immediate.port.shaders import EyePlaces, Projection, Value

_MOST_CAMERAS = 6  # A program that has more moves its objects with the projection.
_SAMPLE = 20  # Of the objects, to judge a view by.
_MOST_POLISHED = 500  # With more parts the matrices land in tables, and the search for the shortest would take long.


def _projection_of(part: Part) -> Projection | None:
    return next((value for _, value in part.look.uniforms if isinstance(value, Projection)), None)


def _written(projection: Projection) -> str:
    return matrices.projection(np.frombuffer(projection.matrix).reshape(4, 4))


class Cameras:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.constants: dict[str, str] = {}
        self.thorough = len(parts) <= _MOST_POLISHED
        self._projections: dict[Projection, str] = {}
        self._views: dict[Projection | None, tuple[Array, str]] = defaultdict(lambda: (np.eye(4), matrices.IDENTITY))
        seen: dict[Projection | None, list[Part]] = defaultdict(list)
        for part in parts:
            seen[_projection_of(part)].append(part)
        names = Names()
        for projection, its_parts in (
            sorted(seen.items(), key=lambda each: -len(each[1])) if len(seen) <= _MOST_CAMERAS else ()
        ):
            if projection and (text := _written(projection)) != matrices.IDENTITY:
                in_pixels = all(part.look.sources.name.startswith(("bitmap", "pixels")) for part in its_parts)
                self._projections[projection] = name = names.new("PIXELS" if in_pixels else "PROJECTION")
                self.constants[name] = text
                if in_pixels:
                    continue
            if (view := self._view(its_parts)) is not None:
                text = matrices.camera(view)
                name = next((name for name, known in self.constants.items() if known == text), "") or names.new("VIEW")
                self._views[projection], self.constants[name] = (view, name), text

    def _view(self, parts: Sequence[Part]) -> Array | None:
        """A program with no camera may place each object by itself. A view then only makes the matrices longer."""
        chains = list({part.matrices.tobytes(): part.matrices for part in parts}.values())
        if not all(np.isfinite(chain).all() for chain in chains):
            return None
        view = viewing(chains)
        tops = [chain[-1] for chain in chains[:_SAMPLE]]
        with_view = sum(len(matrices.relative(top, view, "") or "") for top in tops) + len(matrices.camera(view))
        helps = with_view <= sum(len(matrices.transform(top)) for top in tops) + len(matrices.IDENTITY)
        return view if helps and matrices.transform(view) != matrices.IDENTITY else None

    def modelview(self, part: Part, matrix: Array) -> str:
        view, name = self._views[_projection_of(part)]
        return matrices.relative(matrix, view, name, self.thorough) or matrices.transform(matrix)

    def value(self, part: Part, value: Value) -> str:
        if isinstance(value, EyePlaces):
            return array([matrices.place(place, *self._views[_projection_of(part)]) for place in value.places])
        if isinstance(value, Projection):
            if value not in self._projections:
                self._projections[value] = _written(value)
            return self._projections[value]
        return value

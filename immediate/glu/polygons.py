"""Turn a tessellator's contours into calls of the program's callbacks (GLU 1.3, sections 5.3 and 5.4)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from immediate.binding.arguments import Array
from immediate.generated import constants as gl
from immediate.glu import constants as glu
from immediate.glu.planes import Place, TooManyCrossings, fan_winding, flatten

if TYPE_CHECKING:
    from immediate.glu.regions import Regions

WINDING_RULES: dict[float, Callable[[Any], Any]] = {
    glu.GLU_TESS_WINDING_ODD: lambda winding: winding % 2 == 1,
    glu.GLU_TESS_WINDING_NONZERO: lambda winding: winding != 0,
    glu.GLU_TESS_WINDING_POSITIVE: lambda winding: winding > 0,
    glu.GLU_TESS_WINDING_NEGATIVE: lambda winding: winding < 0,
    glu.GLU_TESS_WINDING_ABS_GEQ_TWO: lambda winding: abs(winding) >= 2,
}
_WITH_DATA = glu.GLU_TESS_BEGIN_DATA - glu.GLU_TESS_BEGIN  # From each callback to its twin.
_LONGEST_FAN = 100  # libGLU tries a fan only for a contour of up to this many vertices.


@dataclass
class Polygon:
    """`callbacks` is the tessellator's own table, so a change to it counts at once."""

    callbacks: dict[int, Callable[..., Any]]
    data: Any = None
    locations: list[list[float]] = field(default_factory=list)
    vertex_data: list[Any] = field(default_factory=list)
    starts: set[int] = field(default_factory=set)  # The number of each contour's first vertex.

    def has(self, which: int) -> bool:
        return which in self.callbacks or which + _WITH_DATA in self.callbacks

    def call(self, which: int, *arguments: Any) -> Any:
        if function := self.callbacks.get(which + _WITH_DATA):
            return function(*arguments, self.data)
        function = self.callbacks.get(which)
        return function(*arguments) if function else None

    def _emit(self, mode: int, vertices: Iterable[Any]) -> None:
        self.call(glu.GLU_TESS_BEGIN, mode)
        try:
            for vertex in vertices:
                self.call(glu.GLU_TESS_VERTEX, vertex)
        finally:  # A callback that raises must not leave the canvas between glBegin and glEnd.
            self.call(glu.GLU_TESS_END)

    def tessellate(self, normal: Array, rule: float, boundary_only: bool) -> None:
        vertices, count = np.array(self.locations), len(self.locations)
        if count < 3:
            return
        starts = np.array(sorted(self.starts - {count}))
        simple = len(starts) == 1 and count <= _LONGEST_FAN and not self.has(glu.GLU_TESS_EDGE_FLAG)
        if simple and (winding := fan_winding(vertices, normal)) is not None:
            if WINDING_RULES[rule](winding):
                mode = gl.GL_LINE_LOOP if boundary_only else gl.GL_TRIANGLE_FAN if count > 3 else gl.GL_TRIANGLES
                self._emit(mode, [self.vertex_data[0], *self.vertex_data[1:][::winding]])
            return
        from immediate.glu.regions import Regions  # shapely is slow to import.

        following = np.arange(1, count + 1)
        following[np.append(starts[1:], count) - 1] = starts
        try:
            regions = Regions(flatten(vertices, following, normal), following, WINDING_RULES[rule])
        except TooManyCrossings:
            self.call(glu.GLU_TESS_ERROR, glu.GLU_OUT_OF_MEMORY)
            return
        data = self._data_by_place(regions, vertices)
        if data is None:
            self.call(glu.GLU_TESS_ERROR, glu.GLU_TESS_NEED_COMBINE_CALLBACK)
        elif boundary_only:
            for loop in regions.boundaries():
                self._emit(gl.GL_LINE_LOOP, [data[place] for place in loop])
        elif corners := regions.triangles():
            self._emit(gl.GL_TRIANGLES, self._flagged(corners, data))

    def _flagged(self, corners: list[tuple[Place, bool]], data: dict[Place, Any]) -> Iterable[Any]:
        """Yield each corner's data, after announcing its edge flag if that has changed."""
        announced = None
        for place, flag in corners:
            if flag != announced:
                self.call(glu.GLU_TESS_EDGE_FLAG, int(flag))
                announced = flag
            yield data[place]

    def _combined(self, location: Array, data: list[Any], weights: list[float]) -> Any:
        return self.call(glu.GLU_TESS_COMBINE, location, data, np.array(weights, np.float32))

    def _data_by_place(self, regions: Regions, vertices: Array) -> dict[Place, Any] | None:
        """Have the program merge vertices that coincide, and make those where edges cross. None if it cannot."""
        crossings, can_combine = regions.crossings(), self.has(glu.GLU_TESS_COMBINE)
        if crossings and not can_combine:
            return None
        data: dict[Place, Any] = {}
        for place, location, own in zip(regions.places, vertices, self.vertex_data, strict=True):
            if place not in data:
                data[place] = own
            elif can_combine:
                merged = self._combined(location.copy(), [data[place], own] * 2, [0.5, 0.5, 0, 0])
                data[place] = data[place] if merged is None else merged
        locations = dict(zip(regions.places, vertices, strict=True))
        for place, ends, weights in crossings:
            locations[place] = np.dot(weights, [locations[end] for end in ends])
            data[place] = self._combined(locations[place].copy(), [data[end] for end in ends], weights)
        return data

"""What the upper layers hand to the backend. A draw names all of its state, so nothing leaks between draws."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from immediate.arguments import Array

if TYPE_CHECKING:
    from immediate.backend.geometry import Geometry
    from immediate.backend.raster import Raster

UNIFORM_BLOCKS = ("Transforms", "Lights", "Scene", "Planes")


class Shading(NamedTuple):
    """What chooses a shader variant, textures aside."""

    macros: str
    lit: bool
    outlined: bool  # Some face is drawn as lines or points.
    wide_lines: bool


class Texturing(NamedTuple):
    macros: str
    bindings: tuple[tuple[int, int], ...]  # Unit and driver name of each texture in use.


class Pipeline(NamedTuple):
    raster: Raster
    shading: Shading
    texturing: Texturing
    uniforms: tuple[bytes, ...]  # One std140 block for each of UNIFORM_BLOCKS.


class Vertices(NamedTuple):
    streams: dict[int, Array]  # By slot: the attributes that vary.
    indices: Array


# Pipeline, primitive, first index, index count, static geometry (or None for the batch's own vertices), and
# four floats for every slot, which stand in for the attributes that have no stream. A plain tuple, because
# the hot path makes one for each change of state.
Draw = tuple[Pipeline, int, int, int, "Geometry | None", bytes]


@dataclass
class Stats:
    """Work done by a canvas since it was made. Subtract two readings to measure a frame."""

    draw_calls: int = 0
    vertices: int = 0
    flushes: int = 0
    bytes_uploaded: int = 0

    def __getitem__(self, name: str) -> int:
        return int(vars(self)[name])

    def __sub__(self, earlier: Stats) -> Stats:
        return Stats(**{name: value - earlier[name] for name, value in vars(self).items()})

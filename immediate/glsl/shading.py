"""The state that chooses a shader variant, and the textures that it samples."""

from __future__ import annotations

from typing import NamedTuple, Protocol

Sampler = bytes  # The values of its parameters: see core/device/samplers.py.
Binding = tuple[int, int, int, Sampler]  # Unit, target, the driver's name for the texture, and how it is sampled.


class Shading(NamedTuple):
    """What chooses a shader variant, textures aside."""

    macros: str
    lit: bool
    lights: tuple[tuple[bool, bool], ...]  # Whether each that is on is positional, and whether it is a spotlight.
    planes: tuple[int, ...]  # The clip planes that are on.
    sided: bool  # Polygons need a variant of their own: they have back colours or a stipple.
    outlined: bool  # Some face is drawn as lines or points.
    plain_outlines: bool  # Both are drawn as thin lines, which need nothing from their polygon.
    stroked_lines: bool  # Lines are wide, smooth or stippled.
    stippled_lines: bool
    smooth_lines: bool
    color_sum: bool
    fog: bool
    draw_buffers: int
    mirrored: bool  # Every draw buffer gets the first result.
    routes: tuple[int, ...]  # The output of the shader that each draw buffer takes, or -1. If empty, its own.


class Texturing(NamedTuple):
    macros: str
    units: tuple[int, ...]  # Those that the fixed fragment stage applies.
    bindings: tuple[Binding, ...]


class VariantState(Protocol):
    """The part of a pipeline from which a variant is put together."""

    @property
    def shading(self) -> Shading: ...

    @property
    def environment(self) -> str: ...

    @property
    def texturing(self) -> Texturing: ...

"""The clears and draws that make the picture in a framebuffer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from immediate.binding.arguments import Array
from immediate.core.device.target import Visual
from immediate.port.looks import Look
from immediate.port.owners import Owner
from immediate.port.settings import Box
from immediate.port.textures import Picture


class Patch(NamedTuple):
    """Primitives that have one look, one modelview matrix and one owner."""

    look: Look
    owner: Owner
    matrices: Array  # The modelview stack, from the bottom up.
    columns: dict[str, Array]  # For each input of the look, a row for each corner.


class Clear(NamedTuple):
    """A buffer that it leaves alone has None."""

    color: tuple[float, ...] | None
    depth: float | None
    stencil: int | None
    color_mask: tuple[bool, ...] = (True,) * 4
    stencil_mask: int = 0xFF
    scissor: Box | None = None


Step = Patch | Clear


@dataclass(eq=False)
class Sheet:
    """What is in one framebuffer. The steps start with a clear of everything, and have only what followed the last."""

    size: tuple[int, int]
    visual: Visual
    storage: int = 0  # The driver's name for the texture that has its colours, if one does.
    copies: list[Picture] = field(default_factory=list)  # That texture, each time that a draw has sampled it.
    steps: list[Step] = field(default_factory=lambda: [Clear((0, 0, 0, 0), 1, 0)])
    blitted: bool = False  # Another sheet has taken over its steps.

    @property
    def is_drawn(self) -> bool:
        return len(self.steps) > 1


Target = tuple[Hashable, int]  # A canvas, and the name of one of its framebuffers.


class Sheets(dict[Target, Sheet]):
    """The one that was drawn into last comes last."""

    def __init__(self) -> None:
        super().__init__()
        self.by_storage: dict[int, set[Sheet]] = defaultdict(set)


def _uses(steps: list[Step], word: str) -> bool:
    looks = {id(step.look): step.look for step in steps if isinstance(step, Patch)}.values()
    return any(word in setting.code and not setting.initial for look in looks for setting in look.settings)


def uses_depth(steps: list[Step]) -> bool:
    return _uses(steps, "DEPTH_TEST")


def uses_stencil(steps: list[Step]) -> bool:
    return _uses(steps, "STENCIL_TEST")


def add_clear(steps: list[Step], clear: Clear) -> None:
    """A clear that leaves nothing of the earlier draws takes their place."""
    whole = clear.scissor is None and (clear.color is None or all(clear.color_mask)) and clear.stencil_mask == 0xFF
    wipes = whole and clear.color is not None and (clear.depth is not None or not uses_depth(steps))
    if not whole or not (len(steps) == 1 or (wipes and (clear.stencil is not None or not uses_stencil(steps)))):
        steps.append(clear)
        return
    values = {name: value for name in ("color", "depth", "stencil") if (value := getattr(clear, name)) is not None}
    steps[:] = [steps[0]._replace(**values)]

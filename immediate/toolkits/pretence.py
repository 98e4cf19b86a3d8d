"""What stands behind a toolkit's window in a headless run. `immediate diff` puts the machine's own OpenGL there."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from immediate import gl
from immediate.canvas.hosted import Measure, ToolkitCanvas, Unseen
from immediate.core.device.target import Visual


@dataclass
class Pretence:
    canvas: Callable[[Measure, Visual, ToolkitCanvas | None], ToolkitCanvas]  # The last is the one to share with.
    gl: Any  # For the few calls that the hooks themselves make.
    refuse: Callable[[str], None]  # Is told of a toolkit whose windows cannot be pretended.


pretence = Pretence(Unseen, gl, lambda toolkit: None)

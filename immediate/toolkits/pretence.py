"""What stands behind a toolkit's window in a headless run. `immediate diff` puts the machine's own OpenGL there."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from immediate import gl
from immediate.canvas.hosted import Measure, ToolkitCanvas, Unseen, refuse_headless
from immediate.core.device.target import Visual


@dataclass
class Pretence:
    canvas: Callable[[Measure, Visual], ToolkitCanvas]
    gl: Any  # For the few calls that the hooks themselves make.
    refuse: Callable[[str], None]  # Is told of a toolkit whose windows cannot be pretended.


pretence = Pretence(Unseen, gl, refuse_headless)

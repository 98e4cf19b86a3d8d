"""What the tools that look into a run have in common."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, NoReturn, Protocol

from immediate.canvas.base import Canvas
from immediate.canvas.launch import Shown
from immediate.core.state.context import Context


class Run(Protocol):
    """What a tool knows of the run."""

    frames: int
    stopped: bool
    limit: int | None

    def seconds(self) -> float: ...

    def stop(self, why: str = "") -> NoReturn: ...


class Inspection:
    """A tool that looks into the frames of a run. Each process that draws has its own, unpickled from a new one."""

    director: Run
    names_callers = True  # Whether it needs to know where each call comes from, which slows a C program down.

    def opened(self, canvas: Canvas, context: Context) -> None:
        """The program has a new canvas."""

    def end_frame(self, window: Shown) -> None:
        """Any window has a new frame. The director has counted it, if it follows that window."""

    def turn(self) -> None:
        """The program's event loop has come round."""

    def finish(self, failed: bool) -> list[str]:
        """The run is over. Return the last lines to print, or raise Refusal if the tool cannot do what it was asked."""
        return []

    def if_cut_short(self, frames: int, failed: bool) -> list[str]:
        """Answer as `finish` would if the process died now. This must change nothing, and leave the driver alone."""
        return []


class Use(NamedTuple):
    """A call that a core profile would not take. For one from C, `file` is the calling function, and the line is 0."""

    function: str
    file: str
    line: int
    scope: str  # The Python function that has the line.
    faults: tuple[str, ...]


class Audit(Protocol):
    """Counts such calls, beside any inspection. Each process has its own, and the run's results add them up."""

    def start(self, hand_in: Callable[[], None]) -> None:
        """Begin to count in this process. `hand_in` has the counts taken now."""

    def take(self) -> Counter[Use]:
        """Return the counts since they were last taken."""

    def report(self, uses: Counter[Use], frames: int, failed: bool) -> list[str]:
        """Return the last lines to print."""

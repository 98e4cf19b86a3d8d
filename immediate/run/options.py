"""What the command was asked to do with a program. Each process that draws gets a copy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from immediate.inputs.input_file import Line
from immediate.run.inspection import Audit, Inspection

DEFAULT_FRAMES = 600  # Of a headless run that writes a file, since nobody can close its window.
_AFTER_INPUT = 60  # Frames that such a run has left after its last action, at least.


@dataclass
class Options:
    headless: bool = False
    frames: int | None = None
    screenshots: Sequence[str] = ()
    films: Sequence[str] = ()
    stats: bool = False
    inspection: Inspection | None = None
    translate: bool = True  # False leaves the drawing to the driver's own old OpenGL.
    audit: Audit | None = None
    screenshot_frames: Sequence[int] = ()  # In order.
    size: tuple[int, int] | None = None
    input: Sequence[Line] = ()  # In order.
    transcripts: Sequence[str] = ()  # The files of --record-input.
    remote: str = ""  # How to reach the test that drives the run.

    @property
    def wants_pictures(self) -> bool:
        return bool(self.screenshots or self.films or self.remote)

    @property
    def plays_input(self) -> bool:
        return bool(self.input or self.remote)

    @property
    def controls_window(self) -> bool:
        return bool(self.plays_input or self.transcripts or self.size or self.screenshot_frames)

    @property
    def leaves_result(self) -> bool:
        """Whether the run is for a file or a report, which needs it to end."""
        return bool(self.wants_pictures or self.transcripts or self.inspection or self.audit)

    @property
    def limit(self) -> int | None:
        """The last frame."""
        if self.frames or self.remote or not (self.headless and self.leaves_result):
            return self.frames
        return max(DEFAULT_FRAMES, self.input[-1][0] + _AFTER_INPUT if self.input else 0)

    @property
    def plain(self) -> bool:
        return self == Options()

"""What the command was asked to do with a program. Each process that draws gets a copy."""

from __future__ import annotations

from dataclasses import dataclass

from immediate.run.inspection import Audit, Inspection

DEFAULT_FRAMES = 600  # Of a headless run that writes a file, since nobody can close its window.


@dataclass
class Options:
    headless: bool = False
    frames: int | None = None
    screenshot: str | None = None
    record: str | None = None
    stats: bool = False
    inspection: Inspection | None = None
    translate: bool = True  # False leaves the drawing to the driver's own old OpenGL.
    audit: Audit | None = None

    @property
    def wants_pictures(self) -> bool:
        return self.screenshot is not None or self.record is not None

    @property
    def leaves_result(self) -> bool:
        """Whether the run is for a file or a report, which needs it to end."""
        return self.wants_pictures or bool(self.inspection or self.audit)

    @property
    def limit(self) -> int | None:
        """The last frame."""
        return self.frames or (DEFAULT_FRAMES if self.headless and self.leaves_result else None)

    @property
    def plain(self) -> bool:
        return self == Options()

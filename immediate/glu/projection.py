"""Cameras, projections, and mapping points to the window and back (GLU 1.3, chapter 4).

Nearly every frame calls these, so they are written in the hot path.
"""

import immediate.gl  # noqa: F401  # It makes the entries that they call.
from immediate.binding.cameras import (
    gluLookAt,
    gluOrtho2D,
    gluPerspective,
    gluPickMatrix,
    gluProject,
    gluUnProject,
    gluUnProject4,
)

__all__ = ["gluLookAt", "gluOrtho2D", "gluPerspective", "gluPickMatrix", "gluProject", "gluUnProject", "gluUnProject4"]

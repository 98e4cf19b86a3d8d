"""The two kinds of native context that a canvas can draw with, and the order in which they are tried."""

from __future__ import annotations

import os

from immediate.errors import CanvasError

DESKTOP, EMBEDDED = "gl", "gles"
VERSIONS = {DESKTOP: (3, 3), EMBEDDED: (3, 0)}
NAMES = {DESKTOP: "OpenGL 3.3 core profile", EMBEDDED: "OpenGL ES 3.0"}
SHARING_REFUSED = "the driver refused to share the objects of another context"


def wanted() -> tuple[str, ...]:
    """IMMEDIATE_API names the only one to try."""
    chosen = os.environ.get("IMMEDIATE_API", "").strip().lower()
    if chosen and chosen not in NAMES:
        raise CanvasError(f"IMMEDIATE_API is {chosen!r}; set it to {DESKTOP} or {EMBEDDED}, or leave it unset")
    return (chosen,) if chosen else tuple(NAMES)


def lacked() -> str:
    """Finish the sentence "it has no ...", of a driver that has refused each."""
    return " and no ".join(NAMES[api] for api in wanted())


def require_desktop(system: str) -> None:
    if DESKTOP not in wanted():
        raise CanvasError(f"IMMEDIATE_API asks for OpenGL ES, and {system} has none; unset it")

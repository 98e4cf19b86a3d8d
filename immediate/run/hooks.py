"""Put the stand-in and the toolkit hooks in place."""

from __future__ import annotations


def install() -> None:
    """Make `import OpenGL` give this library, and give the windows of pygame, glfw, PySDL2 and Qt a canvas.

    Call it before the program first imports `OpenGL`. Calling it again does nothing.
    """
    from immediate import pyopengl, toolkits  # Most users of the library need none of these.
    from immediate.run import joining
    from immediate.vendor import setup

    joining.follow()
    pyopengl.install()
    setup.install()
    toolkits.install()

"""Put the stand-in and the toolkit hooks in place."""

from __future__ import annotations

from immediate.core.device.software import ask_for_a_spare_thread


def install() -> None:
    """Make `import OpenGL` give this library, and give a canvas to each context that a toolkit or C code makes.

    Call it before the program first imports `OpenGL` or makes a context. Calling it again does nothing.
    """
    from immediate import pyopengl, toolkits  # Most users of the library need none of these.
    from immediate.run import joining
    from immediate.vendor import setup

    ask_for_a_spare_thread()
    joining.follow()
    pyopengl.install()
    setup.install()
    toolkits.install()

"""GLSL as text: our own files, and the translation of a program's old shaders. Nothing here reaches the driver.

A program's translated `main` is linked in as a shader of its own, and shares the built-in variables with our outer
shader as globals. So one translation serves every variant, and only the outer shaders depend on the state. A program's
own geometry shader has a third, shaders/geometry.geom. Matrices and materials reach a program as uniform blocks, which
are built only if it mentions them.

The enabled lights are sorted by kind, so a variant depends on how many of each kind are on, and not on their numbers.
"""

from typing import TYPE_CHECKING

from immediate.importing import loaded_at_first_use

if TYPE_CHECKING:
    from immediate.glsl import embedded as embedded
    from immediate.glsl import translator as translator
else:  # Most programs need neither, and start sooner without them.
    __getattr__ = loaded_at_first_use(__name__, "embedded", "translator")

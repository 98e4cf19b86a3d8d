"""A program object of ARB_vertex_program or ARB_fragment_program."""

from typing import Any

import cython

from immediate.glsl.layout import LOCAL_PARAMETERS
from immediate.memory import floats_of


@cython.final
@cython.cclass
class AssemblyProgram:
    name: cython.longlong
    target: cython.int
    text: bytes
    shader: Any  # Its AssemblyShader, once a text has been loaded.
    parameters_array: Any
    parameters: cython.p_float  # The local ones.

    def __init__(self, name: cython.longlong, target: cython.int) -> None:
        self.name, self.target, self.text, self.shader = name, target, b"", None
        self.parameters_array = bytearray(16 * LOCAL_PARAMETERS)
        self.parameters = floats_of(self.parameters_array)

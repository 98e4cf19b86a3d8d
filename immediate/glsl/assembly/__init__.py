"""The assembly languages of ARB_vertex_program and ARB_fragment_program, parsed and written out as GLSL.

The result is old GLSL, which the translator takes as it takes any shader. State bindings become GLSL's built-in
uniforms. Environment and local parameters and program matrices become one uniform array, which holds only those that
the program reads. core/state/assembly_stages.py fills that before a draw, if a parameter has changed.
"""

from typing import TYPE_CHECKING

from immediate.importing import loaded_at_first_use

if TYPE_CHECKING:
    from immediate.glsl.assembly import writer as writer
else:  # Most programs have no assembly, and start sooner without the parser.
    __getattr__ = loaded_at_first_use(__name__, "writer")

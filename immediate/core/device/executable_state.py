"""What each draw with a linked program reads of it. executables.py finds all this out."""

from typing import Any

import cython

from immediate.memory import words_of

NO_GEOMETRY_SHADER = -1


@cython.cclass
class ExecutableState:
    values: list[bytes]  # Of each uniform.
    samplers: list[Any]  # The number and type of each uniform that is one.
    sampled_units: list[Any]  # Each unit and type of sampler in use, the highest unit first.
    conflict: str  # Why it cannot draw with its samplers as they are, if it cannot.
    samplers_changed: cython.bint  # Since those two were worked out.
    located: list[Any]  # What the glUniform commands have found out about each location, or None.
    own_blocks: list[Any]
    built_in_blocks: cython.int  # A bit for each of BUILT_IN_BLOCKS that its shaders mention.
    has_vertex_shader: cython.bint
    has_fragment_shader: cython.bint
    uncompared_units: cython.longlong  # A mask of the texture units on which it ignores GL_TEXTURE_COMPARE_MODE.
    geometry_input: cython.int  # The kind of primitive that its geometry shader takes.
    strokes_itself: cython.bint
    counts_primitives: cython.bint  # A shader reads gl_PrimitiveID.
    slots: cython.longlong  # A mask of the attributes that it reads.

    @cython.ccall
    def follow_samplers(self) -> None:
        """Bring `sampled_units` and `conflict` up to date."""
        if not self.samplers_changed:
            return
        self.samplers_changed = False
        found = set()
        i: cython.Py_ssize_t
        for number, kind in self.samplers:
            value = self.values[number]
            units: cython.p_uint = words_of(value)
            for i in range(len(value) // 4):
                found.add((units[i], kind))
        self.sampled_units = sorted(found, reverse=True)
        self.conflict = ""
        for i in range(len(self.sampled_units) - 1, 0, -1):
            if self.sampled_units[i][0] == self.sampled_units[i - 1][0]:
                self.conflict = (
                    f"samplers of different types use texture unit {self.sampled_units[i][0]}; "
                    "give each its own unit with glUniform1i"
                )

"""The assembly programs that a context has bound, and what a draw gets from those that are enabled."""

from typing import Any

import cython

from immediate.core.device.executable_state import ExecutableState
from immediate.core.objects.assembly_programs import AssemblyProgram
from immediate.core.state.table import offset
from immediate.generated.constants import GL_FRAGMENT_PROGRAM_ARB, GL_VERTEX_PROGRAM_ARB
from immediate.memory import floats_of, fresh_copy, longs_of

VERTEX_PROGRAM_OFFSET = cython.declare(cython.int, offset(GL_VERTEX_PROGRAM_ARB))
FRAGMENT_PROGRAM_OFFSET = cython.declare(cython.int, offset(GL_FRAGMENT_PROGRAM_ARB))
_NOT_LOADED = "GL_{}_PROGRAM_ARB is enabled, but its program is not valid; load one with glProgramStringARB"
_NO_VERTEX_PROGRAM = _NOT_LOADED.format("VERTEX")
_NO_FRAGMENT_PROGRAM = _NOT_LOADED.format("FRAGMENT")


@cython.final
@cython.cclass
class Combination:
    """Assembly programs, linked with each other or with the GLSL program in use. combinations.py makes it."""

    executable: ExecutableState | None
    fault: str  # Why there is none.
    linked: ExecutableState | None  # The GLSL program's own.
    borrowed: list[Any]  # For each of its uniforms: the number here, and the number there.
    # For each array of parameters: its uniform's number, whether it is the vertex program's, its constants, and an
    # array of pairs. Each pair has a float's place in the uniform, and in the state or, as ~place, in the program.
    arrays: list[Any]
    unclipped: cython.bint  # It has a vertex program that is not position-invariant.

    def __init__(self, linked: ExecutableState | None) -> None:
        self.executable, self.fault, self.linked = None, "", linked
        self.borrowed, self.arrays, self.unclipped = [], [], False


@cython.final
@cython.cclass
class AssemblyStages:
    defaults: tuple[Any, ...]  # The programs named 0.
    vertex: AssemblyProgram
    fragment: AssemblyProgram
    combinations: Any  # By the GLSL program's executable and the two shaders, each of which may be None.
    combination: Combination | None
    involved: cython.bint  # Either target was enabled at the last choice.
    vertex_fault: str  # Why vertices cannot be drawn.
    fault: str  # Why nothing can.

    def __init__(self) -> None:
        self.vertex = AssemblyProgram(0, GL_VERTEX_PROGRAM_ARB)
        self.fragment = AssemblyProgram(0, GL_FRAGMENT_PROGRAM_ARB)
        self.defaults = self.vertex, self.fragment
        self.combinations = self.combination = None
        self.involved, self.vertex_fault, self.fault = False, "", ""

    @cython.cfunc
    def choose(self, values: cython.p_double, linked: ExecutableState | None) -> None:
        """A stage for which the GLSL program has a shader ignores its assembly program."""
        vertex: cython.bint = values[VERTEX_PROGRAM_OFFSET] != 0
        fragment: cython.bint = values[FRAGMENT_PROGRAM_OFFSET] != 0
        self.involved = vertex or fragment
        if linked is not None:
            vertex, fragment = vertex and not linked.has_vertex_shader, fragment and not linked.has_fragment_shader
        first, second = self.vertex.shader if vertex else None, self.fragment.shader if fragment else None
        self.vertex_fault = _NO_VERTEX_PROGRAM if vertex and first is None else ""
        self.fault = _NO_FRAGMENT_PROGRAM if fragment and second is None else ""
        self.combination = None if first is None and second is None else self.combinations[linked, first, second]
        if self.combination is not None and self.combination.executable is None:
            self.fault, self.combination = self.combination.fault, None

    @cython.cfunc
    def gather(self, state: cython.p_double) -> None:
        """Bring the uniforms of the combination up to date. Pending draws keep the old values."""
        combination: Combination = cython.cast(Combination, self.combination)
        executable: ExecutableState = cython.cast(ExecutableState, combination.executable)
        values: list[Any] = executable.values
        i: cython.Py_ssize_t
        for here, there in combination.borrowed:
            values[here] = cython.cast(ExecutableState, combination.linked).values[there]
            executable.samplers_changed = True
        for number, of_vertex, constants, pairs_array in combination.arrays:
            own: cython.p_float = self.vertex.parameters if of_vertex else self.fragment.parameters
            value = fresh_copy(constants)
            floats: cython.p_float = floats_of(value)
            pairs: cython.p_longlong = longs_of(pairs_array)
            for i in range(0, len(pairs_array), 2):
                floats[pairs[i]] = state[pairs[i + 1]] if pairs[i + 1] >= 0 else own[~pairs[i + 1]]
            if value != values[number]:
                values[number] = value if cython.compiled else bytes(value)

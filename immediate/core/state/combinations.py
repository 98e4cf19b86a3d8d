"""Link assembly programs with each other, or with a GLSL program's other stages, when a draw first needs that."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

import numpy as np

from immediate.core.device.backend import Backend
from immediate.core.device.executables import Executable
from immediate.core.device.linker import Linkage
from immediate.core.state.assembly_stages import Combination
from immediate.core.state.pipelines import WIDEST, standard_pipeline
from immediate.core.state.table import PROGRAM_MATRIX_NAMES, offset
from immediate.errors import BuildError
from immediate.generated import constants as gl
from immediate.glsl.names import original_names

if TYPE_CHECKING:
    from immediate.glsl.assembly.writer import AssemblyShader

    Parts = tuple[Executable | None, AssemblyShader | None, AssemblyShader | None]

MOST_COMBINATIONS = 512


def _place(target: int, kind: str, number: int, component: int) -> int:
    """Say where a float of a stored vector is, as Combination.arrays does."""
    if kind == "local":
        return ~(4 * number + component)
    if kind == "env":
        return offset((target, "parameters")) + 4 * number + component
    return offset((PROGRAM_MATRIX_NAMES[number // 4], gl.GL_CURRENT_MATRIX_ARB)) + 4 * (number % 4) + component


def _feed(combination: Combination, executable: Executable, target: int, shader: AssemblyShader) -> None:
    """Give the samplers their units, and say where the parameters come from."""
    for number, uniform in enumerate(executable.uniforms):
        if uniform.name in shader.samplers:
            executable.values[number] = np.int32(shader.samplers[uniform.name]).tobytes()
        elif uniform.name.removesuffix("[0]") == shader.uniform:
            stored = shader.stored.items()
            pairs = [(4 * element + i, _place(target, *vector, i)) for vector, element in stored for i in range(4)]
            flat = np.array(pairs, np.int64).reshape(-1)
            combination.arrays.append((number, target == gl.GL_VERTEX_PROGRAM_ARB, shader.constants, flat))
    executable.uncompared_units |= sum(1 << unit for unit in shader.uncompared_units)


def _borrow(combination: Combination, executable: Executable, linked: Executable) -> None:
    """Let the GLSL stages go on reading what glUniform and glUniformBlockBinding give to their own program."""
    theirs = {uniform.name: (number, uniform.size) for number, uniform in enumerate(linked.uniforms)}
    for number, uniform in enumerate(executable.uniforms):
        if uniform.name in theirs and uniform.size <= theirs[uniform.name][1]:
            combination.borrowed.append((number, theirs[uniform.name][0]))
    blocks = {block.name: block for block in linked.own_blocks}
    executable.own_blocks = [blocks.get(block.name, block) for block in executable.own_blocks]


class Combinations(dict["Parts", Combination]):
    """Those of one context. Finding one that is here runs no Python."""

    def __init__(self, backend: Backend) -> None:
        super().__init__()
        self._backend = backend

    def __missing__(self, parts: Parts) -> Combination:
        for key in list(self):  # The oldest come first.
            unwanted = len(self) >= MOST_COMBINATIONS or (key[0] and key[0].retired)
            if unwanted and isinstance(dropped := self.pop(key).executable, Executable):
                self._backend.retire(dropped)
        combination = self[parts] = self._link(*parts)
        return combination

    def _link(
        self, linked: Executable | None, vertex: AssemblyShader | None, fragment: AssemblyShader | None
    ) -> Combination:
        combination = Combination(linked)
        shaders = [shader for stage in linked.stages for shader in stage.shaders] if linked else []
        if vertex:  # It cannot write the varyings of a fragment shader.
            shaders = [dataclasses.replace(shader, text=shader.detached) for shader in shaders]
        shaders += [shader.translation for shader in (vertex, fragment) if shader]
        try:
            executable = self._backend.link(
                shaders, linked.linkage if linked else Linkage(), standard_pipeline(*WIDEST)
            )
        except BuildError as error:
            combination.fault = f"the driver cannot link the enabled programs:\n{original_names(str(error))}"
            return combination
        for target, shader in ((gl.GL_VERTEX_PROGRAM_ARB, vertex), (gl.GL_FRAGMENT_PROGRAM_ARB, fragment)):
            if shader:
                _feed(combination, executable, target, shader)
        if linked:
            _borrow(combination, executable, linked)
        combination.executable = executable
        combination.unclipped = bool(vertex and not vertex.translation.mentions & {"ClipVertex"})
        return combination

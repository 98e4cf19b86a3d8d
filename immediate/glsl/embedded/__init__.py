"""Lower GLSL 3.30 core to GLSL ES 3.00. Every failure is a BuildError.

Each shader is preprocessed, and read in one typed pass that rewrites its words in place (shaders.py). The shaders of a
stage are then joined (joining.py), fitted to the other stage (interfaces.py), and written out (writing.py).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from immediate.generated import constants as gl
from immediate.glsl.embedded import carriers, interfaces, samplers
from immediate.glsl.embedded.clashes import read_apart
from immediate.glsl.embedded.initial_values import initialised_uniforms, write_initial_values
from immediate.glsl.embedded.joining import Joined
from immediate.glsl.embedded.shaders import read_shader
from immediate.glsl.embedded.writing import EMPTY_SHADER, write
from immediate.glsl.sources import Source

__all__ = ["Lowered", "initial_values_shader", "lower", "lower_alone", "output_types"]


class Lowered(NamedTuple):
    sources: list[Source]  # One vertex shader and one fragment shader.
    samplers: dict[str, int]  # The true type of each sampler that became 2D, by its name without any index.
    initialised: frozenset[str]  # The uniforms that had initialisers.


def lower(sources: Sequence[Source], outputs: Mapping[str, tuple[int, int]] = {}) -> Lowered:
    """Lower a whole program. `outputs` has the draw buffer and the blending index of fragment outputs."""
    shaders = [read_shader(source) for source in sources]
    vertex, fragment = (
        Joined(read_apart([source for source in sources if source[0] == stage]))
        for stage in (gl.GL_VERTEX_SHADER, gl.GL_FRAGMENT_SHADER)
    )
    has_fragment = any(stage == gl.GL_FRAGMENT_SHADER for stage, _ in sources)
    vertex.keep_what_main_calls()
    if has_fragment:
        fragment.keep_what_main_calls()
    interfaces.match_uniforms(vertex, fragment)
    interfaces.match_varyings(vertex, fragment)
    interfaces.drop_unmentioned(vertex)
    interfaces.drop_unmentioned(fragment)
    interfaces.fit_vertex_stage(vertex)
    interfaces.fit_fragment_stage(fragment, outputs)
    return Lowered(
        [
            (gl.GL_VERTEX_SHADER, write(vertex)),
            (gl.GL_FRAGMENT_SHADER, write(fragment) if has_fragment else EMPTY_SHADER),
        ],
        {path: samplers.enum(type) for shader in shaders for path, type in shader.samplers.items()},
        frozenset(name for shader in shaders for name in initialised_uniforms(shader)),
    )


def lower_alone(source: Source) -> Source:
    """Lower one shader so that the driver can check it. It may lack `main`, and the functions that it calls."""
    stage = Joined([read_shader(source)])
    stage.define_the_rest()
    if source[0] == gl.GL_VERTEX_SHADER:
        interfaces.fit_vertex_stage(stage)
    else:
        interfaces.fit_fragment_stage(stage, {})
    return source[0], write(stage)


def initial_values_shader(sources: Sequence[Source], vectors: Sequence[tuple[str, int]]) -> list[Source]:
    """Return a program whose vertex k writes the bits of the initial value of `vectors[k]` to `im_Value`.

    Each of `vectors` is an expression such as "s.a[2]", and the enum of its type, which is a scalar or a vector.
    """
    text = write_initial_values(map(read_shader, sources), vectors)
    return [(gl.GL_VERTEX_SHADER, text), (gl.GL_FRAGMENT_SHADER, EMPTY_SHADER)]


def output_types(sources: Sequence[Source]) -> dict[str, str]:
    """Return the type, such as "vec3[2]", of each output of the vertex stage, or of each member of one."""
    stage = Joined(read_apart([source for source in sources if source[0] == gl.GL_VERTEX_SHADER]))
    outputs = [variable for variable in stage.variables.values() if variable.storage == "out"]
    return dict(leaf for variable in outputs for leaf in carriers.leaves(stage, variable))

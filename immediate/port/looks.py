"""All that the state means for a draw, in the terms of the new project."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from immediate.core.device.draws import Pipeline
from immediate.core.device.target import Visual
from immediate.generated import constants as gl
from immediate.port import fixed_stages, settings
from immediate.port.fixed_stages import Traits
from immediate.port.lines import add_strokes
from immediate.port.own_shaders import OwnShaders, own_words
from immediate.port.settings import Box, Setting
from immediate.port.shaders import Shaders, Sources, Value, VertexInput
from immediate.port.textures import Map
from immediate.port.texturing import hides_colors
from immediate.run.watching import Sight


class Look(NamedTuple):
    """It leaves out the modelview matrix, and the colour and material, which come with the vertices."""

    corners: int  # Of a primitive.
    sources: Sources
    inputs: tuple[VertexInput, ...]
    uniforms: tuple[tuple[str, Value], ...]
    maps: tuple[Map, ...]
    settings: tuple[Setting, ...]
    viewport: Box
    scissor: Box | None


def scissor_of(sight: Sight) -> Box | None:
    return settings.box_of(sight, gl.GL_SCISSOR_BOX) if sight[gl.GL_SCISSOR_TEST] else None


def assembled(
    shaders: Shaders, sight: Sight, corners: int, maps: Sequence[Map], state: Sequence[Setting], viewport: Box
) -> Look:
    sources, uniforms = shaders.sources(), tuple(shaders.values.items())
    inputs = (*sources.inputs, *shaders.own_inputs)
    return Look(corners, sources, inputs, uniforms, tuple(maps), tuple(state), viewport, scissor_of(sight))


def look_of(
    sight: Sight, pipeline: Pipeline, visual: Visual, traits: Traits, maps: Sequence[Map], lacks: set[str]
) -> Look:
    """Raises Unportable. What the look only comes near to is added to `lacks`."""
    words = own_words(pipeline)
    shaders = Shaders(words)
    own = OwnShaders(shaders, sight, pipeline, traits, words) if pipeline.program else None
    if not shaders.fragment.own:
        fixed_stages.add_fragment_stage(shaders, sight, traits, maps)
    size = fixed_stages.point_size(sight)
    if own and shaders.vertex.own:
        own.complete_vertex_stage()
        size = None if sight[gl.GL_VERTEX_PROGRAM_POINT_SIZE] else sight.numbers(gl.GL_POINT_SIZE)[0]
    else:
        fixed_stages.add_vertex_stage(shaders, sight, traits, not own and hides_colors(sight, maps))
    shading = pipeline.shading
    if traits.corners == 2 and shading.stroked_lines:
        if own:
            lacks.add("the width, smoothness and stipple of lines under the program's own shaders")
        else:
            add_strokes(shaders, sight, shading.smooth_lines, len(shading.planes))
    if shaders.fragment.own and any(map.bias or {gl.GL_MIRRORED_REPEAT, gl.GL_CLAMP} & {*map.wraps} for map in maps):
        lacks.add("GL_CLAMP, GL_MIRRORED_REPEAT and the bias of textures under the program's own shaders")
    result = own.result if own and shaders.fragment.own else "frag_color"
    fixed_stages.add_tests(shaders, sight, traits.corners, result)
    state = list(settings.for_draw(sight, visual, traits.corners, size))
    if any(map.target == gl.GL_TEXTURE_CUBE_MAP for map in maps):
        state.append(settings.switch("GL_TEXTURE_CUBE_MAP_SEAMLESS", sight[gl.GL_TEXTURE_CUBE_MAP_SEAMLESS], True))
    return assembled(shaders, sight, traits.corners, maps, state, settings.box_of(sight, gl.GL_VIEWPORT))

"""Draw an image through a scratch texture: what glDrawPixels, glCopyPixels and glAccum share."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline, UniformBlock
from immediate.core.device.textures import Level
from immediate.core.state.context import current
from immediate.core.state.pipelines import standard_pipeline
from immediate.generated import constants as gl
from immediate.glsl.layout import PICTURE_UNIT

_NEAREST = ((gl.GL_TEXTURE_MIN_FILTER, (gl.GL_NEAREST,)),)
_KEPT = (gl.GL_SCISSOR_TEST, gl.GL_RASTERIZER_DISCARD)


def load_picture(storage: int, size: Sequence[int], format: int, texels: Array | None) -> Level:
    """Define the scratch texture, once the draws that use it are done."""
    context = current()
    context.flush()
    context.picture = context.picture or context.backend.textures.create(gl.GL_TEXTURE_2D)
    level = Level(context.picture, gl.GL_TEXTURE_2D, 0)
    context.backend.textures.define(level, storage, size, format, texels)
    return level


def showing(pipeline: Pipeline, image: int, texture: int) -> Pipeline:
    bindings = (*pipeline.texturing.bindings, (PICTURE_UNIT, gl.GL_TEXTURE_2D, texture, _NEAREST))
    return pipeline.but(image=image, texturing=pipeline.texturing._replace(bindings=bindings))


def direct_pipeline(changes: Mapping[int, Sequence[float]]) -> Pipeline:
    """Return a pipeline that writes straight to the framebuffer: only the scissor and `changes` apply."""
    current().refresh_pipeline()
    present, plain = current().pipelines.current, standard_pipeline()
    kept = {name: present.render_state.get(name) for name in _KEPT}
    shading = plain.shading._replace(draw_buffers=present.shading.draw_buffers)
    blocks = tuple(block and UniformBlock(block.data) for block in plain.blocks)  # Each context needs its own.
    return plain.but(render_state=plain.render_state.but({**kept, **changes}), shading=shading, blocks=blocks)


@contextlib.contextmanager
def uncounted() -> Iterator[None]:
    """Keep passes that make no fragments of the program's out of an occlusion query."""
    context = current()
    context.flush()
    counters, context.backend.counters = context.backend.counters, []
    try:
        yield
        context.flush()
    finally:
        context.backend.counters = counters

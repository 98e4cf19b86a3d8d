"""Read back what the vertex stage makes of a draw, through transform feedback."""

from __future__ import annotations

import sys
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline
from immediate.core.device.feedback_buffers import feedback_buffer
from immediate.core.device.render_state import Region
from immediate.core.device.scope import DriverScope
from immediate.core.device.vertex_rows import EYE_DISTANCE, FRONT_SECONDARY, RESULT_ROWS
from immediate.generated import constants as gl
from immediate.glsl.variants import SURFACE_MACRO

# What a pipeline `for_surface` has in two of the rows. Under a vertex shader, the position is the clip position.
GIVEN_NORMAL = FRONT_SECONDARY
GIVEN_POSITION = EYE_DISTANCE


class ReadBack(NamedTuple):
    pipeline: Pipeline
    region: Region
    primitive: int
    vertices: Array  # (count, RESULT_ROWS, 4)
    indices: Array  # Into those, as the converter wrote them.


def for_surface(pipeline: Pipeline) -> Pipeline:
    """Return a pipeline that reads vertices back as they were given, with the diffuse colour for the lit one."""
    return pipeline.but(environment=sys.intern(pipeline.environment + SURFACE_MACRO))


def run(scope: DriverScope, first: int, count: int, instances: int) -> Array:
    """Read back consecutive vertices of the bound vertex array, with the variant in use, for each instance in turn."""
    driver, vertices = scope.driver, np.empty((instances * count, RESULT_ROWS, 4), np.float32)
    with feedback_buffer(scope, 0, vertices.nbytes) as read:
        driver.glEnable(gl.GL_RASTERIZER_DISCARD)
        driver.glBeginTransformFeedback(gl.GL_POINTS)
        driver.glDrawArraysInstanced(gl.GL_POINTS, first, count, instances)
        driver.glEndTransformFeedback()
        driver.glDisable(gl.GL_RASTERIZER_DISCARD)
        read(vertices)
    return vertices

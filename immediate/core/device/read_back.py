"""What the vertex stage makes of a draw, as vertex_reader.py reads it back."""

from __future__ import annotations

import sys
from typing import NamedTuple

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline
from immediate.core.device.render_state import Region
from immediate.core.device.vertex_rows import EYE_DISTANCE, FRONT_SECONDARY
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

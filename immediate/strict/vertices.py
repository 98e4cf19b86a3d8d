"""What a draw needs in a core profile: a vertex array object, buffers and shaders."""

from __future__ import annotations

from collections.abc import Iterator

from immediate.core.state.context import Context
from immediate.generated import constants as gl

NO_VERTEX_ARRAY = "no vertex array object is bound (make one with glGenVertexArrays, and bind it)"
CLIENT_ARRAYS = "client arrays are not in core (put the vertices in a GL_ARRAY_BUFFER)"
_CLIENT_INDICES = "client indices are not in core (put them in a GL_ELEMENT_ARRAY_BUFFER)"


def _writes_colors(context: Context) -> bool:
    state = context.state
    has_buffer = any(context.draw_framebuffer.draw_buffers) and any(state.get(gl.GL_COLOR_WRITEMASK))
    return has_buffer and not state.integer(gl.GL_RASTERIZER_DISCARD)


def draw_faults(context: Context, indexed: bool) -> Iterator[str]:
    bound, executable = context.vertex_array, context.program_in_use()[1]
    if not bound.name:
        yield NO_VERTEX_ARRAY
    if any(bound.enabled >> slot & 1 and array.buffer is None for slot, array in enumerate(bound.arrays)):
        yield CLIENT_ARRAYS
    if indexed and bound.elements is None:
        yield _CLIENT_INDICES
    if executable is None:
        yield "no program is in use, and core has no fixed pipeline (write shaders, and call glUseProgram)"
    elif not executable.has_vertex_shader:
        yield "the program has no vertex shader, and core has no fixed pipeline"
    elif not executable.has_fragment_shader and _writes_colors(context):
        yield "the program has no fragment shader, and core has no fixed pipeline"

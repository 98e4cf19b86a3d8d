"""The primitive modes that can be drawn: a geometry shader and transform feedback each take only one kind."""

from typing import Any

import cython

from immediate.core.device.executable_state import NO_GEOMETRY_SHADER, ExecutableState
from immediate.core.device.executables import Executable
from immediate.errors import CommandError, invalid_enum, invalid_operation
from immediate.generated import constants as gl

# By the kind of primitive. Quads and polygons count as triangles, as they do on some drivers.
_MODES = {
    gl.GL_POINTS: range(gl.GL_POINTS, gl.GL_LINES),
    gl.GL_LINES: range(gl.GL_LINES, gl.GL_TRIANGLES),
    gl.GL_TRIANGLES: range(gl.GL_TRIANGLES, gl.GL_LINES_ADJACENCY),
    gl.GL_LINES_ADJACENCY: range(gl.GL_LINES_ADJACENCY, gl.GL_TRIANGLES_ADJACENCY),
    gl.GL_TRIANGLES_ADJACENCY: range(gl.GL_TRIANGLES_ADJACENCY, gl.GL_TRIANGLE_STRIP_ADJACENCY + 1),
}


def kind_of(mode: int) -> int:
    return [kind for kind, modes in _MODES.items() if mode in modes].pop()


@cython.ccall
def allowed_modes(executable: ExecutableState | None, recorded: Any) -> cython.int:
    """Return a bit for each mode. `recorded` is the kind of primitive that transform feedback takes, or None."""
    kind = recorded
    if executable is not None and executable.geometry_input != NO_GEOMETRY_SHADER:
        kind = executable.geometry_input
    if kind is None:
        return (2 << gl.GL_POLYGON) - 1
    return (1 << _MODES[kind].stop) - (1 << _MODES[kind].start)


def mode_fault(mode: int, executable: Executable | None = None) -> CommandError:
    """Explain a mode that is not allowed. glBegin knows the modes with adjacency only under a geometry shader."""
    geometry = executable and executable.geometry
    if mode > (gl.GL_TRIANGLE_STRIP_ADJACENCY if geometry else gl.GL_POLYGON):
        return invalid_enum(mode, "a primitive mode, such as GL_TRIANGLES")
    taker = "the geometry shader" if geometry else "the transform feedback in progress"
    return invalid_operation(f"the primitive mode does not match the one that {taker} expects")

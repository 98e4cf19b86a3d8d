"""Where a fragment shader's own outputs go (OpenGL 3.3, section 3.9.2)."""

from __future__ import annotations

from immediate.binding.annotations import Location, Unsigned
from immediate.binding.arguments import Data, read_text
from immediate.core.commands.program_bindings import linked, program_named
from immediate.core.commands.rules import check_index, command
from immediate.core.state.context import Context, current
from immediate.errors import invalid_operation
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS


def _bind(program: int, buffer: int, index: int, name: Data) -> None:
    found, text = program_named(program), read_text(name)
    if text.startswith("gl_"):
        raise invalid_operation("a name that starts with gl_ is a built-in output, and cannot be bound")
    check_index(index, 2, "colour inputs to blending")
    count = current().backend.limit(gl.GL_MAX_DUAL_SOURCE_DRAW_BUFFERS) if index else DRAW_BUFFERS
    check_index(buffer, count, "draw buffers for this blend index")
    found.linkage = found.linkage._replace(outputs={**found.linkage.outputs, text: (buffer, index)})


def _place(program: int, name: Data) -> tuple[int, int]:
    stem, _, element = read_text(name).removesuffix("]").partition("[")
    buffer, index = linked(program).linkage.outputs.get(stem, (-1, -1))
    return buffer + (int(element) if buffer >= 0 and element.isdecimal() else 0), index


@command(listed=False)
def glBindFragDataLocation(context: Context, program: Unsigned, color: Unsigned, name: Data) -> None:
    """Choose the draw buffer that an output goes to, from the next glLinkProgram on."""
    _bind(program, color, 0, name)


@command(listed=False)
def glBindFragDataLocationIndexed(
    context: Context, program: Unsigned, colorNumber: Unsigned, index: Unsigned, name: Data
) -> None:
    """As glBindFragDataLocation. With index 1, the output is the second source of blending."""
    _bind(program, colorNumber, index, name)


@command(listed=False)
def glGetFragDataLocation(context: Context, program: Unsigned, name: Data) -> Location:
    """Return the draw buffer that an output goes to, or -1 if it is not active."""
    return _place(program, name)[0]


@command(listed=False)
def glGetFragDataIndex(context: Context, program: Unsigned, name: Data) -> Location:
    """Return the source of blending that an output is, or -1 if it is not active."""
    return _place(program, name)[1]

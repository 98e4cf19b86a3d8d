"""PyOpenGL's forms that take a size from an array's shape and a type from their suffix, as glVertexPointerf does."""

import cython

from immediate.binding.annotations import Action, Given, GLenum, Mode, Suffix
from immediate.binding.arguments import DTYPES, Array, Data, as_array
from immediate.core.commands.array_draws import glDrawElements
from immediate.core.commands.array_pointers import (
    glColorPointer,
    glEdgeFlagPointer,
    glIndexPointer,
    glNormalPointer,
    glTexCoordPointer,
    glVertexPointer,
)
from immediate.core.commands.rules import command
from immediate.core.state.context import Context
from immediate.generated import constants as gl


@cython.ccall
def shaped(data: Data, kind: GLenum, dimensions: cython.int) -> Array:
    """Return the data as an array of a type, with at least so many dimensions. A VBO gives the array that it holds."""
    array = as_array(data.data if _is_vbo(data) else data, DTYPES[kind])
    if array.ndim < dimensions:
        raise ValueError(f"expected an array of {dimensions} dimensions, but it has {array.ndim}")
    return array


@cython.cfunc
def _is_vbo(data: Data) -> cython.bint:
    return hasattr(data, "_as_parameter_")


@command("glVertexPointer{b,s,i,f,d}", listed=False, array_name=gl.GL_VERTEX_ARRAY)
@command("glTexCoordPointer{b,s,i,f,d}", listed=False, array_name=gl.GL_TEXTURE_COORD_ARRAY)
@command("glColorPointer{b,ub,s,us,i,ui,f,d}", listed=False, array_name=gl.GL_COLOR_ARRAY)
def pointer_with_size(context: Context, array_name: Given, kind: Suffix, array: Data) -> None:
    """Describe an array that has a row for each element."""
    if kind == gl.GL_BYTE and array_name != gl.GL_COLOR_ARRAY:  # OpenGL takes no signed bytes for these.
        kind = gl.GL_INT
    rows = shaped(array, kind, 2)
    pointer = array if _is_vbo(array) else rows
    if array_name == gl.GL_VERTEX_ARRAY:
        glVertexPointer(context, rows.shape[-1], kind, 0, pointer)
    elif array_name == gl.GL_COLOR_ARRAY:
        glColorPointer(context, rows.shape[-1], kind, 0, pointer)
    else:
        glTexCoordPointer(context, rows.shape[-1], kind, 0, pointer)


@command("glNormalPointer{b,s,i,f,d}", listed=False)
def normal_pointer_form(context: Context, kind: Suffix, array: Data) -> None:
    """As glNormalPointer, for an array of the suffix's type."""
    glNormalPointer(context, kind, 0, array)


@command("glIndexPointer{b,ub,s,i,f,d}", listed=False)
def index_pointer_form(context: Context, kind: Suffix, array: Data) -> None:
    """As glIndexPointer, for an array of the suffix's type."""
    glIndexPointer(context, gl.GL_INT if kind == gl.GL_BYTE else kind, 0, array)


@command(listed=False)
def glEdgeFlagPointerb(context: Context, array: Data) -> None:
    """As glEdgeFlagPointer, with no stride."""
    glEdgeFlagPointer(context, 0, array)


@command("glDrawElements{ub,us,ui}")
def draw_elements_form(context: Context, kind: Suffix, mode: Mode, indices: Data) -> Action:
    """As glDrawElements, for all of an array of the suffix's type."""
    array = shaped(indices, kind, 1)
    return glDrawElements(context, mode, array.size, kind, indices if _is_vbo(indices) else array)

"""Vertex array objects (ARB_vertex_array_object)."""

from typing import Any

import numpy as np

from immediate.binding.annotations import Integer, Unsigned
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.capacity import MOST_OBJECTS
from immediate.core.commands.rules import command, generate_names, read_names
from immediate.core.objects.arrays import VertexArrays
from immediate.core.state.context import Context


@command(listed=False)
def glGenVertexArrays(context: Context, n: Integer, arrays: Data = None) -> Any:
    """Return `n` unused names for vertex array objects."""
    objects = context.vertex_arrays
    names = generate_names(objects.names, n, None, MOST_OBJECTS)
    objects.update({name: VertexArrays(name) for name in np.ravel(names).tolist()})
    return deliver(np.ravel(names), arrays)


@command(listed=False)
def glDeleteVertexArrays(context: Context, n: Data, arrays: Data = None) -> None:
    """Delete vertex array objects. If one is bound, object 0 takes its place."""
    for name in filter(None, read_names(n, arrays)):
        if context.vertex_arrays.pop(name, None) is context.vertex_array:
            context.vertex_array = context.vertex_arrays[0]


@command(listed=False)
def glIsVertexArray(context: Context, array: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(array != 0 and array in context.vertex_arrays and context.vertex_arrays[array].used)

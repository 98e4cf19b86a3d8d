"""Vertex array objects (ARB_vertex_array_object)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.arguments import Data, Integer, Unsigned, deliver
from immediate.core.commands.capacity import MOST_OBJECTS
from immediate.core.commands.rules import generate_names, read_names, unlisted
from immediate.core.objects.arrays import VertexArrays
from immediate.core.state.context import current
from immediate.errors import invalid_operation


@unlisted
def glGenVertexArrays(n: Integer, arrays: Data = None) -> Any:
    """Return `n` unused names for vertex array objects."""
    objects = current().vertex_arrays
    names = generate_names(objects.names, n, None, MOST_OBJECTS)
    objects.update({name: VertexArrays(name) for name in np.ravel(names).tolist()})
    return deliver(np.ravel(names), arrays)


@unlisted
def glBindVertexArray(array: Unsigned) -> None:
    """Choose the object that holds the descriptions of all arrays, and the element buffer."""
    objects = current().vertex_arrays
    if array not in objects:
        raise invalid_operation(f"{array} is not a name from glGenVertexArrays")
    objects[array].used = True
    current().vertex_array = objects[array]


@unlisted
def glDeleteVertexArrays(n: Data, arrays: Data = None) -> None:
    """Delete vertex array objects. If one is bound, object 0 takes its place."""
    context = current()
    for name in filter(None, read_names(n, arrays)):
        if context.vertex_arrays.pop(name, None) is context.vertex_array:
            context.vertex_array = context.vertex_arrays[0]


@unlisted
def glIsVertexArray(array: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(array != 0 and array in current().vertex_arrays and current().vertex_arrays[array].used)

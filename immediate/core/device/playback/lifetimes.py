"""Make and delete the driver's buffers and vertex arrays."""

from typing import Any

import cython

from immediate.generated.driver_functions import Functions
from immediate.memory import address_of, words_of

# Kinds, as Driver.owned has them.
BUFFERS = cython.declare(str, "Buffers")
VERTEX_ARRAYS = cython.declare(str, "VertexArrays")


@cython.cfunc
def generate_object(functions: Functions, kind: str) -> cython.uint:
    room = bytearray(4)
    if kind is BUFFERS:
        functions.glGenBuffers(1, address_of(room))
    else:
        functions.glGenVertexArrays(1, address_of(room))
    functions.driver.owned.add((kind, words_of(room)[0]))
    return words_of(room)[0]


@cython.cfunc
def delete_object(functions: Functions, kind: str, name: cython.uint) -> None:
    room = bytearray(4)
    words_of(room)[0] = name
    functions.driver.owned.discard((kind, name))
    if kind is BUFFERS:
        functions.glDeleteBuffers(1, address_of(room))
    else:
        functions.glDeleteVertexArrays(1, address_of(room))


@cython.final
@cython.cclass
class Lease:
    """An object of the driver's that joins its context's garbage once nothing refers to this, on whichever thread."""

    kind: str
    name: cython.uint
    garbage: list[Any]

    def __init__(self, kind: str, name: cython.uint, garbage: list[Any]) -> None:
        self.kind, self.name, self.garbage = kind, name, garbage

    def __del__(self) -> None:
        self.garbage.append((self.kind, self.name))

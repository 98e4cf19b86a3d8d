"""A row of the table of commands. tools/generate.py reads this file by itself, so it imports nothing of ours."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

# The header is one word that says all that the gate needs. It also starts the command's record in a display list.
OPCODE_MASK = 511  # The body's number, if it is typed and takes only numbers. Any other is stored as OP_ACTION.
CELLS_SHIFT = 9  # The record's length, in cells of 8 bytes.
CELLS_MASK = 31
ANYWHERE = 16384  # It is allowed between glBegin and glEnd.
LISTED = 32768  # A display list stores it.
CAPTURES = 65536  # Its body returns an Action.
NARROW = 131072  # Its record has floats, from the second word on. Any other has doubles, from the second cell on.
ROW_SHIFT = 18
MOST_ROWS = 4096
PAYLOAD_LENGTH = 20  # The most numbers that a body takes.
Payload: TypeAlias = Any  # Room for them, which is a C array in compiled code.
Integers: TypeAlias = Any  # Room for as many integers, likewise.

# How a Python entry reads one argument.
READ_NUMBER = 0
READ_VECTOR = 1
READ_NAMED_NUMBER = 2  # For the parameter that the argument before it names, as in glFogf.
READ_NAMED_VECTOR = 3
READ_ANY_COUNT = 4  # All the arguments, or one vector, as in PyOpenGL's glVertex.
READ_VALUES = 5
READ_DATA = 6  # The body gets the object itself.
READ_OUTPUT = 7  # The body's answer goes there.
READ_NOTHING = 8

# By annotation: the type that an argument is converted to, and how the body gets it.
SCALARS = {
    "GLenum": ("GL_UNSIGNED_INT", "i"),
    "Mode": ("GL_UNSIGNED_INT", "i"),
    "Unsigned": ("GL_UNSIGNED_INT", "i"),
    "Integer": ("GL_INT", "i"),
    "Bytes": ("GL_INT64_ARB", "i"),
    "Boolean": ("GL_BOOL", "b"),
    "Number": ("GL_DOUBLE", "f"),
    "Single": ("GL_DOUBLE", "s"),
}
SHOWN_AS = {"GLenum": "e", "Mode": "m"}  # The letters of errors.describe_call.
# By the annotation of the result. Any other is None. The last is GL_WAIT_FAILED.
RESULTS_AFTER_ERROR = {"int": 0, "Records | int": 0, "Location": -1, "WaitStatus": 0x911D}


class Reading(NamedTuple):
    how: int
    kind: int = 0  # The type of its numbers, such as GL_SHORT.
    place: int = 0  # Where they go in the payload. For READ_VALUES, where the count is.
    size: int = 1  # How many there are: at most, or for each of the count.
    normalized: bool = False
    fewest: int = 0  # For READ_ANY_COUNT.


class Row(NamedTuple):
    name: str
    header: int
    # A letter for each parameter of the body: `c` the context, `i` an integer, `b` a boolean, `f` a float, `s` one of
    # 32 bits, `v` the rest of the payload, and `d` the next object.
    passes: str
    payload: tuple[float, ...]  # The numbers that the body gets where the call gives none.
    readings: tuple[tuple[Any, ...], ...]  # A Reading for each argument.
    parameters: tuple[str, ...]  # Their names.
    defaults: tuple[Any, ...] = ()
    shown: str = ""  # A letter of SHOWN_AS, or a space, for each.
    after_error: int | None = None
    body: str = ""  # Its module and function.
    family: str = ""  # The name of its Family, in that module.

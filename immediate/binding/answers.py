"""Give a query's answer in the type that the call asks for (OpenGL 2.1, section 6.1.2)."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, Array, Data, deliver
from immediate.binding.array_heads import PLAIN_ARRAY, after_head
from immediate.binding.numbers import INT64, output_address, store_element
from immediate.generated.constants import GL_BOOL, GL_DOUBLE, GL_FLOAT, GL_INT, GL_UNSIGNED_BYTE, GL_UNSIGNED_INT
from immediate.memory import address_of, as_key, doubles_of

if cython.compiled:
    from cython.cimports.immediate.native import new_instance
    from cython.cimports.libc.math import copysign, rint, trunc
else:
    from math import copysign, trunc

    from numpy import rint

ANSWER_LENGTH = 16
_DTYPES = cython.declare(dict, {**DTYPES, GL_BOOL: DTYPES[GL_UNSIGNED_BYTE], INT64: np.dtype(np.int64)})
_SCALARS = cython.declare(dict, {kind: dtype.type for kind, dtype in _DTYPES.items()})
_KIND_BITS = 31  # These tell the kinds apart, so that a tuple can stand in for the dictionary.
_BY_BITS = {kind & _KIND_BITS: _DTYPES[kind] for kind in (GL_BOOL, GL_DOUBLE, GL_FLOAT, GL_INT, GL_UNSIGNED_INT, INT64)}
_ANSWER_DTYPES = cython.declare(tuple, tuple([_BY_BITS.get(bits) for bits in range(_KIND_BITS + 1)]))
_EMPTY = cython.declare(object, np.empty)
_LARGEST_INT = 2147483647.0
_LARGEST_INT64 = 9223372036854774784.0  # That a double holds.


@cython.final
@cython.cclass
class Answer:
    """What a query's body returns. Each context has one, which the next query fills again."""

    numbers_array: Any
    numbers: cython.p_double
    count: cython.int
    matrix: cython.bint
    color: cython.bint  # An integer query maps -1..1 onto the whole range of int.
    exact: Any  # The one number as an int, if a double may be too short for it.

    def __init__(self) -> None:
        self.numbers_array = np.zeros(ANSWER_LENGTH)
        self.numbers = doubles_of(self.numbers_array)

    @cython.cfunc
    def holding(self, numbers: cython.p_double, count: cython.int, color: cython.bint) -> "Answer":
        """Take a variable of the state table, where 16 numbers are a matrix."""
        i: cython.int
        for i in range(count):
            self.numbers[i] = numbers[i]
        self.count, self.color, self.matrix, self.exact = count, color, count == 16, None
        return self

    @cython.ccall
    def of_one(self, number: cython.double) -> "Answer":
        self.numbers[0] = number
        self.count, self.color, self.matrix, self.exact = 1, False, False, None
        return self

    @cython.ccall
    def of(self, values: Sequence[float]) -> "Answer":
        self.count, self.color, self.matrix, self.exact = 0, False, False, None
        for value in values[:ANSWER_LENGTH]:
            self.numbers[self.count] = value
            self.count += 1
        return self


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _converted(number: cython.double, kind: cython.int, color: cython.bint) -> cython.double:
    if kind in (GL_FLOAT, GL_DOUBLE):
        return number
    if kind == GL_BOOL:
        return number != 0
    number = min(max(number, -_LARGEST_INT64), _LARGEST_INT64) if number == number else 0.0
    if kind == GL_UNSIGNED_INT:
        number = min(max(rint(number), -_LARGEST_INT - 1), 2 * _LARGEST_INT + 1)
        return number + (2 * _LARGEST_INT + 2) * (number < 0)
    number = rint(number * _LARGEST_INT) if color else trunc(number + copysign(0.5, number))
    return min(max(number, -_LARGEST_INT - 1), _LARGEST_INT) if color or kind == GL_INT else number


def convert_answer(values: Sequence[float], kind: int, color: bool = False) -> Array:
    with np.errstate(over="ignore"):
        return np.array([_converted(value, kind, color) for value in values], np.float64).astype(_DTYPES[kind])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _size_of(kind: cython.int) -> cython.int:
    return 1 if kind == GL_BOOL else 8 if kind in (GL_DOUBLE, INT64) else 4


@cython.cfunc
def deliver_answer(answer: Answer, kind: cython.int, output: Data) -> Any:
    """As `deliver`. A matrix comes as 4 x 4, with one of OpenGL's columns in each row."""
    dtype = _ANSWER_DTYPES[kind & _KIND_BITS]
    count: cython.int = answer.count
    i: cython.int
    if kind == INT64 and answer.exact is not None:
        return deliver(np.array([answer.exact], np.int64), output)
    if not cython.compiled:
        values = convert_answer(answer.numbers_array[:count].tolist(), kind, bool(answer.color))
        return deliver(values.reshape(4, 4) if answer.matrix else values, output)
    numbers = cython.declare(cython.double[ANSWER_LENGTH])  # Making the result may run a finaliser, with its own query.
    for i in range(count):
        numbers[i] = _converted(answer.numbers[i], kind, answer.color)
    result = output
    address: cython.p_char = cython.NULL
    if output is None and count == 1 and PLAIN_ARRAY is not None:
        result = new_instance(_SCALARS[as_key(kind)])  # Its constructor would take longer than all the rest.
        address = after_head(result)
    elif output is not None:
        address = cython.cast(cython.p_char, output_address(output, dtype, count, _size_of(kind)))
    delivered: cython.bint = address != cython.NULL or (output is None and count != 1)
    if not address:
        result = _EMPTY((4, 4), dtype) if answer.matrix else _EMPTY(count, dtype)
        address = cython.cast(cython.p_char, address_of(result))
    for i in range(count):
        address += store_element(address, kind, numbers[i])
    return result if delivered else deliver(result, output)

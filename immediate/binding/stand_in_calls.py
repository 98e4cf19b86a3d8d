"""The steps that the stand-in for PyOpenGL puts round some functions. pyopengl/forms.py says which gets which."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, Data, converted
from immediate.binding.array_heads import C_ORDER, packed_count

Function: TypeAlias = Callable[..., Any]

_SEQUENCES = cython.declare(tuple, (list, tuple, np.ndarray))


def call_with_keywords(function: Function, names: list[str], /, *arguments: Any, **keywords: Any) -> Any:
    """`names` are PyOpenGL's for the parameters."""
    if keywords:
        rest = names[len(arguments) :][: len(keywords)]
        if {*keywords} == {*rest}:
            return function(*arguments, *[keywords[name] for name in rest])
    return function(*arguments, **keywords)


@cython.cfunc
def _readable(data: Data, kind: Any) -> Data:
    """Convert numbers as PyOpenGL does: an array into an array, and a list into a ctypes array."""
    if not (isinstance(data, _SEQUENCES) and kind in DTYPES) or packed_count(data, DTYPES[kind], C_ORDER) >= 0:
        return data
    array = np.asarray(data)
    if array.dtype.kind not in "iuf":
        return data
    array = np.ascontiguousarray(converted(array, DTYPES[kind]))
    return array if isinstance(data, np.ndarray) else np.ctypeslib.as_ctypes(array)


def call_returning_array(
    function: Function, count: cython.int, type_place: cython.int, kind: Any, /, *arguments: Any, **keywords: Any
) -> Any:
    """Return the array that OpenGL reads, so that a program that passed a list can change it later.

    It is the last of `count` arguments. Its type is the argument at `type_place`, or if that is negative, `kind`.
    """
    if len(arguments) != count:
        return function(*arguments, **keywords)
    given = arguments[count - 1]
    try:
        array = _readable(given, kind if type_place < 0 else arguments[type_place])
    except (TypeError, ValueError):
        array = given  # The function itself says what is wrong.
    function(*arguments if array is given else (*arguments[:-1], array))
    return array


def call_converting(function: Function, convert: Function, /, *arguments: Any, **keywords: Any) -> Any:
    return convert(function(*arguments, **keywords))


def never_unpacked(result: Any) -> Any:
    return result.reshape(1) if isinstance(result, np.generic) else result


def as_four(result: Any) -> Any:
    return np.array((result, 0, 0, 0), result.dtype) if isinstance(result, np.generic) else result


def with_named_tokens(tokens: Mapping[int, int], records: Any) -> Any:
    for place, record in enumerate(records if isinstance(records, list) else ()):
        if isinstance(record, tuple):
            records[place] = (tokens[record[0]], *record[1:])
    return records

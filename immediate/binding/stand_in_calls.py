"""The steps that the stand-in for PyOpenGL puts round some functions. pyopengl/forms.py says which gets which."""

import math
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import cython
import numpy as np

from immediate.binding.arguments import CTYPES_ARRAY, DTYPES, Data, converted
from immediate.binding.array_heads import C_ORDER, packed_count
from immediate.core.pixels.pixel_memory import pixel_buffer
from immediate.core.state.context import Context, current_or_none
from immediate.generated import constants as gl

Function: TypeAlias = Callable[..., Any]

_SEQUENCES = cython.declare(tuple, (list, tuple, np.ndarray))


def call_with_keywords(function: Function, names: list[str], /, *arguments: Any, **keywords: Any) -> Any:
    """`names` are PyOpenGL's for the parameters."""
    if keywords:
        rest = names[len(arguments) :][: len(keywords)]
        if {*keywords} == {*rest}:
            return function(*arguments, *[keywords[name] for name in rest])
    return function(*arguments, **keywords)


def call_if_sound(function: Function, most: cython.int, lenient: Function, /, *arguments: Any, **keywords: Any) -> Any:
    """`lenient` takes a call that has more than `most` arguments, or no canvas."""
    sound: cython.bint = len(arguments) <= most and current_or_none() is not None
    return (function if sound else lenient)(*arguments, **keywords)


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


@cython.cfunc
def _pack_tightly() -> None:
    """PyOpenGL does this whenever it makes or passes an image, and programs that read into an array lean on it."""
    context: Context | None = current_or_none()
    if context is not None:
        context.state.store(gl.GL_PACK_ALIGNMENT, 1)


@cython.cfunc
def _rounded(value: Any) -> Any:
    return round(value) if type(value) is float and math.isfinite(value) else value


def call_taking_image(function: Function, sides: list[int], /, *arguments: Any, **keywords: Any) -> Any:
    """`sides` are the places of the arguments that PyOpenGL rounds."""
    _pack_tightly()
    for place in sides:
        if place < len(arguments) and type(arguments[place]) is float:
            arguments = (*arguments[:place], _rounded(arguments[place]), *arguments[place + 1 :])
    return function(*arguments, **keywords)


def call_giving_image(
    function: Function, names: list[str], usual_type: Any, output_for: Function, /, *arguments: Any, **keywords: Any
) -> Any:
    """`output_for` takes an output and a type, and returns what PyOpenGL would write into."""
    given: dict[str, Any] = dict(zip(names, arguments, strict=False)) | keywords
    if usual_type:
        given.setdefault("type", usual_type)
    array, kind = given.get("array"), given.get("type")
    context: Context | None = current_or_none()
    is_direct: cython.bint = isinstance(kind, int) and packed_count(array, DTYPES.get(kind), C_ORDER) >= 0
    if array is None:
        _pack_tightly()
    elif not (is_direct or isinstance(array, CTYPES_ARRAY) or context is None or pixel_buffer(context, True)):
        given["array"] = output_for(array, kind)
    if not getattr(sys.modules.get("OpenGL"), "UNSIGNED_BYTE_IMAGES_AS_STRING", True):
        given["outputType"] = None
    return function(**{name: _rounded(value) for name, value in given.items()})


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

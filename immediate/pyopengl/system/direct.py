"""The driver's own functions, in PyOpenGL's commonest forms, for OpenGL ES and for core profiles above 3.3."""

from __future__ import annotations

import ctypes
import functools
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from immediate.binding.arguments import DTYPES, Array, raw_memory, read_text
from immediate.canvas.native import current_binding
from immediate.core.device.texture_targets import dimensions_of
from immediate.core.formats.pixel_formats import PixelFormat
from immediate.errors import CommandError, GLError, describe_call
from immediate.generated import constants as gl
from immediate.generated import core_names
from immediate.generated.gles_names import MODULES, SIGNATURES
from immediate.pyopengl import c_types
from immediate.pyopengl.flags import flag
from immediate.pyopengl.system.functions import Api, CFunction, Parameter, count_of

Function: TypeAlias = Callable[..., Any]

_MOST_VALUES = 1 << 12  # Of a query, or characters in a name.
_TEXTS = {  # By the function that gives a text: the one that gives its length, and what that is asked.
    "glGetShaderInfoLog": ("glGetShaderiv", gl.GL_INFO_LOG_LENGTH),
    "glGetProgramInfoLog": ("glGetProgramiv", gl.GL_INFO_LOG_LENGTH),
    "glGetShaderSource": ("glGetShaderiv", gl.GL_SHADER_SOURCE_LENGTH),
}
_ES = b"OpenGL ES"
_SINGLE_PRECISION = {"glClearDepth": "glClearDepthf", "glDepthRange": "glDepthRangef"}
_GAPS = [getattr(gl, f"GL_PACK_{name}") for name in "ROW_LENGTH SKIP_ROWS SKIP_PIXELS IMAGE_HEIGHT SKIP_IMAGES".split()]
_arrays: dict[tuple[Any, ...], Any] = {}  # The driver reads these when it draws.


def _check(name: str, arguments: tuple[Any, ...], result: Any) -> None:
    if code := API.function("glGetError")():
        raise GLError(
            code, name, arguments, "the driver refused the call", describe_call(name, arguments, ""), result=result
        )


TYPES = c_types.TYPES
API = Api(("GLES2", "EGL", "GLX", "GLES1"), MODULES, core_names.SIGNATURES | SIGNATURES, TYPES, _check)


def _integer(name: int) -> int:
    value = ctypes.c_int()
    API.function("glGetIntegerv").unchecked(name, ctypes.byref(value))
    return value.value


def version() -> bytes:
    """Return the version of the current context if it is one of those two kinds, and else nothing."""
    if not (binding := current_binding()) or binding.api not in ("egl", "glX"):  # `API` has only their libraries.
        return b""
    text: bytes = API.function("glGetString").unchecked(gl.GL_VERSION) or b""
    is_newer = (
        text[:1].isdigit() and text >= b"4" and _integer(gl.GL_CONTEXT_PROFILE_MASK) & gl.GL_CONTEXT_CORE_PROFILE_BIT
    )
    return text if is_newer or text.startswith(_ES) else b""


def function_named(name: str, version: bytes) -> Function | None:
    """Return one of OpenGL's functions as a context of that version has it, if it does."""
    if version.startswith(_ES):
        name = _SINGLE_PRECISION.get(name, name)
        return form_of(name) if name in SIGNATURES else None
    return form_of(name) if name in core_names.SIGNATURES else None


def offered() -> tuple[bytes, list[bytes]]:
    if not (text := version()) or text.startswith(_ES):
        return text, API.function("glGetString")(gl.GL_EXTENSIONS).split() if text else []
    return text, [API.function("glGetStringi")(gl.GL_EXTENSIONS, n) for n in range(_integer(gl.GL_NUM_EXTENSIONS))]


def _query(call: Callable[[Array], object], dtype: np.dtype[Any]) -> Array:
    """Ask twice, over different bytes. The values on which the answers agree are those that the driver wrote."""
    first, second = (np.full(_MOST_VALUES * dtype.itemsize, byte, np.uint8).view(dtype) for byte in (0, 1))
    call(first)
    call(second)
    values = first[: np.count_nonzero(first == second) or 1].copy()
    return values.reshape(4, 4) if values.size == 16 else values


def _with_output(function: CFunction, output: Parameter, *arguments: Any) -> Any:
    """The last parameter may be left out, and is returned."""
    place, dtype = len(function.parameters) - 1, output.dtype
    if len(arguments) > place and arguments[place] is not None:
        function(*arguments)
        return arguments[place]
    assert dtype
    arguments = arguments[:place]
    if function.__name__.startswith(("glGen", "glCreate")):
        values = np.zeros(max(count_of(output, function.bind(*arguments, None)), 0), dtype)
        function(*arguments, values)
    else:
        values = _query(lambda values: function(*arguments, values), dtype)
    return values[0] if values.size == 1 and flag("SIZE_1_ARRAY_UNPACK") else values


def _shader_source(function: CFunction, shader: int, *rest: Any) -> None:
    if len(rest) > 1 and not isinstance(rest[1], str | bytes | list | tuple):
        function(shader, *rest)
        return
    source = rest[min(len(rest) - 1, 1)]
    pieces = [read_text(piece).encode() for piece in ([source] if isinstance(source, str | bytes) else source)]
    function(shader, len(pieces), (ctypes.c_char_p * len(pieces))(*pieces), None)


def _text(function: CFunction, name: int) -> bytes:
    query, wanted = _TEXTS[function.__name__]
    text = ctypes.create_string_buffer(int(np.ravel(form_of(query)(name, wanted))[0]) + 1)
    function(name, len(text), None, text)
    return text.value


def _variable(function: CFunction, program: int, index: int) -> tuple[bytes, int, int]:
    name, size, kind = ctypes.create_string_buffer(_MOST_VALUES), ctypes.c_int(), ctypes.c_uint()
    function(program, index, len(name), None, size, kind, name)
    return name.value, size.value, kind.value


def _attached_shaders(function: CFunction, program: int) -> Array:
    shaders, count = np.zeros(_MOST_VALUES, np.uint32), ctypes.c_int()
    function(program, len(shaders), count, shaders)
    return shaders[: count.value].copy()


def _read_pixels(
    function: CFunction,
    x: int,
    y: int,
    width: int,
    height: int,
    format: int,
    type: int,
    array: Any = None,
    outputType: Any = bytes,
) -> Any:
    if array is not None:
        function(x, y, width, height, format, type, array)
        return array
    return _image(function, (x, y, width, height), (width, height), format, type, outputType)


def _texture_image(
    function: CFunction, target: int, level: int, format: int, type: int, array: Any = None, outputType: Any = bytes
) -> Any:
    if array is not None:
        function(target, level, format, type, array)
        return array
    names = gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT, gl.GL_TEXTURE_DEPTH
    sides = [int(np.ravel(form_of("glGetTexLevelParameteriv")(target, level, name))[0]) for name in names]
    return _image(function, (target, level), sides[: dimensions_of(target)], format, type, outputType)


def _image(function: CFunction, first: Sequence[int], sides: Sequence[int], format: int, type: int, output: Any) -> Any:
    """Read into a new array, which has PyOpenGL's order of sides, and no room for gaps."""
    gaps = [] if version().startswith((b"OpenGL ES 2", b"OpenGL ES-")) else _GAPS[: 3 if len(sides) < 3 else None]
    for setting in gaps:
        API.function("glPixelStorei")(setting, 0)
    API.function("glPixelStorei")(gl.GL_PACK_ALIGNMENT, 1)
    try:
        layout = PixelFormat(format, type)
    except CommandError as error:
        raise GLError(error.code, function.__name__, cause=error.cause) from None
    array = np.zeros((*(max(side, 0) for side in sides), layout.elements), layout.dtype)
    function(*first, format, type, array)
    as_bytes = type == gl.GL_UNSIGNED_BYTE and output is bytes and flag("UNSIGNED_BYTE_IMAGES_AS_STRING")
    return array.tobytes() if as_bytes else array


def _buffer_bytes(function: CFunction, target: int, offset: int, size: int) -> Array:
    function(target, offset, size, data := np.zeros(max(size, 0), np.uint8))
    return data


def _typed_data(function: CFunction, *arguments: Any) -> Any:
    """A list takes the type that the call names, and so does an array that is an image."""
    given, last = function.bind(*arguments), function.parameters[-1].name
    data, dtype = given[last], DTYPES.get(given["type"])
    if isinstance(data, list | tuple) or (isinstance(data, np.ndarray) and last == "pixels" and data.dtype != np.uint8):
        data = np.asarray(data, dtype)
    given[last] = data = np.ascontiguousarray(data) if isinstance(data, np.ndarray) else data
    function(**given)
    if "Pointer" in function.__name__:
        binding = current_binding()
        unit = form_of("glGetIntegerv")(gl.GL_CLIENT_ACTIVE_TEXTURE) if "TexCoord" in function.__name__ else 0
        _arrays[binding and binding.context, function.__name__, int(given.get("index") or unit)] = data


def _with_size(function: CFunction, place: int, *arguments: Any) -> None:
    """The size or the count that comes before an array may be left out."""
    arguments = tuple(each for number, each in enumerate(arguments) if number != place or each is not None)
    if len(arguments) < len(function.parameters):
        data = arguments[place]
        size = raw_memory(data).size if function.parameters[place + 1].dtype is None else np.size(data)
        arguments = (*arguments[:place], size, *arguments[place:])
    function(*arguments)


def _shorter(function: CFunction, form: Function, count: int) -> Function:
    """Return a function that takes the `form` when it gets no more than `count` arguments, and else C's."""
    return lambda *arguments: (
        function(*arguments)
        if any(each is not None for each in arguments[count:])
        else form(function, *arguments[:count])
    )


def _form(function: CFunction) -> Function | None:
    name, parameters = function.__name__, function.parameters
    names = [each.name for each in parameters]
    outputs = [each for each in parameters if each.depth and not each.const]
    if name in _TEXTS:
        return _shorter(function, _text, 1)
    if name == "glGetAttachedShaders":
        return _shorter(function, _attached_shaders, 1)
    if name in ("glGetActiveAttrib", "glGetActiveUniform", "glGetTransformFeedbackVarying"):
        return _shorter(function, _variable, 2)
    if name in ("glShaderSource", "glReadPixels"):
        return functools.partial(_shader_source if name == "glShaderSource" else _read_pixels, function)
    if name == "glGetBufferSubData":
        return _shorter(function, _buffer_bytes, 3)
    if name == "glGetTexImage":
        return functools.partial(_texture_image, function)
    if name in ("glBufferData", "glBufferSubData"):
        return functools.partial(_with_size, function, names.index("size"))
    if re.match("glDelete|glDrawBuffers", name) and len(names) == 2 and parameters[1].depth:
        return functools.partial(_with_size, function, 0)
    if "type" in names and parameters[-1].const and parameters[-1].dtype is None:
        return functools.partial(_typed_data, function)
    if outputs and outputs == parameters[-1:] and outputs[0].dtype and re.match("glGe[nt]|glCreate", name):
        return functools.partial(_with_output, function, outputs[0])
    return None


@functools.cache
def form_of(name: str) -> Function:
    """Return a function of the driver's as PyOpenGL has it."""
    function = API.function(name)
    if not (form := _form(function)):
        return function

    def call(*arguments: Any, **keywords: Any) -> Any:
        if name in ("glReadPixels", "glGetTexImage"):
            return form(*arguments, **keywords)
        rest = [keywords.pop(each.name) for each in function.parameters if each.name in keywords]
        if keywords:
            raise TypeError(f"{name} has no parameter named {', '.join(keywords)}")
        return form(*arguments, *rest)

    call.__name__ = call.__qualname__ = name
    return call

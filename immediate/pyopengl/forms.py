"""Where PyOpenGL's functions take, return or do more than those of immediate.gl, which keep to the specification."""

from __future__ import annotations

import functools
import inspect
import re
from typing import Any

import numpy as np

from immediate import gl
from immediate.binding.arguments import DTYPES, output_is_lost
from immediate.binding.quadric_calls import QuadricCall
from immediate.binding.stand_in_calls import (
    Function,
    as_four,
    call_converting,
    call_giving_image,
    call_if_sound,
    call_returning_array,
    call_taking_image,
    call_with_keywords,
    never_unpacked,
    with_named_tokens,
)
from immediate.canvas.base import current_canvas
from immediate.errors import CanvasError, enum_name, leniency
from immediate.glu.parameters import naming
from immediate.pyopengl.arrays import ArrayDatatype
from immediate.pyopengl.constant import Constant
from immediate.pyopengl.flags import flag

# The parameters of PyOpenGL's functions that take keywords, where they are not the registry's.
_KEYWORDS = {
    "glCallLists": "lists",
    "glDeleteTextures": "size array",
    "glGetPointerv": "constant",
    "glRenderMode": "newMode",
    "glTexParameter": "target pname parameter",
    "glGetShaderiv": "shader pname status",
    **dict.fromkeys(("glMap1f", "glMap1d"), "target u1 u2 points"),
    **dict.fromkeys(("glMap2f", "glMap2d"), "target u1 u2 v1 v2 points"),
    **dict.fromkeys(("glGetShaderInfoLog", "glGetProgramInfoLog", "glGetShaderSource", "glGetAttachedShaders"), "obj"),
}
_SUFFIXES = dict(zip(("b", "ub", "s", "us", "i", "ui", "f", "d"), DTYPES, strict=False))
_TOKENS = {
    token: Constant(enum_name(token), token) for token in range(gl.GL_PASS_THROUGH_TOKEN, gl.GL_LINE_RESET_TOKEN + 1)
}
_SIDES = ("x", "y", "width", "height", "depth", "xoffset", "yoffset", "zoffset")


def as_through_ctypes(function: Any, needs_window: bool) -> Any:
    """Let a function of GLU or GLUT take too many arguments, and do nothing if it `needs_window` and has none."""
    is_compiled = inspect.isbuiltin(function) or isinstance(function, QuadricCall)
    if not (is_compiled or inspect.isfunction(function)):
        return function
    parameters = inspect.signature(function).parameters.values()
    if any(each.kind is each.VAR_POSITIONAL for each in parameters):
        return function
    most = sum(each.kind <= each.POSITIONAL_OR_KEYWORD for each in parameters)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if len(arguments) > most:
            cause = f"the call has {len(arguments) - most} too many arguments, which are ignored"
            leniency.warn("surplus", cause, function.__name__)
        try:
            return function(*arguments[:most], **keywords)
        except CanvasError:
            if not needs_window or leniency.needs_canvas or current_canvas():
                raise
        leniency.warn("no canvas", "no window is open, so the call is ignored", function.__name__)
        return None

    if is_compiled:
        return functools.update_wrapper(functools.partial(call_if_sound, function, most, call), function, updated=())
    return call


def _taking_image(function: Function) -> Function:
    sides = [place for place, name in enumerate(inspect.signature(function).parameters) if name in _SIDES]
    return functools.partial(call_taking_image, function, sides)


def _image_output(name: str, array: Any, kind: Any) -> Any:
    """Return where an image goes: PyOpenGL makes a copy of anything that does not hold the image's type."""
    with naming(name), np.errstate(all="ignore"):
        if isinstance(array, np.ndarray) and kind in DTYPES and array.dtype != np.uint8:
            return np.ascontiguousarray(array, DTYPES[kind])
        if not output_is_lost(array):
            return array
        return bytearray(array) if isinstance(array, bytes) else ArrayDatatype.asArray(array, kind)


def _giving_image(function: Function, usual_type: int | None = None) -> Function:
    names = list(inspect.signature(function).parameters)
    output_for = functools.partial(_image_output, function.__name__)
    return functools.partial(call_giving_image, function, names, usual_type, output_for)


def _returning_array(function: Function, suffix: str) -> Function:
    names = list(inspect.signature(function).parameters)
    place = names.index("type") if "type" in names else -1
    return functools.partial(call_returning_array, function, len(names), place, _SUFFIXES.get(suffix))


def _then(function: Function, convert: Function) -> Function:
    return functools.partial(call_converting, function, convert)


def _select_buffer(size: int, buffer: Any = None) -> Any:
    return gl.glSelectBuffer(size, None if output_is_lost(buffer) else buffer)


def _feedback_buffer(size: int, type: int, buffer: Any = None) -> Any:
    return gl.glFeedbackBuffer(size, type, None if output_is_lost(buffer) else buffer)


def _material(faces: int, constant: int, *values: Any) -> None:
    gl.glMaterialfv(faces, constant, values[0] if len(values) == 1 else values)


_REPLACEMENTS: dict[str, Function] = {
    "glSelectBuffer": _select_buffer,
    "glFeedbackBuffer": _feedback_buffer,
    "glMaterial": _material,
}
_ADAPTED = ("glGe", "glDraw", "glTex", "glRe", "glInter", *_KEYWORDS, *_REPLACEMENTS)  # How the names may begin.


def _adapted(name: str, function: Function) -> Function:
    if name in _REPLACEMENTS:
        return _REPLACEMENTS[name]
    if name in _KEYWORDS:
        function = functools.partial(call_with_keywords, function, _KEYWORDS[name].split())
    if re.fullmatch(r"glDrawPixels|glTex(Sub)?Image\dD", name):
        return _taking_image(function)
    if match := re.fullmatch(r"(glReadPixels|glGetTexImage)(u?[bsifd])?", name):
        return _giving_image(getattr(gl, match[1]), _SUFFIXES.get(match[2]))
    if match := re.fullmatch(r"gl(?:(?:Vertex|Normal|Color|TexCoord|Index)Pointer|DrawElements)(u?[bsifd])?", name):
        return _returning_array(function, match[1])
    if re.fullmatch("glGetVertexAttrib[ifd]v", name):
        return _then(function, as_four)
    if name == "glRenderMode":
        return _then(function, functools.partial(with_named_tokens, _TOKENS))
    if name == "glInterleavedArrays":
        return _returning_array(function, "")
    if name in ("glGetShaderInfoLog", "glGetProgramInfoLog", "glGetShaderSource", "glGetInfoLogARB"):
        return _then(function, lambda text: text or "")
    if name == "glGenQueries" or (not flag("SIZE_1_ARRAY_UNPACK") and re.match("glGe[nt][A-Z]", name)):
        return function if name == "glGetShaderiv" else _then(function, never_unpacked)
    return function


def pyopengl_form(name: str, function: Function) -> Function:
    """Return a function of immediate.gl as PyOpenGL has it. For most, that is the function itself."""
    if not name.startswith(_ADAPTED) and "Pointer" not in name:
        return function
    adapted = _adapted(name, function)
    return function if adapted is function else functools.update_wrapper(adapted, function, updated=())

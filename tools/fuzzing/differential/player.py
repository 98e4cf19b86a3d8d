"""Play a fuzzer's calls on either implementation, and note all that a program could see."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

SIZE = 64
_POLYGON, _COMPILE, _LINK_STATUS, _CURRENT_PROGRAM = 9, 0x1300, 0x8B82, 0x8B8D

Call = tuple[Any, ...]  # A function's name, then its arguments in C's form.


class Out(NamedTuple):
    """An array for a query to fill. One with three dimensions is a picture."""

    dtype: str
    shape: tuple[int, ...]


class Offset(NamedTuple):
    """A pointer into a buffer object."""

    bytes: int


class Location(NamedTuple):
    """That of a uniform in the program in use."""

    name: str


def _use_new_program(gl: Mapping[str, Any], *shaders: tuple[int, str]) -> int:
    program, linked = gl["glCreateProgram"](), np.zeros(1, "i4")
    for stage, source in shaders:
        shader = gl["glCreateShader"](stage)
        gl["glShaderSource"](shader, source)
        gl["glCompileShader"](shader)
        gl["glAttachShader"](program, shader)
    gl["glBindAttribLocation"](program, 6, b"extra")
    gl["glLinkProgram"](program)
    gl["glUseProgram"](program)
    gl["glGetProgramiv"](program, _LINK_STATUS, linked)
    return int(linked[0])


def _decode(gl: Mapping[str, Any], value: Any) -> Any:
    if isinstance(value, Out):
        return np.zeros(value.shape, value.dtype)
    if isinstance(value, Offset):
        return ctypes.c_void_p(value.bytes)
    if isinstance(value, Location):
        program = np.zeros(1, "i4")
        gl["glGetIntegerv"](_CURRENT_PROGRAM, program)
        return gl["glGetUniformLocation"](int(program[0]), value.name) if program[0] else 0
    return value


def play(gl: Mapping[str, Any], calls: Sequence[Call]) -> list[tuple[int, Any]]:
    """Return each call's error, and what it gave back. Within Begin/End an error waits for glEnd."""
    seen: list[tuple[int, Any]] = []
    alive, inside, only_compiling = [], False, False
    for name, *encoded in calls:
        alive.append(arguments := [_decode(gl, value) for value in encoded])
        result = _use_new_program(gl, *arguments) if name == "use_new_program" else gl[name](*arguments)
        if name.startswith(("glIs", "glCheck", "glRenderMode", "use_")):
            result = np.array([int(result)])
        else:
            result = next(
                (given for given, code in zip(arguments, encoded, strict=True) if isinstance(code, Out)), None
            )
        if name in ("glBegin", "glEnd") and not only_compiling:
            inside = name == "glBegin" and encoded[0] <= _POLYGON
        error = 0 if inside else int(gl["glGetError"]())
        if name in ("glNewList", "glEndList") and not error and not inside:
            only_compiling = encoded[1:] == [_COMPILE]
        seen.append((error, result))
    return seen

"""Call a C function by its declaration, with the arguments that PyOpenGL takes."""

from __future__ import annotations

import ctypes
import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from immediate.binding.arguments import Memory, raw_memory, unwrapped
from immediate.pyopengl.constant import Constant
from immediate.pyopengl.error import NullFunctionError
from immediate.pyopengl.flags import flag
from immediate.pyopengl.system.handles import address_in
from immediate.pyopengl.system.loader import address_of, check_translated

_C_TYPES: dict[str, Any] = {
    "void": None,
    "char": ctypes.c_char,
    "int": ctypes.c_int,
    "unsigned int": ctypes.c_uint,
    "unsigned long": ctypes.c_ulong,
    "float": ctypes.c_float,
}
_TEXT = ("const char*", "const GLubyte*")


class Parameter(NamedTuple):
    name: str
    base: Any  # Its ctypes type, or that of what it points to. None is void, or a structure that has no type here.
    depth: int  # How many stars it has.
    const: bool
    length: str  # How many values it points to, in the registry's words.

    @property
    def dtype(self) -> np.dtype[Any] | None:
        """The type of the numbers that it points to."""
        if self.depth > 1 or (self.base and issubclass(self.base, ctypes._Pointer | ctypes.c_void_p)):
            return np.dtype(np.uintp)
        if self.base is ctypes.c_char:
            return np.dtype(np.uint8)
        return np.dtype(self.base) if self.base and issubclass(self.base, ctypes._SimpleCData) else None


@dataclass(eq=False)
class Api:
    """EGL, GLX or OpenGL ES. `modules` and `signatures` are its generated tables."""

    libraries: tuple[str, ...]
    modules: Mapping[str, str]
    signatures: Mapping[str, str]
    types: Mapping[str, Any]
    check: Callable[[str, tuple[Any, ...], Any], None] | None = None  # Raises the error that a call left.
    makes_desktop_context: Callable[[str, dict[str, Any]], bool] | None = None  # Of a call, before it is made.
    list_end: int | None = None  # What ends a list of attributes.

    def __post_init__(self) -> None:
        self.function = functools.cache(functools.partial(CFunction, self))

    def constant(self, name: str, written: str) -> Any:
        digits, _, kind = written.partition(":")
        if kind and issubclass(self.types[kind], ctypes._Pointer):
            return self.types[kind]()
        return Constant(name, int(digits, 16))

    def parameter(self, declaration: str) -> Parameter:
        match = re.fullmatch(r"(const )?([\w ]+?)(\**) (\w+)(?:\[(.*)\])?", declaration)
        assert match
        const, kind, stars, name, length = match.groups("")
        base = self.types.get(kind, _C_TYPES.get(kind, None if stars else ctypes.c_void_p))
        return Parameter(name, base, len(stars), bool(const), length)


class CFunction:
    """It is looked up at its first use, and is false if the system lacks it."""

    def __init__(self, api: Api, name: str) -> None:
        self._api = api
        self.__name__ = name

    def __repr__(self) -> str:
        return f"<OpenGL function {self.__name__}>"

    def __bool__(self) -> bool:
        return self.unchecked is not None

    @functools.cached_property
    def parameters(self) -> list[Parameter]:
        return [self._api.parameter(each) for each in self._api.signatures[self.__name__].split(";")[1:]]

    @functools.cached_property
    def unchecked(self) -> Any:
        """The function as ctypes has it, or None."""
        if not (address := address_of(self.__name__, *self._api.libraries)):
            return None
        written = self._api.signatures[self.__name__].partition(";")[0]
        _, result, depth, *_ = self._api.parameter(f"{written} result")
        if depth:
            result = ctypes.c_char_p if written in _TEXT else ctypes.POINTER(result) if result else ctypes.c_void_p
        kinds = [ctypes.c_void_p if each.depth else each.base for each in self.parameters]
        return ctypes.CFUNCTYPE(result, *kinds)(address)

    def bind(self, *arguments: Any, **keywords: Any) -> dict[str, Any]:
        """Return the arguments by name. As in C, those that are too many are ignored."""
        names = [each.name for each in self.parameters]
        if {*keywords} != {*(rest := names[len(arguments) :])}:
            given = ", ".join(keywords) or "nothing"
            raise TypeError(
                f"{self.__name__}({', '.join(names)}): expected {', '.join(rest) or 'no more'}, not {given}"
            )
        return dict(zip(names, arguments, strict=False)) | keywords

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        name = self.__name__
        if self.unchecked is None:
            raise NullFunctionError(f"{name}: the driver does not have this function. `bool({name})` tests for it.")
        given, values = self.bind(*arguments, **keywords), []
        for parameter in self.parameters:
            try:
                values.append(self._convert(parameter, given))
            except (TypeError, ValueError, ctypes.ArgumentError) as error:
                kind = ValueError if isinstance(error, ValueError) else TypeError
                raise kind(f"{name}: {parameter.name}: {error}") from None
        if self._api.makes_desktop_context and self._api.makes_desktop_context(name, given):
            check_translated(name)
        result = self.unchecked(*(each.address if isinstance(each, Memory) else each for each in values))
        if self._api.check and not name.endswith("GetError") and flag("ERROR_CHECKING"):
            self._api.check(name, tuple(given.values()), result)
        return result

    def _convert(self, parameter: Parameter, given: dict[str, Any]) -> Any:
        value = given[parameter.name]
        if parameter.depth:
            return self._pointer(parameter, unwrapped(value), given)
        if issubclass(parameter.base, ctypes._Pointer):
            return ctypes.cast(address_in(value), parameter.base)
        if hasattr(parameter.base, "_restype_"):  # A callback.
            return value if isinstance(value, parameter.base) else ctypes.cast(address_in(value), parameter.base)
        if isinstance(value, ctypes._SimpleCData):
            value = value.value
        return parameter.base(value.item() if isinstance(value, np.ndarray | np.generic) else value)

    def _pointer(self, parameter: Parameter, value: Any, given: dict[str, Any]) -> Memory | int:
        dtype = parameter.dtype
        if dtype is None and isinstance(value, int | np.integer):  # An address, or an offset into a buffer object.
            return int(value)
        if isinstance(value, list | tuple) and "attrib" in parameter.name and self._api.list_end is not None:
            value = [*value, self._api.list_end]  # The driver would read on for ever.
        memory, size = (raw_memory(value), 1) if dtype is None else (Memory(value, dtype), dtype.itemsize)
        if memory.size is not None and (needed := count_of(parameter, given) * size) > memory.size:
            raise ValueError(f"the data holds {memory.size} bytes, but {needed} are needed")
        return memory


def count_of(parameter: Parameter, given: Mapping[str, Any]) -> int:
    """Return how many values a pointer must have room for, if that is a product such as `count*4`, and else 0."""
    count = 1
    for factor in parameter.length.split("*"):
        value = given.get(factor, int(factor) if factor.isdecimal() else 0)
        count *= int(getattr(value, "value", value))
    return count

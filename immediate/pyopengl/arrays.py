"""`OpenGL.arrays`: measuring and converting arrays of any kind."""

from __future__ import annotations

import ctypes
from typing import Any, ClassVar

import numpy as np

from immediate.binding.arguments import DTYPES, Array, Data, Memory, raw_memory, unwrapped
from immediate.errors import enum_name
from immediate.generated import constants as gl
from immediate.glu.parameters import integers, names_itself
from immediate.pyopengl.c_types import TYPES
from immediate.pyopengl.constant import Constant

_DTYPES = {gl.GL_HALF_FLOAT: np.dtype("f2"), **DTYPES}
_C_DATA = (bytes, bytearray, memoryview, ctypes.Array, ctypes.Structure, ctypes._SimpleCData, ctypes._Pointer)


def _contents(value: Data) -> Data:
    """Return the data that a VBO holds, or the value itself."""
    return value.data if hasattr(value, "copy_data") else unwrapped(value)


def _shaped(value: Data) -> Array:
    value = _contents(value)
    return np.asarray(memoryview(value) if isinstance(value, bytes) else value)


class ArrayDatatype:
    """Its subclasses, such as GLfloatArray, each have a type of their own."""

    baseType: ClassVar[Any] = None
    typeConstant: ClassVar[int | None] = None

    @classmethod
    def _dtype(cls, typeCode: Any = None) -> np.dtype[Any] | None:
        kind = _DTYPES.get(typeCode or cls.typeConstant or 0, typeCode or cls.baseType)
        return None if kind is None else np.dtype(kind)

    @classmethod
    @names_itself
    def asArray(cls, value: Data, typeCode: Any = None) -> Any:
        """Return the value itself if OpenGL can read it as it lies, and else a copy that it can."""
        if value is None or isinstance(value, _C_DATA) or hasattr(value, "_as_parameter_"):
            return value
        if isinstance(value, str):
            return value.encode()
        if type(value) is np.ndarray and value.dtype is cls._dtype(typeCode):
            return np.ascontiguousarray(value)
        with np.errstate(all="ignore"):
            return cls._converted(value, typeCode)

    @classmethod
    def _converted(cls, value: Data, typeCode: Any) -> Any:
        if np.iscomplexobj(value) if isinstance(value, np.ndarray | np.generic) else isinstance(value, complex):
            raise TypeError("expected real numbers, not complex ones")
        if hasattr(value, "to_list"):
            value = np.asarray(
                value if hasattr(value, "element_type") else value.to_list(), cls._dtype(typeCode) or "f"
            )
        if not isinstance(value, list | tuple | int | float):
            return np.ascontiguousarray(value, cls._dtype(typeCode))
        array = np.array(value)
        return np.ctypeslib.as_ctypes(array.astype(cls._dtype(typeCode) or ("f4" if array.dtype.kind == "f" else "i4")))

    @classmethod
    @names_itself
    def zeros(cls, dims: Any, typeCode: Any = None) -> Array:
        return np.zeros(integers("zeros", *np.ravel(dims).tolist()), cls._dtype(typeCode))

    @classmethod
    @names_itself
    def dataPointer(cls, value: Data) -> int:
        """Return the address of the value's own memory, or its offset if it is a VBO."""
        value = unwrapped(value)
        if isinstance(value, np.ndarray):
            return value.ctypes.data
        if isinstance(value, list | tuple):
            raise TypeError(f"a {type(value).__name__} has no address; convert it with asArray, and keep the result")
        return Memory(value if value is None or isinstance(value, _C_DATA) else memoryview(value), np.uint8).address

    @classmethod
    @names_itself
    def voidDataPointer(cls, value: Data) -> ctypes.c_void_p:
        pointer = ctypes.c_void_p(cls.dataPointer(value))
        vars(pointer)["_owner"] = value  # The program may have passed a temporary.
        return pointer

    @classmethod
    @names_itself
    def typedPointer(cls, value: Data) -> Any:
        return ctypes.cast(cls.voidDataPointer(value), ctypes.POINTER(cls.baseType))

    @classmethod
    @names_itself
    def from_param(cls, value: Data, typeConstant: Any = None) -> ctypes.c_void_p:
        return cls.voidDataPointer(cls.asArray(value, typeConstant))

    @classmethod
    @names_itself
    def arrayByteCount(cls, value: Data) -> int:
        value = _contents(value)
        size = 0 if value is None else raw_memory(cls.asArray(value) if isinstance(value, list | tuple) else value).size
        if size is None:
            raise TypeError("a pointer has no length")
        return size

    @classmethod
    @names_itself
    def arraySize(cls, value: Data, typeCode: Any = None) -> int:
        if isinstance(value, bytes):
            return len(value) // (cls._dtype(typeCode) or np.dtype("u1")).itemsize
        return 0 if value is None else _shaped(value).size

    @classmethod
    @names_itself
    def dimensions(cls, value: Data) -> tuple[int, ...]:
        return _shaped(value).shape

    @classmethod
    @names_itself
    def unitSize(cls, value: Data, typeCode: Any = None) -> int:
        return (cls.dimensions(value) or (1,))[-1]

    @classmethod
    @names_itself
    def arrayToGLType(cls, value: Data) -> int:
        dtype = _shaped(value).dtype
        for constant, known in _DTYPES.items():
            if known == dtype:
                return constant
        raise TypeError(f"OpenGL has no type for an array of {dtype}")


class FormatHandler:
    """The base of a program's own handler for a kind of array. It is never asked, as any kind of array is read."""

    def register(self, types: Any = None) -> None:
        pass

    def registerReturn(self) -> None:
        pass


_KINDS: dict[str, tuple[Any, int | None]] = {
    "byte": (ctypes.c_byte, gl.GL_BYTE),
    "ubyte boolean": (ctypes.c_ubyte, gl.GL_UNSIGNED_BYTE),
    "char charARB": (ctypes.c_char, gl.GL_BYTE),
    "short": (ctypes.c_short, gl.GL_SHORT),
    "ushort": (ctypes.c_ushort, gl.GL_UNSIGNED_SHORT),
    "int sizei fixed": (ctypes.c_int, gl.GL_INT),
    "uint enum": (ctypes.c_uint, gl.GL_UNSIGNED_INT),
    "int64": (ctypes.c_int64, None),
    "uint64": (ctypes.c_uint64, None),
    "float16": (ctypes.c_ushort, gl.GL_HALF_FLOAT),
    "float clampf": (ctypes.c_float, gl.GL_FLOAT),
    "double clampd": (ctypes.c_double, gl.GL_DOUBLE),
    "intptr sizeiptr": (ctypes.c_ssize_t, None),
    "voidp": (ctypes.c_void_p, None),
}
TYPED: dict[str, Any] = {
    f"GL{stem}Array": type(f"GL{stem}Array", (ArrayDatatype,), {"baseType": base, "typeConstant": constant})
    for stems, (base, constant) in _KINDS.items()
    for stem in stems.split()
}
ARRAY_NAMES = TYPED | {
    "ArrayDatatype": ArrayDatatype,
    "ADT": ArrayDatatype,
    "EGLAttribArray": TYPED["GLintptrArray"],
    "GL_CONSTANT_TO_ARRAY_TYPE": {kind.typeConstant: kind for kind in reversed(TYPED.values()) if kind.typeConstant},
}
ARRAY_CONSTANTS = {
    "BYTE_SIZES": {TYPES["GL_CHAR"]: 1, TYPES["GL_UNSIGNED_INT64"]: 8}
    | {Constant(enum_name(kind), kind): dtype.itemsize for kind, dtype in _DTYPES.items()},
    "ARRAY_TO_GL_TYPE_MAPPING": {dtype.char: Constant(enum_name(kind), kind) for kind, dtype in _DTYPES.items()}
    | {
        "c": TYPES["GL_UNSIGNED_BYTE"],
        "L": TYPES["GL_UNSIGNED_INT"],
        **dict.fromkeys("l?", TYPES["GL_INT"]),
        None: None,
    },
}

"""Turn what programs pass (lists, bytes, numpy, ctypes, PyGLM) into numbers and bounded memory."""

from __future__ import annotations

import contextlib
import ctypes
import itertools
import os
from typing import Any, SupportsFloat, TypeAlias

import cython
import numpy as np
from numpy.typing import DTypeLike, NDArray

from immediate.binding.array_heads import C_ORDER, PLAIN_ARRAY, packed_count, start_of, surely_holds
from immediate.errors import StrayPointerError, leniency
from immediate.generated import constants as gl
from immediate.memory import address_of, short_lived

Scalar: TypeAlias = SupportsFloat  # Anything numeric, for bodies that convert it themselves.
Data: TypeAlias = Any  # A sequence, bytes, a numpy, ctypes or PyGLM value, or a ctypes pointer.
Array: TypeAlias = NDArray[Any]

# By a class of another library's: what gives one of its objects a name of OpenGL's, or raises.
object_namers: dict[type, Any] = {}

DTYPES: dict[int, np.dtype[Any]] = {
    gl.GL_BYTE: np.dtype("i1"),
    gl.GL_UNSIGNED_BYTE: np.dtype("u1"),
    gl.GL_SHORT: np.dtype("i2"),
    gl.GL_UNSIGNED_SHORT: np.dtype("u2"),
    gl.GL_INT: np.dtype("i4"),
    gl.GL_UNSIGNED_INT: np.dtype("u4"),
    gl.GL_FLOAT: np.dtype("f4"),
    gl.GL_DOUBLE: np.dtype("f8"),
}

VOID_POINTER = cython.declare(object, ctypes.c_void_p)
CTYPES_ARRAY = cython.declare(object, ctypes.Array)
_FROM_BUFFER = cython.declare(object, np.frombuffer)
_BYTE = cython.declare(object, DTYPES[gl.GL_UNSIGNED_BYTE])
_NDARRAY = cython.declare(object, np.ndarray)
_POINTERS = (ctypes.c_void_p, ctypes.c_char_p, ctypes._Pointer, type(ctypes.byref(ctypes.c_int())))
_MAY_BE_NULL = (ctypes.c_void_p, ctypes.c_char_p, ctypes._Pointer, int)
_RAW = (bytes, bytearray, memoryview, ctypes.Array, ctypes.Structure, ctypes._SimpleCData)
# No system maps the first pages, so a smaller address is an offset that was meant for a buffer object.
LOWEST_ADDRESS = 65536
_SMALLEST_PAGE = 4096
_WIDEST = 1 << 64  # A larger integer is read as a float, so that one which has none fails before it is stored.
# A driver that read further past the end of an array than this would most likely crash.
_OVERRUN_FACTOR, _OVERRUN_BYTES = 16, 1 << 20


@cython.cfunc
@cython.inline
def pointer_value(pointer: Any) -> cython.size_t:
    """Return the address in a c_void_p, which is how a pointer comes from C."""
    if cython.compiled:
        return cython.cast(cython.pointer[cython.size_t], address_of(pointer))[0]
    else:
        return int(pointer.value or 0)


def unwrapped(data: Data) -> Data:
    """Return what an object stands for by ctypes' convention, as a VBO does for its offset; and text as bytes."""
    return data.encode() if isinstance(data, str) else getattr(data, "_as_parameter_", data)


def may_overrun(held: int, needed: int) -> bool:
    """Say whether to read zeros past the end of data. PyOpenGL checks few lengths, and a driver reads on."""
    if not leniency.on or needed > _OVERRUN_FACTOR * held + _OVERRUN_BYTES:
        return False
    leniency.warn("overrun", f"the data holds {held} bytes, but {needed} are needed; the rest are taken as zeros")
    return True


def output_is_lost(output: Data) -> bool:
    """Say whether to leave an output argument alone. PyOpenGL writes into a copy of a list or a number."""
    if not leniency.on or not isinstance(output, list | tuple | int | float | np.number | bytes):
        return False
    leniency.warn(
        "lost output",
        f"the result cannot be written into the {type(output).__name__} argument; use the value that is returned",
    )
    return True


def unusual_number(value: Any) -> float:
    """Read one number that is neither a float nor an int."""
    if isinstance(value, ctypes._SimpleCData):
        value = value.value
    elif isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    elif isinstance(value, list | tuple) and len(value) == 1 and leniency.on:  # One row of a column vector.
        return unusual_number(value[0])
    if not isinstance(value, np.ndarray | str | bytes):
        if hasattr(type(value), "__float__"):
            return float(value)
        if hasattr(type(value), "__index__") or hasattr(type(value), "__int__"):
            return float(int(value))
        if hasattr(value, "_as_parameter_"):
            return unusual_number(value._as_parameter_)
        if type(value) in object_namers:
            return float(object_namers[type(value)](value))
    raise TypeError(f"expected a number, not {type(value).__name__}")


@cython.ccall
def byte_count(value: Data) -> int:
    """Read a size or an offset, which may need more than 32 bits and may be a ctypes value."""
    if type(value) is int:
        return value
    number = getattr(value, "value", value)
    return int(number or 0) if number is None or isinstance(number, int | np.integer) else int(unusual_number(number))


def converted(values: Array, dtype: DTypeLike) -> Array:
    """Convert as C does, with no warning for a value that does not fit. An array of that type is not copied."""
    if values.dtype == dtype:
        return values
    with np.errstate(all="ignore"):
        return values.astype(dtype)


def as_array(data: Data, dtype: DTypeLike) -> Array:
    """The same for nested sequences, which keep their shape."""
    if type(data) is _NDARRAY and data.dtype is dtype:
        return data
    if isinstance(data, np.ndarray) and data.dtype.kind == "c":
        raise TypeError("expected real numbers, not complex ones")
    try:
        with np.errstate(all="ignore"):
            return np.asarray(data, dtype)
    except (ValueError, RuntimeError) as error:  # The second, if converting a number changes the list that holds it.
        raise ValueError(f"expected numbers, in rows of equal length ({error})") from None


def normalize(values: Array) -> Array:
    """Map integers to 0..1 or -1..1: the twin of numbers.from_integer, for whole arrays. Floats stay as they are."""
    if values.dtype.kind == "f":
        return values
    span = float(2 ** (8 * values.itemsize) - 1)
    doubles = values.astype(np.float64)
    return doubles / span if values.dtype.kind == "u" else (2 * doubles + 1) / span


def denormalize(values: Array, dtype: np.dtype[Any]) -> Array:
    """Map 0..1 or -1..1 onto the whole range of an integer type."""
    if dtype.kind == "f":
        return converted(values, dtype).copy()
    limits = np.iinfo(dtype)
    scaled = np.rint(np.nan_to_num(converted(values, np.float64)).clip(-2, 2) * limits.max)
    return np.asarray(scaled.clip(limits.min, limits.max), dtype)


@cython.ccall
@cython.inline
@cython.exceptval(check=False)
def clamp(value: cython.double, low: cython.double = 0, high: cython.double = 1) -> cython.double:
    return min(value, high) if value > low else low


def _numeric(value: Data) -> Array:
    if hasattr(value, "to_list"):
        # PyGLM's buffer shows a matrix by rows; its lists are OpenGL's columns.
        value = value.to_list()
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"expected numbers, in rows of equal length ({error})") from None
    if array.dtype.kind == "O" and array.ndim:  # Fractions, ctypes numbers and the like.
        with contextlib.suppress(TypeError):
            return np.reshape([unusual_number(item) for item in array.flat], array.shape)
    elif array.dtype.kind in "SU" and isinstance(value, np.ndarray):  # As read from a model's file.
        return array.astype(np.float64)
    if array.dtype.kind not in "biufV":
        raise TypeError(
            f"expected numbers, not {type(value).__name__}" + (" with items that are not numbers" if array.ndim else "")
        )
    return array


@cython.final
@short_lived
@cython.cclass
class Memory:
    """A program's memory: its own where the layout allows, so that later changes show, and else a copy."""

    owner: Any
    array: Any  # Contiguous, and of any type. A bare pointer has none.
    address: cython.size_t
    length: cython.Py_ssize_t  # In bytes, or -1.
    output: cython.bint

    def __init__(self, data: Data, dtype: DTypeLike, output: cython.bint = False) -> None:
        self.find(data, dtype, output)

    @cython.cfunc
    def find(self, data: Data, dtype: DTypeLike, output: cython.bint) -> None:
        self.output, self.array, self.address, self.length = output, None, 0, -1
        if packed_count(data, dtype, C_ORDER) >= 0:
            self.owner = self.array = data
        elif type(data) is VOID_POINTER:
            self.owner, self.address = data, pointer_value(data)
        elif type(data) is bytes or isinstance(data, CTYPES_ARRAY):
            self.owner = data
            self.array = _FROM_BUFFER(self.owner, _BYTE)
        else:
            data = self.owner = unwrapped(data)
            if isinstance(data, _POINTERS):
                self.address = ctypes.cast(data, ctypes.c_void_p).value or 0
            elif not self.is_null(data):
                self.array = self._as_bytes(data, dtype)
        if self.array is not None:
            self.address, self.length = start_of(self.array), self.array.nbytes

    @staticmethod
    def is_null(data: Data) -> bool:
        data = getattr(data, "_as_parameter_", data)
        if isinstance(data, _MAY_BE_NULL):
            return not data
        return data is None

    @staticmethod
    def _as_bytes(data: Data, dtype: DTypeLike) -> Array:
        if isinstance(data, _RAW):
            view = memoryview(data)
            return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)
        array = np.asarray(data) if hasattr(data, "element_type") else _numeric(data)  # A glm.array has a buffer.
        if array.dtype.kind != "V":
            array = converted(array, dtype)
        return np.ascontiguousarray(array).reshape(-1).view(np.uint8)

    @property
    def size(self) -> int | None:
        """The length in bytes; a bare pointer has none."""
        return None if self.array is None else self.length

    @cython.ccall
    def has_moved(self) -> cython.bint:
        """Say whether the memory has been freed. `resize` in numpy and ctypes can do that, whoever refers to it."""
        if self.length <= 0 or (self.owner is self.array and surely_holds(self.array, self.address, self.length)):
            return False
        if isinstance(self.owner, CTYPES_ARRAY):
            return ctypes.addressof(self.owner) != self.address
        base = self.array if self.array.base is None else self.array.base
        if not isinstance(base, _NDARRAY) or base.base is not None:
            return False
        start: cython.size_t = start_of(base) if cython.compiled and type(base) is PLAIN_ARRAY else base.ctypes.data
        return not (
            start <= self.address and self.address - start + self.length <= cython.cast(cython.size_t, base.nbytes)
        )

    @cython.cfunc
    def reach(self, start: cython.size_t, size: cython.size_t) -> cython.size_t:
        """Return the address of some bytes, or 0 if `view` must decide what to do about them."""
        if self.array is None:
            return self.address + start if self.address >= LOWEST_ADDRESS else 0
        fits: cython.bint = start <= cython.cast(cython.size_t, self.length) and size <= self.length - start
        return self.address + start if fits and not self.has_moved() else 0

    def view(self, size: int) -> Array:
        """Return the first `size` bytes, without copying."""
        if self.array is not None:
            held = self.array.reshape(-1).view(np.uint8)
            if size <= len(held):
                return held[:size]
            if self.output or not may_overrun(len(held), size):
                raise ValueError(f"the data holds {len(held)} bytes, but {size} are needed")
            return np.pad(held, (0, size - len(held)))
        if not size:
            return np.empty(0, np.uint8)
        if self.address < LOWEST_ADDRESS:
            raise ValueError(f"the pointer is {self.address or 'null'}, which is not the address of any data")
        return np.frombuffer(memoryview((ctypes.c_char * size).from_address(self.address)), np.uint8)


@cython.cfunc
@cython.inline
def memory_of(data: Data, dtype: DTypeLike) -> Memory:
    """As `Memory(data, dtype)`, without the cost of calling a class."""
    memory: Memory = Memory.__new__(Memory)
    memory.find(data, dtype, False)
    return memory


def read_array(data: Data, count: int, dtype: DTypeLike) -> Array:
    """Return the first `count` values of the program's memory."""
    return Memory(data, dtype).view(count * np.dtype(dtype).itemsize).view(dtype)


def _is_readable(address: int) -> bool:
    """Have the system copy a byte. Unlike this process, it survives an address that is not mapped."""
    reader, writer = os.pipe()
    try:
        return bool(os.write(writer, (ctypes.c_char * 1).from_address(address)))
    except OSError:
        return False
    finally:
        os.close(reader)
        os.close(writer)


def read_addresses(data: Data, count: int) -> list[ctypes.c_void_p]:
    """Read a C array of pointers. Those are trusted, but plain integers may be other numbers, so they are tried."""
    data = unwrapped(data)
    if isinstance(data, ctypes.Array):
        pointers, integers = issubclass(data._type_, _POINTERS), data._type_ in (ctypes.c_size_t, ctypes.c_ssize_t)
    else:
        pointers = isinstance(data, _POINTERS)
        integers = isinstance(data, np.ndarray) and data.dtype in (np.uintp, np.intp)
    if count and not (pointers or integers):
        raise TypeError(f"expected a list, or an array of pointers, not this {type(data).__name__}")
    addresses = read_array(data, count, np.uintp).tolist()
    if integers:
        for address in {address // _SMALLEST_PAGE: address for address in addresses}.values():
            if address >= LOWEST_ADDRESS and not _is_readable(address):
                raise ValueError(f"expected an array of pointers, but {address} is not the address of any data")
    return [ctypes.c_void_p(address) for address in addresses]


def record_memory(data: Data, dtype: DTypeLike) -> Memory:
    """Return memory whose values each hold several fields. A uint8 array is then raw bytes, not numbers to convert."""
    return Memory(data, np.uint8 if isinstance(data, np.ndarray) and data.dtype == np.uint8 else dtype)


@cython.ccall
def raw_memory(data: Data) -> Memory:
    """Return memory that OpenGL takes as plain bytes. A list holds 32-bit floats, or integers if it has only those."""
    if type(data) is _NDARRAY and data.dtype.hasobject:
        raise TypeError("expected numbers, not an array of Python objects")
    if type(data) is _NDARRAY or type(data) is bytes or type(data) is VOID_POINTER:
        return memory_of(data, data.dtype if type(data) is _NDARRAY else _BYTE)
    data = unwrapped(data)
    if isinstance(data, list | tuple) or (hasattr(data, "to_list") and not hasattr(data, "element_type")):
        return Memory(data, np.float32 if _numeric(data).dtype.kind == "f" else np.int32)
    is_raw = Memory.is_null(data) or isinstance(data, (*_POINTERS, *_RAW))
    return Memory(data, np.uint8 if is_raw else np.asarray(data).dtype)


@cython.ccall
def buffer_offset(pointer: Data) -> int:
    """Read a pointer that stands for an offset into a buffer object."""
    if pointer is None or type(pointer) is VOID_POINTER:
        return 0 if pointer is None else pointer_value(pointer)
    if type(pointer) is int and pointer >= 0:
        return pointer
    pointer = unwrapped(pointer)
    if isinstance(pointer, _POINTERS):
        return ctypes.cast(pointer, ctypes.c_void_p).value or 0
    if pointer is None or (isinstance(pointer, int | np.integer) and pointer >= 0):
        return int(pointer or 0)
    raise StrayPointerError(f"a buffer object is bound, so expected an offset into it, not {type(pointer).__name__}")


def deliver_address(address: int, output: Data, from_c: bool) -> Any:
    """From Python, a c_void_p is to hold the address. From C, it says where the address goes."""
    pointer = ctypes.byref(output) if isinstance(output, ctypes.c_void_p) and not from_c else output
    return deliver(np.array([address], np.uintp), pointer)


def deliver_text(text: str, size: int, length: Data, output: Data) -> bytes:
    """Return text as PyOpenGL does. With an `output` of `size` bytes, also write it there as C does."""
    data = text.encode(errors="replace")
    if output is not None:
        data = data[: max(size - 1, 0)]
        writable(output, np.uint8).view(len(data) + (size > 0))[:] = np.frombuffer(data + b"\0" * (size > 0), np.uint8)
    if length is not None:
        deliver(np.array([len(data)], np.int32), length)
    return data


def read_text(data: Data, length: int = -1) -> str:
    """Read a str, bytes or C string. A negative length means all of it, up to any zero."""
    if isinstance(data, ctypes.c_char_p):
        data = data.value
    elif isinstance(data, _POINTERS):
        data = ctypes.string_at(Memory(data, np.uint8).view(1).ctypes.data, max(length, -1))
    if not isinstance(data, (str, np.ndarray, *_RAW)):
        raise TypeError(f"expected text, not {type(data).__name__}")
    raw = data.encode(errors="replace") if isinstance(data, str) else bytes(data)
    return (raw if length < 0 else raw[:length]).split(b"\0")[0].decode(errors="replace")


def read_numbers(data: Data, count: int, dtype: DTypeLike, fewest: int | None = None) -> list[Any]:
    """Read `count` numbers, or as few as `fewest`. `dtype` is the layout of untyped memory."""
    if isinstance(data, ctypes.Array | ctypes._Pointer) and issubclass(data._type_, ctypes._SimpleCData):
        dtype = data._type_
    if isinstance(data, tuple | list) and data and not hasattr(data[0], "__len__"):
        values = [
            item if type(item) is float or (type(item) is int and abs(item) < _WIDEST) else unusual_number(item)
            for item in data[:count]
        ]
    elif isinstance(data, (*_POINTERS, bytes, bytearray)):
        values = read_array(data, count, dtype).tolist()
    else:
        if (array := _numeric(data)).dtype.kind == "V":
            raise TypeError(f"expected numbers, not records of {array.dtype}")
        values = array.reshape(-1)[:count].tolist()
    if missing := max((count if fewest is None else fewest) - len(values), 0):
        size = np.dtype(dtype).itemsize
        if not may_overrun(len(values) * size, count * size):
            raise ValueError(f"expected {count} numbers, but got {len(values)}")
        values += [0] * missing
    return values


def writable(output: Data, dtype: DTypeLike) -> Memory:
    """Return the memory of an output argument, which must be the program's own."""
    if isinstance(output, np.ndarray):
        if not output.flags.c_contiguous:
            raise ValueError("the output array is not contiguous")
        dtype = output.dtype
    elif not isinstance(output, _POINTERS):
        try:
            output = memoryview(output)
        except TypeError:
            raise TypeError(f"cannot write into {type(output).__name__}; pass a numpy or ctypes array") from None
        if not output.c_contiguous:
            raise ValueError("the output buffer is not contiguous")
    memory = Memory(output, dtype, output=True)
    if memory.size and not memory.view(memory.size).flags.writeable:
        raise TypeError("the output buffer is read-only")
    return memory


def deliver(values: Array, output: Data) -> Any:
    """Give a query's result as PyOpenGL does: into `output` if there is one, else as an array or a scalar."""
    if output is None:
        return values.reshape(-1)[0] if values.size == 1 else values
    if isinstance(output, np.ndarray):
        if output.size < values.size:
            raise ValueError(f"the output array holds {output.size} values, but {values.size} are needed")
        if not output.flags.writeable:
            raise TypeError("the output buffer is read-only")
        if output.dtype.kind not in "biufcO":
            raise TypeError(f"cannot write numbers into an array of {output.dtype}")
        output.flat[: values.size] = converted(values, output.dtype).reshape(-1)
    elif output_is_lost(output):
        copy = np.ctypeslib.as_ctypes(values.flatten())
        if values.size != 1:
            return copy
        return copy[0] if isinstance(output, list | tuple) else copy._type_(copy[0])
    elif hasattr(output, "to_list"):
        deliver(values, np.asarray(output).T)
    else:
        writable(output, values.dtype).view(values.nbytes)[:] = values.reshape(-1).view(np.uint8)
    return output


def read_attributes(attributes: Data, last: int = 0) -> dict[int, int]:
    """Read pairs of a name and a value, up to the name `last` or the end of the data."""
    memory, pairs = Memory(attributes, np.int32), {}
    for end in itertools.count(4, 8):
        if not memory.address or (memory.size is not None and memory.size < end):
            break
        if (name := int(memory.view(end).view(np.int32)[-1])) == last:
            break
        pairs[name] = int(memory.view(end + 4).view(np.int32)[-1])
    return pairs

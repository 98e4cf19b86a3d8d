"""`OpenGL.arrays.vbo`: an array that keeps a buffer object in step with itself."""

from __future__ import annotations

import collections
import ctypes
import operator
import weakref
from types import ModuleType
from typing import Any

import numpy as np

from immediate import gl
from immediate.binding.arguments import Array, Data, raw_memory, read_text
from immediate.binding.numbers import as_unsigned
from immediate.canvas.base import Canvas, roster
from immediate.core.commands.buffers import bound_buffer, note_change
from immediate.core.state.context import current
from immediate.glu.parameters import names_itself
from immediate.pyopengl.arrays import ArrayDatatype

__all__ = ["VBO", "mapVBO"]

_CHANGE_BYTES = 256  # What the objects around one change cost.
_SPARE_BYTES = 1 << 20
# The collector may run in the middle of any call, so a collected VBO's buffer waits here for the next bind.
_abandoned: weakref.WeakKeyDictionary[Canvas, list[list[int]]] = weakref.WeakKeyDictionary()


def get_implementation(*ignored: Any) -> ModuleType:
    """Return what has the buffer functions and constants as attributes."""
    return gl


def _delete(buffers: list[int]) -> None:
    while buffers:
        gl.glDeleteBuffers(1, [buffers.pop()])


def _delete_abandoned() -> None:
    canvas = roster.current()
    while canvas and _abandoned.get(canvas) and not current().recorder.inside:
        _delete(_abandoned[canvas].pop())


class VBO:
    """Bind it, then pass it, or `vbo + offset`, where OpenGL takes a pointer. Other attributes are the data's."""

    _as_parameter_ = ctypes.c_void_p(0)
    implementation = gl
    _finalizer: weakref.finalize[..., VBO] | None = None

    def __init__(
        self, data: Data, usage: Any = "GL_DYNAMIC_DRAW", target: Any = "GL_ARRAY_BUFFER", size: int | None = None
    ) -> None:
        self.usage = usage
        self.target = target
        self.buffers: list[int] = []
        self.size = size
        self.set_array(data, size)

    def resolve(self, value: Any) -> Any:
        """Return the constant that a name such as "GL_STATIC_DRAW_ARB" stands for."""
        if not isinstance(value, str | bytes):
            return value
        name = read_text(value).removesuffix("_ARB")
        if not (name.startswith("GL_") and hasattr(gl, name)):
            raise ValueError(f"VBO: {name[:80]!r} is not a constant, such as GL_ARRAY_BUFFER or GL_STATIC_DRAW")
        return getattr(gl, name)

    @names_itself
    def set_array(self, data: Data, size: int | None = None) -> None:
        """Replace all the data. The next bind uploads it."""
        if size is not None or data is not None:
            self.size = ArrayDatatype.arrayByteCount(data) if size is None else size
        self.data = data
        self.copied = False
        self._changes: collections.deque[tuple[int, Array]] = collections.deque()
        self._waiting = 0  # The bytes that the changes take.

    def __setitem__(self, rows: slice | int, values: Data) -> None:
        """Replace some rows of the data. The next bind uploads only those."""
        self.data[rows] = values
        changed = range(len(self.data))[rows]
        changed = changed if isinstance(changed, range) else range(changed, changed + 1)
        if self.copied and changed:
            memory = raw_memory(self.data)
            row = (memory.size or 0) // len(self.data)
            start, end = min(changed[0], changed[-1]) * row, (max(changed[0], changed[-1]) + 1) * row
            self._changes.append((start, memory.view(end)[start:].copy()))
            self._waiting += end - start + _CHANGE_BYTES
            if self._waiting > 2 * (memory.size or 0) + _SPARE_BYTES:  # It is not being bound. Upload all when it is.
                self.set_array(self.data, self.size)

    def __len__(self) -> int:
        return len(self.data)

    def __getattr__(self, name: str) -> Any:
        if name == "data":
            raise AttributeError(name)
        return getattr(self.data, name)

    def __int__(self) -> int:
        return (self.buffers or self.create_buffers())[0]

    def __add__(self, other: Any) -> VBOOffset:
        return VBOOffset(self, 0).__add__(other)

    def create_buffers(self) -> list[int]:
        if self.buffers:
            raise RuntimeError("the VBO has a buffer already")
        self.target, self.usage = self.resolve(self.target), self.resolve(self.usage)
        _delete_abandoned()
        name, canvas = int(gl.glGenBuffers(1)), roster.current()
        if not name:
            return [name]  # The next use tries again.
        self.buffers = [name]
        if canvas:  # In a context of OpenGL ES, the buffer lasts until `delete`.
            self._finalizer = weakref.finalize(self, _abandoned.setdefault(canvas, []).append, self.buffers)
        return self.buffers

    def copy_data(self) -> None:
        """Bring the buffer, which must be bound, up to date."""
        if not self.copied:
            gl.glBufferData(self.target, self.size, self.data, self.usage)
            self.copied = bool(self.buffers)
            self._changes.clear()
        while self._changes:
            gl.glBufferSubData(self.target, *self._changes.popleft())
        self._waiting = 0

    def bind(self) -> None:
        """Bind the buffer, and upload what has changed."""
        _delete_abandoned()
        name = int(self)
        gl.glBindBuffer(self.target, name)
        self.copy_data()

    def unbind(self) -> None:
        gl.glBindBuffer(self.resolve(self.target), 0)

    def delete(self) -> None:
        """Delete the buffer. A later bind makes a new one."""
        _delete(self.buffers)
        if self._finalizer:
            self._finalizer.detach()
        self.copied = False

    def __enter__(self) -> VBO:
        self.bind()
        return self

    def __exit__(self, *exception: object) -> None:
        self.unbind()


class VBOOffset:
    """A place in a VBO, in bytes."""

    def __init__(self, vbo: VBO, offset: int) -> None:
        self.vbo = vbo
        self.offset = offset

    @property
    def _as_parameter_(self) -> ctypes.c_void_p:
        return ctypes.c_void_p(self.offset)

    def __getattr__(self, name: str) -> Any:
        if name == "vbo":
            raise AttributeError(name)
        return getattr(self.vbo, name)

    def __add__(self, other: Any) -> VBOOffset:
        if not hasattr(offset := getattr(other, "offset", other), "__index__") or np.ndim(offset):
            raise TypeError(f"an offset into a VBO is a whole number of bytes, not {type(offset).__name__}")
        return VBOOffset(self.vbo, self.offset + operator.index(offset))


@names_itself
def mapVBO(vbo: VBO, access: int = gl.GL_READ_WRITE) -> Array:
    """Return the bytes of a bound VBO's buffer. It is mapped for as long as the array lives."""
    if not hasattr(vbo, "target"):
        raise TypeError(f"expected a VBO, not {type(vbo).__name__}")
    if gl.glMapBuffer(vbo.target, access) is None:
        raise ValueError("the buffer could not be mapped; bind the VBO first, and map it only once")
    buffer, context = bound_buffer(as_unsigned(vbo.target)), weakref.ref(current())
    # This holds the bytes, so the array is safe to use even after the buffer has been deleted.
    memory = (ctypes.c_ubyte * len(buffer.data)).from_buffer(buffer.data.data)

    def unmap() -> None:
        if buffer.mapped:
            buffer.mapped = False
            buffer.changed(0, buffer.size)  # Whichever canvas is current by now.
            if roster.current() and current() is context():
                note_change(buffer)

    weakref.finalize(memory, unmap).atexit = False
    return np.frombuffer(memoryview(memory), np.uint8)

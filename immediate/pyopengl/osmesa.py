"""`OpenGL.osmesa`, with no libOSMesa: a context is a headless canvas, copied to the program's buffer."""

from __future__ import annotations

import ctypes
import itertools
import warnings
from contextlib import ExitStack
from typing import Any

import numpy as np

from immediate import gl
from immediate.binding.arguments import Array, Data, Memory, read_attributes, writable
from immediate.canvas import native, offscreen
from immediate.canvas.base import roster, trying_contexts
from immediate.canvas.headless import open_device
from immediate.canvas.launch import end_frame, launch
from immediate.canvas.owned import OwnedCanvas
from immediate.core.device.target import Visual
from immediate.errors import CanvasError, enum_name, unsupported
from immediate.glu.parameters import integers, names_itself
from immediate.pyopengl.constant import named
from immediate.pyopengl.system.handles import address_in, opaque_pointer_cls

OSMESA_COLOR_INDEX, OSMESA_RGBA, OSMESA_RGB = gl.GL_COLOR_INDEX, gl.GL_RGBA, gl.GL_RGB
OSMESA_BGRA, OSMESA_ARGB, OSMESA_BGR, OSMESA_RGB_565 = 1, 2, 4, 5
OSMESA_ROW_LENGTH, OSMESA_Y_UP = 0x10, 0x11
OSMESA_WIDTH, OSMESA_HEIGHT, OSMESA_FORMAT, OSMESA_TYPE, OSMESA_MAX_WIDTH, OSMESA_MAX_HEIGHT = range(0x20, 0x26)
OSMESA_DEPTH_BITS, OSMESA_STENCIL_BITS, OSMESA_ACCUM_BITS, OSMESA_PROFILE = range(0x30, 0x34)
OSMESA_CORE_PROFILE, OSMESA_COMPAT_PROFILE = 0x34, 0x35
OSMESA_CONTEXT_MAJOR_VERSION, OSMESA_CONTEXT_MINOR_VERSION = 0x36, 0x37
OSMesaContext = opaque_pointer_cls("OSMesaContext")

_CHANNELS = {
    **{OSMESA_RGBA: [0, 1, 2, 3], OSMESA_BGRA: [2, 1, 0, 3], OSMESA_ARGB: [3, 0, 1, 2]},
    **{OSMESA_RGB: [0, 1, 2], OSMESA_BGR: [2, 1, 0], OSMESA_RGB_565: [0]},
}
_DTYPES = {gl.GL_UNSIGNED_BYTE: "u1", gl.GL_UNSIGNED_SHORT: "u2", gl.GL_FLOAT: "f4", gl.GL_UNSIGNED_SHORT_5_6_5: "u2"}
_DEFAULTS = {
    **{OSMESA_FORMAT: OSMESA_RGBA, OSMESA_DEPTH_BITS: 0, OSMESA_STENCIL_BITS: 0, OSMESA_ACCUM_BITS: 0},
    **{OSMESA_PROFILE: OSMESA_COMPAT_PROFILE, OSMESA_CONTEXT_MAJOR_VERSION: 1, OSMESA_CONTEXT_MINOR_VERSION: 0},
}


class MemoryCanvas(OwnedCanvas):
    """A single buffer, which glFlush and glFinish copy into the program's memory."""

    def __init__(self, format: int, depth: int, stencil: int, share: MemoryCanvas | None) -> None:
        self.format, self.type, self.row_length, self.y_up = format, 0, 0, True
        self.memory: Memory | None = None
        self._depth_bytes = 4 if stencil or depth > 16 else 2 if depth else 0
        self._depths: Array | None = None  # From the time that the program asks for them.
        visual = Visual(0, False, bool(depth or stencil), bool(stencil), len(_CHANNELS[format]) == 4)
        group = share._group if share else None
        with ExitStack() as undo:
            context = open_device(share=share._native if share else None)
            self._native: offscreen.OffscreenContext = context
            undo.callback(context.release)
            load = offscreen.kind.load_function
            super().__init__(undo, load, context.activate, (1, 1), launch.errors, visual, group)
        self._backend.framebuffer.show = self._show

    def rows_of(self, memory: Memory, type: int, width: int, height: int) -> Array:
        """Return the pixels in the program's memory, bottom row first. Raises ValueError if they do not fit."""
        dtype, channels, length = np.dtype(_DTYPES[type]), len(_CHANNELS[self.format]), self.row_length or width
        size = channels * dtype.itemsize
        data = memory.view((length * (height - 1) + width) * size)
        rows: Array = np.ndarray((height, width, channels), dtype, data, 0, (length * size, size, dtype.itemsize))
        return rows if self.y_up else rows[::-1]

    def bind(self, memory: Memory, type: int, width: int, height: int) -> None:
        self.make_current()
        if (width, height) != self.size:
            self._resize(width, height)
            self._depths = None
        if self.memory is None:
            for box in (gl.GL_VIEWPORT, gl.GL_SCISSOR_BOX):
                self._live().state.set(box, 0, 0, width, height)
        self.memory, self.type = memory, type

    def leave(self) -> None:
        """Stop being current, so that another thread may have the canvas."""
        self.flush()
        self._backend.framebuffer.present()
        with roster.lock:
            roster.remove(self)
        native.release_current()

    def answers(self) -> dict[int, int]:
        return {
            **dict(zip((OSMESA_WIDTH, OSMESA_HEIGHT), self.size, strict=True)),
            **dict.fromkeys((OSMESA_MAX_WIDTH, OSMESA_MAX_HEIGHT), self._backend.limit(gl.GL_MAX_RENDERBUFFER_SIZE)),
            **{OSMESA_FORMAT: self.format, OSMESA_TYPE: self.type},
            **{OSMESA_ROW_LENGTH: self.row_length, OSMESA_Y_UP: int(self.y_up)},
        }

    def _show(self) -> None:
        if self.memory is None or self.memory.has_moved():
            return
        pixels: Array = self._backend.framebuffer.picture(*self.size)
        if self.format == OSMESA_RGB_565:
            fields = np.rint(pixels[..., :3] * (np.array([31, 63, 31]) / 255)).astype(np.uint16)
            pixels = (fields << [11, 5, 0]).sum(axis=-1, keepdims=True)
        elif self.type != gl.GL_UNSIGNED_BYTE:
            pixels = pixels / np.float32(255) if self.type == gl.GL_FLOAT else pixels * np.uint16(257)
        self.rows_of(self.memory, self.type, *self.size)[...] = pixels[..., _CHANNELS[self.format]]
        if self._depths is not None:
            self.depths()
        end_frame(self)

    def depths(self) -> Array | None:
        """Return the depth buffer as Mesa lays it out: 16 bits, or 24 below 8 of stencil. Flushes keep it fresh."""
        if not self._depth_bytes or self.memory is None:
            return None
        self.flush()
        (width, height), framebuffer = self.size, self._backend.framebuffer
        values, read_from = np.zeros((height, width, 1), np.uint32), framebuffer.read_from
        framebuffer.select(framebuffer.drawn, 0)
        framebuffer.read(0, 0, gl.GL_DEPTH_STENCIL if self.visual.stencil else gl.GL_DEPTH_COMPONENT, values)
        framebuffer.select(framebuffer.drawn, read_from)
        if self._depths is None:
            self._depths = np.zeros(values.shape, f"u{self._depth_bytes}")
        stencil = values << 24 if self.visual.stencil else 0
        self._depths[...] = values >> 16 if self._depth_bytes == 2 else values >> 8 | stencil
        return self._depths


_canvases: dict[int, MemoryCanvas] = {}
_handles = itertools.count(0x10000, 16)


def _current() -> MemoryCanvas | None:
    canvas = roster.current()
    return canvas if isinstance(canvas, MemoryCanvas) else None


def _create(call: str, wanted: dict[int, int], sharelist: Any) -> Any:
    """A refusal only warns, since programs ask for one kind of context after another until one is not null."""
    settings, share = _DEFAULTS | wanted, _canvases.get(address_in(sharelist))
    version = settings[OSMESA_CONTEXT_MAJOR_VERSION], settings[OSMESA_CONTEXT_MINOR_VERSION]
    faults = {
        "an attribute is unknown or negative": len(settings) > len(_DEFAULTS) or min(settings.values()) < 0,
        "the format is not OSMESA_RGBA, BGRA, ARGB, RGB, BGR or RGB_565": settings[OSMESA_FORMAT] not in _CHANNELS,
        "the profile is not core or compat": settings[OSMESA_PROFILE]
        not in (OSMESA_CORE_PROFILE, OSMESA_COMPAT_PROFILE),
        "immediate's OSMesa has OpenGL 1.0 to 3.3; make any other context with OpenGL.EGL": not (1, 0)
        <= version
        <= (3, 3),
        "the context to share with does not exist": bool(address_in(sharelist)) and not share,
    }
    if cause := next((cause for cause, found in faults.items() if found), None):
        warnings.warn(f"{call}: {cause}", RuntimeWarning, stacklevel=4)
        return OSMesaContext()
    with trying_contexts():
        canvas = MemoryCanvas(
            settings[OSMESA_FORMAT], settings[OSMESA_DEPTH_BITS], settings[OSMESA_STENCIL_BITS], share
        )
        canvas.leave()
    _canvases[handle := next(_handles)] = canvas
    return ctypes.cast(handle, OSMesaContext)


@names_itself
def OSMesaCreateContext(format: int, sharelist: Any) -> Any:
    wanted = {OSMESA_FORMAT: format, OSMESA_DEPTH_BITS: 24, OSMESA_STENCIL_BITS: 8}
    return _create("OSMesaCreateContext", wanted, sharelist)


@names_itself
def OSMesaCreateContextExt(format: int, depthBits: int, stencilBits: int, accumBits: int, sharelist: Any) -> Any:
    names = OSMESA_FORMAT, OSMESA_DEPTH_BITS, OSMESA_STENCIL_BITS, OSMESA_ACCUM_BITS
    values = integers("OSMesaCreateContextExt", format, depthBits, stencilBits, accumBits)
    return _create("OSMesaCreateContextExt", dict(zip(names, values, strict=True)), sharelist)


@names_itself
def OSMesaCreateContextAttribs(attribList: Data, sharelist: Any) -> Any:
    return _create("OSMesaCreateContextAttribs", read_attributes(attribList), sharelist)


@names_itself
def OSMesaDestroyContext(ctx: Any) -> None:
    if canvas := _canvases.get(address_in(ctx)):
        canvas.close()
        del _canvases[address_in(ctx)]


@names_itself
def OSMesaMakeCurrent(ctx: Any, buffer: Data, type: int, width: int, height: int) -> int:
    type, width, height = integers("OSMesaMakeCurrent", type, width, height)
    canvas, earlier = _canvases.get(address_in(ctx)), _current()
    if not address_in(ctx) and Memory.is_null(buffer):
        if earlier:
            earlier.leave()
        return 1
    if not canvas or Memory.is_null(buffer) or min(width, height) < 1:
        cause = "it needs a context that exists, a buffer, and a size of at least 1 x 1"
    elif type not in _DTYPES or (type == gl.GL_UNSIGNED_SHORT_5_6_5) != (canvas.format == OSMESA_RGB_565):
        cause = f"{enum_name(type)} does not fit the context's format"
    else:
        memory = writable(ctypes.c_void_p(buffer) if isinstance(buffer, int) else buffer, np.uint8)
        canvas.rows_of(memory, type, width, height)
        if earlier:
            earlier.leave()
        canvas.bind(memory, type, width, height)
        return 1
    warnings.warn(f"OSMesaMakeCurrent: {cause}", RuntimeWarning, stacklevel=3)
    return 0


def OSMesaGetCurrentContext() -> Any:
    handles = (handle for handle, canvas in _canvases.copy().items() if canvas is _current())
    return ctypes.cast(next(handles, 0), OSMesaContext)


@names_itself
def OSMesaPixelStore(pname: int, value: int) -> None:
    if not (canvas := _current()):
        raise CanvasError("no OSMesa context is current; call OSMesaMakeCurrent first")
    pname, value = integers("OSMesaPixelStore", pname, value)
    if pname == OSMESA_Y_UP:
        canvas.y_up = bool(value)
    elif pname == OSMESA_ROW_LENGTH and value >= 0:
        canvas.row_length = value
    else:
        raise ValueError("expected OSMESA_Y_UP, or OSMESA_ROW_LENGTH with a value that is not negative")


@names_itself
def OSMesaGetIntegerv(pname: int, value: Data = None) -> int:
    if canvas := _current():
        answers = canvas.answers()
    else:  # Programs ask for the largest size before they make a context.
        with trying_contexts(), MemoryCanvas(OSMESA_RGBA, 0, 0, None) as canvas:
            answers = canvas.answers() | {OSMESA_WIDTH: 0, OSMESA_HEIGHT: 0}
    if (answer := answers.get(pname)) is None:
        raise ValueError(f"{enum_name(pname)} is not a size, the format, the type or a setting of OSMesaPixelStore")
    if value is not None:
        writable(value, np.int32).view(4).view(np.int32)[0] = answer
    return answer


@names_itself
def OSMesaGetColorBuffer(c: Any) -> tuple[int, int, int, Any]:
    """Return the width, the height, the format and the address of the program's buffer."""
    if not (canvas := _canvases.get(address_in(c))) or not canvas.memory:
        return 0, 0, 0, None
    return *canvas.size, canvas.format, ctypes.c_void_p(canvas.memory.address)


@names_itself
def OSMesaGetDepthBuffer(c: Any) -> tuple[int, int, int, Any]:
    """Return the width, the height, the bytes of one value, and a pointer to the values."""
    with trying_contexts():
        if not (canvas := _canvases.get(address_in(c))) or (depths := canvas.depths()) is None:
            return 0, 0, 0, None
    return *canvas.size, depths.itemsize, depths.ctypes.data_as(ctypes.POINTER(ctypes.c_int))


def OSMesaColorClamp(enable: bool) -> None:
    gl.glClampColor(gl.GL_CLAMP_FRAGMENT_COLOR, gl.GL_TRUE if enable else gl.GL_FIXED_ONLY)


def OSMesaPostprocess(osmesa: Any, filter: str | bytes, enable_value: int) -> None:
    if enable_value:
        raise unsupported("the filters of OSMesaPostprocess")


def osmesa_names() -> dict[str, Any]:
    return named({name: value for name, value in globals().items() if name.startswith(("OSMESA_", "OSMesa"))})

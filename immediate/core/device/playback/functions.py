"""Call the driver's commonest functions: by their addresses when compiled, and through ctypes when interpreted."""

import ctypes
from typing import Any

import cython

from immediate.core.device.driver import SIGNATURES, Driver
from immediate.generated.constants import GL_UNSIGNED_SHORT

if cython.compiled:
    from cython.cimports.immediate.native import (
        Maps,
        Takes_u,
        Takes_uu,
        Takes_uuu,
        Takes_uuuu,
        Takes_uuuz,
        Takes_uuuzz,
        Takes_uuz,
        Takes_uz,
    )

LONG_DRAW = 1024  # Indices. A software renderer takes long enough over this many to let other threads run.
CALL_CACHE_LIMIT = 4096


@cython.final
@cython.cclass
class Function:
    """Each method passes the arguments that its name spells, in the letters of native.pxd."""

    foreign: Any
    address: cython.size_t

    def __init__(self, driver: Driver, name: str) -> None:
        self.foreign = getattr(driver, name)
        self.address = ctypes.cast(self.foreign, ctypes.c_void_p).value or 0

    @cython.cfunc
    @cython.inline
    def u(self, a: cython.uint) -> None:
        if cython.compiled:
            cython.cast(Takes_u, self.address)(a)
        else:
            self.foreign(a)

    @cython.cfunc
    @cython.inline
    def uu(self, a: cython.uint, b: cython.uint) -> None:
        if cython.compiled:
            cython.cast(Takes_uu, self.address)(a, b)
        else:
            self.foreign(a, b)

    @cython.cfunc
    @cython.inline
    def uuuzz(self, a: cython.uint, b: cython.uint, c: cython.uint, d: cython.size_t, e: cython.size_t) -> None:
        if cython.compiled:
            cython.cast(Takes_uuuzz, self.address)(a, b, c, d, e)
        else:
            self.foreign(a, b, c, d, e)

    @cython.cfunc
    @cython.inline
    def vector(self, place: cython.uint, floats: cython.p_float, first: cython.int) -> None:
        """Serve glVertexAttrib4fv and its kin, from the four numbers at `first`."""
        if cython.compiled:
            cython.cast(Takes_uz, self.address)(place, cython.cast(cython.size_t, floats) + 4 * first)
        else:
            self.foreign(place, floats[first : first + 4].tobytes())

    @cython.cfunc
    @cython.inline
    def vectors(self, place: cython.uint, count: cython.uint, address: cython.size_t) -> None:
        if cython.compiled:
            cython.cast(Takes_uuz, self.address)(place, count, address)
        else:
            self.foreign(place, count, address)

    @cython.cfunc
    @cython.inline
    def map(self, target: cython.uint, size: cython.size_t, access: cython.uint) -> cython.size_t:
        if cython.compiled:
            return cython.cast(Maps, self.address)(target, 0, size, access)
        else:
            return int(self.foreign(target, 0, size, access) or 0)

    @cython.cfunc
    @cython.inline
    def arrays(self, primitive: cython.uint, first: cython.uint, count: cython.uint) -> None:
        if not cython.compiled:
            self.foreign(primitive, first, count)
        elif count < LONG_DRAW:
            cython.cast(Takes_uuu, self.address)(primitive, first, count)
        else:
            with cython.nogil:
                cython.cast(Takes_uuu, self.address)(primitive, first, count)

    @cython.cfunc
    @cython.inline
    def elements(self, primitive: cython.uint, first: cython.uint, count: cython.uint) -> None:
        if not cython.compiled:
            self.foreign(primitive, count, GL_UNSIGNED_SHORT, 2 * first)
        elif count < LONG_DRAW:
            cython.cast(Takes_uuuz, self.address)(primitive, count, GL_UNSIGNED_SHORT, 2 * first)
        else:
            with cython.nogil:
                cython.cast(Takes_uuuz, self.address)(primitive, count, GL_UNSIGNED_SHORT, 2 * first)


@cython.final
@cython.cclass
class Call:
    """A raster setting, ready to be made."""

    setting: tuple[Any, ...]
    foreign: Any
    address: cython.size_t
    integers: cython.int  # How many arguments it has, if all are integers. Otherwise 0.
    a: cython.uint
    b: cython.uint
    c: cython.uint
    d: cython.uint

    def __init__(self, driver: Driver, setting: tuple[Any, ...]) -> None:
        name, arguments = self.setting = setting
        self.foreign = getattr(driver, name)
        self.integers = 0
        if cython.compiled and name in SIGNATURES and not SIGNATURES[name][1:].strip("bui") and len(arguments) <= 4:
            self.address = ctypes.cast(self.foreign, ctypes.c_void_p).value or 0
            self.integers = len(arguments)
            self.a, self.b, self.c, self.d = [value & 0xFFFFFFFF for value in (*arguments, 0, 0, 0)[:4]]

    @cython.cfunc
    def make(self) -> None:
        if self.integers == 1:
            cython.cast(Takes_u, self.address)(self.a)
        elif self.integers == 2:
            cython.cast(Takes_uu, self.address)(self.a, self.b)
        elif self.integers == 3:
            cython.cast(Takes_uuu, self.address)(self.a, self.b, self.c)
        elif self.integers == 4:
            cython.cast(Takes_uuuu, self.address)(self.a, self.b, self.c, self.d)
        else:
            self.foreign(*self.setting[1])


@cython.final
@cython.cclass
class Functions:
    driver: Any
    calls: dict[Any, Any]
    active_texture: Function
    bind_buffer: Function
    bind_buffer_range: Function
    bind_sampler: Function
    bind_texture: Function
    bind_vertex_array: Function
    draw_arrays: Function
    draw_elements: Function
    map_buffer_range: Function
    uniform_vectors: Function
    unmap_buffer: Function
    use_program: Function
    vertex_floats: Function
    vertex_integers: Function
    vertex_unsigned: Function

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.calls = {}
        self.active_texture = Function(driver, "glActiveTexture")
        self.bind_buffer = Function(driver, "glBindBuffer")
        self.bind_buffer_range = Function(driver, "glBindBufferRange")
        self.bind_sampler = Function(driver, "glBindSampler")
        self.bind_texture = Function(driver, "glBindTexture")
        self.bind_vertex_array = Function(driver, "glBindVertexArray")
        self.draw_arrays = Function(driver, "glDrawArrays")
        self.draw_elements = Function(driver, "glDrawElements")
        self.map_buffer_range = Function(driver, "glMapBufferRange")
        self.uniform_vectors = Function(driver, "glUniform4fv")
        self.unmap_buffer = Function(driver, "glUnmapBuffer")
        self.use_program = Function(driver, "glUseProgram")
        self.vertex_floats = Function(driver, "glVertexAttrib4fv")
        self.vertex_integers = Function(driver, "glVertexAttribI4iv")
        self.vertex_unsigned = Function(driver, "glVertexAttribI4uiv")

    @cython.cfunc
    def make(self, setting: Any) -> None:
        call: Call | None = self.calls.get(setting)
        if call is None:
            if len(self.calls) >= CALL_CACHE_LIMIT:
                self.calls.clear()
            call = self.calls[setting] = Call(self.driver, setting)
        call.make()

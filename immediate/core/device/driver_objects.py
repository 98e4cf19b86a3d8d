"""Make and delete the driver's objects that a frame may go through many of, and hear of its errors."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.driver import DELETED_SINGLY, Driver
from immediate.generated.driver_functions import Functions
from immediate.memory import address_of, words_of


@cython.final
@cython.cclass
class DriverObjects:
    """An object's kind is spelled as in a Handle."""

    driver: Driver
    functions: Functions
    array: Any
    address: cython.size_t
    words: cython.p_uint  # The same memory.
    earlier_errors: Any

    def __init__(self, functions: Functions) -> None:
        self.driver, self.functions = functions.driver, functions
        self.array = np.zeros(1, np.uint32)
        self.address, self.words = address_of(self.array), words_of(self.array)
        self.earlier_errors = ()

    @cython.cfunc
    def generate(self, kind: str, owned: Any = None) -> cython.uint:
        """Make one, and add its handle to those that the share group owns, or else to the context's."""
        if kind == "Textures":
            self.functions.glGenTextures(1, self.address)
        elif kind == "Samplers":
            self.functions.glGenSamplers(1, self.address)
        elif kind == "Framebuffers":
            self.functions.glGenFramebuffers(1, self.address)
        elif kind == "Buffers":
            self.functions.glGenBuffers(1, self.address)
        elif kind == "VertexArrays":
            self.functions.glGenVertexArrays(1, self.address)
        elif kind == "Queries":
            self.functions.glGenQueries(1, self.address)
        else:
            self.functions.glGenRenderbuffers(1, self.address)
        name: cython.uint = self.words[0]
        (self.driver.owned if owned is None else owned).add((kind, name))
        return name

    @cython.ccall
    def delete(self, kind: str, name: Any) -> None:
        self.driver.owned.discard((kind, name))
        if kind in DELETED_SINGLY:
            getattr(self.driver, f"glDelete{kind}")(name)
            return
        self.words[0] = name
        if kind == "Textures":
            self.functions.glDeleteTextures(1, self.address)
        elif kind == "Samplers":
            self.functions.glDeleteSamplers(1, self.address)
        elif kind == "Framebuffers":
            self.functions.glDeleteFramebuffers(1, self.address)
        elif kind == "Buffers":
            self.functions.glDeleteBuffers(1, self.address)
        elif kind == "VertexArrays":
            self.functions.glDeleteVertexArrays(1, self.address)
        elif kind == "Queries":
            self.functions.glDeleteQueries(1, self.address)
        else:
            self.functions.glDeleteRenderbuffers(1, self.address)

    @cython.cfunc
    def take_errors(self) -> Any:
        code = self.functions.glGetError()
        return (code, *self.driver.take_errors()) if code else ()

    @cython.cfunc
    def start_check(self) -> None:
        """With `end_check`, this is Driver.checked."""
        self.earlier_errors = self.take_errors()

    @cython.cfunc
    def end_check(self, cause: str) -> None:
        codes = self.take_errors()
        if codes or self.earlier_errors:
            self.driver.pass_on(codes, cause, self.earlier_errors)


@cython.final
@cython.cclass
class Lease:
    """An object of the driver's that joins its context's garbage once nothing refers to this, on whichever thread."""

    kind: str
    name: cython.uint
    garbage: list[Any]

    def __init__(self, kind: str, name: cython.uint, garbage: list[Any]) -> None:
        self.kind, self.name, self.garbage = kind, name, garbage

    def __del__(self) -> None:
        self.garbage.append((self.kind, self.name))

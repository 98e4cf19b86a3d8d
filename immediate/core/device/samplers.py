"""Filters and wraps live in sampler objects, so changing one needs no flush."""

import ctypes
from typing import Any

import cython

from immediate.core.device.driver import Driver
from immediate.generated import constants as gl
from immediate.glsl.shading import INTEGER_BORDER, Sampler
from immediate.memory import identity

MOST_SAMPLERS = 1 << 8


@cython.final
@cython.cclass
class Samplers:
    driver: Driver
    most: cython.Py_ssize_t
    names: dict[Sampler, int]
    recent: dict[int, Any]  # Each with its name, by identity, since hashing a sampler takes longer than binding it.

    def __init__(self, driver: Driver) -> None:
        self.driver, self.most = driver, MOST_SAMPLERS
        self.names = {}
        self.recent = {}

    @cython.cfunc
    def name(self, sampler: Sampler) -> cython.uint:
        found = self.recent.get(identity(sampler))
        if found is None:
            found = self.recent[identity(sampler)] = (self.names.get(sampler) or self.create(sampler), sampler)
        return found[0]

    @cython.cfunc
    def create(self, sampler: Sampler) -> int:
        name = self.names[sampler] = self.driver.generate("Samplers")
        for parameter, values in sampler:
            if parameter == INTEGER_BORDER:
                border = (ctypes.c_int * 4)(*map(int, values))
                self.driver.glSamplerParameterIiv(name, gl.GL_TEXTURE_BORDER_COLOR, border)
            else:
                self.driver.glSamplerParameterfv(name, parameter, (ctypes.c_float * 4)(*values))
        return name

    @cython.cfunc
    def trim(self) -> cython.bint:
        """Drop the oldest beyond the limit, and say whether there were any."""
        surplus: cython.bint = len(self.names) > self.most
        if surplus or len(self.recent) > 4 * self.most:
            self.recent = {}
        while len(self.names) > self.most:
            self.driver.delete("Samplers", self.names.pop(next(iter(self.names))))
        return surplus

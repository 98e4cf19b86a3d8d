"""Filters and wraps live in sampler objects, so changing one needs no flush."""

from __future__ import annotations

import ctypes

from immediate.core.device.driver import Driver
from immediate.generated import constants as gl
from immediate.glsl.shading import INTEGER_BORDER, Sampler

CACHE_LIMIT = 256


class Samplers:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._names: dict[Sampler, int] = {}

    def name(self, sampler: Sampler) -> int:
        return self._names.get(sampler) or self._create(sampler)

    def _create(self, sampler: Sampler) -> int:
        name = self._names[sampler] = self._driver.generate("Samplers")
        for parameter, values in sampler:
            if parameter == INTEGER_BORDER:
                self._driver.glSamplerParameterIiv(
                    name, gl.GL_TEXTURE_BORDER_COLOR, (ctypes.c_int * 4)(*map(int, values))
                )
            else:
                self._driver.glSamplerParameterfv(name, parameter, (ctypes.c_float * 4)(*values))
        return name

    def trim(self, limit: int = CACHE_LIMIT) -> bool:
        """Drop the oldest beyond a limit, and say whether there were any."""
        surplus = len(self._names) > limit
        while len(self._names) > limit:
            self._driver.delete("Samplers", self._names.pop(next(iter(self._names))))
        return surplus

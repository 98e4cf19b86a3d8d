"""Bind textures for draws. Filters and wraps live in sampler objects, so changing one needs no flush."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable

from immediate.backend.draws import Binding, Sampler
from immediate.backend.session import Session

CACHE_LIMIT = 256


class Samplers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._driver = session.driver
        self._names: dict[Sampler, int] = {}
        self.forget()

    def forget(self) -> None:
        self._textures: dict[tuple[int, int], int] = {}
        self._samplers: dict[int, Sampler] = {}

    def bind(self, bindings: Iterable[Binding]) -> None:
        for unit, target, texture, sampler in bindings:
            if self._textures.get((unit, target)) != texture:
                self._session.bind_texture(unit, target, texture)
                self._textures[unit, target] = texture
            if self._samplers.get(unit) != sampler:
                self._driver.glBindSampler(unit, self._names.get(sampler) or self._create(sampler))
                self._samplers[unit] = sampler

    def _create(self, sampler: Sampler) -> int:
        name = self._names[sampler] = self._driver.generate("Samplers")
        for parameter, values in sampler:
            self._driver.glSamplerParameterfv(name, parameter, (ctypes.c_float * 4)(*values))
        return name

    def trim(self, limit: int = CACHE_LIMIT) -> None:
        while len(self._names) > limit:
            self._driver.delete("Samplers", self._names.pop(next(iter(self._names))))
            self._samplers = {}

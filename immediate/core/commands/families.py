"""Commands that set or get a named parameter, such as glLight. The script in tools/ writes their typed variants."""

from __future__ import annotations

import functools
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from immediate.binding.arguments import DTYPES, Array, Data, as_first_of, deliver, denormalize, normalize, read_numbers
from immediate.core.commands.rules import Action
from immediate.errors import invalid_enum, leniency
from immediate.generated import constants as gl


def convert_answer(values: Sequence[float], kind: int, color: bool) -> Array:
    """Convert state to a query's type (OpenGL 2.1, section 6.1.2). GL_UNSIGNED_BYTE stands for booleans."""
    doubles = np.array(values, np.float64)
    if kind == gl.GL_UNSIGNED_BYTE:
        return np.asarray(doubles != 0, np.uint8)
    if kind == gl.GL_UNSIGNED_INT:
        return np.asarray(np.rint(np.nan_to_num(doubles)).clip(-(2**31), 2**32 - 1).astype(np.int64), np.uint32)
    if kind != gl.GL_INT:
        with np.errstate(over="ignore"):
            return doubles.astype(DTYPES[kind])
    if color:
        return denormalize(doubles, DTYPES[kind])
    rounded = np.trunc(np.nan_to_num(doubles) + np.copysign(0.5, doubles))
    return np.asarray(rounded.clip(-(2**31), 2**31 - 1), np.int32)


def spread(function: Callable[..., None], data: Data, count: int, kind: int) -> Action:
    """Serve the vector form of a command that takes plain numbers."""
    return functools.partial(function, *read_numbers(data, count, DTYPES[kind]))


def any_count(function: Callable[..., None], values: Sequence[Data], fewest: int, most: int) -> Action:
    """Serve a form such as glRasterPos, which takes its numbers one by one or as a vector."""
    given = [value for value in values if value is not None]
    numbers = read_numbers(given[0] if len(given) == 1 else given, most + 1, np.float64, 0)
    if not fewest <= len(numbers) <= most:
        raise TypeError(f"expected {fewest} to {most} numbers, but got {len(numbers)}")
    return functools.partial(function, *numbers)


def answer(table: Mapping[int, Callable[[], float]], name: int, noun: str, output: Data) -> Any:
    """Serve a query of one integer, such as glGetShaderiv."""
    if name not in table:
        raise invalid_enum(name, noun)
    return deliver(convert_answer([table[name]()], gl.GL_INT, False), output)


@dataclass(eq=False, repr=False)
class Parameters:
    """The parameters of one family. Each call's last selector is the parameter's name."""

    noun: str
    sizes: Mapping[int, int]
    colors: Container[int] = ()

    def _size(self, name: int) -> int:
        if name not in self.sizes:
            raise invalid_enum(name, self.noun)
        return self.sizes[name]

    def scalar(self, write: Callable[..., None], selectors: tuple[int, ...], value: float) -> None:
        if (size := self._size(selectors[-1])) > 1 and not leniency.on:
            raise invalid_enum(selectors[-1], "a single number; use {call}v")
        write(*selectors, [value] if size == 1 else as_first_of(size, value))

    def vector(self, write: Callable[..., None], selectors: tuple[int, ...], kind: int, data: Data) -> Action:
        size, color = self._size(selectors[-1]), selectors[-1] in self.colors
        values = read_numbers(data, size, DTYPES[kind], fewest=min(size, 3))
        if color and kind == gl.GL_INT:
            values = normalize(np.array(values, np.int64).astype(np.int32)).tolist()
        # PyOpenGL lets three numbers pass for four, so programs give them: an opaque colour, or a direction.
        values += [float(color)] * (size - len(values))
        return functools.partial(write, *selectors, values)

    def query(self, read: Callable[..., Sequence[float]], selectors: tuple[int, ...], kind: int, output: Data) -> Any:
        self._size(selectors[-1])
        return deliver(convert_answer(read(*selectors), kind, selectors[-1] in self.colors), output)

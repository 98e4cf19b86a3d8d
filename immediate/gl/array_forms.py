"""PyOpenGL's forms that take a size from an array's shape and a type from their suffix, as glVertexPointerf does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from immediate.arguments import DTYPES, Array, Data


def _shaped(name: str, data: Data, kind: int, dimensions: int) -> Array:
    try:
        array = np.asarray(data, DTYPES[kind])
    except (TypeError, ValueError, OverflowError) as error:
        raise type(error)(f"{name}: {error}") from None
    if array.ndim < dimensions:
        raise ValueError(f"{name}: expected an array of {dimensions} dimensions, but it has {array.ndim}")
    return array


def point_with_size(name: str, pointer: Callable[..., None], kind: int, data: Data) -> None:
    array = _shaped(name, data, kind, 2)
    pointer(array.shape[-1], kind, 0, array)


def draw_elements(name: str, draw: Callable[..., None], mode: int, kind: int, data: Data) -> None:
    array = _shaped(name, data, kind, 1)
    draw(mode, array.size, kind, array)


def image(name: str, data: Data, kind: int) -> tuple[int, int, Any]:
    """Return width, height and pixels. PyOpenGL takes the first dimension for the width."""
    array = _shaped(name, data, kind, 2)
    return array.shape[0], array.shape[1], array

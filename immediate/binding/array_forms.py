"""PyOpenGL's forms that take a size from an array's shape and a type from their suffix, as glVertexPointerf does."""

from __future__ import annotations

from collections.abc import Callable

from immediate.binding.arguments import DTYPES, Array, Data, as_array


def _is_vbo(data: Data) -> bool:
    return hasattr(data, "_as_parameter_")


def shaped(name: str, data: Data, kind: int, dimensions: int) -> Array:
    """Return the data as an array of a type, with at least so many dimensions. A VBO gives the array that it holds."""
    try:
        array = as_array(data.data if _is_vbo(data) else data, DTYPES[kind])
    except (TypeError, ValueError, OverflowError) as error:
        raise type(error)(f"{name}: {error}") from None
    if array.ndim < dimensions:
        raise ValueError(f"{name}: expected an array of {dimensions} dimensions, but it has {array.ndim}")
    return array


def point_with_size(name: str, pointer: Callable[..., None], kind: int, data: Data) -> None:
    array = shaped(name, data, kind, 2)
    pointer(array.shape[-1], kind, 0, data if _is_vbo(data) else array)


def draw_elements(name: str, draw: Callable[..., None], mode: int, kind: int, data: Data) -> None:
    array = shaped(name, data, kind, 1)
    draw(mode, array.size, kind, data if _is_vbo(data) else array)

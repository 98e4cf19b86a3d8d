"""Find a variable of the state table by its enum, with no Python object made."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.state.table import (
    COORDINATES,
    DEFAULTS,
    IMAGE_UNIT_NAMES,
    LIGHT_NAMES,
    PLANE_NAMES,
    VARIABLES,
    Kind,
    offset,
)
from immediate.generated import constants as gl
from immediate.memory import fixed_shorts, likely, longs_of, signed_shorts_of

MOST_VALUES = 8192


@cython.final
@cython.cclass
class Places:
    """The offsets of the variables that some owners have, such as the lights. An owner is how its keys begin."""

    owners: cython.Py_ssize_t
    rows_array: Any
    rows: cython.p_short  # By enum. Row 0 is empty.
    offsets_array: Any
    offsets: cython.p_longlong  # By row and owner.

    def __init__(self, owners: Sequence[tuple[int, ...]]) -> None:
        names = _NAMES[owners[0]]
        self.owners = len(owners)
        self.rows_array = np.zeros(1 << 16, np.int16)
        self.rows_array[names] = range(1, len(names) + 1)
        keys = [(*owner, name) for name in names for owner in owners]
        self.offsets_array = np.array([0] * len(owners) + [key in VARIABLES and offset(key) for key in keys], np.int64)
        self.rows, self.offsets = signed_shorts_of(self.rows_array), longs_of(self.offsets_array)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def find(self, name: cython.longlong, owner: cython.Py_ssize_t) -> cython.int:
        """Return an offset, or 0 if this owner, which must be one of them, has no such variable."""
        return self.offsets[self.rows[name] * self.owners + owner] if likely(name >> 16 == 0) else 0


def _names_by_owner() -> dict[tuple[Any, ...], list[int]]:
    names: dict[tuple[Any, ...], list[int]] = {}
    for key in VARIABLES:
        *owner, name = key if isinstance(key, tuple) else (key,)
        if isinstance(name, int):
            names.setdefault(tuple(owner), []).append(name)
    return names


def _on_each_unit(*targets: int) -> Places:
    return Places([(unit, target) for target in targets for unit in IMAGE_UNIT_NAMES])


def _fill_tables() -> None:
    assert len(DEFAULTS) <= MOST_VALUES
    for name in _NAMES[()]:
        _OFFSETS[name] = offset(name)
    for variable in VARIABLES.values():
        _SIZES[variable.offset], _KINDS[variable.offset] = variable.size, variable.kind.value


_NAMES = _names_by_owner()
UNIT_PLACES = cython.declare(Places, Places([(unit,) for unit in IMAGE_UNIT_NAMES]))
LIGHT_PLACES = cython.declare(Places, Places([(light,) for light in LIGHT_NAMES]))
FACE_PLACES = cython.declare(Places, Places([(gl.GL_FRONT,), (gl.GL_BACK,)]))
ENVIRONMENT_PLACES = cython.declare(Places, _on_each_unit(gl.GL_TEXTURE_ENV))
FILTER_PLACES = cython.declare(Places, _on_each_unit(gl.GL_TEXTURE_FILTER_CONTROL))
SPRITE_PLACES = cython.declare(Places, _on_each_unit(gl.GL_POINT_SPRITE))
GENERATION_PLACES = cython.declare(Places, _on_each_unit(*COORDINATES))
FIRST_PLANE_OFFSET = cython.declare(cython.int, offset((PLANE_NAMES[0], "equation")))  # The others follow it.
VERTEX_SHADER_OFFSET = cython.declare(cython.int, offset("vertex shader"))
_OFFSETS = fixed_shorts(65536)  # By enum, for the variables that the context has once.
_SIZES = fixed_shorts(MOST_VALUES)  # These two go by offset.
_KINDS = fixed_shorts(MOST_VALUES)
_fill_tables()
_SWITCH = cython.declare(cython.int, Kind.SWITCH.value)
_COLOR = cython.declare(cython.int, Kind.COLOR.value)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def place_of(name: cython.longlong) -> cython.int:
    """Return the offset of a variable that the context has once, or 0."""
    return _OFFSETS[name] if likely(name >> 16 == 0) else 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def size_at(place: cython.int) -> cython.int:
    return _SIZES[place]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_switch(place: cython.int) -> cython.bint:
    return _KINDS[place] == _SWITCH


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_color(place: cython.int) -> cython.bint:
    return _KINDS[place] == _COLOR

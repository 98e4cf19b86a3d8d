"""The bad values that fuzz_bad_input.py puts in the place of an argument.

None is a bare pointer to real memory, which has no length and is trusted. No size is large but within the limits,
since such a call rightly takes its time.
"""

from __future__ import annotations

import array
import ctypes
import math
import random
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from fuzzing.bad_input.stage import quietly, triangle
from immediate import gl
from immediate.core.state.context import current


class OwnError(Exception):
    """What the program's own objects raise. It may reach the program as it is."""


class Meddler:
    """A number that does something whenever it is read."""

    def __init__(self, deed: str, act: Callable[[], Any]) -> None:
        self._deed, self._act = deed, act

    def __repr__(self) -> str:
        return f"<{self._deed}>"

    def __index__(self) -> int:
        self._act()
        return 1

    def __float__(self) -> float:
        return float(self.__index__())


class MeddlingSequence(Meddler):
    def __len__(self) -> int:
        return 4 * self.__index__()

    def __getitem__(self, place: int) -> int:
        return [self.__index__(), 1, 1, 1][place]


def _raise() -> None:
    raise OwnError


def _delete_objects() -> None:
    for delete in (gl.glDeleteTextures, gl.glDeleteBuffers, gl.glDeleteFramebuffers, gl.glDeleteRenderbuffers):
        quietly(delete, [1, 2, 3])
    quietly(gl.glDeleteLists, 1, 3)


_DEEDS: dict[str, Callable[[], Any]] = {
    "raises": _raise,
    "glBegin": lambda: quietly(gl.glBegin, gl.GL_TRIANGLES),
    "glEnd": lambda: quietly(gl.glEnd),
    "glNewList": lambda: quietly(gl.glNewList, 1, gl.GL_COMPILE),
    "glEndList": lambda: quietly(gl.glEndList),
    "draws": lambda: quietly(triangle),
    "flushes": lambda: current().flush(),
    "deletes": _delete_objects,
}
_NUMBERS = (
    *(-1, -1, -(2**31), 2**31 - 1, 2**31 - 1, 2**31 - 1, 2**30 + 1, 2**32 - 1, 2**40, 2**63, 2**64, -(2**70), 10**400),
    *(0, 3, 33, 70_000, 0.5, -0.0, 1e-320, 1e30, 1e39, -1e300, math.nan, math.nan, math.inf, -math.inf),
)
_OTHERS: tuple[Callable[[], Any], ...] = (
    *(lambda: None, lambda: None, object, dict, set, list, tuple, bytes, bytearray, str, lambda: ..., lambda: len),
    *(lambda: "text", lambda: "1" * 64, lambda: "\ud800", lambda: 1j, lambda: True, lambda: iter([1, 2, 3, 4])),
    *(lambda: Fraction(1, 3), lambda: Decimal("NaN"), lambda: np.float32("inf"), lambda: np.uint64(2**64 - 1)),
    *(lambda: [[1], 2], lambda: [[], []], lambda: [None] * 16, lambda: ["a"] * 16, lambda: [[1, 2], [3]]),
    *(lambda: dict.fromkeys(range(16), 1), lambda: range(16), lambda: np.array(1.0), lambda: np.zeros((0, 3))),
    *(ctypes.c_void_p, lambda: ctypes.c_void_p(8), ctypes.POINTER(ctypes.c_float), ctypes.c_char_p, ctypes.c_int),
    *(lambda: ctypes.c_double(math.nan), lambda: (ctypes.c_float * 0)(), lambda: (ctypes.c_char_p * 4)()),
    *(lambda: ctypes.create_string_buffer(b"some text, and no address"), lambda: array.array("h", [1, 2])),
    *(lambda: memoryview(bytes(256))[::3], lambda: memoryview(bytearray(b"\xff" * 256))),
)
_DTYPES = ("?", "i1", "u2", "i8", "u8", "f2", "f8", ">f4", "g", "c8", "O", "S4", "U2", "V4", "M8[s]", "f4,f4")


def _meddler(dice: random.Random) -> Meddler:
    return dice.choice((Meddler, Meddler, MeddlingSequence))(*dice.choice(list(_DEEDS.items())))


def _spoiled_data(dice: random.Random, data: Any) -> Any:
    good = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else np.array(data)
    items: list[Any] = good.ravel().tolist()
    way = dice.randrange(10)
    if way == 0:
        return data[: dice.choice((0, 1, 2, 3, 15))]
    if way == 1:
        return good.ravel()[: dice.choice((0, 1, 2, 3, 15))].copy()  # With nothing after it, for the sanitizer.
    if way == 2 and dice.random() < 0.3:  # These are signalling NaNs, as floats.
        return np.full(good.shape, 0x7FA07FA0, np.uint32).view(np.float32)
    if way == 2:
        return dice.choice((good[::-1], good[::3], good.T, np.broadcast_to(good.ravel()[:1], good.shape)))
    if way == 3:
        return np.frombuffer(b"\0" + good.tobytes(), good.dtype, offset=1).reshape(good.shape)  # Also read-only.
    if way == 4:
        return np.ones(good.shape, dice.choice(_DTYPES))
    if way == 5:
        return dice.choice((bytes, bytearray))(dice.choice((b"\xff", b"\x7f", b"\xa0\x7f")) * 8192)
    if way == 6:
        return np.full(good.shape, dice.choice((math.nan, math.inf, -1e300, 1e30, -1, 2**31 - 1, 2.0**63)))
    place = dice.randrange(min(len(items), 4))
    items[place] = dice.choice(_NUMBERS) if way < 9 else _meddler(dice)
    if dice.random() < 0.2:
        items[place] = Meddler("empties the list", items.clear)
    return items


def spoiled(dice: random.Random, value: Any) -> Any:
    """Return something to pass in place of a good value."""
    is_data = isinstance(value, list | tuple | bytes | np.ndarray | ctypes.Array)
    if is_data and len(value) and np.asarray(value).dtype.kind != "U" and dice.random() < 0.7:
        return _spoiled_data(dice, value)
    way = dice.random()
    if way < 0.1:
        return _meddler(dice)
    if way < 0.15:
        return _spoiled_data(dice, [1.0] * 16)
    return dice.choice(_OTHERS)() if way < (0.7 if is_data or value is None else 0.35) else dice.choice(_NUMBERS)

"""`OpenGL._opaque`: pointers to what only the driver can look into, such as an EGLContext."""

from __future__ import annotations

import ctypes
from typing import Any

__all__ = ["opaque_pointer_cls"]


def address_in(value: Any) -> int:
    """Read a pointer of any kind, a ctypes integer, an integer or None."""
    value = getattr(value, "_as_parameter_", value)
    if isinstance(value, ctypes._SimpleCData) and not isinstance(value, ctypes.c_char_p):
        value = value.value
    return ctypes.cast(int(value) if hasattr(value, "__index__") else value, ctypes.c_void_p).value or 0


class Handle:
    """Two handles of one object are equal."""

    @classmethod
    def from_param(cls, value: Any) -> ctypes.c_void_p:
        return ctypes.c_void_p(address_in(value))

    @property
    def address(self) -> int:
        return address_in(self)

    @property
    def as_voidp(self) -> ctypes.c_void_p:
        return ctypes.c_void_p(self.address)

    def __eq__(self, other: object) -> bool:
        return self.address == other.address if isinstance(other, Handle) else NotImplemented

    def __hash__(self) -> int:
        return self.address


def opaque_pointer_cls(name: str) -> Any:
    target = type(name, (ctypes.Structure,), {})
    return type(f"{name}_pointer", (Handle, ctypes._Pointer), {"_type_": target, "__hash__": Handle.__hash__})

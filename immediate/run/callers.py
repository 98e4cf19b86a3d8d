"""Name the C function that is making an OpenGL call, where a tool would name a line of Python."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import os
import re
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p

from immediate.core.draw import causes
from immediate.run.elf import Functions

_MOST_FRAMES = 128
# Libraries that make calls only on the program's behalf.
_GO_BETWEENS = re.compile(
    r"/lib(c|ffi|pthread|GL|GLX|EGL|OpenGL|GLdispatch|GLU|glut|glfw|SDL2?|python[\d.]+|(GLX|EGL)_immediate)[-.][^/]*$"
    r"|/_ctypes\.[^/]*$"
)


class _Object(ctypes.Structure):
    _fields_ = (("path", c_char_p), ("base", c_size_t), ("symbol", c_char_p), ("address", c_size_t))


class _Stack:
    def __init__(self) -> None:
        self._c = ctypes.PyDLL(None)  # It keeps the GIL, so no other thread finds the context in mid-call.
        self._backtrace = self._c.backtrace
        self._python = self._object(ctypes.cast(ctypes.pythonapi.Py_IsInitialized, c_void_p).value or 0).base
        self._names: dict[int, str] = {}
        self._files: dict[int, Functions] = {}
        self._library = os.path.realpath(causes.LIBRARY) + os.sep

    def _object(self, address: int) -> _Object:
        found = _Object()
        self._c.dladdr(c_void_p(address), byref(found))
        return found

    def _name(self, address: int) -> str:
        found = self._object(address)
        if not found.base or found.base == self._python:
            return ""
        path = _mapped_file(address)
        if not path or path.startswith(self._library) or _GO_BETWEENS.search(path):
            return ""
        if found.base not in self._files:
            self._files[found.base] = Functions(path, found.base)
        functions = self._files[found.base]
        if (name := functions.name(address)) == "_start":  # The program has returned from main.
            return ""
        return _readable(name) or f"{os.path.basename(path)}+{functions.offset(address):#x}"

    def caller(self) -> str:
        addresses = (c_size_t * _MOST_FRAMES)()
        for address in addresses[: self._backtrace(addresses, _MOST_FRAMES)]:
            if address not in self._names:
                self._names[address] = self._name(address - 1)  # It is that of the instruction after the call.
            if self._names[address]:
                return self._names[address]
        return ""


def _mapped_file(address: int) -> str:
    """The loader knows the executable only by argv[0], and a library by a path that may be relative."""
    with open("/proc/self/maps", errors="surrogateescape") as maps:
        for line in maps:
            start, end = (int(bound, 16) for bound in line.partition(" ")[0].split("-"))
            if start <= address < end:
                return "".join(line.rstrip("\n").split(maxsplit=5)[5:])
    return ""


def _readable(symbol: str) -> str:
    """Return a function's name as its source has it, without parameters or the compiler's own suffixes."""
    name = symbol.partition(".")[0]
    if not name.startswith("_Z"):
        return name
    try:
        demangle = ctypes.CDLL("libstdc++.so.6")["__cxa_demangle"]
    except OSError:
        return name
    demangle.restype = POINTER(ctypes.c_char)
    if not (text := demangle(name.encode(), None, None, byref(c_int()))):
        return name
    name = ctypes.string_at(text).decode(errors="replace")
    ctypes.CDLL(None).free(text)
    return re.sub(r"(?<!operator)\(.*", "", name.replace("(anonymous namespace)::", ""))


@functools.cache
def name_c_callers() -> None:
    """From now on. Each call from C is then performed at once, while its caller is still on the stack."""
    from immediate.binding.c_entry import perform_at_once

    with contextlib.suppress(AttributeError):  # Only glibc has backtrace.
        causes.c_stacks.append(_Stack().caller)
        perform_at_once(True)

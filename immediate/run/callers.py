"""Name the C function that is making an OpenGL call, where a tool would name a line of Python."""

from __future__ import annotations

import ctypes
import functools
import os
import re
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from itertools import dropwhile
from typing import NamedTuple

from immediate.core.draw import causes
from immediate.run.call_sites import called_from
from immediate.run.elf import Functions

_MOST_FRAMES = 128
_MOST_STACKS = 4096
# Libraries that make calls only on the program's behalf.
_GO_BETWEENS = re.compile(
    r"/lib(c|ffi|pthread|GL|GLX|EGL|OpenGL|GLdispatch|GLU|glut|glfw|SDL2?|python[\d.]+|(GLX|EGL)_immediate)[-.][^/]*$"
    r"|/_ctypes\.[^/]*$"
)
# Those that call OpenGL for reasons of their own. The last is a plugin of Qt's.
_KITS = re.compile(r"/lib(GLU|glut|glfw|SDL2?|Qt\d\w+|qxcb)[-.][^/]*$")
_FFI = re.compile(r"/libffi[-.][^/]*$|/_ctypes\.[^/]*$")


class Origin(NamedTuple):
    """Where a call from C comes from. A part that is not known, or does not apply, is empty."""

    caller: str  # The program's function.
    kit: str  # The library that made the call for it, such as GLU,
    called: str  # and which of that one's functions the program called.
    site: int  # Where that call returns to.


class _Frame(NamedTuple):
    is_python: bool
    is_ffi: bool
    kit: str
    symbol: str
    address: int


class _Object(ctypes.Structure):
    _fields_ = (("path", c_char_p), ("base", c_size_t), ("symbol", c_char_p), ("address", c_size_t))


class _Stack:
    def __init__(self) -> None:
        self._c = ctypes.PyDLL(None)  # It keeps the GIL, so no other thread finds the context in mid-call.
        self._backtrace = self._c.backtrace
        self._python = self._object(ctypes.cast(ctypes.pythonapi.Py_IsInitialized, c_void_p).value or 0).base
        self._names: dict[int, str] = {}
        self._frames: dict[int, _Frame] = {}
        self._origins: dict[bytes, Origin] = {}  # By the addresses on the stack.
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
        return self._caller_in(addresses[: self._backtrace(addresses, _MOST_FRAMES)])

    def origin(self) -> Origin:
        """For a call that has reached Python through a callback of ctypes."""
        addresses = (c_size_t * _MOST_FRAMES)()
        stack = addresses[: self._backtrace(addresses, _MOST_FRAMES)]
        if (key := bytes(addresses)) not in self._origins:
            if len(self._origins) == _MOST_STACKS:
                self._origins.clear()
            self._origins[key] = self._origin_of(stack)
        return self._origins[key]

    def _origin_of(self, stack: list[int]) -> Origin:
        """From the inside: this call of backtrace, Python, the callback, any kit, and the program."""
        frames = dropwhile(lambda frame: not frame.is_python, map(self._frame, stack))
        frames = dropwhile(lambda frame: frame.is_ffi, dropwhile(lambda frame: not frame.is_ffi, frames))
        outermost, site = None, 0
        for frame in frames:
            if not frame.kit:
                site = frame.address
                break
            outermost = frame
        if (target := called_from(site)) > 0 and (called := self._frame(target + 1)).kit:
            outermost = called
        in_kit = (outermost.kit, _readable(outermost.symbol)) if outermost else ("", "")
        return Origin(self._caller_in(stack), *in_kit, site)

    def _frame(self, address: int) -> _Frame:
        if address not in self._frames:
            found, path = self._object(address - 1), _mapped_file(address - 1)
            kit, symbol = _KITS.search(path), (found.symbol or b"").decode(errors="replace")
            is_ffi = bool(_FFI.search(path))
            self._frames[address] = _Frame(found.base == self._python, is_ffi, kit[1] if kit else "", symbol, address)
        return self._frames[address]

    def _caller_in(self, addresses: list[int]) -> str:
        for address in addresses:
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
def _stack() -> _Stack | None:
    try:
        return _Stack()
    except AttributeError:  # Only glibc has backtrace.
        return None


def c_origin() -> Origin:
    return stack.origin() if (stack := _stack()) else Origin("", "", "", 0)


@functools.cache
def name_c_callers() -> None:
    """From now on. Each call from C is then performed at once, while its caller is still on the stack."""
    from immediate.binding.c_entry import perform_at_once

    if stack := _stack():
        causes.c_stacks.append(stack.caller)
        perform_at_once(True)

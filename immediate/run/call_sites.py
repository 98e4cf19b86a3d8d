"""Read from machine code which function of a shared library a call went to. For x86-64 on Linux.

The stack cannot tell, since a function that ends by jumping to another is no longer on it.
"""

from __future__ import annotations

import os
import platform
import re

_THROUGH_TABLE, _DIRECT = b"\xff\x15", b"\xe8"
_STUB = re.compile(rb"(?:\xf3\x0f\x1e\xfa)?\xf2?\xff\x25(.{4})", re.DOTALL)  # A jump through the table of addresses.


def _number(data: bytes) -> int:
    return int.from_bytes(data, "little", signed=True)


def called_from(site: int) -> int:
    """Return the address that the call which returns to `site` went to, or 0 if that is not known."""
    if platform.machine() != "x86_64":
        return 0
    try:
        with open("/proc/self/mem", "rb", buffering=0) as memory:  # A wrong guess is then an error, and not a crash.
            call = os.pread(memory.fileno(), 6, site - 6)
            target = site + _number(call[2:])
            if call[1:2] == _DIRECT and (stub := _STUB.match(os.pread(memory.fileno(), 16, target))):
                target += stub.end() + _number(stub[1])
            elif call[:2] != _THROUGH_TABLE:
                return 0
            return _number(os.pread(memory.fileno(), 8, target))
    except (OSError, OverflowError):
        return 0

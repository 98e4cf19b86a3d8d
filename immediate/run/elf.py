"""Read what the command needs from an executable or a shared library: its processor, and its functions' names."""

from __future__ import annotations

import bisect
import mmap
import struct
from typing import NamedTuple

MAGIC = b"\x7fELF"
_PROCESSORS = {3: "x86", 8: "MIPS", 20: "PowerPC", 21: "PowerPC", 40: "ARM", 62: "x86-64", 183: "ARM", 243: "RISC-V"}
_HEADER = struct.Struct("=16xH22xQ12xH2x")  # The kind of file, and the place and count of its sections.
_SECTION = struct.Struct("=4xI16xQQI20x")  # Its kind, place and size, and the section that has its names.
_SYMBOL = struct.Struct("=IB3xQQ")  # The place of its name, its kind, its address and its size.
_SYMBOL_TABLES, _FUNCTION, _FIXED_ADDRESSES = (2, 11), 2, 2


class Machine(NamedTuple):
    bits: int
    processor: int

    def __str__(self) -> str:
        return f"{self.bits}-bit {_PROCESSORS.get(self.processor, f'(ELF machine {self.processor})')}"


def machine(head: bytes) -> Machine:
    """Take the first 20 bytes of a file, or more."""
    return Machine(32 * head[4], int.from_bytes(head[18:20], "big" if head[5] == 2 else "little"))


class Functions:
    """Those of a 64-bit file that this process has loaded. A stripped file names only the ones that it exports."""

    def __init__(self, path: str, base: int) -> None:
        self._base = base
        self._spans: list[tuple[int, int, int]] = []  # The start, the end and the place of the name.
        try:
            with open(path, "rb") as file:
                self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            self._read()
        except (OSError, ValueError, IndexError, struct.error):  # The loader needs no sections, so they may be wrong.
            self._spans = []

    def _read(self) -> None:
        kind, start, count = _HEADER.unpack_from(self._data)
        self._base *= kind != _FIXED_ADDRESSES
        sections = list(_SECTION.iter_unpack(self._data[start : start + count * _SECTION.size]))
        for kind, start, size, names in sections:
            if kind in _SYMBOL_TABLES:
                for name, info, address, length in _SYMBOL.iter_unpack(self._data[start : start + size]):
                    if info & 15 == _FUNCTION and length:
                        self._spans.append((address, address + length, sections[names][1] + name))
        self._spans.sort()

    def offset(self, address: int) -> int:
        """Return an address as the file has it, and as addr2line takes it."""
        return address - self._base

    def name(self, address: int) -> str:
        offset = self.offset(address)
        place = bisect.bisect_left(self._spans, (offset + 1,)) - 1
        if place < 0 or offset >= self._spans[place][1]:
            return ""
        start = self._spans[place][2]
        return self._data[start : self._data.find(b"\0", start)].decode(errors="replace")

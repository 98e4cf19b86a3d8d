"""What sets a software renderer apart."""

from __future__ import annotations

import os

import numpy as np

_MARKS = ("llvmpipe", "softpipe", "swrast", "swiftshader", "software")
_LARGE_BLOCK = 16 << 20


def is_software(renderer: str) -> bool:
    return any(mark in renderer.lower() for mark in _MARKS)


def ask_for_a_spare_thread() -> None:
    """On two cores, have llvmpipe start three threads. It reads the number as it starts, and a user's own wins.

    The drawing thread still holds its core when it wakes llvmpipe's. Linux then tends to put two threads on the other
    core and to leave them there, so that short frames take half as long again. It does spread three.
    """
    if hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) == 2:
        os.environ.setdefault("LP_NUM_THREADS", "3")


def keep_freed_memory() -> None:
    """Stop the C library from handing a frame's memory back to the system, only to fault it in for the next.

    llvmpipe allocates and frees megabytes for each frame. glibc keeps up to twice the largest block that it has seen
    freed, so one such block, never touched, does it. A program's own MALLOC_TRIM_THRESHOLD_ still wins.
    """
    np.empty(_LARGE_BLOCK, np.uint8)

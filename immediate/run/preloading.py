"""Have the loader put a library into a program and all its children."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from pathlib import Path


def _extended(environment: Mapping[str, str], name: str, entry: str) -> dict[str, str]:
    entries = [each for each in environment.get(name, "").split(":") if each]
    return {**environment, name: ":".join(entries + [entry] * (entry not in entries))}


def preloaded(environment: Mapping[str, str], library: Path) -> dict[str, str]:
    """Return the environment with a library in it, after any that the user preloads."""
    # A program that was built with AddressSanitizer would refuse to start.
    environment = _extended(environment, "ASAN_OPTIONS", "verify_asan_link_order=0")
    if re.search(r"\s", os.fspath(library)):  # LD_PRELOAD has no way to quote a space.
        return _extended(_extended(environment, "LD_LIBRARY_PATH", str(library.parent)), "LD_PRELOAD", library.name)
    return _extended(environment, "LD_PRELOAD", str(library))

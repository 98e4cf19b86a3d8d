"""Say what each compiled file was built from, so that a build can leave out what has not changed.

A file's stamp is a digest of its sources and flags, and whether it is optimised. It is a string inside the file itself,
so it stays true when the file is copied, as from a wheel.
"""

from __future__ import annotations

import hashlib
import os
import sys
from pathlib import Path

# A quick build gives the same results, several times more slowly.
QUICK = os.environ.get("IMMEDIATE_QUICK_BUILD", "0") not in ("", "0")
_QUICK, _OPTIMISED = "quick build of ", "optimised build of "


def digest(*sources: str) -> str:
    return hashlib.sha256("\0".join(sources).encode()).hexdigest()


def stamp(source_digest: str) -> str:
    return f"{_QUICK if QUICK else _OPTIMISED}{source_digest}"


def is_current(built: Path, source_digest: str) -> bool:
    """An optimised file serves where a quick one is asked for, but never the other way round."""
    content = built.read_bytes() if built.exists() else b""
    return any(wanted.encode() in content for wanted in (stamp(source_digest), _OPTIMISED + source_digest))


def quick_extensions() -> list[str]:
    """Name the extensions in this process that are not optimised. An extension's stamp is its docstring."""
    loaded = {name: module for name, module in sys.modules.items() if name.endswith("._compiled")}
    return [name for name, module in loaded.items() if (module.__doc__ or "").startswith(_QUICK)]

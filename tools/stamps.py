"""Say what each compiled file was built from, so that a build can leave out what has not changed.

A file's stamp is a digest of its sources and flags, and whether it is optimised. It is a string inside the file itself,
so it stays true when the file is copied, as from a wheel.
"""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

# A quick build gives the same results, several times more slowly.
QUICK = os.environ.get("IMMEDIATE_QUICK_BUILD", "0") not in ("", "0")
OPTIMISED = "optimised build of "


def digest(*sources: str) -> str:
    return hashlib.sha256("\0".join(sources).encode()).hexdigest()


def stamp(source_digest: str) -> str:
    return f"{'quick build of ' if QUICK else OPTIMISED}{source_digest}"


def is_current(built: Path, source_digest: str) -> bool:
    """An optimised file serves where a quick one is asked for, but never the other way round."""
    content = built.read_bytes() if built.exists() else b""
    return any(wanted.encode() in content for wanted in (stamp(source_digest), OPTIMISED + source_digest))

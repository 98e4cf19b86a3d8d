"""File names for snapshots. Each depends on its own test alone, and is distinct and legal on every file system."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Sequence

_LONGEST = 64  # Windows allows 260 characters for the whole path.
_PLAIN_TEST = re.compile(r"[a-z0-9_]+(\[[a-z0-9_.-]+\])?")
_PLAIN_WORD = re.compile(r"[a-z0-9_][a-z0-9_-]*")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)($|\.)", re.IGNORECASE)


def folder_name(module: str) -> str:
    """Return the name of the folder for a test file's snapshots."""
    stem = module.removesuffix(".py")
    return _portable(stem, bool(_PLAIN_WORD.fullmatch(stem)), [module])


def file_stem(test: Sequence[str], label: str | None) -> str:
    """Return a snapshot's name. `test` holds the classes, then the function with its parameters' id."""
    readable = ".".join(test).removesuffix("]").replace("[", "-") + ("" if label is None else f"@{label}")
    plain = len(test) == 1 and _PLAIN_TEST.fullmatch(test[0]) and (label is None or _PLAIN_WORD.fullmatch(label))
    return _portable(readable, bool(plain), [*test, label])


def _portable(readable: str, plain: bool, identity: list[str | None]) -> str:
    """Add a digest, unless the name alone is unambiguous even where case is ignored. No plain name has a plus."""
    if plain and len(readable) <= _LONGEST and not _WINDOWS_DEVICE.match(readable):
        return readable
    safe = re.sub(r"[^A-Za-z0-9_.@-]+|^[.-]|^$", "_", readable)
    safe = f"_{safe}" if _WINDOWS_DEVICE.match(safe) else safe
    return f"{safe[:_LONGEST]}+{hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:10]}"

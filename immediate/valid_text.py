"""Make a user's text fit to be printed or written.

Python holds each byte of a file name that it cannot decode as a lone surrogate, which no encoding accepts. Everything
that immediate prints or writes shows such a byte as `\\xe9`.
"""

from __future__ import annotations

import json
import re
from typing import TextIO

_SURROGATE = re.compile("[\ud800-\udfff]")
# An escaped backslash, or a run of escaped surrogates, some of which may be pairs.
_JSON_ESCAPES = re.compile(r"\\\\|(?:\\ud[89a-f]..)+")


def _spelled_out(surrogate: re.Match[str]) -> str:
    code = ord(surrogate[0])
    return f"\\x{code - 0xDC00:02x}" if 0xDC80 <= code <= 0xDCFF else f"\\u{code:04x}"


def valid_text(text: str) -> str:
    return _SURROGATE.sub(_spelled_out, text)


def valid_json(dumped: str) -> str:
    """Do the same to each string in a result of `json.dumps`, where a strict parser would reject a lone surrogate."""
    return _JSON_ESCAPES.sub(lambda found: json.dumps(valid_text(json.loads(f'"{found[0]}"')))[1:-1], dumped)


def print_line(line: str, stream: TextIO | None, end: str = "\n") -> None:
    """Print a line at once, with an escape for each character that the stream's encoding lacks."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(valid_text(line).encode(encoding, "backslashreplace").decode(encoding), end=end, file=stream, flush=True)

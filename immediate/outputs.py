"""Files that are written whole or not at all."""

from __future__ import annotations

import os
from pathlib import Path

from immediate.errors import Refusal


class Output:
    """Write to `partial`, then `keep` it. Making one refuses a path that cannot be written."""

    def __init__(self, given: str) -> None:
        self.given = given
        self.path = Path(given).expanduser().resolve()  # The program may change the working folder.
        self.partial = self.path.with_name(f".immediate-{os.getpid()}{self.path.suffix}")
        try:
            if self.path.exists() and not self.path.is_file():
                raise Refusal(f"cannot write {given!r}: it is not a plain file")
            self.partial.touch()
            self.partial.unlink()
        except OSError as error:
            raise self.failure(error) from None

    def failure(self, error: OSError) -> Refusal:
        return Refusal(f"cannot write {self.given!r}: {error.strerror or error}")

    def write(self, data: bytes) -> None:
        """Write all of the file at once, or raise Refusal."""
        try:
            self.partial.write_bytes(data)
            self.keep()
        except OSError as error:
            raise self.failure(error) from None
        finally:
            self.discard()

    def keep(self) -> None:
        self.partial.replace(self.path)

    def discard(self) -> None:
        self.partial.unlink(missing_ok=True)

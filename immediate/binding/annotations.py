"""The annotations of a command's body. Each says what the entry makes of an argument, or what the table adds to them.

tools/generate.py reads them, and tools/link.py gives each its C type.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

GLenum: TypeAlias = int
Mode: TypeAlias = int  # An enum that errors show as a primitive mode.
Unsigned: TypeAlias = int
Integer: TypeAlias = int
Bytes: TypeAlias = int  # A size or an offset, which may need more than 32 bits.
Boolean: TypeAlias = int
Number: TypeAlias = float
Single: TypeAlias = float  # Rounded to 32 bits. A display list stores all of such a body's numbers in 32 bits.
Numbers: TypeAlias = Any  # A pointer to the rest of the call's numbers. Up to four, missing ones are 0, 0, 0, 1.
Values: TypeAlias = bytes  # A copy of the array whose length the parameter `count` gives.

# These come from the command's name or its row, and not from the caller.
FirstDigit: TypeAlias = int  # The 2 of glUniformMatrix2x3fv.
LastDigit: TypeAlias = int  # Its 3.
Suffix: TypeAlias = int  # Its GL_FLOAT.
Given: TypeAlias = int  # The value that the row has under the parameter's name.

# Results.
Location: TypeAlias = int  # -1 after an error.
WaitStatus: TypeAlias = int  # GL_WAIT_FAILED after an error.
# A body with this result runs at once, to read the program's memory. It returns the rest of its work, which a
# display list can store, or None if none is left.
Action: TypeAlias = Callable[[], None] | None

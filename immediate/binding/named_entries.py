"""The entry of each command in the table, by its name. `load_table` fills this."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from immediate.binding.python_entry import Entry

entries: dict[str, Entry] = {}

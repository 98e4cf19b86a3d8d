"""Where the vendor library enters Python, when a process makes its first context."""

from __future__ import annotations

from immediate.importing import standard_modules_first


def join(handle: int, embedded: bool) -> None:
    """`embedded` says that the program is not Python, and that the vendor library has just started this one."""
    with standard_modules_first():
        from immediate.vendor.library import connect

    connect(handle)

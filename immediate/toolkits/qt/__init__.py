"""PySide and PyQt, where there is no vendor library.

Qt draws in the same context as the program, so a canvas only borrows it, and flushes before Qt gets its turn.
"""

from __future__ import annotations

from types import ModuleType

from immediate.toolkits.qt import contexts, formats, functions, painters, qgl, widgets


def hook(module: ModuleType) -> None:
    """Hook the classes of one of Qt's modules. Qt 5 and Qt 6 keep them in different ones."""
    for part in (formats, contexts, painters, functions, qgl, widgets):  # The last derives from hooked classes.
        part.hook(module)

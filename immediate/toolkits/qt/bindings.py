"""What differs between PySide and PyQt."""

import sys
from typing import Any


def sibling(kind: type, name: str) -> Any:
    """Return a module, such as QtGui, of the binding that one of Qt's own classes is from."""
    return sys.modules[f"{kind.__module__.partition('.')[0]}.{name}"]

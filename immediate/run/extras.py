"""The optional dependencies, each of which one subcommand needs."""

from __future__ import annotations

import importlib.util

from immediate.errors import Refusal


def require(extra: str, module: str, package: str) -> None:
    """Refuse to go on without a package. The extra that brings it has the subcommand's name."""
    if not importlib.util.find_spec(module):
        raise Refusal(f'{extra} needs {package}; install the extra that brings it: pip install "immediate[{extra}]"')

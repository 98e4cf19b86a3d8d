"""Make the functions that programs call: from the table of commands, or from a function of GLU, GLUT or our own."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, ParamSpec, cast

from immediate import core
from immediate.binding.c_entry import admit_from_c
from immediate.binding.named_entries import entries
from immediate.binding.python_entry import Entry
from immediate.core import rows
from immediate.core.rows import Reading, Row
from immediate.errors import UnsupportedError
from immediate.generated import constants

Parameters = ParamSpec("Parameters")


def load_table(table: Sequence[tuple[Any, ...]], docs: dict[str, str]) -> dict[str, Any]:
    """Return a function for each row, by name. `docs` has the docstring of each body."""
    decoders: dict[str, int] = {}
    vectorcalls: dict[str, int] = {}
    if core.COMPILED:
        from immediate.generated.decoders import decoders
        from immediate.generated.python_entries import vectorcalls
    functions, module_named = {}, functools.cache(importlib.import_module)
    for row in (Row(*fields) for fields in table):
        place, _, name = row.body.rpartition(".")
        module, decoder = module_named(f"immediate.{place}"), decoders.get(row.body, 0)
        family = getattr(module, row.family) if row.family else None
        entry = entries[row.name] = Entry(row, None if decoder else getattr(module, name), decoder, family)
        admit_from_c(entry)
        functions[row.name] = entry.as_function(docs[row.body], vectorcalls.get(row.name, 0))
    return functions


def as_command(function: Callable[Parameters, Any], anywhere: bool = False) -> Callable[Parameters, None]:
    """Give a function the entry and the gate of a GL command. A display list stores the Action that it returns, if any.

    Its annotations are a body's, but it takes no context.
    """
    code, annotations = function.__code__, function.__annotations__
    names = code.co_varnames[: code.co_argcount]
    passes, readings = "", []
    for name in names:
        kind, letter = rows.SCALARS.get(annotations[name], ("", "d"))
        place = len(passes) - passes.count("d")
        readings.append(Reading(rows.READ_NUMBER, getattr(constants, kind), place) if kind else Reading(rows.READ_DATA))
        passes += letter
    header = rows.ANYWHERE * anywhere | (rows.LISTED | rows.CAPTURES) * (annotations["return"] == "Action")
    shown = "".join(rows.SHOWN_AS.get(annotations[name], " ") for name in names)
    row = Row(
        function.__name__, header, passes, (), tuple(map(tuple, readings)), names, function.__defaults__ or (), shown
    )
    return cast("Callable[Parameters, None]", functools.update_wrapper(Entry(row, function, 0, None), function))


def not_supported(name: str, reason: str) -> Callable[..., NoReturn]:
    def refuse(*arguments: Any, **keywords: Any) -> NoReturn:
        raise UnsupportedError(f"{name}: immediate does not support this function. {reason}")

    refuse.__name__ = refuse.__qualname__ = name
    refuse.__module__ = "immediate.glut" if name.startswith("glut") else "immediate.gl"  # Where pickle looks for it.
    refuse.__doc__ = "Not supported: raises immediate.UnsupportedError."
    return refuse

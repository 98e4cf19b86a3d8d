"""What generate.py writes as data: the table of commands, the constants, and the public module with its stubs."""

from __future__ import annotations

import re
import runpy
from collections.abc import Iterable, Mapping
from pathlib import Path

from generation.bodies import Body
from generation.layouts import Layout, rows

_C_TYPES = [
    name for name in runpy.run_path(str(Path(__file__).parents[2] / "immediate/binding/c_types.py")) if name[:2] == "GL"
]
_RESULTS = {"None": "None", "Action": "None", "int": "int", "Location": "int", "WaitStatus": "int", "bytes": "bytes"}
_IMPORTS = """\
from immediate.binding.c_types import *
from immediate.errors import GLError
from immediate.generated.constants import *
from immediate.generated.unsupported import *
"""


def constants_module(constants: Mapping[str, str]) -> str:
    lines = "".join(f"{name} = {value}\n" for name, value in constants.items())
    return f'"""The constants of OpenGL 1.0 to 3.3, and of the extensions."""\n\n{lines}'


def unsupported_module(refused: Mapping[str, str]) -> str:
    lines = "".join(f'{name} = not_supported("{name}", "{reason}")\n' for name, reason in refused.items())
    doc = "The commands that raise UnsupportedError."
    return f'"""{doc}"""\n\nfrom immediate.binding.public_functions import not_supported\n\n{lines}'


def opcodes_module(opcodes: Mapping[Body, int], layouts: Mapping[str, Layout]) -> str:
    names = {
        re.sub(r"(?<=[a-z])(?=[A-Z])", "_", body.function.removeprefix("gl")): code for body, code in opcodes.items()
    }
    lines = "".join(f"OP_{name.upper()} = {code}\n" for name, code in {"action": 0, **names}.items())
    attribute = f"ATTRIBUTE_HEADER = {layouts['glVertex4f'].row.header}  # With any slot.\n"
    return f'"""The number by which a record names its body."""\n\n{lines}\n{attribute}'


def table_module(layouts: Mapping[str, Layout]) -> str:
    table = "".join(f"    {tuple(layout.row)!r},\n" for layout in layouts.values())
    docs = "".join(
        f"    {body.path!r}: {body.doc!r},\n" for body in dict.fromkeys(each.body for each in layouts.values())
    )
    doc = "The table of commands, as immediate/core/rows.py describes it, and the docstring of each body."
    typed = "from typing import Any\n\nTABLE: tuple[tuple[Any, ...], ...]"
    return f'"""{doc}"""\n\n{typed} = (\n{table})\n\nDOCS = {{\n{docs}}}\n'


def _ending(aliases: Mapping[str, str], *names: Iterable[str]) -> str:
    spellings = "".join(f"{name} = {adopted}\n" for name, adopted in sorted(aliases.items()))
    everything = sorted(["GLError", *_C_TYPES, *aliases, *(name for some in names for name in some)])
    return f"\n{spellings}\n__all__ = [\n" + "".join(f'    "{name}",\n' for name in everything) + "]\n"


def gl_module(
    layouts: Mapping[str, Layout], aliases: Mapping[str, str], refused: Iterable[str], constants: Iterable[str]
) -> str:
    doc = "OpenGL's functions and constants, for `from immediate.gl import *`. gl.pyi shows each function."
    imports = "from immediate.binding.public_functions import load_table\n"
    imports += "from immediate.generated.command_rows import DOCS, TABLE\n"
    loading = "\nglobals().update(load_table(TABLE, DOCS))\n"
    return f'"""{doc}"""\n\n{_IMPORTS}{imports}{loading}{_ending(aliases, layouts, refused, constants)}'


def _stub(layout: Layout) -> str:
    row = layout.row
    scalar = [reading.how in (rows.READ_NUMBER, rows.READ_NAMED_NUMBER) for reading in layout.readings]
    scalar += [False] * (len(row.parameters) - len(scalar))
    defaults = [""] * (len(row.parameters) - len(row.defaults)) + [f" = {value}" for value in row.defaults]
    parts = zip(row.parameters, scalar, defaults, strict=True)
    parameters = ", ".join(
        f"{name}: {'Scalar' if is_scalar else 'Data'}{default}" for name, is_scalar, default in parts
    )
    doc = layout.body.doc.replace("\n", "\n    ").replace("    \n", "\n")
    return f'\ndef {row.name}({parameters}) -> {_RESULTS.get(layout.body.result, "Any")}:\n    """{doc}"""\n'


def gl_stubs(
    layouts: Mapping[str, Layout], aliases: Mapping[str, str], refused: Iterable[str], constants: Iterable[str]
) -> str:
    imports = "from typing import Any\n\nfrom immediate.binding.arguments import Data, Scalar\n"
    stubs = "".join(map(_stub, layouts.values()))
    return f"{imports}{_IMPORTS}{stubs}{_ending(aliases, layouts, refused, constants)}"

"""The driver's function table: a typed call for each function that the typed modules of core/device use."""

from __future__ import annotations

import re
from pathlib import Path

from generation.registry import Khronos

# By a signature's letter: the type in C and in Cython. An address is a number.
_TYPES = {
    "v": ("void", "void"),
    "B": ("unsigned char", "uchar"),
    "i": ("int", "int"),
    "I": ("unsigned", "uint"),
    "n": ("Py_ssize_t", "Py_ssize_t"),
    "f": ("float", "float"),
    "d": ("double", "double"),
    "p": ("size_t", "size_t"),
}
_LONG_DRAW = "count >= 4096"  # A software renderer takes long enough over this many indices to let other threads run.
# The calls that may take long, and when they do.
_WITHOUT_GIL = {
    "glDraw(?!Buffer).*": _LONG_DRAW,
    "gl(Copy)?Tex(Sub)?Image[23]D": "width >= 128 and height >= 128",
    "glFinish|glFlush|glGetQueryObjectui(64)?v|glReadPixels|glGetTexImage|glGenerateMipmap|glBlitFramebuffer": "",
}

_HEAD = '''"""The driver's functions: called by their addresses when compiled, and through ctypes when interpreted."""

# mypy takes a C array for a number.
# mypy: disable-error-code="index"

from typing import Any

import cython

if cython.compiled:
    from cython.cimports.immediate.generated.driver_types import (
{types}    )

FUNCTION_NUMBERS = {{
{numbers}}}


@cython.final
@cython.cclass
class Functions:
    driver: Any
    addresses: cython.size_t[{count}]

    def __init__(self, driver: Any) -> None:
        self.driver = driver
        if cython.compiled:
            for name, number in FUNCTION_NUMBERS.items():
                self.addresses[number] = driver.address(name) if driver.has(name) else 0
'''
_METHOD = """
    @cython.cfunc
    @cython.inline
    def {name}({parameters}) -> {result}:
        if not cython.compiled{absent}:
            {interpreted}
{compiled}"""
_SEND = '''
    @cython.cfunc
    def send(self, function: cython.int, arguments: cython.p_double) -> None:
        """Call one of the functions that set state, by its number."""
'''
_SET_UNIFORM = '''
    @cython.cfunc
    def set_uniform(self, function: cython.int, location: cython.int, count: cython.int, value: cython.size_t) -> None:
        """Call one of the glUniform functions that take an array, by its number."""
'''


def _method(name: str, number: int, signature: str, parameters: list[str], everywhere: bool) -> str:
    """If the driver lacks a function that is not `everywhere`, the way through ctypes says so."""
    typed = [f"{each}: cython.{_TYPES[letter][1]}" for each, letter in zip(parameters, signature[1:], strict=True)]
    arguments, returns = ", ".join(parameters), signature[0] != "v"
    call = f"{'return ' * returns}cython.cast(Function_{signature}, self.addresses[{number}])({arguments})"
    condition = next((when for pattern, when in _WITHOUT_GIL.items() if re.fullmatch(pattern, name)), None)
    released, plain = f"            with cython.nogil:\n                {call}\n", f"            {call}\n"
    if condition:
        compiled = f"        elif {condition}:\n{released}        else:\n{plain}"
    else:
        compiled = f"        else:\n{plain if condition is None else released}"
    through_ctypes = f"self.driver.{name}({arguments})"
    return _METHOD.format(
        name=name,
        absent="" if everywhere else f" or not self.addresses[{number}]",
        parameters=", ".join(["self", *typed]),
        result=f"cython.{_TYPES[signature[0]][1]}" if returns else "None",
        interpreted=f"return {through_ctypes} or 0" if returns else through_ctypes,
        compiled=compiled,
    )


def _switch(calls: dict[int, str]) -> str:
    cases = (f"function == {number}:\n            self.{call}\n" for number, call in calls.items())
    return "        if " + "        elif ".join(cases)


def _from_doubles(signature: str) -> str:
    return ", ".join(
        f"arguments[{place}]" if letter in "fd" else f"cython.cast(cython.longlong, arguments[{place}])"
        for place, letter in enumerate(signature[1:])
    )


def driver_table(khronos: Khronos, signatures: dict[str, str], device: Path) -> dict[str, str]:
    """Return the files. A module calls a function as `functions.glName(...)`, or names it in quotes for `send`."""
    sources = "".join(path.read_text(encoding="utf-8") for path in sorted(device.rglob("*.py")))
    rows = "".join((device / name).read_text(encoding="utf-8") for name in ("state_rows.py", "host.py"))
    sent = sorted(set(re.findall(r'"(gl[A-Z]\w+)"', rows)))
    core = khronos.required("command", 3.3)
    setters = sorted(name for name in core if re.fullmatch(r"glUniform(Matrix)?\d\w+v", name))
    names = sorted({*re.findall(r"functions\.(gl\w+)\(", sources), *sent, *setters})
    signatures = {name: signatures[name].replace("o", "p") for name in names}
    kinds, parameters = sorted(set(signatures.values())), khronos.parameters(names)

    text = _HEAD.format(
        types="".join(f"        Function_{kind},\n" for kind in kinds),
        numbers="".join(f'    "{name}": {number},\n' for number, name in enumerate(names)),
        count=len(names),
    )
    embedded = khronos.embedded_commands(3.0)
    text += "".join(
        _method(name, number, signatures[name], parameters[name], name in embedded) for number, name in enumerate(names)
    )
    text += _SEND + _switch({names.index(name): f"{name}({_from_doubles(signatures[name])})" for name in sent})
    text += _SET_UNIFORM + _switch(
        {names.index(name): f"{name}(location, count, {'False, ' * ('Matrix' in name)}value)" for name in setters}
    )
    declarations = "".join(
        f"ctypedef {_TYPES[kind[0]][0]} (__stdcall *Function_{kind})"
        f"({', '.join(_TYPES[letter][0] for letter in kind[1:])}) noexcept nogil\n"
        for kind in kinds
    )
    return {"driver_functions.py": text, "driver_types.pxd": declarations}

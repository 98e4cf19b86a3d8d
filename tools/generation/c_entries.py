"""What generate.py writes for calls from C: a function for each command, with that command's own signature."""

from __future__ import annotations

from collections.abc import Mapping

from generation.layouts import Layout, rows
from generation.python_entries import payload_text

_HEAD = '''\
"""The entries that C code calls. Only the extension has this module."""

import cython

from immediate.binding.c_entry import call_with_gil, compiled_entries, enqueue, enqueue_error, enqueue_named, word_for
from immediate.binding.numbers import from_integer
from immediate.generated.constants import GL_INVALID_VALUE
'''
_ENTRY = """

@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def c_{name}({parameters}) -> cython.{result}:
{lines}

compiled_entries["{name}"] = cython.cast(cython.size_t, cython.cast(cython.p_void, c_{name}))
"""
# Cython's types, by a signature's letter.
_TYPES = {
    **{"b": "schar", "B": "uchar", "h": "short", "H": "ushort", "i": "int", "I": "uint", "f": "float", "d": "double"},
    **{"q": "longlong", "Q": "ulonglong", "n": "Py_ssize_t", "p": "size_t", "o": "size_t", "v": "void"},
}
_POINTED_TO = {
    **{"GLbyte": "schar", "GLubyte": "uchar", "GLboolean": "uchar", "GLshort": "short", "GLushort": "ushort"},
    **{"GLint": "int", "GLuint": "uint", "GLfloat": "float", "GLdouble": "double"},
}
_GL_BOOL, _FLOATS = 0x8B56, (0x1406, 0x140A)


def _number(value: str, kind: int, normalized: bool, letter: str) -> str:
    if kind == _GL_BOOL:
        return f"{value} != 0"
    return value if kind in _FLOATS or letter in "fd" else f"from_integer({value}, {kind:#x}, {normalized})"


def _queueing(layout: Layout, names: list[str], letters: str) -> list[str]:
    header, values, last = layout.row.header, {}, "enqueue({header}, payload)"
    for name, letter, (how, kind, place, size, normalized, _) in zip(names, letters, layout.readings, strict=True):
        if how == rows.READ_NUMBER:
            values[place] = _number(name, kind, normalized, letter)
        elif how == rows.READ_VECTOR:
            values |= {place + i: _number(f"{name}[{i}]", kind, normalized, letter) for i in range(size)}
        else:
            pointer, most = (name, 4) if how == rows.READ_NAMED_VECTOR else (f"cython.address({name})", 1)
            last = f"enqueue_named({{header}}, payload, {place}, {pointer}, {kind:#x}, {most})"
    lines = ["payload = cython.declare(cython.double[{}], {})".format(*payload_text(layout, values))]
    if pointers := [name for name, letter in zip(names, letters, strict=True) if letter == "p"]:
        lines[:0] = [
            f"if not ({' and '.join(pointers)}):",
            f"    enqueue_error({header}, GL_INVALID_VALUE)",
            "    return",
        ]
    return [*lines, last.format(header=header)]


def _with_gil(layout: Layout, names: list[str], signature: str) -> list[str]:
    words = [f"word_for({name})" if letter in "fd" else name for name, letter in zip(names, signature[1:], strict=True)]
    call = f'call_with_gil({layout.row.header >> rows.ROW_SHIFT}, b"{signature}", words)'
    declared = f"words = cython.declare(cython.longlong[{len(words) or 1}], [{', '.join(words) or 0}])"
    return [declared, call if signature[0] == "v" else f"return {call}"]


def module(layouts: Mapping[str, Layout], signatures: Mapping[str, str]) -> str:
    text = _HEAD
    for name, layout in layouts.items():
        if signature := signatures.get(name):
            letters = signature[1:]
            names, types = [chr(ord("a") + place) for place in range(len(letters))], [*map(_TYPES.get, letters)]
            if layout.queued:
                pairs = zip(layout.given, types, strict=True)
                types = [f"p_{_POINTED_TO[each.type]}" if each.pointer else type for each, type in pairs]
            lines = _queueing(layout, names, letters) if layout.queued else _with_gil(layout, names, signature)
            parameters = ", ".join(f"{each}: cython.{type}" for each, type in zip(names, types, strict=True))
            body = "".join(f"    {line}\n" for line in lines)
            text += _ENTRY.format(name=name, parameters=parameters, result=_TYPES[signature[0]], lines=body)
    return text

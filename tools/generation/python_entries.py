"""What generate.py writes for the extension's calls from Python: the decoders, and the unrolled entries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from generation.bodies import expanded
from generation.layouts import Layout, rows

# These come thousands of times a frame. Any other command would not repay the time that compiling its entry takes.
UNROLLED = """
    glBegin glEnd glVertex{2,3}{s,i,f,d}{,v} glVertex4{f,d}{,v} glNormal3{f,d}{,v} glColor{3,4}{ub,f,d}{,v}
    glSecondaryColor3f{,v} glTexCoord2{s,i,f,d}{,v} glTexCoord{1,3,4}f{,v} glMultiTexCoord{2,3}f{,v}
    glVertexAttrib{1,2,3,4}f{,v} glMaterialf{,v} glRect{i,f} glTranslate{,f,d} glRotate{,f,d} glScale{,f,d}
    glPushMatrix glPopMatrix glLoadIdentity glMatrixMode glCallList glEnable glDisable glBindTexture
    glMultMatrixf glFrontFace glDrawArrays glUniform{1,2,3,4}f glUniform1i glUniform{3,4}fv glUniformMatrix4fv
    glDrawElements gl{Vertex,Normal,Color,TexCoord}Pointer gl{En,Dis}ableClientState glBindBuffer glBindVertexArray
    glIsEnabled glBlendFunc glDepthMask glShadeModel glLineWidth glTexParameter{i,f} glTexEnv{i,f}
    glStencilFunc glStencilOp glStencilMask glLineStipple glPolygonMode glDepthFunc glPixelStorei glLightModeli
    glBindBufferBase glBindBufferRange glBindSampler glVertexAttribPointer glVertexAttribDivisor glUseProgram
    glRasterPos{2,3}f glWindowPos2i glAlphaFunc glCullFace glColorMaterial gl{En,Dis}ablei glIsEnabledi
    glColorP4ui glHint glGetString gl{Push,Pop}ClientAttrib
"""

_DECODER = """

@cython.cfunc
{inline}def {decoder}(context: Context, payload: cython.p_double, objects: Any) -> Any:
    {call}


decoders["{path}"] = cython.cast(cython.size_t, cython.cast(cython.p_void, {decoder}))
"""
_ENTRY = """

@cython.cfunc
@cython.inline
def unpack_{name}(entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t) -> Any:
    payload = cython.declare(cython.double[{length}])
{lines}    return enter(entry, {header}, cython.cast(cython.p_void, {decoder}), payload, {objects})


@cython.cfunc
@cython.exceptval(check=False)
def python_{name}(
    entry: cython.p_void, arguments: cython.p_void, count: cython.Py_ssize_t, keywords: cython.p_void
) -> cython.p_void:
    unpacker = cython.cast(cython.p_void, unpack_{name})
    return take_vectorcall(entry, arguments, count, keywords, count == {count}, unpacker)


vectorcalls["{name}"] = cython.cast(cython.size_t, cython.cast(cython.p_void, python_{name}))
"""


def _decoder_of(layout: Layout) -> str:
    return f"decode_{layout.body.function}"


def _imports(names: Iterable[tuple[str, str]]) -> str:
    return "".join(f"from immediate.{module} import {name}\n" for module, name in sorted(set(names)))


def payload_text(layout: Layout, values: Mapping[int, str]) -> tuple[int, str]:
    """Return the length and the contents of a local payload. A narrow record takes one number more for its padding."""
    numbers = [values.get(place, str(number)) for place, number in enumerate([*layout.row.payload, 0])]
    return len(numbers), f"[{', '.join(numbers)}]"


def _passed(passes: str) -> Iterator[str]:
    place = taken = 0
    for letter in passes:
        forms = {"i": "whole(payload[{}])", "b": "payload[{}] != 0", "v": "cython.address(payload[{}])"}
        forms |= {"c": "context", "d": "objects" if passes.count("d") == 1 else f"cython.cast(tuple, objects)[{taken}]"}
        yield forms.get(letter, "payload[{}]").format(place)
        place, taken = place + (letter not in "cd"), taken + (letter == "d")


def decoders_module(layouts: Mapping[str, Layout]) -> str:
    typed = {layout.body: layout for layout in layouts.values() if layout.body.typed}
    unrolled = {layouts[name].body for name in expanded(UNROLLED)}
    text = '"""What calls each typed body with a payload. Only the extension has this module."""\n\n'
    text += "from typing import Any\n\nimport cython\n\n"
    text += _imports(
        [*((body.module, body.function) for body in typed), ("core.state.context", "Context"), ("memory", "whole")]
    )
    text += "\ndecoders: dict[str, int] = {}  # Their addresses.\n"
    for body, layout in typed.items():
        call = f"{body.function}({', '.join(_passed(layout.row.passes))})"
        call = call if body.result == "None" else f"return {call}"
        inline = "@cython.inline\n" * (body in unrolled)  # Its entry can then keep the payload in registers.
        text += _DECODER.format(decoder=_decoder_of(layout), call=call, path=body.path, inline=inline)
    return text


def _unpacking(layout: Layout) -> Iterator[str]:
    """An argument that is not plain sends the call the general way."""
    yield from (f"payload[{place}] = {number}" for place, number in enumerate([*layout.row.payload, 0]))
    yield "calling.held = entry.held_name"
    for number, (how, kind, place, size, normalized, _) in enumerate(layout.readings):
        item = "item" if number else "item: cython.p_void"
        yield f"{item} = cython.cast(cython.pointer[cython.p_void], arguments)[{number}]"
        value = "cython.cast(object, item)"  # Cython counts no reference to this.
        if how == rows.READ_NUMBER:
            yield f"if not take_plain_number({value}, {kind:#x}, {normalized}, cython.address(payload[{place}])):"
            yield "    return unpack_any(entry, arguments, count)"
        elif how == rows.READ_VECTOR:
            numbers = f"{size}, cython.address(payload[{place}])"
            yield f"if not take_plain_vector({value}, {kind:#x}, {normalized}, {numbers}):"
            yield "    return unpack_any(entry, arguments, count)"
        elif how == rows.READ_DATA:
            yield f"data{number} = {value}"
        elif how == rows.READ_VALUES:
            yield f"data{number} = read_values({value}, max(whole(payload[{place}]), 0) * {size}, {kind:#x})"
        else:
            yield f"if not read_named(entry, {value}, {kind:#x}, {how == rows.READ_NAMED_VECTOR}, payload, {place}):"
            yield "    return None"


def entries_module(layouts: Mapping[str, Layout]) -> str:
    unrolled = [layouts[name] for name in expanded(UNROLLED)]
    text = '"""The unpacking of the commonest calls from Python, unrolled. Only the extension has this module."""\n\n'
    text += "from typing import Any\n\nimport cython\n\n"
    text += _imports(
        [
            *(("binding.python_entry", name) for name in "Entry enter read_named take_vectorcall unpack_any".split()),
            *(("binding.vectors", name) for name in ("read_values", "take_plain_number", "take_plain_vector")),
            *(("generated.decoders", _decoder_of(layout)) for layout in unrolled),
            *(("core.draw.causes", "calling"), ("memory", "whole")),
        ]
    )
    text += "\nvectorcalls: dict[str, int] = {}  # Their addresses.\n"
    for layout in unrolled:
        length = len(layout.row.payload) + 1
        lines = "".join(f"    {line}\n" for line in _unpacking(layout))
        fields = {"name": layout.row.name, "header": layout.row.header, "count": len(layout.readings)}
        held = [n for n, each in enumerate(layout.readings) if each[0] in (rows.READ_DATA, rows.READ_VALUES)]
        objects = f"({', '.join(f'data{number}' for number in held)})" if held else None
        text += _ENTRY.format(objects=objects, length=length, lines=lines, decoder=_decoder_of(layout), **fields)
    return text

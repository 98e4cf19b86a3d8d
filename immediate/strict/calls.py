"""Say what is wrong with a call, for a core profile. Each function has only the rules that can apply to it."""

from __future__ import annotations

import ctypes
import functools
import re
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from immediate.binding.arguments import Memory, read_numbers
from immediate.binding.named_entries import entries
from immediate.check.replacements import instead_of_function
from immediate.core.objects.names import Objects
from immediate.core.state.context import Context, binding_number
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.generated.commands import COMMANDS
from immediate.generated.core_names import SIGNATURES
from immediate.strict.enums import enum_fault, mode_fault
from immediate.strict.shaders import shader_faults
from immediate.strict.vertices import CLIENT_ARRAYS, NO_VERTEX_ARRAY, draw_faults

Arguments: TypeAlias = Mapping[str, Any]  # By the names of the parameters.
Rule: TypeAlias = Callable[[Context, Arguments], Iterable[str]]

_SUFFIX = re.compile(r"(?<=[a-z\d])(?!\dD)[A-Z]{2,}$|(?<=\dD)[A-Z]{2,}$")
_ASSEMBLY = re.compile(r"gl(Bind|Gen|Delete|Is|Get)?Program(s|String|iv|(Env|Local)Parameter\w+)?(ARB|NV|EXT)")
_DRAW = re.compile(r"gl(Multi)?Draw(Arrays|(Range)?Elements)\w*")
_WRAP_NAMES = (gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T, gl.GL_TEXTURE_WRAP_R)
_UNREADABLE = (TypeError, ValueError, OverflowError, LookupError, CommandError)  # The call itself says what is wrong.
# By the command that binds one: the parameter that names an object, and where those objects are.
_BINDERS: dict[str, tuple[str, Callable[[Context], Objects[Any]]]] = {
    "glBindTexture": ("texture", lambda context: context.group.textures),
    **dict.fromkeys(
        ("glBindBuffer", "glBindBufferBase", "glBindBufferRange"), ("buffer", lambda context: context.group.buffers)
    ),
    "glBindRenderbuffer": ("renderbuffer", lambda context: context.group.renderbuffers),
    "glBindFramebuffer": ("framebuffer", lambda context: context.framebuffers),
    **dict.fromkeys(("glBeginQuery", "glQueryCounter"), ("id", lambda context: context.queries)),
}
# For each name that a context has bound, by its parameter: whether a glGen function gave it.
_given: weakref.WeakKeyDictionary[Context, dict[tuple[str, int], bool]] = weakref.WeakKeyDictionary()


def name_fault(name: str, command: str) -> str:
    """`command` is the one that the function is a spelling of."""
    if command != "glGetPointerv" and (advice := instead_of_function(command)):  # Debug output has brought that back.
        return f"{'depends on calls that core removed' if name.startswith('glu') else 'removed from core'} ({advice})"
    if name in ("glXUseXFont", "glXCopyContext"):
        return "depends on state that core removed"
    if name == "glVertices":
        return "only immediate has it (draw from a vertex buffer)"
    if name.startswith(("glu", "glX", "egl")) or not _SUFFIX.search(name) or ("Debug" in name and name in SIGNATURES):
        return ""
    if _ASSEMBLY.fullmatch(name):
        return "assembly programs are not in core (write GLSL)"
    if command in SIGNATURES and not _SUFFIX.search(command):
        return f"an extension's name for the function, which a core driver may lack (use {command})"
    return "belongs to an extension that core lacks"


def _of_enum(command: str, parameter: str, context: Context, given: Arguments) -> Iterator[str]:
    yield enum_fault(command, parameter, int(given[parameter]))


def _of_mode(context: Context, given: Arguments) -> Iterator[str]:
    yield mode_fault(int(given["mode"]))


def _of_border(context: Context, given: Arguments) -> Iterator[str]:
    if given["border"]:
        yield "a texture's border is not in core (use 0, and GL_CLAMP_TO_BORDER)"


def _of_wrap(command: str, context: Context, given: Arguments) -> Iterator[str]:
    if given["pname"] in _WRAP_NAMES:
        value = given["param" if "param" in given else "params"]
        if not isinstance(value, int | float | np.number):
            [value] = read_numbers(value, 1, np.float32 if command.endswith("fv") else np.int32)
        yield enum_fault(command, "param", int(value))


def _of_draw_buffers(context: Context, given: Arguments) -> Iterator[str]:
    buffers = given.get("bufs")
    values = np.ravel(given["n"]).tolist() if buffers is None else read_numbers(buffers, int(given["n"]), np.uint32)
    yield from (enum_fault("glDrawBuffers", "bufs", int(value)) for value in values)


def _of_clear(context: Context, given: Arguments) -> Iterator[str]:
    if int(given["mask"]) & gl.GL_ACCUM_BUFFER_BIT:
        yield "GL_ACCUM_BUFFER_BIT is not in core (blend into a floating-point framebuffer)"


def _of_line_width(context: Context, given: Arguments) -> Iterator[str]:
    if float(given["width"]) > 1:
        yield "wide lines are not in a forward-compatible core profile, such as macOS's (draw triangles)"


def _of_attribute_array(context: Context, given: Arguments) -> Iterator[str]:
    if not context.vertex_array.name:
        yield NO_VERTEX_ARRAY
    if context.buffer_bindings[binding_number(gl.GL_ARRAY_BUFFER)] is None and not Memory.is_null(given.get("pointer")):
        yield CLIENT_ARRAYS


def _of_draw(indexed: bool, context: Context, given: Arguments) -> Iterable[str]:
    """The state of a draw that a list only stores is that of the list's call, which is counted itself."""
    return draw_faults(context, indexed) if context.compiling is None or context.compiling.executes else ()


def _of_binding(command: str, context: Context, given: Arguments) -> Iterator[str]:
    parameter, objects_of = _BINDERS[command]
    if not isinstance(name := given[parameter], int | np.integer | np.ndarray) or not (name := int(np.ravel(name)[0])):
        return
    objects, known = objects_of(context), _given.setdefault(context, {})
    if name not in objects and context.compiling is None:  # One that has been bound before has been deleted since.
        known[parameter, name] = (parameter, name) not in known and name < objects.names.reserve(0).start
    if not known.get((parameter, name), True):
        yield "the name is not from a glGen function, or has been deleted, which is an error in core"


def _of_shader(context: Context, given: Arguments) -> Iterable[str]:
    return shader_faults(getattr(context.group.programs[int(given["shader"])], "source", "#version 330"))


def _of_projection(context: Context, given: Arguments) -> Iterator[str]:
    if given.get("model") is None or given.get("proj") is None:
        yield "core has no current matrices to default to (pass your own)"


_PARTICULAR: dict[str, Rule] = {
    "glClear": _of_clear,
    "glCompileShader": _of_shader,
    "glDrawBuffers": _of_draw_buffers,
    "glLineWidth": _of_line_width,
    **dict.fromkeys(("gluProject", "gluUnProject", "gluUnProject4"), _of_projection),
    **{f"glVertexAttrib{end}": _of_attribute_array for end in ("Pointer", "IPointer", "Divisor")},
    **{f"gl{start}VertexAttribArray": _of_attribute_array for start in ("Enable", "Disable")},
    **{command: functools.partial(_of_binding, command) for command in _BINDERS},
}


def _rules(command: str, parameters: tuple[str, ...], shown: str) -> Iterator[Rule]:
    """Of a removed command's enums, only the kind of primitive is worth a word of its own."""
    if "m" in shown:
        yield _of_mode
    if instead_of_function(command) and command != "glGetPointerv":
        return
    for parameter, letter in zip(parameters, shown, strict=False):
        if letter == "e":
            yield functools.partial(_of_enum, command, parameter)
    if "border" in parameters:
        yield _of_border
    if re.match("gl(Tex|Sampler)Parameter", command):
        yield functools.partial(_of_wrap, command)
    if _DRAW.fullmatch(command):
        yield functools.partial(_of_draw, "Elements" in command)
    if command in _PARTICULAR:
        yield _PARTICULAR[command]


class Judge:
    """For the calls of one function, by the name that the program uses. It is false if no call can be wrong."""

    def __init__(self, name: str, command: str) -> None:
        row = entries[command].row if command in entries else None
        self.name, self._letters = name, COMMANDS.get(name, "v")[1:]
        self._parameters: tuple[str, ...] = row.parameters if row else ("x", "y", "z", "model", "proj")
        self._always = tuple(filter(None, [name_fault(name, command)]))
        self._rules = (
            [] if _ASSEMBLY.fullmatch(name) else list(_rules(command, self._parameters, row.shown if row else ""))
        )

    def __bool__(self) -> bool:
        return bool(self._always or self._rules)

    def faults(self, context: Context | None, arguments: Iterable[Any], keywords: Arguments) -> tuple[str, ...]:
        if not self._rules or context is None:
            return self._always
        given, found = {**dict(zip(self._parameters, arguments, strict=False)), **keywords}, list(self._always)
        for rule in self._rules:
            try:
                found.extend(rule(context, given))
            except _UNREADABLE:
                continue
        return tuple(filter(None, dict.fromkeys(found)))

    def faults_from_c(self, context: Context | None, values: Iterable[Any]) -> tuple[str, ...]:
        """Each pointer comes as its address."""
        pairs = zip(self._letters, values, strict=False)
        return self.faults(context, (ctypes.c_void_p(value) if letter == "p" else value for letter, value in pairs), {})

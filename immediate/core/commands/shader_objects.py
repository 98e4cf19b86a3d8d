"""Making, compiling and linking shaders and programs (OpenGL 2.1, sections 2.15.1 to 2.15.3)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from immediate import glsl
from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, Memory, read_addresses, read_numbers, read_text
from immediate.binding.numbers import as_signed
from immediate.core.commands.program_bindings import (
    check_not_recording,
    install_program,
    object_named,
    program_named,
    shader_named,
)
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.vertex_specification import generic_slot
from immediate.core.device.executables import Executable
from immediate.core.objects.objects import Program, Shader
from immediate.core.state.context import Context, current
from immediate.core.state.pipelines import WIDEST, standard_pipeline
from immediate.errors import BuildError, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import FEEDBACK_BUFFERS
from immediate.glsl.limits import SOURCE_LENGTH
from immediate.glsl.names import original_names
from immediate.glsl.variants import STAGES

_BUFFER_MODES = (gl.GL_INTERLEAVED_ATTRIBS, gl.GL_SEPARATE_ATTRIBS)


@command(listed=False)
def glCreateShader(context: Context, type: GLenum) -> int:
    """Make an empty vertex, geometry or fragment shader."""
    one_of(type, STAGES, "GL_VERTEX_SHADER, GL_GEOMETRY_SHADER or GL_FRAGMENT_SHADER")
    context.require(type)
    [name] = context.group.programs.names.reserve(1)
    context.group.programs[name] = Shader(name, type)
    return name


def _with_lengths(count: int, strings: Data, lengths: Data) -> Iterator[tuple[Data, int]]:
    not_negative(count, "count")
    if isinstance(strings, str | bytes):
        strings = [strings]
    elif not isinstance(strings, list | tuple):
        strings = read_addresses(strings, count)
    if len(strings) < count:
        raise ValueError(f"expected {count} strings, but got {len(strings)}")
    limits = [-1] * count if Memory.is_null(lengths) else read_numbers(lengths, count, np.int32)
    return zip(strings, map(int, limits), strict=False)


def c_strings(count: int, strings: Data, lengths: Data) -> list[str]:
    return [read_text(*each) for each in _with_lengths(count, strings, lengths)]


def _joined(pieces: Iterable[tuple[Data, int]]) -> str:
    """Keep only as much of a source as shows that it is too long."""
    texts, room = [], SOURCE_LENGTH + 1
    for string, length in pieces:
        # A character takes up to four bytes.
        texts.append(read_text(string[: 4 * room] if isinstance(string, str | bytes) else string, length)[:room])
        if not (room := room - len(texts[-1])):
            break
    return "".join(texts)


@command(listed=False)
def glShaderSource(
    context: Context, shader: Unsigned, count: Data = None, string: Data = None, length: Data = None
) -> None:
    """Set a shader's text: from a string, a list of strings, or C's count, strings and lengths."""
    found = shader_named(shader)
    if count is not None and string is not None:
        found.source = _joined(_with_lengths(as_signed(count), string, length))
    else:
        text = string if count is None else count
        found.source = _joined((piece, -1) for piece in (text if isinstance(text, list | tuple) else [text]))


@command(listed=False)
def glCompileShader(context: Context, shader: Unsigned) -> None:
    """Translate a shader to GLSL 3.30, and have the driver check it. Its log has the original's line numbers."""
    found, backend = shader_named(shader), context.backend
    try:
        translation = glsl.translator.translate(
            found.source, found.stage, backend.capabilities.language, backend.capabilities.extensions
        )
    except BuildError as error:
        found.log, found.compiled = str(error), None
        context.debug.send_log(shader, found.log)
        return
    try:
        found.log, found.compiled = original_names(backend.compile(translation)), translation
    except BuildError as error:
        found.log, found.compiled = (
            original_names(str(error)) + glsl.translator.version_note(translation, backend.capabilities.language),
            None,
        )
        context.debug.send_log(shader, found.log)


def _delete(context: Context, found: Shader | Program) -> None:
    found.deleted = True
    context.group.collect_program(found)


@command(listed=False)
def glDeleteShader(context: Context, shader: Unsigned) -> None:
    """Delete a shader, as soon as no program has it attached."""
    if shader:
        _delete(context, shader_named(shader))


@command(listed=False)
def glCreateProgram(context: Context) -> int:
    """Make an empty program."""
    [name] = context.group.programs.names.reserve(1)
    context.group.programs[name] = Program(name)
    return name


@command(listed=False)
def glAttachShader(context: Context, program: Unsigned, shader: Unsigned) -> None:
    """Add a shader to those that the next glLinkProgram joins."""
    shaders, found = program_named(program).shaders, shader_named(shader)
    if found in shaders:
        raise invalid_operation(f"shader {shader} is attached already")
    shaders.append(found)
    found.attached_to.add(program)


@command(listed=False)
def glDetachShader(context: Context, program: Unsigned, shader: Unsigned) -> None:
    """Undo glAttachShader."""
    shaders, found = program_named(program).shaders, shader_named(shader)
    if found not in shaders:
        raise invalid_operation(f"shader {shader} is not attached")
    shaders.remove(found)
    found.attached_to.discard(program)
    context.group.collect_program(found)


@command(listed=False)
def glBindAttribLocation(context: Context, program: Unsigned, index: Unsigned, name: Data) -> None:
    """Choose the generic attribute that feeds a variable, from the next glLinkProgram on."""
    found, text = program_named(program), read_text(name)
    if text.startswith("gl_"):
        raise invalid_operation("a name that starts with gl_ is a built-in attribute, and cannot be bound")
    generic_slot(index)
    found.linkage = found.linkage._replace(attributes={**found.linkage.attributes, text: index})


@command(listed=False)
def glTransformFeedbackVaryings(
    context: Context, program: Unsigned, count: Integer, varyings: Data, bufferMode: GLenum
) -> None:
    """Choose the outputs that transform feedback captures, from the next glLinkProgram on."""
    found = program_named(program)
    one_of(bufferMode, _BUFFER_MODES, "GL_INTERLEAVED_ATTRIBS or GL_SEPARATE_ATTRIBS")
    if bufferMode == gl.GL_SEPARATE_ATTRIBS and count > FEEDBACK_BUFFERS:
        raise invalid_value(
            f"GL_SEPARATE_ATTRIBS allows at most {FEEDBACK_BUFFERS} varyings; use GL_INTERLEAVED_ATTRIBS"
        )
    found.linkage = found.linkage._replace(captured=c_strings(count, varyings, None), buffer_mode=bufferMode)


def _follow_link() -> None:
    """Draw with the latest link of the program in use. Transform feedback keeps the one that it began with."""
    name, installed = current().program_in_use()
    executable = getattr(current().group.programs.get(name), "executable", None)
    if executable and executable is not installed and not current().backend.transform_feedback:
        install_program(current(), name, executable)


def _link(program: Program) -> Executable:
    translations = [shader.compiled for shader in program.shaders if shader.compiled]
    if len(translations) < len(program.shaders):
        raise BuildError("error: one of the attached shaders has not been compiled\n")
    return current().backend.link(translations, program.linkage, standard_pipeline(*WIDEST))


@command(listed=False)
def glLinkProgram(context: Context, program: Unsigned) -> None:
    """Join the attached shaders. A stage with none stays fixed. If this fails, a program in use draws as before."""
    found = program_named(program)
    if context.state.integer(gl.GL_CURRENT_PROGRAM) == program:
        check_not_recording(context)
    context.group.retire(found.executable)
    found.validated = False
    try:
        found.executable = _link(found)
    except BuildError as error:
        found.executable, found.log = None, original_names(str(error))
        context.debug.send_log(program, found.log)
        return
    found.log = found.executable.log
    _follow_link()
    for peer in context.peers():
        peer.postpone(_follow_link)


@command(listed=False)
def glDeleteProgram(context: Context, program: Unsigned) -> None:
    """Delete a program, as soon as it is not in use."""
    if program:
        _delete(context, program_named(program))


@command(listed=False)
def glDeleteObjectARB(context: Context, obj: Unsigned) -> None:
    """Delete a shader or a program."""
    if obj:
        _delete(context, object_named(obj))

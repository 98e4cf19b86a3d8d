"""Compile and link GLSL in the driver, and ask what came of it."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from immediate import glsl
from immediate.core.device.driver import Driver
from immediate.errors import BuildError
from immediate.generated import constants as gl
from immediate.glsl.sources import Source

CACHED_SHADERS = 12  # Few, since a compiled shader takes more of the driver's memory than a linked program.


class Linkage(NamedTuple):
    """What is chosen before a program is linked."""

    attributes: Mapping[str, int] = {}
    outputs: Mapping[str, tuple[int, int]] = {}  # Each fragment output's draw buffer, and its index in blending.
    captured: Sequence[str] = ()  # The outputs that transform feedback keeps.
    buffer_mode: int = gl.GL_INTERLEAVED_ATTRIBS


def _strings(texts: Sequence[str]) -> ctypes.Array[ctypes.c_char_p]:
    return (ctypes.c_char_p * len(texts))(*(text.encode(errors="replace") for text in texts))


def info_log(driver: Driver, kind: str, name: int) -> str:
    """Return the log of a "Shader" or a "Program"."""
    log = ctypes.create_string_buffer(driver.ask(f"glGet{kind}iv", name, gl.GL_INFO_LOG_LENGTH) + 1)
    getattr(driver, f"glGet{kind}InfoLog")(name, len(log), None, log)
    return log.value.decode(errors="replace")


def _compile(driver: Driver, stage: int, text: str) -> int:
    shader = int(driver.glCreateShader(stage))
    driver.glShaderSource(shader, 1, _strings([text]), None)
    driver.glCompileShader(shader)
    if not driver.ask("glGetShaderiv", shader, gl.GL_COMPILE_STATUS):
        log = info_log(driver, "Shader", shader)
        driver.glDeleteShader(shader)
        raise BuildError(log)
    driver.owned.add(("Shader", shader))
    return shader


def compiled(driver: Driver, source: Source) -> int:
    """Return a shader of the driver's, which lasts until the next call. The most recent ones are used again."""
    shaders = driver.shaders
    shader = shaders[source] = shaders.pop(source, 0) or _compile(driver, *source)
    if len(shaders) > CACHED_SHADERS:
        driver.delete("Shader", shaders.pop(next(iter(shaders))))  # It stays for as long as it is attached.
    return shader


def compiled_alone(driver: Driver, source: Source) -> int:
    """The same for a shader that need not be a whole stage."""
    return compiled(driver, glsl.embedded.lower_alone(source) if driver.embedded else source)


def link(driver: Driver, sources: Sequence[Source], linkage: Linkage) -> int:
    """Return a new program, from GLSL 3.30."""
    if driver.embedded:
        return link_native(driver, glsl.embedded.lower(sources, linkage.outputs).sources, linkage._replace(outputs={}))
    return link_native(driver, sources, linkage)


def link_native(driver: Driver, sources: Sequence[Source], linkage: Linkage) -> int:
    """The same, from the driver's own language."""
    program = int(driver.glCreateProgram())
    shaders: list[int] = []
    try:
        for source in sources:
            if (shader := compiled(driver, source)) in shaders:  # Two shaders of a program may have the same text.
                driver.glAttachShader(program, shader := _compile(driver, *source))
                driver.delete("Shader", shader)
            else:
                driver.glAttachShader(program, shader)
            shaders.append(shader)
        for name, location in linkage.attributes.items():
            driver.glBindAttribLocation(program, location, name.encode(errors="replace"))
        for name, place in linkage.outputs.items():
            driver.glBindFragDataLocationIndexed(program, *place, name.encode(errors="replace"))
        if captured := linkage.captured:
            driver.glTransformFeedbackVaryings(program, len(captured), _strings(captured), linkage.buffer_mode)
        driver.glLinkProgram(program)
        if not driver.ask("glGetProgramiv", program, gl.GL_LINK_STATUS):
            raise BuildError(info_log(driver, "Program", program))
    except BuildError:
        driver.glDeleteProgram(program)
        raise
    for shader in shaders:
        driver.glDetachShader(program, shader)
    return program


def _variables(driver: Driver, program: int, function: str, count: int) -> Iterator[tuple[str, int, int]]:
    name, size, type = ctypes.create_string_buffer(4096), ctypes.c_int(), ctypes.c_uint()
    for index in range(driver.ask("glGetProgramiv", program, count)):
        getattr(driver, function)(program, index, len(name), None, ctypes.byref(size), ctypes.byref(type), name)
        yield name.value.decode(errors="replace"), size.value, type.value


def attributes(driver: Driver, program: int) -> list[tuple[str, int, int, int]]:
    """Return the name, size, type and location of each active attribute."""
    found = _variables(driver, program, "glGetActiveAttrib", gl.GL_ACTIVE_ATTRIBUTES)
    return [(*row, driver.glGetAttribLocation(program, row[0].encode())) for row in found]


def uniforms(driver: Driver, program: int) -> list[tuple[str, int, int, int]]:
    """The same for uniforms. Those in a block have location -1."""
    found = _variables(driver, program, "glGetActiveUniform", gl.GL_ACTIVE_UNIFORMS)
    return [(*row, driver.glGetUniformLocation(program, row[0].encode())) for row in found]


def captured_outputs(driver: Driver, program: int) -> list[tuple[str, int, int]]:
    return list(_variables(driver, program, "glGetTransformFeedbackVarying", gl.GL_TRANSFORM_FEEDBACK_VARYINGS))

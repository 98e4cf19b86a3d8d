"""The rules, held against the driver's own strict core context."""

import ctypes

import numpy as np
import pytest
from systems import needs_linux

import immediate
from immediate import gl
from immediate.canvas import native
from immediate.canvas.pbuffer import Pbuffer
from immediate.core.device.driver import Driver
from immediate.core.device.target import Visual
from immediate.errors import enum_name
from immediate.generated import constants
from immediate.gl import *
from immediate.strict.calls import Judge

pytestmark = pytest.mark.interpreted

ANY, MEMORY = object(), np.zeros(4096, np.uint8)
OUT = ctypes.c_void_p(MEMORY.ctypes.data)
SWEEPS = [
    ("glIsEnabled", ANY),
    ("glGetFloatv", ANY, OUT),
    ("glGetString", ANY),
    ("glHint", ANY, GL_NICEST),
    ("glPolygonMode", ANY, GL_FILL),
    ("glTexImage2D", GL_TEXTURE_2D, 0, ANY, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, None),
    ("glTexParameteri", GL_TEXTURE_2D, ANY, 0),
    ("glTexParameteri", GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, ANY),
]


def faults(canvas, name, *arguments, **keywords):
    return "; ".join(Judge(name, getattr(gl, name).__name__).faults(canvas._context, arguments, keywords))


@needs_linux("a pbuffer of EGL")
@pytest.mark.parametrize("sweep", SWEEPS, ids=lambda sweep: sweep[0])
def test_an_enum_that_passes_is_one_that_a_core_driver_takes(sweep):
    name, passed = sweep[0], {}
    with immediate.headless(8, 8, errors="flag") as canvas:
        if canvas._backend.capabilities.embedded:
            pytest.skip("the oracle is a desktop context")
        for value in {value for key, value in vars(constants).items() if key.startswith("GL_") and value < 0x10000}:
            arguments = [value if each is ANY else each for each in sweep[1:]]
            getattr(gl, name)(*arguments)
            if not glGetError() and not faults(canvas, name, *arguments):
                passed[enum_name(value)] = arguments
        core = Pbuffer(canvas._offscreen.display, (8, 8), Visual(), forward=True)
        driver, refused = Driver(native.current_loader()), []
        for enum, arguments in passed.items():
            getattr(driver, name)(*arguments)
            refused += [enum] * bool(driver.take_errors())
        core.release()
    assert passed
    assert refused == []


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("glBegin", GL_POLYGON), "removed from core (draw from a vertex buffer); GL_POLYGON is not"),
        (("glEnable", GL_TEXTURE_2D), "GL_TEXTURE_2D is not a capability"),
        (("glEnable", GL_VERTEX_PROGRAM_ARB), "GL_VERTEX_PROGRAM_ARB belongs to an extension"),
        (("glGetFloatv", GL_MODELVIEW_MATRIX), "GL_MODELVIEW_MATRIX"),
        (("glTexImage2D", GL_TEXTURE_2D, 0, 3, 6, 6, 1, GL_ALPHA, GL_FLOAT, None), "internal format 3"),
        (("glTexImage2D", GL_TEXTURE_2D, 0, GL_RGB, 6, 6, 1, GL_RGB, GL_FLOAT, None), "border"),
        (("glReadPixels", 0, 0, 1, 1, GL_LUMINANCE, GL_FLOAT), "GL_LUMINANCE"),
        (("glTexParameterfv", GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, [GL_CLAMP]), "GL_CLAMP is not"),
        (("glDrawBuffers", [GL_AUX0]), "GL_AUX0"),
        (("glClear", GL_ACCUM_BUFFER_BIT | GL_COLOR_BUFFER_BIT), "GL_ACCUM_BUFFER_BIT"),
        (("glLineWidth", 1.5), "wide lines"),
        (("glBindTexture", GL_TEXTURE_2D, 77), "not from a glGen function"),
        (("glEnableVertexAttribArray", 0), "no vertex array object"),
        (("glVertexAttribPointer", 0, 2, GL_FLOAT, False, 0, MEMORY), "client arrays"),
        (("glDrawElementsui", GL_LINES, [0, 1]), "client indices"),
        (("glGenBuffersARB", 1), "(use glGenBuffers)"),
        (("glTexImage3DEXT",), "(use glTexImage3D)"),
        (("glBindProgramARB", GL_VERTEX_PROGRAM_ARB, 1), "assembly programs"),
        (("glLinkProgramARB", 1), "(use glLinkProgram)"),
        (("glLockArraysEXT", 0, 1), "an extension that core lacks"),
    ],
)
def test_what_core_lacks_is_named(canvas, call, words):
    assert words in faults(canvas, *call)


@pytest.mark.parametrize(
    "call",
    [
        ("glEnable", GL_CLIP_DISTANCE0),
        ("glTexParameteri", GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_ALPHA),
        ("glTexParameterf", GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 4),
        ("glTexImage3D", GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 1, 0, GL_BGRA, GL_FLOAT, None),
        ("glGetPointerv", GL_DEBUG_CALLBACK_FUNCTION),
        ("glObjectLabel", GL_VERTEX_ARRAY, 1, -1, "mesh"),
        ("glLineWidth", 1),
        ("glEnable", "no number"),
    ],
)
def test_what_core_has_passes(canvas, call):
    assert faults(canvas, *call) == ""


def test_a_name_is_good_from_its_generation_to_its_deletion(canvas):
    name = glGenBuffers(1)
    assert not faults(canvas, "glBindBuffer", GL_ARRAY_BUFFER, buffer=name)
    glBindBuffer(GL_ARRAY_BUFFER, name)
    assert not faults(canvas, "glBindBuffer", GL_ARRAY_BUFFER, name)
    glDeleteBuffers(1, [name])
    assert "has been deleted" in faults(canvas, "glBindBuffer", GL_ARRAY_BUFFER, name)


def test_a_program_needs_a_fragment_shader_only_to_write_colours(canvas):
    shader, program = glCreateShader(GL_VERTEX_SHADER), glCreateProgram()
    glShaderSource(shader, "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID); }")
    assert not faults(canvas, "glCompileShader", shader)
    glCompileShader(shader)
    glAttachShader(program, shader)
    glLinkProgram(program)
    glUseProgram(program)
    glBindVertexArray(glGenVertexArrays(1))
    assert faults(canvas, "glDrawArrays", GL_POINTS, 0, 1).startswith("the program has no fragment shader")
    glColorMask(0, 0, 0, 0)
    assert not faults(canvas, "glDrawArrays", GL_POINTS, 0, 1)

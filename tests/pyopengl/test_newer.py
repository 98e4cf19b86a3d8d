"""PyOpenGL programs that ask for a core profile above 3.3."""

import pytest

from immediate.vendor import setup

pytestmark = pytest.mark.skipif(bool(setup.missing()), reason="needs the vendor library")

WINDOW = """
import glfw, numpy as np
from OpenGL.GL import *
from OpenGL.GL import shaders
glfw.init()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 4); glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
window = glfw.create_window(16, 16, "", None, None); glfw.make_context_current(window)
"""
COMPUTING = (
    """
source = """
    + repr("""#version 430
layout(local_size_x = 4) in; layout(std430, binding = 0) buffer Numbers { int numbers[]; };
layout(rgba8, binding = 0) uniform image2D image;
void main() { numbers[gl_LocalInvocationID.x] *= 3; imageStore(image, ivec2(gl_LocalInvocationID), vec4(1, 0, 0, 1)); }
""")
    + """
glUseProgram(shaders.compileProgram(shaders.compileShader(source, GL_COMPUTE_SHADER)))
glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, glGenBuffers(1))
glBufferData(GL_SHADER_STORAGE_BUFFER, np.arange(4, dtype="i4"), GL_DYNAMIC_COPY)
glBindTexture(GL_TEXTURE_2D, texture := glGenTextures(1)); glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 1)
glBindImageTexture(0, texture, 0, False, 0, GL_WRITE_ONLY, GL_RGBA8)
glDispatchCompute(1, 1, 1); glMemoryBarrier(GL_ALL_BARRIER_BITS)
print(*glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 16).view("i4"))
print(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE).hex(), bool(glInitComputeShaderARB()))
glClearColor(0, 0, 1, 1); glClear(GL_COLOR_BUFFER_BIT); glfw.swap_buffers(window)
"""
)


@pytest.fixture
def run(command, display):
    lenient = {"MESA_GL_VERSION_OVERRIDE": None, "MESA_GLSL_VERSION_OVERRIDE": None, "GALLIUM_DRIVER": None}
    return lambda source, *options: command.run(*options, command.write(WINDOW + source), **lenient)


def test_a_program_that_calls_opengl_4_has_all_of_the_driver(run, command):
    done = run(COMPUTING, "--screenshot=out.png")
    assert (done.stderr, done.stdout.splitlines()) == ("", ["0 3 6 9", "ff0000" * 4 + " True"])
    assert command.picture()[8, 8].tolist() == [0, 0, 255]


def test_a_program_that_calls_old_functions_still_has_a_canvas(run):
    done = run("""
glColor3f(0, 1, 0); glRectf(-1, -1, 1, 1)
print(glReadPixels(8, 8, 1, 1, GL_RGB, GL_UNSIGNED_BYTE).hex())
glDispatchCompute(1, 1, 1)
""")
    assert done.stdout == "00ff00\n" and "stops at 3.3" in done.stderr

from pathlib import Path

import fuzz_bad_input
import pytest
from scenes import *
from systems import needs_linux

import immediate

HUGE = 2**31 - 1
PAST_A_LIMIT = {
    "GL_OUT_OF_MEMORY": [
        *(f"glGen{kind}(2**20 + 1)" for kind in ("Textures", "Buffers", "Queries", "Framebuffers", "Renderbuffers")),
        *("glGenTextures(HUGE)", "glGenSamplers(2**16 + 1)", "glGenVertexArrays(2**16 + 1)"),
        "glBufferData(GL_COPY_READ_BUFFER, 2**70, None, GL_STATIC_DRAW)",
        "glBufferData(GL_COPY_READ_BUFFER, 2**33, None, GL_STATIC_DRAW)",  # Within the limit, but not the cap.
        "glReadPixels(0, 0, 2**15, 2**15 + 1, GL_RGBA, GL_UNSIGNED_BYTE)",
        "glReadPixels(0, 0, 2**20 + 1, 1, GL_RGBA, GL_UNSIGNED_BYTE)",
        "glPixelStorei(GL_UNPACK_ROW_LENGTH, 1); glDrawPixels(2**16, 2**16, GL_RED, GL_BYTE, bytes(2**19))",
        "glBitmap(2**16, 2**16, 0, 0, 0, 0, bytes(2**19))",
        "glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, 1024, 1024, 1025, 0, GL_RED, GL_BYTE, None)",
        "glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_COMPRESSED_RED_RGTC1, 8192, 8192, 256, 0, None)",
        *("glSelectBuffer(2**28 + 1)", "glFeedbackBuffer(HUGE, GL_2D)"),
        *(
            "glEvalMesh1(GL_LINE, 0, 2**23)",
            "glEvalMesh2(GL_FILL, 0, 4096, 0, 2048)",
            "glEvalMesh2(GL_LINE, 0, HUGE, 1, 0)",
        ),
        *("glDrawArraysInstanced(GL_POINTS, 0, 1, 2**26 + 1)", "glDrawArraysInstanced(GL_POINTS, 0, 65, 2**26)"),
    ],
    "GL_INVALID_VALUE": [
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, HUGE, HUGE, 0, GL_RGBA, GL_BYTE, None)",
        "glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, HUGE, HUGE, 0)",
        "glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, HUGE, HUGE)",
        "glRenderbufferStorageMultisample(GL_RENDERBUFFER, HUGE, GL_RGBA8, 1, 1)",
        "glMap1f(GL_MAP1_VERTEX_3, 0, 1, 3, HUGE, [0] * 3)",
        "glPixelMapfv(GL_PIXEL_MAP_R_TO_R, HUGE, [0])",
    ],
    "GL_STACK_OVERFLOW": [
        *("[glPushMatrix() for _ in range(32)]", "[glPushAttrib(0) for _ in range(17)]"),
        *("[glPushClientAttrib(0) for _ in range(17)]", "glCallList(1)", "glCallLists([2])"),
    ],
    "ValueError": [
        *("glDrawArrays(GL_POINTS, 0, HUGE)", "glDrawArrays(GL_LINES_ADJACENCY, HUGE, HUGE)"),
        *("glDrawElements(GL_POINTS, HUGE, GL_UNSIGNED_INT, [0])", "glCallLists(HUGE, GL_INT, [0])"),
        *("glMultiDrawElements(GL_POINTS, [1], GL_UNSIGNED_INT, [[0]], HUGE)", "glDeleteTextures(HUGE, [1])"),
        *("glUniform4fv(0, HUGE, [0] * 4)", "glMultiDrawArrays(GL_POINTS, [0], [1], HUGE)"),
    ],
    "None": ["assert glGenLists(2**22 + 1) == 0", "glDeleteLists(3, HUGE)", "glCopyPixels(0, 0, HUGE, HUGE, GL_COLOR)"],
}
# These two change the state, so they come last.
SELECTED = "glSelectBuffer(4); glRenderMode(GL_SELECT); glDrawArraysInstanced(GL_POINTS, 0, 2, 2**21 + 1)"
BARE = "glDisableClientState(GL_VERTEX_ARRAY); glUseProgram(program); glDrawArrays(GL_POINTS, 0, 2**26 + 1)"
CAPPED = """
import immediate, fuzz_bad_input
from immediate.errors import enum_name
from immediate.gl import *

HUGE, canvas = 2**31 - 1, immediate.headless(4, 4)
glRectf(-1, -1, 1, 1)
glFinish()
glBindBuffer(GL_COPY_READ_BUFFER, 1)
glBindRenderbuffer(GL_RENDERBUFFER, 1)
glEnableClientState(GL_VERTEX_ARRAY)
glVertexPointer(2, GL_FLOAT, 0, [0] * 200)
for name, call in ((1, lambda: (glCallList(1), glCallList(1))), (2, lambda: glCallLists([2] * 100))):
    glNewList(name, GL_COMPILE), call(), glEndList()
program, shader = glCreateProgram(), glCreateShader(GL_VERTEX_SHADER)
glShaderSource(shader, "void main() {{ gl_Position = vec4(0.0); }}")
glCompileShader(shader), glAttachShader(program, shader), glLinkProgram(program)
fuzz_bad_input.cap_memory()
for call in {calls}:
    try:
        print(exec(call))
    except (immediate.GLError, ValueError) as error:
        print(enum_name(error.err) if isinstance(error, immediate.GLError) else "ValueError")
assert (canvas.read() == 255).all()
"""


@needs_linux("limits of memory")
def test_a_call_past_a_limit_is_refused_within_a_cap_on_memory(python):
    expected = {call: result for result, calls in PAST_A_LIMIT.items() for call in calls}
    expected |= dict.fromkeys((SELECTED, BARE), "GL_OUT_OF_MEMORY")
    results = python(CAPPED.format(calls=list(expected)), PYTHONPATH=search_path())
    assert dict(zip(expected, results.split(), strict=True)) == expected


def search_path():
    return ":".join(str(Path(module.__file__).parents[up]) for module, up in ((fuzz_bad_input, 0), (immediate, 1)))


def test_a_refusal_states_the_limit_and_uses_no_names(canvas):
    with pytest.raises(immediate.GLError, match=r"^glGenTextures\(2147483647\): .* up to 1,048,576 names"):
        glGenTextures(HUGE)
    assert glGenTextures(2**20).tolist() == list(range(1, 2**20 + 1))


@pytest.mark.parametrize(("depth", "width"), [(1024, 1024), (1025, 0)])
def test_a_proxy_knows_the_limit_on_texels(canvas, depth, width):
    glTexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_R8, 1024, 1024, depth, 0, GL_RED, GL_BYTE, None)
    assert glGetTexLevelParameteriv(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_WIDTH) == width

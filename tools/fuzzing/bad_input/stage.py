"""The objects and the states in which fuzz_bad_input.py makes its calls, so that they get past their first check."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

import immediate
from immediate import gl

SIDE = 8  # Of each texture. The canvas has twice that.
BUFFER_BYTES = 8192
# The names of objects. The first three textures are bound; the others are compressed, and spare.
TEXTURES = {1: gl.GL_TEXTURE_1D, 2: gl.GL_TEXTURE_2D, 3: gl.GL_TEXTURE_3D}
COMPRESSED, LAYERS, ATTACHED, SPARE = 4, 5, 6, 9
VERTICES, INDICES, SCRATCH = 1, 2, 3
BUFFER_TARGETS = (gl.GL_COPY_READ_BUFFER, gl.GL_COPY_WRITE_BUFFER)
UNIFORM_TYPES = {
    **{"1f": "float", "1i": "int", "1ui": "uint"},
    **{
        f"{size}{suffix}": f"{stem}vec{size}" for suffix, stem in (("f", ""), ("i", "i"), ("ui", "u")) for size in "234"
    },
    **{f"Matrix{shape}f": f"mat{shape}" for shape in "2 3 4 2x3 2x4 3x2 3x4 4x2 4x3".split()},
}
_TERMS = (f"float(u{form}{'[0][0]' * ('M' in form)}{'.x' * (form[0] in '234')})" for form in UNIFORM_TYPES)
SOURCES = {
    gl.GL_VERTEX_SHADER: f"""#version 150 compatibility
        {"".join(f"uniform {type} u{form};" for form, type in UNIFORM_TYPES.items())}
        uniform Block {{ vec4 member; }};
        in vec4 extra;
        out vec4 kept;
        void main() {{ kept = extra + member + {" + ".join(_TERMS)}; gl_Position = ftransform(); }}""",
    gl.GL_FRAGMENT_SHADER: """#version 150 compatibility
        uniform sampler2D picture;
        in vec4 kept;
        out vec4 color;
        void main() { color = kept + texture(picture, kept.xy); }""",
}
ASSEMBLY = {
    gl.GL_VERTEX_PROGRAM_ARB: b"!!ARBvp1.0 OPTION ARB_position_invariant; MOV result.color, program.env[1]; END",
    gl.GL_FRAGMENT_PROGRAM_ARB: b"!!ARBfp1.0 TEX result.color, program.local[1], texture[0], 2D; END",
}


def triangle() -> None:
    gl.glBegin(gl.GL_TRIANGLES)
    for corner in ((-1, -1), (3, -1), (-1, 3)):
        gl.glVertex2f(*corner)
    gl.glEnd()


def quietly(function: Callable[..., Any], *arguments: Any) -> bool:
    """Make a call that may come at the wrong time, and say whether it was taken."""
    with contextlib.suppress(immediate.GLError):
        function(*arguments)
        return True
    return False


class Stage:
    """A canvas with one object of each kind. `settings` has the ways to put them to use."""

    def __init__(self, errors: Any) -> None:
        self.canvas = immediate.headless(2 * SIDE, 2 * SIDE, errors=errors)
        self.numbers = np.linspace(-1, 1, BUFFER_BYTES // 4, dtype=np.float32)
        self.program = self.vertex_array = self.sampler = 0
        self.shaders: list[int] = []
        self.sync: Any = None
        self.settings: dict[str, Callable[[], Any]] = {
            name.removeprefix("with_"): getattr(self, name) for name in dir(self) if name.startswith("with_")
        }
        self.make_objects()
        self.make_program()

    def make_objects(self) -> None:
        gl.glDeleteTextures(list(range(1, SPARE + 1)))
        gl.glDeleteFramebuffers([1, 2])
        gl.glDeleteQueries([1, 2, 3, SPARE])
        for name, target in (*TEXTURES.items(), (ATTACHED, gl.GL_TEXTURE_2D), (LAYERS, gl.GL_TEXTURE_2D_ARRAY)):
            count = name if name in TEXTURES else 3 if name == LAYERS else 2
            gl.glBindTexture(target, name)
            gl.glTexParameteri(target, gl.GL_TEXTURE_MIN_FILTER, gl.GL_NEAREST)
            format = gl.GL_COMPRESSED_RED_RGTC1 if name == LAYERS else gl.GL_RGBA8
            define = getattr(gl, f"glTexImage{count}D")
            define(target, 0, format, *[SIDE] * count, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, None)
        gl.glBindTexture(gl.GL_TEXTURE_2D, COMPRESSED)
        gl.glCompressedTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_COMPRESSED_RED_RGTC1, SIDE, SIDE, 0, 32, bytes(32))
        gl.glBindTexture(gl.GL_TEXTURE_2D, 2)
        for name, data in ((INDICES, bytes(BUFFER_BYTES)), (VERTICES, self.numbers), (SCRATCH, self.numbers)):
            gl.glBindBuffer(BUFFER_TARGETS[name == SCRATCH], name)
            gl.glBufferData(BUFFER_TARGETS[name == SCRATCH], data, gl.GL_STATIC_DRAW)
        gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, 2)
        samples = min(4, int(gl.glGetIntegerv(gl.GL_MAX_SAMPLES)))
        gl.glRenderbufferStorageMultisample(gl.GL_RENDERBUFFER, samples, gl.GL_RGBA8, SIDE, SIDE)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 2)
        gl.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_RENDERBUFFER, 2)
        gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, 1)
        gl.glRenderbufferStorage(gl.GL_RENDERBUFFER, gl.GL_DEPTH24_STENCIL8, SIDE, SIDE)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 1)
        gl.glFramebufferTexture(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, ATTACHED, 0)
        gl.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, gl.GL_DEPTH_STENCIL_ATTACHMENT, gl.GL_RENDERBUFFER, 1)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
        gl.glBeginQuery(gl.GL_SAMPLES_PASSED, 1)
        triangle()
        gl.glEndQuery(gl.GL_SAMPLES_PASSED)
        for name, count in ((1, 1), (2, 50)):  # The second is long enough for static buffers.
            gl.glNewList(name, gl.GL_COMPILE)
            for _ in range(count):
                triangle()
            gl.glEndList()
        gl.glNewList(3, gl.GL_COMPILE)
        gl.glCallList(3)
        gl.glCallList(3)
        gl.glEndList()
        self.vertex_array, self.sampler = int(gl.glGenVertexArrays(1)), int(gl.glGenSamplers(1))
        self.sync = gl.glFenceSync(gl.GL_SYNC_GPU_COMMANDS_COMPLETE, 0)

    def make_program(self) -> None:
        self.program, self.shaders = gl.glCreateProgram(), [gl.glCreateShader(stage) for stage in SOURCES]
        for shader, source in zip(self.shaders, SOURCES.values(), strict=True):
            gl.glShaderSource(shader, source)
            gl.glCompileShader(shader)
            gl.glAttachShader(self.program, shader)
        gl.glTransformFeedbackVaryings(self.program, 1, ["kept"], gl.GL_INTERLEAVED_ATTRIBS)
        gl.glLinkProgram(self.program)
        self.locations = {form: gl.glGetUniformLocation(self.program, f"u{form}") for form in UNIFORM_TYPES}
        self.spare_shader = gl.glCreateShader(gl.GL_VERTEX_SHADER)

    def enter(self) -> None:
        """Save the state, so deeply that the next call cannot pop all of it."""
        while gl.glGetInteger(gl.GL_ATTRIB_STACK_DEPTH) < 3:
            gl.glPushAttrib(gl.GL_ALL_ATTRIB_BITS)
        while gl.glGetInteger(gl.GL_CLIENT_ATTRIB_STACK_DEPTH) < 3:
            gl.glPushClientAttrib(gl.GL_CLIENT_ALL_ATTRIB_BITS)

    def end_brackets(self) -> None:
        for closing in (gl.glEnd, gl.glEndList, gl.glEnd):
            quietly(closing)

    def leave(self) -> None:
        """Put back all state that the first `enter` found."""
        self.end_brackets()
        for closing in (gl.glEndTransformFeedback, gl.glEndConditionalRender, gl.glUnlockArraysEXT):
            quietly(closing)
        for target in (gl.GL_SAMPLES_PASSED, gl.GL_TIME_ELAPSED, gl.GL_PRIMITIVES_GENERATED):
            quietly(gl.glEndQuery, target)
        for target in BUFFER_TARGETS:
            quietly(gl.glUnmapBuffer, target)
        quietly(gl.glRenderMode, gl.GL_RENDER)
        gl.glUseProgram(0)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)
        for _ in range(gl.glGetInteger(gl.GL_ATTRIB_STACK_DEPTH)):
            gl.glPopAttrib()
        for _ in range(gl.glGetInteger(gl.GL_CLIENT_ATTRIB_STACK_DEPTH)):
            gl.glPopClientAttrib()
        for mode in (gl.GL_TEXTURE, gl.GL_PROJECTION, gl.GL_MODELVIEW):
            gl.glMatrixMode(mode)
            gl.glLoadIdentity()
        gl.glBindSampler(0, 0)
        gl.glSampleMaski(0, 0xFFFFFFFF)
        gl.glGetError()

    def with_textures(self) -> None:
        gl.glEnable(gl.GL_TEXTURE_2D)
        gl.glBindSampler(0, self.sampler)

    def with_compressed(self) -> None:
        gl.glBindTexture(gl.GL_TEXTURE_2D, COMPRESSED)

    def with_lighting(self) -> None:
        for capability in (gl.GL_LIGHTING, gl.GL_LIGHT0, gl.GL_COLOR_MATERIAL, gl.GL_FOG, gl.GL_CLIP_PLANE0):
            gl.glEnable(capability)

    def with_strokes(self) -> None:
        gl.glPolygonMode(gl.GL_FRONT_AND_BACK, gl.GL_LINE)
        gl.glEnable(gl.GL_LINE_STIPPLE)

    def with_matrix(self) -> None:
        gl.glPushMatrix()
        gl.glRotatef(30, 1, 1, 1)

    def with_spans(self) -> None:
        """Fill the batch with enough small draws, of alternating kinds, for the compiled path to merge them."""
        for place in range(24):
            if quietly(gl.glBegin, (gl.GL_POINTS, gl.GL_LINES, gl.GL_TRIANGLES)[place % 3]):
                for corner in range(3):
                    gl.glVertex2f(place / 12 - 1, corner / 50 - 0.5)
            quietly(gl.glEnd)

    def with_maps(self) -> None:
        for target in (gl.GL_MAP1_VERTEX_3, gl.GL_MAP2_VERTEX_3, gl.GL_AUTO_NORMAL):
            gl.glEnable(target)

    def with_arrays(self) -> None:
        pointer = None if gl.glGetInteger(gl.GL_ARRAY_BUFFER_BINDING) else self.numbers
        gl.glInterleavedArrays(gl.GL_T2F_C4F_N3F_V3F, 0, pointer)
        gl.glVertexAttribPointer(1, 4, gl.GL_FLOAT, False, 0, pointer)
        gl.glEnableVertexAttribArray(1)

    def with_buffers(self) -> None:
        gl.glBindBuffer(gl.GL_ARRAY_BUFFER, VERTICES)
        gl.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, INDICES)
        self.with_arrays()

    def with_pixel_buffers(self) -> None:
        gl.glBindBuffer(gl.GL_PIXEL_PACK_BUFFER, SCRATCH)
        gl.glBindBuffer(gl.GL_PIXEL_UNPACK_BUFFER, VERTICES)

    def with_pixel_transfer(self) -> None:
        gl.glPixelTransferi(gl.GL_MAP_COLOR, 1)
        gl.glPixelTransferi(gl.GL_MAP_STENCIL, 1)
        gl.glPixelStorei(gl.GL_UNPACK_ROW_LENGTH, 1)  # Rows then overlap, so little data makes a large image.

    def with_imaging(self) -> None:
        quietly(gl.glColorTable, gl.GL_COLOR_TABLE, gl.GL_RGB, 4, gl.GL_RGB, gl.GL_FLOAT, None)
        quietly(gl.glCopyConvolutionFilter2D, gl.GL_CONVOLUTION_2D, gl.GL_ALPHA, 0, 0, 2, 2)
        gl.glHistogram(gl.GL_HISTOGRAM, 4, gl.GL_RGBA, False)
        for switch in (gl.GL_COLOR_TABLE, gl.GL_CONVOLUTION_2D, gl.GL_HISTOGRAM, gl.GL_MINMAX):
            gl.glEnable(switch)

    def with_debug_output(self) -> None:
        gl.glEnable(gl.GL_DEBUG_OUTPUT)
        gl.glPushDebugGroup(gl.GL_DEBUG_SOURCE_APPLICATION, 0, -1, "stage")

    def with_mapping(self) -> None:
        quietly(gl.glMapBufferRange, BUFFER_TARGETS[0], 0, 64, gl.GL_MAP_WRITE_BIT | gl.GL_MAP_FLUSH_EXPLICIT_BIT)

    def with_program(self) -> None:
        quietly(gl.glUseProgram, self.program)
        gl.glBindBufferBase(gl.GL_UNIFORM_BUFFER, 0, VERTICES)
        quietly(gl.glBindBufferBase, gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0, SCRATCH)

    def with_assembly(self) -> None:
        for name, (target, text) in enumerate(ASSEMBLY.items(), 1):
            quietly(gl.glBindProgramARB, target, name)
            gl.glProgramStringARB(target, gl.GL_PROGRAM_FORMAT_ASCII_ARB, len(text), text)
            gl.glEnable(target)

    def with_recording(self) -> None:
        self.with_program()
        gl.glBeginTransformFeedback(gl.GL_TRIANGLES)

    def with_framebuffer(self) -> None:
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 1)

    def with_samples(self) -> None:
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 2)

    def with_queries(self) -> None:
        gl.glBeginQuery(gl.GL_SAMPLES_PASSED, 2)
        gl.glBeginConditionalRender(1, gl.GL_QUERY_WAIT)
        gl.glLockArraysEXT(0, 1)

    def with_selection(self) -> None:
        gl.glSelectBuffer(64)
        gl.glRenderMode(gl.GL_SELECT)
        gl.glPushName(1)

    def with_feedback(self) -> None:
        if quietly(gl.glFeedbackBuffer, 256, gl.GL_4D_COLOR_TEXTURE):
            gl.glRenderMode(gl.GL_FEEDBACK)

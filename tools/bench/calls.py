"""Samples of the state commands and queries, by the chapter of immediate/core/commands that has their bodies.

A sample is a line of Python. Its `i` is 0 and 1 by turns, so that a command does change the state.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

_SAMPLES = {
    "array_draws": "glPrimitiveRestartIndex(i)",
    "array_pointers": """
        glEnableClientState(GL_COLOR_ARRAY); glDisableClientState(GL_COLOR_ARRAY)
        glClientActiveTexture(GL_TEXTURE1 - i)
        glVertexPointer(3, GL_FLOAT, 0, rows)
        glNormalPointer(GL_FLOAT, 0, c_floats)
        glColorPointer(4, GL_UNSIGNED_BYTE, 0, octets)
        glTexCoordPointer(2, GL_FLOAT, 0, None)
        glVertexPointerf(rows)
        glInterleavedArrays(GL_V3F, 0, rows)
    """,
    "attribute_stacks": """
        glPushAttrib(GL_ENABLE_BIT); glPopAttrib()
        glPushAttrib(GL_ALL_ATTRIB_BITS); glPopAttrib()
        glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS); glPopClientAttrib()
    """,
    "buffer_bindings": """
        glBindBuffer(GL_ARRAY_BUFFER, buffer); glVertexPointer(3, GL_FLOAT, 0, offset); glBindBuffer(GL_ARRAY_BUFFER, 0)
        glBindVertexArray(vertex_array); glBindVertexArray(0)
    """,
    "capabilities": """
        glEnable(GL_BLEND); glDisable(GL_BLEND)
        glEnable(GL_TEXTURE_2D); glDisable(GL_TEXTURE_2D)
        glIsEnabled(GL_LIGHT1)
        glHint(GL_FOG_HINT, GL_FASTEST + i)
    """,
    "color_buffers": """
        glDrawBuffer(GL_BACK)
        glReadBuffer(GL_BACK)
    """,
    "evaluator_maps": """
        glMapGrid2f(4 + i, 0, 1, 4, 0, 1)
        glMap1f(GL_MAP1_VERTEX_3, 0, 1 + i, rows)
    """,
    "fog": """
        glFogf(GL_FOG_DENSITY, i)
        glFogfv(GL_FOG_COLOR, (i, 0, 0, 1))
    """,
    "fragments": """
        glScissor(0, 0, 50 + i, 50)
        glAlphaFunc(GL_GREATER, i)
        glStencilFunc(GL_EQUAL, i, 255)
        glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP + i)
        glDepthFunc(GL_LESS + 2 * i)
        glBlendFunc(GL_SRC_ALPHA, i)
        glBlendEquation(GL_FUNC_ADD + i)
        glBlendColor(i, 0, 0, 1)
        glLogicOp(GL_COPY + i)
    """,
    "framebuffer": """
        glColorMask(i, 1, 1, 1)
        glDepthMask(i)
        glStencilMask(i)
        glClearColor(i, 0, 0, 1)
        glClearDepth(i)
    """,
    "generic_attributes": """
        glVertexAttribPointer(1, 3, GL_FLOAT, False, 0, rows)
        glEnableVertexAttribArray(1); glDisableVertexAttribArray(1)
        glVertexAttribDivisor(1, i)
        glGetVertexAttribiv(1, GL_VERTEX_ATTRIB_ARRAY_SIZE)
    """,
    "indexed_state": """
        glEnablei(GL_BLEND, 1); glDisablei(GL_BLEND, 1)
        glColorMaski(1, i, 1, 1, 1)
        glIsEnabledi(GL_BLEND, 1)
        glBindBufferBase(GL_UNIFORM_BUFFER, i, buffer)
        glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, 256 * i, 16)
        glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 0)
    """,
    "lighting": """
        glLightfv(GL_LIGHT0, GL_POSITION, (i, 1, 1, 0))
        glLightfv(GL_LIGHT0, GL_DIFFUSE, floats)
        glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, i)
        glMaterialfv(GL_FRONT, GL_DIFFUSE, [i, 1, 1, 1])
        glMaterialfv(GL_FRONT, GL_SPECULAR, c_floats)
        glColorMaterial(GL_FRONT, GL_AMBIENT + i)
        glShadeModel(GL_FLAT + i)
        glGetLightfv(GL_LIGHT0, GL_POSITION)
        glGetMaterialfv(GL_FRONT, GL_DIFFUSE)
    """,
    "list_calls": "glListBase(i)",
    "packed_attributes": "glColorP4ui(GL_UNSIGNED_INT_2_10_10_10_REV, i)",
    "pixel_modes": """
        glPixelStorei(GL_UNPACK_ALIGNMENT, 1 + i)
        glPixelTransferf(GL_RED_SCALE, i)
        glPixelZoom(1, i)
    """,
    "program_bindings": """
        glUseProgram(program * i)
        glGetUniformLocation(program, "tint")
        glGetAttribLocation(program, "lift")
    """,
    "queries": """
        glGetError()
        glGetFloatv(GL_MODELVIEW_MATRIX)
        glGetFloatv(GL_PROJECTION_MATRIX, matrix)
        glGetDoublev(GL_MODELVIEW_MATRIX)
        glGetFloatv(GL_CURRENT_COLOR)
        glGetIntegerv(GL_VIEWPORT)
        glGetIntegerv(GL_MATRIX_MODE)
        glGetIntegerv(GL_MAX_TEXTURE_SIZE)
        glGetIntegerv(GL_MAX_TEXTURE_IMAGE_UNITS)
        glGetIntegerv(GL_DEPTH_BITS)
        glGetIntegerv(GL_STENCIL_REF)
        glGetIntegerv(GL_FRAMEBUFFER_BINDING)
        glGetIntegerv(GL_ARRAY_BUFFER_BINDING)
        glGetBooleanv(GL_DEPTH_WRITEMASK)
        glGetString(GL_VERSION)
        glGetString(GL_EXTENSIONS)
    """,
    "raster_position": """
        glRasterPos2f(0, i)
        glWindowPos2i(i, 0)
    """,
    "rasterization": """
        glPointSize(1 + i)
        glLineWidth(1 + i)
        glLineStipple(1 + i, 255)
        glFrontFace(GL_CW + i)
        glCullFace(GL_FRONT + i)
        glPolygonMode(GL_FRONT_AND_BACK, GL_LINE + i)
        glPolygonOffset(i, 1)
    """,
    "texture_environment": """
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_MODULATE + i)
        glTexGenfv(GL_S, GL_EYE_PLANE, (i, 0, 0, 1))
        glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE)
    """,
    "texture_objects": """
        glActiveTexture(GL_TEXTURE1 - i)
        glBindTexture(GL_TEXTURE_2D, texture * i)
        glBindSampler(1, sampler * i)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST + i)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP + i)
        glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER)
    """,
    "transformation": """
        glMatrixMode(GL_PROJECTION - i)
        glPushMatrix(); glPopMatrix()
        glLoadMatrixf(matrix)
        glMultMatrixf(matrix)
        glMultMatrixd(matrix_list)
        glRotatef(i, 0, 0, 1)
        glLoadIdentity(); glOrtho(-1, 1 + i, -1, 1, -1, 1)
        glLoadIdentity(); glFrustum(-1, 1 + i, -1, 1, 1, 2)
        glViewport(0, 0, 50 + i, 50)
        glDepthRange(0, i)
        glClipPlane(GL_CLIP_PLANE0, (i, 1, 0, 0))
        glGetClipPlane(GL_CLIP_PLANE0)
    """,
    "uniforms": """
        glUniform4f(tint, i, 0, 0, 1)
        glUniform4fv(tint, 1, floats)
        glUniform1i(image, i)
        glUniformMatrix4fv(turn, 1, False, matrix)
        glGetUniformfv(program, tint, floats)
    """,
    "vertex_specification": """
        glColor3ub(i, 0, 0)
        glColor4fv(c_floats)
        glMultiTexCoord2f(GL_TEXTURE1, i, 0)
        glVertexAttrib4f(1, i, 0, 0, 1)
    """,
}
SAMPLES = {chapter: [line.strip() for line in text.strip().splitlines()] for chapter, text in _SAMPLES.items()}
_SHADERS = {
    "GL_VERTEX_SHADER": """uniform mat4 turn; attribute vec4 lift;
        void main() { gl_Position = turn * gl_Vertex + lift; }""",
    "GL_FRAGMENT_SHADER": """uniform vec4 tint; uniform sampler2D image;
        void main() { gl_FragColor = tint * texture2D(image, vec2(0)); }""",
}


def with_objects(gl: dict[str, Any]) -> dict[str, Any]:
    """Make the objects that the samples name, and return them together with OpenGL's own names."""
    program = gl["glCreateProgram"]()
    for stage, source in _SHADERS.items():
        shader = gl["glCreateShader"](gl[stage])
        gl["glShaderSource"](shader, source)
        gl["glCompileShader"](shader)
        gl["glAttachShader"](program, shader)
    gl["glLinkProgram"](program)
    names = gl | {name: gl["glGetUniformLocation"](program, name) for name in ("tint", "image", "turn")}
    kinds = {"buffer": "Buffers", "texture": "Textures", "sampler": "Samplers", "vertex_array": "VertexArrays"}
    names |= {name: int(gl[f"glGen{kind}"](1)) for name, kind in kinds.items()}
    gl["glBindBuffer"](gl["GL_COPY_READ_BUFFER"], names["buffer"])
    gl["glBufferData"](gl["GL_COPY_READ_BUFFER"], 1024, bytes(1024), gl["GL_STATIC_DRAW"])
    gl["glBindTexture"](gl["GL_TEXTURE_2D"], names["texture"])
    rgba = gl["GL_RGBA"]
    gl["glTexImage2D"](gl["GL_TEXTURE_2D"], 0, rgba, 1, 1, 0, rgba, gl["GL_UNSIGNED_BYTE"], bytes(4))
    return names | {
        "program": program,
        "rows": np.zeros((4, 3), np.float32),
        "floats": np.ones(4, np.float32),
        "c_floats": (ctypes.c_float * 4)(1, 1, 1, 1),
        "octets": bytes(16),
        "offset": ctypes.c_void_p(12),
        "matrix": np.eye(4, dtype=np.float32),
        "matrix_list": np.eye(4).ravel().tolist(),
    }


def repeater(sample: str, names: dict[str, Any]) -> Callable[[int], None]:
    """Return a function that runs a sample twice as many times as it is told."""
    names["glUseProgram"](names["program"] if sample.startswith("glUniform") else 0)
    exec(f"def repeat(pairs):\n    for i in (0, 1) * pairs:\n        {sample}", names)
    repeat: Callable[[int], None] = names.pop("repeat")
    return repeat

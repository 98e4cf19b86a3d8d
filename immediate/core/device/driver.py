"""The core-profile functions that the backend calls, through ctypes."""

from __future__ import annotations

import ctypes
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from immediate.errors import CanvasError, CommandError
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS

_TYPES: dict[str, Any] = {
    "v": None,
    "b": ctypes.c_ubyte,
    "i": ctypes.c_int,
    "u": ctypes.c_uint,
    "f": ctypes.c_float,
    "d": ctypes.c_double,
    "z": ctypes.c_ssize_t,
    "q": ctypes.c_uint64,
    "p": ctypes.c_void_p,
    "s": ctypes.c_char_p,
}

_OBJECT_KINDS = ("Buffers", "Textures", "Samplers", "Framebuffers", "Renderbuffers", "VertexArrays", "Queries")

# The result's type, then the arguments'.
SIGNATURES = {
    "glActiveTexture": "vu",
    "glAttachShader": "vuu",
    "glBeginQuery": "vuu",
    "glBeginTransformFeedback": "vu",
    "glBindAttribLocation": "vuus",
    "glBindBuffer": "vuu",
    "glBindBufferBase": "vuuu",
    "glBindBufferRange": "vuuuzz",
    "glBindFragDataLocationIndexed": "vuuus",
    "glBindFramebuffer": "vuu",
    "glBindRenderbuffer": "vuu",
    "glBindSampler": "vuu",
    "glBindTexture": "vuu",
    "glBindVertexArray": "vu",
    "glBlendColor": "vffff",
    "glBlendEquationSeparate": "vuu",
    "glBlendFuncSeparate": "vuuuu",
    "glBlitFramebuffer": "viiiiiiiiuu",
    "glBufferData": "vuzpu",
    "glCheckFramebufferStatus": "uu",
    "glClear": "vu",
    "glClearBufferfi": "vuifi",
    "glClearBufferfv": "vuip",
    "glClearBufferiv": "vuip",
    "glClearBufferuiv": "vuip",
    "glClearColor": "vffff",
    "glClearDepth": "vd",
    "glClearStencil": "vi",
    "glClientWaitSync": "upuq",
    "glColorMask": "vbbbb",
    "glColorMaski": "vubbbb",
    "glCompileShader": "vu",
    "glCompressedTexImage2D": "vuiuiiiip",
    "glCompressedTexImage3D": "vuiuiiiiip",
    "glCompressedTexSubImage2D": "vuiiiiiuip",
    "glCompressedTexSubImage3D": "vuiiiiiiiuip",
    "glCopyTexSubImage1D": "vuiiiii",
    "glCopyTexSubImage2D": "vuiiiiiii",
    "glCopyTexSubImage3D": "vuiiiiiiii",
    "glCreateProgram": "u",
    "glCreateShader": "uu",
    "glCullFace": "vu",
    "glDeleteProgram": "vu",
    "glDeleteShader": "vu",
    "glDeleteSync": "vp",
    "glDepthFunc": "vu",
    "glDepthMask": "vb",
    "glDepthRange": "vdd",
    "glDetachShader": "vuu",
    "glDisable": "vu",
    "glDisablei": "vuu",
    "glDrawArrays": "vuii",
    "glDrawArraysInstanced": "vuiii",
    "glDrawBuffers": "vip",
    "glDrawElements": "vuiuz",
    "glDrawElementsInstanced": "vuiuzi",
    "glEnable": "vu",
    "glEnableVertexAttribArray": "vu",
    "glEnablei": "vuu",
    "glEndQuery": "vu",
    "glEndTransformFeedback": "v",
    "glFenceSync": "puu",
    "glFinish": "v",
    "glFlush": "v",
    "glIsSampler": "bu",
    "glFramebufferRenderbuffer": "vuuuu",
    "glFramebufferTexture": "vuuui",
    "glFramebufferTexture1D": "vuuuui",
    "glFramebufferTexture2D": "vuuuui",
    "glFramebufferTextureLayer": "vuuuii",
    "glFrontFace": "vu",
    "glGenerateMipmap": "vu",
    "glGetActiveAttrib": "vuuipppp",
    "glGetActiveUniform": "vuuipppp",
    "glGetActiveUniformBlockName": "vuuipp",
    "glGetActiveUniformBlockiv": "vuuup",
    "glGetActiveUniformsiv": "vuipup",
    "glGetAttribLocation": "ius",
    "glGetBooleani_v": "vuup",
    "glGetBufferSubData": "vuzzp",
    "glGetCompressedTexImage": "vuip",
    "glGetDoublev": "vup",
    "glGetError": "u",
    "glGetFragDataIndex": "ius",
    "glGetFragDataLocation": "ius",
    "glGetFramebufferAttachmentParameteriv": "vuuup",
    "glGetInteger64i_v": "vuup",
    "glGetInteger64v": "vup",
    "glGetIntegeri_v": "vuup",
    "glGetMultisamplefv": "vuup",
    "glGetProgramInfoLog": "vuipp",
    "glGetProgramiv": "vuup",
    "glGetQueryObjectiv": "vuup",
    "glGetQueryObjectui64v": "vuup",
    "glGetRenderbufferParameteriv": "vuup",
    "glGetShaderInfoLog": "vuipp",
    "glGetShaderiv": "vuup",
    "glGetString": "su",
    "glGetStringi": "suu",
    "glGetTexImage": "vuiuup",
    "glGetTexLevelParameteriv": "vuiup",
    "glGetTransformFeedbackVarying": "vuuipppp",
    "glGetUniformBlockIndex": "uus",
    "glGetUniformLocation": "ius",
    "glGetUniformfv": "vuip",
    "glGetUniformiv": "vuip",
    "glGetUniformuiv": "vuip",
    "glGetVertexAttribfv": "vuup",
    "glIsEnabledi": "buu",
    "glLineWidth": "vf",
    "glLinkProgram": "vu",
    "glLogicOp": "vu",
    "glMapBufferRange": "puzzu",
    "glPixelStorei": "vui",
    "glPointParameteri": "vui",
    "glPolygonMode": "vuu",
    "glPolygonOffset": "vff",
    "glProvokingVertex": "vu",
    "glQueryCounter": "vuu",
    "glReadBuffer": "vu",
    "glReadPixels": "viiiiuup",
    "glRenderbufferStorageMultisample": "vuiuii",
    "glSampleCoverage": "vfb",
    "glSampleMaski": "vuu",
    "glSamplerParameterIiv": "vuup",
    "glSamplerParameterfv": "vuup",
    "glScissor": "viiii",
    "glShaderSource": "vuipp",
    "glStencilFuncSeparate": "vuuiu",
    "glStencilMaskSeparate": "vuu",
    "glStencilOpSeparate": "vuuuu",
    "glTexBuffer": "vuuu",
    "glTexImage1D": "vuiiiiuup",
    "glTexImage2D": "vuiiiiiuup",
    "glTexImage2DMultisample": "vuiuiib",
    "glTexImage3D": "vuiiiiiiuup",
    "glTexImage3DMultisample": "vuiuiiib",
    "glTexParameteriv": "vuup",
    "glTexSubImage1D": "vuiiiuup",
    "glTexSubImage2D": "vuiiiiiuup",
    "glTexSubImage3D": "vuiiiiiiiuup",
    "glTransformFeedbackVaryings": "vuipu",
    "glUniform1i": "vii",
    "glUniformBlockBinding": "vuuu",
    "glUnmapBuffer": "bu",
    "glUseProgram": "vu",
    "glVertexAttrib4fv": "vup",
    "glVertexAttribDivisor": "vuu",
    "glVertexAttribI4iv": "vup",
    "glVertexAttribI4uiv": "vup",
    "glVertexAttribIPointer": "vuiuiz",
    "glVertexAttribPointer": "vuiubiz",
    "glViewport": "viiii",
    "glWaitSync": "vpuq",
    **{f"gl{verb}{kind}": "vip" for verb in ("Gen", "Delete") for kind in _OBJECT_KINDS},
    **{f"glUniform{size}{suffix}v": "viip" for size in "1234" for suffix in ("f", "i", "ui")},
    **{f"glUniformMatrix{shape}fv": "viibp" for shape in "2 3 4 2x3 2x4 3x2 3x4 4x2 4x3".split()},
}

# Reading an error clears it. Each of these calls sets one again, and does nothing else.
_MISTAKES = {
    gl.GL_INVALID_ENUM: ("glEnable", 0),
    gl.GL_INVALID_VALUE: ("glLineWidth", 0),
    gl.GL_INVALID_OPERATION: ("glBindVertexArray", 0xFFFFFFFF),
}
_DELETED_SINGLY = ("Program", "Sync")
Handle = tuple[str, int]  # An object's kind, as its glDelete function spells it, and the driver's name for it.
_ERROR_FLAGS = 8  # A driver may hold one of each kind.


class Driver:
    """One context's functions, each loaded on first use."""

    def __init__(self, load: Callable[[str], int | None]) -> None:
        self._load = load
        self.owned: set[Handle] = set()  # The objects to delete when the canvas closes.

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in SIGNATURES:
            raise AttributeError(name)
        address = self._load(name)
        if not address:
            raise CanvasError(f"the driver has no {name}; immediate needs OpenGL 3.3")
        prototype = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)
        function: Callable[..., Any] = prototype(*(_TYPES[code] for code in SIGNATURES[name]))(address)
        setattr(self, name, function)
        return function

    def check_version(self) -> None:
        version = self.text(gl.GL_VERSION)
        found = re.match(r"(\d+)\.(\d+)", version)
        if not found or (int(found[1]), int(found[2])) < (3, 3):
            raise CanvasError(f"immediate needs OpenGL 3.3, and this context has {version or 'none'}")

    def numbers(self, enum: int) -> list[float]:
        """Query up to four values."""
        values = (ctypes.c_double * 4)()
        self.glGetDoublev(enum, values)
        return list(values)

    def integer(self, enum: int) -> int:
        return int(self.numbers(enum)[0])

    def indexed(self, enum: int, index: int, type: str = "Integer") -> list[int]:
        """Query in the type that the state tables give, since drivers do not all convert indexed state."""
        values = ({"Boolean": ctypes.c_ubyte, "Integer": ctypes.c_int, "Integer64": ctypes.c_int64}[type] * 4)()
        getattr(self, f"glGet{type}i_v")(enum, index, values)
        return list(values)

    def ask(self, function: str, *arguments: Any) -> int:
        """Call a function whose last argument is an integer to fill."""
        value = ctypes.c_int()
        getattr(self, function)(*arguments, ctypes.byref(value))
        return value.value

    def take_errors(self) -> list[int]:
        return list(islice(iter(self.glGetError, gl.GL_NO_ERROR), _ERROR_FLAGS))

    @contextmanager
    def checked(self, cause: str) -> Iterator[None]:
        """Pass on the driver's error, for calls whose rules only it can apply. A host's earlier error stays its own."""
        earlier = self.take_errors()
        try:
            yield
            if codes := self.take_errors():
                raise CommandError(codes[0], cause)
        finally:
            for function, argument in (_MISTAKES[code] for code in earlier if code in _MISTAKES):
                getattr(self, function)(argument)

    def set_blending(self, enabled: int) -> None:
        """Turn blending on for the draw buffers whose bit is set, and off for the others."""
        for buffer in range(DRAW_BUFFERS):
            (self.glEnablei if enabled >> buffer & 1 else self.glDisablei)(gl.GL_BLEND, buffer)

    def set_color_masks(self, masks: int) -> None:
        """Give each draw buffer its own mask, from four bits each."""
        for buffer in range(DRAW_BUFFERS):
            self.glColorMaski(buffer, *(masks >> 4 * buffer + channel & 1 for channel in range(4)))

    def mask_samples(self, mask: int) -> None:
        self.glEnable(gl.GL_SAMPLE_MASK)
        self.glSampleMaski(0, mask)

    def text(self, enum: int) -> str:
        return bytes(self.glGetString(enum) or b"").decode(errors="replace")

    def generate(self, kind: str) -> int:
        """Make one object of a kind, such as "Textures"."""
        name = ctypes.c_uint()
        getattr(self, f"glGen{kind}")(1, ctypes.byref(name))
        self.owned.add((kind, name.value))
        return name.value

    def delete(self, kind: str, name: int) -> None:
        self.owned.discard((kind, name))
        arguments = (name,) if kind in _DELETED_SINGLY else (1, ctypes.byref(ctypes.c_uint(name)))
        getattr(self, f"glDelete{kind}")(*arguments)

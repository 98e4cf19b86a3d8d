"""The core-profile functions that moderngl does not offer, or caches behind our back."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any

from immediate.errors import CanvasError

_TYPES: dict[str, Any] = {
    "v": None,
    "b": ctypes.c_ubyte,
    "i": ctypes.c_int,
    "u": ctypes.c_uint,
    "f": ctypes.c_float,
    "d": ctypes.c_double,
    "z": ctypes.c_ssize_t,
    "p": ctypes.c_void_p,
    "s": ctypes.c_char_p,
}

# The result's type, then the arguments'.
SIGNATURES = {
    "glActiveTexture": "vu",
    "glBindBuffer": "vuu",
    "glBindBufferBase": "vuuu",
    "glBindBufferRange": "vuuuzz",
    "glBindFramebuffer": "vuu",
    "glBindRenderbuffer": "vuu",
    "glBindSampler": "vuu",
    "glBindTexture": "vuu",
    "glBindVertexArray": "vu",
    "glBlendColor": "vffff",
    "glBlendEquationSeparate": "vuu",
    "glBlendFuncSeparate": "vuuuu",
    "glBlitFramebuffer": "viiiiiiiiuu",
    "glCheckFramebufferStatus": "uu",
    "glClear": "vu",
    "glClearColor": "vffff",
    "glClearDepth": "vd",
    "glClearStencil": "vi",
    "glColorMask": "vbbbb",
    "glColorMaski": "vubbbb",
    "glCullFace": "vu",
    "glDeleteFramebuffers": "vip",
    "glDeleteRenderbuffers": "vip",
    "glDeleteTextures": "vip",
    "glDepthFunc": "vu",
    "glDepthMask": "vb",
    "glDepthRange": "vdd",
    "glDisable": "vu",
    "glEnable": "vu",
    "glFinish": "v",
    "glFlush": "v",
    "glFramebufferRenderbuffer": "vuuuu",
    "glFrontFace": "vu",
    "glGenFramebuffers": "vip",
    "glGenRenderbuffers": "vip",
    "glGenTextures": "vip",
    "glGenerateMipmap": "vu",
    "glGetDoublev": "vup",
    "glGetError": "u",
    "glGetFramebufferAttachmentParameteriv": "vuuup",
    "glGetInteger64i_v": "vuup",
    "glGetString": "su",
    "glGetTexImage": "vuiuup",
    "glGetVertexAttribfv": "vuup",
    "glLineWidth": "vf",
    "glLogicOp": "vu",
    "glMapBufferRange": "puzzu",
    "glPixelStorei": "vui",
    "glPointSize": "vf",
    "glPolygonMode": "vuu",
    "glPolygonOffset": "vff",
    "glProvokingVertex": "vu",
    "glReadPixels": "viiiiuup",
    "glRenderbufferStorageMultisample": "vuiuii",
    "glSampleCoverage": "vfb",
    "glScissor": "viiii",
    "glStencilFuncSeparate": "vuuiu",
    "glStencilMaskSeparate": "vuu",
    "glStencilOpSeparate": "vuuuu",
    "glTexBuffer": "vuuu",
    "glTexImage2D": "vuiiiiiuup",
    "glTexParameterfv": "vuup",
    "glTexSubImage2D": "vuiiiiiuup",
    "glUniform1i": "vii",
    "glUnmapBuffer": "bu",
    "glUseProgram": "vu",
    "glVertexAttrib4fv": "vup",
    "glViewport": "viiii",
}


class Driver:
    """One context's functions, each loaded on first use."""

    def __init__(self, load: Callable[[str], int | None]) -> None:
        self._load = load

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

    def numbers(self, enum: int) -> list[float]:
        """Query up to four values."""
        values = (ctypes.c_double * 4)()
        self.glGetDoublev(enum, values)
        return list(values)

    def integer(self, enum: int) -> int:
        return int(self.numbers(enum)[0])

    def indexed(self, enum: int, index: int) -> list[int]:
        values = (ctypes.c_int64 * 4)()
        self.glGetInteger64i_v(enum, index, values)
        return list(values)

    def text(self, enum: int) -> str:
        return bytes(self.glGetString(enum) or b"").decode(errors="replace")

    def generate(self, kind: str) -> int:
        """Make one of the "Textures", "Framebuffers" or "Renderbuffers"."""
        name = ctypes.c_uint()
        getattr(self, f"glGen{kind}")(1, ctypes.byref(name))
        return name.value

    def delete(self, kind: str, name: int) -> None:
        getattr(self, f"glDelete{kind}")(1, ctypes.byref(ctypes.c_uint(name)))

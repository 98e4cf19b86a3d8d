"""The parts of core OpenGL that moderngl does not wrap, such as the stencil test."""

import ctypes
import functools

import moderngl

FUNCTION = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)
GL_FRAMEBUFFER, GL_RENDERBUFFER, GL_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8 = 0x8D40, 0x8D41, 0x8D20, 0x88F0


def call_gl(ctx: moderngl.Context, name: str, *arguments: float) -> None:
    """Call a function whose arguments are all numbers."""
    kind = {"glBlendColor": ctypes.c_float, "glDepthRange": ctypes.c_double}.get(name, ctypes.c_int)
    FUNCTION(None, *[kind] * len(arguments))(ctx.mglo._context.load_opengl_function(name))(*arguments)


@functools.cache
def add_stencil(framebuffer: moderngl.Framebuffer) -> None:
    """Give the framebuffer in use a stencil buffer. A window has one already."""
    if isinstance(depths := framebuffer.depth_attachment, moderngl.Renderbuffer):
        storage = depths.samples, GL_DEPTH24_STENCIL8, *depths.size
        call = functools.partial(call_gl, framebuffer.ctx)
        call("glBindRenderbuffer", GL_RENDERBUFFER, depths.glo)
        call("glRenderbufferStorageMultisample", GL_RENDERBUFFER, *storage)
        call("glFramebufferRenderbuffer", GL_FRAMEBUFFER, GL_STENCIL_ATTACHMENT, GL_RENDERBUFFER, depths.glo)

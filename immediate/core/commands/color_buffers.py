"""Choosing the colour buffers to draw into and read from (OpenGL 2.1, sections 4.2.1 and 4.3.2)."""

import functools

import cython

from immediate.binding.annotations import Action, GLenum
from immediate.binding.arguments import Data
from immediate.core.commands.framebuffer_state import CANVAS_BUFFERS, refresh_framebuffers
from immediate.core.commands.rules import command, one_of, read_names
from immediate.core.device.target import BACK, FRONT
from immediate.core.objects.framebuffers import Framebuffer
from immediate.core.state.context import Context, current
from immediate.errors import enum_name, invalid_operation, invalid_value, unsupported
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS

COLOR_ATTACHMENTS = range(gl.GL_COLOR_ATTACHMENT0, gl.GL_COLOR_ATTACHMENT0 + DRAW_BUFFERS)
ANY_COLOR_ATTACHMENT = range(gl.GL_COLOR_ATTACHMENT0, gl.GL_COLOR_ATTACHMENT31 + 1)
_NAMES = frozenset((gl.GL_NONE, *range(gl.GL_FRONT_LEFT, gl.GL_AUX3 + 1), *ANY_COLOR_ATTACHMENT))
_SINGLE = _NAMES - {gl.GL_FRONT, gl.GL_BACK, gl.GL_LEFT, gl.GL_RIGHT, gl.GL_FRONT_AND_BACK}


@cython.cfunc
def _check(framebuffer: Framebuffer, buffer: int) -> None:
    one_of(buffer, _NAMES, "a colour buffer, such as GL_BACK")
    if buffer and buffer not in (COLOR_ATTACHMENTS if framebuffer.name else CANVAS_BUFFERS):
        owner = "a framebuffer object" if framebuffer.name else "the default framebuffer"
        raise invalid_operation(f"{owner} has no {enum_name(buffer)} buffer")
    current().require(buffer)
    if FRONT in CANVAS_BUFFERS.get(buffer, ()) and not current().backend.framebuffer.has_front():
        raise unsupported("the front buffer of a program's own window on OpenGL ES, which lacks it; use GL_BACK")


def _choose_on_canvas() -> None:
    canvas = current().default_framebuffer
    drawn = [each for buffer in canvas.draw_buffers for each in CANVAS_BUFFERS[buffer] or (gl.GL_NONE,)]
    current().backend.framebuffer.choose_buffers(drawn, (*CANVAS_BUFFERS[canvas.read_buffer], BACK)[0])


@cython.ccall
def choose_draw_buffers(buffers: list[int]) -> None:
    context = current()
    drawn = context.draw_framebuffer
    if buffers == drawn.draw_buffers:
        return
    for buffer in buffers:
        _check(drawn, buffer)
    context.flush()
    drawn.draw_buffers = buffers
    if drawn.name:
        context.backend.framebuffer_objects.set_draw_buffers(buffers)
    else:
        _choose_on_canvas()
    refresh_framebuffers(current())


@cython.ccall
def choose_read_buffer(buffer: int) -> None:
    read = current().read_framebuffer
    _check(read, buffer)
    read.read_buffer = buffer
    if read.name:
        current().backend.framebuffer_objects.set_read_buffer(buffer)
        refresh_framebuffers(current())
    else:
        _choose_on_canvas()


@command(queued=False)
def glDrawBuffer(context: Context, buf: GLenum) -> None:
    """Choose the colour buffer to draw into, or both of the canvas's, or none."""
    drawn: list[int] = context.draw_framebuffer.draw_buffers
    if len(drawn) != 1 or cython.cast(cython.longlong, drawn[0]) != buf:
        choose_draw_buffers([buf])


@command()
def glDrawBuffers(context: Context, n: Data, bufs: Data = None) -> Action:
    """Choose a colour buffer for each element of gl_FragData. Give a count and buffers, or the buffers alone."""
    buffers = read_names(n, bufs)
    if len(buffers) > DRAW_BUFFERS:
        raise invalid_value(f"there are at most {DRAW_BUFFERS} draw buffers")
    for buffer in buffers:
        one_of(buffer, _SINGLE, "a single colour buffer, such as GL_BACK_LEFT")
        if buffer and buffers.count(buffer) > 1:
            raise invalid_operation(f"{enum_name(buffer)} is given twice")
    return functools.partial(choose_draw_buffers, buffers or [gl.GL_NONE])


@command(queued=False)
def glReadBuffer(context: Context, src: GLenum) -> None:
    """Choose the colour buffer to read from."""
    if src != context.read_framebuffer.read_buffer:
        choose_read_buffer(src)

"""Feedback: what would be drawn, as tokens and window coordinates (OpenGL 2.1, section 5.3)."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer, Single
from immediate.binding.arguments import Data
from immediate.core.commands.rules import command
from immediate.core.commands.selection import give_buffer, observe_pending
from immediate.core.draw.images import raster_coordinates
from immediate.core.state.context import Context
from immediate.errors import invalid_enum
from immediate.generated import constants as gl


@cython.ccall
def image_is_drawn(context: Context, token: cython.int) -> cython.bint:
    """Say whether an image at the raster position reaches the framebuffer. In feedback mode, report it instead."""
    context.check_image_drawable()
    if context.before_image is not None:
        context.before_image(context.state.causes.caller())
    if not context.state.number(gl.GL_CURRENT_RASTER_POSITION_VALID):
        return False
    if context.in_mode(gl.GL_FEEDBACK):
        observe_pending(context)
        position: cython.p_double = context.state.numbers(gl.GL_CURRENT_RASTER_POSITION)
        color: cython.p_double = context.state.numbers(gl.GL_CURRENT_RASTER_COLOR)
        context.feedback.write(token)
        context.feedback.write_vertex(position, color, raster_coordinates(context))
    return context.in_mode(gl.GL_RENDER)


@command(listed=False)
def glFeedbackBuffer(context: Context, size: Integer, type: GLenum, buffer: Data = None) -> Any:
    """Give feedback mode room for `size` floats, say what a vertex holds, and return the buffer."""
    if not gl.GL_2D <= type <= gl.GL_4D_COLOR_TEXTURE:
        raise invalid_enum(type, "a feedback type, such as GL_3D_COLOR")
    buffer = give_buffer(context, context.feedback, gl.GL_FEEDBACK, size, buffer, "f4")
    context.feedback.set_type(type)
    return buffer


@command()
def glPassThrough(context: Context, token: Single) -> None:
    """Put a marker into the feedback buffer. Outside feedback mode it is ignored."""
    if context.in_mode(gl.GL_FEEDBACK):
        observe_pending(context)
        context.feedback.write(gl.GL_PASS_THROUGH_TOKEN)
        context.feedback.write(token)

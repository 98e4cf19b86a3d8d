"""Matrices, the viewport and clip planes (OpenGL 2.1, sections 2.11 and 2.12)."""

import cython

from immediate.binding.annotations import GLenum, Integer, Number, Numbers, Single
from immediate.binding.answers import Answer
from immediate.binding.arguments import clamp
from immediate.core.commands.rules import command, not_negative
from immediate.core.state.context import Context
from immediate.core.state.places import FIRST_PLANE_OFFSET
from immediate.errors import invalid_enum, invalid_value
from immediate.generated import constants as gl
from immediate.glsl import layout


@command()
def glMatrixMode(context: Context, mode: GLenum) -> None:
    """Choose the matrix stack that matrix commands affect."""
    of_programs: cython.bint = gl.GL_MATRIX0_ARB <= mode < gl.GL_MATRIX0_ARB + layout.PROGRAM_MATRICES
    if mode not in (gl.GL_MODELVIEW, gl.GL_PROJECTION, gl.GL_TEXTURE, gl.GL_COLOR) and not of_programs:
        raise invalid_enum(mode, "GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE, GL_COLOR or GL_MATRIXi_ARB")
    context.state.store(gl.GL_MATRIX_MODE, mode)


@command()
def glPushMatrix(context: Context) -> None:
    """Save a copy of the current matrix."""
    context.matrix_stack().push()


@command()
def glPopMatrix(context: Context) -> None:
    """Restore the matrix that glPushMatrix saved."""
    context.matrix_stack().pop()


@command()
def glLoadIdentity(context: Context) -> None:
    """Replace the current matrix with the identity."""
    context.matrix_stack().load_identity()


@command("glLoadMatrixf glLoadMatrixd")
def load_matrix(context: Context, m: Numbers) -> None:
    """Replace the current matrix, given by columns."""
    context.matrix_stack().load_from(m)


@command("glMultMatrixf glMultMatrixd")
def mult_matrix(context: Context, m: Numbers) -> None:
    """Multiply the current matrix by one that is given by columns."""
    context.matrix_stack().multiply_by(m)


@command("glLoadTransposeMatrixf glLoadTransposeMatrixd")
def load_transpose_matrix(context: Context, m: Numbers) -> None:
    """Replace the current matrix, given by rows."""
    load_matrix(context, context.modelview.transposed(m))


@command("glMultTransposeMatrixf glMultTransposeMatrixd")
def mult_transpose_matrix(context: Context, m: Numbers) -> None:
    """Multiply the current matrix by one that is given by rows."""
    mult_matrix(context, context.modelview.transposed(m))


@command("glTranslatef glTranslated glTranslate")
def translate(context: Context, x: Single, y: Single, z: Single) -> None:
    """Multiply the current matrix by a translation."""
    context.matrix_stack().translate(x, y, z)


@command("glRotatef glRotated glRotate")
def rotate(context: Context, angle: Single, x: Single, y: Single, z: Single) -> None:
    """Multiply the current matrix by a rotation, in degrees, about an axis."""
    context.matrix_stack().rotate(angle, x, y, z)


@command("glScalef glScaled glScale")
def scale(context: Context, x: Single, y: Single, z: Single) -> None:
    """Multiply the current matrix by a scaling."""
    context.matrix_stack().scale(x, y, z)


@cython.cfunc
def _check_volume(width: Number, height: Number, depth: Number) -> None:
    if not (width and height and depth):
        raise invalid_value("the volume is empty: left and right, bottom and top, and near and far must differ")


@command()
def glOrtho(
    context: Context, left: Number, right: Number, bottom: Number, top: Number, zNear: Number, zFar: Number
) -> None:
    """Multiply the current matrix by a parallel projection."""
    width, height, depth = right - left, top - bottom, zFar - zNear
    _check_volume(width, height, depth)
    m: Numbers = context.modelview.cleared_factor()
    m[0], m[5], m[10] = 2 / width, 2 / height, -2 / depth
    m[12], m[13], m[14], m[15] = -(right + left) / width, -(top + bottom) / height, -(zFar + zNear) / depth, 1
    mult_matrix(context, m)


@command()
def glFrustum(
    context: Context, left: Number, right: Number, bottom: Number, top: Number, zNear: Number, zFar: Number
) -> None:
    """Multiply the current matrix by a perspective projection."""
    if zNear <= 0 or zFar <= 0:
        raise invalid_value("the near and far distances must be positive")
    width, height, depth = right - left, top - bottom, zFar - zNear
    _check_volume(width, height, depth)
    m: Numbers = context.modelview.cleared_factor()
    m[0], m[5], m[14] = 2 * zNear / width, 2 * zNear / height, -2 * zFar * zNear / depth
    m[8], m[9], m[10], m[11] = (right + left) / width, (top + bottom) / height, -(zFar + zNear) / depth, -1
    mult_matrix(context, m)


@command()
def glViewport(context: Context, x: Integer, y: Integer, width: Integer, height: Integer) -> None:
    """Map normalised device coordinates onto this rectangle of pixels."""
    not_negative(width, "width")
    not_negative(height, "height")
    widest: Number = context.backend.largest_viewport[0]
    tallest: Number = context.backend.largest_viewport[1]
    context.state.store_four(gl.GL_VIEWPORT, x, y, min(width, widest), min(height, tallest))


@command("glDepthRange glDepthRangef")
def glDepthRange(context: Context, n: Number, f: Number) -> None:
    """Map the near and far planes onto these depths."""
    context.state.store_two(gl.GL_DEPTH_RANGE, clamp(n), clamp(f))


@cython.cfunc
def _plane_place(plane: GLenum) -> cython.int:
    if not gl.GL_CLIP_PLANE0 <= plane < gl.GL_CLIP_PLANE0 + layout.CLIP_PLANES:
        raise invalid_enum(plane, "a clip plane")
    return FIRST_PLANE_OFFSET + 4 * (plane - gl.GL_CLIP_PLANE0)


@command()
def glClipPlane(context: Context, plane: GLenum, equation: Numbers) -> None:
    """Set a clip plane, given in the present object coordinates."""
    context.state.put_all(_plane_place(plane), context.modelview.times_inverse(equation))


@command(listed=False)
def glGetClipPlane(context: Context, plane: GLenum) -> Answer:
    """Return a clip plane, in eye coordinates."""
    return context.state_at(_plane_place(plane))

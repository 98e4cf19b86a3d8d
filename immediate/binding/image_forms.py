"""PyOpenGL's forms for images, which take the type from their suffix, as glTexImage2Df does.

PyOpenGL takes the first dimension of an array for the width.
"""

from __future__ import annotations

from typing import Any

import cython

from immediate.binding.annotations import Action, FirstDigit, Given, GLenum, Integer, Suffix
from immediate.binding.arguments import Array, Data
from immediate.binding.array_forms import shaped
from immediate.core.commands.pixel_drawing import glDrawPixels
from immediate.core.commands.pixels import glReadPixels
from immediate.core.commands.rules import command
from immediate.core.commands.texture_images import tex_image, tex_sub_image
from immediate.core.commands.texture_queries import glGetTexImage
from immediate.core.state.context import Context


@cython.cfunc
def _with_sides(array: Data, kind: int, dimensions: int) -> tuple[Array, int, int, int]:
    image = shaped(array, kind, dimensions)
    width, height, depth = (*image.shape, 1, 1)[:3]
    return image, width, height, depth


@command("glTexImage{1,2,3}D{b,ub,s,us,i,ui,f}")
def tex_image_form(
    context: Context,
    dimensions: FirstDigit,
    kind: Suffix,
    target: GLenum,
    level: Integer,
    internalformat: GLenum,
    border: Integer,
    format: GLenum,
    array: Data,
) -> Action:
    """As glTexImage, for an array of the suffix's type."""
    image, width, height, depth = _with_sides(array, kind, dimensions)
    return tex_image(
        context, dimensions, target, level, internalformat, width, height, depth, border, format, kind, image
    )


@command("glTexSubImage3D{b,ub,s,us,i,ui,f}", dimensions=3)
def sub_image_form(
    context: Context,
    dimensions: Given,
    kind: Suffix,
    target: GLenum,
    level: Integer,
    xoffset: Integer,
    yoffset: Integer,
    zoffset: Integer,
    format: GLenum,
    array: Data,
) -> Action:
    """As glTexSubImage3D, for an array of the suffix's type."""
    image, width, height, depth = _with_sides(array, kind, dimensions)
    return tex_sub_image(
        context, dimensions, target, level, xoffset, yoffset, zoffset, width, height, depth, format, kind, image
    )


@command("glTexSubImage2D{b,ub,s,us,i,ui,f}")
def sub_image_form_2d(
    context: Context,
    kind: Suffix,
    target: GLenum,
    level: Integer,
    xoffset: Integer,
    yoffset: Integer,
    format: GLenum,
    array: Data,
) -> Action:
    """As glTexSubImage2D, for an array of the suffix's type."""
    return sub_image_form(context, 2, kind, target, level, xoffset, yoffset, 0, format, array)


@command("glTexSubImage1D{b,ub,s,us,i,ui,f}")
def sub_image_form_1d(
    context: Context, kind: Suffix, target: GLenum, level: Integer, xoffset: Integer, format: GLenum, array: Data
) -> Action:
    """As glTexSubImage1D, for an array of the suffix's type."""
    return sub_image_form(context, 1, kind, target, level, xoffset, 0, 0, format, array)


@command("glDrawPixels{b,ub,s,us,i,ui,f}")
def draw_pixels_form(context: Context, kind: Suffix, format: GLenum, array: Data) -> Action:
    """As glDrawPixels, for an array of the suffix's type."""
    image, width, height, _ = _with_sides(array, kind, 2)
    return glDrawPixels(context, width, height, format, kind, image)


@command("glReadPixels{b,ub,s,us,i,ui,f,d}", listed=False)
def read_pixels_form(
    context: Context,
    kind: Suffix,
    x: Integer,
    y: Integer,
    width: Integer,
    height: Integer,
    format: GLenum,
    array: Data = None,
) -> Any:
    """As glReadPixels, for an array of the suffix's type."""
    return glReadPixels(context, x, y, width, height, format, kind, array, bytes)


@command("glGetTexImage{b,ub,s,us,i,ui,f,d}", listed=False)
def get_tex_image_form(
    context: Context, kind: Suffix, target: GLenum, level: Integer, format: GLenum, array: Data = None
) -> Any:
    """As glGetTexImage, for an array of the suffix's type."""
    return glGetTexImage(context, target, level, format, kind, array, bytes)

"""Attributes packed into one word (OpenGL 3.3, section 2.7). A display list stores their numbers."""

from immediate.binding.annotations import Boolean, FirstDigit, Given, GLenum, Number, Unsigned
from immediate.binding.numbers import packed_field
from immediate.core.commands.rules import command
from immediate.core.commands.vertex_specification import generic_slot, give_attribute, unit_slot
from immediate.core.state.context import Context
from immediate.errors import invalid_enum
from immediate.generated import constants as gl
from immediate.glsl import layout


@command("glVertexP{2,3,4}ui{,v}", listed=False, anywhere=True, slot=layout.POSITION, scaled=False)
@command("glNormalP3ui{,v}", listed=False, anywhere=True, slot=layout.NORMAL, scaled=True)
@command("glColorP{3,4}ui{,v}", listed=False, anywhere=True, slot=layout.COLOR, scaled=True)
@command("glSecondaryColorP3ui{,v}", listed=False, anywhere=True, slot=layout.SECONDARY_COLOR, scaled=True)
@command("glTexCoordP{1,2,3,4}ui{,v}", listed=False, anywhere=True, slot=layout.TEXTURE_COORDINATE, scaled=False)
def packed_attribute(
    context: Context, slot: Given, size: FirstDigit, scaled: Given, type: GLenum, word: Unsigned
) -> None:
    """Give a vertex or an attribute, with its numbers packed into one word."""
    if type not in (gl.GL_INT_2_10_10_10_REV, gl.GL_UNSIGNED_INT_2_10_10_10_REV):
        raise invalid_enum(type, "GL_INT_2_10_10_10_REV or GL_UNSIGNED_INT_2_10_10_10_REV")
    x: Number = packed_field(word, 0, type, scaled)
    y: Number = packed_field(word, 1, type, scaled) if size > 1 else 0
    z: Number = packed_field(word, 2, type, scaled) if size > 2 else 0
    give_attribute(context, slot, x, y, z, packed_field(word, 3, type, scaled) if size > 3 else 1)


@command("glMultiTexCoordP{1,2,3,4}ui{,v}", listed=False, anywhere=True)
def packed_coordinates(context: Context, size: FirstDigit, texture: GLenum, type: GLenum, word: Unsigned) -> None:
    """As glMultiTexCoord, with the numbers packed into one word."""
    packed_attribute(context, unit_slot(texture), size, False, type, word)


@command("glVertexAttribP{1,2,3,4}ui{,v}", listed=False, anywhere=True)
def packed_generic(
    context: Context, size: FirstDigit, index: Unsigned, type: GLenum, normalized: Boolean, word: Unsigned
) -> None:
    """As glVertexAttrib, with the numbers packed into one word."""
    packed_attribute(context, generic_slot(index), size, normalized, type, word)

"""Begin/End, vertices and their attributes (OpenGL 2.1, sections 2.6, 2.7 and 2.10)."""

import cython

from immediate.binding.annotations import Given, GLenum, Mode, Number, Numbers, Single, Unsigned
from immediate.binding.numbers import LOW_WORD
from immediate.core.commands.rules import check_index, command
from immediate.core.gate import Command, command_of, gate
from immediate.core.state.context import Context
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.generated.opcodes import ATTRIBUTE_HEADER
from immediate.glsl import layout
from immediate.memory import floats_from, likely, local_doubles, single, whole, words_in

_NAN = float("nan")


@command()
def glBegin(context: Context, mode: Mode) -> None:
    """Start a primitive."""
    context.check_mode(mode)
    context.prepare()
    context.recorder.begin(mode)


@command(anywhere=True)
def glEnd(context: Context) -> None:
    """End the primitive. It is drawn when the batch is flushed."""
    if not context.recorder.inside:
        raise invalid_operation("glEnd needs an earlier glBegin")
    context.recorder.end()


@command("glVertex{2,3,4}{s,i,f,d}{,v}", anywhere=True, slot=layout.POSITION)
@command("glNormal3{b,s,i,f,d}{,v}", anywhere=True, slot=layout.NORMAL, normalized=True)
@command("glColor{3,4}{b,ub,s,us,i,ui,f,d}{,v}", anywhere=True, slot=layout.COLOR, normalized=True)
@command("glSecondaryColor3{b,ub,s,us,i,ui,f,d}{,v}", anywhere=True, slot=layout.SECONDARY_COLOR, normalized=True)
@command("glTexCoord{1,2,3,4}{s,i,f,d}{,v}", anywhere=True, slot=layout.TEXTURE_COORDINATE)
@command("glFogCoord{f,d}{,v}", anywhere=True, slot=layout.FOG_COORDINATE)
@command("glIndex{ub,s,i,f,d}{,v}", anywhere=True, slot=layout.COLOR_INDEX)
@command("glEdgeFlag glEdgeFlagv", anywhere=True, slot=layout.EDGE_FLAG)
@command("glVertex", anywhere=True, slot=layout.POSITION, counts=(2, 4))
@command("glNormal", anywhere=True, slot=layout.NORMAL, counts=(3, 3))
@command("glColor", anywhere=True, slot=layout.COLOR, counts=(3, 4))
@command("glTexCoord", anywhere=True, slot=layout.TEXTURE_COORDINATE, counts=(1, 4))
@cython.inline
def attribute(context: Context, slot: Given, x: Single, y: Single, z: Single, w: Single) -> None:
    """Set the current value of an attribute. A position adds a vertex, which takes the current values of the others."""
    if slot in (layout.POSITION, layout.GENERIC) and likely(context.recorder.inside):
        context.recorder.vertex(x, y, z, w)
    elif slot == layout.POSITION:
        pass  # The specification leaves a vertex outside Begin/End undefined, and drivers drop it.
    elif not likely(context.streams.try_assign(slot, x, y, z, w)):
        context.streams.assign(slot, x, y, z, w)


@cython.cfunc
@cython.inline
def unit_slot(unit: GLenum) -> cython.int:
    if not gl.GL_TEXTURE0 <= unit < gl.GL_TEXTURE0 + layout.TEXTURE_UNITS:
        raise invalid_enum(unit, "one of GL_TEXTURE0 to GL_TEXTURE7")
    return layout.TEXTURE_COORDINATE + unit - gl.GL_TEXTURE0


@command("glMultiTexCoord{1,2,3,4}{s,i,f,d}{,v}", anywhere=True)
def multi_tex_coord(context: Context, target: GLenum, x: Single, y: Single, z: Single, w: Single) -> None:
    """Set the current texture coordinates of a unit."""
    attribute(context, unit_slot(target), x, y, z, w)


@cython.ccall
@cython.inline
def generic_slot(index: Unsigned) -> cython.int:
    check_index(index, layout.GENERIC_ATTRIBUTES, "vertex attributes")
    return layout.GENERIC + index


@command("glVertexAttrib{1,2,3,4}{s,f,d}{,v} glVertexAttrib4{b,ub,us,i,ui}v", anywhere=True)
@command("glVertexAttrib4N{b,ub,s,us,i,ui}v glVertexAttrib4Nub", anywhere=True, normalized=True)
def vertex_attrib(context: Context, index: Unsigned, x: Single, y: Single, z: Single, w: Single) -> None:
    """Set a generic attribute. Between glBegin and glEnd, attribute 0 adds a vertex."""
    attribute(context, generic_slot(index), x, y, z, w)


@command("glVertexAttribI{1,2,3,4}{i,ui}{,v} glVertexAttribI4{b,ub,s,us}v", anywhere=True)
def vertex_attrib_integers(context: Context, index: Unsigned, values: Numbers) -> None:
    """Set a generic attribute to integers."""
    slot: cython.int = generic_slot(index)
    floats: cython.p_float = floats_from(context.streams.current, 4 * slot)
    bits: cython.p_uint = words_in(floats)  # Integers travel in the place of floats.
    i: cython.int
    for i in range(4):
        if bits[i] != whole(values[i]) & LOW_WORD:
            # As floats, some integers compare equal and others change on the way. A NaN differs from all.
            context.streams.assign(slot, _NAN, 0, 0, 0)
            break
    for i in range(4):
        bits[i] = whole(values[i]) & LOW_WORD
    if not index and likely(context.recorder.inside):
        context.recorder.vertex(floats[0], floats[1], floats[2], floats[3])


@command("glRect{s,i,f,d}{,v}")
def rectangle(context: Context, x1: Single, y1: Single, x2: Single, y2: Single) -> None:
    """Draw the rectangle between two corners."""
    glBegin(context, gl.GL_POLYGON)
    context.recorder.vertex(x1, y1, 0, 1)
    context.recorder.vertex(x2, y1, 0, 1)
    context.recorder.vertex(x2, y2, 0, 1)
    context.recorder.vertex(x1, y2, 0, 1)
    glEnd(context)


@cython.ccall
def give_attribute(context: Context, slot: cython.int, x: Number, y: Number, z: Number, w: Number) -> None:
    """Pass numbers to the gate as glVertex or glColor would, for a command that stands for such calls."""
    if likely(context.compiling is None):
        attribute(context, slot, single(x), single(y), single(z), single(w))
        return
    payload = local_doubles(5, [slot, x, y, z, w])
    given: Command = command_of(ATTRIBUTE_HEADER)
    gate(context, given, ATTRIBUTE_HEADER, given.decoder, payload, None)

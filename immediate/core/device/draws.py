"""What the upper layers hand to the backend. A draw names all of its state, so nothing leaks between draws."""

from __future__ import annotations

from typing import Any

import cython

from immediate.core.device.executable_state import ExecutableState
from immediate.core.device.executables import Executable
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.render_state import Region, RenderState
from immediate.generated.constants import GL_LINES, GL_POLYGON, GL_QUAD_STRIP, GL_QUADS, GL_TRIANGLES_ADJACENCY
from immediate.glsl.shading import Binding, Shading, Texturing
from immediate.memory import address_of, floats_of, fresh_zeros, short_lived


@cython.final
@short_lived
@cython.cclass
class UniformBlock:
    """The std140 contents of a block, which never change. Each belongs to one context."""

    data: Any
    address: cython.size_t
    floats: cython.p_float
    size: cython.Py_ssize_t
    lap: cython.longlong  # The lap of the backend's ring on which it was uploaded, or 0.
    offset: cython.Py_ssize_t  # Where in the ring.

    def __init__(self, data: Any) -> None:
        self.hold(data)

    @cython.cfunc
    def hold(self, data: Any) -> None:
        self.data, self.size = data, len(data)
        self.address, self.floats = address_of(data), floats_of(data)
        self.lap = self.offset = 0


@cython.cfunc
def empty_block(size: cython.Py_ssize_t) -> UniformBlock:
    """Return zeros, which may be written to until a draw has the block."""
    block: UniformBlock = UniformBlock.__new__(UniformBlock)
    block.hold(fresh_zeros(size))
    return block


@cython.final
@short_lived
@cython.cclass
class ProgramUse:
    executable: Executable
    bindings: tuple[Binding, ...]
    depth_mode: cython.int  # What the `shadow*` functions fill.
    clamping: Any  # How its lookups make up for GL_CLAMP, if any texture has that: see glsl/clamping.py.
    blocks: tuple[UniformBlock, ...]  # Its own.
    buffer_textures: tuple[tuple[int, int, bytes], ...]  # Unit, internal format and texels.

    @cython.cfunc
    def is_like(self, other: ProgramUse) -> cython.bint:
        if self.executable is not other.executable:
            return False
        same_textures: cython.bint = self.bindings == other.bindings and self.buffer_textures == other.buffer_textures
        return same_textures and self.depth_mode == other.depth_mode and self.clamping is other.clamping


@cython.final
@short_lived
@cython.cclass
class Pipeline:
    """The state that draws can share. Equal parts are mostly one object, so the player compares identities."""

    render_state: RenderState
    shading: Shading
    environment: str  # Macros for the texture functions and coordinate generation.
    texturing: Texturing
    blocks: tuple[Any, ...]  # One for each of UNIFORM_BLOCKS, or None if it is not in use. Then the program's own.
    program: ProgramUse | None
    observed: Any  # In selection and feedback mode, its PrimitiveState.
    image: cython.int  # For pixels: GL_BITMAP, GL_COLOR, GL_DEPTH, GL_STENCIL or GL_ACCUM. For glyphs: GL_ALPHA.
    mark: cython.longlong  # For draw/ordering.py, which alone sets it.
    # From the shading and the texturing.
    lit: cython.bint
    outlined: cython.bint
    plain_outlines: cython.bint
    stroked_lines: cython.bint
    stippled: cython.bint
    texture_macros: str
    bindings: tuple[Binding, ...]

    def __init__(self) -> None:
        self.program, self.observed, self.image = None, None, 0

    @cython.cfunc
    def set_shading(self, shading: Shading, texturing: Texturing) -> None:
        self.shading, self.texturing = shading, texturing
        self.lit, self.outlined, self.stippled = shading.lit, shading.outlined, shading.stippled_lines
        self.plain_outlines, self.stroked_lines = shading.plain_outlines, shading.stroked_lines
        self.texture_macros, self.bindings = texturing.macros, texturing.bindings

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def hides_instances(self) -> cython.bint:
        """Say whether instances can stand for separate draws. A program could tell, and so could the stipple."""
        return self.program is None and not self.stippled

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def counts_primitives(self) -> cython.bint:
        """Say whether a shader could tell that a draw has been joined to others."""
        return self.program is not None and cython.cast(ExecutableState, self.program.executable).counts_primitives

    @cython.cfunc
    def copy(self) -> Pipeline:
        same: Pipeline = Pipeline.__new__(Pipeline)
        same.render_state, same.environment, same.blocks = self.render_state, self.environment, self.blocks
        same.shading, same.texturing, same.program = self.shading, self.texturing, self.program
        same.observed, same.image = self.observed, self.image
        same.lit, same.outlined, same.stippled = self.lit, self.outlined, self.stippled
        same.texture_macros, same.bindings = self.texture_macros, self.bindings
        same.plain_outlines, same.stroked_lines = self.plain_outlines, self.stroked_lines
        return same

    def but(self, **changes: Any) -> Pipeline:
        changed: Pipeline = self.copy()
        for name, value in changes.items():
            setattr(changed, name, value)
        changed.set_shading(changed.shading, changed.texturing)
        return changed

    @cython.ccall
    def is_like(self, other: Pipeline) -> cython.bint:
        if self.image != other.image or self.render_state is not other.render_state or self.blocks != other.blocks:
            return False
        if self.shading is not other.shading or self.environment is not other.environment:
            return False
        if self.observed is not other.observed or self.texturing != other.texturing:
            return False
        if self.program is None or other.program is None:
            return self.program is other.program
        return self.program.is_like(other.program)


# In a draw's place, a clear has this geometry. Its mask is its `first_index`, and its constants are CLEARING_ROWS.
CLEARING = cython.declare(Geometry, Geometry())


@cython.cclass
class Draw:
    pipeline: Pipeline
    region: Region
    uniforms: tuple[bytes, ...]  # Of the pipeline's program. Like the region, they change often.
    primitive: cython.int
    geometry: Geometry | None  # Buffers of its own. Otherwise it draws the vertices that are submitted with it.
    first_index: cython.Py_ssize_t
    count: cython.Py_ssize_t
    counts_up_from: cython.int  # The first vertex, if each index is one more than the last. Otherwise -1.
    constants: Any  # For the attributes that have no stream: the bytes of four floats a slot, as far as it reads.
    transform: cython.int  # Where these start in the palette, or -1 if the vertices have several.
    material: cython.int
    palette_start: cython.int  # The palette entries that the streams of static buffers name count from here.
    repeats: cython.int  # It is drawn this many more times, as instances, each with a palette entry of its own.
    entry_texels: cython.int  # From one of those to the next.
    tinted: cython.bint  # Those entries have colours too.
    # For a shader that reads gl_PrimitiveID: see `number_from`.
    first_primitive: cython.int
    primitive_shift: cython.int
    static_vertices: cython.longlong  # For the statistics: how many the program gave for those buffers.

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def driver_primitive(self) -> cython.int:
        """The indices of an outline are also those of its lines, so its edges need no strokes."""
        plain: cython.bint = self.pipeline.plain_outlines and self.pipeline.program is None
        return GL_LINES if plain and self.primitive == GL_TRIANGLES_ADJACENCY else self.primitive

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def number_from(self, first: cython.int, mode: cython.int) -> cython.void:
        """A quad's two triangles share a number, and so do all of a polygon's."""
        self.first_primitive = first
        self.primitive_shift = 31 if mode == GL_POLYGON else mode in (GL_QUADS, GL_QUAD_STRIP)

    @cython.ccall
    def through(self, pipeline: Pipeline) -> Draw:
        """Return a copy that has another pipeline."""
        draw: Draw = Draw.__new__(Draw)
        draw.pipeline, draw.region, draw.primitive, draw.geometry = pipeline, self.region, self.primitive, self.geometry
        draw.first_index, draw.count, draw.counts_up_from = self.first_index, self.count, self.counts_up_from
        draw.constants, draw.transform, draw.material = bytes(self.constants), self.transform, self.material
        draw.palette_start, draw.static_vertices = self.palette_start, self.static_vertices
        draw.repeats, draw.entry_texels, draw.tinted = self.repeats, self.entry_texels, self.tinted
        draw.first_primitive, draw.primitive_shift = self.first_primitive, self.primitive_shift
        draw.uniforms = self.uniforms
        return draw


def single_draw(
    pipeline: Pipeline,
    region: Region,
    uniforms: tuple[bytes, ...],
    primitive: cython.int,
    count: cython.int,
    constants: Any,
) -> Draw:
    """Return a draw of the first indices, whose constants say where its matrix and material are."""
    draw: Draw = Draw.__new__(Draw)
    draw.pipeline, draw.region, draw.primitive, draw.geometry = pipeline, region, primitive, None
    draw.first_index, draw.count, draw.constants, draw.uniforms = 0, count, constants, uniforms
    draw.counts_up_from = draw.transform = draw.material = -1
    draw.palette_start = draw.static_vertices = draw.repeats = draw.entry_texels = draw.tinted = 0
    draw.number_from(0, primitive)
    return draw

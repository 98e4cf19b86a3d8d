"""Upload a batch, and make its draws in order."""

import struct
from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.playback.bindings import Bindings
from immediate.core.device.playback.buffers import BufferTexture
from immediate.core.device.playback.functions import Functions
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.variant_bindings import VariantBinding, VariantBindings
from immediate.core.device.programs import Programs
from immediate.core.device.samplers import Samplers
from immediate.core.device.scope import DriverScope
from immediate.core.device.stats import Stats
from immediate.core.device.vertices import Vertices
from immediate.errors import UnsupportedError
from immediate.generated.constants import GL_INT, GL_POINTS
from immediate.glsl.layout import (
    MATERIAL,
    MATERIAL_TEXELS,
    OVERLAP_INDICES,
    OVERLAP_POINTS,
    PALETTE_UNIT,
    TRANSFORM,
    TRANSFORM_TEXELS,
)
from immediate.glsl.variants import READ_BACK
from immediate.memory import address_of, floats_of, next_other, slot_bit

# With this many indices, a draw that has one matrix and one material repays a variant that takes them as uniforms.
DIRECT_INDICES = 384
LOCATIONS = 64  # No variant has more attributes.


@cython.final
@cython.cclass
class Player:
    functions: Functions
    software: cython.bint
    stats: Any
    bindings: Bindings
    variants: VariantBindings
    stream: Geometry
    palette: BufferTexture
    buffer_textures: dict[int, Any]  # By unit: a program's own, each with the format and texels that it holds.
    texels: cython.size_t  # The address of the batch's palette.
    # What the driver has.
    variant: VariantBinding | None
    geometry: Geometry | None
    constants: Any
    transform: cython.int
    material: cython.int
    attributes_array: Any
    attributes: cython.p_float  # Four for each location.
    known: cython.longlong  # A mask of the locations whose constant is in `attributes`.

    def __init__(
        self, scope: DriverScope, programs: Programs, samplers: Samplers, stats: Stats, software: cython.bint
    ) -> None:
        self.software = software
        self.functions = Functions(scope.driver)
        self.stats = stats
        self.bindings = Bindings(self.functions, scope, samplers.name)
        self.variants = VariantBindings(programs)
        self.stream = Geometry(self.functions, False)
        self.palette = BufferTexture(self.functions, scope, PALETTE_UNIT, False)
        self.buffer_textures = {}
        self.attributes_array = np.zeros(4 * LOCATIONS, np.float32)
        self.attributes = floats_of(self.attributes_array)
        self.forget()

    def forget(self) -> None:
        """Assume nothing about the driver's state."""
        self.bindings.forget()
        self.known = 0
        self.variant = self.geometry = self.constants = None

    def play(self, vertices: Vertices, palette: Any, draws: list[Draw], slow: cython.bint, renderer: Any) -> None:
        """Draw. The renderer helps with what is rare, and makes every draw if the batch is `slow`."""
        variants, draw_error = self.prepare(vertices, palette, draws, slow)
        pipeline: Any = None
        plain: cython.bint = False
        stippled: cython.bint = False
        static_vertices: cython.longlong = 0
        waiting: cython.longlong = 0
        i: cython.Py_ssize_t
        for i in range(len(draws)):
            draw: tuple[Any, ...] = draws[i]
            variant: VariantBinding | None = variants[i]
            if variant is None:
                continue
            if draw[0] is not pipeline:
                pipeline = draw[0]
                self.bind(pipeline)
                raster = cython.cast(tuple, pipeline)[0]
                plain = not (slow or raster.discards)
                stippled = cython.cast(tuple, cython.cast(tuple, pipeline)[1])[5]
            if stippled and variant.stroked:
                renderer.count_stipple(draw)
            geometry: Geometry = self.stream if draw[4] is None else draw[4]
            self.use(variant, geometry, draw)
            if cython.cast(tuple, pipeline)[7]:
                self.bindings.set_render_state(raster.for_images)
            else:
                self.bindings.set_render_state(raster.stroked if variant.stroked else raster.native)
            first: cython.int = draw[2]
            count: cython.Py_ssize_t = draw[3]
            start: cython.int = draw[8]
            if not plain or geometry.whole:
                renderer.draw_in_full(draw)
            elif start >= 0:
                self.functions.draw_arrays.arrays(draw[1], start, count)
            else:
                self.functions.draw_elements.elements(draw[1], first, count)
            if geometry is not self.stream and not first:
                static_vertices += geometry.vertex_count * geometry.instances
            waiting += count
            if self.software and (waiting >= OVERLAP_INDICES or (count >= OVERLAP_POINTS and draw[1] == GL_POINTS)):
                self.functions.driver.glFlush()
                waiting = 0
        self.stats.vertices += static_vertices
        if draw_error is not None:
            raise draw_error

    @cython.cfunc
    def prepare(self, vertices: Any, palette: Any, draws: list[Draw], indexed: cython.bint) -> Any:
        """Choose each draw's variant, and upload what those read. Return them, and the first draw error."""
        streams: dict[int, Any] = vertices[0]
        varied: cython.bint = TRANSFORM in streams or MATERIAL in streams
        slots: cython.longlong = 0
        reads_palette: cython.bint = False
        variants: list[Any] = []
        draw_error = None
        draw: tuple[Any, ...]
        for draw in draws:
            pipeline = draw[0]
            fields: tuple[Any, ...] = cython.cast(tuple, pipeline)
            shading: tuple[Any, ...] = cython.cast(tuple, fields[1])
            count: cython.Py_ssize_t = draw[3]
            static: Geometry | None = draw[4]
            direct: cython.bint = not varied or count >= DIRECT_INDICES if static is None else not static.multi_matrix()
            direct = direct and draw[6] != -1 and (draw[7] != -1 or not shading[1])
            try:
                variant: VariantBinding = self.variants.find(pipeline, draw[1], direct)
            except UnsupportedError as error:
                draw_error = draw_error or error
                variants.append(None)
                continue
            variants.append(variant)
            read_back: cython.bint = variant.stroked and shading[5]
            reads_palette = reads_palette or variant.reads_palette or read_back
            if draw[4] is None:
                slots |= -1 if read_back else variant.slots
                indexed = indexed or draw[8] == -1 or fields[0].discards
        self.upload(vertices, palette, draws, slots, indexed, reads_palette)
        return variants, draw_error

    @cython.ccall
    def upload(
        self,
        vertices: Any,
        palette: Any,
        draws: list[Draw],
        slots: cython.longlong,
        indexed: cython.bint,
        reads_palette: cython.bint,
    ) -> None:
        """Send the streams in a mask of slots, the uniform blocks, and as much else as the draws read."""
        sent: cython.size_t = self.palette.fill(palette) if reads_palette else 0
        self.texels = address_of(palette)
        if len(vertices[1]):
            sent += self.stream.load_some(vertices, slots, indexed)
            self.stats.vertices += self.stream.vertex_count
        blocks: dict[bytes, Any] = {}
        earlier: tuple[Any, ...] = ()
        draw: tuple[Any, ...]
        i: cython.Py_ssize_t
        for draw in draws:
            uniforms: tuple[Any, ...] = cython.cast(tuple, draw[0])[4]
            i = next_other(uniforms, earlier, 0)
            while i < len(uniforms):
                blocks[uniforms[i]] = None
                i = next_other(uniforms, earlier, i + 1)
            earlier = uniforms
        self.stats.bytes_uploaded += sent + self.bindings.upload_blocks(blocks)
        self.variant = self.geometry = self.constants = None

    @cython.ccall
    def bind(self, pipeline: Pipeline) -> None:
        fields: tuple[Any, ...] = cython.cast(tuple, pipeline)
        if fields[5] is not None:
            self.bindings.set_textures(fields[5].bindings)
            for unit, storage, texels in fields[5].buffer_textures:
                self.bind_buffer_texture(unit, storage, texels)
        self.bindings.set_textures(cython.cast(tuple, fields[3])[2])
        self.bindings.set_blocks(fields[4])

    @cython.cfunc
    def bind_buffer_texture(self, unit: cython.int, storage: Any, texels: Any) -> None:
        texture, contents = self.buffer_textures.get(unit) or (None, None)
        texture = texture or BufferTexture(self.functions, self.bindings.scope, unit, True)
        if contents == (storage, texels):
            texture.bind()
        else:
            self.buffer_textures[unit] = (texture, (storage, texels))
            self.stats.bytes_uploaded += texture.fill(np.frombuffer(texels, np.uint8), storage)

    def use_for_read_back(self, draw: Draw) -> None:
        variant: VariantBinding = self.variants.find(draw[0], READ_BACK, False)
        self.variant = self.geometry = None  # Compiling a variant leaves it in use.
        self.use(variant, self.stream if draw[4] is None else draw[4], draw)

    @cython.cfunc
    def use(self, variant: VariantBinding, geometry: Geometry, draw: tuple[Any, ...]) -> None:
        """Give the driver a draw's variant, vertices, constant attributes and uniforms."""
        if self.variant is None or variant.program is not self.variant.program:
            self.functions.use_program.u(variant.name)
            self.variant, self.geometry = variant, None
            self.transform = self.material = -1
        if geometry is not self.geometry:
            geometry.bind(variant.program)
            self.geometry, self.constants = geometry, None
        if draw[5] is not self.constants:
            self.set_constants(variant, geometry.slots, floats_of(draw[5]))
            self.constants = draw[5]
        if variant.modelview_location >= 0:
            transform: cython.int = draw[6]
            if transform != self.transform:
                self.transform = transform
                self.set_entry(variant.modelview_location, transform, TRANSFORM_TEXELS)
        if variant.materials_location >= 0:
            material: cython.int = draw[7]
            if material != self.material:
                self.material = material
                self.set_entry(variant.materials_location, material, MATERIAL_TEXELS)
        if variant.start_location >= 0:
            self.set_palette_start(variant, draw[6] if geometry.multi_matrix() else 0)
        if variant.own is not None:
            variant.program.load(draw[0].program.values)

    @cython.cfunc
    @cython.inline
    def set_entry(self, location: cython.int, start: cython.int, texels: cython.int) -> None:
        self.functions.uniform_vectors.vectors(location, texels, self.texels + 16 * start)

    @cython.cfunc
    def set_palette_start(self, variant: VariantBinding, start: Any) -> None:
        if start != variant.program.palette_start:
            variant.program.palette_start = start
            self.functions.driver.glUniform4fv(variant.start_location, 1, struct.pack("4f", start, 0, 0, 0))

    @cython.cfunc
    def set_constants(self, variant: VariantBinding, streamed: cython.longlong, constants: cython.p_float) -> None:
        i: cython.int
        for i in range(0, 3 * variant.input_count, 3):
            location: cython.int = variant.inputs[i]
            first: cython.int = 4 * variant.inputs[i + 1]
            if streamed >> variant.inputs[i + 1] & 1:
                self.known &= ~slot_bit(location)  # Drawing from an array leaves the constant undefined.
            elif variant.inputs[i + 2]:
                self.known &= ~slot_bit(location)
                if variant.inputs[i + 2] == GL_INT:
                    self.functions.vertex_integers.vector(location, constants, first)
                else:
                    self.functions.vertex_unsigned.vector(location, constants, first)
            elif not self.holds(location, constants, first):
                self.functions.vertex_floats.vector(location, constants, first)

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds(self, location: cython.int, constants: cython.p_float, first: cython.int) -> cython.bint:
        """Say whether the driver has this constant already, and note that it will from now on."""
        same: cython.bint = self.known >> location & 1
        i: cython.int
        for i in range(4):
            same = same and self.attributes[4 * location + i] == constants[first + i]
            self.attributes[4 * location + i] = constants[first + i]
        self.known |= slot_bit(location)
        return same

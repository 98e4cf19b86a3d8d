"""Upload a batch, and make its draws in order."""

import struct
from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Draw, Pipeline, Vertices
from immediate.core.device.playback.bindings import Bindings
from immediate.core.device.playback.buffers import BufferTexture
from immediate.core.device.playback.functions import Functions
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.selections import Selection, Selections
from immediate.core.device.programs import Programs
from immediate.core.device.samplers import Samplers
from immediate.core.device.session import Session
from immediate.core.device.stats import Stats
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
from immediate.glsl.variants import CAPTURE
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
    selections: Selections
    stream: Geometry
    palette: BufferTexture
    buffer_textures: dict[int, Any]  # By unit: a program's own, each with the format and texels that it holds.
    texels: cython.size_t  # The address of the batch's palette.
    # What the driver has.
    selection: Selection | None
    geometry: Geometry | None
    constants: Any
    transform: cython.int
    material: cython.int
    attributes_array: Any
    attributes: cython.p_float  # Four for each location.
    known: cython.longlong  # A mask of the locations whose constant is in `attributes`.

    def __init__(
        self, session: Session, programs: Programs, samplers: Samplers, stats: Stats, software: cython.bint
    ) -> None:
        self.software = software
        self.functions = Functions(session.driver)
        self.stats = stats
        self.bindings = Bindings(self.functions, session, samplers.name)
        self.selections = Selections(programs)
        self.stream = Geometry(self.functions, False)
        self.palette = BufferTexture(self.functions, session, PALETTE_UNIT, False)
        self.buffer_textures = {}
        self.attributes_array = np.zeros(4 * LOCATIONS, np.float32)
        self.attributes = floats_of(self.attributes_array)
        self.forget()

    def forget(self) -> None:
        """Assume nothing about the driver's state."""
        self.bindings.forget()
        self.known = 0
        self.selection = self.geometry = self.constants = None

    def play(self, vertices: Vertices, palette: Any, draws: list[Draw], slow: cython.bint, renderer: Any) -> None:
        """Draw. The renderer helps with what is rare, and makes every draw if the batch is `slow`."""
        selections, refusal = self.prepare(vertices, palette, draws, slow)
        pipeline: Any = None
        plain: cython.bint = False
        stippled: cython.bint = False
        static_vertices: cython.longlong = 0
        waiting: cython.longlong = 0
        i: cython.Py_ssize_t
        for i in range(len(draws)):
            draw: tuple[Any, ...] = draws[i]
            selection: Selection | None = selections[i]
            if selection is None:
                continue
            if draw[0] is not pipeline:
                pipeline = draw[0]
                self.bind(pipeline)
                raster = cython.cast(tuple, pipeline)[0]
                plain = not (slow or raster.discards)
                stippled = cython.cast(tuple, cython.cast(tuple, pipeline)[1])[5]
            if stippled and selection.stroked:
                renderer.count_stipple(draw)
            geometry: Geometry = self.stream if draw[4] is None else draw[4]
            self.use(selection, geometry, draw)
            if cython.cast(tuple, pipeline)[7]:
                self.bindings.set_raster(raster.for_images)
            else:
                self.bindings.set_raster(raster.stroked if selection.stroked else raster.native)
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
        if refusal is not None:
            raise refusal

    @cython.cfunc
    def prepare(self, vertices: Any, palette: Any, draws: list[Draw], indexed: cython.bint) -> Any:
        """Choose each draw's variant, and upload what those read. Return them, and the first refusal of one."""
        streams: dict[int, Any] = vertices[0]
        varied: cython.bint = TRANSFORM in streams or MATERIAL in streams
        slots: cython.longlong = 0
        reads_palette: cython.bint = False
        selections: list[Any] = []
        refusal = None
        draw: tuple[Any, ...]
        for draw in draws:
            pipeline = draw[0]
            fields: tuple[Any, ...] = cython.cast(tuple, pipeline)
            shading: tuple[Any, ...] = cython.cast(tuple, fields[1])
            count: cython.Py_ssize_t = draw[3]
            static: Geometry | None = draw[4]
            direct: cython.bint = not varied or count >= DIRECT_INDICES if static is None else not static.jointed()
            direct = direct and draw[6] != -1 and (draw[7] != -1 or not shading[1])
            try:
                selection: Selection = self.selections.find(pipeline, draw[1], direct)
            except UnsupportedError as error:
                refusal = refusal or error
                selections.append(None)
                continue
            selections.append(selection)
            captured: cython.bint = selection.stroked and shading[5]
            reads_palette = reads_palette or selection.reads_palette or captured
            if draw[4] is None:
                slots |= -1 if captured else selection.slots
                indexed = indexed or draw[8] == -1 or fields[0].discards
        self.upload(vertices, palette, draws, slots, indexed, reads_palette)
        return selections, refusal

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
        self.selection = self.geometry = self.constants = None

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
        texture = texture or BufferTexture(self.functions, self.bindings.session, unit, True)
        if contents == (storage, texels):
            texture.bind()
        else:
            self.buffer_textures[unit] = (texture, (storage, texels))
            self.stats.bytes_uploaded += texture.fill(np.frombuffer(texels, np.uint8), storage)

    def use_for_capture(self, draw: Draw) -> None:
        selection: Selection = self.selections.find(draw[0], CAPTURE, False)
        self.selection = self.geometry = None  # Compiling a variant leaves it in use.
        self.use(selection, self.stream if draw[4] is None else draw[4], draw)

    @cython.cfunc
    def use(self, selection: Selection, geometry: Geometry, draw: tuple[Any, ...]) -> None:
        """Give the driver a draw's variant, vertices, constant attributes and uniforms."""
        if self.selection is None or selection.program is not self.selection.program:
            self.functions.use_program.u(selection.name)
            self.selection, self.geometry = selection, None
            self.transform = self.material = -1
        if geometry is not self.geometry:
            geometry.bind(selection.program)
            self.geometry, self.constants = geometry, None
        if draw[5] is not self.constants:
            self.set_constants(selection, geometry.slots, floats_of(draw[5]))
            self.constants = draw[5]
        if selection.modelview_location >= 0:
            transform: cython.int = draw[6]
            if transform != self.transform:
                self.transform = transform
                self.set_entry(selection.modelview_location, transform, TRANSFORM_TEXELS)
        if selection.materials_location >= 0:
            material: cython.int = draw[7]
            if material != self.material:
                self.material = material
                self.set_entry(selection.materials_location, material, MATERIAL_TEXELS)
        if selection.start_location >= 0:
            self.set_palette_start(selection, draw[6] if geometry.jointed() else 0)
        if selection.own is not None:
            selection.program.load(draw[0].program.values)

    @cython.cfunc
    @cython.inline
    def set_entry(self, location: cython.int, start: cython.int, texels: cython.int) -> None:
        self.functions.uniform_vectors.vectors(location, texels, self.texels + 16 * start)

    @cython.cfunc
    def set_palette_start(self, selection: Selection, start: Any) -> None:
        if start != selection.program.palette_start:
            selection.program.palette_start = start
            self.functions.driver.glUniform4fv(selection.start_location, 1, struct.pack("4f", start, 0, 0, 0))

    @cython.cfunc
    def set_constants(self, selection: Selection, streamed: cython.longlong, constants: cython.p_float) -> None:
        i: cython.int
        for i in range(0, 3 * selection.input_count, 3):
            location: cython.int = selection.inputs[i]
            first: cython.int = 4 * selection.inputs[i + 1]
            if streamed >> selection.inputs[i + 1] & 1:
                self.known &= ~slot_bit(location)  # Drawing from an array leaves the constant undefined.
            elif selection.inputs[i + 2]:
                self.known &= ~slot_bit(location)
                if selection.inputs[i + 2] == GL_INT:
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

    def release(self) -> None:
        self.functions.use_program.u(0)
        for texture, _ in self.buffer_textures.values():
            texture.release()
        self.bindings.release()
        self.stream.release()
        self.palette.release()

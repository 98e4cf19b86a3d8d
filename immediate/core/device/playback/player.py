"""Upload a batch, and make its draws in order."""

from typing import Any

import cython

from immediate.core.device.counters import Counters
from immediate.core.device.draws import CLEARING, Draw, Pipeline
from immediate.core.device.playback.bindings import Bindings
from immediate.core.device.playback.constant_attributes import ConstantAttributes
from immediate.core.device.playback.geometry import Geometry, Interleaved, draw_geometry
from immediate.core.device.playback.stroke_records import count_records
from immediate.core.device.playback.strokes import MOST_QUADS, StrokedDraw, StrokeGroup
from immediate.core.device.playback.texel_arrays import TexelArray
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.playback.variant_choices import VariantChoices
from immediate.core.device.queries import Query
from immediate.core.device.render_state import Region
from immediate.core.device.scope import DriverScope
from immediate.core.device.stipple import is_measurable
from immediate.core.device.transform_feedback import TransformFeedback
from immediate.core.device.vertices import Vertices
from immediate.errors import UnsupportedError
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import (
    DIRECT,
    FIRST_PASS,
    MATERIAL,
    MATERIAL_TEXELS,
    MATTE,
    OVERLAP_INDICES,
    OVERLAP_POINTS,
    PALETTE_UNIT,
    TINTED,
    TRANSFORM,
    TRANSFORM_TEXELS,
)
from immediate.glsl.variants import READ_BACK
from immediate.memory import clear_list, doubles_of, words_of

# With this many indices, a draw that has one matrix and one material repays a variant that takes them as uniforms.
DIRECT_INDICES = 384
CLEARED_STENCIL = 5  # Its place among the values of CLEARING_ROWS.
OVERLAP_STROKES = 1024  # These are as much work as OVERLAP_INDICES.
STROKE_WORK = OVERLAP_INDICES // OVERLAP_STROKES
# Each start costs a software renderer's threads some time. A batch with fewer indices than this does not win that back.
OVERLAP_BATCH = 28000


@cython.final
@cython.cclass
class Player:
    scope: DriverScope
    functions: Functions
    software: cython.bint
    counters: Counters
    bindings: Bindings
    choices: VariantChoices
    attributes: ConstantAttributes
    stream: Interleaved
    palette: TexelArray
    strokes: StrokeGroup
    on_canvas: cython.bint  # No framebuffer object is drawn into.
    # Of the batch that is being played.
    variants: list[Any]  # For each draw, or its StrokedDraw. A clear, or one that cannot be made, has None.
    queries: list[Any]  # Those that count what its draws make.
    counting: cython.int  # How many of them are in progress.
    texels: cython.size_t  # The address of its palette.
    overlaps: cython.bint  # A software renderer is to rasterise it in parts.
    waiting: cython.Py_ssize_t  # The indices that it has not been told to rasterise.
    # What the driver has.
    variant: VariantBinding | None
    geometry: Geometry | None
    constants: Any
    transform: cython.int
    material: cython.int

    def __init__(self, scope: DriverScope, counters: Counters, software: cython.bint) -> None:
        self.scope = scope
        self.functions = scope.functions
        self.software = software
        self.counters = counters
        self.bindings = Bindings(scope, counters)
        self.choices = VariantChoices(scope.functions)
        self.attributes = ConstantAttributes(scope)
        self.stream = Interleaved(scope.objects, False)
        self.palette = TexelArray(scope, PALETTE_UNIT, False)
        self.strokes = StrokeGroup(scope)
        self.on_canvas = True
        self.variants, self.queries, self.counting = [], [], 0
        self.forget()

    @cython.ccall
    def forget(self) -> None:
        """Assume nothing about the driver's state."""
        self.bindings.forget()
        self.attributes.known = 0
        self.variant = self.geometry = self.constants = None

    @cython.cfunc
    def play(
        self, vertices: Vertices, draws: list[Any], transform_feedback: TransformFeedback | None, queries: list[Any]
    ) -> None:
        """Draw. A draw whose shaders the driver refuses is left out, and the first such error is raised at the end."""
        try:
            draw_error = self.prepare(vertices, draws)
            self.queries = queries
            self.start_counting()
            self.make_draws(vertices, draws, transform_feedback)
        finally:
            self.stop_counting()
            self.finish(draws)
        if draw_error is not None:
            raise draw_error

    @cython.cfunc
    @cython.inline
    def start_counting(self) -> None:
        while self.counting < len(self.queries):
            cython.cast(Query, self.queries[self.counting]).resume()
            self.counting += 1

    @cython.cfunc
    @cython.inline
    def stop_counting(self) -> None:
        while self.counting:
            self.counting -= 1
            cython.cast(Query, self.queries[self.counting]).pause()

    @cython.cfunc
    def prepare(self, vertices: Vertices, draws: list[Any]) -> Any:
        """Choose each draw's variant, and upload what those read. Return the first draw error."""
        varied: cython.bint = (vertices.slots >> TRANSFORM | vertices.slots >> MATERIAL) & 1
        slots: cython.longlong = 0
        indexed: cython.bint = False
        reads_palette: cython.bint = False
        draw_error = None
        unmeasured: list[Any] | None = None
        all_work: cython.longlong = 0
        with_palette: Any = None  # The shading of the draw before, if that is not direct.
        draw: Draw
        for draw in draws:
            if draw.geometry is CLEARING:
                self.variants.append(None)
                continue
            pipeline: Pipeline = draw.pipeline
            direct: cython.bint = draw.transform != -1 and (draw.material != -1 or not pipeline.lit)
            # A small draw does not repay a change of variant, from one that reads the palette.
            if draw.count < DIRECT_INDICES and (varied if draw.geometry is None else pipeline.shading is with_palette):
                direct = False
            with_palette = None if direct else pipeline.shading
            traits: cython.int = DIRECT * direct | MATTE * (vertices.matte and pipeline.lit) | TINTED * draw.tinted
            stroked: StrokedDraw | None = None
            work: cython.longlong = draw.count * (1 + draw.repeats)
            try:
                variant: VariantBinding = self.choices.find(pipeline, draw.driver_primitive(), traits, work)
                if variant.strokes:
                    second_pass: VariantBinding = variant
                    variant = self.choices.find(pipeline, draw.driver_primitive(), traits | FIRST_PASS, work)
                    self.stream.indices = vertices.indices
                    stroked = self.strokes.describe(draw, self.geometry_of(draw), variant, second_pass)
            except UnsupportedError as error:
                draw_error = draw_error or error
                self.variants.append(None)
                continue
            self.variants.append(variant if stroked is None else cython.cast(object, stroked))
            if stroked is not None:
                work = count_records(draw) * stroked.instances * stroked.second_pass.strokes * STROKE_WORK
            # This many points are sent while the program makes more.
            all_work += OVERLAP_BATCH if draw.primitive == gl.GL_POINTS and work >= OVERLAP_POINTS else work
            read_back: cython.bint = stroked is not None and pipeline.stippled and not is_measurable(draw)
            if read_back:
                unmeasured = unmeasured or []
                unmeasured.append(draw)
            reads_palette = reads_palette or variant.reads_palette or read_back
            if draw.geometry is None:
                slots |= -1 if read_back else variant.slots
                indexed = indexed or (draw.counts_up_from < 0 and stroked is None)
        self.overlaps = self.software and all_work >= OVERLAP_BATCH
        self.upload(vertices, draws, slots, indexed, reads_palette)
        if unmeasured is not None:
            self.strokes.stipple.read_ahead(unmeasured, self.stream)
        return draw_error

    @cython.ccall
    def upload(
        self,
        vertices: Vertices,
        draws: list[Any],
        slots: cython.longlong,
        indexed: cython.bint,
        reads_palette: cython.bint,
    ) -> None:
        """Send the streams in a mask of slots, the uniform blocks, and as much else as the draws read."""
        sent: cython.Py_ssize_t = self.bindings.blocks.upload(draws)
        self.texels = vertices.palette_address
        if reads_palette:
            self.palette.fill(self.texels, vertices.palette_texels)
            sent += 16 * vertices.palette_texels
        if vertices.index_count:
            sent += self.stream.load(vertices, slots, indexed)
            self.counters.vertices += vertices.count
        self.counters.bytes_uploaded += sent
        self.transform = self.material = -1
        self.geometry = None

    @cython.cfunc
    def make_draws(self, vertices: Vertices, draws: list[Any], transform_feedback: TransformFeedback | None) -> None:
        bindings: Bindings = self.bindings
        pipeline: Pipeline | None = None
        self.waiting = 0
        i: cython.Py_ssize_t
        for i in range(len(draws)):
            draw: Draw = draws[i]
            chosen = self.variants[i]
            if chosen is None:
                if draw.geometry is CLEARING:
                    self.clear(draw.pipeline, draw.region, draw.first_index, doubles_of(draw.constants))
                    self.counters.draw_calls -= 1
                continue
            if type(chosen) is StrokedDraw:
                self.draw_strokes(cython.cast(StrokedDraw, chosen), i, vertices)
                pipeline = None
                continue
            if pipeline is None or draw.pipeline is not pipeline:
                pipeline = draw.pipeline
                bindings.bind(pipeline)
            geometry: Geometry = self.geometry_of(draw)
            variant: VariantBinding = cython.cast(VariantBinding, chosen)
            self.use(variant, geometry, draw)
            if pipeline.image:
                bindings.set_render_state(pipeline.render_state.for_images())
                bindings.set_image_region(draw.region)
            else:
                bindings.set_render_state(pipeline.render_state)
                self.set_region(variant, draw.region)
            if transform_feedback is None or pipeline.image:
                self.make_draw(geometry, draw)
            else:
                try:
                    transform_feedback.start_draw(self.scope)
                    self.make_draw(geometry, draw)
                finally:
                    transform_feedback.end_draw(self.scope)
            self.counters.vertices += draw.static_vertices

    @cython.cfunc
    @cython.inline
    def geometry_of(self, draw: Draw) -> Geometry:
        return self.stream if draw.geometry is None else draw.geometry

    @cython.cfunc
    @cython.inline
    def set_region(self, variant: VariantBinding, region: Region) -> None:
        if variant.shrink_location >= 0:
            self.bindings.set_roomy_region(region)
        else:
            self.bindings.set_region(region)

    @cython.cfunc
    def make_first_pass(self, start: cython.Py_ssize_t, vertices: Vertices) -> None:
        """Do so for a group of draws, from some place in the batch on."""
        group: StrokeGroup = self.strokes
        stroked: StrokedDraw
        self.counters.bytes_uploaded += group.gather(self.variants, start, vertices)
        self.geometry = None
        self.stop_counting()
        self.functions.glEnable(gl.GL_RASTERIZER_DISCARD)
        try:
            for stroked in group.draws:
                if stroked.first_pass is not group.keeping:
                    group.stop_keeping()
                self.bindings.bind(stroked.draw.pipeline)
                self.use(stroked.first_pass, stroked.geometry, stroked.draw)
                group.keep(stroked)
        finally:
            group.stop_keeping()
            self.functions.glDisable(gl.GL_RASTERIZER_DISCARD)
        group.publish()
        self.start_counting()

    @cython.cfunc
    def draw_strokes(self, stroked: StrokedDraw, place: cython.Py_ssize_t, vertices: Vertices) -> None:
        draw: Draw = stroked.draw
        if stroked.first_kept < 0:
            self.make_first_pass(place, vertices)
        self.bindings.bind(draw.pipeline)
        self.use(stroked.second_pass, cython.cast(Geometry, self.strokes.quads), draw)
        self.bindings.set_render_state(draw.pipeline.render_state.for_strokes())
        self.set_region(stroked.second_pass, draw.region)
        self.counters.vertices += draw.static_vertices
        strokes: cython.int = stroked.second_pass.strokes
        most: cython.Py_ssize_t = (OVERLAP_STROKES if self.overlaps else MOST_QUADS) // strokes
        primitives: cython.Py_ssize_t = count_records(draw)
        together: cython.Py_ssize_t = stroked.instances if primitives <= most else 1  # Instances must stay in order.
        instance: cython.Py_ssize_t
        self.switch_discard(draw, True)
        for instance in range(stroked.instances // together):
            done: cython.Py_ssize_t = 0
            while done < primitives:
                count: cython.Py_ssize_t = min(most, primitives - done)
                self.strokes.expand(stroked, done, count, instance, together)
                done += count
                if self.overlaps:
                    self.note_work(count * strokes * together * STROKE_WORK, count == most)
        self.switch_discard(draw, False)

    @cython.cfunc
    @cython.inline
    def switch_discard(self, draw: Draw, on: cython.bint) -> None:
        if draw.pipeline.render_state.discards:
            self.scope.baseline.switch(gl.GL_RASTERIZER_DISCARD, on)

    @cython.cfunc
    def make_draw(self, geometry: Geometry, draw: Draw) -> None:
        self.switch_discard(draw, True)
        try:
            if self.overlaps:
                self.draw_in_parts(geometry, draw)
            else:
                self.draw_part(geometry, draw, 0, draw.count)
        finally:
            self.switch_discard(draw, False)

    @cython.cfunc
    def draw_in_parts(self, geometry: Geometry, draw: Draw) -> None:
        """Have a software renderer's threads rasterise each part, while this thread sets up the next."""
        enough: cython.Py_ssize_t = OVERLAP_POINTS if draw.primitive == gl.GL_POINTS else OVERLAP_INDICES
        # Instances must stay in order, and a program or a stipple may count the draw's primitives.
        divisible: cython.bint = geometry.instances + draw.repeats == 1 and draw.pipeline.hides_instances()
        divisible = divisible and not geometry.mode
        done: cython.Py_ssize_t = 0
        while done < draw.count:
            count: cython.Py_ssize_t = enough if divisible and draw.count - done >= 2 * enough else draw.count - done
            self.draw_part(geometry, draw, done, count)
            done += count
            self.note_work(count * (1 + draw.repeats), count >= enough)

    @cython.cfunc
    @cython.inline
    def note_work(self, indices: cython.Py_ssize_t, enough: cython.bint) -> None:
        self.waiting += indices
        if enough or self.waiting >= OVERLAP_INDICES:
            self.functions.glFlush()
            self.waiting = 0

    @cython.cfunc
    @cython.inline
    def draw_part(self, geometry: Geometry, draw: Draw, skipped: cython.Py_ssize_t, count: cython.Py_ssize_t) -> None:
        indexed: cython.bint = draw.counts_up_from < 0 or draw.repeats != 0
        first: cython.Py_ssize_t = draw.first_index if indexed else draw.counts_up_from
        draw_geometry(self.functions, geometry, draw.driver_primitive(), first + skipped, count, indexed, draw.repeats)

    @cython.cfunc
    def use_for_read_back(self, draw: Draw) -> None:
        variant: VariantBinding = self.choices.find(draw.pipeline, READ_BACK, 0, draw.count)
        self.use(variant, self.geometry_of(draw), draw)

    @cython.cfunc
    def use(self, variant: VariantBinding, geometry: Geometry, draw: Draw) -> None:
        """Give the driver a draw's variant, vertices, constant attributes and uniforms."""
        if variant is not self.variant or self.choices.disturbed:
            self.functions.glUseProgram(variant.name)
            self.variant, self.geometry, self.choices.disturbed = variant, None, False
            self.transform = self.material = -1
            if variant.choices_location >= 0:
                variant.send_choices()
        if geometry is not self.geometry:
            geometry.bind(self.functions, variant)
            self.geometry, self.constants = geometry, None
        if draw.constants is not self.constants:
            self.attributes.send(variant, geometry.slots, words_of(draw.constants))
            self.constants = draw.constants
        if variant.modelview_location >= 0 and draw.transform != self.transform:
            self.transform = draw.transform
            self.functions.glUniform4fv(variant.modelview_location, TRANSFORM_TEXELS, self.texels + 16 * draw.transform)
        if variant.materials_location >= 0 and draw.material != self.material:
            self.material = draw.material
            self.functions.glUniform4fv(variant.materials_location, MATERIAL_TEXELS, self.texels + 16 * draw.material)
        if variant.start_location >= 0:
            materials_start: cython.int = draw.palette_start * (geometry.slots >> MATERIAL & 1)
            variant.set_palette_start(draw.palette_start, materials_start, draw.entry_texels)
        variant.set_region(draw.region, self.bindings.largest_viewport)
        if variant.sampling_location >= 0:
            variant.set_sampling(draw.pipeline.bindings, not self.scope.capabilities.border_clamp)
        if variant.numbering_location >= 0:
            self.functions.glUniform4f(variant.numbering_location, draw.first_primitive, draw.primitive_shift, 0, 0)
        if draw.pipeline.program is not None and draw.uniforms is not variant.loaded:
            variant.load(draw.uniforms)

    @cython.ccall
    def finish(self, draws: list[Any]) -> None:
        self.counters.draw_calls += len(draws)
        self.counters.flushes += 1
        clear_list(self.variants)
        self.choices.last_pipeline = None
        if self.strokes.cache.uploaded:
            self.counters.bytes_uploaded += self.strokes.cache.trim()
        if self.choices.untidy:
            self.choices.trim()
        if self.bindings.samplers.trim():
            self.bindings.forget_textures()

    @cython.ccall
    def set_state(self, pipeline: Pipeline, region: Region) -> None:
        """Give the driver all the state of a draw that needs no shader."""
        self.bindings.set_render_state(pipeline.render_state)
        self.bindings.set_region(region)

    @cython.cfunc
    def clear(self, pipeline: Pipeline, region: Region, mask: cython.uint, values: cython.p_double) -> None:
        self.bindings.set_for_clear(pipeline.render_state, region)
        self.bindings.clearing.send(values)
        if mask & gl.GL_STENCIL_BUFFER_BIT:
            self.bindings.stencil.written |= values[CLEARED_STENCIL] != 0
        elif self.on_canvas and self.scope.host is None:
            mask = self.bindings.stencil.quickest_mask(mask, values[CLEARED_STENCIL], pipeline.render_state)
        self.functions.glClear(mask)

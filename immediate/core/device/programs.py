"""Compile shader variants on first use, and keep a bounded cache of them."""

from __future__ import annotations

from collections.abc import Sequence

from immediate.core.device import linker
from immediate.core.device.draws import Pipeline
from immediate.core.device.driver import Driver
from immediate.core.device.executables import Executable, input_slots, integer_inputs
from immediate.core.device.linker import Linkage
from immediate.errors import BuildError, unsupported
from immediate.generated import constants as gl
from immediate.glsl import general, layout
from immediate.glsl.layout import BUILT_IN_BLOCKS, UNIFORM_BLOCKS
from immediate.glsl.names import original_names
from immediate.glsl.sources import OWN_PREFIX, Source, macro
from immediate.glsl.types import TYPES
from immediate.glsl.variants import IMAGES, READ_BACK, STROKED, Recipe, Stages, assemble

CACHE_LIMIT = 512  # Besides one variant for each linked program.
EXACT_VARIANTS = 5  # Until there are this many, every state gets its own.

_UNITS = {
    "im_Palette": layout.PALETTE_UNIT,
    "im_Records": layout.RECORD_UNIT,
    "im_KeptVertices": layout.KEPT_UNIT,
    "im_Picture": layout.PICTURE_UNIT,
    **{f"im_Image{unit}": unit for unit in range(layout.TEXTURE_UNITS)},
}


class Program:
    """One compiled variant."""

    def __init__(
        self, driver: Driver, sources: Sequence[Source], recipe: Recipe, use: int, executable: Executable | None
    ) -> None:
        self._driver = driver
        self.kept, self.rounds, self.strokes = recipe.kept, recipe.rounds, recipe.strokes
        self.executable = executable
        self.name = linker.link(driver, sources, _linkage(use, recipe.kept, executable))
        driver.owned.add(("Program", self.name))
        attributes = linker.attributes(driver, self.name)
        self.inputs, self.integers = input_slots(attributes), integer_inputs(attributes)
        self.signature = tuple((place, slot, self.integers.get(place, 0)) for place, slot in self.inputs.items())
        self.reads_palette = self._locate("im_Palette") >= 0
        self.entry_locations = [self._locate(f"im_{name}") for name in ("OneModelview", "OneMaterial", "PaletteStart")]
        self.region_locations = [self._locate(f"im_{name}") for name in ("Viewport", "Projection", "Shrink")]
        self.numbering_location = self._locate("im_Numbering")
        self.sampling_location = self._locate("im_Sampling")
        self.stroke_location = self._locate("im_FirstRecord" if recipe.strokes else "im_Round")
        self.choices_location = self._locate(general.UNIFORM)
        driver.glUseProgram(self.name)
        shift = driver.capabilities.first_own_unit - layout.PALETTE_UNIT
        for sampler, unit in _UNITS.items():
            driver.glUniform1i(self._locate(sampler), unit + shift * (unit >= layout.PALETTE_UNIT))
        blocks = [block.name for block in self.executable.own_blocks] if self.executable else []
        ours = [("im_" if block in BUILT_IN_BLOCKS else OWN_PREFIX) + block for block in UNIFORM_BLOCKS]
        for binding, block in enumerate(ours + blocks):
            index = driver.glGetUniformBlockIndex(self.name, block.encode())
            if index != gl.GL_INVALID_INDEX:
                driver.glUniformBlockBinding(self.name, index, binding)
        uniforms = self.executable.uniforms if self.executable else []
        self.uniforms = [(TYPES[each.type].setter, self._locate(each.driver_name), each.size) for each in uniforms]

    def _locate(self, uniform: str) -> int:
        return int(self._driver.glGetUniformLocation(self.name, uniform.encode()))


def _linkage(use: int, kept: int, executable: Executable | None) -> Linkage:
    linkage = executable.linkage if executable else Linkage()
    if kept or use in (*IMAGES, *STROKED):
        linkage = Linkage(linkage.attributes, linkage.outputs, [f"im_Kept{n}" for n in range(kept)])
    if 0 not in linkage.attributes.values():  # In a compatibility context, attribute 0 cannot be a constant.
        linkage = linkage._replace(attributes={**linkage.attributes, "im_Vertex": 0})
    return linkage


def _use(pipeline: Pipeline, primitive: int) -> int:
    shading, program = pipeline.shading, pipeline.program
    if pipeline.image:
        return pipeline.image
    if program and program.executable.geometry and primitive != READ_BACK:
        output = program.executable.geometry_layout[gl.GL_GEOMETRY_OUTPUT_TYPE]
        return gl.GL_TRIANGLES if output == gl.GL_TRIANGLE_STRIP else output
    if primitive == gl.GL_LINES and not shading.stroked_lines:
        return gl.GL_LINE_STRIP if shading.sided else gl.GL_TRIANGLES  # One variant serves both where it can.
    return primitive


class Programs:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._cache: dict[tuple[Executable | None, tuple[Source, ...]], Program] = {}
        self._families: set[int] = set()  # The hash of the general variant for each state so far.

    def choose(self, pipeline: Pipeline, primitive: int, traits: int, exact: bool = True) -> tuple[Program, list[int]]:
        """Return the variant for a primitive or READ_BACK. `traits` are the draw's: see layout.py.

        Unless it must be `exact`, it may be a general one, which comes with the values for its uniform.
        """
        executable = pipeline.program.executable if pipeline.program else None
        use = _use(pipeline, primitive)
        try:
            recipe = self._recipe(pipeline, use, traits, executable)
            sources, choices = recipe.sources(), []
            # Both passes of strokes must have the same varyings, and a general variant has more.
            if not (exact or executable or use in STROKED or (None, sources) in self._cache):
                macros, values = general.generalise(recipe.macros, pipeline.shading.lights)
                general_sources = recipe._replace(macros=macros).sources()
                # It takes longer to compile, so it waits for a second state that it can serve.
                if hash(general_sources) in self._families and len(self._cache) >= EXACT_VARIANTS:
                    sources, choices = general_sources, values
                self._families.add(hash(general_sources))
            if (executable, sources) not in self._cache:
                self._cache[executable, sources] = Program(self._driver, sources, recipe, use, executable)
        except BuildError as error:
            raise unsupported(
                f"this draw, because the driver refused its shaders:\n{original_names(str(error))}"
            ) from None
        return self._cache[executable, sources], choices

    def _recipe(self, pipeline: Pipeline, use: int, traits: int, executable: Executable | None) -> Recipe:
        depth_mode = pipeline.program.depth_mode if pipeline.program else gl.GL_LUMINANCE
        macros = self._driver.capabilities.macros + pipeline.environment + macro("DEPTH_MODE", depth_mode)
        state = (macros, pipeline.shading, pipeline.texturing)
        if not executable:
            return assemble(use, *state, Stages(), traits=traits)
        shared = executable.shared_varyings(self._driver) if use in STROKED else []
        clamping = pipeline.program.clamping if pipeline.program else None
        return assemble(use, *state, executable.stages, shared, traits, executable.spare_attributes, clamping)

    def trim(self) -> list[Program]:
        """Drop the variants of retired executables, and the oldest beyond the limit. Return them."""
        executables = {executable for executable, _ in self._cache if executable}
        dropped = [self._cache.pop(key) for key in list(self._cache) if key[0] and key[0].retired]
        while len(self._cache) > CACHE_LIMIT + len(executables):
            dropped.append(self._cache.pop(next(iter(self._cache))))
        if len(self._families) > 2 * CACHE_LIMIT:
            self._families.clear()
        for program in dropped:
            self._driver.delete("Program", program.name)
        return dropped

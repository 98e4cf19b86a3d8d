"""Compile shader variants on first use, and keep a bounded cache of them."""

from __future__ import annotations

from collections.abc import Hashable

from immediate.core.device import linker
from immediate.core.device.draws import Pipeline
from immediate.core.device.driver import Driver
from immediate.core.device.executables import Executable, input_slots, integer_inputs
from immediate.core.device.linker import Linkage
from immediate.errors import BuildError, unsupported
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.layout import BUILT_IN_BLOCKS, UNIFORM_BLOCKS
from immediate.glsl.names import original_names
from immediate.glsl.sources import OWN_PREFIX, macro
from immediate.glsl.types import TYPES
from immediate.glsl.variants import IMAGES, READ_BACK, STROKED, Stages, assemble

CACHE_LIMIT = 512

_UNITS = {
    "im_Palette": layout.PALETTE_UNIT,
    "im_StippleCounters": layout.STIPPLE_UNIT,
    "im_Picture": layout.PICTURE_UNIT,
    **{f"im_Image{unit}": unit for unit in range(layout.TEXTURE_UNITS)},
}


class Program:
    """One compiled variant."""

    def __init__(self, driver: Driver, pipeline: Pipeline, use: int, traits: int) -> None:
        self._driver = driver
        self.stroked = use in STROKED
        self.executable = pipeline.program.executable if pipeline.program else None
        self.name = self._link(pipeline, use, traits, self.executable)
        driver.owned.add(("Program", self.name))
        attributes = linker.attributes(driver, self.name)
        self.inputs, self.integers = input_slots(attributes), integer_inputs(attributes)
        self.signature = tuple((place, slot, self.integers.get(place, 0)) for place, slot in self.inputs.items())
        self.reads_palette = self._locate("im_Palette") >= 0
        self.entry_locations = [self._locate(f"im_{name}") for name in ("OneModelview", "OneMaterial", "PaletteStart")]
        self.viewport_location = self._locate("im_Viewport")
        driver.glUseProgram(self.name)
        for sampler, unit in _UNITS.items():
            driver.glUniform1i(self._locate(sampler), unit)
        blocks = [block.name for block in self.executable.own_blocks] if self.executable else []
        ours = [("im_" if block in BUILT_IN_BLOCKS else OWN_PREFIX) + block for block in UNIFORM_BLOCKS]
        for binding, block in (*enumerate(blocks), *enumerate(ours, layout.FIRST_BLOCK_BINDING)):
            index = driver.glGetUniformBlockIndex(self.name, block.encode())
            if index != gl.GL_INVALID_INDEX:
                driver.glUniformBlockBinding(self.name, index, binding)
        uniforms = self.executable.uniforms if self.executable else []
        self.uniforms = [(TYPES[each.type].setter, self._locate(each.driver_name), each.size) for each in uniforms]

    def _locate(self, uniform: str) -> int:
        return int(self._driver.glGetUniformLocation(self.name, uniform.encode()))

    def _link(self, pipeline: Pipeline, use: int, traits: int, executable: Executable | None) -> int:
        stages = executable.stages if executable else Stages()
        depth_mode = pipeline.program.depth_mode if pipeline.program else gl.GL_LUMINANCE
        macros = pipeline.environment + macro("DEPTH_MODE", depth_mode)
        linkage = executable.linkage if executable else Linkage()
        if use == READ_BACK or use in IMAGES:
            linkage = Linkage(linkage.attributes, linkage.outputs, ["im_ReadBack"] * (use == READ_BACK))
        if 0 not in linkage.attributes.values():  # In a compatibility context, attribute 0 cannot be a constant.
            linkage = linkage._replace(attributes={**linkage.attributes, "im_Vertex": 0})
        try:
            shared = executable.shared_varyings(self._driver) if executable and self.stroked else []
            spare = executable.spare_attributes if executable else 0
            sources = assemble(use, macros, pipeline.shading, pipeline.texturing, stages, shared, traits, spare)
            return linker.link(self._driver, sources, linkage)
        except BuildError as error:
            raise unsupported(
                f"this draw, because the driver refused its shaders:\n{original_names(str(error))}"
            ) from None


class Programs:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._cache: dict[Hashable, Program] = {}

    def choose(self, pipeline: Pipeline, use: int, traits: int) -> Program:
        """Return the variant for a primitive or READ_BACK. `traits` are the draw's: see layout.py."""
        shading, program = pipeline.shading, pipeline.program
        if pipeline.image or (program and program.executable.vertex):
            traits = 0
        if pipeline.image:
            use = pipeline.image
        elif program and program.executable.geometry and use != READ_BACK:
            use = program.executable.geometry_layout[gl.GL_GEOMETRY_OUTPUT_TYPE]
            use = gl.GL_TRIANGLES if use == gl.GL_TRIANGLE_STRIP else use
        elif use == gl.GL_LINES and not shading.stroked_lines:
            use = gl.GL_LINE_STRIP if shading.sided else gl.GL_TRIANGLES  # One variant serves both where it can.
        own = program and (program.executable, program.depth_mode)
        environment = pipeline.environment if program or pipeline.texturing.units or use == READ_BACK else ""
        key = (shading, environment, pipeline.texturing.macros, use, traits, own)
        return self._cache.get(key) or self._cache.setdefault(key, Program(self._driver, pipeline, use, traits))

    def trim(self) -> list[Program]:
        """Drop the variants of retired executables, and the oldest beyond the limit. Return them."""
        retired = [key for key, each in self._cache.items() if each.executable and each.executable.retired]
        dropped = [self._cache.pop(key) for key in retired]
        while len(self._cache) > CACHE_LIMIT:
            dropped.append(self._cache.pop(next(iter(self._cache))))
        for program in dropped:
            self._driver.delete("Program", program.name)
        return dropped

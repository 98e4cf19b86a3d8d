"""The textures and uniform buffers that a program's own shaders read."""

from collections.abc import Mapping, Sequence
from typing import Any

import cython

from immediate.core.device.draws import ProgramUse, UniformBlock
from immediate.core.device.executable_state import ExecutableState
from immediate.core.device.samplers import without_comparison
from immediate.core.objects.arrays import BufferRange
from immediate.core.objects.parameterized import SamplerObject
from immediate.core.objects.textures import Texture
from immediate.core.state.table import BINDINGS, IMAGE_UNIT_NAMES, offset
from immediate.core.state.values import State
from immediate.generated import constants as gl
from immediate.glsl.types import TYPES

MOST_SOURCES = 8192
MOST_CLAMPINGS = 256

_TARGETS = {kind: described.target for kind, described in TYPES.items()}
# By unit: where the state has the binding of each target, the sampler's binding and the bias.
_UNIT_OFFSETS = [
    (
        {target: offset((unit, binding)) for target, binding in BINDINGS.items()},
        offset((unit, gl.GL_SAMPLER_BINDING)),
        offset((unit, gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS)),
    )
    for unit in IMAGE_UNIT_NAMES
]


@cython.final
@cython.cclass
class ProgramSources:
    """What is worked out from an object is cached with the object's generation."""

    state: State
    textures: Mapping[int, Texture]
    samplers: Mapping[int, SamplerObject]
    uniform_buffers: Sequence[BufferRange | None]
    lookups: dict[Any, Any]
    blocks: dict[Any, Any]
    clampings: dict[Any, Any]

    def __init__(self, state: State, textures: Any, samplers: Any, uniform_buffers: Any) -> None:
        self.state = state
        self.textures, self.samplers, self.uniform_buffers = textures, samplers, uniform_buffers
        self.lookups, self.blocks, self.clampings = {}, {}, {}

    @cython.cfunc
    def use_of(self, executable: ExecutableState) -> ProgramUse:
        use: ProgramUse = ProgramUse.__new__(ProgramUse)
        use.executable = cython.cast(object, executable)  # type: ignore[assignment]
        use.blocks = tuple([self.block(each.binding, each.size) for each in executable.own_blocks])
        use.clamping = None
        wanted: tuple[Any, ...] = self.bind_units(use, executable)
        if wanted:
            key = (use.executable, wanted, tuple([executable.values[number] for number, _ in executable.samplers]))
            if key not in self.clampings:
                if len(self.clampings) >= MOST_CLAMPINGS:
                    self.clampings.clear()
                self.clampings[key] = use.executable.plan_clamping(dict(wanted))
            use.clamping = self.clampings[key]
            self.bind_units(use, executable)
        return use

    @cython.cfunc
    def bind_units(self, use: ProgramUse, executable: ExecutableState) -> tuple[Any, ...]:
        """Return each unit that has GL_CLAMP, with what that asks of the shader."""
        wanted: tuple[Any, ...] = ()
        values: cython.p_double = self.state.values
        sampler_place: cython.int
        bias_place: cython.int
        bindings = []
        buffer_textures = []
        use.depth_mode = gl.GL_LUMINANCE
        for unit, kind in executable.sampled_units:
            target = _TARGETS[kind]
            places, sampler_place, bias_place = _UNIT_OFFSETS[unit]
            place: cython.int = places[target]
            texture = self.textures[cython.cast(cython.longlong, values[place]) or -target]
            if target == gl.GL_TEXTURE_BUFFER:
                texels = texture.buffer.snapshot() if texture.buffer else b""
                buffer_textures.append((unit, texture.buffer_format, texels))
                continue
            sampler = self.samplers.get(cython.cast(cython.longlong, values[sampler_place]))
            axes = 0 if use.clamping is None else use.clamping.axes[unit]
            _, binding, depth_mode, clamps = self.lookup(unit, texture, sampler, values[bias_place], axes)
            if depth_mode and executable.uncompared_units >> unit & 1:
                binding, depth_mode = (*binding[:3], without_comparison(binding[3])), 0
            bindings.append(binding)
            use.depth_mode = depth_mode or use.depth_mode
            if clamps:
                wanted += ((unit, clamps),)
        use.bindings, use.buffer_textures = tuple(bindings), tuple(buffer_textures)
        return wanted

    @cython.cfunc
    def lookup(self, unit: Any, texture: Texture, sampler: SamplerObject | None, bias: Any, axes: Any) -> Any:
        """Return the generations, a binding, a depth mode or 0, and what GL_CLAMP asks of the shader.

        The shader clamps the `axes`. An incomplete texture is bound as none.
        """
        generations = (texture.generation, 0 if sampler is None else sampler.generation)
        key = (unit, texture, sampler, bias, axes)
        found = self.lookups.get(key)
        if found is None or found[0] != generations:
            seen: Texture = texture.through(sampler)
            binding = (unit, seen.target, seen.storage if seen.is_complete() else 0, seen.sampler(bias, axes))
            if len(self.lookups) >= MOST_SOURCES:
                self.lookups.clear()
            clamps: cython.int = seen.clamped_in_shader() if seen.is_complete() else 0
            found = self.lookups[key] = (generations, binding, seen.sampled_format() if seen.compares() else 0, clamps)
        return found

    @cython.cfunc
    def block(self, binding: Any, size: Any) -> UniformBlock:
        """What a block lacks is undefined, and is zero here."""
        bound: BufferRange | None = self.uniform_buffers[binding]
        source = () if bound is None else (bound.buffer.generation, bound.start, bound.size)
        known, earlier = self.blocks.get((binding, size), (None, None))
        if known != source:
            data = (b"" if bound is None else bound.data[:size].tobytes()).ljust(size, b"\0")
            if len(self.blocks) >= MOST_SOURCES:
                self.blocks.clear()
            earlier = earlier if earlier is not None and earlier.data == data else UniformBlock(data)
            self.blocks[binding, size] = (source, earlier)
        return earlier

"""Find the shader variant of a draw again, without asking programs.py."""

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.programs import Programs
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import TRAITS
from immediate.memory import identity

RECENT_CHOICES = 127  # A prime, so that addresses spread over all of them.
MOST_CHOICES = 8192
# A general variant is slower, so a state gets its own once it has drawn this many indices. Each draw counts a few more.
EXACT_WORK = 32768
DRAW_WORK = 32


@cython.final
@cython.cclass
class VariantChoice:
    """A variant, and what it was chosen for."""

    variant: VariantBinding
    shading: Any
    environment: Any
    texture_macros: Any
    executable: Any
    use: cython.longlong

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def suits(self, pipeline: Pipeline) -> cython.bint:
        same_textures: cython.bint = self.texture_macros is pipeline.texture_macros
        return same_textures and self.shading is pipeline.shading and self.environment is pipeline.environment


@cython.final
@cython.cclass
class VariantChoices:
    functions: Functions
    programs: Programs
    recent: list[Any]  # By the identities of what chose each.
    known: dict[Any, Any]  # By the values.
    bindings: dict[Any, Any]  # By program, and the choices of a general one.
    signatures: dict[Any, Any]
    last: VariantBinding  # For the draw before, in this batch.
    last_pipeline: Pipeline | None
    last_use: cython.int
    disturbed: cython.bint  # A variant may have been compiled, which leaves it in use.
    untidy: cython.bint  # There may be variants to drop.
    promoted: cython.bint  # A state has got its own variant in this batch. The others wait, so that no pause is long.

    def __init__(self, functions: Functions) -> None:
        self.functions = functions
        self.programs = Programs(functions.driver)
        self.recent, self.known, self.bindings, self.signatures = [None] * RECENT_CHOICES, {}, {}, {}
        self.disturbed = self.untidy = self.promoted = False
        self.last_pipeline = None

    @cython.cfunc
    @cython.inline
    def find(
        self, pipeline: Pipeline, primitive: cython.int, traits: cython.int, indices: cython.longlong
    ) -> VariantBinding:
        """Take what Programs.choose takes, and the size of the draw."""
        if pipeline is not self.last_pipeline or TRAITS * primitive + traits != self.last_use:
            self.last_pipeline = None
            self.last = self.look_up(pipeline, primitive, traits, indices)
            if self.last.choices_location < 0:  # A general variant must count the work of each draw.
                self.last_pipeline, self.last_use = pipeline, TRAITS * primitive + traits
        return self.last

    @cython.cfunc
    def look_up(
        self, pipeline: Pipeline, primitive: cython.int, traits: cython.int, indices: cython.longlong
    ) -> VariantBinding:
        executable: Any = None
        use: cython.longlong = TRAITS * (1 + (pipeline.image or primitive)) + traits
        if pipeline.program is not None:
            executable = pipeline.program.executable
            if pipeline.program.clamping is not None:  # That belongs to one executable, so it can stand for both.
                executable = pipeline.program.clamping
            use += cython.cast(cython.longlong, pipeline.program.depth_mode) << 32
        shading, environment, macros = pipeline.shading, pipeline.environment, pipeline.texture_macros
        place: cython.size_t = identity(shading) + identity(environment) + identity(macros) + identity(executable) + use
        place %= RECENT_CHOICES
        choice: VariantChoice | None = self.recent[place]
        if choice is None or choice.use != use or choice.executable is not executable or not choice.suits(pipeline):
            key = (shading, environment, macros, executable, use)
            if key not in self.known:
                self.known[key] = self.choose(pipeline, primitive, traits, indices >= EXACT_WORK)
            choice = self.recent[place] = VariantChoice()
            choice.shading, choice.environment, choice.texture_macros = shading, environment, macros
            choice.variant, choice.executable, choice.use = self.known[key], executable, use
        variant: VariantBinding = choice.variant
        if variant.choices_location >= 0:
            variant.work += indices + DRAW_WORK
            if variant.work >= EXACT_WORK and not self.promoted:
                self.promoted = True
                variant = self.choose(pipeline, primitive, traits, True)
                self.known[shading, environment, macros, executable, use] = variant
                self.recent = [None] * RECENT_CHOICES
        return variant

    @cython.cfunc
    def choose(
        self, pipeline: Pipeline, primitive: cython.int, traits: cython.int, exact: cython.bint
    ) -> VariantBinding:
        self.disturbed = self.untidy = True
        program, choices = self.programs.choose(pipeline, primitive, traits, bool(exact))
        key = (program, *choices)
        if key not in self.bindings:
            signature = self.signatures.setdefault(program.signature, len(self.signatures))
            self.bindings[key] = VariantBinding(self.functions, program, signature, choices)
        return self.bindings[key]

    @cython.cfunc
    def trim(self) -> None:
        """Between batches, forget the variants that programs.py drops."""
        self.untidy = self.promoted = False
        dropped = set(self.programs.trim())
        if len(self.known) > MOST_CHOICES:
            self.known, self.bindings = {}, {key: each for key, each in self.bindings.items() if len(key) == 1}
        elif not dropped:
            return
        self.bindings = {key: each for key, each in self.bindings.items() if key[0] not in dropped}
        self.known = {key: each for key, each in self.known.items() if each.program not in dropped}
        self.recent, self.disturbed = [None] * RECENT_CHOICES, True

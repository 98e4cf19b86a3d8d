"""Find the shader variant of a draw again, without asking programs.py."""

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.programs import Programs
from immediate.generated.driver_functions import Functions
from immediate.memory import identity

RECENT_CHOICES = 127  # A prime, so that addresses spread over all of them.
MOST_CHOICES = 8192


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
    bindings: dict[Any, Any]  # By program.
    signatures: dict[Any, Any]
    disturbed: cython.bint  # A variant may have been compiled, which leaves it in use.
    untidy: cython.bint  # There may be variants to drop.

    def __init__(self, functions: Functions) -> None:
        self.functions = functions
        self.programs = Programs(functions.driver)
        self.recent, self.known, self.bindings, self.signatures = [None] * RECENT_CHOICES, {}, {}, {}
        self.disturbed = self.untidy = False

    @cython.cfunc
    def find(self, pipeline: Pipeline, primitive: cython.int, traits: cython.int) -> VariantBinding:
        """Take what Programs.choose takes."""
        executable: Any = None
        use: cython.longlong = 4 * (1 + (pipeline.image or primitive)) + traits
        if pipeline.program is not None:
            executable = pipeline.program.executable
            use += cython.cast(cython.longlong, pipeline.program.depth_mode) << 32
        shading, environment, macros = pipeline.shading, pipeline.environment, pipeline.texture_macros
        place: cython.size_t = identity(shading) + identity(environment) + identity(macros) + identity(executable) + use
        place %= RECENT_CHOICES
        choice: VariantChoice | None = self.recent[place]
        if choice is not None and choice.use == use and choice.executable is executable and choice.suits(pipeline):
            return choice.variant
        key = (shading, environment, macros, executable, use)
        variant: VariantBinding | None = self.known.get(key)
        if variant is None:
            variant = self.known[key] = self.choose(pipeline, primitive, traits)
        choice = self.recent[place] = VariantChoice()
        choice.shading, choice.environment, choice.texture_macros = shading, environment, macros
        choice.variant, choice.executable, choice.use = variant, executable, use
        return variant

    @cython.cfunc
    def choose(self, pipeline: Pipeline, primitive: cython.int, traits: cython.int) -> VariantBinding:
        self.disturbed = self.untidy = True
        program = self.programs.choose(pipeline, primitive, traits)
        if program not in self.bindings:
            signature = self.signatures.setdefault(program.signature, len(self.signatures))
            self.bindings[program] = VariantBinding(self.functions, program, signature)
        return self.bindings[program]

    @cython.cfunc
    def trim(self) -> None:
        """Between batches, forget the variants that programs.py drops."""
        self.untidy = False
        dropped = self.programs.trim()
        for program in dropped:
            self.bindings.pop(program, None)
        if dropped or len(self.known) > MOST_CHOICES:
            self.recent, self.known, self.disturbed = [None] * RECENT_CHOICES, {}, True

"""What the upper layers hand to the backend. A draw names all of its state, so nothing leaks between draws."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from immediate.core.device.executables import Executable
from immediate.core.device.render_state import RenderState
from immediate.glsl.shading import Binding, Shading, Texturing

if TYPE_CHECKING:  # Its extension also holds the player, which needs this module.
    from immediate.core.device.playback.geometry import Geometry


class ProgramUse(NamedTuple):
    executable: Executable
    values: tuple[bytes, ...]  # Of each uniform.
    bindings: tuple[Binding, ...]
    depth_mode: int  # What shadow2D and its kin fill.
    blocks: tuple[bytes, ...]  # The contents of each of its own uniform blocks.
    buffer_textures: tuple[tuple[int, int, bytes], ...]  # Unit, internal format and texels.


class Pipeline(NamedTuple):
    """The compiled code reads this, and its shading and texturing, by position. Add new fields at the end."""

    render_state: RenderState
    shading: Shading
    environment: str  # Macros for the texture functions and coordinate generation.
    texturing: Texturing
    # A std140 block for each of UNIFORM_BLOCKS that is in use, and b"" for the others. Then the program's own blocks.
    uniforms: tuple[bytes, ...]
    program: ProgramUse | None
    observed: Any  # In selection and feedback mode, the state that those need.
    image: int = 0  # For a pixel rectangle: GL_BITMAP, GL_COLOR, GL_DEPTH, GL_STENCIL or GL_ACCUM.


# A plain tuple, because the hot path makes one for each change of state. It holds:
# - the pipeline, the primitive, the first index and the number of indices;
# - static geometry, or None for the batch's own vertices;
# - four floats for every slot, which stand in for the attributes that have no stream;
# - where the modelview matrix and the material start in the palette, or -1 if the vertices have several;
# - the first vertex if the indices only count up from it, or else -1.
Draw = tuple[Pipeline, int, int, int, "Geometry | None", bytes, int, int, int]

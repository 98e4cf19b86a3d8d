"""Whether a stencil buffer has ever been used.

Depths and stencil values share their memory, so clearing only the depths makes the driver read each pixel first.
While the stencil buffer is all zeros, clearing it too changes nothing, and takes less than half the time.
"""

import cython

from immediate.core.device.render_state import RenderState
from immediate.generated.constants import GL_DEPTH_BUFFER_BIT, GL_STENCIL_BUFFER_BIT


@cython.final
@cython.cclass
class StencilUse:
    written: cython.bint  # It may hold something other than zeros.

    def __init__(self) -> None:
        self.written = False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def quickest_mask(self, mask: cython.uint, value: cython.double, state: RenderState) -> cython.uint:
        """Return the mask to clear with, given the stencil value that a clear writes."""
        if mask & GL_DEPTH_BUFFER_BIT and not self.written and not value and state.clears_whole_pixels():
            return mask | GL_STENCIL_BUFFER_BIT
        return mask


# Any context can be made current on any window or pbuffer, so one record serves for all of those.
SURFACE_STENCILS = cython.declare(StencilUse, StencilUse())

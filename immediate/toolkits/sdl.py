"""What pygame and PySDL2 share: SDL's context attributes."""

from __future__ import annotations

from collections.abc import Callable

from immediate.core.device.target import Visual
from immediate.toolkits.patching import Function

# SDL_GLattr, which both libraries pass on unchanged.
ALPHA_SIZE, DEPTH_SIZE, STENCIL_SIZE, SAMPLES = 3, 6, 7, 14
_MAJOR_VERSION, _MINOR_VERSION, _FLAGS, _PROFILE = 17, 18, 20, 21
_FORWARD_COMPATIBLE, _CORE, _ES = 2, 1, 4
_CORE_CONTEXT = {_MAJOR_VERSION: 3, _MINOR_VERSION: 3, _FLAGS: _FORWARD_COMPATIBLE, _PROFILE: _CORE}


class Attributes:
    """Those that the program has set. `note` is the wrapper for the function that sets one."""

    def __init__(self, set_attribute: Callable[[int, int], object]) -> None:
        self._set = set_attribute
        self.asked: dict[int, int] = {}

    def note(self, real: Function, attribute: int, value: int) -> object:
        result = real(attribute, value)
        self.asked[attribute] = value
        return result

    @property
    def desktop(self) -> bool:
        """Whether the program wants OpenGL, rather than OpenGL ES, which is left alone."""
        return self.asked.get(_PROFILE) != _ES

    def ask_for_core(self) -> None:
        for attribute, value in _CORE_CONTEXT.items():
            self._set(attribute, value)

    def visual(self) -> Visual:
        """Return the buffers of a pretended window. Drivers pair stencil with depth, and programs lean on that."""
        depth, samples = self.asked.get(DEPTH_SIZE) != 0, self.asked.get(SAMPLES, 0)
        stencil, alpha = depth or bool(self.asked.get(STENCIL_SIZE)), bool(self.asked.get(ALPHA_SIZE))
        return Visual(samples, True, depth, stencil, alpha)

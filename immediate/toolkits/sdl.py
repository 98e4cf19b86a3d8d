"""What pygame and PySDL2 share: SDL's context attributes."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

from immediate.canvas import apis
from immediate.canvas.native import is_newer_core
from immediate.core.device.target import Visual
from immediate.toolkits.patching import Function

# SDL_GLattr, which both libraries pass on unchanged.
ALPHA_SIZE, DEPTH_SIZE, STENCIL_SIZE, SAMPLES = 3, 6, 7, 14
_MAJOR_VERSION, _MINOR_VERSION, _FLAGS, _PROFILE, _SHARE_WITH_CURRENT_CONTEXT = 17, 18, 20, 21, 22
_FORWARD_COMPATIBLE, _CORE, _ES = 2, 1, 4
_DEFAULTS = {_MAJOR_VERSION: 2, _MINOR_VERSION: 1, _FLAGS: 0, _PROFILE: 0}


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

    @property
    def forward(self) -> bool:
        return bool(self.asked.get(_FLAGS, 0) & _FORWARD_COMPATIBLE)

    @property
    def shares(self) -> bool:
        return bool(self.asked.get(_SHARE_WITH_CURRENT_CONTEXT))

    def with_core(self, create: Callable[[], Any], *failures: type[Exception]) -> Any:
        """Call `create` so that it makes a canvas's context. It fails by a false result, or one of the `failures`."""
        major, minor, flags, profile = asked = [self.asked.get(*default) for default in _DEFAULTS.items()]
        if is_newer_core((major, minor), profile == _CORE):
            with contextlib.suppress(*failures):
                if made := create():
                    return made
        profiles = {
            apis.DESKTOP: [flags | _FORWARD_COMPATIBLE, _CORE],
            apis.EMBEDDED: [flags & ~_FORWARD_COMPATIBLE, _ES],
        }
        *first, last = ([*apis.VERSIONS[api], *profiles[api]] for api in apis.wanted())
        try:
            for values in first:
                self._set_all(values)
                with contextlib.suppress(*failures):
                    if made := create():
                        return made
            self._set_all(last)
            return create()
        finally:
            self._set_all(asked)

    def _set_all(self, values: list[int]) -> None:
        for attribute, value in zip(_DEFAULTS, values, strict=True):
            self._set(attribute, value)

    def visual(self) -> Visual:
        """Return the buffers of a pretended window. Drivers pair stencil with depth, and programs lean on that."""
        depth, samples = self.asked.get(DEPTH_SIZE) != 0, self.asked.get(SAMPLES, 0)
        stencil, alpha = depth or bool(self.asked.get(STENCIL_SIZE)), bool(self.asked.get(ALPHA_SIZE))
        return Visual(samples, True, depth, stencil, alpha)

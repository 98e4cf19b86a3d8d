"""A depth buffer that keeps the depths of earlier frames."""

from __future__ import annotations

from immediate.core.draw.causes import Cause
from immediate.explain.findings import Finding
from immediate.generated import constants as gl
from immediate.run.watching import Lines, Sight

_HIDES = "so depths from earlier frames hide what {drawn} draws"


class DepthBuffer:
    """The canvas's; or those of all framebuffer objects, which may share one."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._ever_cleared = False
        self.start_frame()

    def start_frame(self) -> None:
        self._renewed = False
        self._color_clear: Cause | None = None
        self._masked_clear: Cause | None = None
        self._tested: Sight | None = None

    def filled(self, mask: int, cause: Cause, writable: bool) -> None:
        if mask & gl.GL_DEPTH_BUFFER_BIT and writable:
            self.renew()
        elif mask & gl.GL_DEPTH_BUFFER_BIT:
            self._masked_clear = cause
        elif mask & gl.GL_COLOR_BUFFER_BIT:
            self._color_clear = self._color_clear or cause

    def renew(self) -> None:
        self._renewed = self._ever_cleared = True

    def drawn(self, sight: Sight) -> None:
        if sight[gl.GL_DEPTH_TEST] and sight[gl.GL_DEPTH_WRITEMASK]:
            # Old games saved the clear: by drawing the sky over all, or by giving each frame its own range.
            if sight[gl.GL_DEPTH_FUNC] == gl.GL_ALWAYS or sight.numbers(gl.GL_DEPTH_RANGE).tolist() != [0, 1]:
                self.renew()
            self._tested = self._tested or sight

    def finding(self) -> Finding | None:
        if self._renewed or self._tested is None:
            return None
        hides = _HIDES.format(drawn=self._lines.name(self._tested.cause))
        if self._masked_clear:
            message = (
                f"the depth buffer is not cleared here, as glDepthMask is off, {hides}; call glDepthMask(GL_TRUE) first"
            )
            return Finding("depth", self._masked_clear, message)
        if self._color_clear:
            message = (
                f"the depth test is on, but this glClear does not clear the depth buffer, {hides}; "
                "add GL_DEPTH_BUFFER_BIT"
            )
            return Finding("depth", self._color_clear, message)
        if self._ever_cleared:  # The colours stay too, so the frames add up to one picture.
            return None
        message = f"the depth test is enabled here, but the depth buffer is never cleared, {hides}"
        cure = "start each frame with glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)"
        return Finding("depth", self._tested.setter(gl.GL_DEPTH_TEST), f"{message}; {cure}")

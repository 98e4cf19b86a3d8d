"""Draw one shader over the whole of a texture, whatever the program's state."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from immediate.core.device import linker
from immediate.core.device.embedded.storage import STORAGE
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.glsl.layout import EDITING_UNIT, KEPT_UNIT
from immediate.glsl.sources import variant

_SWITCHES = (
    *(gl.GL_BLEND, gl.GL_CULL_FACE, gl.GL_DEPTH_TEST, gl.GL_STENCIL_TEST, gl.GL_SCISSOR_TEST, gl.GL_DITHER),
    *(gl.GL_SAMPLE_COVERAGE, gl.GL_SAMPLE_ALPHA_TO_COVERAGE),
)
_ATTACHMENTS = (gl.GL_COLOR_ATTACHMENT0, gl.GL_DEPTH_ATTACHMENT, gl.GL_STENCIL_ATTACHMENT)
_UNITS = {"im_Source": EDITING_UNIT, "im_Picture": KEPT_UNIT}  # Neither keeps a texture from one use to the next.


class Shader(NamedTuple):
    """The macros of shaders/pass.frag."""

    result: str
    result_type: str = "vec4"
    sampler: str = "sampler2D"
    output: int = 0


class Passes:
    def __init__(self, scope: DriverScope) -> None:
        self.scope, self._driver = scope, scope.driver
        self._programs: dict[Shader, tuple[int, int]] = {}  # With the location of the given vectors.
        self._scratch: dict[str, tuple[int, int, int, int]] = {}  # The texture, its storage and its size.
        self._framebuffer = self._vertex_array = self._sampler = 0

    @contextmanager
    def session(self) -> Iterator[None]:
        """The other methods belong within this. It keeps the framebuffer that is read until its end."""
        with self.scope as driver:
            if not self._framebuffer:
                self._framebuffer, self._vertex_array, self._sampler = map(
                    driver.generate, ("Framebuffers", "VertexArrays", "Samplers")
                )
                for name in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER):
                    driver.glSamplerParameteri(self._sampler, name, gl.GL_NEAREST)
            for switch in _SWITCHES:
                driver.glDisable(switch)
            driver.glColorMask(1, 1, 1, 1)
            try:
                yield
            finally:
                self.aim_at(0)  # An attachment would keep a texture that has been deleted.
                self.scope.on_disturbed()

    def scratch(self, purpose: str, storage: int, width: int, height: int) -> int:
        """Return a texture that lasts until the next call for its purpose. If it is new, its texels are undefined."""
        name, *held = self._scratch.get(purpose) or (self._driver.generate("Textures"),)
        if held != [storage, width, height]:
            _, format, type, _ = STORAGE[storage]
            self.scope.bind_texture(EDITING_UNIT, gl.GL_TEXTURE_2D, name)
            self._scratch[purpose] = (name, 0, 0, 0)
            with self._driver.checked("the driver could not allocate a copy of the image"):
                self._driver.glTexImage2D(gl.GL_TEXTURE_2D, 0, storage, width, height, 0, format, type, None)
            self._scratch[purpose] = (name, storage, width, height)
        return name

    def aim_at(self, colors: int, depths: int = 0, stencils: int = 0) -> None:
        """Draw into these textures."""
        self._driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, self._framebuffer)
        for point, name in zip(_ATTACHMENTS, (colors, depths, stencils), strict=True):
            self._driver.glFramebufferTexture2D(gl.GL_DRAW_FRAMEBUFFER, point, gl.GL_TEXTURE_2D, name, 0)

    def read_own(self) -> None:
        """Read what is drawn into."""
        self._driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._framebuffer)

    def _program(self, shader: Shader) -> tuple[int, int]:
        if shader not in self._programs:
            driver, macros = self._driver, {name.upper(): f" {value}" for name, value in shader._asdict().items()}
            files = {gl.GL_VERTEX_SHADER: "pass.vert", gl.GL_FRAGMENT_SHADER: "pass.frag"}
            name = linker.link(
                driver, [(stage, variant(file, macros)) for stage, file in files.items()], linker.Linkage()
            )
            driver.owned.add(("Program", name))
            driver.glUseProgram(name)
            for sampler, unit in _UNITS.items():
                driver.glUniform1i(driver.glGetUniformLocation(name, sampler.encode()), self.scope.driver_unit(unit))
            self._programs[shader] = name, driver.glGetUniformLocation(name, b"im_Given")
        return self._programs[shader]

    def draw(
        self,
        shader: Shader,
        size: Sequence[int],
        sources: Sequence[int] = (),
        given: Sequence[float] = (),
        target: int = gl.GL_TEXTURE_2D,
    ) -> None:
        """`sources` are the textures for im_Source and im_Picture, and `target` is theirs."""
        driver = self._driver
        program, location = self._program(shader)
        driver.glUseProgram(program)
        driver.glUniform4fv(location, 3, (ctypes.c_float * 12)(*given))
        for unit, name in zip(_UNITS.values(), sources, strict=False):
            self.scope.bind_texture(unit, target, name)
            driver.glBindSampler(self.scope.driver_unit(unit), self._sampler)
        driver.glBindVertexArray(self._vertex_array)
        driver.glViewport(0, 0, *size)
        driver.glDrawArrays(gl.GL_TRIANGLES, 0, 3)

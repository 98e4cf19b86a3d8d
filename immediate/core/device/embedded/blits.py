"""glBlitFramebuffer where OpenGL ES refuses: between depth formats, into samples, or from samples to elsewhere."""

from __future__ import annotations

from collections.abc import Sequence

from immediate.core.device.embedded.passes import Passes, Shader
from immediate.core.device.embedded.reading import copy_of_framebuffer
from immediate.generated import constants as gl

_SHADERS = {
    gl.GL_COLOR_BUFFER_BIT: Shader("moved()"),
    gl.GL_DEPTH_BUFFER_BIT: Shader("vec4(gl_FragDepth = moved().r)"),
}


def draw_blit(passes: Passes, corners: Sequence[int], bit: int, scissored: bool, output: int) -> None:
    """Copy colours or depths with the nearest filter. `output` is the shader's for the first draw buffer."""
    driver = passes.scope.driver
    source, destination = corners[:4], corners[4:]
    (left, right), (bottom, top) = (sorted(max(each, 0) for each in source[axis::2]) for axis in range(2))
    if left == right or bottom == top or destination[0] == destination[2] or destination[1] == destination[3]:
        return
    drawn = driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING)
    with passes.session():
        copy = copy_of_framebuffer(passes, (left, bottom, right - left, top - bottom), bit)
        driver.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, drawn)
        if scissored:
            driver.glEnable(gl.GL_SCISSOR_TEST)
        shader = _SHADERS[bit]._replace(output=output)
        if bit == gl.GL_DEPTH_BUFFER_BIT:
            driver.glColorMask(0, 0, 0, 0)
            driver.glEnable(gl.GL_DEPTH_TEST)
            driver.glDepthFunc(gl.GL_ALWAYS)
            driver.glDepthMask(1)
        passes.draw(shader, (max(*destination[::2], 0), max(*destination[1::2], 0)), [copy], corners)

"""Old code and moderngl code in one frame, sharing a depth buffer: python beside_moderngl.py [out.png]"""

import math
import sys
from pathlib import Path
from typing import Any

import moderngl
from pyglm import glm

import immediate
from immediate.gl import *

SIZE = (640, 400)
CAMERA = glm.perspective(math.radians(35), SIZE[0] / SIZE[1], 1, 20) * glm.lookAt((3, 2.4, 4), (0, -0.2, 0), (0, 1, 0))


def ripples(context: moderngl.Context) -> moderngl.VertexArray:
    """The modern part: a surface that its own shaders make."""
    here = Path(__file__).parent
    program = context.program((here / "ripples.vert").read_text(), (here / "ripples.frag").read_text())
    program["camera"] = tuple(value for column in CAMERA for value in column)
    return context.vertex_array(program, [])


def helix() -> None:
    """The old part: a ribbon that dives through the surface."""
    glEnable(GL_DEPTH_TEST)
    glLoadMatrixf(CAMERA)
    glBegin(GL_QUAD_STRIP)
    for step in range(161):
        angle, height = step * math.tau / 40, step / 80 - 0.9
        glColor3f(1, 0.55 + 0.25 * math.sin(angle), 0.15)
        glVertex3f(0.7 * math.cos(angle), height, 0.7 * math.sin(angle))
        glVertex3f(0.7 * math.cos(angle), height + 0.14, 0.7 * math.sin(angle))
    glEnd()


if __name__ == "__main__":
    path = sys.argv[1] if len(sys.argv) > 1 else "beside_moderngl.png"
    # Naming the libraries lets this run where only the runtime packages are installed. Only Linux has EGL.
    settings: dict[str, Any] = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
    context = moderngl.create_context(standalone=True, **(settings if sys.platform == "linux" else {}))
    framebuffer = context.simple_framebuffer(SIZE)
    framebuffer.use()
    framebuffer.clear(0.09, 0.1, 0.13, 1)
    context.enable(moderngl.DEPTH_TEST)

    with immediate.attach(context) as canvas:
        helix()
        canvas.flush()  # The old code's turn is over.
        ripples(context).render(moderngl.TRIANGLE_STRIP, vertices=4)
        canvas.save(path)
    print(f"wrote {path}")

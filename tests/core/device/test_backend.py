"""The driver's objects that a canvas holds are bounded, and all go when it closes."""

import ctypes
import itertools

from modern_scenes import *
from scenes import *

import immediate
import immediate.gl as gl
from immediate.core.device.playback.geometry import MOST_VERTEX_ARRAYS
from immediate.core.device.samplers import MOST_SAMPLERS

KINDS = "Buffer Framebuffer Program Query Renderbuffer Sampler Shader Texture VertexArray".split()


def census(host):
    """Ask the driver itself. Mesa's names count up from 1."""
    load, prototype = host.mglo._context.load_opengl_function, ctypes.CFUNCTYPE(ctypes.c_ubyte, ctypes.c_uint)
    return {kind: sum(map(prototype(load(f"glIs{kind}")), range(1, 1000))) for kind in KINDS}


def test_samplers_are_bounded_and_an_evicted_one_comes_back(host):
    canvas = immediate.attach(host)
    texture(gl, [[GREEN]])
    for bias in [*range(MOST_SAMPLERS + 40), 0]:
        glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, bias / 1000)
        square(gl)
    canvas.flush()
    assert census(host)["Sampler"] == MOST_SAMPLERS
    glClear(GL_COLOR_BUFFER_BIT)
    square(gl)
    assert at(canvas) == GREEN


def test_vertex_arrays_are_bounded(host):
    canvas = immediate.attach(host)
    glEnable(GL_RASTERIZER_DISCARD)
    total = "+".join(f"gl_MultiTexCoord{unit}" for unit in range(6))
    use_program(gl, f"void main() {{ gl_Position = gl_Vertex; gl_FrontColor = {total}; }}")
    layouts = itertools.product([(1, 1, 0, 1), (1, 1, 1, 1), (1, 1, 1, 2)], repeat=6)
    for coordinates in itertools.islice(layouts, MOST_VERTEX_ARRAYS + 10):
        glBegin(GL_POINTS)
        for given in ([(0, 0, 0, 1)] * 6, coordinates):
            for unit, coordinate in enumerate(given):
                glMultiTexCoord4fv(GL_TEXTURE0 + unit, coordinate)
            glVertex2f(0.1, -0.1)
        glEnd()
        canvas.flush()
    assert census(host)["VertexArray"] == MOST_VERTEX_ARRAYS
    glDisable(GL_RASTERIZER_DISCARD)
    square(gl)
    assert at(canvas) == WHITE


def test_closing_a_canvas_deletes_every_kind_of_object(host):
    before = census(host)
    canvas = immediate.attach(host)
    texture(gl)
    glBeginQuery(GL_SAMPLES_PASSED, glGenQueries(2)[0])
    glNewList(1, GL_COMPILE)
    ball(gl)
    glEndList()
    glCallList(1)
    glEnable(GL_LINE_STIPPLE)
    primitive(gl, GL_LINE_STRIP)
    canvas.flush()
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 1)
    glBindRenderbuffer(GL_RENDERBUFFER, 1)
    use_program(gl, VERTEX, FRAGMENT)
    ring(gl)
    glVertexAttribDivisor(1, 1)
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 2)
    canvas.flush()
    during = census(host)
    canvas.close()
    assert all(during[kind] > before[kind] for kind in KINDS if kind != "Shader")  # Those go at the link.
    assert census(host) == before

"""What Mesa forgives, and the specification or another driver does not."""

import ctypes

import numpy as np
import pytest
from modern_scenes import *
from scenes import *
from softpipe import multisampled
from spying import driver_of, spies_on_driver
from systems import STANDALONE, needs_linux

import immediate
import immediate.gl as gl
from immediate.core.commands.program_bindings import linked
from immediate.core.device import linker
from immediate.core.device.driver import Driver
from immediate.core.device.scope import DriverScope
from immediate.core.device.vertices import Vertices
from immediate.glsl import layout

NAMES = {index: f"a{index}" for index in range(16)}
TOTAL = "+".join(NAMES.values())
CROWDED = f"attribute vec4 {','.join(NAMES.values())}; void main() {{ gl_Position = a0 + 1e-6 * ({TOTAL}); }}"


def test_a_vertex_shader_with_every_attribute_draws_and_is_selected(canvas):
    use_program(gl, CROWDED, attributes=NAMES)
    glClearColor(1, 1, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    square(gl)
    assert at(canvas) == NOTHING
    glSelectBuffer(16)
    glRenderMode(GL_SELECT)
    glPushName(7)
    square(gl)
    assert [list(hit.names) for hit in glRenderMode(GL_RENDER)] == [[7]]


def test_the_last_free_attributes_go_to_the_colour_and_the_first_coordinate(canvas):
    use_program(gl, CROWDED.replace("+a14+a15", ""), attributes=NAMES)
    glColor4ubv(GREEN)
    glTexCoord2f(0.25, 0.5)
    glRasterPos2f(0, 0)
    assert glGetFloatv(GL_CURRENT_RASTER_COLOR).tolist() == [0, 1, 0, 1]
    assert glGetFloatv(GL_CURRENT_RASTER_TEXTURE_COORDS).tolist() == [0.25, 0.5, 0, 1]


def test_a_coordinate_that_the_vertex_shader_leaves_unwritten_has_a_value(canvas):
    use_program(gl, "void main() { gl_Position = gl_Vertex; }", "void main() { gl_FragColor = gl_TexCoord[1].sqpq; }")
    square(gl)
    assert at(canvas) == GREEN


def test_corners_that_the_driver_draws_as_points_have_a_size(canvas):
    program = use_program(gl, VERTEX, FRAGMENT.replace("tint, 1", "1"))
    glTransformFeedbackVaryings(program, 1, ["tint"], GL_INTERLEAVED_ATTRIBS)
    glLinkProgram(program)
    attribute(gl, 0, [(-0.5, -0.5), (0.5, -0.5), (0, 0.5)])
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT)
    glPointSize(4)
    glDrawArrays(GL_TRIANGLES, 0, 3)
    assert canvas.read().all(axis=2).sum() == 3 * 16


@pytest.mark.parametrize("output", ["gl_PointSize", "gl_ClipDistance[0]"])
@pytest.mark.parametrize("stages", [2, 3])
def test_linking_adds_no_output_to_a_shader_that_may_have_no_room(canvas, output, stages):
    geometry = f"""{CORE}layout(points) in; layout(line_strip, max_vertices = 256) out;
        void main() {{ gl_Position = gl_in[0].gl_Position; EmitVertex(); }}"""
    fragment = CORE + "out vec4 result; void main() { result = vec4(1); }"
    program = use_program(gl, VERTEX, fragment, geometry=geometry if stages == 3 else None)
    with pytest.raises(linker.BuildError, match=output.removesuffix("[0]")):
        linker.link(driver_of(canvas), linked(program)._sources, linker.Linkage(captured=[output]))


def test_the_position_is_attribute_0_of_every_fixed_variant(canvas):
    for switch in (GL_DITHER, GL_LIGHTING, GL_FOG):
        glEnable(switch)
        primitive(gl, GL_POINTS)
        texture(gl)
    canvas.flush()
    variants = canvas._backend._player.choices.programs._cache.values()
    assert [variant.inputs[0] for variant in variants] == [layout.POSITION] * 3


@pytest.mark.parametrize("instances", [2, 40_000])
def test_the_position_may_advance_with_the_instance(canvas, instances):
    use_program(gl, VERTEX.replace("(place,", "(place + hue.xy,").replace("= hue", "= vec3(0, 1, 0)"), FRAGMENT)
    attribute(gl, 0, [(9, 9)] * (instances - 1) + [(0, 0)])
    attribute(gl, 1, [(-1, -1, 0), (3, -1, 0), (-1, 3, 0)])
    glVertexAttribDivisor(0, 1)
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, instances)
    assert (canvas.read() == GREEN).all()


def test_a_short_stream_is_refused_and_an_empty_one_is_not_mapped(canvas):
    streams = {layout.POSITION: np.zeros((9, 4), "f4"), layout.COLOR: np.zeros((2, 4), "f4")}
    with pytest.raises(ValueError, match="does not hold 9 vertices"):
        canvas._backend.retain(Vertices(streams, np.zeros(3, "u2")))
    canvas._backend.retain(Vertices({layout.POSITION: np.zeros((0, 4), "f4")}, np.zeros(0, "u2")))
    assert driver_of(canvas).take_errors() == []


@pytest.mark.parametrize("losses", [2, 100])
def test_a_static_buffer_that_the_driver_loses_is_written_again(canvas, monkeypatch, losses):
    driver, answers = driver_of(canvas), [False] * losses
    unmap = driver.glUnmapBuffer

    def losing(target):
        unmap(target)
        if answers:
            ctypes.memset(driver.glMapBufferRange(target, 0, 64, GL_MAP_WRITE_BIT), 0, 64)
            unmap(target)
        return answers.pop() if answers else True

    monkeypatch.setattr(driver, "glUnmapBuffer", losing)
    glNewList(1, GL_COMPILE)
    square(gl)
    for _ in range(40):
        square(gl, 5, 6)
    glEndList()
    if losses > 2:
        with pytest.raises(MemoryError, match="keeps losing"):
            glCallList(1)
        answers.clear()
    glCallList(1)
    assert at(canvas) == WHITE and not answers


@pytest.mark.parametrize(
    ("function", "argument", "error"),
    [
        ("glCullFace", 0, "GL_INVALID_ENUM"),
        ("glClear", 1, "GL_INVALID_VALUE"),
        ("glEndQuery", GL_SAMPLES_PASSED, "GL_INVALID_OPERATION"),
    ],
)
def test_a_hosts_error_is_neither_ours_nor_lost(host, function, argument, error):
    getattr(driver_of(canvas := immediate.attach(host)), function)(argument)
    texture(gl, [[GREEN]])
    square(gl)
    assert at(canvas) == GREEN
    assert [host.error, host.error] == [error, "GL_NO_ERROR"]


@spies_on_driver
def test_a_hosts_attributes_are_read_with_a_vertex_array_bound(host, monkeypatch):
    driver, bound = driver_of(canvas := immediate.attach(host)), []
    monkeypatch.setattr(driver, "glGetVertexAttribfv", lambda *_: bound.append(driver.integer(GL_VERTEX_ARRAY_BINDING)))
    square(gl)
    canvas.read()
    assert bound and all(bound) and not driver.integer(GL_VERTEX_ARRAY_BINDING)


@multisampled
def test_a_hosts_samples_are_resolved_into_their_own_format(host):
    host.simple_framebuffer((8, 8), samples=4, dtype="f2").use()
    canvas, pixel = immediate.attach(host), np.zeros((1, 1, 1), "f4")
    glColor3f(1 / 1024, 0, 0)
    square(gl, -1, 1)
    canvas.flush()
    canvas._backend.framebuffer.read(0, 0, GL_RED, pixel)
    assert pixel.item() == 1 / 1024


@needs_linux("Mesa's settings")
def test_points_are_round_in_a_hosts_compatibility_context(python):
    source = f"""
        import immediate, moderngl
        from immediate.gl import *
        host = moderngl.create_context(**{STANDALONE})
        host.simple_framebuffer((16, 16)).use()
        canvas = immediate.attach(host)
        glClear(GL_COLOR_BUFFER_BIT); glEnable(GL_POINT_SMOOTH); glPointSize(16)
        glBegin(GL_POINTS); glVertex2f(0, 0); glEnd()
        print("Compatibility" in canvas.driver_version, canvas.read()[8, 8, 3], canvas.read()[0, 0, 3])
    """
    assert python(source, MESA_GL_VERSION_OVERRIDE="3.3COMPAT") == "True 255 0"


@pytest.mark.parametrize("version", [b"3.2.0 NVIDIA", b"2.1 Metal - 76.3", b"OpenGL ES 2.0", b"OpenGL ES-CM 1.1", None])
def test_a_context_that_is_too_old_is_refused(version):
    driver = Driver(lambda name: None)
    driver.glGetString = lambda name: version
    with pytest.raises(immediate.CanvasError, match=r"needs OpenGL 3\.3 or OpenGL ES 3\.0, and this context has"):
        DriverScope(driver, lambda: None, False)


def test_a_multisample_texture_is_sampled_with_no_mipmap_filter(canvas):
    glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 1, GL_RGBA8, 4, 4, True)
    shade(gl, "uniform sampler2DMS image;", "texelFetch(image, ivec2(0), 0)")
    square(gl)
    canvas.flush()
    with canvas._backend._scope as driver:
        driver.glActiveTexture(GL_TEXTURE0)
        found = ctypes.c_int()
        driver.glGetSamplerParameteriv(driver.integer(GL_SAMPLER_BINDING), GL_TEXTURE_MIN_FILTER, ctypes.byref(found))
    assert found.value == GL_NEAREST


def test_the_position_leaves_room_for_the_varyings_where_the_driver_does_not_say_how_many(canvas, monkeypatch):
    numbers = Driver.numbers
    monkeypatch.setattr(Driver, "numbers", lambda self, enum: numbers(self, enum * (enum != GL_MAX_VARYING_FLOATS)))
    assert glGetIntegerv(GL_MAX_VARYING_FLOATS) == glGetIntegerv(GL_MAX_VERTEX_OUTPUT_COMPONENTS) - 4

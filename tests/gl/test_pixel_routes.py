"""Pixels go to the driver as they lie, and a texture's change ends a batch only if that batch uses the texture."""

import ctypes

import numpy as np
import pytest
from modern_scenes import *
from scenes import *
from softpipe import multisampled
from spying import spies_on_driver

import immediate
import immediate.gl as gl
from immediate.canvas import offscreen

COMPONENTS = {GL_ALPHA: 1, GL_LUMINANCE: 1, GL_LUMINANCE_ALPHA: 2, GL_BGR: 3, GL_RGBA: 4}
OLD_BASES = [GL_ALPHA, GL_LUMINANCE, GL_INTENSITY, GL_LUMINANCE_ALPHA]
SAMPLES = {
    GL_UNSIGNED_BYTE: noise(4096),
    GL_UNSIGNED_SHORT: noise(8192).view("u2"),
    GL_FLOAT: (noise(4096) / 200 - 0.1).astype("f4"),
}


def living(kind):
    """Ask the driver itself. Mesa's names count up from 1."""
    glFinish()
    exists = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_uint)(offscreen.kind.load_function(f"glIs{kind}"))
    return list(filter(exists, range(1, 2000)))


def solid(name, color, side=1):
    glBindTexture(GL_TEXTURE_2D, name)
    texture(gl, np.full((side, side, 4), color))


def scatter_rows(gl):
    for name, value in ((GL_UNPACK_ROW_LENGTH, 9), (GL_UNPACK_SKIP_PIXELS, 2), (GL_UNPACK_SKIP_ROWS, 1)):
        gl.glPixelStorei(name, value)
    gl.glPixelStorei(GL_UNPACK_ALIGNMENT, 8)


def blend_over_grey(gl):
    gl.glClearColor(0.3, 0.4, 0.5, 1)
    gl.glClear(GL_COLOR_BUFFER_BIT)
    gl.glEnable(GL_BLEND)
    gl.glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("internal", [*OLD_BASES, GL_RGB, GL_RGBA])
def test_each_format_fills_each_base_as_in_old_opengl(both, internal, kind):
    blend_over_grey(both)
    scatter_rows(both)
    both.glEnable(GL_TEXTURE_2D)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER)
    both.glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, (0.9, 0.1, 0.5, 0.6))
    for place, format in enumerate(COMPONENTS):
        both.glTexImage2D(GL_TEXTURE_2D, 0, internal, 4, 4, 0, format, kind, SAMPLES[kind])
        both.glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 3, 2, format, kind, SAMPLES[kind][100:])
        square(both, -1 + 0.375 * place, -0.625 + 0.375 * place, start=-0.5)
    both.assert_same_picture()


@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_is_drawn_as_in_old_opengl(both, kind):
    blend_over_grey(both)
    scatter_rows(both)
    both.glPixelZoom(2, 3)
    for place, format in enumerate(COMPONENTS):
        both.glWindowPos2i(11 * place, 5)
        both.glDrawPixels(5, 7, format, kind, SAMPLES[kind])
    both.assert_same_picture()


def test_floats_become_the_nearest_bytes(canvas):
    values = np.array([*np.linspace(-0.5, 1.5, 997), np.inf, -np.inf, 1e30], np.float32)
    glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE8, 100, 5, 2, 0, GL_LUMINANCE, GL_FLOAT, values)
    stored = np.frombuffer(glGetTexImage(GL_TEXTURE_3D, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE), np.uint8)
    assert (stored == np.rint(values.clip(0, 1) * 255)).all()


@pytest.mark.parametrize("format", COMPONENTS)
def test_only_the_programs_own_bytes_are_uploaded(canvas, format):
    before = canvas.stats.bytes_uploaded
    internal = GL_RGB if format == GL_BGR else format
    glTexImage2D(GL_TEXTURE_2D, 0, internal, 16, 16, 0, format, GL_UNSIGNED_BYTE, noise(1024))
    assert canvas.stats.bytes_uploaded - before == 256 * COMPONENTS[format]


@pytest.mark.parametrize("internal", OLD_BASES)
@pytest.mark.parametrize("way", ["copy", "attach"])
def test_a_texture_of_an_old_base_keeps_its_texels_when_it_takes_a_framebuffers(canvas, internal, way):
    def texels(level):
        return np.frombuffer(glGetTexImage(GL_TEXTURE_2D, level, GL_RGBA, GL_UNSIGNED_BYTE), "u1").reshape(-1, 4)

    glBindTexture(GL_TEXTURE_2D, 1)
    texture(gl, internal=internal)
    glGenerateMipmap(GL_TEXTURE_2D)
    before = texels(0), texels(1)
    if way == "attach":
        glBindFramebuffer(GL_FRAMEBUFFER, 1)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    glEnable(GL_SCISSOR_TEST)
    glScissor(0, 0, 1, 1)
    glClearColor(0.2, 0.4, 0.6, 0.8)
    glClear(GL_COLOR_BUFFER_BIT)
    if way == "copy":
        glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1)
    red, alpha = 51 * (internal != GL_ALPHA), 204 if internal in (GL_ALPHA, GL_LUMINANCE_ALPHA) else 255
    assert texels(0)[0].tolist() == [red, 0, 0, alpha]
    assert (texels(0)[1:] == before[0][1:]).all() and (texels(1) == before[1]).all()


def test_a_texture_that_began_with_no_use_for_mipmaps_can_get_them(both):
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    texture(both, noise(64, 64, 4))
    square(both, -1, 0)
    both.glGenerateMipmap(GL_TEXTURE_2D)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST)
    square(both, 0, 0.5)
    both.assert_same_picture()


def test_a_rectangle_that_is_partly_outside_is_read_into_its_place(canvas):
    glClearColor(1, 0, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glPixelStorei(GL_PACK_ROW_LENGTH, 5)
    glPixelStorei(GL_PACK_SKIP_PIXELS, 1)
    rows, expected = np.full((3, 16), 7, "u1"), np.full((3, 16), 7, "u1")
    glReadPixels(-1, -1, 3, 3, GL_RGB, GL_UNSIGNED_BYTE, rows)
    expected[1:, 6:12] = (255, 0, 0) * 2
    assert (rows == expected).all()
    assert (canvas.read() == RED).all()  # The driver's own pixel store is tight again.


def test_reading_one_byte_leaves_pythons_shared_bytes_alone(canvas):
    glClearColor(1, 0, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    assert list(glReadPixels(0, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE)) == [255]
    assert bytes(1)[0] == bytes([0])[0] == 0


def test_making_drawing_and_deleting_textures_takes_one_flush(canvas):
    glEnable(GL_TEXTURE_2D)
    square(gl)
    before, flushes = living("Texture"), canvas.stats.flushes
    for color, low in ((RED, -1), (GREEN, -0.5), (BLUE, 0)):
        solid(1, color)
        square(gl, low, low + 0.5)
        glDeleteTextures([1])
    assert canvas.stats.flushes == flushes
    assert [at(canvas, x, x) for x in (-0.75, -0.25, 0.25)] == [RED, GREEN, BLUE]
    assert living("Texture") == before


@pytest.mark.parametrize("own_shader", [False, True])
def test_a_change_flushes_only_the_draws_that_sample_the_texture(canvas, own_shader):
    def paint(name, color):
        glBindTexture(GL_TEXTURE_2D, name)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(color))
        return canvas.stats.flushes

    if own_shader:
        use_program(gl, None, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0)); }")
    glEnable(GL_TEXTURE_2D)
    solid(2, WHITE)
    solid(1, RED)
    square(gl, -1, 0)
    assert paint(2, GREEN) == 0
    square(gl, 0, 1)
    assert (paint(1, BLUE), paint(2, BLUE)) == (1, 1)
    assert (at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5)) == (RED, GREEN)


def test_a_change_follows_the_draws_into_the_texture(canvas):
    solid(1, RED, 2)
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    glDisable(GL_TEXTURE_2D)
    square(gl, -1, 1)
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(GREEN))
    assert glReadPixels(0, 0, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE) == bytes(GREEN + WHITE)


def test_a_deleted_texture_does_not_show_through_a_new_one_of_its_name(canvas):
    glEnable(GL_TEXTURE_2D)
    solid(1, RED)
    square(gl, -1, 0)
    glDeleteTextures([1])
    glBindTexture(GL_TEXTURE_2D, 1)
    square(gl, 0, 1)
    assert (at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5)) == (RED, WHITE)


def test_deleted_textures_do_not_pile_up_in_one_batch(canvas):
    glEnable(GL_TEXTURE_2D)
    for _ in range(1500):
        solid(1, RED)
        square(gl)
        glDeleteTextures([1])
    assert canvas.stats.flushes == 2


def test_pixel_rectangles_join_the_batch_and_an_unchanged_one_is_uploaded_once(canvas):
    def uploaded():
        before = canvas.stats.bytes_uploaded
        glDrawPixels(32, 32, GL_RGBA, GL_UNSIGNED_BYTE, image)
        return canvas.stats.bytes_uploaded - before

    image = np.full((32, 32, 4), RED, np.uint8)
    assert (uploaded(), uploaded()) == (4096, 0)
    image[-1, -1] = GREEN
    glWindowPos2i(1, 1)
    assert uploaded() == 4096 and canvas.stats.flushes == 0
    picture = canvas.read()[::-1]
    assert (tuple(picture[0, 0]), tuple(picture[31, 31]), tuple(picture[32, 32])) == (RED, RED, GREEN)


def test_the_pictures_of_pixel_rectangles_are_bounded(canvas):
    images = [np.full(4, number % 256, np.uint8) for number in range(600)]
    for image in images:
        glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, image)
        glCopyPixels(0, 0, 1, 1, GL_COLOR)
    assert len(living("Texture")) < 270


@multisampled
def test_a_multisampled_window_resolves_each_frame_into_the_same_renderbuffers(desktop, monkeypatch):
    with immediate.window(40, 30, "samples", samples=4) as window:
        driver, made = window._backend._scope.driver, []
        window.swap()
        monkeypatch.setattr(driver, "glRenderbufferStorageMultisample", lambda *arguments: made.append(arguments))
        for _ in range(3):
            square(gl)
            assert glReadPixels(20, 15, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE) == bytes(WHITE)
            window.swap()
        assert made == []


@spies_on_driver
def test_a_frame_that_reads_nothing_back_does_not_wait_for_the_gpu(canvas, monkeypatch):
    def frame():
        glClear(GL_COLOR_BUFFER_BIT)
        for internal in (GL_RGBA, GL_ALPHA, GL_DEPTH_COMPONENT):
            glCopyTexImage2D(GL_TEXTURE_2D, 0, internal, -2, -2, 16, 16, 0)
            glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 60, 60, 8, 8)
        texture(gl, internal=GL_LUMINANCE)
        glGenerateMipmap(GL_TEXTURE_2D)
        square(gl)
        glRasterPos2f(0, 0)
        glBitmap(8, 1, 0, 0, 0, 0, b"\xff")
        glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, noise(16))
        glCopyPixels(0, 0, 8, 8, GL_COLOR)
        glCopyPixels(0, 0, 8, 8, GL_DEPTH)
        glAccum(GL_LOAD, 1)
        glAccum(GL_RETURN, 1)
        glFlush()

    glEnable(GL_LIGHTING)
    glEnable(GL_TEXTURE_2D)
    waits = []
    for name in ("glReadPixels", "glGetTexImage", "glFinish", "glClientWaitSync", "glGetBufferSubData"):
        monkeypatch.setattr(canvas._backend._scope.driver, name, lambda *_, name=name: waits.append(name))
    frame()
    assert waits == []
    canvas.read()
    assert waits == ["glReadPixels"]

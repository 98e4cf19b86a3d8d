import gc

import moderngl
import numpy as np
import pytest
from moderngl_scenes import sampled, solid
from scenes import *

import immediate
import immediate.gl as gl


def old_texture(*colors, target=GL_TEXTURE_2D, format=GL_RGBA):
    glBindTexture(target, name := glGenTextures(1))
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
    redefine(*colors, target=target, format=format)
    return name


def redefine(*colors, target=GL_TEXTURE_2D, format=GL_RGBA):
    pixels = GL_RGBA, GL_UNSIGNED_BYTE, np.array(colors, np.uint8)
    if target == GL_TEXTURE_3D:
        glTexImage3D(target, 0, format, len(colors), 1, 1, 0, *pixels)
    elif target == GL_TEXTURE_CUBE_MAP:
        for face in range(GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_CUBE_MAP_POSITIVE_X + 6):
            glTexImage2D(face, 0, format, 1, 1, 0, *pixels)
    else:
        glTexImage2D(target, 0, format, len(colors), 1, 0, *pixels)


def old_draw(canvas, x=0.0, target=GL_TEXTURE_2D):
    glEnable(target)
    square(gl, -1, 1)
    return at(canvas, x)


def modern_draw(canvas, image, x=0.0, **sampling):
    with canvas.modern() as ctx:
        image.use(0)
        sampled(ctx, **sampling)()
    return at(canvas, x)


def test_an_old_texture_is_the_same_object_each_time_and_is_not_copied(canvas, ctx):
    name = old_texture(RED, BLUE)
    before, image = canvas.stats, canvas.texture(name)
    assert type(image) is moderngl.Texture and image is canvas.texture(np.uint32(name))
    assert (image.size, image.components, image.dtype) == ((2, 1), 4, "f1")
    assert modern_draw(canvas, image, -0.1) == RED and (canvas.stats - before).bytes_uploaded == 0
    glBindTexture(GL_TEXTURE_2D, image)
    assert glGetIntegerv(GL_TEXTURE_BINDING_2D) == name


@pytest.mark.parametrize("born_old", [True, False])
def test_each_side_sees_the_others_texels_in_order(canvas, ctx, born_old):
    image = canvas.texture(old_texture(RED)) if born_old else solid(ctx, RED)
    glBindTexture(GL_TEXTURE_2D, image)
    glEnable(GL_TEXTURE_2D)
    square(gl, -1, 1)
    image.write(bytes(GREEN))
    square(gl, 0, 1)
    assert [at(canvas, x, x) for x in (-0.5, 0.5)] == [RED, GREEN]
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(BLUE))
    assert image.read() == bytes(BLUE)
    redefine(WHITE, RED, GREEN)
    assert image.size == (3, 1) and image.read() == bytes(WHITE + RED + GREEN)


@pytest.mark.parametrize("born_old", [True, False])
def test_each_side_sees_the_others_parameters(canvas, ctx, born_old):
    image = canvas.texture(old_texture(RED, BLUE)) if born_old else ctx.texture((2, 1), 4, bytes(RED + BLUE))
    glBindTexture(GL_TEXTURE_2D, image)
    image.filter, image.repeat_x, image.swizzle = (moderngl.LINEAR,) * 2, False, "RRB1"
    assert glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S) == GL_CLAMP_TO_EDGE
    assert 100 < old_draw(canvas, -0.1)[1] < 200
    for name in (GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER):
        glTexParameteri(GL_TEXTURE_2D, name, GL_NEAREST)
    assert image.filter == (moderngl.NEAREST,) * 2 and not image.repeat_x
    assert modern_draw(canvas, image, -0.1) == old_draw(canvas, -0.1) == (255, 255, 0, 255)


def test_old_draws_use_the_mipmaps_that_moderngl_builds(canvas, ctx):
    image = ctx.texture((2, 2), 4, bytes(RED + BLUE) * 2)
    glBindTexture(GL_TEXTURE_2D, image)
    image.build_mipmaps()
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, 1)
    assert old_draw(canvas, -0.5) == pytest.approx((128, 0, 128, 255), abs=1)


def test_a_texture_with_no_mipmaps_is_not_black_under_the_default_filter(canvas, ctx):
    glBindTexture(GL_TEXTURE_2D, 5)
    redefine(RED, RED)
    assert modern_draw(canvas, canvas.texture(5)) == RED


@pytest.mark.parametrize(
    ("format", "components", "dtype", "color"),
    [
        (GL_LUMINANCE, 1, "f1", WHITE),
        (GL_RGB, 3, "f1", RED),
        (GL_RGBA16, 4, "nu2", RED),
        (GL_RGBA16F, 4, "f2", RED),
        (GL_RG32F, 2, "f4", RED),
    ],
)
def test_an_old_format_is_described_and_sampled(canvas, ctx, format, components, dtype, color):
    image = canvas.texture(old_texture(RED, format=format))
    assert (image.components, image.dtype, modern_draw(canvas, image)) == (components, dtype, color)


@pytest.mark.parametrize(
    ("target", "kind", "sampler"),
    [(GL_TEXTURE_3D, moderngl.Texture3D, "sampler3D"), (GL_TEXTURE_CUBE_MAP, moderngl.TextureCube, "samplerCube")],
)
def test_cubes_and_volumes_cross_both_ways(canvas, ctx, target, kind, sampler):
    image = canvas.texture(old_texture(RED, target=target))
    assert type(image) is kind and modern_draw(canvas, image, kind=sampler, place="vec3(1)") == RED
    made = (
        ctx.texture3d((1, 1, 1), 4, bytes(BLUE))
        if target == GL_TEXTURE_3D
        else ctx.texture_cube((1, 1), 4, bytes(BLUE) * 6)
    )
    glBindTexture(target, made)
    assert old_draw(canvas, target=target) == BLUE


def test_an_old_depth_texture_can_be_moderngls_depth_attachment(canvas, ctx):
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 2, 2, 0, GL_DEPTH_COMPONENT, GL_FLOAT, np.ones(4, "f4"))
    depths = canvas.texture(1)
    assert depths.depth and depths.compare_func == "?" and np.frombuffer(depths.read(), "f4").tolist() == [1] * 4
    ctx.framebuffer(depth_attachment=depths).clear(depth=0.25)
    assert np.allclose(glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT), 0.25)


def test_an_old_texture_lives_until_both_sides_let_go(canvas, ctx, driver):
    image = canvas.texture(name := old_texture(RED))
    glDeleteTextures([name])
    old_texture(BLUE)
    assert not glIsTexture(name) and modern_draw(canvas, image) == RED
    image.release()
    solid(ctx, BLUE).use(0)
    kept = canvas.texture(name := old_texture(GREEN))
    kept.release()
    assert old_draw(canvas) == GREEN and canvas.texture(name).read() == bytes(GREEN)
    glDeleteTextures(name)
    glFlush()
    assert not driver.glIsTexture(kept.glo) and not driver.glIsTexture(image.glo)


@pytest.mark.parametrize("mode", ["release", "auto", "context_gc"])
def test_a_moderngl_texture_lives_while_it_is_bound(canvas, ctx, driver, mode):
    ctx.gc_mode = None if mode == "release" else mode
    image = solid(ctx, RED)
    storage = image.glo
    glBindTexture(GL_TEXTURE_2D, image)
    if mode == "release":
        image.release()
    del image
    gc.collect(), ctx.gc()
    assert old_draw(canvas) == old_draw(canvas) == RED
    glBindTexture(GL_TEXTURE_2D, 0)
    canvas.flush(), glFlush()
    assert not driver.glIsTexture(storage)


def test_a_display_list_keeps_the_moderngl_texture_that_it_binds(canvas, ctx, driver):
    image = solid(ctx, RED)
    glNewList(1, GL_COMPILE)
    glBindTexture(GL_TEXTURE_2D, image)
    glEndList()
    image.release()
    glCallList(1)
    assert old_draw(canvas) == RED
    glBindTexture(GL_TEXTURE_2D, 0)
    glDeleteLists(1, 1)
    glFlush(), glFlush()
    assert not driver.glIsTexture(image.glo)


def test_deleting_the_old_name_leaves_a_moderngl_texture(canvas, ctx):
    image = solid(ctx, RED)
    glBindTexture(GL_TEXTURE_2D, image)
    glDeleteTextures(image)
    assert old_draw(canvas) == WHITE and image.read() == bytes(RED)
    glBindTexture(GL_TEXTURE_2D, image)
    assert old_draw(canvas) == RED


def test_a_canvas_of_the_share_group_can_bind_it_and_outlives_its_maker(canvas, ctx):
    image, other = solid(ctx, RED), immediate.headless(4, 4, share=canvas)
    glBindTexture(GL_TEXTURE_2D, image)
    assert old_draw(other) == RED
    image.write(bytes(GREEN))
    canvas.close()
    del image
    assert old_draw(other) == GREEN


def test_what_cannot_cross_is_refused_with_its_cause(canvas, ctx):
    glBindTexture(GL_TEXTURE_1D, 1), glBindTexture(GL_TEXTURE_2D, 2)
    released, image = solid(ctx, RED), solid(ctx, RED)
    released.release()
    for call, kind, words in (
        (lambda: canvas.texture(1), immediate.CanvasError, "which moderngl lacks"),
        (lambda: canvas.texture(2), immediate.CanvasError, "no image yet"),
        (lambda: canvas.texture(9), ValueError, "texture: 9 is not the name"),
        (lambda: canvas.texture("1"), TypeError, "must be an integer"),
        (lambda: glBindTexture(GL_TEXTURE_2D, released), ValueError, "glBindTexture.*has been released"),
        (lambda: glBindTexture(GL_TEXTURE_3D, image), immediate.GLError, "first bound to GL_TEXTURE_2D"),
        (lambda: glBindBuffer(GL_ARRAY_BUFFER, image), TypeError, "not a moderngl Texture"),
        (lambda: immediate.headless(4, 4) and glBindTexture(GL_TEXTURE_2D, image), ValueError, "another context"),
    ):
        with pytest.raises(kind, match=words):
            call()


def test_the_drivers_number_for_a_texture_is_its_old_name_if_that_is_free(canvas, ctx):
    number = solid(ctx, RED).glo
    assert number not in glGenTextures(number + 1)
    glBindTexture(GL_TEXTURE_2D, number)
    assert old_draw(canvas) == RED
    glGenTextures(100)
    assert not glIsTexture(solid(ctx, BLUE).glo)

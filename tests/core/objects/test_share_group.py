import ctypes
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest
from soak import driver_objects

import immediate
from immediate.binding import c_entry
from immediate.canvas import offscreen
from immediate.canvas.headless import open_device
from immediate.canvas.owned import OwnedCanvas
from immediate.core.device.target import Visual
from immediate.core.objects.share_group import ShareGroup
from immediate.core.state.context import current
from immediate.gl import *
from immediate.glu import gluNewQuadric, gluSphere

RED, GREEN, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], np.float32)


@pytest.fixture
def first():
    return immediate.headless(8, 8)


@pytest.fixture
def second(first):
    """It is current."""
    return immediate.headless(8, 8, share=first)


def fill(name, color, size=1):
    glBindTexture(GL_TEXTURE_2D, name)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes((*color, 255)) * size**2)
    return name


def shown():
    return tuple(immediate.current_canvas().read()[4, 4, :3].tolist())


def drawn():
    glRectf(-1, -1, 1, 1)
    return shown()


def textured(name):
    glEnable(GL_TEXTURE_2D)
    glBindTexture(GL_TEXTURE_2D, name)
    return drawn()


def compile_mesh(name, color):
    glNewList(name, GL_COMPILE)
    glColor3ub(*color)
    glBegin(GL_QUADS)
    for corner in np.tile(SQUARE, (40, 1)):
        glVertex2fv(corner)
    glEnd()
    glEndList()


def called(name):
    glCallList(name)
    return shown()


def link(program, body):
    for shader in glGetAttachedShaders(program):
        glDetachShader(program, shader)
    shader = glCreateShader(GL_FRAGMENT_SHADER)
    glShaderSource(shader, f"uniform vec3 tint; void main() {{ gl_FragColor = vec4({body}, 1); }}")
    glCompileShader(shader)
    glAttachShader(program, shader)
    glDeleteShader(shader)
    glLinkProgram(program)
    return program


def exists(kind, name):
    """Ask the driver, once it has had the chance to delete what waits."""
    glFinish()
    return ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_uint)(offscreen.kind.load_function(f"glIs{kind}"))(name)


def on_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def elsewhere(partner, function, *arguments):
    """Call a function on another thread's canvas, so that nothing flushes this thread's."""

    def work():
        with immediate.headless(8, 8, share=partner):
            return function(*arguments)

    return on_thread(work)


def test_a_texture_is_seen_and_changed_from_either_canvas(first, second):
    fill(1, RED)
    first.make_current()
    assert textured(1) == RED
    second.make_current()
    fill(1, GREEN, 2)
    first.make_current()
    assert drawn() == GREEN
    second.make_current()
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR)  # Now it is incomplete.
    first.make_current()
    assert drawn() == WHITE


def test_a_change_on_another_thread_is_seen_with_no_new_binding(first):
    assert textured(fill(1, RED)) == RED
    elsewhere(first, fill, 1, GREEN, 4)
    assert drawn() == GREEN


def test_names_are_not_handed_out_twice(first, second):
    makers = glGenTextures, glGenLists, glGenBuffers, glGenSamplers, glGenRenderbuffers, lambda _: glCreateProgram()
    before = [make(1) for make in makers]
    first.make_current()
    assert all(make(1) != name for make, name in zip(makers, before, strict=True))


def test_state_containers_queries_and_default_textures_are_not_shared(first, second):
    assert textured(fill(0, RED)) == RED
    glBindVertexArray(array := glGenVertexArrays(1))
    glBindFramebuffer(GL_FRAMEBUFFER, 3)
    glBeginQuery(GL_SAMPLES_PASSED, 4)
    glEndQuery(GL_SAMPLES_PASSED)
    first.make_current()
    assert not (glIsVertexArray(array) or glIsFramebuffer(3) or glIsQuery(4) or glIsEnabled(GL_TEXTURE_2D))
    assert textured(0) == WHITE


def test_canvases_that_do_not_ask_share_nothing(first):
    fill(1, RED)
    immediate.headless(8, 8)
    assert not glIsTexture(1)


def test_a_deleted_texture_lives_where_it_is_bound_while_its_name_is_used_again(first, second):
    assert textured(fill(1, RED)) == RED
    storage = current().textures[1].storage
    first.make_current()
    glDeleteTextures([1])
    assert not glIsTexture(1) and exists("Texture", storage)
    assert textured(fill(1, GREEN)) == GREEN
    second.make_current()
    assert drawn() == RED and glGetIntegerv(GL_TEXTURE_BINDING_2D) == glGetFloatv(GL_TEXTURE_BINDING_2D) == 1
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, bytes(BLUE))
    glPushAttrib(GL_TEXTURE_BIT)
    glPopAttrib()
    assert drawn() == BLUE
    assert textured(1) == GREEN
    assert not exists("Texture", storage)


def test_two_units_can_hold_the_old_and_the_new_texture_of_one_name(first):
    textured(fill(1, (255, 255, 0)))
    elsewhere(first, lambda: (glDeleteTextures([1]), fill(1, (0, 255, 255))))
    glActiveTexture(GL_TEXTURE1)
    assert textured(1) == GREEN


def test_an_idle_canvas_does_not_keep_a_texture_that_it_has_unbound(first, second):
    textured(fill(1, RED))
    storage = current().textures[1].storage
    glBindTexture(GL_TEXTURE_2D, 0)
    first.make_current()
    glDeleteTextures([1])
    assert not exists("Texture", storage)
    fill(1, GREEN)  # The driver may give it the same name too.
    second.make_current()
    assert textured(1) == GREEN


def test_a_canvas_keeps_what_it_has_deleted_for_its_pending_draws_when_another_lets_go(first):
    def hold_and_leave():
        with immediate.headless(8, 8, share=first):
            glBindTexture(GL_TEXTURE_2D, 1)
            bound.set()
            deleted.wait(60)
            glBindTexture(GL_TEXTURE_2D, 0)
            glFinish()

    bound, deleted = threading.Event(), threading.Event()
    glEnable(GL_TEXTURE_2D)
    storage = current().textures[fill(1, RED)].storage
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(hold_and_leave)
        bound.wait(60)
        glRectf(-1, -1, 1, 1)
        glDeleteTextures([1])
        deleted.set()
        other.result()
    assert shown() == RED and not exists("Texture", storage)


def test_pending_draws_keep_what_another_thread_deletes(first):
    glEnable(GL_TEXTURE_2D)
    compile_mesh(1, WHITE)
    fill(1, RED)
    storage = current().textures[1].storage
    glCallList(1)
    glBindTexture(GL_TEXTURE_2D, 0)
    elsewhere(first, lambda: (glDeleteTextures([1]), glDeleteLists(1, 1), fill(2, GREEN)))
    assert shown() == RED
    assert not exists("Texture", storage) and not first._backend._static


@pytest.mark.skipif(not immediate.COMPILED, reason="only the compiled path queues calls")
def test_calls_queued_from_c_see_a_deletion_in_the_order_of_events(first):
    bind = ctypes.CFUNCTYPE(None, ctypes.c_uint, ctypes.c_uint)(c_entry.compiled_entries["glBindTexture"])
    rectangle = ctypes.CFUNCTYPE(None, *[ctypes.c_float] * 4)(c_entry.compiled_entries["glRectf"])
    glEnable(GL_TEXTURE_2D)
    fill(1, RED)
    elsewhere(first, fill, 2, BLUE)
    c_entry.set_callee(current())
    try:
        bind(GL_TEXTURE_2D, 2)
        rectangle(-1, -1, 1, 1)
        elsewhere(first, glDeleteTextures, [2])
        assert shown() == BLUE
        elsewhere(first, lambda: (glDeleteTextures([1]), fill(1, GREEN)))
        bind(GL_TEXTURE_2D, 1)
        rectangle(-1, -1, 1, 1)
        assert shown() == GREEN
    finally:
        c_entry.set_callee(None)


def test_leaving_a_canvas_submits_its_draws(first, second):
    glEnable(GL_TEXTURE_2D)
    fill(1, RED)
    glRectf(-1, -1, 1, 1)
    first.make_current()
    fill(1, GREEN)
    assert tuple(second.read()[4, 4, :3]) == RED


@pytest.mark.parametrize("leave", ["switch", "close"])
def test_what_one_canvas_draws_into_a_texture_the_other_samples(first, second, leave):
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, fill(1, RED, 8), 0)
    glColor3ub(*BLUE)
    glRectf(-1, -1, 1, 1)
    first.make_current() if leave == "switch" else second.close()
    assert textured(1) == BLUE


def pixel():
    return tuple(bytes(glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE))[:3])


def test_a_framebuffer_follows_a_new_image_and_keeps_a_deleted_one(first, second):
    glBindTexture(GL_TEXTURE_2D, 1)
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    assert glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE
    for size, color in (2, RED), (4, GREEN):
        first.make_current()
        fill(1, BLUE, size)
        second.make_current()
        glColor3ub(*color)
        glRectf(-1, -1, 1, 1)
        assert pixel() == color
    first.make_current()
    glDeleteTextures([1])
    second.make_current()
    glBindTexture(GL_TEXTURE_2D, 0)
    glFinish()
    assert pixel() == GREEN


def test_a_deleted_renderbuffer_lives_until_it_is_unbound(first, second):
    glBindRenderbuffer(GL_RENDERBUFFER, 1)
    storage = current().renderbuffer.storage
    first.make_current()
    glBindRenderbuffer(GL_RENDERBUFFER, 1)
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 5, 3)
    glDeleteRenderbuffers(1, [1])
    second.make_current()
    assert not glIsRenderbuffer(1) and glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH) == 5
    glBindRenderbuffer(GL_RENDERBUFFER, 0)
    assert not exists("Renderbuffer", storage)


def test_a_sampler_is_shared_and_outlives_its_name(first, second):
    fill(1, RED, 2)
    glBindSampler(0, sampler := glGenSamplers(1))
    assert textured(1) == WHITE  # It wants mipmaps.
    first.make_current()
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    second.make_current()
    assert drawn() == RED
    first.make_current()
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST)
    glDeleteSamplers(1, [sampler])
    second.make_current()
    assert drawn() == WHITE and not glIsSampler(sampler) and glGetIntegerv(GL_SAMPLER_BINDING) == sampler


def test_a_bound_draw_follows_its_buffer_and_keeps_a_deleted_one(first, second):
    def draw():
        glClear(GL_COLOR_BUFFER_BIT)
        glDrawArrays(GL_QUADS, 0, 160)
        return shown()

    corners = np.tile(SQUARE, (40, 1))
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glBufferData(GL_ARRAY_BUFFER, 0 * corners, GL_STATIC_DRAW)
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, None)
    assert [draw() for _ in range(3)] == [BLACK] * 3
    first.make_current()
    glBindBuffer(GL_ARRAY_BUFFER, 1)
    glBufferSubData(GL_ARRAY_BUFFER, 0, corners)
    second.make_current()
    assert [draw() for _ in range(3)] == [WHITE] * 3
    first.make_current()
    glDeleteBuffers(1, [1])
    second.make_current()
    assert draw() == WHITE and not glIsBuffer(1)


def test_a_binding_point_gets_the_new_buffer_of_a_name_that_another_canvas_has_used_again(first, second):
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, 1)
    first.make_current()
    glDeleteBuffers(1, [1])
    glBindBuffer(GL_UNIFORM_BUFFER, 1)
    glBufferData(GL_UNIFORM_BUFFER, bytes(48), GL_STATIC_DRAW)
    second.make_current()
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, 1, 0, 16)
    assert glGetBufferParameteriv(GL_UNIFORM_BUFFER, GL_BUFFER_SIZE) == 48


def test_a_lists_meshes_serve_each_canvas_and_outlive_the_one_that_compiled_them(first, second):
    compile_mesh(1, RED)
    assert called(1) == RED
    first.make_current()
    assert called(1) == RED and len(first._backend._static) == len(second._backend._static) == 1
    second.make_current()
    compile_mesh(1, GREEN)
    second.close()
    assert called(1) == GREEN and len(first._backend._static) == 1
    elsewhere(first, glDeleteLists, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    assert called(1) == BLACK and not first._backend._static


def test_a_list_acts_on_the_canvas_that_calls_it(first, second):
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, np.tile(SQUARE, (40, 1)))
    glNewList(1, GL_COMPILE)
    glPolygonStipple(bytes(range(128)))
    glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 2, [1, 0])
    glDrawArrays(GL_QUADS, 0, 160)
    glEndList()
    first.make_current()
    assert called(1) == WHITE
    assert bytes(glGetPolygonStipple()) == bytes(range(128)) and glGetIntegerv(GL_PIXEL_MAP_R_TO_R_SIZE) == 2
    second.make_current()
    assert shown() == BLACK and glGetIntegerv(GL_PIXEL_MAP_R_TO_R_SIZE) == 1


def test_a_program_has_the_same_uniforms_and_link_everywhere(first, second):
    glUseProgram(program := link(glCreateProgram(), "tint"))
    glUniform3f(glGetUniformLocation(program, "tint"), 1, 0, 0)
    assert drawn() == RED
    first.make_current()
    glUseProgram(program)
    assert drawn() == RED
    glUniform3f(glGetUniformLocation(program, "tint"), 0, 1, 0)
    second.make_current()
    assert drawn() == GREEN
    link(program, "0, 0, 1")
    first.make_current()
    assert drawn() == BLUE


@pytest.mark.parametrize("end", ["unbind", "close"])
def test_a_deleted_program_lives_while_any_canvas_uses_it(first, second, end):
    glUseProgram(program := link(glCreateProgram(), "1, 0, 0"))
    first.make_current()
    glDeleteProgram(program)
    second.make_current()
    assert drawn() == RED and glGetProgramiv(program, GL_DELETE_STATUS)
    glUseProgram(0) if end == "unbind" else second.close()
    assert not glIsProgram(program)


def test_a_sync_object_outlives_its_canvas(first, second):
    sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)
    second.close()
    glWaitSync(sync, 0, GL_TIMEOUT_IGNORED)
    assert glClientWaitSync(sync, 0, 10**10) in (GL_ALREADY_SIGNALED, GL_CONDITION_SATISFIED)
    glDeleteSync(sync)
    assert not glIsSync(sync)


def test_cached_functions_and_quadrics_stay_right(first, second):
    quadric = gluNewQuadric()

    @immediate.cached
    def scene():
        glEnable(GL_TEXTURE_2D)
        glBindTexture(GL_TEXTURE_2D, 1)
        gluSphere(quadric, 0.9, 16, 16)

    for canvas, color in (second, RED), (first, GREEN), (second, BLUE):
        canvas.make_current()
        fill(1, color)
        scene()
        assert shown() == color
        for _ in range(20):
            gluSphere(quadric, 0.9, 16, 16)
    second.close()
    scene()
    assert shown() == BLUE


@pytest.mark.parametrize("end", ["close", "_abandon"])
def test_members_that_come_and_go_leave_no_driver_object_behind(first, end):
    def visit():
        visitor = immediate.headless(8, 8, share=first)
        glUseProgram(program)
        textured(fill(1, RED))
        called(1)
        first.make_current()
        glDeleteTextures([1])
        if end == "_abandon":
            visitor._offscreen.release()
        getattr(visitor, end)()
        first.make_current()
        glFinish()
        # Mesa shares the names of framebuffers, which other drivers end with their context.
        return driver_objects(200) - sum(exists("Framebuffer", name) for name in range(1, 20))

    compile_mesh(1, RED)
    program = link(glCreateProgram(), "tint")
    assert len({visit() for _ in range(3)}) == 1


def test_a_group_keeps_its_objects_while_it_has_no_members():
    def member():
        with ExitStack() as undo:
            context = open_device(share=anchor)
            undo.callback(context.release)
            return OwnedCanvas(undo, offscreen.kind.load_function, context.activate, (8, 8), "raise", Visual(), group)

    group, anchor = ShareGroup(), open_device()
    with member():
        fill(1, RED)
    with member():
        assert textured(1) == RED
    anchor.release()


def test_threads_load_delete_and_draw_at_once(first):
    loaded, start = [fill(glGenTextures(1), GREEN)], threading.Barrier(3)
    compile_mesh(1, WHITE)

    def load():
        with immediate.headless(8, 8, share=first):
            start.wait(60)
            for _ in range(60):
                name = fill(glGenTextures(1), GREEN, 16)
                compile_mesh(1, WHITE)
                glDeleteTextures([fill(glGenTextures(1), RED)])
                glDeleteProgram(link(glCreateProgram(), "tint"))
                glFinish()
                loaded.append(name)

    glFinish()
    glEnable(GL_TEXTURE_2D)
    with ThreadPoolExecutor(2) as pool:
        loaders = [pool.submit(load) for _ in range(2)]
        start.wait(60)
        while not all(loader.done() for loader in loaders):
            glClear(GL_COLOR_BUFFER_BIT)
            glBindTexture(GL_TEXTURE_2D, loaded[-1])
            assert called(1) == GREEN
        assert [loader.result() for loader in loaders] == [None, None]
    assert len(set(loaded)) == 121


def test_a_change_to_one_texture_rebuilds_nothing_for_the_others(first):
    for name in range(1, 6):
        textured(fill(name, RED))
    fill(3, GREEN, 2)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
    part = current().pipelines.parts[3]
    built = part.serials
    assert [textured(name) for name in range(1, 6)] == [RED, RED, GREEN, RED, RED]
    assert part.serials == built + 1


def test_only_a_group_with_several_canvases_has_a_lock(first):
    assert not hasattr(first._group.lock, "acquire")
    immediate.headless(8, 8, share=first)
    assert hasattr(first._group.lock, "acquire")

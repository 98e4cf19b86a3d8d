"""The library as it is on macOS, with fake_cgl.c in place of the OpenGL framework."""

import subprocess
import textwrap
from pathlib import Path

import pytest
from systems import needs_linux
from toolkit_programs import PROGRAMS, SCENE, assert_first_picture

pytestmark = needs_linux("EGL, with which CGL is faked")
AS_MACOS = """
import ctypes, subprocess, sys, glfw, moderngl, numpy, PIL.Image
cgl, open_library = ctypes.CDLL({fake!r}), ctypes.CDLL.__init__
def redirect(self, name, *others, **keywords):
    assert "EGL" not in str(name)
    open_library(self, {fake!r} if "OpenGL.framework" in str(name) else name, *others, **keywords)
ctypes.CDLL.__init__, sys.platform = redirect, "darwin"
switches, objects, has_gpu = (ctypes.c_int.in_dll(cgl, name) for name in ("switches", "objects", "has_gpu"))
import immediate
from immediate.gl import *
"""


@pytest.fixture(scope="module")
def prelude(tmp_path_factory):
    fake = str(tmp_path_factory.mktemp("cgl") / "OpenGL")
    libraries = ["-Wl,--no-as-needed", "-lEGL", "-l:libOpenGL.so.0"]
    subprocess.run(
        ["cc", "-shared", "-fPIC", Path(__file__).with_name("fake_cgl.c"), "-o", fake, *libraries], check=True
    )
    return AS_MACOS.format(fake=fake)


@pytest.fixture
def on_macos(python, prelude):
    return lambda source: python(prelude + textwrap.dedent(source), DISPLAY=None).splitlines()


def test_canvases_draw_by_turns_switch_only_when_they_must_and_leave_nothing(on_macos):
    assert on_macos("""
        first, second = immediate.headless(2, 2), immediate.headless(2, 2)
        before = switches.value
        for shade in range(1, 11):
            glColor3ub(shade, 0, 0), glRectf(-1, -1, 1, 1), second.read()
        print(switches.value - before, first.read().max(), second.read()[0, 0, 0], objects.value)
        first.close(), second.close()
        print(objects.value)
    """) == ["0 0 10 2", "0"]


def test_the_devices_are_the_gpu_if_there_is_one_and_the_software_renderer(on_macos):
    printed = on_macos("""
        print(list(immediate.devices()))
        try:
            immediate.headless(2, 2, device=0)
        except immediate.CanvasError as error:
            print(error)
        has_gpu.value = 1
        print(list(immediate.devices()), immediate.headless(2, 2, device=0).size, objects.value)
    """)
    assert printed[::2] == ["[1]", "[0, 1] (2, 2) 1"]
    assert printed[1].startswith("no usable CGL device matches 0 (device 0: the driver has no core profile")


def test_another_thread_makes_a_canvas_that_shares_and_hands_it_over(on_macos):
    assert on_macos("""
        from concurrent.futures import ThreadPoolExecutor
        def load():
            made = immediate.headless(1, 1, share=canvas)
            glBindTexture(GL_TEXTURE_2D, 5)
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes([9, 8, 7]))
            glRectf(-1, -1, 1, 1), glFinish()
            return made
        canvas = immediate.headless(2, 2)
        with ThreadPoolExecutor() as pool:
            other = pool.submit(load).result()
        glEnable(GL_TEXTURE_2D), glBindTexture(GL_TEXTURE_2D, 5), glRectf(-1, -1, 1, 1)
        print(canvas.read()[0, 0].tolist(), other.read().min())
    """) == ["[9, 8, 7, 255] 255"]


def test_a_toolkits_context_is_taken_back_from_another_canvas(on_macos):
    """pygame has no call that makes its context current."""
    assert on_macos("""
        from immediate.canvas.hosted import Hosted
        context = ctypes.c_void_p()
        cgl.CGLCreateContext(1, None, ctypes.byref(context)), cgl.CGLSetCurrentContext(context)
        Hosted(lambda: (2, 2), borrowed=True)
        immediate.headless(2, 2).close()
        cgl.CGLGetCurrentContext.restype = ctypes.c_void_p
        print(cgl.CGLGetCurrentContext() == context.value)
    """) == ["True"]


def test_a_forked_child_is_told_to_spawn(on_macos):
    (message,) = on_macos("""
        import os
        immediate.devices()
        if not os.fork():
            try:
                immediate.headless(2, 2)
            except immediate.CanvasError as error:
                print(error, flush=True)
            os._exit(0)
        os.wait()
    """)
    assert 'get_context("spawn")' in message


def test_the_advice_is_for_macos(on_macos):
    (message,) = on_macos("""
        from immediate.canvas import cgl as ours
        ours._CORE = 0
        try:
            immediate.headless(2, 2)
        except immediate.CanvasError as error:
            print(error)
    """)
    assert message.startswith("no CGL device can draw") and "logged in" in message and "apt" not in message


@pytest.mark.parametrize("toolkit", ["glut", "glfw"])
def test_a_program_runs_headless(toolkit, prelude, command):
    launcher = f"{prelude}from immediate.cli import main\nsys.exit(main())"
    words = ["run", "--headless", "--frames=3", "--screenshot=out.png", command.write(SCENE + PROGRAMS[toolkit])]
    done = command.python("-c", launcher, *words, DISPLAY=None)
    assert done.returncode == 0, done.stderr
    assert_first_picture(command.picture())

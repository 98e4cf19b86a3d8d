import pytest
from systems import needs_linux
from toolkit_programs import ANY_CONTEXT, HOOKS, IS_CORE, SHARED_OBJECTS, VENDOR, route_settings

START = """
import ctypes
from sdl2 import *
SDL_Init(SDL_INIT_VIDEO)
def opened(**attributes):
    for name, value in attributes.items():
        SDL_GL_SetAttribute(globals()[f"SDL_GL_{name}"], value)
    window = SDL_CreateWindow(b"demo", 0, 0, 40, 30, SDL_WINDOW_OPENGL)
    return window, SDL_GL_CreateContext(window)
def version():
    return ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_int)(SDL_GL_GetProcAddress(b"glGetString"))(GL_VERSION).decode()
"""


@pytest.fixture(params=[VENDOR, HOOKS])
def printed(request, command, display):
    def run(source, **settings):
        program = command.write(IS_CORE + SHARED_OBJECTS + START + source)
        done = command.run(program, **route_settings(request.param), **settings)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return run


def test_a_context_shares_with_the_current_one_if_it_is_told_to(printed):
    assert printed("""
first = opened()
make_objects()
second = opened(SHARE_WITH_CURRENT_CONTEXT=1)
opened(SHARE_WITH_CURRENT_CONTEXT=0)
print(use_objects())
SDL_GL_DeleteContext(first[1])
SDL_GL_MakeCurrent(*second)
print(use_objects())
SDL_Quit()
""") == ["None", "00ff00"]


@needs_linux("OpenGL ES")
def test_a_program_gets_the_opengl_es_or_newer_core_profile_that_it_asks_for(printed):
    program = """
opened()
opened(CONTEXT_PROFILE_MASK=SDL_GL_CONTEXT_PROFILE_ES, CONTEXT_MINOR_VERSION=0)
print(version().startswith("OpenGL ES"))
opened(CONTEXT_PROFILE_MASK=SDL_GL_CONTEXT_PROFILE_CORE, CONTEXT_MAJOR_VERSION=4)
glRectf(-1, -1, 1, 1)
print(version()[0], is_core(), bytes(glReadPixels(5, 5, 1, 1, GL_RGB, GL_UNSIGNED_BYTE)).hex())
"""
    assert printed(program, **ANY_CONTEXT) == ["True", "4 True ffffff"]

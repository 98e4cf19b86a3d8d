"""Show a scene in a window, or save it as a picture with no display."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

import glfw
import moderngl
from PIL import Image

Draw = Callable[[moderngl.Context], None]


def show(draw: Draw, size: tuple[int, int], title: str, samples: int) -> None:
    """Draw until the window is closed, or Escape is pressed."""
    if not glfw.init():
        sys.exit("There is no display. --screenshot saves a picture without one.")
    glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
    glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
    glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
    glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
    glfw.window_hint(glfw.SAMPLES, samples)
    # The projections and viewports are for one size in pixels.
    glfw.window_hint(glfw.RESIZABLE, False)
    glfw.window_hint(glfw.COCOA_RETINA_FRAMEBUFFER, False)
    window = glfw.create_window(*size, title, None, None)
    if not window:
        sys.exit("The driver has no OpenGL 3.3 core profile.")
    glfw.make_context_current(window)
    glfw.swap_interval(1)
    glfw.set_input_mode(window, glfw.STICKY_KEYS, True)
    ctx = moderngl.create_context()
    while not glfw.window_should_close(window) and not glfw.get_key(window, glfw.KEY_ESCAPE):
        draw(ctx)
        glfw.swap_buffers(window)
        glfw.poll_events()
    glfw.terminate()


def save(draw: Draw, size: tuple[int, int], path: str, samples: int) -> None:
    """Draw one frame into a picture."""
    egl: dict[str, Any] = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
    ctx = moderngl.create_context(standalone=True, **(egl if sys.platform == "linux" else {}))
    ctx.simple_framebuffer(size, samples=min(samples, ctx.max_samples)).use()
    draw(ctx)
    ctx.scissor = None
    resolved = ctx.simple_framebuffer(size)
    ctx.copy_framebuffer(resolved, ctx.fbo)
    Image.frombytes("RGB", size, resolved.read()).transpose(Image.Transpose.FLIP_TOP_BOTTOM).save(path)


def run(draw: Draw, size: tuple[int, int], title: str, samples: int = 0) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--screenshot", metavar="FILE", help="save a picture, and open no window")
    if path := parser.parse_args().screenshot:
        save(draw, size, path, samples)
    else:
        show(draw, size, title, samples)

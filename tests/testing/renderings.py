"""The same scenes as different drivers draw them. Run as a program, it is the process that has the other driver."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
from bench import props
from bench import scenes as bench_scenes
from bench.contexts import SIDE, open_pbuffer
from testing import varied_scenes

import immediate
from immediate import gl

ROOT = Path(__file__).parents[2]
SETTINGS = {
    "softpipe": {"GALLIUM_DRIVER": "softpipe", "IMMEDIATE_DEVICE": "softpipe"},
    "old": {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless", "MESA_GL_VERSION_OVERRIDE": "3.3COMPAT"},
}


def scenes(large):
    """Yield each scene's name, side and function. The large ones are the benchmark's of glBegin and lists."""
    yield from ((name, varied_scenes.SIDE, draw) for name, draw in varied_scenes.SCENES.items())
    if large:
        own = [(name, make) for name, make in props.SCENES.items() if make.__module__ == bench_scenes.__name__]
        yield from ((name, SIDE, lambda make=make: make(1)()) for name, make in own)


def drawn(large=False, samples=0, nudge=0, mirrored=False):
    """Return the pictures by name. Drawing upside down and turning back mirrors the fill rule and the samples."""
    pictures = {}
    for name, side, draw in scenes(large):
        if mirrored and name == "labels":  # Bitmaps do not turn over.
            continue
        with immediate.headless(side, side, samples=samples) as canvas:
            gl.glMatrixMode(gl.GL_PROJECTION)
            gl.glTranslatef(2 * nudge / side, -2 * nudge / side, 0)
            gl.glScalef(1, -1 if mirrored else 1, 1)
            gl.glFrontFace(gl.GL_CW if mirrored else gl.GL_CCW)
            gl.glMatrixMode(gl.GL_MODELVIEW)
            draw()
            pictures[name] = canvas.read()[:: -1 if mirrored else 1]
    return pictures


def drawn_by_old_opengl(large):
    import OpenGL

    OpenGL.ERROR_CHECKING = False
    display, config, surface = open_pbuffer(SIDE)
    from OpenGL import EGL, GL

    for module in (varied_scenes, bench_scenes, props):
        vars(module).update({name: value for name, value in vars(GL).items() if name.startswith("gl")})
    pictures = {}
    for name, side, draw in scenes(large):
        EGL.eglMakeCurrent(display, surface, surface, EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))
        GL.glViewport(0, 0, side, side)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        draw()
        pixels = GL.glReadPixels(0, 0, side, side, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)
        pictures[name] = np.frombuffer(pixels, np.uint8).reshape(side, side, 4)[::-1]
    return pictures


def drawn_elsewhere(driver, large=False):
    path = {"PYTHONPATH": os.pathsep.join([str(ROOT / "tests"), str(ROOT / "tools")])}
    command = [sys.executable, "-m", "testing.renderings", driver, *["large"] * large]
    environment = os.environ | SETTINGS[driver] | path
    return pickle.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


if __name__ == "__main__":
    pickle.dump((drawn_by_old_opengl if sys.argv[1] == "old" else drawn)("large" in sys.argv), sys.stdout.buffer)

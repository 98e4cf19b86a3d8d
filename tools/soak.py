#!/usr/bin/env python
"""Run for long, or draw one vast primitive, and fail if memory or the driver's objects grow. Needs Linux."""

from __future__ import annotations

import argparse
import ctypes
import itertools
import mmap
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import immediate
from immediate import gl
from immediate.binding.arguments import Array
from immediate.canvas import egl, offscreen
from immediate.errors import MODE_NAMES

SIZE = 32
MEGABYTE = 1 << 20
MOST_MEGABYTES = 100  # Above the start, for one primitive. The positions alone of 20 million vertices take 320.
FRAMES_PER_CANVAS = 100  # How often a second canvas is made and closed, and a program linked.
OBJECT_KINDS = "Texture Buffer Framebuffer Renderbuffer VertexArray Sampler Query Program Shader".split()
VERTEX_SHADER = "void main() {{ gl_Position = ftransform(); gl_FrontColor = vec4({}); }}"


class Reading(NamedTuple):
    """The first two are the highest of a step, since a cache that is emptied when full makes them rise and fall."""

    resident: int  # Bytes.
    python_blocks: int
    driver_objects: int
    contexts: int


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE


def peak_bytes() -> int:
    import resource  # Windows lacks it, and its tests use `driver_objects`.

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024


def driver_objects(most_names: int) -> int:
    """Ask the driver itself how many objects the current native context has."""
    prototype = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_uint)
    tests = [prototype(offscreen.kind.load_function(f"glIs{kind}") or 0) for kind in OBJECT_KINDS]
    return sum(sum(map(exists, range(1, most_names))) for exists in tests)


def _fan(count: int, turn: float) -> None:
    gl.glBegin(gl.GL_TRIANGLE_FAN)
    for angle in np.linspace(turn, turn + 6, count).tolist():
        gl.glTexCoord2f(angle, turn)
        gl.glVertex2f(np.cos(angle), np.sin(angle))
    gl.glEnd()


def _use_program(number: int) -> None:
    program, shader = gl.glCreateProgram(), gl.glCreateShader(gl.GL_VERTEX_SHADER)
    gl.glShaderSource(shader, VERTEX_SHADER.format(f"{1 / (number + 1):.9f}"))
    gl.glCompileShader(shader)
    gl.glAttachShader(program, shader)
    gl.glLinkProgram(program)
    gl.glUseProgram(program)
    gl.glRectf(0, 0, 1, 1)
    gl.glUseProgram(0)
    gl.glDeleteShader(shader)
    gl.glDeleteProgram(program)


def draw_frame(number: int, tidy: bool = True) -> None:
    """Make one object of each common kind and draw with it, in state that no earlier frame had."""
    fresh = 1 / (number + 2)
    texture, listing, buffer = gl.glGenTextures(1), gl.glGenLists(1), gl.glGenBuffers(1)
    framebuffer, query = gl.glGenFramebuffers(1), gl.glGenQueries(1)
    gl.glBindTexture(gl.GL_TEXTURE_2D, texture)
    pixels = np.full((16, 1 + number % 16, 4), number % 256, np.uint8)
    gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, pixels.shape[1], 16, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels)
    gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR)
    gl.glTexParameterfv(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_BORDER_COLOR, (fresh, 0, 0, 1))
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
    gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, texture, 0)
    gl.glClearColor(fresh, 1, 1, 1)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)

    gl.glPushAttrib(gl.GL_ALL_ATTRIB_BITS)
    for capability in gl.GL_TEXTURE_2D, gl.GL_LIGHTING, gl.GL_LIGHT0, gl.GL_FOG:
        gl.glEnable(capability)
    gl.glLightfv(gl.GL_LIGHT0, gl.GL_POSITION, (fresh, 0, 1, 0))
    gl.glFogf(gl.GL_FOG_DENSITY, fresh)
    gl.glDepthRange(fresh, 1)  # Not a new polygon offset: llvmpipe compiles code for each, and keeps some of it.
    gl.glNewList(listing, gl.GL_COMPILE)
    _fan(130, fresh)  # Enough for static buffers.
    gl.glEndList()
    gl.glBeginQuery(gl.GL_SAMPLES_PASSED, query)
    gl.glCallList(listing)
    gl.glEndQuery(gl.GL_SAMPLES_PASSED)
    gl.glPopAttrib()

    gl.glBindBuffer(gl.GL_ARRAY_BUFFER, buffer)
    gl.glBufferData(gl.GL_ARRAY_BUFFER, np.full((129, 2), fresh, np.float32), gl.GL_STATIC_DRAW)
    gl.glVertexPointer(2, gl.GL_FLOAT, 0, None)
    gl.glEnableClientState(gl.GL_VERTEX_ARRAY)
    for _ in range(2):  # The second time, the draw is kept.
        gl.glDrawArrays(gl.GL_TRIANGLES, 0, 129)
    if tidy:
        gl.glDeleteTextures([texture])
        gl.glDeleteLists(listing, 1)
        gl.glDeleteBuffers([buffer])
        gl.glDeleteFramebuffers([framebuffer])
        gl.glDeleteQueries([query])


def run_frames(count: int, readings: int, tidy: bool = True) -> list[Reading]:
    """Return readings at even steps. Without `tidy` the frames delete nothing, which shows that a leak is seen."""
    taken, resident, blocks = [], 0, 0
    with immediate.headless(SIZE, SIZE) as canvas:
        for number in range(1, count + 1):
            draw_frame(number, tidy)
            if number % FRAMES_PER_CANVAS == 0:
                _use_program(number)
                with immediate.headless(SIZE + number % 7, SIZE) as other:
                    draw_frame(number, tidy=False)  # Closing must release all of it.
                    other.read()
            if not canvas.read().any():
                raise SystemExit(f"frame {number} is blank")
            resident, blocks = max(resident, resident_bytes()), max(blocks, sys.getallocatedblocks())
            if number % (count // readings) == 0:
                objects = driver_objects(8 * number + 1000)  # No frame makes as many as eight of a kind.
                taken.append(Reading(resident, blocks, objects, len(egl._handles)))
                resident = blocks = 0
    return taken


def frames(count: int) -> bool:
    readings = run_frames(count, 10)
    print("  frames  resident MB  Python blocks  driver objects  contexts")
    for step, reading in enumerate(readings, 1):
        row = step * (count // 10), reading.resident / MEGABYTE, *reading[1:]
        print("{:8} {:12.1f} {:14} {:15} {:9}".format(*row))
    early, late = np.max(readings[:5], axis=0), np.max(readings[5:], axis=0)  # The caches fill first.
    return bool((late <= early * (1.02, 1.02, 1.02, 1)).all())


def _groups(mode: int) -> tuple[int, list[list[float]]]:
    """Return how many of a shape's vertices at a time can be repeated without changing its picture, and all of them."""
    turns = np.linspace(0.1, 6.2, 24)
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) * 0.9
    if mode in (gl.GL_TRIANGLE_STRIP, gl.GL_QUAD_STRIP):
        return 2, (ring * np.tile([[0.5], [1.0]], (12, 1))).tolist()
    return {gl.GL_LINES: 2, gl.GL_TRIANGLES: 3, gl.GL_QUADS: 4}.get(mode, 1), ring.tolist()


def draw_primitive(canvas: immediate.Canvas, mode: int, least: int) -> tuple[Array, int, int]:
    """Draw a shape with one glBegin and at least so many vertices. Return the picture, the vertices and primitives."""
    size, corners = _groups(mode)
    repeats, vertex = -(-least // len(corners)), gl.glVertex2f
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)
    gl.glEnable(gl.GL_CULL_FACE)  # A strip that is turned over goes missing.
    gl.glBeginQuery(gl.GL_PRIMITIVES_GENERATED, 1)
    gl.glBegin(mode)
    for first in range(0, len(corners), size):
        gl.glColor3f(1, first / len(corners), first % 5 / 4)
        for x, y in itertools.islice(itertools.cycle(corners[first : first + size]), size * repeats):
            vertex(x, y)
    gl.glEnd()
    gl.glEndQuery(gl.GL_PRIMITIVES_GENERATED)
    return canvas.read(), repeats * len(corners), int(gl.glGetQueryObjectuiv(1, gl.GL_QUERY_RESULT))


def primitives_due(mode: int, vertices: int) -> int:
    """A quad counts as two triangles."""
    separate = {gl.GL_POINTS: 1, gl.GL_LINES: 2, gl.GL_LINE_LOOP: 1, gl.GL_TRIANGLES: 3, gl.GL_QUADS: 2}
    return vertices // separate[mode] if mode in separate else vertices - (1 if mode == gl.GL_LINE_STRIP else 2)


def vertices(count: int) -> bool:
    sound = True
    print("mode                 vertices  seconds  peak MB  picture  primitives")
    with immediate.headless(SIZE, SIZE) as canvas:
        expected = [draw_primitive(canvas, mode, 1)[0] for mode in range(len(MODE_NAMES))]
        before = resident_bytes()
        for mode, name in enumerate(MODE_NAMES):
            start = time.perf_counter()
            picture, given, made = draw_primitive(canvas, mode, count)
            peak = (peak_bytes() - before) / MEGABYTE
            verdicts = picture.any() and np.array_equal(picture, expected[mode]), made == primitives_due(mode, given)
            words = ["right" if verdict else "WRONG" for verdict in verdicts]
            print(f"{name:18} {given:10} {time.perf_counter() - start:8.1f} {peak:+8.0f}  {words[0]:8} {words[1]}")
            sound = sound and all(verdicts) and peak < MOST_MEGABYTES
    return sound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trial", choices=("frames", "vertices"))
    parser.add_argument("--count", type=int, help="default: 100,000 frames, or 20 million vertices")
    options = parser.parse_args()
    trial, usual = (frames, 100_000) if options.trial == "frames" else (vertices, 20_000_000)
    if not trial(options.count or usual):
        raise SystemExit("failed")


if __name__ == "__main__":
    main()

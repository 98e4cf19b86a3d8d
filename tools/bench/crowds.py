"""Scenes that make many objects of one kind, draw with each, and delete them all. `size` is how many."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from bench.props import Frame, box, extra, listed, new_buffer, new_texture, picture
from immediate import cached
from immediate.gl import *

CROWDS = {"textures": 1000, "framebuffers": 1000, "display_lists": 1000, "buffers": 1000, "cached_methods": 1000}


def crowd(size: int, make: Callable[[int], int], draw: Callable[[int], None], delete: Callable[[int], None]) -> Frame:
    glScalef(0.01, 0.01, 0.01)

    def frame() -> None:
        names = [make(number) for number in range(size)]
        for step in (draw, delete):
            for name in names:
                step(name)

    return frame


@extra
def textures(size: int) -> Frame:
    def draw(name: int) -> None:
        glBindTexture(GL_TEXTURE_2D, name)
        picture(0, 0, 1, 1)

    glEnable(GL_TEXTURE_2D)
    return crowd(size, new_texture, draw, lambda name: glDeleteTextures(1, [name]))


@extra
def framebuffers(size: int) -> Frame:
    attached: dict[int, int] = {}

    def make(number: int) -> int:
        name = int(glGenFramebuffers(1))
        glBindFramebuffer(GL_FRAMEBUFFER, name)
        attached[name] = new_texture(number)
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, attached[name], 0)
        return name

    def draw(name: int) -> None:
        glBindFramebuffer(GL_FRAMEBUFFER, name)
        box()

    def delete(name: int) -> None:
        glDeleteTextures(1, [attached.pop(name)])
        glDeleteFramebuffers(1, [name])

    return crowd(size, make, draw, delete)


@extra
def display_lists(size: int) -> Frame:
    def boxes() -> None:
        for _ in range(6):
            box()

    return crowd(size, lambda number: listed(boxes), glCallList, lambda name: glDeleteLists(name, 1))


@extra
def buffers(size: int) -> Frame:
    def draw(name: int) -> None:
        glBindBuffer(GL_ARRAY_BUFFER, name)
        glVertexPointer(3, GL_FLOAT, 0, None)
        glDrawArrays(GL_TRIANGLES, 0, len(corners))

    corners = np.random.default_rng(1).random((300, 3), np.float32)
    glEnableClientState(GL_VERTEX_ARRAY)
    return crowd(size, lambda _: new_buffer(GL_ARRAY_BUFFER, corners), draw, lambda name: glDeleteBuffers(1, [name]))


@extra
def cached_methods(size: int) -> Frame:
    class Chunk:
        @cached
        def draw(self) -> None:
            box()

    chunks = [Chunk() for _ in range(size)]
    return crowd(size, int, lambda number: chunks[number].draw(), lambda number: chunks[number].draw.invalidate())

"""Texture storage in the driver. An image is found by the driver's name for its texture, its face and its level.

A face is the texture's target, or one face of a cube.
"""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.counters import Counters
from immediate.core.device.scope import DriverScope
from immediate.core.device.texels import Texels
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import EDITING_UNIT
from immediate.memory import address_of

CUBE_FACES = range(gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X, gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
# What the driver keeps in a texture itself, and not in a sampler. These are the settings of a new one.
_SETTING_NAMES = (*range(gl.GL_TEXTURE_SWIZZLE_R, gl.GL_TEXTURE_SWIZZLE_A + 1), gl.GL_TEXTURE_BASE_LEVEL)
_SETTING_NAMES += (gl.GL_TEXTURE_MAX_LEVEL,)
INITIAL_SETTINGS = cython.declare(tuple, (gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA, 0, 1000))


@cython.ccall
@cython.exceptval(check=False)
def dimensions_of(face: cython.longlong) -> cython.int:
    if face in (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_2D_ARRAY, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY):
        return 3
    return 1 if face in (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_BUFFER) else 2


@cython.ccall
@cython.exceptval(check=False)
def target_of(face: cython.longlong) -> cython.longlong:
    is_of_cube: cython.bint = gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X <= face <= gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z
    return gl.GL_TEXTURE_CUBE_MAP if is_of_cube else face


@cython.final
@cython.cclass
class TextureStore:
    scope: DriverScope
    functions: Functions
    counters: Counters
    edits: cython.longlong  # While this stays the same, only drawing into a texture can have changed it.

    def __init__(self, scope: DriverScope, counters: Counters) -> None:
        self.scope, self.functions, self.counters, self.edits = scope, scope.functions, counters, 0

    @cython.ccall
    def create(self, target: cython.int, shared: cython.bint, one_level: cython.bint = True) -> cython.uint:
        """Make a texture that belongs to this context, or to its share group."""
        self.scope.enter()
        try:
            owned = self.scope.shared.owned if shared else self.scope.driver.owned
            name: cython.uint = self.scope.objects.generate("Textures", owned)
            self.scope.bind_texture(EDITING_UNIT, target, name)
            if one_level:  # Samplers override the filter, but by it a driver guesses whether to leave room for mipmaps.
                self.functions.glTexParameteri(target, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR)
        finally:
            self.scope.leave()
        return name

    def discard(self, name: int) -> None:
        """Have one of this context's own deleted, at the next use of the driver."""
        self.scope.driver.owned.discard(("Textures", name))
        self.scope.shared.discard([("Textures", name)])

    @cython.cfunc
    def start_edit(self, name: cython.uint, face: cython.int) -> None:
        self.edits += 1
        self.scope.enter()
        self.scope.bind_texture(EDITING_UNIT, target_of(face), name)

    @cython.cfunc
    def end_edit(self) -> None:
        self.scope.leave()
        self.scope.note_edit()

    @cython.ccall
    def define(
        self,
        name: cython.uint,
        face: cython.int,
        level: cython.int,
        storage: cython.int,
        format: cython.int,
        texels: Texels,
        may_fail: cython.bint,
    ) -> None:
        """Give a level a format and the size of some texels. If they have no memory, its contents are undefined."""
        functions: Functions = self.functions
        width, height, depth, type, address = texels.width, texels.height, texels.depth, texels.type, texels.address
        self.start_edit(name, face)
        try:
            if may_fail:
                self.scope.objects.start_check()
            texels.describe(functions, False, True)
            if dimensions_of(face) == 2:
                functions.glTexImage2D(face, level, storage, width, height, 0, format, type, address)
            elif dimensions_of(face) == 3:
                functions.glTexImage3D(face, level, storage, width, height, depth, 0, format, type, address)
            else:
                functions.glTexImage1D(face, level, storage, width, 0, format, type, address)
            texels.describe(functions, False, False)
            if may_fail:
                self.scope.objects.end_check("the driver could not hold the image")
        finally:
            self.end_edit()
        self.counters.bytes_uploaded += width * height * depth * texels.pixel_bytes if address else 0

    @cython.ccall
    def write(
        self,
        name: cython.uint,
        face: cython.int,
        level: cython.int,
        x: cython.int,
        y: cython.int,
        z: cython.int,
        format: cython.int,
        texels: Texels,
    ) -> None:
        functions: Functions = self.functions
        width, height, depth, type, address = texels.width, texels.height, texels.depth, texels.type, texels.address
        self.start_edit(name, face)
        try:
            texels.describe(functions, False, True)
            if dimensions_of(face) == 2:
                functions.glTexSubImage2D(face, level, x, y, width, height, format, type, address)
            elif dimensions_of(face) == 3:
                functions.glTexSubImage3D(face, level, x, y, z, width, height, depth, format, type, address)
            else:
                functions.glTexSubImage1D(face, level, x, width, format, type, address)
            texels.describe(functions, False, False)
        finally:
            self.end_edit()
        self.counters.bytes_uploaded += width * height * depth * texels.pixel_bytes

    @cython.cfunc
    def copy(
        self, name: cython.uint, face: cython.int, level: cython.int, corner: tuple[int, ...], box: tuple[int, ...]
    ) -> None:
        """Fill part of a level from a rectangle of the framebuffer that the driver reads."""
        x: cython.int = box[0]
        y: cython.int = box[1]
        self.start_edit(name, face)
        try:
            if dimensions_of(face) == 2:
                self.functions.glCopyTexSubImage2D(face, level, corner[0], corner[1], x, y, box[2], box[3])
            elif dimensions_of(face) == 3:
                self.functions.glCopyTexSubImage3D(face, level, corner[0], corner[1], corner[2], x, y, box[2], box[3])
            else:
                self.functions.glCopyTexSubImage1D(face, level, corner[0], x, y, box[2])
        finally:
            self.end_edit()

    @cython.ccall
    def read(self, name: cython.uint, face: cython.int, level: cython.int, format: cython.int, texels: Texels) -> None:
        self.start_edit(name, face)
        try:
            texels.describe(self.functions, True, True)
            self.functions.glGetTexImage(face, level, format, texels.type, texels.address)
            texels.describe(self.functions, True, False)
        finally:
            self.end_edit()

    @cython.cfunc
    def configure(
        self, name: cython.uint, target: cython.int, settings: tuple[int, ...], held: tuple[int, ...]
    ) -> None:
        """Change those of a texture's settings that differ from what it `held`."""
        i: cython.int
        self.start_edit(name, target)
        try:
            for i in range(len(settings)):
                if settings[i] != held[i]:
                    self.functions.glTexParameteri(target, _SETTING_NAMES[i], settings[i])
        finally:
            self.end_edit()

    @cython.cfunc
    def generate_mipmaps(self, name: cython.uint, target: cython.int) -> None:
        self.start_edit(name, target)
        try:
            self.scope.objects.start_check()
            self.functions.glGenerateMipmap(target)
            self.scope.objects.end_check("the driver cannot filter this format")
        finally:
            self.end_edit()

    def call(self, name: int, face: int, cause: str, function: str, *arguments: Any) -> None:
        """Make a rare call, which takes the face first and which the driver may refuse, with a texture bound."""
        self.start_edit(name, face)
        try:
            self.scope.objects.start_check()
            getattr(self.scope.driver, function)(face, *arguments)
            self.scope.objects.end_check(cause)
        finally:
            self.end_edit()

    @cython.cfunc
    def write_blocks(
        self,
        name: cython.uint,
        face: cython.int,
        level: cython.int,
        format: cython.uint,
        corner: tuple[int, ...] | None,
        size: tuple[int, ...],
        blocks: Any,
    ) -> None:
        """Put the bytes of compressed blocks into a level. With no corner, they define it."""
        functions: Functions = self.functions
        width: cython.int = size[0]
        height: cython.int = size[1]
        depth: cython.int = size[2]
        length: cython.int = len(blocks)
        data: cython.size_t = address_of(blocks)
        self.start_edit(name, face)
        try:
            self.scope.objects.start_check()
            if corner is None and dimensions_of(face) == 2:
                functions.glCompressedTexImage2D(face, level, format, width, height, 0, length, data)
            elif corner is None:
                functions.glCompressedTexImage3D(face, level, format, width, height, depth, 0, length, data)
            elif dimensions_of(face) == 2:
                functions.glCompressedTexSubImage2D(
                    face, level, corner[0], corner[1], width, height, format, length, data
                )
            else:
                functions.glCompressedTexSubImage3D(
                    face, level, corner[0], corner[1], corner[2], width, height, depth, format, length, data
                )
            self.scope.objects.end_check("the driver refused the blocks")
        finally:
            self.end_edit()
        self.counters.bytes_uploaded += length

    def read_blocks(self, name: int, face: int, level: int, length: int) -> Array:
        data = np.zeros(length, np.uint8)
        self.call(name, face, "the driver cannot give the blocks", "glGetCompressedTexImage", level, address_of(data))
        return data

    @cython.cfunc
    def level_parameter(
        self, name: cython.uint, face: cython.int, level: cython.int, parameter: cython.uint
    ) -> cython.longlong:
        self.start_edit(name, face)
        try:
            self.scope.objects.start_check()
            value: cython.longlong = self.scope.answers.level(face, level, parameter)
            self.scope.objects.end_check("the driver cannot tell")
        finally:
            self.end_edit()
        return value

    @cython.cfunc
    def bits(self, storage: cython.int, format: cython.uint, component: cython.uint) -> cython.longlong:
        """Say how many bits of a component, such as GL_TEXTURE_RED_SIZE, the driver keeps for a format."""
        type: cython.uint = gl.GL_UNSIGNED_INT_24_8 if format == gl.GL_DEPTH_STENCIL else gl.GL_UNSIGNED_INT
        self.scope.enter()
        try:
            self.functions.glTexImage2D(gl.GL_PROXY_TEXTURE_2D, 0, storage, 4, 4, 0, format, type, 0)
            return self.scope.answers.level(gl.GL_PROXY_TEXTURE_2D, 0, component)
        finally:
            self.scope.leave()

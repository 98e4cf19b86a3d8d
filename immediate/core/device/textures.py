"""Texture storage in the driver. An image is found by the driver's name for its texture, its face and its level."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.counters import Counters
from immediate.core.device.embedded.levels import Levels
from immediate.core.device.embedded.storage import STORAGE, deliver_into, in_form_of
from immediate.core.device.scope import DriverScope
from immediate.core.device.texels import Texels
from immediate.core.device.texture_targets import SETTING_NAMES, dimensions_of, target_of
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import EDITING_UNIT
from immediate.memory import address_of


@cython.final
@cython.cclass
class TextureStore:
    scope: DriverScope
    functions: Functions
    counters: Counters
    levels: Levels | None  # On OpenGL ES.
    edits: cython.longlong  # While this stays the same, only drawing into a texture can have changed it.

    def __init__(self, scope: DriverScope, counters: Counters, levels: Levels | None) -> None:
        self.levels = levels
        self.scope, self.functions, self.counters, self.edits = scope, scope.functions, counters, 0

    @cython.ccall
    def create(self, target: cython.int, shared: cython.bint, one_level: cython.bint = True) -> cython.uint:
        """Make a texture that belongs to this context, or to its share group."""
        if self.scope.embedded:
            self.scope.capabilities.require(target)
            target = self.scope.driver_target(target)
        self.scope.enter()
        try:
            owned = self.scope.shared.owned if shared else self.scope.driver.owned
            name: cython.uint = self.scope.objects.generate("Textures", owned)
            self.scope.shared.textures.pop(name, None)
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
    def start_edit(self, name: cython.uint, face: cython.int) -> cython.int:
        """Return the face as the driver knows it."""
        self.edits += 1
        self.scope.enter()
        self.scope.bind_texture(EDITING_UNIT, target_of(face), name)
        return self.scope.driver_target(face)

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
        if self.levels is not None:
            stored = self.levels.defining(name, self.scope.driver_target(face), level, storage, texels)
            storage, format, texels = stored.name, stored.format, in_form_of(stored, format, texels)
        functions: Functions = self.functions
        width, height, depth, type, address = texels.width, texels.height, texels.depth, texels.type, texels.address
        face = self.start_edit(name, face)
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
                self.scope.objects.end_check("the driver could not allocate the texture image")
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
        if self.levels is not None:
            stored = self.levels.storage(name, self.scope.driver_target(face), level)
            format, texels = stored.format, in_form_of(stored, format, texels)
        functions: Functions = self.functions
        width, height, depth, type, address = texels.width, texels.height, texels.depth, texels.type, texels.address
        face = self.start_edit(name, face)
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
        face = self.start_edit(name, face)
        try:
            if self.levels is not None:
                texels: Texels | None = self.levels.copied(name, face, level, corner, box)
                if texels is not None:
                    format: cython.int = self.levels.storage(name, face, level).format
                    self.write(name, face, level, corner[0], corner[1], corner[2], format, texels)
            elif dimensions_of(face) == 2:
                self.functions.glCopyTexSubImage2D(face, level, corner[0], corner[1], x, y, box[2], box[3])
            elif dimensions_of(face) == 3:
                self.functions.glCopyTexSubImage3D(face, level, corner[0], corner[1], corner[2], x, y, box[2], box[3])
            else:
                self.functions.glCopyTexSubImage1D(face, level, corner[0], x, y, box[2])
        finally:
            self.end_edit()

    @cython.ccall
    def read(self, name: cython.uint, face: cython.int, level: cython.int, format: cython.int, texels: Texels) -> None:
        face = self.start_edit(name, face)
        try:
            if self.levels is not None:
                deliver_into(texels, format, self.levels.read(name, face, level))
                return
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
        target = self.start_edit(name, target)
        try:
            if self.levels is not None:
                self.levels.of(name).settings = (*settings, *held[len(settings) :])
            for i in range(len(settings)):
                if settings[i] != held[i]:
                    self.functions.glTexParameteri(target, SETTING_NAMES[i], settings[i])
        finally:
            self.end_edit()

    @cython.cfunc
    def generate_mipmaps(self, name: cython.uint, target: cython.int) -> None:
        target = self.start_edit(name, target)
        try:
            made = None if self.levels is None else self.levels.mipmaps(name, target)
            if made is not None:
                for face, level, stored, texels in made:
                    self.define(name, face, level, stored.name, stored.format, texels, True)
                return
            self.scope.objects.start_check()
            self.functions.glGenerateMipmap(target)
            self.scope.objects.end_check("the driver cannot generate mipmaps for this format")
        finally:
            self.end_edit()

    def call(self, name: int, face: int, cause: str, function: str, *arguments: Any) -> None:
        """Make a rare call, which takes the face first and which the driver may refuse, with a texture bound."""
        face = self.start_edit(name, face)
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
        face = self.start_edit(name, face)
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
            self.scope.objects.end_check("the driver refused the compressed image")
        finally:
            self.end_edit()
        self.counters.bytes_uploaded += length

    def read_blocks(self, name: int, face: int, level: int, length: int) -> Array:
        data = np.zeros(length, np.uint8)
        self.call(
            name,
            face,
            "the driver cannot return the compressed image",
            "glGetCompressedTexImage",
            level,
            address_of(data),
        )
        return data

    @cython.cfunc
    def level_parameter(
        self, name: cython.uint, face: cython.int, level: cython.int, parameter: cython.uint
    ) -> cython.longlong:
        if self.levels is not None:
            return self.levels.storage(name, self.scope.driver_target(face), level).size(parameter)
        face = self.start_edit(name, face)
        try:
            self.scope.objects.start_check()
            value: cython.longlong = self.scope.answers.level(face, level, parameter)
            self.scope.objects.end_check("the driver cannot report this texture level parameter")
        finally:
            self.end_edit()
        return value

    @cython.cfunc
    def bits(self, storage: cython.int, format: cython.uint, component: cython.uint) -> cython.longlong:
        """Say how many bits of a component, such as GL_TEXTURE_RED_SIZE, the driver keeps for a format."""
        if self.levels is not None:
            return STORAGE[storage].size(component)
        type: cython.uint = gl.GL_UNSIGNED_INT_24_8 if format == gl.GL_DEPTH_STENCIL else gl.GL_UNSIGNED_INT
        self.scope.enter()
        try:
            self.functions.glTexImage2D(gl.GL_PROXY_TEXTURE_2D, 0, storage, 4, 4, 0, format, type, 0)
            return self.scope.answers.level(gl.GL_PROXY_TEXTURE_2D, 0, component)
        finally:
            self.scope.leave()

"""Making, deleting and ranking texture objects (OpenGL 2.1, section 3.8.12)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.annotations import Action, Integer, Unsigned
from immediate.binding.arguments import Data, clamp, read_numbers
from immediate.core.commands.framebuffer_state import detach
from immediate.core.commands.rules import command, generate_names, read_names
from immediate.core.commands.texture_objects import set_parameters
from immediate.core.state.context import Context, current
from immediate.errors import invalid_value
from immediate.generated import constants as gl


@command(listed=False)
def glGenTextures(context: Context, n: Integer, textures: Data = None) -> Any:
    """Return `n` unused texture names: an array, or the name itself when `n` is 1."""
    return generate_names(context.group.textures.names, n, textures)


@command(listed=False)
def glDeleteTextures(context: Context, n: Data, textures: Data = None) -> None:
    """Delete textures, given as a count and names, or as the names alone. Units that held one get texture 0."""
    for name in read_names(n, textures):
        if name in context.group.textures:
            context.references.textures.rebind(name, 0)
        if (texture := context.group.delete(context.group.textures, name)) and texture.storage:
            context.flush()
            detach(texture)
            context.group.collect(texture)
            context.backend.delete_shared()


@command(listed=False)
def glIsTexture(context: Context, texture: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(texture in context.group.textures)


@command()
def glPrioritizeTextures(context: Context, n: Integer, textures: Data, priorities: Data) -> Action:
    """Record how much each texture should be kept in fast memory. The driver decides that for itself."""
    pairs = list(zip(read_names(n, textures), read_numbers(priorities, n, np.float32), strict=True))

    def prioritize() -> None:
        for name, priority in pairs:
            if texture := current().group.textures.get(name):
                set_parameters(current(), texture, {gl.GL_TEXTURE_PRIORITY: (clamp(priority),)})

    return prioritize


@command(listed=False)
def glAreTexturesResident(context: Context, n: Data, textures: Data = None, residences: Data = None) -> Any:
    """Say that each texture is resident. Given `residences`, return true and leave it alone, as C does."""
    names = read_names(n, textures)
    if not all(name in context.group.textures for name in names):
        raise invalid_value("one of the names is not a texture's")
    return np.ones(len(names), np.uint8) if residences is None else gl.GL_TRUE

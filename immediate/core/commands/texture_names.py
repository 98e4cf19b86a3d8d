"""Making, deleting and ranking texture objects (OpenGL 2.1, section 3.8.12)."""

from __future__ import annotations

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, Integer, Unsigned
from immediate.binding.arguments import Data, clamp, read_numbers
from immediate.core.commands.framebuffer_state import detach
from immediate.core.commands.rules import command, generate_names, read_names
from immediate.core.objects.parameterized import PRIORITY_AT
from immediate.core.objects.references import View
from immediate.core.objects.textures import Image, Texture
from immediate.core.state.context import Context, current
from immediate.errors import invalid_value
from immediate.generated import constants as gl


@command(listed=False)
def glGenTextures(context: Context, n: Integer, textures: Data = None) -> Any:
    """Return `n` unused texture names: an array, or the name itself when `n` is 1."""
    return generate_names(context.group.textures.names, n, textures)


@cython.cfunc
def _texel_count(texture: Texture) -> cython.longlong:
    image: Image
    count: cython.longlong = 0
    for image in texture.images.values():
        count += image.width * image.height * image.depth
    return count


@cython.cfunc
def _delete(context: Context, name: Any, texture: Texture) -> None:
    """This context lets go of it at once, but for its storage if pending draws sample that."""
    view: View = context.references.textures
    view.rebind(texture, name, 0)
    detach(context, texture)
    waits: cython.bint = context.pending_textures.include(texture.storage)
    if waits:
        context.pending_textures.deleted.add(texture)
    view.drop_name(name, texture)
    context.pipelines.objects_changed(context.state)
    context.group.delete(context.group.textures, name)
    context.group.textures.labels.pop(name, None)
    if not waits:
        context.group.collect(texture)
    elif context.pending_textures.add_waiting(_texel_count(texture)):
        context.flush()


@command(listed=False)
def glDeleteTextures(context: Context, n: Data, textures: Data = None) -> None:
    """Delete textures, given as a count and names, or as the names alone. Units that held one get texture 0."""
    for name in read_names(n, textures):
        texture: Texture | None = context.group.textures.get(name)
        if texture is not None:
            _delete(context, name, texture)
    if context.group.storage.garbage:
        context.backend.delete_shared()


@command(listed=False)
def glIsTexture(context: Context, texture: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(texture in context.group.textures)


def _prioritize(pairs: list[tuple[int, float]]) -> None:
    context: Context = current()
    for name, priority in pairs:
        texture: Texture | None = context.group.textures.get(name)
        if texture is not None:
            context.note_parameters(texture)
            texture.values[PRIORITY_AT] = clamp(priority)
            texture.changed()
            context.objects_changed()


@command()
def glPrioritizeTextures(context: Context, n: Integer, textures: Data, priorities: Data) -> Action:
    """Record how much each texture should be kept in fast memory. The driver decides that for itself."""
    pairs = list(zip(read_names(n, textures), read_numbers(priorities, n, np.float32), strict=True))
    return functools.partial(_prioritize, pairs)


@command(listed=False)
def glAreTexturesResident(context: Context, n: Data, textures: Data = None, residences: Data = None) -> Any:
    """Say that each texture is resident. Given `residences`, return true and leave it alone, as C does."""
    names = read_names(n, textures)
    if not context.group.textures.keys() >= set(names):
        raise invalid_value("one of the names is not the name of a texture")
    return np.ones(len(names), np.uint8) if residences is None else gl.GL_TRUE

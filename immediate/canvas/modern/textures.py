"""Textures that both sides use. The texels are in one place, and only the parameters must be kept alike.

Old draws take their filters and wraps from sampler objects, so those in the texture itself are moderngl's alone.
"""

from __future__ import annotations

import ctypes
import functools
from array import array
from typing import Any

import moderngl

from immediate.canvas.modern.guests import Guest, new_context
from immediate.canvas.modern.twins import Claim, Share, Twin, give_name, is_released, name_in, share_of, twins_in
from immediate.canvas.native import address_of_function
from immediate.core.commands.texture_objects import texture_changed
from immediate.core.device.driver import Driver
from immediate.core.device.samplers import ANISOTROPY_AT, BORDER_AT, MIN_FILTER_AT, SAMPLER_PARAMETERS, WRAPS_AT
from immediate.core.device.texture_targets import SETTING_NAMES, faces_of
from immediate.core.formats.texture_formats import DEPTH_FORMATS, FORMATS
from immediate.core.objects.parameterized import BASE_LEVEL_AT, MAX_LEVEL_AT, SWIZZLES_AT
from immediate.core.objects.share_group import ShareGroup
from immediate.core.objects.textures import UNFILTERED, Texture, new_image
from immediate.core.state.context import Context
from immediate.errors import CanvasError, UnsupportedError, enum_name
from immediate.generated import constants as gl
from immediate.glsl.layout import EDITING_UNIT

TARGETS: dict[type, int] = {
    moderngl.Texture: gl.GL_TEXTURE_2D,
    moderngl.Texture3D: gl.GL_TEXTURE_3D,
    moderngl.TextureArray: gl.GL_TEXTURE_2D_ARRAY,
    moderngl.TextureCube: gl.GL_TEXTURE_CUBE_MAP,
}
# The place among an old texture's values of each parameter that moderngl may change.
_PLACES = {name: place for place, name in enumerate(SAMPLER_PARAMETERS)}
_PLACES |= zip(SETTING_NAMES, (*range(SWIZZLES_AT, SWIZZLES_AT + 4), BASE_LEVEL_AT, MAX_LEVEL_AT), strict=True)
_LETTERS = {gl.GL_FLOAT: "f", gl.GL_INT: "i", gl.GL_UNSIGNED_INT: "u", gl.GL_SIGNED_NORMALIZED: "ni"}
_COLOR_SIZES = (gl.GL_TEXTURE_RED_SIZE, gl.GL_TEXTURE_GREEN_SIZE, gl.GL_TEXTURE_BLUE_SIZE, gl.GL_TEXTURE_ALPHA_SIZE)
_SIDES = (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT, gl.GL_TEXTURE_DEPTH)
COMPARISONS = dict(enumerate("0 < == <= > != >= 1".split(), gl.GL_NEVER))  # As moderngl spells them.


class _Reviver:
    """The functions of a moderngl context in which each new texture is one that exists already, and is left as it is.

    moderngl can take over only a plain 2D texture by its name.
    """

    _SKIPPED = "glTexImage2D glTexImage3D glTexImage2DMultisample glDeleteTextures".split()

    def __init__(self, guest: Guest) -> None:
        self.name, self._driver = 0, guest.driver
        self._generate = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.POINTER(ctypes.c_uint))(self._give_name)
        self._skip = ctypes.CFUNCTYPE(None)(int)
        self.ctx = new_context(self)

    def _give_name(self, count: int, names: Any) -> None:
        names[0] = self.name

    def load_opengl_function(self, name: str) -> int:
        own = self._generate if name == "glGenTextures" else self._skip if name in self._SKIPPED else None
        return address_of_function(own) if own else self._driver._load(name) or 0


def _level(driver: Driver, old: Texture, level: int, *names: int) -> list[int]:
    """Ask about the bound texture."""
    return [driver.ask("glGetTexLevelParameteriv", faces_of(old.target)[0], level, name) for name in names]


def _parameters(driver: Driver, target: int) -> dict[int, float]:
    """Return those of the bound texture."""
    found, value = {}, ctypes.c_float()
    for name in () if target in UNFILTERED else _PLACES:
        if _PLACES[name] != ANISOTROPY_AT or "GL_EXT_texture_filter_anisotropic" in driver.capabilities.extensions:
            driver.glGetTexParameterfv(target, name, ctypes.byref(value))
            found[name] = value.value
    return found


def _form(old: Texture) -> object:
    image = old.images.get((faces_of(old.target)[0], 0))
    return image and (image.size, image.format, image.samples)


def _describe(guest: Guest, context: Context, old: Texture) -> Any:
    """Return a new moderngl object for an old texture's storage. It never deletes that."""
    image = old.images[faces_of(old.target)[0], 0]
    size, samples, numbers = image.size, image.samples, image.format.numbers
    with context.scope as driver:
        context.scope.bind_texture(EDITING_UNIT, old.target, old.storage)
        bits = [each for each in _level(driver, old, 0, *_COLOR_SIZES) if each] or [32]
        earlier = _parameters(driver, old.target)
    width = 1 if bits[0] <= 8 else 2 if bits[0] <= 16 else 4
    letters = _LETTERS.get(numbers, "f" if width == 1 else "nu")
    dtype = f"{letters}{max(width, 2) if numbers == gl.GL_FLOAT else width}"
    is_deep = image.base in DEPTH_FORMATS
    if old.target in (gl.GL_TEXTURE_2D, gl.GL_TEXTURE_2D_MULTISAMPLE) and not is_deep:
        return guest.ctx.external_texture(old.storage, size[:2], len(bits), samples, dtype)
    with context.scope as driver:
        guest.reviver = reviver = guest.reviver or _Reviver(guest)
        reviver.name, ctx = old.storage, reviver.ctx
        context.scope.bind_texture(ctx.default_texture_unit, old.target, old.storage)
        if old.target == gl.GL_TEXTURE_CUBE_MAP:
            made = ctx.depth_texture_cube(size[:2]) if is_deep else ctx.texture_cube(size[:2], len(bits), dtype=dtype)
        elif old.target in (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_2D_ARRAY):
            make = ctx.texture3d if old.target == gl.GL_TEXTURE_3D else ctx.texture_array
            made = make(size, len(bits), dtype="f4" if is_deep else dtype)
        else:
            made = ctx.depth_texture(size[:2], samples=samples)
        for name, value in earlier.items():
            driver.glTexParameterf(old.target, name, value)
    return made


class TextureTwin(Twin):
    def __init__(self, guest: Guest, group: ShareGroup, old: Texture, modern: Any, made_for_old: bool) -> None:
        super().__init__(guest, old, modern, made_for_old)
        self._group, self._form = group, _form(old)
        self._held: dict[int, float] = {}  # The parameters that the driver had when the two were last alike.

    def follow_old(self) -> None:
        old, modern, context = self.old(), self.modern(), self.guest.context_in(self._group)
        if old is None or context is None or not old.storage or is_released(modern):
            return
        if self._form != (form := _form(old)) and form:
            self._form, made = form, _describe(self.guest, context, old)
            made.ctx = self.guest.ctx
            vars(modern).update({name: value for name, value in vars(made).items() if name != "extra"})
            del made.ctx  # Or its finaliser might release what it has handed over.
        if old.target not in UNFILTERED:
            self._send_parameters(context, old, modern.mglo)

    def _send_parameters(self, context: Context, old: Texture, native: Any) -> None:
        values = array("d", old.sampler(0, 0))
        if values[MIN_FILTER_AT] > gl.GL_LINEAR and not old.has_mipmaps:  # Or moderngl would sample black.
            values[MIN_FILTER_AT] = gl.GL_LINEAR if values[MIN_FILTER_AT] % 2 else gl.GL_NEAREST
        wanted = dict(zip(SAMPLER_PARAMETERS, values, strict=False))
        # moderngl answers from copies of its own.
        native.filter = int(wanted[gl.GL_TEXTURE_MIN_FILTER]), int(wanted[gl.GL_TEXTURE_MAG_FILTER])
        for place, axis in enumerate("xyz", WRAPS_AT):
            if hasattr(native, f"repeat_{axis}"):
                setattr(native, f"repeat_{axis}", values[place] == gl.GL_REPEAT)
        if old.base_image and old.base_image.base in DEPTH_FORMATS and hasattr(native, "compare_func"):
            compares = wanted[gl.GL_TEXTURE_COMPARE_MODE]
            native.compare_func = COMPARISONS[int(wanted[gl.GL_TEXTURE_COMPARE_FUNC])] if compares else ""
        with context.scope as driver:
            context.scope.bind_texture(EDITING_UNIT, old.target, old.storage)
            for name, value in _parameters(driver, old.target).items():
                if wanted.get(name, value) != value:
                    driver.glTexParameterf(old.target, name, wanted[name])
            border = (ctypes.c_float * 4)(*values[BORDER_AT : BORDER_AT + 4])
            driver.glTexParameterfv(old.target, gl.GL_TEXTURE_BORDER_COLOR, border)
            self._held = _parameters(driver, old.target)

    def follow_modern(self, start: int = 0, size: int = -1) -> None:
        old, context = self.old(), self.guest.context_in(self._group)
        if old is None or context is None or not old.storage:
            return
        with context.scope as driver:
            context.scope.bind_texture(EDITING_UNIT, old.target, old.storage)
            self._read_levels(driver, old)
            earlier, self._held = self._held, _parameters(driver, old.target)
        values = memoryview(old.memory).cast("d")
        for name, value in self._held.items():
            if earlier.get(name) != value or name == gl.GL_TEXTURE_MIN_FILTER:  # That may have been a substitute.
                values[_PLACES[name]] = value
        if self._held:
            old.held_settings = tuple(int(self._held[name]) for name in SETTING_NAMES)
        texture_changed(context, old)
        self._form = _form(old)
        self.guest.outdated.pop(self, None)

    def _read_levels(self, driver: Driver, old: Texture) -> None:
        for level in range(1 if old.target in UNFILTERED else driver.integer(gl.GL_MAX_TEXTURE_SIZE).bit_length()):
            *size, format, samples = _level(
                driver, old, level, *_SIDES, gl.GL_TEXTURE_INTERNAL_FORMAT, gl.GL_TEXTURE_SAMPLES
            )
            if not size[0]:
                return
            first, known = (old.images.get((faces_of(old.target)[0], each)) for each in (0, level))
            if not first and format not in FORMATS:
                raise UnsupportedError(f"old OpenGL calls cannot use a texture of the format {enum_name(format)}")
            if not known or list(known.size) != size:
                form = (first.internal_format, first.format) if first else (format, FORMATS[format].wide)
                image = new_image(size[0], size[1], size[2], *form, 0)
                image.samples = samples
                old.images.update({(face, level): image for face in faces_of(old.target)})
            if size[0] == size[1] == 1 and (size[2] == 1 or old.target != gl.GL_TEXTURE_3D):
                return


def _claim(guest: Guest, group: ShareGroup, storage: int, delete: Any) -> Claim:
    def deletion() -> None:
        group.storage.generation += 1  # The driver may give the name to a new texture.
        delete()

    return Claim(guest, deletion, functools.partial(group.storage.discard, [("Textures", storage)]))


def modern_texture(guest: Guest, context: Context, old: Texture) -> Any:
    """Return an old texture as a moderngl object."""
    if twins := twins_in(guest, old):
        return twins[0].modern()
    guest.check_crossing()
    if old.target not in (*TARGETS.values(), gl.GL_TEXTURE_2D_MULTISAMPLE):
        raise CanvasError(
            f"texture {old.name} is a {enum_name(old.target)}, which moderngl lacks; make it a 2D texture"
        )
    image = old.images.get((faces_of(old.target)[0], 0))
    if not (
        image and all(image.size) and all(image.is_like(old.images.get((face, 0))) for face in faces_of(old.target))
    ):
        raise CanvasError(f"texture {old.name} has no image yet; give it one with glTexImage first")
    modern, group = _describe(guest, context, old), context.group
    group.storage.owned.discard(("Textures", old.storage))
    delete = functools.partial(guest.driver.delete, "Textures", old.storage)
    modern.ctx, modern._share = (
        guest.ctx,
        Share(old.twins[0].claim if old.twins else _claim(guest, group, old.storage, delete)),
    )
    TextureTwin(guest, group, old, modern, True).follow_old()
    return modern


def _delete(group: ShareGroup, old: Texture) -> None:
    """As another canvas of the group would, so that it lives on where it is bound."""
    group.delete(group.textures, old.name)
    group.collect(old)


def texture_name(guest: Guest, context: Context, modern: Any, wanted: int = 0) -> int:
    """Return the old name of a moderngl texture. If it has none yet, it gets the one that is `wanted`, or any."""
    group = context.group
    if (name := name_in(group.textures, modern)) is not None:
        return name
    guest.check_crossing()
    target = gl.GL_TEXTURE_2D_MULTISAMPLE if getattr(modern, "samples", 0) else TARGETS[type(modern)]
    old = Texture(target, wanted or group.textures.names.reserve(1)[0])
    old.storage, old.wide = modern.glo, True
    modern._share = share_of(modern) or Share(_claim(guest, group, modern.glo, modern.mglo.release))
    TextureTwin(guest, group, old, modern, False).follow_modern()
    return give_name(guest, group.textures, old, modern, functools.partial(_delete, group))

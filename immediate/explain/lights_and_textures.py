"""Lights and textures that cannot do what the program means them to."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from immediate.core.objects.textures import UNFILTERED, Texture
from immediate.core.state.context import Context
from immediate.core.state.table import DEFAULTS, FIXED_BINDINGS, LIGHT_NAMES, UNIT_NAMES, offset
from immediate.core.state.texturing import sampled
from immediate.errors import enum_name
from immediate.explain.findings import Finding
from immediate.generated import constants as gl
from immediate.glsl.types import TYPES
from immediate.run.watching import Lines, Sight

_COLORS = (gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR)
_DEFAULT_AMBIENT = DEFAULTS[offset(gl.GL_LIGHT_MODEL_AMBIENT)]


def is_lit(sight: Sight, textured: bool) -> bool:
    """Say whether the fixed stage's lighting gives a draw its colour."""
    modes = [sight[unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE] for unit in UNIT_NAMES] if textured else []
    replaced = any(mode != gl.GL_MODULATE for mode in modes)
    painted = sight.numbers(gl.GL_COLOR_WRITEMASK)[:3].any()
    return bool(sight[gl.GL_LIGHTING] and painted and not (sight.programmed or replaced))


def has_light(sight: Sight) -> bool:
    """A material that glows, or ambient light that the program has turned up, does as well as a lamp."""
    tracked = sight[gl.GL_COLOR_MATERIAL] and sight[gl.GL_COLOR_MATERIAL_PARAMETER] == gl.GL_EMISSION
    glows = tracked or any(sight.numbers((face, gl.GL_EMISSION))[:3].any() for face in (gl.GL_FRONT, gl.GL_BACK))
    ambient = np.float32(sight.numbers(gl.GL_LIGHT_MODEL_AMBIENT)[:3].max()) > np.float32(_DEFAULT_AMBIENT)
    lamps = (sight.numbers((light, color))[:3].any() for light in LIGHT_NAMES if sight[light] for color in _COLORS)
    return bool(glows or ambient or any(lamps))


def darkness(sight: Sight, lines: Lines) -> Finding:
    drawn = f"the draw at {lines.name(sight.cause)} gets only a dim ambient glow"
    if black := [number for number, light in enumerate(LIGHT_NAMES) if sight[light]]:
        name = f"GL_LIGHT{black[0]}"
        message = f"lighting is on, but {name}, enabled here, gives no light, so {drawn}; give it a GL_DIFFUSE colour"
        default = ". Only GL_LIGHT0 is white by default" if black[0] else ""
        return Finding("dark", sight.setter(LIGHT_NAMES[black[0]]), message + default)
    message = (
        f"GL_LIGHTING is enabled here, but no light is enabled, so {drawn}; "
        "add glEnable(GL_LIGHT0), or leave lighting off"
    )
    return Finding("dark", sight.setter(gl.GL_LIGHTING), message)


def _targets(context: Context, sight: Sight) -> Iterator[tuple[int, int]]:
    """Yield each unit that a draw samples, with its target."""
    executable = context.pipelines.executable
    if executable:
        yield from ((gl.GL_TEXTURE0 + number, TYPES[type].target) for number, type in executable.sampled_units)
    if not (executable and executable.stages.fragment):
        for unit in UNIT_NAMES:
            yield from [(unit, target) for target in FIXED_BINDINGS if sight[unit, target]][:1]


def _lack(texture: Texture) -> str:
    if not texture.images:
        return "it has no image; call glTexImage while it is bound"
    if not texture.base_image:
        cube = texture.target == gl.GL_TEXTURE_CUBE_MAP
        return "its six faces need images of the same size and format" if cube else "its base level has no image"
    wanted = f"its GL_TEXTURE_MIN_FILTER is {enum_name(texture.setting(gl.GL_TEXTURE_MIN_FILTER))}, which needs mipmaps"
    for (face, level), due in texture.mipmaps().items():
        if not due.is_like(image := texture.images.get((face, level))):
            wanted += f", and level {level} " + ("has the wrong size or format" if image else "is missing")
            break
    return f"{wanted}; set that filter to GL_LINEAR with glTexParameteri, or make the mipmaps with glGenerateMipmap"


def incomplete_textures(context: Context, sight: Sight, lines: Lines) -> Iterator[Finding]:
    for unit, target in _targets(context, sight):
        texture = sampled(unit, target, context.state.get, context.textures, context.samplers)
        # Binding texture 0 is a common way to draw with none.
        if not texture.is_complete() and (texture.name or texture.images) and target not in UNFILTERED:
            effect = "reads it as black" if context.pipelines.executable else "ignores it"
            drawn = f"the draw at {lines.name(sight.cause)}" if texture.defined_by else "this draw"
            message = f"texture {texture.name} is incomplete, so {drawn} {effect}: {_lack(texture)}"
            # Textures that one line makes have one fault.
            cause = texture.defined_by or sight.cause
            yield Finding(("texture", cause), cause, message)

"""GLSL for the lights that are on, with only the terms that show (OpenGL 2.1, section 2.14.1)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.state.table import LIGHT_NAMES
from immediate.generated import constants as gl
from immediate.port.literals import color, number, vector
from immediate.port.shaders import EyePlaces, Shaders, function
from immediate.run.gathering import Piece
from immediate.run.watching import Sight

_PROPERTIES = {
    gl.GL_EMISSION: ("vec3", "emission"),
    gl.GL_AMBIENT: ("vec3", "ambient"),
    gl.GL_DIFFUSE: ("vec4", "diffuse"),
    gl.GL_SPECULAR: ("vec3", "specular"),
    gl.GL_SHININESS: ("float", "shininess"),
}
_ATTENUATION = (gl.GL_CONSTANT_ATTENUATION, gl.GL_LINEAR_ATTENUATION, gl.GL_QUADRATIC_ATTENUATION)


class Finish(NamedTuple):
    """What the materials of a draw have, of the things that most lack."""

    glows: bool = False
    shines: bool = False
    differs: tuple[int, ...] = ()  # The properties in which the back is not like the front.
    tracked: tuple[tuple[int, int], ...] = ()


def finish_of(piece: Piece, two_sided: bool) -> Finish:
    faces, vertices = (gl.GL_FRONT, gl.GL_BACK)[: 1 + two_sided], piece.corners.ravel()
    tracked = tuple((face, name) for face in faces for name in _PROPERTIES if piece.sight.tracks(face, name))

    def has(name: int) -> bool:
        return any((face, name) in tracked or piece.values((face, name), vertices)[:, :3].any() for face in faces)

    def differs(name: int) -> bool:
        if any(follows := [(face, name) in tracked for face in faces]):
            return not all(follows)
        front, back = (piece.values((face, name), vertices) for face in faces)
        return not np.array_equal(front, back)

    others = tuple(filter(differs, _PROPERTIES)) if two_sided else ()
    return Finish(has(gl.GL_EMISSION), has(gl.GL_SPECULAR), others, tracked)


def depends_on_position(sight: Sight) -> bool:
    lights = [light for light in LIGHT_NAMES if sight[light]]
    return any(sight[light, "positional"] for light in lights) or bool(sight[gl.GL_LIGHT_MODEL_LOCAL_VIEWER])


class _Lights:
    def __init__(self, shaders: Shaders, sight: Sight) -> None:
        self._shaders, self._sight = shaders, sight
        self.names = [light for light in LIGHT_NAMES if sight[light]]
        self.positional = [bool(sight[light, "positional"]) for light in self.names]

    def get(self, name: int) -> Array:
        return np.array([self._sight.numbers((light, name)) for light in self.names])

    def uniform(self, type: str, name: str, values: list[str] | EyePlaces) -> str:
        name = self._shaders.uniform(self._shaders.vertex, type, f"light_{name}", values, len(self.names))
        return name + "[i]" * (len(self.names) > 1)

    def color(self, name: int, word: str) -> str:
        """Return nothing if all the lights are black in this."""
        colors = self.get(name)[:, :3]
        return self.uniform("vec3", word, [color(each) for each in colors]) if colors.any() else ""

    def geometry(self) -> tuple[list[str], str]:
        """Return the lines that find `to_light`, and a factor if a light is not equally strong everywhere."""
        places = [place / (place[3] or 1) for place in self.get(gl.GL_POSITION)]
        position = self.uniform("vec4", "position", EyePlaces(tuple(tuple(place.tolist()) for place in places)))
        offset = " - eye" * any(self.positional) + f" * {position}.w" * (len(set(self.positional)) > 1)
        lines, factors = [f"vec3 to_light = normalize({position}.xyz{offset});"], []
        fading = np.where(np.array(self.positional)[:, None], np.hstack(list(map(self.get, _ATTENUATION))), (1, 0, 0))
        if (fading != (1, 0, 0)).any():
            lines.append(f"float range = distance({position}.xyz, eye);")
            attenuation = self.uniform("vec3", "attenuation", [vector(each) for each in fading])
            factors.append(f"1.0 / dot({attenuation}, vec3(1.0, range, range * range))")
        cutoffs = self.get(gl.GL_SPOT_CUTOFF)[:, 0]
        if (cutoffs != 180).any():
            axis = self.uniform("vec3", "direction", [vector(each, 1e-6) for each in self.get(gl.GL_SPOT_DIRECTION)])
            limits = [number(math.cos(math.radians(each)), 1e-6) if each != 180 else "-2" for each in cutoffs]
            exponents = self.get(gl.GL_SPOT_EXPONENT)[:, 0] * (cutoffs != 180)
            lines.append(f"float aim = -dot(to_light, normalize({axis}));")
            factors.append(f"step({self.uniform('float', 'cone_cosine', limits)}, aim)")
            if exponents.any():
                factors.append(f"pow(max(aim, 1e-30), {self.uniform('float', 'focus', list(map(number, exponents)))})")
        lines += [f"{'strength *=' if n else 'float strength ='} {factor};" for n, factor in enumerate(factors)]
        return lines, "strength * " * bool(factors)


def material(shaders: Shaders, finish: Finish, face: int, key: int) -> str:
    """Declare the input that has a property of a face."""
    type, word = _PROPERTIES[key]
    face = face if key in finish.differs else gl.GL_FRONT
    if (face, key) in finish.tracked:
        return shaders.color()
    return shaders.input(type, "back_" * (face == gl.GL_BACK) + word, (face, key), steady=True)


def add_lighting(shaders: Shaders, sight: Sight, finish: Finish, face: int, apart: bool) -> str:
    """Declare the function that lights a face, and return its name. With the highlights `apart`, it has an output."""
    face = face if finish.differs else gl.GL_FRONT
    name = "back_lighting" if face == gl.GL_BACK else "lighting"
    if any(f" {name}(" in text for text in shaders.vertex.functions):
        return name

    def own(key: int, part: str = ".rgb") -> str:
        word = material(shaders, finish, face, key)
        return word + part * (word == "color" or key == gl.GL_DIFFUSE)

    lights = _Lights(shaders, sight)
    ambient = shaders.uniform(
        shaders.vertex, "vec3", "ambient_light", color(sight.numbers(gl.GL_LIGHT_MODEL_AMBIENT)[:3])
    )
    start = [f"{own(gl.GL_AMBIENT)} * {ambient}", *([own(gl.GL_EMISSION)] if finish.glows else [])]
    lines = [f"vec3 sum = {' + '.join(start)};", *["highlight = vec3(0.0);"] * apart]
    if lights.names:
        each, strength = lights.geometry()
        each.append("float facing = max(dot(n, to_light), 0.0);")
        if light := lights.color(gl.GL_AMBIENT, "ambient"):
            each.append(f"sum += {strength}{own(gl.GL_AMBIENT)} * {light};")
        if light := lights.color(gl.GL_DIFFUSE, "diffuse"):
            each.append(f"sum += {strength}facing * {own(gl.GL_DIFFUSE)} * {light};")
        if finish.shines and (light := lights.color(gl.GL_SPECULAR, "specular")):
            viewer = "- normalize(eye)" if sight[gl.GL_LIGHT_MODEL_LOCAL_VIEWER] else "+ vec3(0.0, 0.0, 1.0)"
            each.append(f"vec3 halfway = normalize(to_light {viewer});")
            each.append(f"float gloss = pow(max(dot(n, halfway), 1e-30), {own(gl.GL_SHININESS)});")
            total = "highlight" if apart else "sum"
            each.append(f"if (facing > 0.0) {total} += {strength}gloss * {own(gl.GL_SPECULAR)} * {light};")
        loop = function(f"for (int i = 0; i < {len(lights.names)}; i++)", each).split("\n")
        lines += loop if len(lights.names) > 1 else each
    lines.append(f"return clamp(vec4(sum, {own(gl.GL_DIFFUSE, '.a')}), 0.0, 1.0);")
    parameters = ["vec3 eye"] * depends_on_position(sight) + ["vec3 n"] + ["out vec3 highlight"] * apart
    shaders.vertex.functions.append(function(f"vec4 {name}({', '.join(parameters)})", lines))
    return name

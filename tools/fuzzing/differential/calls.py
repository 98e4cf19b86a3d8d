"""The fuzzer's sequences: calls on a few topics, with primitives between them, and at the end a look at everything."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fuzzing.differential.assembly import assembly_programs
from fuzzing.differential.dice import TOPICS, Dice, Topic, enums, topic
from fuzzing.differential.extensions import immutable_textures
from fuzzing.differential.geometry import MULTIPLES, primitive, set_current_values, shaders
from fuzzing.differential.images import coordinate_generation, mipmaps
from fuzzing.differential.player import SIZE, Call, Out
from fuzzing.differential.state import lighting
from immediate.core.state.table import IMAGING_STATE, UNIT_NAMES, VARIABLES
from immediate.generated import constants as gl

# Topics that do not meet, mostly because Mesa departs from the specification where they do.
_APART = {
    # It gives pixel rectangles the wrong texture coordinates, fog distance and secondary colour, clips them by the
    # planes, lights them wrongly, and takes a raster position on an incomplete framebuffer.
    "pixel_rectangles": "textures mipmaps depth_textures shaders fog color_sum clip_planes lighting normals "
    "framebuffer_objects immutable_textures assembly_programs",
    "stencil_copies": "clip_planes framebuffer_objects",
    # It skips the transfer modes when it draws or copies stencil, and misplaces a texture's rows under both.
    "pixel_transfer": "stencil_copies pixel_store",
    # It does not clamp the colour sum before fog.
    "color_sum": "fog",
    # It applies perspective to a smooth line's coverage, and not to a stippled line's colours.
    "perspective": "smooth_lines stippled_lines",
    # With a face outlined, it antialiases the other, stipples the outline and gives it the front's stencil, and its
    # selection misses vertices.
    "polygon_modes": "smooth_lines polygon_stipple stencil selection",
    # It offsets the depths of hits, offsets a whole draw or none of it by its first triangle's mode, and clamps the
    # offset at the vertices when it stipples or smooths lines.
    "polygon_offset": "selection polygon_modes stippled_lines smooth_lines",
    # It does not turn the stipple over when a framebuffer is bound after a draw.
    "polygon_stipple": "framebuffer_objects",
    # Open in the specification: the order in which wide edges and corners overlap; where the pattern starts on a
    # clipped line or an outline, and its smooth ends; when a shader sees a colour that was set within Begin/End;
    # a rectangle's diagonal.
    "lines": "polygon_modes",
    "points": "polygon_modes",
    "sprites": "polygon_modes",
    "stippled_lines": "clip_planes transformation polygon_modes smooth_lines",
    "shaders": "color_material",
    "assembly_programs": "color_material polygons",  # Mesa also ignores flat shading under a fragment program.
    "rectangles": "coordinate_generation lighting assembly_programs",
}
# Mesa's lists lose errors or attributes of these, or they are not stored in a list.
_UNLISTED = (
    "evaluators interruptions refused_draws color_material selection framebuffer_objects immutable_textures "
    "debug_messages labels"
).split()
# Mesa's error position lies past the error, and further with each line before it.
_NOT_COMPARED = enums("CURRENT_PROGRAM CURRENT_RASTER_INDEX PROGRAM_ERROR_POSITION_ARB")
_NOT_COMPARED += IMAGING_STATE  # Mesa no longer has the imaging subset.
_STATE = [key for key in VARIABLES if isinstance(key, int)]
_STATE += [key[1] for key in VARIABLES if isinstance(key, tuple) and len(key) == 2 and key[0] == UNIT_NAMES[0]]
_STATE += enums(
    "CURRENT_COLOR CURRENT_NORMAL CURRENT_TEXTURE_COORDS EDGE_FLAG ATTRIB_STACK_DEPTH CLIENT_ATTRIB_STACK_DEPTH "
    "ARRAY_BUFFER_BINDING COLOR_ARRAY_BUFFER_BINDING COLOR_ARRAY_SIZE SECONDARY_COLOR_ARRAY_TYPE NAME_STACK_DEPTH "
    "FRAMEBUFFER_BINDING RENDERBUFFER_BINDING PIXEL_MAP_I_TO_R_SIZE LIST_INDEX"
)

ENDING: list[Call] = [
    ("glRenderMode", gl.GL_RENDER),
    *(("glGetFloatv", name, Out("f4", (16,))) for name in _STATE if name not in _NOT_COMPARED),
    ("glReadPixels", 0, 0, SIZE, SIZE, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, Out("u1", (SIZE, SIZE, 4))),
    ("glReadPixels", 0, 0, SIZE, SIZE, gl.GL_DEPTH_COMPONENT, gl.GL_FLOAT, Out("f4", (SIZE, SIZE, 1))),
    ("glReadPixels", 0, 0, SIZE, SIZE, gl.GL_STENCIL_INDEX, gl.GL_UNSIGNED_BYTE, Out("u1", (SIZE, SIZE, 1))),
]


@topic
def selection(dice: Dice) -> Iterator[Call]:
    yield from [("glSelectBuffer", 32, Out("u4", (32,))), ("glRenderMode", dice.enum("SELECT")), ("glPushName", 1)]
    for _ in range(3):
        yield dice.choice([("glPushName", 2), ("glLoadName", dice.randint(3, 9)), ("glPopName",), ("glInitNames",)])
        yield from primitive(dice, edge_flags=False)  # Mesa's selection misreads them.
    yield "glRenderMode", gl.GL_RENDER


def _steps(dice: Dice, topics: list[Topic], count: int) -> Iterator[Call]:
    for _ in range(count):
        dice.spoiling = dice.chance(0.2)
        yield from (primitive if dice.chance(0.35) else dice.choice(topics))(dice)


def sequence(seed: int) -> list[Call]:
    """A few topics at a time meet each other more often than all of them would."""
    dice = Dice(seed)
    topics = dice.sample(TOPICS, dice.randint(2, 6))
    barred = " ".join(_APART.get(each.__name__, "") for each in topics).split()
    topics = [each for each in topics if each.__name__ not in barred]
    # A sphere map, a highlight or a vertex program would show their diagonals.
    dice.quads = not {coordinate_generation, lighting, assembly_programs} & set(topics)
    # The level of detail is approximate, and most so where q varies.
    dice.projective = not {mipmaps, immutable_textures} & set(topics)
    # Once a fragment shader has drawn alone, Mesa misses that the texture matrix is no longer the identity.
    dice.texture_matrix = not {shaders, assembly_programs} & set(topics)
    dice.invariant = "clip_planes" in [each.__name__ for each in topics]  # Mesa clips under the others too.
    calls = list(_steps(dice, topics, dice.randint(3, 8)))
    listable = [each for each in topics if each.__name__ not in _UNLISTED]
    # Under GL_COMPILE_AND_EXECUTE, Mesa gives false errors for attributes that first appear within a primitive.
    if listable and dice.chance(0.3):
        dice.leftovers = False  # In a list, Mesa joins a leftover vertex to the next primitive.
        dice.listing = True
        calls.append(("glNewList", 1, gl.GL_COMPILE))
        for _ in range(3):
            # It can also give a primitive stale values in place of those that the one before it set.
            calls += [*_steps(dice, listable, 1), *set_current_values(dice)]
        calls.append(("glEndList",))
        dice.leftovers, dice.listing = True, False
        calls += [*_steps(dice, topics, 2), ("glCallList", 1)]
        calls += set_current_values(dice)  # Mesa does not always leave those that the list set.
    return [*calls, *_steps(dice, topics, 2), *primitive(dice)]


def _outline(calls: list[Call]) -> str:
    """Write a character for each call: brackets for Begin/End and for lists, and "v" for a vertex."""
    marks = {"glBegin": "(", "glEnd": ")", "glNewList": "[", "glEndList": "]", "glArrayElement": "v"}
    names = (name if name != "glBegin" or rest[0] <= gl.GL_POLYGON else "" for name, *rest in calls)
    return "".join("v" if re.match(r"gl(Vertex|EvalCoord)\d", name) else marks.get(name, ".") for name in names)


def whole_run(calls: list[Call], start: int, length: int) -> int:
    """Return the end of a run of about this length that splits no brackets, or 0 if none starts here."""
    depth = 0
    for end, mark in enumerate(_outline(calls[start:]), start + 1):
        depth += (mark in "([") - (mark in ")]")
        if depth < 0:
            return end - 1 if end - 1 > start else 0
        if not depth and end - start >= length:
            return end
    return len(calls)


def well_formed(calls: list[Call]) -> bool:
    """Say whether each primitive is still whole. In a list, Mesa makes something of one that is not."""
    for match in re.finditer(r"\([.v]*\)", _outline(calls)):
        count, mode = match[0].count("v"), calls[match.start()][1]
        if count < (1, 2, 2, 2, 3, 3, 3, 4, 4, 3)[mode] or count % MULTIPLES.get(mode, 1):
            return False
    return True

"""Put together the sources of one shader variant: our frames, and a program's own shaders if it has any."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import TYPE_CHECKING, NamedTuple

from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.pruning import Macros, macros_in
from immediate.glsl.shading import Shading, Texturing
from immediate.glsl.sources import PASSED, Source, each, macro, variant
from immediate.glsl.strokes import Strokes, kept_macros, stroke_macros, strokes_of

if TYPE_CHECKING:
    from immediate.glsl.clamping import Clamping
    from immediate.glsl.translator import Translation

# What a variant is for, besides the primitives and the kinds of image.
READ_BACK = -1  # Transform feedback, with no fragment stage.
SURVEY = -2  # Finding out what is active in a program, under any state.
IMAGES = (gl.GL_BITMAP, gl.GL_COLOR, gl.GL_DEPTH, gl.GL_STENCIL, gl.GL_ACCUM, gl.GL_ALPHA)
SURFACE_MACRO = "#define READ_BACK_SURFACE\n"
DRIVER_MACROS = macro("DRIVER_CLIPS", True) + macro("SUBPIXELS", 64) + macro("AVOIDS_EYE_PLANE", False)
DRIVER_MACROS += macro("BUFFER_TEXTURES", False)
READ_BACK_TEXELS = 7 + layout.TEXTURE_UNITS
STROKED = (gl.GL_LINES, gl.GL_TRIANGLES_ADJACENCY)

STAGES = (gl.GL_VERTEX_SHADER, gl.GL_GEOMETRY_SHADER, gl.GL_FRAGMENT_SHADER)

_SAME_FACE = {"BackColor": "FrontColor", "BackSecondaryColor": "FrontSecondaryColor"}
# By result: the attribute that stands in for it, and its zero.
_FALLBACKS = {
    "FrontColor": ("Color", "vec4(0.0)"),
    "FrontSecondaryColor": ("SecondaryColor", "vec4(0.0)"),
    "FogFragCoord": ("FogCoord", "0.0"),
}
_NO_COORDINATE = "vec4(0.0, 0.0, 0.0, 1.0)"
_NO_GENERATION = " ivec4(0, 0, 0, 0)"


class SharedVarying(NamedTuple):
    """One vector of a program's own varying, on its way through the two passes of strokes."""

    keys: tuple[str, str]  # In the vertex shader, and in the fragment shader.
    element: str  # Such as "[2]".
    type: str
    interpolation: str


class Stage:
    """A program's shaders for one stage. There are none for the fixed stage."""

    def __init__(self, shaders: tuple[Translation, ...] = ()) -> None:
        self.shaders = shaders

    def __bool__(self) -> bool:
        return bool(self.shaders)

    def mentions(self, name: str) -> bool:
        return any(name in shader.mentions for shader in self.shaders)

    @property
    def coordinates(self) -> list[int]:
        return sorted({unit for shader in self.shaders for unit in shader.coordinates})


class Stages(NamedTuple):
    vertex: Stage = Stage()
    geometry: Stage = Stage()
    fragment: Stage = Stage()

    @classmethod
    def of(cls, shaders: Sequence[Translation]) -> Stages:
        return cls(*(Stage(tuple(shader for shader in shaders if shader.stage == stage)) for stage in STAGES))


def _lent(vertex: Stage, spare: int, reads: Sequence[bool], coordinates: Sequence[int], normal: bool) -> set[str]:
    """Choose the attributes that a frame may read beside a vertex shader, which leaves `spare` locations free."""
    gaps = zip(_FALLBACKS.items(), reads, strict=True)
    wanted = [own for (result, (own, _)), read in gaps if read and not vertex.mentions(result)]
    place = int("Color" in wanted)  # The others matter less than the coordinates.
    wanted[place:place] = ["Normal"] * normal + [
        f"MultiTexCoord{n}" for n in coordinates if n not in vertex.coordinates
    ]
    shared = {name for name in wanted if vertex.mentions(name)}
    return shared.union([name for name in wanted if name not in shared][: max(spare, 0)])


def _unwritten(vertex: Stage, lent: Container[str], coordinates: Sequence[int]) -> list[tuple[str, str]]:
    """`vertex` is the last stage before the rasteriser. The attributes that are `lent` fill its gaps."""
    if not vertex:
        return []
    rows = [(f"im_{name}", f"im_{own}" if own in lent else zero) for name, (own, zero) in _FALLBACKS.items()]
    rows += [(f"im_{back}", f"im_{front}") for back, front in _SAME_FACE.items()]
    rows = [row for row in rows if not vertex.mentions(row[0][3:])]
    for n in (n for n in coordinates if n not in vertex.coordinates):
        rows.append((f"im_TexCoord[{n}]", f"im_MultiTexCoord{n}" if f"MultiTexCoord{n}" in lent else _NO_COORDINATE))
    return rows


def _results(fragment: Stage, shading: Shading) -> list[tuple[int, int]]:
    """Return each output that gets a colour, with the element of gl_FragData that it gets."""
    if routes := shading.routes:
        plain = _results(fragment, shading._replace(routes=()))
        return sorted((routes[n], element) for n, element in plain if n < len(routes) and routes[n] >= 0)
    indexed = sorted({index for shader in fragment.shaders for index in shader.results})
    if indexed and not shading.mirrored:
        return [(index, index) for index in sorted({0, *indexed})]
    if fragment and not indexed and not fragment.mentions("FragColor"):
        return []
    return [(index, 0) for index in range(max(shading.draw_buffers, 1))]


def _with_sharer(text: str, number: int, shader: Translation, shared: Sequence[SharedVarying]) -> str:
    """Add a function that copies the shader's varyings to or from the globals that the frame passes on."""
    expressions = {varying.key: varying.expression for varying in shader.varyings}
    declarations, copies = "", ""
    for place, varying in enumerate(shared):
        if (key := varying.keys[shader.stage == gl.GL_FRAGMENT_SHADER]) in expressions:
            ours, theirs = f"im_Shared_user{place}", expressions[key] + varying.element
            declarations += f"{varying.type} {ours};"
            copies += f"{ours} = {theirs};" if shader.stage == gl.GL_VERTEX_SHADER else f"{theirs} = {ours};"
    return f"{text}{declarations}\nvoid im_Share{number}() {{{copies}}}\n"


def _own_sources(
    stages: Stages, shared: Sequence[SharedVarying], detached: Container[int], clamping: Clamping | None
) -> list[Source]:
    """In the stages that are `detached`, the program's varyings are plain globals."""
    sources = []
    for stage in stages:
        covered = False
        for number, shader in enumerate(stage.shaders):
            text = shader.detached if shader.stage in detached else shader.text
            text = clamping.applied(text, shader.stage) if clamping else text
            if shader.own_result and not covered:
                text += f"float im_Cover(float im_Part) {{ return {shader.own_result}.a *= im_Part; }}\n"
                covered = True
            sources.append((shader.stage, _with_sharer(text, number, shader, shared) if shared else text))
    return sources


def _lent_functions(stage: Stage, clamping: Clamping | None) -> list[str]:
    lent = [f"im_{function}" for function in ("Shadow", "EmitVertex") if stage.mentions(function)]
    return [*lent, *clamping.functions] if stage and clamping else lent


class Recipe(NamedTuple):
    """All that a variant is made from."""

    own_sources: list[Source]  # Of the program's shaders.
    frames: list[tuple[int, str, list[str]]]  # Each of our shaders: its stage, its file, and the functions it lends.
    macros: Macros
    kept: int  # How many texels of each vertex transform feedback keeps,
    rounds: int  # in each of this many draws.
    strokes: Strokes | None  # If it is their second pass.

    def sources(self) -> tuple[Source, ...]:
        frames = ((stage, variant(name, self.macros, called)) for stage, name, called in self.frames)
        return (*self.own_sources, *frames)


def _for_units(macros: dict[str, str], coordinates: Container[int], units: Container[int]) -> dict[str, str]:
    """Leave out the macros of texture units that a draw does not use, and of generation if it has none."""
    generated = any(macros[f"GENERATION{n}"] != _NO_GENERATION for n in range(layout.TEXTURE_UNITS) if n in coordinates)
    in_use = {"GENERATION": coordinates if generated else (), "TRANSFORMED": coordinates, "ENVIRONMENT": units}
    unused = {f"{name}{n}" for name, used in in_use.items() for n in range(layout.TEXTURE_UNITS) if n not in used}
    return {name: body for name, body in macros.items() if name not in unused} | macros_in(
        macro("GENERATED", generated)
    )


def assemble(
    use: int,
    macros: str,
    shading: Shading,
    texturing: Texturing,
    stages: Stages,
    shared: Sequence[SharedVarying] = (),
    traits: int = 0,
    spare: int = 0,
    clamping: Clamping | None = None,
) -> Recipe:
    """`use` is a primitive, a kind of image, READ_BACK or SURVEY. GL_TRIANGLES also serves plain lines.

    `traits` are those in layout.py.
    `spare` is the number of attributes that a program's vertex shader leaves for the frame.
    """
    if use in IMAGES or use == READ_BACK:
        stages = Stages(vertex=stages.vertex) if use == READ_BACK else Stages(fragment=stages.fragment)
    vertex, geometry, fragment = stages
    last = geometry or vertex
    if fragment:
        coordinates, reads = fragment.coordinates, [fragment.mentions(name) for name in ("Color", "SecondaryColor")]
        reads.append(fragment.mentions("FogFragCoord"))
    elif use == SURVEY:
        coordinates, reads = last.coordinates, [True] * 3
    elif use == READ_BACK:
        coordinates, reads = list(range(layout.TEXTURE_UNITS)), [False] * 3
    else:
        coordinates, reads = list(texturing.units), [True, shading.color_sum, shading.fog]
    results = _results(fragment, shading)
    lent: set[str] = set()
    if vertex and not (fragment or geometry or use == SURVEY):
        lent = _lent(vertex, spare, [True] * 3 if use == READ_BACK else reads, coordinates, SURFACE_MACRO in macros)
    varying_coordinates = [] if use == READ_BACK else coordinates
    # A program's shader may have spent all of its output components, so a survey adds none that it does not write.
    frugal = use == SURVEY and bool(last)
    stroked, macros = use in STROKED, DRIVER_MACROS + macros
    driver_clips = int(macros_in(macros)["DRIVER_CLIPS"])
    # Unless the driver clips by a vertex stage's distances, they are varyings.
    sends_distances = stroked or not (driver_clips or use in (*IMAGES, READ_BACK, SURVEY))
    flags = {
        "POINTS": last.mentions("PointSize") if frugal else use in (gl.GL_POINTS, SURVEY),
        "POLYGONS": use in (gl.GL_TRIANGLES, gl.GL_TRIANGLES_ADJACENCY, READ_BACK, SURVEY),
        "STROKED": stroked,
        "IMAGE": use if use in IMAGES else 0,
        "DIRECT": bool(traits & layout.DIRECT),
        "MATTE": bool(traits & layout.MATTE),
        "TINTED": bool(traits & layout.TINTED),
        "READ_BACK": use == READ_BACK,
        "SURVEY": use == SURVEY,
        "USER_VERTEX": bool(vertex),
        "USER_GEOMETRY": bool(geometry),
        "USER_FRAGMENT": bool(fragment),
        **dict(zip(("READS_COLOR", "READS_SECONDARY", "READS_FOG"), reads, strict=True)),
        "SENDS_DISTANCES": sends_distances,
        "HAS_NORMAL": not vertex or "Normal" in lent,
        "GENERAL": False,
        "WRITES_CLIP_VERTEX": not last or last.mentions("ClipVertex"),
        "WRITES_POINT_SIZE": not last or last.mentions("PointSize"),
        "WRITES_CLIP_DISTANCE": last.mentions("ClipDistance"),
        "READS_FACING": fragment.mentions("FrontFacing"),
        "READS_CONSTANTS": any(shader.reads_constants for shader in fragment.shaders),
        "READS_PRIMITIVE": fragment.mentions("PrimitiveID"),
        "OWN_RESULT": any(shader.own_result for shader in fragment.shaders),
        "RESULTS": results[-1][0] + 1 if results else 0,
    }
    others = [("smooth", "vec4", f"coordinate{n}") for n in varying_coordinates]
    distances = [("smooth", "float", f"distance{n}") for n in shading.planes if sends_distances]
    others += [(varying.interpolation, varying.type, f"user{n}") for n, varying in enumerate(shared)]
    macros += shading.macros + texturing.macros + "".join(macro(name, value) for name, value in flags.items())
    if any(shader.flat_colors for stage in stages for shader in stage.shaders):
        macros += macro("FLAT_SHADED", True)
    if frugal and not last.mentions("ClipVertex"):
        macros += macro("CLIPPED", False) + each("EACH_CLIP_PLANE", [])
    macros += each("EACH_COORDINATE", zip(coordinates)) + each("EACH_OTHER_VARYING", others + distances)
    macros += each("EACH_UNWRITTEN", _unwritten(last, lent, coordinates)) + each("EACH_RESULT", results)
    macros += each("EACH_PASSED", [row for row in PASSED if geometry.mentions(f"In{row[0]}")])
    macros += each("EACH_SHARED_VARYING", [row[1:] for row in others[len(varying_coordinates) :]])
    for name, stage in (("EACH_VERTEX_SHARER", vertex), ("EACH_FRAGMENT_SHARER", fragment)):
        macros += each(name, zip(range(len(stage.shaders) if shared else 0)))

    every = _for_units(macros_in(macros), coordinates, texturing.units)
    shape = strokes_of(use, every, len(shading.planes))
    packing, kept, rounds = kept_macros(every) if stroked else ("", READ_BACK_TEXELS * (use == READ_BACK), 1)
    every |= macros_in(stroke_macros(use, every, shape) + packing + each("EACH_KEPT_TEXEL", zip(range(kept))))

    files = ["vertex.vert", "geometry.geom" * bool(geometry), "fragment.frag"]
    second_pass = stroked and not traits & layout.FIRST_PASS
    if second_pass:
        files[0], stages, kept = "strokes.vert", Stages(fragment=fragment), 0
    elif kept:
        files[2], stages = "", Stages(vertex=vertex)
    frames = [
        (kind, name, _lent_functions(stage, clamping))
        for kind, stage, name in zip(STAGES, stages, files, strict=True)
        if name
    ]
    detached = STAGES if stroked else () if vertex else (gl.GL_FRAGMENT_SHADER,)
    own_sources = _own_sources(stages, shared, detached, clamping)
    return Recipe(own_sources, frames, every, kept, rounds, shape if second_pass else None)

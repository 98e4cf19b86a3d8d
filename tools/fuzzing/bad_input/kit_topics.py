"""Valid calls of GLU, GLUT, the stand-in and cached functions, in the order in which a program makes them."""

from __future__ import annotations

import importlib
import inspect
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np

import immediate
from immediate import gl, glu, glut

Call = tuple[Any, ...]  # A function's name, or the function itself, and then its arguments.


class Player(Protocol):
    dice: random.Random
    turn: int  # How often the topic has been played before.
    result: Any  # Of the latest call.

    def callback(self) -> Callable[..., None]:
        """Return one that now and then raises, or makes an earlier call again."""


def _named(module: Any, prefix: str, names: str) -> list[Any]:
    return [getattr(module, prefix + name) for name in names.split()]


def _share(player: Player, names: Sequence[str], count: int) -> list[str]:
    """Return the names whose turn it is, so that a few turns reach them all."""
    chosen = [names[(player.turn * count + place) % len(names)] for place in range(count)]
    return player.dice.sample(chosen, count)


def _points(dice: random.Random, *shape: int) -> Any:
    """Points in general position, on a coarse grid, or all but on one line, at any scale."""
    points = np.random.default_rng(dice.getrandbits(32)).uniform(-1, 1, shape)
    if dice.random() < 0.4:
        points = np.rint(points * 2) / 2
    if dice.random() < 0.1:
        points[..., 1] = points[..., 0] * 0.3 + points[..., 1] * dice.choice([0, 1e-7, 1e-15])
    return points * dice.choice([1] * 20 + [1e-300, 1e-30, 1e-6, 1e6, 1e30, 1e140])


def matrices(player: Player) -> Iterator[Call]:
    given = player.dice.choice([(), (np.eye(4), np.eye(4), [0, 0, 32, 32])])
    yield "gluOrtho2D", -1, 1, -1, 1
    yield "gluPerspective", 40, 1.0, 0.1, 10
    yield "gluLookAt", 0, 0, 3, 0, 0, 0, 0, 1, 0
    yield "gluPickMatrix", 3, 3, 2, 2, *given[2:]
    yield "gluProject", 0.1, 0.2, 0.3, *given
    yield "gluUnProject", 3, 4, 0.5, *given
    yield "gluUnProject4", 3, 4, 0.5, 1, *given, *(given and (0, 1))
    yield "gluErrorString", glu.GLU_INVALID_ENUM
    yield "gluGetString", glu.GLU_VERSION
    yield "gluCheckExtension", b"GL_EXT_bgra", b"GL_EXT_bgra GL_EXT_abgr"


def images(player: Player) -> Iterator[Call]:
    dice = player.dice
    kinds = _named(gl, "GL_", "UNSIGNED_BYTE BYTE SHORT UNSIGNED_INT INT FLOAT UNSIGNED_SHORT_5_6_5 BITMAP")
    for dimensions in (1, 2, 3):
        setting = dice.choice(_named(gl, "GL_", "UNPACK_ROW_LENGTH PACK_ROW_LENGTH UNPACK_SKIP_ROWS UNPACK_SWAP_BYTES"))
        yield "glPixelStorei", setting, dice.choice([0, 1])
        format, kind = dice.choice(_named(gl, "GL_", "RGB RGBA LUMINANCE COLOR_INDEX")), dice.choice(kinds)
        data, sides = dice.randbytes(16384), [dice.choice([1, 2, 4, 4, 7]) for _ in range(dimensions)]
        start = getattr(gl, f"GL_TEXTURE_{len(sides)}D"), gl.GL_RGBA, *sides, format, kind
        yield f"gluBuild{len(sides)}DMipmaps", *start, data
        yield f"gluBuild{len(sides)}DMipmapLevels", *start, 0, 0, 1, data
        yield "gluScaleImage", format, 5, 3, kind, data, 4, 8, dice.choice(kinds), np.zeros(4096, np.uint8)


def quadrics(player: Player) -> Iterator[Call]:
    dice, quadric = player.dice, glu.gluNewQuadric()
    yield ("gluNewQuadric",)
    yield "gluQuadricCallback", quadric, glu.GLU_ERROR, player.callback()
    for _ in range(2):
        yield "gluQuadricDrawStyle", quadric, dice.choice(_named(glu, "GLU_", "FILL LINE SILHOUETTE POINT"))
        yield "gluQuadricNormals", quadric, dice.choice(_named(glu, "GLU_", "SMOOTH FLAT NONE"))
        yield "gluQuadricOrientation", quadric, dice.choice([glu.GLU_INSIDE, glu.GLU_OUTSIDE])
        yield "gluQuadricTexture", quadric, dice.randint(0, 1)
        counts = dice.randint(2, 6), dice.randint(1, 4)
        yield "gluSphere", quadric, 0.5, *counts
        yield "gluCylinder", quadric, 0.5, dice.choice([0, 0.5]), 1, *counts
        yield "gluDisk", quadric, dice.choice([0, 0.2]), 0.5, *counts
        yield "gluPartialDisk", quadric, 0.1, 0.5, *counts, 30, 200
        yield "gluDeleteQuadric", quadric
    glu.gluQuadricCallback(quadric, glu.GLU_ERROR, (errors := list[int]()).append)
    glu.gluQuadricNormals(quadric, gl.GL_SMOOTH)
    assert errors == [glu.GLU_INVALID_ENUM], "the quadric no longer works"


def polygons(player: Player) -> Iterator[Call]:
    dice, tess = player.dice, glu.gluNewTess()
    yield ("gluNewTess",)
    for which in range(glu.GLU_TESS_BEGIN, glu.GLU_TESS_COMBINE_DATA + 1):
        if dice.random() < 0.6:
            yield "gluTessCallback", tess, which, player.callback()
    for old in (False, True):
        rule = dice.randint(glu.GLU_TESS_WINDING_ODD, glu.GLU_TESS_WINDING_ABS_GEQ_TWO)
        yield "gluTessProperty", tess, glu.GLU_TESS_WINDING_RULE, rule
        yield "gluTessProperty", tess, glu.GLU_TESS_BOUNDARY_ONLY, dice.random() < 0.3
        yield "gluGetTessProperty", tess, glu.GLU_TESS_TOLERANCE, np.zeros(1)
        yield "gluTessNormal", tess, 0, 0, dice.randint(0, 1)
        yield ("gluBeginPolygon", tess) if old else ("gluTessBeginPolygon", tess, None)
        for _ in range(dice.randint(1, 3)):
            yield ("gluNextContour", tess, glu.GLU_UNKNOWN) if old else ("gluTessBeginContour", tess)
            yield from (("gluTessVertex", tess, point, point) for point in _points(dice, dice.randint(1, 7), 3))
            if not old:
                yield "gluTessEndContour", tess
        yield "gluEndPolygon" if old else "gluTessEndPolygon", tess
        if player.turn % 3 == 0:
            yield "gluDeleteTess", tess
    for which in range(glu.GLU_TESS_BEGIN, glu.GLU_TESS_COMBINE_DATA + 1):
        glu.gluTessCallback(tess, which, None)
    glu.gluTessCallback(tess, glu.GLU_TESS_VERTEX, (heard := list[int]()).append)
    glu.gluTessProperty(tess, glu.GLU_TESS_WINDING_RULE, glu.GLU_TESS_WINDING_ODD)
    glu.gluTessNormal(tess, 0, 0, 0)
    glu.gluBeginPolygon(tess)
    for number, corner in enumerate(np.eye(3)):
        glu.gluTessVertex(tess, corner, number)
    glu.gluEndPolygon(tess)
    assert sorted(heard) == [0, 1, 2], "the tessellator no longer works"


def _basis(dice: random.Random) -> tuple[Any, int, int]:
    """Return knots, and their numbers of points and order."""
    order = dice.randint(1, 4)
    count = order + dice.randint(0, 2)
    knots = np.concatenate([np.zeros(order - 1), np.linspace(0, 1, count - order + 2), np.ones(order - 1)])
    return knots * dice.choice([1] * 12 + [1e-4, 1e6, 3e38]) + dice.choice([0] * 12 + [1e3, -1e7]), count, order


def _curve(dice: random.Random, nurb: Any, kind: int, size: int) -> Call:
    knots, count, order = _basis(dice)
    points = _points(dice, count, size)
    points[-1] = points[0]
    form = dice.choice([(knots, points), (len(knots), knots, size, points, order)])
    return "gluNurbsCurve", nurb, *form, kind


def _surface(dice: random.Random, nurb: Any, kind: int, size: int) -> Call:
    (us, rows, order_u), (vs, columns, order_v) = _basis(dice), _basis(dice)
    points = _points(dice, rows, columns, size)
    in_full = len(us), us, len(vs), vs, columns * size, size, points, order_u, order_v
    return "gluNurbsSurface", nurb, *dice.choice([(us, vs, points), in_full]), kind


def _trimmed(dice: random.Random, nurb: Any) -> Iterator[Call]:
    for loop in range(dice.randint(0, 2)):
        yield "gluBeginTrim", nurb
        corners = _points(dice, 4, 2) / 2 + 0.5 if loop else np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
        corners = np.vstack([corners, corners[0]])
        yield "gluPwlCurve", nurb, *dice.choice([(corners,), (5, corners, 2)]), glu.GLU_MAP1_TRIM_2
        if dice.random() < 0.3:
            yield _curve(dice, nurb, *dice.choice([(glu.GLU_MAP1_TRIM_2, 2), (glu.GLU_MAP1_TRIM_3, 3)]))
        yield "gluEndTrim", nurb


def splines(player: Player) -> Iterator[Call]:
    dice, nurb = player.dice, glu.gluNewNurbsRenderer()
    yield ("gluNewNurbsRenderer",)
    for which in (glu.GLU_NURBS_ERROR, *dice.sample(range(glu.GLU_NURBS_BEGIN, glu.GLU_NURBS_END_DATA + 1), 4)):
        yield "gluNurbsCallback", nurb, which, player.callback()
    yield "gluNurbsCallbackData" + "EXT" * (player.turn % 2), nurb, "data"
    methods = "PATH_LENGTH PARAMETRIC_ERROR DOMAIN_DISTANCE OBJECT_PATH_LENGTH OBJECT_PARAMETRIC_ERROR"
    for name, values in {
        glu.GLU_SAMPLING_METHOD: _named(glu, "GLU_", methods),
        glu.GLU_DISPLAY_MODE: _named(glu, "GLU_", "FILL FILL OUTLINE_POLYGON OUTLINE_PATCH"),
        glu.GLU_NURBS_MODE: _named(glu, "GLU_NURBS_", "RENDERER RENDERER TESSELLATOR"),
        **dict.fromkeys(_named(glu, "GLU_", "CULLING AUTO_LOAD_MATRIX"), (0, 1)),
        **dict.fromkeys(_named(glu, "GLU_", "U_STEP V_STEP SAMPLING_TOLERANCE PARAMETRIC_TOLERANCE"), (3, 10)),
    }.items():
        yield "gluNurbsProperty", nurb, name, dice.choice(values)
    yield "gluGetNurbsProperty", nurb, glu.GLU_U_STEP, np.zeros(1, np.float32)
    yield "gluLoadSamplingMatrices", nurb, np.eye(4), np.eye(4), [0, 0, 32, 32]
    yield "gluBeginCurve", nurb
    yield _curve(dice, nurb, *dice.choice([(gl.GL_MAP1_VERTEX_3, 3), (gl.GL_MAP1_VERTEX_4, 4)]))
    yield "gluEndCurve", nurb
    yield "gluBeginSurface", nurb
    yield _surface(dice, nurb, *dice.choice([(gl.GL_MAP2_VERTEX_3, 3), (gl.GL_MAP2_VERTEX_4, 4)]))
    if dice.random() < 0.3:
        yield _surface(dice, nurb, *dice.choice([(gl.GL_MAP2_COLOR_4, 4), (gl.GL_MAP2_TEXTURE_COORD_2, 2)]))
    yield from _trimmed(dice, nurb)
    yield "gluEndSurface", nurb
    if player.turn % 3 == 0:
        yield "gluDeleteNurbsRenderer", nurb
        yield "gluBeginCurve", nurb


def _glut_arguments(player: Player, name: str) -> list[Any]:
    dice = player.dice
    queries = [value for key, value in vars(glut).items() if key.startswith("GLUT_") and type(value) is int]
    fonts = [glut.GLUT_STROKE_ROMAN] if "Stroke" in name else [glut.GLUT_BITMAP_9_BY_15, glut.GLUT_BITMAP_HELVETICA_10]
    by_name: dict[str, Sequence[Any]] = {
        **dict.fromkeys(("label", "title", "extension"), ("text", b"caf\xe9")),
        **dict.fromkeys(("function", "func"), (player.callback(),)),
        **dict.fromkeys(("query", "option_flag"), queries),
        **dict.fromkeys(("width", "height", "x", "y"), (5, 20, 40)),
        **dict.fromkeys(("slices", "stacks", "sides", "rings"), (2, 3, 5)),
        "string": ["640x480:32@60"] if "Game" in name else ["two\nlines", b"one"],
        "displayMode": ["double depth samples=2"] if "String" in name else [0, glut.GLUT_DOUBLE, glut.GLUT_MULTISAMPLE],
        "font": fonts,
        "character": [65, "g"],
        "offset": [(0, 0, 0)],
        "args": [["program", "-geometry", "30x20+1+1", "-iconic"]],
    }
    parameters = inspect.signature(getattr(glut, name)).parameters
    return [dice.choice(by_name.get(parameter, [1, 1, 2, 0])) for parameter in parameters if parameter != "keywords"]


_GLUT = [name for name in dir(glut) if name.startswith("glut") and callable(getattr(glut, name))]
_DRAWING = [name for name in _GLUT if name.startswith(("glutSolid", "glutWire", "glutBitmap", "glutStroke"))]
_WINDOWING = [name for name in _GLUT if name not in _DRAWING]


def shapes_and_fonts(player: Player) -> Iterator[Call]:
    for name in _share(player, _DRAWING, 12):
        yield name, *_glut_arguments(player, name)


def _send(kind: str, *arguments: Any) -> None:
    """Give the current GLUT window an event, as glfw would."""
    if (screen := getattr(immediate.current_canvas(), "screen", None)) and not screen.closed:
        install, handle = getattr(screen.surface.glfw, f"set_{kind}_callback"), screen.surface.handle
        install(handle, handler := install(handle, None))
        handler(handle, *arguments)


def windows(player: Player) -> Iterator[Call]:
    dice = player.dice
    heard = "Display Reshape Position Keyboard KeyboardUp Mouse Motion PassiveMotion Entry Visibility Close MenuDestroy"
    opening = [("glutInitWindowSize", 48, 40), ("glutCreateWindow", "first"), ("glutCreateMenu", player.callback())]
    yield from (*opening, ("glutAddMenuEntry", "entry", 1), ("glutAddSubMenu", "itself", 1), ("glutAttachMenu", 2))
    for more in ([("glutCreateSubWindow", 1, 2, 2, 20, 20)], [("glutCreateWindow", "second")], []):
        yield from ((f"glut{kind}Func", player.callback()) for kind in dice.sample(heard.split(), 6))
        yield from more[: dice.randint(0, 1)]
    for name in _share(player, _WINDOWING, 16) + dice.sample(["glutDestroyWindow", "glutDestroyMenu", "glutExit"], 1):
        yield name, *_glut_arguments(player, name)
        _send("cursor_enter", dice.random() < 0.8)
        _send("cursor_pos", dice.uniform(-5, 50), dice.uniform(-5, 40))
        _send("mouse_button", dice.randint(0, 1), dice.randint(0, 1), 0)
        _send("key", dice.choice([256, 257, 262]), 9, dice.randint(0, 1), 0)
        if dice.random() < 0.5:
            yield ("glutMainLoopEvent",)


def forms(player: Player) -> Iterator[Call]:
    """The functions that the stand-in wraps. With no buffer bound, pointers are arrays."""
    dice, corners = player.dice, [[0.0, 0.0, 0.0], [0.5, 0.0, 0.0], [0.5, 0.5, 0.0]]
    image, layout = np.zeros(256, np.float32), (gl.GL_RGBA, player.dice.choice([gl.GL_FLOAT, gl.GL_UNSIGNED_BYTE]))
    by_name = {
        **dict(zip(("format", "type"), layout, strict=True)),
        **dict.fromkeys(("pointer", "array", "pixels", "data", "points"), image),
        **dict.fromkeys(("x", "y", "z", "level", "border", "stride", "xoffset", "yoffset", "zoffset"), 0),
        **{"size": 3, "mode": gl.GL_TRIANGLES, "indices": [0, 1, 2], "pname": gl.GL_VIEWPORT, "buffer": None},
        **{"target": gl.GL_TEXTURE_2D, "internalformat": gl.GL_RGBA, "faces": gl.GL_FRONT, "constant": gl.GL_AMBIENT},
    }
    theirs = vars(importlib.import_module("OpenGL.GL"))
    wrapped = [name for name in dir(gl) if name.startswith("gl") and theirs.get(name) not in (None, getattr(gl, name))]
    yield "glVertexPointerf", corners
    yield "glDrawElementsui", gl.GL_TRIANGLES, [0, 1, 2]
    for name in _share(player, [name for name in wrapped if theirs[name]], 24):
        parameters = inspect.signature(theirs[name]).parameters.values()
        yield name, *(by_name.get(each.name, 2) for each in parameters if each.kind != each.VAR_KEYWORD)
    yield dice.choice(["glGenTextures", "glGetFloatv"]), 2


def buffers(player: Player) -> Iterator[Call]:
    module, data = importlib.import_module("OpenGL.arrays.vbo"), np.zeros((4, 2), np.float32)
    yield module.VBO, data, "GL_STATIC_DRAW", gl.GL_ARRAY_BUFFER, player.dice.choice([None, 32])
    vbo = player.result if isinstance(player.result, module.VBO) else module.VBO(data)
    yield from ((vbo.bind,), (vbo.__add__, 8), ("glVertexPointer", 2, gl.GL_FLOAT, 0, vbo))
    yield module.mapVBO, vbo, gl.GL_READ_WRITE
    mapped = player.result
    yield from ((vbo.set_array, data.tolist(), None), (vbo.bind,), (vbo.unbind,), (vbo.delete,))
    if isinstance(mapped, np.ndarray):
        mapped[:] = 1
    arrays = importlib.import_module("OpenGL.arrays")
    kind = player.dice.choice([arrays.ArrayDatatype, arrays.GLfloatArray, arrays.GLubyteArray])
    measures = "dataPointer voidDataPointer typedPointer from_param arrayByteCount dimensions arrayToGLType"
    yield from ((getattr(kind, name), data) for name in measures.split())
    yield from ((getattr(kind, name), data, gl.GL_INT) for name in ("asArray", "arraySize", "unitSize"))
    yield kind.zeros, (2, 3), gl.GL_INT


def shaders(player: Player) -> Iterator[Call]:
    module = importlib.import_module("OpenGL.GL.shaders")
    yield module.compileShader, "void main() { gl_Position = ftransform(); }", gl.GL_VERTEX_SHADER
    yield module.compileProgram, player.result
    extensions, values = (importlib.import_module(f"OpenGL.{name}") for name in ("extensions", "contextdata"))
    yield from ((extensions.hasExtension, name) for name in ("GL_EXT_bgra", "GL_VERSION_GL_2_0", b"GLU_EXT_none"))
    yield extensions.alternate, "glBegin", gl.glBegin
    yield from (
        (values.setValue, "key", 1, None, False),
        (values.getValue, "key", None),
        (values.delValue, "key", None),
    )
    yield values.cleanupContext, None


def recordings(player: Player) -> Iterator[Call]:
    def draw(*arguments: Any) -> None:
        glut.glutSolidSphere(0.1, 8, 8)
        callback()

    callback = player.callback()
    yield immediate.cached, draw
    cached = immediate.cached(draw, max_bytes=player.dice.choice([0, 10**5, 10**6]))
    for _ in range(8):
        yield player.dice.choice([cached] * 4 + [cached.invalidate]), player.dice.randint(0, 2)


TOPICS = [matrices, images, quadrics, polygons, splines, shapes_and_fonts, windows, recordings]
STAND_IN_TOPICS = [forms, buffers, shaders]

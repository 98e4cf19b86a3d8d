"""One seed of fuzz_bad_input.py: make spoiled calls on a canvas, and judge what each leaves behind."""

from __future__ import annotations

import collections
import contextlib
import random
import re
import reprlib
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import immediate
from fuzzing.bad_input.arguments import likely_arguments
from fuzzing.bad_input.spoilers import OwnError, spoiled
from fuzzing.bad_input.stage import SIDE, Stage, quietly, triangle
from immediate import gl
from immediate.core.state.context import current
from immediate.errors import SloppyCallWarning, leniency

# Each function under its first name, which leaves out the ARB and EXT spellings.
_BY_IDENTITY = {id(getattr(gl, name)): name for name in sorted(gl.__all__, key=len, reverse=True) if name[:2] == "gl"}
FUNCTIONS = sorted(_BY_IDENTITY.values())
NEIGHBOURS = 12
FAMILIES = 60
_CLEAR = (immediate.GLError, immediate.UnsupportedError, TypeError, ValueError, OverflowError)
_CHANGES_PROGRAM = re.compile(
    r"gl(\w*Shader|ShaderSource|(Delete|Link)(Program|Object)\w*|Bind\w*Location\w*|\w*Varyings)\("
)
_CHANGES_OBJECTS = re.compile(
    r"^gl(Delete|Bind(Buffer|Renderbuffer)|Framebuffer|Renderbuffer|Buffer|Sampler|NewList|BeginQuery|QueryCounter"
    r"|(Draw|Read)Buffer|(Copy|Compressed)?TexImage|TexBuffer|TexStorage)|<(deletes|glNewList)"
)
_MEDDLES = re.compile("<(deletes|gl)")
# What a function needs before it does its work. Most trials get that, and all get some settings at random.
_NEEDS = {
    r"Uniform|BeginTransform": "program",
    r"EndTransform": "recording",
    r"(Multi)?Draw(Arrays|Elements|Range)|ArrayElement": "arrays buffers program",
    r"Eval": "maps",
    r"Vertex[234]|Rect|Viewport|LineWidth|PointSize|Scale|Ortho|Frustum|(Load|Mult)Matrix": "spans",
    r"PopMatrix": "matrix",
    r"Framebuffer": "framebuffer",
    r"GetMultisample": "samples",
    r"(Get)?Compressed": "compressed",
    r"Unmap|FlushMapped": "mapping",
    r"End(Query|Conditional)|Unlock": "queries",
    r".*Names?$": "selection",
    r"(Tex|Sampler)(Parameter|Env|Gen)": "textures",
    r".*(Table|Filter|Histogram|Minmax)": "imaging",
    r".*Debug": "debug_output",
    r"Light|Material|Fog|ClipPlane": "lighting",
}
# Each function of a topic is followed by others, which meet the state that it has left.
_TOPICS = (
    r"gl(Get|Copy|Compressed)?(Tex(Sub)?Image([123]D)?|TexParameter.*|TexBuffer|TexStorage.*|GenerateMipmap|FramebufferTexture.*)$",
    r"gl((Get)?Pixel.*|(Draw|Read|Copy)Pixels|Bitmap|RasterPos4d|WindowPos3d|Tex(Sub)?Image2D|Accum|Clear.*)$",
    r"gl(.*(Table|Convolution|Separable|Histogram|Minmax).*|(Draw|Read|Copy)Pixels|(Copy)?Tex(Sub)?Image[12]D)$",
    r"gl(Map[12].|MapGrid.*|Eval.*|GetMap.*)$",
    r"gl(.*Pointer|InterleavedArrays|VertexAttribDivisor|(Multi)?Draw(Arrays|Elements)(Instanced)?|ArrayElement)$",
    r"gl(.*Buffer(Sub)?Data|BindBuffer.*|(Unm|M)apBuffer.*|DrawArrays|DrawElements|BeginTransformFeedback)$",
    r"gl(.*Framebuffer.*|RenderbufferStorage.*|DrawBuffers?|ReadBuffer|Clear.*|ReadPixels|Viewport|CopyTexImage2D)$",
)
_RELATED = [[name for name in FUNCTIONS if re.match(topic, name)] for topic in _TOPICS]
_IN_PRIMITIVE = re.compile(r"gl(End$|Vertices|Vertex[234]|ArrayElement|Eval[CP])")


class Wrong(Exception):
    """The library did something that it must not."""


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"array({value.dtype}, {value.shape}, {value.ravel()[:2].tolist()}...)"
    return reprlib.repr(value)


def _attempt(function: Callable[..., Any], *arguments: Any) -> bool:
    """Say whether a call was taken. It may be refused, but only in a way that names it."""
    try:
        function(*arguments)
    except OwnError:
        return False
    except _CLEAR as error:
        if not re.match(r"(gl[A-Z]\w+|shape)[(:].* \S", str(error), re.DOTALL):
            raise
        return False
    return True


def _carry_on() -> None:
    """Use whatever the calls have left, in the main ways that a program would."""
    for mode in (gl.GL_TRIANGLES, gl.GL_POINTS):
        _attempt(gl.glDrawArrays, mode, 0, 3)
    quietly(gl.glRectf, -1, -1, 1, 1)
    _attempt(gl.glBitmap, 1, 1, 0, 0, 0, 0, b"\xff")
    gl.glFlush()


def _guard_top_half() -> None:
    gl.glEnable(gl.GL_SCISSOR_TEST)
    gl.glScissor(0, 0, 2 * SIDE, SIDE)


class Trials:
    """A trial calls some functions in turn, each with bad arguments until one call is taken or `attempts` are made."""

    def __init__(self, seed: int, attempts: int, announce: Callable[[str], None]) -> None:
        self._dice, self._attempts, self._announce = random.Random(seed), attempts, announce
        self._errors = ("raise", "flag")[seed % 2]
        self._stage = Stage(self._errors)
        self._history: list[str] = []  # The settings of this trial, and the calls that may have had an effect.

    def _set(self, settings: list[str]) -> None:
        for setting in settings:
            if setting not in self._history:
                self._history.append(setting)
                quietly(self._stage.settings[setting])

    def _open_brackets(self, name: str) -> list[str]:
        dice, opened = self._dice, []
        if dice.random() < (0.8 if name == "glEndList" else 0.2):
            gl.glNewList(7, dice.choice((gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE)))
            opened.append("list")
        if dice.random() < (0.8 if _IN_PRIMITIVE.match(name) else 0.05):
            quietly(gl.glBegin, gl.GL_TRIANGLES)
            gl.glVertex2f(0, 0)
            opened.append("glBegin")
        return opened + ["cached"] * (dice.random() < 0.05)

    def _call(self, name: str, arguments: list[Any], cached: bool) -> bool:
        function = getattr(gl, name)
        if not cached:
            return _attempt(function, *arguments)

        @immediate.cached(max_bytes=self._dice.choice((0, 3000, 1 << 20)))
        def shape(*given: Any) -> None:
            function(*given)

        return _attempt(shape, *arguments) and _attempt(shape, *arguments)

    def _spoil(self, name: str, fewest: int) -> None:
        """Spoil from `fewest` to two arguments of each call."""
        dice, context = self._dice, current()
        self._set([dice.choice(needs.split()) for pattern, needs in _NEEDS.items() if re.match(pattern, name[2:])])
        brackets = self._open_brackets(name)
        for _ in range(self._attempts):
            arguments = likely_arguments(dice, self._stage, name)
            for place in dice.sample(range(len(arguments)), min(dice.choice((fewest, 1, 2)), len(arguments))):
                arguments[place] = spoiled(dice, arguments[place])
            text = f"{name}({', '.join(map(_shown, arguments))})"
            self._announce(f"{text} with {', '.join([self._errors, *brackets, *self._history])}")
            context.error = 0  # glGetError would be refused between glBegin and glEnd.
            if (self._call(name, arguments, "cached" in brackets) and not context.error) or _MEDDLES.search(text):
                self._history.append(text)
                break
        self._stage.end_brackets()
        if "list" in brackets:
            quietly(gl.glCallList, 7)
            self._stage.end_brackets()

    def _paint(self) -> tuple[int, ...]:
        gl.glColor4ubv(color := (*self._dice.randbytes(3), 255))
        triangle()
        return color

    def _play(self, names: list[str]) -> None:
        dice, stage = self._dice, self._stage
        self._history = ["stand-in"] * leniency.on
        stage.enter()
        color = self._paint()
        self._set(dice.sample(sorted(stage.settings), dice.choice((0, 0, 1, 2))))
        for name in names:
            stage.enter()
            _guard_top_half()
            self._spoil(name, int(name == names[0]))
            if (stage.canvas.read()[:SIDE] != color).any():
                raise Wrong("what was drawn before is lost")
        if "spans" in self._history:
            stage.with_spans()
        _carry_on()
        stage.leave()
        color = self._paint()
        if (stage.canvas.read() != color).any():
            raise Wrong("the canvas draws wrongly afterwards")
        with stage.canvas._backend._scope as driver:
            if code := driver.glGetError():
                raise Wrong(f"the driver refused a call with {code:#x}")
        if any(map(_CHANGES_OBJECTS.search, self._history)):
            stage.make_objects()
        if any(map(_CHANGES_PROGRAM.match, self._history)):
            stage.make_program()

    def play(self, names: list[str]) -> str:
        """Return what went wrong, if anything did."""
        try:
            self._play(names)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            place = next((frame for frame in frames[::-1] if "site-packages" not in frame.filename), frames[-1])
            self.close()
            self._stage = Stage(self._errors)
            return f"{type(error).__name__} in {place.name}: {str(error).rpartition('): ')[2][:120]}"
        return ""

    def close(self) -> None:
        self._stage.canvas.close()


def plan(seed: int, depth: int) -> Iterator[list[str]]:
    """Yield the functions of each trial. Every function comes once among its neighbours in the alphabet.

    Then a share of the families, such as glLight*v, lead `depth` trials each, and others of their topic follow them.
    """
    dice = random.Random(seed)
    for start in range(0, len(FUNCTIONS), NEIGHBOURS):
        yield dice.sample(names := FUNCTIONS[start : start + NEIGHBOURS], len(names))
    families = collections.defaultdict(list)
    for name in FUNCTIONS:
        families[re.sub(r"([1-4](x[234])?N?)?(u?[bsi]|f|d)(v?)$", r"\4", name)].append(name)
    for family in dice.sample(list(families.values()), min(len(families), FAMILIES)) * depth:
        name = dice.choice(family)
        topics = [topic for topic in _RELATED if name in topic] or [family]
        yield [name, *dice.choices(dice.choice(topics), k=4)]


@contextlib.contextmanager
def strictly(lenient: bool) -> Iterator[None]:
    """Make each warning an error, but those that the stand-in for PyOpenGL gives on purpose when it is `lenient`."""
    before, leniency.on = leniency.on, lenient
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", SloppyCallWarning)
            yield
    finally:
        leniency.on = before


def faults(seed: int, depth: int, announce: Callable[[str], None]) -> Iterator[str]:
    """Yield what went wrong in each trial that failed. `announce` has heard of its last call just before."""
    with strictly(seed % 5 == 4), contextlib.closing(Trials(seed, 8 if depth else 3, announce)) as trials:
        yield from filter(None, map(trials.play, plan(seed, depth)))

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
from fuzz_arguments import likely_arguments
from fuzz_spoilers import OwnError, spoiled
from fuzz_stage import SIDE, Stage, quietly, triangle

import immediate
from immediate import gl
from immediate.errors import SloppyCallWarning, tolerance

# Each function under its first name, which leaves out the ARB and EXT spellings.
_BY_IDENTITY = {id(getattr(gl, name)): name for name in sorted(gl.__all__, key=len, reverse=True) if name[:2] == "gl"}
FUNCTIONS = sorted(_BY_IDENTITY.values())
ATTEMPTS = 8  # In one state. A call that is refused leaves it as it was.
SLICES = 9  # This many seeds in a row call every function.
_FAMILIES = {name: re.sub(r"([1-4](x[234])?N?)?(u?[bsi]|f|d)(v?)$", r"\4", name) for name in FUNCTIONS}
_FAMILY_SIZES = collections.Counter(_FAMILIES.values())
_CLEAR = (immediate.GLError, immediate.UnsupportedError, TypeError, ValueError, OverflowError)
_CHANGES_PROGRAM = re.compile(r"Shader(Source)?$|(Delete|Link)(Program|Object)|Bind.*Location|FeedbackVaryings")
_CHANGES_OBJECTS = re.compile(
    r"gl(Delete|Bind|Framebuffer|Renderbuffer|Buffer|Sampler|NewList|BeginQuery|QueryCounter|DrawBuffer|ReadBuffer"
    r"|(Copy|Compressed)?TexImage|TexBuffer)"
)
_MEDDLES = re.compile("<(deletes|gl)")
# What a function needs before it does its work. Most trials get that, and all get some settings at random.
_NEEDS = {
    r"Uniform|BeginTransform": "program",
    r"EndTransform": "recording",
    r"(Multi)?Draw(Arrays|Elements|Range)|ArrayElement": "arrays buffers program",
    r"Eval": "maps",
    r"Framebuffer": "framebuffer",
    r"GetMultisample": "samples",
    r"(Get)?Compressed": "compressed",
    r"Unmap|FlushMapped": "mapping",
    r"End(Query|Conditional)|Unlock": "queries",
    r".*Names?$": "selection",
    r"(Tex|Sampler)(Parameter|Env|Gen)": "textures",
    r"Light|Material|Fog|ClipPlane": "lighting",
}
# Each function of a topic is followed by others, which meet the state that it has left.
_TOPICS = (
    r"gl(Get|Copy|Compressed)?(Tex(Sub)?Image([123]D)?|TexParameter.*|TexBuffer|GenerateMipmap|FramebufferTexture.*)$",
    r"gl((Get)?Pixel.*|(Draw|Read|Copy)Pixels|Bitmap|RasterPos4d|WindowPos3d|Tex(Sub)?Image2D|Accum|Clear.*)$",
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


def _mark(color: tuple[int, ...]) -> None:
    """Draw over the whole canvas, and then keep its top half from further drawing."""
    gl.glColor4ubv(color)
    triangle()
    gl.glEnable(gl.GL_SCISSOR_TEST)
    gl.glScissor(0, 0, 2 * SIDE, SIDE)


class Trials:
    def __init__(self, seed: int) -> None:
        self._dice = random.Random(seed)
        self._errors = ("raise", "flag")[seed % 2]
        self._stage = Stage(self._errors)
        self.taken: set[str] = set()

    def _prepare(self, name: str) -> list[str]:
        dice, settings = self._dice, self._stage.settings
        chosen = [dice.choice(needs.split()) for pattern, needs in _NEEDS.items() if re.match(pattern, name[2:])]
        chosen += dice.sample(sorted(settings), dice.choice((0, 0, 1, 2)))
        for setting in (chosen := list(dict.fromkeys(chosen))):
            quietly(settings[setting])
        if dice.random() < (0.8 if name == "glEndList" else 0.2):
            gl.glNewList(7, dice.choice((gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE)))
            chosen.append("list")
        if dice.random() < (0.8 if _IN_PRIMITIVE.match(name) else 0.05):
            quietly(gl.glBegin, gl.GL_TRIANGLES)
            gl.glVertex2f(0, 0)
            chosen.append("glBegin")
        return chosen

    def _call(self, name: str, arguments: list[Any], cached: bool) -> bool:
        function = getattr(gl, name)
        if not cached:
            return _attempt(function, *arguments)

        @immediate.cached(max_bytes=self._dice.choice((0, 3000, 1 << 20)))
        def shape(*given: Any) -> None:
            function(*given)

        return _attempt(shape, *arguments) and _attempt(shape, *arguments)

    def _spoil(self, name: str, spoils: int, states: list[str], announce: Callable[[str], None]) -> str:
        """Make calls until one is taken, or may have had an effect through its arguments. Return that one."""
        dice, context = self._dice, self._stage.canvas._live()
        for arguments in [likely_arguments(dice, self._stage, name) for _ in range(ATTEMPTS)]:
            for place in dice.sample(range(len(arguments)), min(dice.randint(min(spoils, 1), spoils), len(arguments))):
                arguments[place] = spoiled(dice, arguments[place])
            text = f"{name}({', '.join(map(_shown, arguments))})"
            announce(f"{text} with {', '.join(states)}")
            context.error = 0  # glGetError would be refused between glBegin and glEnd.
            if self._call(name, arguments, "cached" in states) and not context.error:
                self.taken.add(name)
                return text
            if _MEDDLES.search(text):
                return text
        return ""

    def _play(self, name: str, spoils: int, announce: Callable[[str], None]) -> None:
        dice, stage = self._dice, self._stage
        color, cached = (*dice.randbytes(3), 255), dice.random() < 0.05
        stage.enter()
        _mark(color)
        states = [self._errors, *self._prepare(name), *["cached"] * cached, *["stand-in"] * tolerance.on]
        text = self._spoil(name, spoils, states, announce)
        stage.end_brackets()
        if (stage.canvas.read()[:SIDE] != color).any():
            raise Wrong("what was drawn before is lost")
        if "list" in states:
            quietly(gl.glCallList, 7)
            quietly(gl.glEnd)
        texts = [text]
        for topic in (topic for topic in _RELATED if text and name in topic):
            for other in dice.choices(topic, k=3):
                texts.append(self._spoil(other, dice.choice((0, 2)), [*states, *filter(None, texts)], announce))
                stage.end_brackets()
        _carry_on()
        stage.leave()
        stage.enter()
        _mark(color := (*dice.randbytes(3), 255))
        stage.leave()
        if (stage.canvas.read() != color).any():
            raise Wrong("the canvas draws wrongly afterwards")
        with stage.canvas._backend._session as driver:
            if code := driver.glGetError():
                raise Wrong(f"the driver refused a call with {code:#x}")
        if any(_CHANGES_OBJECTS.match(text) or _MEDDLES.search(text) for text in texts):
            stage.make_objects()
        if _CHANGES_PROGRAM.search(text.partition("(")[0]):
            stage.make_program()

    def play(self, name: str, spoils: int, announce: Callable[[str], None]) -> str:
        """Return what went wrong, if anything did."""
        try:
            self._play(name, spoils, announce)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            place = next((frame for frame in frames[::-1] if "site-packages" not in frame.filename), frames[-1])
            self.close()
            self._stage = Stage(self._errors)
            return f"{type(error).__name__} in {place.name}: {str(error).rpartition('): ')[2][:120]}"
        return ""

    def close(self) -> None:
        self._stage.canvas.close()


def names_of(seed: int, depth: int) -> list[str]:
    """Each function of a slice comes at least once. A family, such as glLight*v, shares `depth` trials."""
    return [
        name for name in FUNCTIONS[seed % SLICES :: SLICES] for _ in range(-(-depth // _FAMILY_SIZES[_FAMILIES[name]]))
    ]


@contextlib.contextmanager
def strictly(lenient: bool) -> Iterator[None]:
    """Make each warning an error, but those that the stand-in for PyOpenGL gives on purpose when it is `lenient`."""
    before, tolerance.on = tolerance.on, lenient
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", SloppyCallWarning)
            yield
    finally:
        tolerance.on = before


def faults(seed: int, depth: int, announce: Callable[[str], None]) -> Iterator[str]:
    """Yield what went wrong in each trial that failed. `announce` has heard of its call just before."""
    with strictly(seed % 5 == 4), contextlib.closing(Trials(seed)) as trials:
        for name in names_of(seed, depth):
            if fault := trials.play(name, 2, announce):
                yield fault

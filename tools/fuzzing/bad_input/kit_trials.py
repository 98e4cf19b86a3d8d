"""One seed of fuzz_kits.py: spoil the calls of a few topics, and judge what they leave behind."""

from __future__ import annotations

import contextlib
import importlib
import itertools
import os
import random
import re
import reprlib
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import immediate
from fuzzing.bad_input.kit_topics import STAND_IN_TOPICS, TOPICS, Call, polygons, splines, windows
from fuzzing.bad_input.spoilers import Meddler, OwnError, spoiled
from immediate import gl, glu, glut
from immediate.canvas.launch import Director, launch
from immediate.errors import Error, SloppyCallWarning, leniency

_BY_NAME = {topic.__name__: topic for topic in TOPICS + STAND_IN_TOPICS}
FUNCTIONS = list(_BY_NAME)  # What --only chooses among.
SITUATIONS = ("plain",) * 4 + ("no canvas", "closed canvas", "inside glBegin", "compiling a list")
_CLEAR = (TypeError, ValueError, OverflowError, immediate.CanvasError, immediate.UnsupportedError, glu.GLUError)
_MOST_CALLBACKS = 5000  # In one sequence. A finely sampled surface would call for minutes.
_INSIDE = (os.path.dirname(immediate.__file__), os.sep + "numpy" + os.sep, os.sep + "shapely" + os.sep)


class _Impatient(Director):
    """Ends GLUT's main loop in its first turn."""

    def turn(self) -> None:
        glut.glutLeaveMainLoop()


def _described(error: BaseException) -> str:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error!s:.150} ({os.path.basename(place.filename)}:{place.lineno})"


def _is_clear(error: BaseException, name: str) -> bool:
    """A function of GLU or GLUT names itself. One of the stand-in's may leave that to a function that it calls."""
    if isinstance(error, OwnError | Error | SystemExit) or type(error).__module__ == "immediate.pyopengl.shaders":
        return True
    if name == "zeros" and isinstance(error, MemoryError):  # The program itself asks for so much.
        return True
    own = name.removesuffix("EXT") if name.startswith("glu") else r"^\w+[(:]|VBO"
    return isinstance(error, _CLEAR) and bool(re.search(own, str(error)))


def _meddles(value: Any) -> bool:
    return isinstance(value, Meddler) or (isinstance(value, list) and (not value or any(map(_meddles, value))))


class Player:
    """Plays one topic. `faults` says what has gone wrong."""

    def __init__(
        self, dice: random.Random, turn: int, functions: dict[str, Any], announce: Callable[[str], None]
    ) -> None:
        self.dice, self.turn, self._functions, self._announce = dice, turn, functions, announce
        self.result: Any = None
        self.faults: list[str] = []
        self._spoiling, self._mischief = dice.choice([0.05, 0.15, 0.4]), dice.choice([0, 0.03, 0.3])
        self._played: list[Call] = []
        self._callbacks = self._depth = 0

    def callback(self) -> Callable[..., None]:
        def callback(*arguments: Any) -> None:
            self._callbacks += 1
            if self._callbacks > _MOST_CALLBACKS or self.dice.random() < self._mischief / 3:
                raise OwnError
            if self._depth < 3 and self._callbacks < 100 and self.dice.random() < self._mischief:
                endings = [("glutDestroyWindow", self.dice.randint(1, 3)), ("glutDestroyMenu", 1), ("glutExit",)]
                self.play(self.dice.choice(self._played + (endings * 5 if glut.glutGetWindow() else [])))

        return callback

    def _spoil(self, value: Any) -> Any:
        bad = spoiled(self.dice, value)
        return self.callback() if bad is len else bad  # A function that takes other arguments is the program's fault.

    def play(self, call: Call) -> None:
        self._played.append(call)
        (function, *arguments), self.result = call, None
        name, function = (
            (function, self._functions[function]) if isinstance(function, str) else (function.__name__, function)
        )
        # glPixelStorei only sets the scene.
        while (
            arguments and name != "glPixelStorei" and self.dice.random() < self._spoiling
        ):  # That only sets the scene.
            place = self.dice.randrange(len(arguments))
            arguments[place] = self._spoil(call[1 + place])
        self._announce(f"{name}({', '.join(' '.join(reprlib.repr(value).split()) for value in arguments)})")
        self._depth += 1
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                self.result = function(*arguments)
            except (Exception, SystemExit) as error:
                # A meddler's own call may find no canvas, and numpy tells of a list that changes while it is read.
                meddled = isinstance(error, RuntimeError) and _meddles(arguments)
                self.faults += [] if meddled or _is_clear(error, name) else [_described(error)]
        self._depth -= 1
        for each in caught:  # Ours point at the program's line.
            if any(part in each.filename for part in _INSIDE):
                self.faults.append(f"warning: {each.message} ({os.path.basename(each.filename)}:{each.lineno})")

    def calm(self) -> None:
        self._mischief = self._callbacks = 0


def _fill(left: float) -> None:
    """Draw a white strip that is an eighth of the canvas wide."""
    gl.glRectf(left, -1, left + 0.25, 1)


def _check_canvas(canvas: immediate.Canvas) -> None:
    """The strip on the left was pending all along, behind a scissor. Draw another, and look at both."""
    canvas.make_current()
    for ending in (gl.glEndList, gl.glEnd, gl.glEnd, gl.glEndList):
        with contextlib.suppress(immediate.GLError):
            ending()
    gl.glRenderMode(gl.GL_RENDER)
    gl.glDisable(gl.GL_SCISSOR_TEST)
    assert canvas.read()[:, 1].all(), "what was drawn before is lost"
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)
    gl.glLoadIdentity()
    gl.glUseProgram(0)
    gl.glColor3f(1, 1, 1)
    _fill(0.75)
    assert canvas.read()[:, -2].all() and not canvas.read()[:, 1].any(), "the canvas no longer draws"


def _check_glut() -> None:
    glut.glutExit()
    assert immediate.current_canvas() is None, "a window outlives glutExit"
    glut.glutInitWindowSize(32, 32)
    glut.glutCreateWindow("after")
    glut.glutDisplayFunc(lambda: _fill(0.75))
    glut.glutMainLoopEvent()
    assert (canvas := immediate.current_canvas()) and canvas.read()[:, -2].all(), "GLUT no longer draws"


def _set_scene(situation: str, dice: random.Random) -> immediate.Canvas | None:
    if situation == "no canvas":
        return None
    canvas = immediate.headless(32, 32, launch.errors)
    _fill(-1)
    gl.glEnable(gl.GL_SCISSOR_TEST)
    gl.glScissor(8, 0, 24, 32)
    if situation == "closed canvas":
        canvas.close()
    elif situation == "inside glBegin":
        gl.glBegin(gl.GL_POINTS)
    elif situation == "compiling a list":
        gl.glNewList(1, dice.choice([gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE]))
    return canvas


def _trial(topic: Callable[[Player], Iterator[Call]], turn: int, announce: Callable[[str], None]) -> Iterator[str]:
    """Play one topic, in one situation, with or without the stand-in."""
    dice = random.Random(f"{topic.__name__} {turn}")
    leniency.on = topic in STAND_IN_TOPICS or dice.random() < 0.5
    leniency.needs_canvas, launch.errors = not leniency.on, dice.choice(("raise", "flag"))
    modules = [importlib.import_module(f"OpenGL.{name}") for name in ("GL", "GLU", "GLUT")]
    functions = {
        name: value for each in (modules if leniency.on else (gl, glu, glut)) for name, value in vars(each).items()
    }
    situation = "no canvas" if topic is windows else dice.choice(SITUATIONS)
    states = ", ".join([situation, launch.errors, *["stand-in"] * leniency.on])
    player = Player(dice, turn, functions, lambda call: announce(f"{call} with {states}"))
    canvas = _set_scene(situation, dice)
    try:
        for call in topic(player):
            # Programs also forget calls of a protocol, and repeat them.
            for _ in range(dice.choices((0, 1, 2), (topic in (polygons, splines), 40, 1))[0]):
                player.play(call)
                while player.faults:
                    yield player.faults.pop()
        player.calm()
        if canvas and not canvas.closed:
            _check_canvas(canvas)
        elif topic is windows:
            _check_glut()
    except Exception as error:
        yield f"afterwards, {_described(error)}"
    finally:
        player.calm()
        glut.glutExit()
        while canvas := immediate.current_canvas():
            canvas.close()


def _print_unless_planted(kind: type[BaseException], error: BaseException, trace: Any) -> None:
    """With real windows, GLUT prints a callback's exception and goes on."""
    if kind is not OwnError:
        traceback.print_exception(error)


def faults(seed: int, depth: int, announce: Callable[[str], None]) -> Iterator[str]:
    """Play each topic `depth` times, and yield what goes wrong. `announce` hears of each call just before it."""
    launch.headless, launch.director = not os.environ.get("FUZZ_REAL_WINDOWS"), _Impatient()
    immediate.install()
    warnings.simplefilter("ignore", SloppyCallWarning)
    sys.excepthook = _print_unless_planted
    for turn, name in itertools.product(range(seed * depth, (seed + 1) * depth), FUNCTIONS):
        yield from _trial(_BY_NAME[name], turn, announce)

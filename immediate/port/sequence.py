"""Put a frame in order: each object's own lines, and between them the state that changes."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence

from immediate.binding.arguments import Array
from immediate.export.cameras import last_shared
from immediate.port import matrices, settings
from immediate.port.cameras import Cameras
from immediate.port.files import Files
from immediate.port.functions import Line, Slot, Use, set_uniforms, slot
from immediate.port.literals import color, number, string
from immediate.port.objects import Object
from immediate.port.parts import Part
from immediate.port.settings import Setting
from immediate.port.steps import Clear

_MOST_CHANGES = 3  # A uniform that has more values in a frame belongs to the objects, not to the scene.
_MOST_SWITCHES = 12  # And so does a setting that changes more often.


def _text(line: Line) -> str:
    return "".join(piece if isinstance(piece, str) else piece.outside for piece in line)


def _switches(wanted: Iterable[Sequence[Setting]]) -> Counter[str]:
    """Count how often each setting changes."""
    codes: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for setting in itertools.chain.from_iterable(wanted):
        counts[setting.key] += codes.get(setting.key, setting.code) != setting.code
        codes[setting.key] = setting.code
    return counts


def _with_slot(key: str, code: str) -> Line:
    target, assigns, value = code.partition(" = ")
    return (
        (target, assigns, slot(key.removeprefix("fbo."), f"({value})" if value[-1] != ")" and "," in value else value))
        if assigns
        else (code,)
    )


class FrameWriter:
    """`lines` has the body of the frame's function, with a use in place of each call."""

    def __init__(self, steps: Sequence[Object | Clear], size: tuple[int, int], deep: bool, stencilled: bool) -> None:
        parts = [part for step in steps if isinstance(step, Object) for part in step.parts]
        self.files, self.cameras = Files(), Cameras(parts)
        self.lines: list[str | Use] = []
        self._whole, self._deep, self._stencilled = (0, 0, *size), deep, stencilled
        self._values: dict[int, dict[str, str]] = {}  # Of each look's uniforms.
        looks = {(id(part.look), self.files.program(part)): part for part in parts}
        every = {(program, *each) for (_, program), part in looks.items() for each in self._uniforms(part).items()}
        counts = Counter(each[:2] for each in every)
        self._restless: set[Hashable] = {key for key, count in counts.items() if count > _MOST_CHANGES}
        # The last frame leaves its state behind, so only what never changes can be taken for granted.
        wanted = [self._settings(part) for part in looks.values()]
        wanted += [self._settings(step) for step in steps if isinstance(step, Clear)]
        self._changing = {setting.key for some in wanted for setting in some if not setting.initial}
        switches = _switches(map(self._settings, parts))
        self._restless |= {key for key, count in switches.items() if count > _MOST_SWITCHES}
        self._state: dict[Hashable, str] = {}
        for step in steps:
            if isinstance(step, Clear):
                self._clear(step)
            else:
                self._object(step)

    def _uniforms(self, part: Part) -> dict[str, str]:
        if id(part.look) not in self._values:
            self._values[id(part.look)] = {name: self.cameras.value(part, value) for name, value in part.look.uniforms}
        return self._values[id(part.look)]

    def _settings(self, step: Part | Clear) -> list[Setting]:
        if isinstance(step, Part):
            return [
                *settings.boxes(step.look.viewport, step.look.scissor or self._whole, self._whole),
                *step.look.settings,
            ]
        found = list(settings.boxes(None, step.scissor or self._whole, self._whole))
        if step.color is not None or (step.depth is not None and self._deep):
            colors = (False,) * 4 if step.color is None else step.color_mask
            found += settings.masks(colors, step.depth is not None if self._deep else None)
        return found + [settings.stencil_mask(step.stencil_mask)] * (step.stencil is not None and self._stencilled)

    def _is_news(self, key: Hashable, value: str) -> bool:
        news, self._state[key] = self._state.get(key) != value, value
        return news

    def _changes(self, wanted: Iterable[Setting]) -> Iterator[str]:
        for setting in wanted:
            if setting.key in self._changing and self._is_news(setting.key, setting.code):
                yield from setting.code.split("\n")

    def _paragraph(self, lines: Sequence[str]) -> None:
        if lines and self.lines and isinstance(self.lines[-1], Use):
            self.lines.append("")
        self.lines += lines

    def _clear(self, clear: Clear) -> None:
        lines = list(self._changes(self._settings(clear)))
        if clear.color is not None or (clear.depth is not None and self._deep):
            arguments = [] if clear.color is None else [color(clear.color)[1:-1]]
            arguments += [] if clear.depth in (None, 1) else [f"depth={number(clear.depth or 0)}"]
            lines.append(f"ctx.clear({', '.join(arguments)})")
        if clear.stencil is not None and self._stencilled:
            lines += [
                f'call_gl(ctx, "glClearStencil", {clear.stencil})',
                'call_gl(ctx, "glClear", GL_STENCIL_BUFFER_BIT)',
            ]
        self._paragraph(lines)

    def _prepare(self, parts: Sequence[Part]) -> None:
        """Before the call, set the state of the scene as the object first needs it."""
        wanted: dict[str, Setting] = {}
        uniforms: dict[str, dict[str, str]] = {}
        for part in parts:
            wanted |= {each.key: each for each in self._settings(part) if each.key not in wanted}
            program = self.files.program(part)
            uniforms[program] = self._uniforms(part) | uniforms.get(program, {})
        lines = list(self._changes(each for key, each in wanted.items() if key not in self._restless))
        for program, values in uniforms.items():
            steady = [(name, text) for name, text in values.items() if (program, name) not in self._restless]
            if news := [(name, text) for name, text in steady if self._is_news((program, name), text)]:
                lines.append(_text(set_uniforms(f"program(ctx, {string(program)})", news)))
        self._paragraph(lines)

    def _placings(self, parts: Sequence[Part]) -> tuple[str, list[Slot]]:
        """Return the matrix that the object is called with, and each part's."""

        def within(base: Array) -> list[str]:
            found = (matrices.relative(part.modelview, base, "modelview", self.cameras.thorough) for part in parts)
            return [
                text or self.cameras.modelview(part, part.modelview) for part, text in zip(parts, found, strict=True)
            ]

        bases = [parts[0].modelview]
        if any(part.modelview.tobytes() != bases[0].tobytes() for part in parts):
            bases.insert(0, last_shared([part.matrices for part in parts]))
        base, texts = min(
            ((base, within(base)) for base in bases), key=lambda each: sum(map(matrices.roughness, each[1]))
        )
        outer = self.cameras.modelview(parts[0], base)
        if not any(text.startswith("modelview") for text in texts):
            outer = ""
        outside = [matrices.product(outer, text[12:]) if text.startswith("modelview") else text for text in texts]
        return outer, [Slot("modelview", *pair) for pair in zip(texts, outside, strict=True)]

    def _object(self, drawn: Object) -> None:
        self._prepare(drawn.parts)
        modelview, placings = self._placings(drawn.parts)
        lines: list[Line] = []
        given: dict[Hashable, object] = {}  # What the function has set by now.

        def is_first(key: Hashable, value: object) -> bool:
            first, given[key] = given.get(key) != value, value
            return first

        for part, placing in zip(drawn.parts, placings, strict=True):
            program = self.files.program(part)
            for setting in self._settings(part):
                if setting.key not in self._restless:
                    lines += [(text,) for text in self._changes([setting])]
                elif is_first(setting.key, setting.code):
                    self._state[setting.key] = setting.code
                    lines += [_with_slot(setting.key, text) for text in setting.code.split("\n")]
            if is_first("program", program):
                lines.append(("shaders = program(ctx, ", slot("program_name", string(program)), ")"))
            own = {part.look.sources.modelview: placing} if part.look.sources.modelview else {}
            own |= {name: slot(name, text) for name, text in part.constants.items()}
            for name, text in self._uniforms(part).items():
                if (program, name) in self._restless or self._is_news((program, name), text):
                    own[name] = slot(name, text)
            if values := [(name, value) for name, value in own.items() if is_first((program, name), value)]:
                lines.append(set_uniforms("shaders", values))
            for map in part.look.maps:
                if is_first(map.unit, map):
                    image = slot("image", string(self.files.picture(map.picture, part.owner.shape or drawn.name)))
                    arguments = "".join(f", {argument}" for argument in map.arguments)
                    lines.append((f"{map.loader}(ctx, ", image, f"{arguments}).use({map.unit})"))
            lines.append(("mesh(shaders, ", slot("mesh_name", string(self.files.mesh(part.mesh))), ").render()"))
        placed = any(part.look.sources.modelview for part in drawn.parts)
        self.lines.append(Use(drawn.name, drawn.parts[0].owner.line, modelview * placed, lines))

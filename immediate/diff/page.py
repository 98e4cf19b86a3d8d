"""Fill in page.html."""

from __future__ import annotations

import base64
import functools
import io
import shlex

from PIL import Image

from immediate.binding.arguments import Array
from immediate.diff.sides import Request, Side
from immediate.diff.verdict import Verdict
from immediate.markup import Markup, fill

_fill = functools.partial(fill, "immediate.diff")
_LONGEST_NAME = 300
_KEY = "red: different; blue: within the tolerance"


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME]}…"


def _figure(name: str, picture: Array | None, alt: str, note: str) -> Markup:
    if picture is None:
        return _fill("gap", name=name)
    png = io.BytesIO()
    Image.fromarray(picture).save(png, "PNG")
    height, width = picture.shape[:2]
    data = Markup(base64.b64encode(png.getvalue()).decode())
    return _fill("figure", name=name, png=data, width=width, height=height, alt=alt, note=note)


def _picture(side: Side) -> Markup:
    picture = side.account.picture
    size = "" if picture is None else f"{picture.shape[1]}\N{MULTIPLICATION SIGN}{picture.shape[0]}"
    return _figure(side.name, picture, f"{side.moment.capitalize()}, as {side.name} drew it", f"{side.moment}, {size}")


def _timing(side: Side, slowest: float) -> Markup:
    if side.milliseconds is None:
        return _fill("untimed")
    low, high = side.middle_half
    spread = f"Frames timed: {len(side.account.laps)}. The middle half took {low:.2f} to {high:.2f} ms."
    if side.account.redrawn:
        spread += " The program stopped drawing, so it was asked to redraw for the timing."
    share = f"{side.milliseconds / slowest:.3f}"
    return _fill("timing", milliseconds=f"{side.milliseconds:.2f}", share=share, spread=spread)


def _run(side: Side, slowest: float) -> Markup:
    account = side.account
    facts = {
        "Library": account.library,
        "Renderer": account.renderer,
        "Context": account.version,
        "Window title": _shortened(account.title),
        "Virtual clock": f"{account.seconds:.6f} s" if account.frame else "",
    }
    streams = {"stderr": side.ending.stderr, "stdout": side.ending.stdout}
    return _fill(
        "run",
        name=side.name,
        problem=_fill("problem", text=side.trouble) if side.trouble else "",
        timing=_timing(side, slowest),
        facts=[_fill("fact", name=name, text=text) for name, text in facts.items() if text],
        streams=[
            _fill("stream", name=name, text=text.replace("\r\n", "\n"), open="open" if side.trouble else "")
            for name, text in streams.items()
            if text
        ],
    )


def render(request: Request, sides: tuple[Side, Side], verdict: Verdict) -> str:
    comparison = verdict.comparison
    difference, summary = (None, "") if comparison is None else (comparison.image(), comparison.summary)
    slowest = max(side.milliseconds or 0 for side in sides)
    commands = [["-m"] * request.module + request.words, *filter(None, [request.against])]
    return _fill(
        "page",
        program=" against ".join(_shortened(words[0]) for words in filter(None, (request.words, request.against))),
        commands=[_fill("command", words=shlex.join(words)) for words in commands],
        method=_fill("two_programs" if request.against else "two_libraries"),
        outcome=verdict.outcome,
        heading=verdict.outcome.capitalize(),
        reasons=[_fill("sentence", text=reason) for reason in verdict.reasons],
        figures=[
            *map(_picture, sides),
            _figure("Difference", difference, f"Where the pictures differ. {summary}", _KEY),
        ],
        speed=_fill("sentence", text=verdict.speed) if verdict.speed else "",
        runs=[_run(side, slowest) for side in sides],
    )

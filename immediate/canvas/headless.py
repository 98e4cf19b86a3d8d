"""A canvas with no display, on the best device or a chosen one."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack

from immediate.canvas import offscreen
from immediate.canvas.base import Canvas, ErrorMode, check_options, group_to_join, trying_contexts
from immediate.canvas.offscreen import OffscreenContext
from immediate.canvas.owned import OwnedCanvas
from immediate.core.device.software import is_software
from immediate.core.device.target import Visual
from immediate.errors import CanvasError


def _usable(notes: list[str]) -> Iterator[tuple[int, OffscreenContext]]:
    """Yield a context on each device that can make one, for the caller to release. Note what each device is."""
    for number, display in enumerate(offscreen.kind.displays()):
        try:
            context = offscreen.kind.open(display, None)
        except CanvasError as error:
            notes.append(f"device {number}: {error}")
        else:
            notes.append(f"device {number}: {context.renderer}")
            yield number, context


def devices() -> dict[int, str]:
    """Return the renderer name of each usable device, by its number for `headless(device=...)`."""
    found = {}
    with trying_contexts():
        for number, context in _usable([]):
            found[number] = context.renderer
            context.release()
    return found


def _matches(wanted: int | str | None, number: int, renderer: str) -> bool:
    if wanted is None:
        return not is_software(renderer)
    return int(wanted) == number if str(wanted).isdecimal() else str(wanted).lower() in renderer.lower()


def open_device(wanted: int | str | None = None, share: OffscreenContext | None = None) -> OffscreenContext:
    """Make a context on the device that `headless` describes, and make it current.

    One that has the objects of `share` is on that one's device, which must match `wanted` if that is given.
    """
    if share is None:
        context = _choose_device(os.environ.get("IMMEDIATE_DEVICE") or None if wanted is None else wanted)
    elif wanted is None or _matches(wanted, list(offscreen.kind.displays()).index(share.display), share.renderer):
        context = offscreen.kind.open(share.display, share)
    else:
        raise CanvasError(
            f"two devices cannot share objects, and `share` is on {share.renderer}, not on device {wanted!r}; "
            "leave `device` out"
        )
    context.activate()
    return context


def _choose_device(wanted: int | str | None) -> OffscreenContext:
    notes: list[str] = []
    passed_over = []
    try:
        for number, context in _usable(notes):
            if _matches(wanted, number, context.renderer):
                return context
            passed_over.append(context)
        if wanted is None and passed_over:
            return passed_over.pop(0)
    finally:
        for context in passed_over:
            context.release()
    api = offscreen.kind.name
    found = "; ".join(notes) or f"{api} lists no devices"
    if wanted is not None:
        raise CanvasError(f"no usable {api} device matches {wanted!r} ({found})")
    raise CanvasError(f"no {api} device can draw ({found}); {offscreen.kind.install}")


def headless(
    width: int,
    height: int,
    errors: ErrorMode = "raise",
    samples: int = 0,
    *,
    device: int | str | None = None,
    share: Canvas | None = None,
) -> Canvas:
    """Make a canvas that needs no display, with RGBA8 colour, 24-bit depth and 8-bit stencil.

    `device` is a number from `devices()` or part of a renderer's name, and defaults to the environment
    variable IMMEDIATE_DEVICE. Without either, the first hardware GPU is used, or else a software renderer.
    `share` is another canvas, whose device, textures, display lists, buffers and programs the new one then shares.
    """
    check_options("headless", errors, width=width, height=height, samples=samples)
    with trying_contexts(), ExitStack() as undo:
        group = group_to_join("headless", share, on_screen=False)
        context = open_device(device, share._offscreen if share else None)
        undo.callback(context.release)
        size, load = (int(width), int(height)), offscreen.kind.load_function
        canvas = OwnedCanvas(undo, load, context.activate, size, errors, Visual(int(samples)), group)
        canvas._offscreen, canvas._is_asked_for, canvas._has_swaps = context, True, False
        return canvas

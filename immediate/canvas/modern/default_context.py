"""Hear of the contexts that moderngl finds by itself, so that what is done through them cannot disturb a canvas.

`moderngl.get_context` and `create_context` keep the last context in a store, which this replaces.
"""

from __future__ import annotations

import traceback
from threading import get_ident
from types import CodeType
from typing import Any

import moderngl

from immediate.binding.c_entry import callees
from immediate.canvas import native
from immediate.canvas.base import Canvas, roster
from immediate.canvas.modern.guests import guest_of, is_translated
from immediate.canvas.modern.twins import is_released
from immediate.core.draw.causes import LIBRARY

_MODULE = vars(moderngl)


def _owner() -> Canvas | None:
    """Return the canvas that takes the current native context for its own."""
    handle = (binding := native.current_binding()) and binding.context
    return next((c for c in reversed(roster.stack()) if c._handle == handle and not c._backend.borrowed), None)


def _guard(owner: Canvas) -> None:
    for canvas in owner._neighbors():
        canvas._backend.framebuffer.scope.lend()


class _Store:
    def __init__(self, ctx: Any) -> None:
        self.ctx = ctx

    @property
    def default_context(self) -> Any:
        canvas = roster.current()
        if canvas and canvas._guest and canvas in canvas._guest.blocks:
            return canvas._guest.ctx
        if is_released(self.ctx):
            return None
        guest, owner = guest_of(self.ctx), _owner()
        if guest and not guest.outlives and (guest.ended or (owner and owner not in guest.canvases)):
            return None  # Its calls would go to another canvas.
        if owner and not is_translated(self.ctx):  # Its calls reach this native context, wherever it was made.
            _guard(owner)
        return self.ctx

    @default_context.setter
    def default_context(self, ctx: Any) -> None:
        self.ctx = ctx
        if ctx is None or not (binding := native.current_binding()):
            return
        ctx._handle, ctx._translated = binding.context, get_ident() in callees
        if (owner := _owner()) and not (ctx._translated or owner._guest_for(ctx)):
            _guard(owner)


def _names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names_in(each) for each in code.co_consts if isinstance(each, CodeType)))


def _will_attach() -> bool:
    """Say whether the code that is running calls `immediate.attach` anywhere. That call comes too late to tell."""
    codes = [
        frame.f_code for frame, _ in traceback.walk_stack(None) if not frame.f_code.co_filename.startswith(LIBRARY)
    ]
    return {"immediate", "attach"} <= set().union(*map(_names_in, codes))


def _init_context(loader: Any = None, real: Any = _MODULE["init_context"]) -> None:
    owner = None if loader else _owner()
    # An old program that uses moderngl through the vendor library counts on one state for both, as on any driver.
    apart = owner and (owner._is_asked_for or get_ident() not in callees or (owner._has_loop and _will_attach()))
    if owner and apart and not owner._backend.capabilities.embedded:
        _store.ctx = owner._own_guest("get_context").ctx
    else:
        real(loader)


_store = _MODULE["_store"] = _Store(_MODULE["_store"].default_context)
_MODULE["init_context"] = _init_context

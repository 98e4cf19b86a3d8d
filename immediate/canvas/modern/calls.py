"""Stand before each of moderngl's calls, once a canvas has a guest. Calls in any other context pass straight through.

A call first finds its native context current, and the old draws that came before it submitted. So order is kept, and
moderngl's objects work outside a block too.
"""

from __future__ import annotations

import contextlib
import functools
import inspect
import types
from collections.abc import Callable
from threading import get_ident
from typing import Any

import moderngl

from immediate.canvas.modern.consequences import Hook, hooks_by_name
from immediate.canvas.modern.framebuffers import screen_of
from immediate.canvas.modern.guests import Guest, Home, guest_of, is_translated
from immediate.canvas.modern.textures import TARGETS, texture_name
from immediate.canvas.modern.twins import is_released, share_of
from immediate.core.collector import in_finalizer
from immediate.errors import CanvasError, UnsupportedError

Function = Callable[..., Any]

_OBJECTS = "Buffer ComputeShader Framebuffer Program Query Renderbuffer Sampler Scope VertexArray".split()
_CLASSES: list[type] = [*TARGETS, *(getattr(moderngl, name) for name in _OBJECTS)]
_CLASSES += [moderngl.Context, moderngl.Uniform, moderngl.UniformBlock, vars(moderngl)["StorageBlock"]]
# The properties whose getters ask the driver, or answer from what the old side may have changed.
_ASKING = """anisotropy binding bits compare_func elapsed error filter info label line_width patch_vertices point_size
    primitives repeat_x repeat_y repeat_z swizzle value Query.samples""".split()
_MAY_CHANGE = ("size", "width", "height", "components", "dtype")  # Of an object that has twins.
_PLAIN = "Context.__enter__ Context.__exit__ Context.gc_mode Context.debug_scope Buffer.bind Buffer.assign".split()
_NO_CHANGE = contextlib.nullcontext()
_RELEASED = types.SimpleNamespace(release=lambda: None)


def aim(guest: Guest, screen: Any) -> None:
    """Let a canvas be moderngl's screen."""
    ctx, earlier, guest.screen = guest.ctx, guest.screen, screen
    if not guest.outlives:
        ctx._screen = screen
    if ctx.fbo is earlier or (is_released(ctx.fbo) and not guest.outlives):
        guest.use(screen)


def _catch_up(guest: Guest, canvas: Home) -> None:
    context = canvas._take()
    guest.flush()
    context.backend.activate()
    while guest.outdated:
        twin, _kept = guest.outdated.popitem()
        twin.follow_old()
    if context.backend.framebuffer.target and (screen := screen_of(guest, canvas, context)) is not guest.screen:
        aim(guest, screen)
    if guest.garbage:
        guest.collect()


def visit(guest: Guest, canvas: Home, function: Function, /, *arguments: Any, **keywords: Any) -> Any:
    """Call a function that uses moderngl, for one of the guest's canvases."""
    if guest.caller == get_ident():
        return function(*arguments, **keywords)
    canvas._take()
    with _NO_CHANGE if canvas._is_current() else canvas._visiting():
        guest.caller = get_ident()
        try:
            _catch_up(guest, canvas)
            return function(*arguments, **keywords)
        finally:
            guest.caller = None


def _wrapped(name: str, real: Function, hook: Hook | None) -> Function:
    @functools.wraps(real)
    def call(self: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if (guest := guest_of(self)) is None:
            return real(self, *arguments, **keywords)
        function = functools.partial(hook, guest, real) if hook else real
        if guest.canvases:
            try:
                return visit(guest, guest.home(), function, self, *arguments, **keywords)
            except CanvasError as error:
                raise (error if guest.caller else type(error)(f"moderngl's {name}: {error}")) from None
        if guest.ended:
            raise CanvasError(f"moderngl's {name}: its canvas is closed, or its context has been released")
        if guest.garbage:
            guest.collect()
        return real(self, *arguments, **keywords)

    return call


def _let_go(guest: Guest, real: Function, modern: Any) -> None:
    """Have the driver's object deleted, unless a claim decides that."""
    native, modern.mglo = modern.mglo, _RELEASED
    real(modern)
    if vars(modern).pop("_share", None) is None and not guest.ended:
        guest.discard(native.release)


def _releasing(real: Function) -> Function:
    @functools.wraps(real)
    def release(self: Any) -> None:
        if (guest := guest_of(self)) is None or is_released(self):
            real(self)
            return
        _let_go(guest, real, self)
        if guest.canvases and not (guest.caller or in_finalizer() or guest.is_busy()):
            with contextlib.suppress(CanvasError):  # Another thread has the canvas, and will delete it.
                visit(guest, guest.home(), lambda: None)
        elif guest.outlives and not (guest.canvases or guest.ended):
            guest.collect()

    return release


def _releasing_context(real: Function) -> Function:
    @functools.wraps(real)
    def release(self: Any) -> None:
        if guest := guest_of(self):
            guest.end()
        real(self)

    return release


def _finalizing(real: Function, release: Function) -> Function:
    """A finaliser may run at any time and on any thread, so it must not reach the driver."""

    def finalize(self: Any) -> None:
        if not hasattr(self, "ctx") or (guest := guest_of(self)) is None:
            real(self)
        elif share := share_of(self):
            if self.ctx.gc_mode is None and share.names and not guest.ended:  # moderngl would keep it too.
                guest.kept.append(share)
        elif self.ctx.gc_mode != "auto" or getattr(self, "_is_reference", False):
            real(self)
        elif not is_released(self):
            _let_go(guest, release, self)

    return finalize


def _following(name: str, real: Function) -> Function:
    """Return a getter that goes to the driver only if the old side may have changed its answer."""
    asking = _wrapped(name, real, None)

    def get(self: Any) -> Any:
        return (asking if share_of(self) and self.ctx._guest.outdated else real)(self)

    return get


def _numbering(real: Function) -> Function:
    """Programs give `texture.glo` to glBindTexture. So let it be the texture's old name too, if that is free."""

    def get(self: Any) -> Any:
        number, guest = real(self), guest_of(self)
        if guest and guest.canvases and not (guest.caller or share_of(self) or is_released(self)):
            canvas = guest.home()
            if canvas._is_current() and not is_translated(guest.ctx) and canvas._share_group.textures.is_free(number):
                with contextlib.suppress(UnsupportedError):
                    visit(guest, canvas, texture_name, guest, canvas._take(), self, number)
        return number

    return get


@functools.cache
def install() -> None:
    hooks = hooks_by_name()
    for kind in _CLASSES:
        members = dict(vars(kind))
        for short, member in members.items():
            name = f"{kind.__name__}.{short}"
            if name in _PLAIN or (short.startswith("_") and short not in ("__enter__", "__exit__")):
                continue
            if short == "release":
                member = (_releasing_context if kind is moderngl.Context else _releasing)(member)
            elif isinstance(member, property) and member.fget:
                get: Function = _following(name, member.fget) if short in _MAY_CHANGE else member.fget
                get = _wrapped(name, get, None) if short in _ASKING or name in _ASKING else get
                get = _numbering(get) if short == "glo" and kind in TARGETS else get
                member = property(get, member.fset and _wrapped(name, member.fset, hooks.get(name)))
            elif inspect.isfunction(member):
                member = _wrapped(name, member, hooks.get(name))
            setattr(kind, short, member)
        if "__del__" in members and kind is not moderngl.Context:
            kind.__del__ = _finalizing(members["__del__"], members["release"])  # type: ignore[attr-defined]

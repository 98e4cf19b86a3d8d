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

from immediate.canvas.modern.framebuffers import resolved_screen, screen_of
from immediate.canvas.modern.guests import Guest, Home, guest_of, is_translated
from immediate.canvas.modern.textures import TARGETS, texture_name
from immediate.canvas.modern.twins import is_released, share_of
from immediate.core.collector import in_finalizer
from immediate.errors import CanvasError, UnsupportedError
from immediate.generated import constants as gl

Hook = Callable[..., Any]  # Takes the guest, moderngl's own function, and the call's arguments.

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


def visit(guest: Guest, canvas: Home, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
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


def _wrapped(name: str, real: Callable[..., Any], hook: Hook | None) -> Callable[..., Any]:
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


def _twins(modern: Any) -> list[Any]:
    return list(share.twins) if (share := share_of(modern)) else []


def _tell_old_side(guest: Guest, modern: Any, start: int = 0, size: int = -1) -> None:
    for twin in _twins(modern):
        twin.follow_modern(start, size)


def _note_edit(guest: Guest) -> None:
    """Texels may have changed, which the canvases that share them must hear of."""
    backend = guest.home()._backend
    backend.textures.edits += 1
    backend.framebuffer.scope.shared.generation += 1
    backend.framebuffer.scope.used = True


def _paint(guest: Guest, target: Any, clears: bool = False) -> None:
    """moderngl is about to change the pixels of a framebuffer."""
    canvas = guest.home()
    framebuffers, watcher = canvas._backend.framebuffer, canvas._backend.watcher
    if canvas._take().compiling is not None:
        raise CanvasError("a display list or a cached function cannot record this; draw it before or after")
    for twin in _twins(target):
        twin.follow_old()
    on_canvas = isinstance(target, moderngl.Framebuffer) and guest.screen is not None and target.glo == guest.screen.glo
    if on_canvas and clears and framebuffers.before_clear:
        framebuffers.before_clear()
        canvas._backend.activate()
    if on_canvas and (framebuffers.draws_front or not framebuffers.double):
        framebuffers.front_changed = True
    if watcher:
        watcher.modern_ran(on_canvas)
    _note_edit(guest)


def _read_storage(guest: Guest) -> None:
    for (_, method, _), buffer in guest.bound.items():
        if method == "bind_to_storage_buffer":
            _tell_old_side(guest, buffer)


def _render(guest: Guest, real: Hook, array: Any, *arguments: Any, **keywords: Any) -> None:
    _paint(guest, array.scope._framebuffer if array.scope else guest.ctx.fbo)
    real(array, *arguments, **keywords)
    _read_storage(guest)


def _compute(guest: Guest, real: Hook, *arguments: Any, **keywords: Any) -> None:
    real(*arguments, **keywords)
    _note_edit(guest)
    _read_storage(guest)


def _clear(guest: Guest, real: Hook, owner: Any, *arguments: Any, **keywords: Any) -> None:
    _paint(guest, getattr(owner, "fbo", owner), clears=True)
    real(owner, *arguments, **keywords)


def _copy_framebuffer(guest: Guest, real: Hook, ctx: Any, dst: Any, src: Any) -> None:
    _paint(guest, dst)
    _prepare_read(guest, src)
    real(ctx, dst, src)
    _tell_old_side(guest, dst)


def _collect(guest: Guest, real: Hook, ctx: Any) -> Any:
    with guest.deleting():
        return real(ctx)


def _use_framebuffer(guest: Guest, real: Hook, framebuffer: Any) -> None:
    for twin in _twins(framebuffer):
        twin.follow_old()
    real(framebuffer)
    if (attachment := guest.home()._attachment) and not guest.blocks:
        attachment.follow(framebuffer)


def _prepare_read(guest: Guest, framebuffer: Any) -> None:
    for twin in _twins(framebuffer):
        twin.follow_old()
    guest.home()._backend.framebuffer.was_read |= framebuffer is guest.screen


def _read(guest: Guest, real: Hook, framebuffer: Any, *arguments: Any, **keywords: Any) -> Any:
    _prepare_read(guest, framebuffer)
    context, driver = guest.home()._take(), guest.driver
    if framebuffer is not guest.screen or context.backend.framebuffer.target:
        # A window resolves its samples when it is read, so a canvas must too.
        resolves = framebuffer is guest.screen and framebuffer.samples
        return real(resolved_screen(guest, context) if resolves else framebuffer, *arguments, **keywords)
    # Here both sides have the one framebuffer, and moderngl would leave its own choice of read buffer in it.
    earlier = driver.integer(gl.GL_READ_FRAMEBUFFER_BINDING)
    driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, framebuffer.glo)
    buffer = driver.integer(gl.GL_READ_BUFFER)
    try:
        return real(framebuffer, *arguments, **keywords)
    finally:
        driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, framebuffer.glo)
        driver.glReadBuffer(buffer)
        driver.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, earlier)


def _read_into(
    guest: Guest, real: Hook, framebuffer: Any, buffer: Any, viewport: Any = None, *arguments: Any, **keywords: Any
) -> None:
    _prepare_read(guest, framebuffer)
    _read(guest, real, framebuffer, buffer, viewport or (0, 0, *framebuffer.size), *arguments, **keywords)
    _tell_old_side(guest, buffer)


def _changing(parameter: str) -> Hook:
    """Return the hook for a function that changes the object, or the objects, in one of its parameters."""

    def hook(guest: Guest, real: Hook, *arguments: Any, **keywords: Any) -> Any:
        result = real(*arguments, **keywords)
        place = real.__code__.co_varnames.index(parameter)
        changed = arguments[place] if place < len(arguments) else keywords[parameter]
        for each in changed if isinstance(changed, list | tuple) else [changed]:
            _tell_old_side(guest, each)
        return result

    return hook


def _write_buffer(guest: Guest, real: Hook, buffer: Any, data: Any, offset: int = 0) -> None:
    real(buffer, data, offset)
    if share_of(buffer):
        _tell_old_side(guest, buffer, offset, memoryview(data).nbytes)


def _write_texture(guest: Guest, real: Hook, *arguments: Any, **keywords: Any) -> None:
    real(*arguments, **keywords)
    _note_edit(guest)


def _bind(guest: Guest, real: Hook, modern: Any, *arguments: Any, **keywords: Any) -> None:
    """An object that is bound is in use, though the program may have no other reference to it."""
    real(modern, *arguments, **keywords)
    number = arguments[0] if arguments else keywords.get("location", keywords.get("binding", 0))
    is_watched = share_of(modern) or real.__name__ == "bind_to_storage_buffer"  # That one may get its twin later.
    guest.bound[type(modern), real.__name__, number] = modern if is_watched else None


def _make_scope(guest: Guest, real: Hook, ctx: Any, *arguments: Any, **keywords: Any) -> Any:
    scope = real(ctx, *arguments, **keywords)
    scope._make = functools.partial(real, ctx, *arguments, **keywords)
    scope._made_for = scope._framebuffer.mglo, ctx.mglo.fbo
    return scope


def _enter_scope(guest: Guest, real: Hook, scope: Any) -> Any:
    """A scope remembers its framebuffer and the one to go back to, and a canvas may have replaced either."""
    if hasattr(scope, "_make") and scope._made_for != (scope._framebuffer.mglo, guest.ctx.mglo.fbo):
        fresh = scope._make()
        scope.mglo, fresh.mglo, scope._framebuffer = fresh.mglo, scope.mglo, fresh._framebuffer
        scope._made_for = scope._framebuffer.mglo, guest.ctx.mglo.fbo
        fresh.release()
    return real(scope)


def _hooks() -> dict[str, Hook]:
    hooks: dict[str, Hook] = {
        **dict.fromkeys(("VertexArray.render", "VertexArray.render_indirect"), _render),
        **dict.fromkeys(("ComputeShader.run", "ComputeShader.run_indirect"), _compute),
        **dict.fromkeys(("Context.clear", "Framebuffer.clear"), _clear),
        **dict.fromkeys(("Buffer.clear", "Buffer.orphan", "Buffer.write_chunks"), _changing("self")),
        **dict.fromkeys(("Buffer.bind_to_uniform_block", "Buffer.bind_to_storage_buffer"), _bind),
        "Buffer.write": _write_buffer,
        "Context.copy_buffer": _changing("dst"),
        "Context.copy_framebuffer": _copy_framebuffer,
        "Context.gc": _collect,
        "Context.scope": _make_scope,
        "Framebuffer.read": _read,
        "Framebuffer.read_into": _read_into,
        "Framebuffer.use": _use_framebuffer,
        "Scope.__enter__": _enter_scope,
        "VertexArray.transform": _changing("buffer"),
    }
    parameters = "anisotropy build_mipmaps compare_func filter repeat_x repeat_y repeat_z swizzle".split()
    of_textures = dict.fromkeys(parameters, _changing("self"))
    of_textures |= {"read_into": _changing("buffer"), "use": _bind, "write": _write_texture}
    return hooks | {f"{kind.__name__}.{name}": hook for kind in TARGETS for name, hook in of_textures.items()}


def _let_go(guest: Guest, real: Hook, modern: Any) -> None:
    """Have the driver's object deleted, unless a claim decides that."""
    native, modern.mglo = modern.mglo, _RELEASED
    real(modern)
    if vars(modern).pop("_share", None) is None and not guest.ended:
        guest.discard(native.release)


def _releasing(real: Hook) -> Hook:
    @functools.wraps(real)
    def release(self: Any) -> None:
        if (guest := guest_of(self)) is None or is_released(self):
            return real(self)  # type: ignore[no-any-return]
        _let_go(guest, real, self)
        if guest.canvases and not (guest.caller or in_finalizer() or guest.is_busy()):
            with contextlib.suppress(CanvasError):  # Another thread has the canvas, and will delete it.
                visit(guest, guest.home(), int)
        elif guest.outlives and not (guest.canvases or guest.ended):
            guest.collect()

    return release


def _releasing_context(real: Hook) -> Hook:
    @functools.wraps(real)
    def release(self: Any) -> None:
        if guest := guest_of(self):
            guest.end()
        real(self)

    return release


def _finalizing(real: Hook, release: Hook) -> Hook:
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


def _following(name: str, real: Hook) -> Hook:
    """Return a getter that goes to the driver only if the old side may have changed its answer."""
    asking = _wrapped(name, real, None)

    def get(self: Any) -> Any:
        return (asking if share_of(self) and self.ctx._guest.outdated else real)(self)

    return get


def _numbering(real: Hook) -> Hook:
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
    hooks = _hooks()
    for kind in _CLASSES:
        members = dict(vars(kind))
        for short, member in members.items():
            name = f"{kind.__name__}.{short}"
            if name in _PLAIN or (short.startswith("_") and short not in ("__enter__", "__exit__")):
                continue
            if short == "release":
                member = (_releasing_context if kind is moderngl.Context else _releasing)(member)
            elif isinstance(member, property) and member.fget:
                get: Hook = _following(name, member.fget) if short in _MAY_CHANGE else member.fget
                get = _wrapped(name, get, None) if short in _ASKING or name in _ASKING else get
                get = _numbering(get) if short == "glo" and kind in TARGETS else get
                member = property(get, member.fset and _wrapped(name, member.fset, hooks.get(name)))
            elif inspect.isfunction(member):
                member = _wrapped(name, member, hooks.get(name))
            setattr(kind, short, member)
        if "__del__" in members and kind is not moderngl.Context:
            kind.__del__ = _finalizing(members["__del__"], members["release"])  # type: ignore[attr-defined]

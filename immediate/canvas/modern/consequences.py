"""What follows for the old side when moderngl draws, reads, writes or binds."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import moderngl

from immediate.canvas.modern.framebuffers import resolved_screen
from immediate.canvas.modern.guests import Guest
from immediate.canvas.modern.textures import TARGETS
from immediate.canvas.modern.twins import share_of
from immediate.errors import CanvasError
from immediate.generated import constants as gl

Hook = Callable[..., Any]  # Takes the guest, moderngl's own function, and the call's arguments.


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
        raise CanvasError(
            "a display list or a cached function cannot record moderngl's drawing; move this call outside it"
        )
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


def hooks_by_name() -> dict[str, Hook]:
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

"""A canvas that has a native context to itself, and draws into a target of its own."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack

from immediate.canvas import native
from immediate.canvas.base import Canvas, ErrorMode
from immediate.canvas.modern.guests import guests_in
from immediate.core.device.backend import Backend
from immediate.core.device.target import Visual
from immediate.core.objects.share_group import ShareGroup
from immediate.generated.constants import GL_MAX_SAMPLES


class OwnedCanvas(Canvas):
    """`undo` holds what destroys the native context, which must be current. The canvas takes it over on success."""

    _settles_for_fewer_samples = False

    def __init__(
        self,
        undo: ExitStack,
        load: Callable[[str], int | None],
        activate: Callable[[], None],
        size: tuple[int, int],
        errors: ErrorMode,
        visual: Visual,
        group: ShareGroup | None = None,
    ) -> None:
        binding = native.required_binding()
        self._handle = binding.context
        backend = Backend(load, activate, lent=bool(guests_in(self._handle)))
        self._probe = binding.probe()
        backend.recognize_by(*self._probe)
        if self._settles_for_fewer_samples:
            visual = visual._replace(samples=min(visual.samples, backend.limit(GL_MAX_SAMPLES)))
        backend.framebuffer.double = visual.double
        backend.framebuffer.allocate(*size, visual)
        self.visual = visual
        super().__init__(backend, *size, errors, group)
        self._undo = undo.pop_all()

    def _resize(self, width: int, height: int) -> None:
        self.flush()
        self._backend.framebuffer.allocate(width, height, self.visual)
        self._size = (width, height)

    def _release(self) -> None:
        with self._undo:
            super()._release()

"""The bracket around all use of the driver."""

from __future__ import annotations

from collections.abc import Callable

from immediate.core.device import host, render_state
from immediate.core.device.driver import Driver
from immediate.core.device.render_state import Setting
from immediate.core.device.shared import SharedStorage
from immediate.generated import constants as gl


class DriverScope:
    """Makes the context current. In a context that the program owns, also leaves its state as it was found."""

    def __init__(self, driver: Driver, activate: Callable[[], None], borrowed: bool) -> None:
        self.driver = driver
        self._activate = activate
        self.borrowed = borrowed
        activate()
        driver.check_version()
        old = driver.integer(gl.GL_CONTEXT_PROFILE_MASK) & gl.GL_CONTEXT_COMPATIBILITY_PROFILE_BIT
        self._assumed = render_state.COMPATIBILITY_BASELINE if old else render_state.BASELINE
        self._baseline = render_state.baseline(self._assumed)
        self._saved: list[Setting] = []
        self._saved_targets: set[tuple[int, int | str]] = set()
        self._prepared = False
        self._depth = 0
        self.host_framebuffer = 0
        self.on_disturbed: Callable[[], None] = lambda: None
        self.on_garbage: Callable[[], None] = lambda: None
        self.on_outdated: Callable[[], None] = lambda: None
        self.shared = SharedStorage()
        self.generation = 0  # That of `shared`, when the driver's bindings were last known to be good.
        self.used = False  # Since other contexts were last given its work.

    def __enter__(self) -> Driver:
        if not self._depth:
            self._activate()
            if self.borrowed:
                self._saved, self._saved_targets = host.set_aside(self.driver, self._assumed), set()
                self.host_framebuffer = self.driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING)
                self.on_disturbed()
            if self.borrowed or not self._prepared:
                render_state.apply(self.driver, self._baseline)
                self._prepared = True
            if self.shared.garbage:
                self.on_garbage()
            if self.generation != self.shared.generation:
                self.generation = self.shared.generation
                self.on_outdated()
            self.used = True
        self._depth += 1
        return self.driver

    def __exit__(self, *exception: object) -> None:
        self._depth -= 1
        if self._saved and not self._depth:
            render_state.apply(self.driver, self._saved)

    def note_edit(self) -> None:
        """Say that a texture has changed. The driver shows that to another context only when it is bound again."""
        self.generation += 1
        self.shared.generation += 1

    def bind_texture(self, unit: int, target: int, name: int) -> None:
        """Bind a texture, and leave its unit active."""
        self.driver.glActiveTexture(gl.GL_TEXTURE0 + unit)
        if self.borrowed and (unit, target) not in self._saved_targets:
            self._saved_targets.add((unit, target))
            # In front, so that a unit's sampler ends as it was first found.
            self._saved[:0] = host.set_unit_aside(self.driver, unit, target)
        self.driver.glBindTexture(target, name)

    def borrow_binding(self, target: str, index: int) -> None:
        """Prepare to change one binding point of a target such as "GL_UNIFORM_BUFFER"."""
        if self.borrowed and (index, target) not in self._saved_targets:
            self._saved_targets.add((index, target))
            self._saved.insert(0, host.indexed_buffer(self.driver, target, index))

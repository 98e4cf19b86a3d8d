"""The bracket around all use of the driver."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.core.device.capabilities import Capabilities
from immediate.core.device.driver import Driver
from immediate.core.device.driver_objects import DriverObjects
from immediate.core.device.driver_queries import Answers
from immediate.core.device.host import HostState
from immediate.core.device.sent_state import SentState
from immediate.core.device.shared import SharedStorage
from immediate.core.device.state_rows import ASSUMED_ONES, BASELINE_ROWS, COMPATIBILITY_ROWS
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.glsl.layout import PALETTE_UNIT
from immediate.memory import doubles_of

if cython.compiled:
    from cython.cimports.immediate.native import Probe


def _nothing() -> None:
    pass


@cython.final
@cython.cclass
class DriverScope:
    """Makes the context current. In a context that the program uses too, also leaves its state as it was found."""

    driver: Driver
    capabilities: Capabilities
    embedded: cython.bint
    image_units: cython.uint  # For the program.
    unit_shift: cython.int  # From the backend's own texture units, as layout.py numbers them, to the driver's.
    functions: Functions
    answers: Answers
    objects: DriverObjects
    make_current: Any
    probe: cython.size_t  # The address of a C function that gives `sign` while the context is current, or 0.
    sign: cython.size_t
    borrowed: cython.bint  # The context is the program's or a toolkit's.
    host: HostState | None  # If the context is borrowed, or lent to moderngl.
    follows_host: cython.bint  # The canvas is whichever framebuffer the host has bound.
    host_framebuffer: cython.uint
    baseline: SentState
    assumed_array: Any
    assumed: cython.p_double
    prepared: cython.bint
    depth: cython.int
    on_disturbed: Any
    on_garbage: Any
    on_outdated: Any
    shared: SharedStorage
    generation: cython.longlong  # That of `shared`, when the driver's bindings were last known to be good.
    used: cython.bint  # Since other contexts were last given its work.

    def __init__(self, driver: Driver, make_current: Callable[[], None], borrowed: cython.bint) -> None:
        self.driver = driver
        self.make_current = make_current
        make_current()
        driver.check_version()
        self.capabilities, self.embedded = driver.capabilities, driver.embedded
        self.image_units = self.capabilities.image_units
        self.unit_shift = self.capabilities.first_own_unit - PALETTE_UNIT
        self.functions = Functions(driver)
        self.answers = Answers(self.functions)
        self.objects = DriverObjects(self.functions)
        profile = 0 if self.embedded else driver.integer(gl.GL_CONTEXT_PROFILE_MASK)
        rows = COMPATIBILITY_ROWS if profile & gl.GL_CONTEXT_COMPATIBILITY_PROFILE_BIT else BASELINE_ROWS
        self.borrowed = self.follows_host = borrowed
        self.host = HostState(self.functions, rows) if borrowed else None
        self.baseline = SentState(self.functions, rows)
        self.assumed_array = np.array([key in ASSUMED_ONES for key in self.baseline.places], np.float64)
        self.assumed = doubles_of(self.assumed_array)
        self.probe = self.sign = self.host_framebuffer = self.depth = self.generation = 0
        self.prepared = self.used = False
        self.on_disturbed = self.on_garbage = self.on_outdated = _nothing
        self.shared = SharedStorage()

    def lend(self) -> None:
        """From now on, let other code use a context of the library's own between these brackets."""
        if self.host is None:
            self.host = HostState(self.functions, BASELINE_ROWS)

    @cython.ccall
    def activate(self) -> None:
        if cython.compiled and self.probe and cython.cast(Probe, self.probe)() == self.sign:
            return
        self.make_current()

    @cython.cfunc
    def enter(self) -> None:
        if not self.depth:
            self.activate()
        self.enter_activated()

    @cython.cfunc
    def enter_activated(self) -> None:
        if not self.depth:
            if self.host is not None:
                self.host.set_aside()
                if self.follows_host:
                    self.host_framebuffer = self.answers.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING)
                self.on_disturbed()
            if self.host is not None or not self.prepared:
                self.baseline.forget()
                self.baseline.send(self.assumed)
                self.prepared = True
            if len(self.shared.garbage):
                self.on_garbage()
            if self.generation != self.shared.generation:
                self.generation = self.shared.generation
                self.on_outdated()
            self.used = True
        self.depth += 1

    @cython.cfunc
    def leave(self) -> None:
        self.depth -= 1
        if self.host is not None and not self.depth:
            self.host.restore()

    def __enter__(self) -> Driver:
        self.enter()
        return self.driver

    def __exit__(self, *exception: object) -> None:
        self.leave()

    @cython.cfunc
    def note_edit(self) -> None:
        """Say that a texture has changed. The driver shows that to another context only when it is bound again."""
        self.generation += 1
        self.shared.generation += 1

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def driver_unit(self, unit: cython.int) -> cython.int:
        return unit + self.unit_shift if unit >= PALETTE_UNIT else unit

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def driver_target(self, target: cython.int) -> cython.int:
        """OpenGL ES keeps a 1D texture or a rectangle as a 2D one. glsl/embedded rewrites their lookups."""
        return gl.GL_TEXTURE_2D if self.embedded and target in (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_RECTANGLE) else target

    @cython.ccall
    def bind_texture(self, unit: cython.int, target: cython.int, name: cython.uint) -> None:
        """Bind a texture, and leave its unit active."""
        unit, target = self.driver_unit(unit), self.driver_target(target)
        self.functions.glActiveTexture(gl.GL_TEXTURE0 + unit)
        if self.host is not None:
            self.host.borrow_unit(unit, target)
        self.functions.glBindTexture(target, name)

    @cython.ccall
    def borrow_binding(self, target: cython.int, index: cython.int) -> None:
        """Prepare to change one binding point of a target such as GL_UNIFORM_BUFFER."""
        if self.host is not None:
            self.host.borrow_binding(target, index)

"""Find the program's own line that is making a call, and count the draw calls that each line causes."""

import os
import sys
from typing import Any

import cython

from immediate import errors
from immediate.core.device.stats import REASONS
from immediate.memory import identity, likely

if cython.compiled:
    from cython.cimports.immediate.native import (
        PyEval_GetFrame,
        PyFrame_GetLasti,
        PyFrameObject,
        items_of_sequence,
        running_code,
    )

# Places in REASONS.
STATE_CHANGED = 0
OTHER_PRIMITIVE = 1
STATIC_BUFFERS = 2
FLUSHED = 3
BATCH_FULL = 4

MOST_CAUSES = 4096  # Unless a tool wants them.
SPOT_PLACES = 1024
LIBRARY = os.path.dirname(errors.__file__) + os.sep
# A function in these is not the one that the program called, or not by that name.
SERVING = tuple([f"{LIBRARY}{name}{os.sep}" for name in "binding core generated glsl pyopengl run trace".split()])
_lasting_names: dict[str, str] = {}
_marked_names: dict[str, str] = {}  # Equal to those, but other objects.
c_stacks: list[Any] = []  # While a tool wants it: what names the C function that is making the call.


@cython.cfunc
def lasting_name(name: str) -> cython.p_void:
    """Return a name as Calling holds it. It is never freed."""
    name = _lasting_names.setdefault(name, name)
    if cython.compiled:
        return cython.cast(cython.p_void, name)
    else:
        return name


@cython.final
@cython.cclass
class Calling:
    """Holds the name of the entry point that is running. One that is compiled has no frame to tell it."""

    held: cython.p_void  # With no reference, since counting one would take a tenth of a vertex's time.
    late: cython.bint  # The call waited in a queue, so the running Python line is not the one that made it.

    def __init__(self) -> None:
        self.held, self.late = lasting_name(""), False

    @cython.ccall
    @cython.inline
    def name(self) -> str:
        return cython.cast(str, self.held)

    def mark(self) -> bool:
        """Say whether no entry point has been called since the last mark. Entries pay nothing for that."""
        name: str = self.name()
        marked: str = _marked_names.setdefault(name, f"{name} "[:-1])
        if cython.compiled:
            self.held = cython.cast(cython.p_void, marked)
        else:
            self.held = marked
        return name is marked


calling = cython.declare(Calling, Calling())


def call_name() -> str:
    return calling.name()


def mark_call() -> bool:
    return calling.mark()


@cython.final
@cython.cclass
class Cause:
    count: cython.longlong
    number: cython.int  # Its place in Causes.numbered.
    file: Any  # Empty if no line can be named. For a call from C it is the function's name, and the line is 0.
    line: Any
    call: str  # What the program called there.

    def __init__(self, file: Any, line: Any, call: str = "") -> None:
        self.count = self.number = 0
        self.file, self.line, self.call = file, line, call


@cython.final
@cython.cclass
class Spot:
    """What is known of one instruction, for one call and reason."""

    code: Any  # Held, so that no other gets its address.
    code_identity: cython.size_t  # 0 for a call from C with no Python frame around it.
    instruction: cython.int
    call: str  # Held, likewise.
    call_identity: cython.size_t
    reason: cython.int
    cause: cython.int  # Its number, or -1 within the library.
    outer_call: str  # There, the name by which its caller knows the call.

    def __init__(self, code: Any, instruction: cython.int, call: str, reason: cython.int) -> None:
        self.code, self.code_identity, self.instruction = code, 0 if code is None else identity(code), instruction
        self.call, self.call_identity, self.reason, self.cause = call, identity(call), reason, -1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_for(
        self, code: cython.size_t, instruction: cython.int, call: cython.size_t, reason: cython.int
    ) -> cython.bint:
        same_place: cython.bint = self.code_identity == code and self.instruction == instruction
        return same_place and self.call_identity == call and self.reason == reason


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def spot_place(code: cython.size_t, instruction: cython.int, call: cython.size_t, reason: cython.int) -> cython.size_t:
    return (31 * code + 7 * call + instruction + reason) & SPOT_PLACES - 1


@cython.final
@cython.cclass
class Causes:
    known: dict[Any, Any]  # By call, reason, file and line.
    numbered: list[Any]  # The same.
    spots: list[Any]  # Its length never changes,
    spot_items: cython.p_void  # so compiled code can keep the address of its items.
    drawing: cython.bint  # The batch has a draw, which a change of state may end.
    pushes: dict[Any, Any] | None  # If a tool wants them: the cause of each entry, by its stack's glGet key and depth.

    def __init__(self) -> None:
        self.known, self.numbered = {}, []
        self.spots = [Spot(None, -1, "", -1)] * SPOT_PLACES
        self.drawing, self.pushes = False, None
        if cython.compiled:
            self.spot_items = items_of_sequence(self.spots)

    def counts(self) -> dict[tuple[str, str, str, int], int]:
        return {key: cause.count for key, cause in self.known.copy().items() if cause.count}

    @cython.ccall
    @cython.inline
    def note_push(self, stack: Any, depth: cython.Py_ssize_t) -> None:
        if self.pushes is not None:
            self.pushes[stack, depth] = self.here(STATE_CHANGED)

    def caller(self) -> Cause:
        return self.here(STATE_CHANGED)

    @cython.cfunc
    @cython.inline
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def here(self, reason: cython.int) -> Cause:
        """Return the cause for the call in progress, at the nearest line outside the library."""
        number: cython.int = self.number_here(reason)
        return cython.cast(Cause, self.numbered[number])

    @cython.cfunc
    @cython.inline
    def number_here(self, reason: cython.int) -> cython.int:
        """The same, by its number. Counting references here would take as long as all the rest."""
        instruction: cython.int = 0
        if cython.compiled:
            code: cython.size_t = 0
            if likely(not calling.late):
                code = cython.cast(cython.size_t, running_code(cython.address(instruction))) >> 4
            call: cython.size_t = cython.cast(cython.size_t, calling.held) >> 4
            place: cython.size_t = spot_place(code, instruction, call, reason)
            spot: cython.p_void = cython.cast(cython.pointer[cython.p_void], self.spot_items)[place]
            known: cython.bint = cython.cast(Spot, spot).is_for(code, instruction, call, reason)
            if likely(known and cython.cast(Spot, spot).cause >= 0):
                return cython.cast(Spot, spot).cause
        return self.walk_out(reason)

    @cython.cfunc
    def walk_out(self, reason: cython.int) -> cython.int:
        call: str = calling.name()
        frame: Any = None
        instruction: cython.int
        if not cython.compiled:
            frame = sys._getframe(2)
        elif not calling.late and PyEval_GetFrame():
            frame = cython.cast(object, PyEval_GetFrame())
        if frame is None and not c_stacks:
            return self.unplaced(call, reason)
        while frame is not None:
            if cython.compiled:
                instruction = PyFrame_GetLasti(cython.cast(cython.pointer[PyFrameObject], frame))
            else:
                instruction = frame.f_lasti
            code: cython.size_t = identity(frame.f_code)
            place: cython.size_t = spot_place(code, instruction, identity(call), reason)
            spot: Spot = self.spots[place]
            if not spot.is_for(code, instruction, identity(call), reason):
                spot = self.spots[place] = self.survey(frame, instruction, call, reason)
            if spot.cause >= 0:
                return spot.cause
            call, frame = spot.outer_call, frame.f_back
        return self.named(call, reason, c_stacks[0]() if c_stacks else "", 0)

    @cython.cfunc
    def unplaced(self, call: str, reason: cython.int) -> cython.int:
        spot: Spot = Spot(None, 0, call, reason)
        spot.cause = self.named(call, reason, "", 0)
        self.spots[spot_place(0, 0, identity(call), reason)] = spot
        return spot.cause

    @cython.cfunc
    def survey(self, frame: Any, instruction: cython.int, call: str, reason: cython.int) -> Spot:
        code = frame.f_code
        spot: Spot = Spot(code, instruction, call, reason)
        if not code.co_filename.startswith(LIBRARY):
            spot.cause = self.named(call, reason, code.co_filename, frame.f_lineno or 0)
        elif code.co_filename.startswith(SERVING) or code.co_name.startswith(("_", "<")):
            spot.outer_call = call
        else:
            spot.outer_call = code.co_name
        return spot

    @cython.cfunc
    def named(self, call: str, reason: cython.int, file: Any, line: Any) -> cython.int:
        """Return a cause's number."""
        key = (call, REASONS[reason], file, line)
        if key not in self.known and len(self.known) >= MOST_CAUSES and self.pushes is None:
            key = (call, REASONS[reason], "", 0)
        cause: Cause | None = self.known.get(key)
        if cause is None:
            cause = self.known[key] = Cause(key[2], key[3], call)
            cause.number = len(self.numbered)
            self.numbered.append(cause)
        return cause.number

"""The rules that all entry points share: display-list compilation, Begin/End, and reporting errors."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, NoReturn

import cython

from immediate.binding.numbers import as_number, as_signed, as_unsigned
from immediate.core.collector import in_finalizer
from immediate.core.draw.causes import calling
from immediate.core.finalizers import run_postponed
from immediate.core.operations import perform, perform_action
from immediate.core.shortcuts import Shortcut
from immediate.core.state.context import Context, current, current_or_none
from immediate.errors import (
    CanvasError,
    CommandError,
    GLError,
    StrayPointerError,
    UnsupportedError,
    describe_call,
    inside_begin,
    leniency,
)
from immediate.generated.constants import GL_WAIT_FAILED

# How a Command behaves while a display list is being compiled.
LISTED = 0  # It is stored with its arguments.
CAPTURING = 1  # It runs now, to read the program's memory, and returns the action to store or perform.
UNLISTED = 2  # It runs now.

# By annotation: how an argument is converted, and shown in an error. Other arguments pass as they are.
ARGUMENT_KINDS = {"GLenum": "e", "Mode": "m", "Unsigned": "u", "Integer": "i", "Number": "f", "Boolean": "b"}
# Any other result is None.
RESULTS_AFTER_ERROR = {"int": 0, "Records | int": 0, "Location": -1, "WaitStatus": GL_WAIT_FAILED}


@cython.ccall
@cython.inline
def submit(
    operation: cython.int,
    integer: cython.longlong,
    a: cython.double,
    b: cython.double,
    c: cython.double,
    d: cython.double,
) -> None:
    """Compile an operation into the open list, or perform it, or both."""
    context: Context = current()
    if context.compiling is not None:
        context.compiling.append(operation, integer, a, b, c, d)
        if not context.compiling.executes:
            return
    perform(context, operation, integer, a, b, c, d)


@cython.cfunc
def submit_action(name: str, inside_allowed: cython.bint, action: Any) -> None:
    """The same, for a command that has no operation of its own."""
    context: Context = current()
    if context.compiling is not None:
        context.compiling.append_action(name, inside_allowed, action)
        if not context.compiling.executes:
            return
    perform_action(context, inside_allowed, action)


def fail(fault: CommandError) -> NoReturn:
    """An action for a fault found while compiling, which belongs to the time when the list runs."""
    raise CommandError(fault.code, fault.cause)


@cython.cfunc
def raise_deferred() -> None:
    context: Context | None = current_or_none()
    if context is not None and context.deferred is not None:
        error, context.deferred = context.deferred, None
        raise error from None


@cython.cfunc
def raise_or_defer(error: Any, context: Context) -> None:
    if error.call == "glEnd":
        raise_deferred()
    elif leniency.on and (context.recorder.inside or error.call == "glBegin" or context.deferred is not None):
        if context.deferred is None:
            context.deferred = error
            leniency.warn("deferred", f"{error.cause}; glEnd will raise this error", error.call)
        return
    raise error from None


@cython.cfunc
def report(error: Any, name: str, arguments: tuple[Any, ...], kinds: str) -> Any:
    """Set the error flag, or raise an exception that names the call, or let the fault pass as PyOpenGL would.

    Return the call's result, if something other than a canvas has served it.
    """
    context: Context | None = current_or_none()
    if isinstance(error, CommandError) and context is not None:
        if context.raises:
            shown = describe_call(name, arguments, kinds)
            raise_or_defer(GLError(error.code, name, arguments, error.explain(name), shown), context)
        else:
            context.error = context.error or error.code
        return None
    if context is None and isinstance(error, CanvasError) and not leniency.needs_canvas:
        return leniency.without_canvas(name, arguments)
    if leniency.on and isinstance(error, StrayPointerError):
        leniency.warn("stray pointer", f"{error}; the call is ignored", name)
        return None
    for kind in (UnsupportedError, CanvasError, TypeError, ValueError, OverflowError, MemoryError):
        if isinstance(error, kind):
            raise kind(f"{describe_call(name, arguments, kinds)}: {error}") from None
    raise error


@cython.cfunc
def drop_surplus(name: str, count: cython.Py_ssize_t) -> None:
    """ctypes passes surplus arguments on, and C never looks at them. So `glColor3f(1, 0, 0, 1)` runs on PyOpenGL."""
    cause = f"the call has {count} too many arguments"
    if not leniency.on:
        raise TypeError(f"{name}: {cause}")
    leniency.warn("surplus", f"{cause}, which are ignored", name)


@cython.final
@cython.cclass
class Command:
    """An entry point whose body is plain Python. Its annotations say how to convert each argument."""

    __dict__: dict[str, Any]
    function: Any
    name: str
    listing: cython.int
    inside_allowed: cython.bint
    deletes: cython.bint
    kinds: str
    fewest: cython.Py_ssize_t
    after_error: Any
    shortcut: Shortcut | None

    def __init__(self, function: Callable[..., Any], listing: cython.int, inside_allowed: cython.bint) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.name = function.__name__
        self.listing = listing
        self.inside_allowed = inside_allowed
        self.deletes = self.name.startswith("glDelete")
        annotations = function.__annotations__
        parameters = function.__code__.co_varnames[: function.__code__.co_argcount]
        self.kinds = "".join([ARGUMENT_KINDS.get(annotations[parameter], "p") for parameter in parameters])
        self.fewest = len(parameters) - len(function.__defaults__ or ())
        self.after_error = RESULTS_AFTER_ERROR.get(annotations["return"])
        self.shortcut = None

    def __repr__(self) -> str:
        return f"<OpenGL function {self.name}>"

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        context: Context | None = current_or_none()
        if context is not None:
            if self.deletes and in_finalizer():
                context.postponed.append(functools.partial(self, *arguments, **keywords))
                return None
            if context.postponed:
                run_postponed(context)
        calling.name = self.name
        try:
            if keywords or not self.fewest <= len(arguments) <= len(self.kinds):
                if leniency.on and len(arguments) > len(self.kinds):
                    drop_surplus(self.name, len(arguments) - len(self.kinds))
                    arguments = arguments[: len(self.kinds)]
                bound = inspect.signature(self.function).bind(*arguments, **keywords)
                bound.apply_defaults()
                arguments = bound.args
            if self.shortcut is not None and context is not None and context.compiling is None:
                return self.run_by_shortcut(arguments)
            return self.run(self.convert(arguments))
        except Exception as error:
            result = report(error, self.name, arguments, self.kinds)
            return leniency.blank_result(self.name, arguments, self.after_error) if result is None else result

    @cython.cfunc
    def run_by_shortcut(self, arguments: tuple[Any, ...]) -> Any:
        context: Context = current()
        shortcut: Shortcut = cython.cast(Shortcut, self.shortcut)
        if (self.inside_allowed or not context.recorder.inside) and shortcut.serve(context, arguments):
            return None
        values = self.convert(arguments)
        if context.recorder.inside and not self.inside_allowed:
            raise inside_begin()
        unit: cython.int = context.state.active_unit()
        context.state.journal = []
        try:
            self.perform(values)
            shortcut.learn(context, unit, arguments)
        finally:
            context.state.journal = None
        return None

    def replay(self, values: tuple[Any, ...]) -> None:
        """Serve a display list, which has converted the arguments."""
        self.run_by_shortcut(values)

    @cython.cfunc
    def perform(self, values: list[Any]) -> Any:
        result = self.function(*values)
        return result() if self.listing == CAPTURING else result

    @cython.cfunc
    def convert(self, arguments: tuple[Any, ...]) -> list[Any]:
        values = list(arguments)
        i: cython.Py_ssize_t
        for i in range(len(values)):
            kind: cython.Py_UCS4 = self.kinds[i]
            if kind in "emu":
                values[i] = as_unsigned(values[i])
            elif kind == "i":
                values[i] = as_signed(values[i])
            elif kind == "f":
                values[i] = as_number(values[i])
            elif kind == "b":
                values[i] = as_number(values[i]) != 0
        return values

    @cython.cfunc
    def run(self, values: list[Any]) -> Any:
        context: Context = current()
        if context.compiling is None or self.listing == UNLISTED:
            if context.recorder.inside and not self.inside_allowed:
                raise inside_begin()
            return self.perform(values)
        try:
            if self.listing == CAPTURING:
                action = self.function(*values)
            elif self.shortcut is not None:
                action = functools.partial(self.replay, tuple(values))
            else:
                action = functools.partial(self.function, *values)
        except CommandError as fault:
            action = functools.partial(fail, fault)
        submit_action(self.name, self.inside_allowed, action)
        return None

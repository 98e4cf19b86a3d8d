"""The entry for calls from Python. It only unpacks: each form that PyOpenGL takes becomes the same payload."""

import functools
import importlib
import inspect
from collections.abc import Callable
from typing import Any

import cython

from immediate.binding.answers import Answer, deliver_answer
from immediate.binding.reports import raise_deferred, report
from immediate.binding.vectors import read_number, read_values, read_vector, take_plain_number
from immediate.core.collector import in_finalizer
from immediate.core.draw.causes import calling
from immediate.core.families import Family, shape_in
from immediate.core.finalizers import run_postponed
from immediate.core.gate import Command, gate, refuse
from immediate.core.rows import (
    ANYWHERE,
    OPCODE_MASK,
    PAYLOAD_LENGTH,
    READ_ANY_COUNT,
    READ_DATA,
    READ_NAMED_NUMBER,
    READ_NAMED_VECTOR,
    READ_NUMBER,
    READ_OUTPUT,
    READ_VALUES,
    READ_VECTOR,
    Integers,
    Payload,
    Reading,
    Row,
)
from immediate.core.state.context import Context, active, current, current_or_none
from immediate.errors import invalid_enum, leniency
from immediate.generated.constants import GL_DOUBLE, GL_FLOAT
from immediate.generated.opcodes import OP_ATTRIBUTE, OP_BEGIN, OP_END
from immediate.memory import (
    copy_doubles,
    doubles_from,
    item_at,
    items_of,
    likely,
    local_doubles,
    room_for_items,
    set_item,
    whole,
)

if cython.compiled:
    from cython.cimports.immediate.native import (
        Unpacker,
        Vectorcall,
        new_function,
        raise_pending,
        this_thread,
    )

SHORT_PAYLOAD = 8  # Room for most commands' numbers, and for one more that pads a narrow record.
_MODULE = "immediate.gl"
leniency.running = calling.name


@cython.final
@cython.cclass
class Reader:
    """A Reading, for compiled code."""

    how: cython.int
    kind: cython.int
    place: cython.int
    size: cython.int
    normalized: cython.bint
    fewest: cython.int

    def __init__(self, reading: tuple[Any, ...]) -> None:
        self.how, self.kind, self.place, self.size, self.normalized, self.fewest = Reading(*reading)


_reader_for = functools.cache(Reader)


@cython.final
@cython.cclass
class Entry(Command):
    """A command that Python can call."""

    __dict__: dict[str, Any]
    row: Any
    readers: tuple[Any, ...]
    fewest: cython.Py_ssize_t  # Arguments.
    most: cython.Py_ssize_t
    defaults: tuple[Any, ...]
    payload: Payload
    leading: cython.Py_ssize_t  # The first arguments that are single numbers and not normalised, and for each of them:
    places: Integers  # its place in the payload,
    kinds: Integers  # and its type.
    ends_named: cython.bint  # The only argument after those is one number, as in glFogf. It has both too.
    family: Family | None
    sizes: cython.p_longlong  # The family's entries.
    deletes: cython.bint
    object_count: cython.Py_ssize_t  # The arguments that its body takes as objects.
    texts: Any  # The name and docstring of its built-in function, if it has one, which only points to them.

    def __init__(
        self, row: Row, function: Callable[..., Any] | None, decoder: cython.size_t, family: Family | None
    ) -> None:
        Command.__init__(self, row, function, decoder)
        self.row, self.defaults, self.texts = row, row.defaults, None
        self.readers = tuple(map(_reader_for, row.readings))
        self.most = len(row.parameters)
        self.fewest = self.most - len(row.defaults)
        if row.parameters == ("*values",):
            self.fewest, self.most = 0, 1 << 30
        self.payload = [*row.payload, *[0] * (PAYLOAD_LENGTH - len(row.payload))]
        self.leading = 0
        for reader in self.readers[:PAYLOAD_LENGTH] if cython.compiled else ():
            if reader.how != READ_NUMBER or (reader.normalized and reader.kind not in (GL_FLOAT, GL_DOUBLE)):
                break
            self.places[self.leading], self.kinds[self.leading] = reader.place, reader.kind
            self.leading += 1
        self.ends_named = False
        if self.leading == len(self.readers) - 1 and cython.compiled and self.readers[-1].how == READ_NAMED_NUMBER:
            self.places[self.leading], self.kinds[self.leading] = self.readers[-1].place, self.readers[-1].kind
            self.ends_named = True
        self.family = family
        if family is not None:
            self.sizes = family.entries
        self.deletes, self.object_count = self.name.startswith("glDelete"), row.passes.count("d")

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return call_entry(self, arguments, keywords)

    def __repr__(self) -> str:
        return f"<OpenGL function {self.name}>"

    def __reduce__(self) -> Any:
        """Python pickles a built-in function as an attribute of the object that it is bound to."""
        return self.name if self.texts is None else (importlib.import_module, (_MODULE,))

    @property
    def __signature__(self) -> inspect.Signature:
        empty, names = inspect.Parameter.empty, self.row.parameters
        if names == ("*values",):
            return inspect.Signature([inspect.Parameter("values", inspect.Parameter.VAR_POSITIONAL)])
        pairs = zip(names, (empty,) * self.fewest + self.defaults, strict=True)
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        return inspect.Signature([inspect.Parameter(name, kind, default=default) for name, default in pairs])

    def as_function(self, doc: str, vectorcall: cython.size_t) -> Any:
        """Return what a program calls. The interpreter is quickest at calling a built-in function."""
        vars(self).update(__name__=self.name, __qualname__=self.name, __doc__=doc, __module__=_MODULE)
        if cython.compiled and bytes not in self.defaults:  # Such a function's signature can hold only literals.
            names = self.row.parameters
            optional = [f"{name}={value!r}" for name, value in zip(names[self.fewest :], self.defaults, strict=False)]
            signature = ", ".join([*names[: len(names) - len(optional)], *optional])
            self.texts = self.name.encode(), f"{self.name}({signature})\n--\n\n{doc}".encode()
            address = cython.cast(cython.p_void, vectorcall) if vectorcall else cython.cast(cython.p_void, _vectorcall)
            only_numbers: cython.bint = self.leading + self.ends_named == self.fewest == self.most
            if not vectorcall and only_numbers and len(self.row.payload) < SHORT_PAYLOAD and not self.deletes:
                address = cython.cast(cython.p_void, _vectorcall_of_numbers)
            return new_function(self, self.texts[0], self.texts[1], address, _MODULE)
        return self


@cython.cfunc
def call_entry(entry: Entry, arguments: tuple[Any, ...], keywords: dict[str, Any] | None) -> Any:
    try:
        if len(arguments) > entry.most:
            arguments = _without_surplus(entry, arguments)
        if keywords or len(arguments) < entry.fewest:
            arguments = _with_keywords(entry, arguments, keywords or {})
        return unpack_any(entry, items_of(arguments), len(arguments))
    except Exception as error:
        return report(error, entry.name, arguments, entry.row.shown, entry.row.after_error)


@cython.cfunc
def _without_surplus(entry: Entry, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """ctypes passes surplus arguments on, and C never looks at them. So `glColor3f(1, 0, 0, 1)` runs on PyOpenGL."""
    cause = f"the call has {len(arguments) - entry.most} too many arguments"
    if not leniency.on or entry.header & OPCODE_MASK in (OP_BEGIN, OP_END):  # It does check those two.
        raise TypeError(cause)
    leniency.warn("surplus", f"{cause}, which are ignored", entry.name)
    return arguments[: entry.most]


@cython.cfunc
def _with_keywords(entry: Entry, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> tuple[Any, ...]:
    names, values = entry.row.parameters, list(arguments)
    for name in keywords:
        if name not in names[len(arguments) :]:
            raise TypeError(f"{'multiple values for' if name in names else 'unexpected keyword'} argument {name!r}")
    for place in range(len(arguments), len(names)):
        if names[place] not in keywords and place < entry.fewest:
            raise TypeError(f"missing a required argument: {names[place]!r}")
        values.append(keywords[names[place]] if names[place] in keywords else entry.defaults[place - entry.fewest])
    return tuple(values)


@cython.cfunc
@cython.inline
def enter(entry: Entry, header: cython.uint, decoder: cython.p_void, payload: cython.p_double, objects: Any) -> Any:
    """Take an unpacked call to the gate of the thread's context."""
    if cython.compiled and header & OPCODE_MASK == OP_ATTRIBUTE and likely(active.thread == this_thread()):
        # Counting a reference would take a tenth of a vertex's time. This body uses the context only before any flush.
        borrowed: cython.p_void = cython.cast(cython.p_void, active.context)
        if likely(cython.cast(Context, borrowed).compiling is None):
            return gate(cython.cast(Context, borrowed), entry, header, decoder, payload, objects)
    context: Context = current()
    if not header & ANYWHERE and not likely(not context.postponed):
        run_postponed(context)
        calling.held = entry.held_name
    if header & OPCODE_MASK != OP_END:
        return gate(context, entry, header, decoder, payload, objects)
    gate(context, entry, header, decoder, payload, objects)
    if context.deferred is not None:
        raise_deferred(context)


@cython.cfunc
@cython.boundscheck(False)
@cython.wraparound(False)
def unpack_any(entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t) -> Any:
    payload = local_doubles(PAYLOAD_LENGTH, entry.payload)
    objects: Any = room_for_items(entry.object_count) if entry.object_count > 1 else None
    held: cython.Py_ssize_t = 0
    i: cython.Py_ssize_t
    calling.held = entry.held_name
    if entry.deletes and in_finalizer() and _postpone(entry, arguments, count):
        return None
    taken: cython.Py_ssize_t = 0
    if cython.compiled:
        taken = _take_plain_numbers(entry, arguments, min(count, entry.leading), payload)
    for i in range(taken, len(entry.readers)):
        reader: Reader = cython.cast(Reader, entry.readers[i])
        numbers: cython.p_double = doubles_from(payload, reader.place)
        if reader.how == READ_ANY_COUNT:
            _read_any_count(reader, arguments, count, numbers)
            break
        value = item_at(arguments, i) if i < count else entry.defaults[i - entry.fewest]
        if reader.how == READ_NUMBER:
            numbers[0] = read_number(value, reader.kind, reader.normalized)
        elif reader.how == READ_VECTOR:
            read_vector(value, reader.kind, reader.normalized, reader.size, reader.size, numbers)
        elif reader.how in (READ_NAMED_NUMBER, READ_NAMED_VECTOR):
            if not read_named(entry, value, reader.kind, reader.how == READ_NAMED_VECTOR, payload, reader.place):
                return None
        elif reader.how in (READ_DATA, READ_VALUES):
            if reader.how == READ_VALUES:
                value = read_values(value, max(whole(numbers[0]), 0) * reader.size, reader.kind)
            if entry.object_count == 1:
                objects = value
            else:
                set_item(objects, held, value)
                held += 1
        elif reader.how == READ_OUTPUT:  # It is the last.
            return _ask(entry, reader, payload, value)
    return enter(entry, entry.header, entry.decoder, payload, objects)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _take_plain_numbers(
    entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t, payload: cython.p_double
) -> cython.Py_ssize_t:
    """Copy the first arguments, for as long as they are plain. Return how many."""
    i: cython.Py_ssize_t
    for i in range(count):
        item: cython.p_void = cython.cast(cython.pointer[cython.p_void], arguments)[i]
        if not take_plain_number(
            cython.cast(object, item), entry.kinds[i], False, doubles_from(payload, entry.places[i])
        ):
            return i
    return count


@cython.cfunc
def _postpone(entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t) -> cython.bint:
    context: Context | None = current_or_none()
    if context is not None:
        context.postponed.append(functools.partial(entry, *_as_tuple(arguments, count)))
    return context is not None


@cython.cfunc
def _as_tuple(arguments: cython.p_void, count: cython.Py_ssize_t) -> tuple[Any, ...]:
    items: list[Any] = []
    i: cython.Py_ssize_t
    for i in range(count):
        items.append(item_at(arguments, i))
    return tuple(items)


@cython.cfunc
def _read_any_count(
    reader: Reader, arguments: cython.p_void, count: cython.Py_ssize_t, numbers: cython.p_double
) -> None:
    i: cython.Py_ssize_t
    while count > 1 and item_at(arguments, count - 1) is None:  # That is glRasterPos's default.
        count -= 1
    if count == 1 and hasattr(item_at(arguments, 0), "__len__"):
        count = read_vector(item_at(arguments, 0), GL_DOUBLE, False, 0, reader.size + 1, numbers)
    elif count <= reader.size:
        for i in range(count):
            numbers[i] = read_number(item_at(arguments, i), GL_DOUBLE, False)
    if not reader.fewest <= count <= reader.size:
        raise TypeError(f"expected {reader.fewest} to {reader.size} numbers, but got {count}")


@cython.cfunc
@cython.inline
def read_named(
    entry: Entry, value: Any, kind: cython.int, packed: cython.bint, payload: cython.p_double, place: cython.int
) -> cython.bint:
    """Read the value of the parameter that the number before `place` names. Say whether the call goes on."""
    shape: cython.int = shape_in(entry.sizes, payload[place - 1])
    size: cython.int = abs(shape)
    numbers: cython.p_double = doubles_from(payload, place)
    if packed and size:
        # PyOpenGL lets three numbers pass for four, so programs give them: an opaque colour, or a direction.
        numbers[3] = shape < 0
        read_vector(value, kind, shape < 0, min(size, 3), size, numbers)
    elif size == 1:
        numbers[0] = read_number(value, kind, False)
    elif size and leniency.on:
        leniency.warn(
            "scalar", f"this parameter needs {size} numbers but got one, so the rest are taken as zeros", entry.name
        )
        numbers[0], numbers[3] = read_number(value, kind, False), 0  # As Mesa takes glLightf(light, GL_AMBIENT, 0.5).
    else:
        _refuse_name(entry, payload[place - 1], size)
        return False
    return True


@cython.cfunc
def _refuse_name(entry: Entry, name: cython.double, size: cython.int) -> None:
    expected = (
        f"a parameter that takes a single number; use {entry.name}v" if size else cython.cast(Family, entry.family).noun
    )
    refuse(current(), entry, invalid_enum(whole(name), expected))


@cython.cfunc
def _ask(entry: Entry, reader: Reader, payload: cython.p_double, output: Any) -> Any:
    shape: cython.int = 1 if entry.family is None else shape_in(entry.sizes, payload[reader.place - 1])
    if not shape:
        _refuse_name(entry, payload[reader.place - 1], 0)
    answer: Answer = enter(entry, entry.header, entry.decoder, payload, None)
    answer.color |= shape < 0
    return deliver_answer(answer, reader.kind, output)


# The rest serves only the extension, where the interpreter passes the arguments in a C array.


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def take_vectorcall(
    entry: cython.p_void,
    arguments: cython.p_void,
    count: cython.Py_ssize_t,
    keywords: cython.p_void,
    fits: cython.bint,
    unpacker: cython.p_void,
) -> cython.p_void:
    """As `call_entry`. It has no `try`, which would cost as much as a vertex does."""
    if not likely(fits and not keywords):
        rearranged: cython.p_void = cython.cast(cython.p_void, _rearranged)
        return cython.cast(Vectorcall, rearranged)(entry, arguments, count, keywords)
    result: cython.p_void = cython.cast(Unpacker, unpacker)(entry, arguments, count)
    failed: cython.p_void = cython.cast(cython.p_void, _failed)
    return result if likely(result != cython.NULL) else cython.cast(Unpacker, failed)(entry, arguments, count)


@cython.cfunc
@cython.exceptval(check=False)
def _vectorcall(
    entry: cython.p_void, arguments: cython.p_void, count: cython.Py_ssize_t, keywords: cython.p_void
) -> cython.p_void:
    fits: cython.bint = cython.cast(Entry, entry).fewest <= count <= cython.cast(Entry, entry).most
    return take_vectorcall(entry, arguments, count, keywords, fits, cython.cast(cython.p_void, unpack_any))


@cython.cfunc
@cython.inline
def _unpack_numbers(entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t) -> Any:
    """As `unpack_any`, for a command that takes only single numbers, which most do."""
    payload = local_doubles(SHORT_PAYLOAD)
    copy_doubles(payload, entry.payload, SHORT_PAYLOAD)
    calling.held = entry.held_name
    if _take_plain_numbers(entry, arguments, count, payload) < count or (
        entry.ends_named and shape_in(entry.sizes, payload[entry.places[entry.leading] - 1]) not in (1, -1)
    ):
        return unpack_any(entry, arguments, count)
    return enter(entry, entry.header, entry.decoder, payload, None)


@cython.cfunc
@cython.exceptval(check=False)
def _vectorcall_of_numbers(
    entry: cython.p_void, arguments: cython.p_void, count: cython.Py_ssize_t, keywords: cython.p_void
) -> cython.p_void:
    fits: cython.bint = count == cython.cast(Entry, entry).most
    return take_vectorcall(entry, arguments, count, keywords, fits, cython.cast(cython.p_void, _unpack_numbers))


@cython.cfunc
def _rearranged(entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t, keywords: cython.p_void) -> Any:
    names: tuple[Any, ...] = cython.cast(tuple, keywords) if keywords else ()
    values = _as_tuple(arguments, count + len(names))
    return call_entry(entry, values[:count], dict(zip(names, values[count:], strict=True)))


@cython.cfunc
def _failed(entry: Entry, arguments: cython.p_void, count: cython.Py_ssize_t) -> Any:
    try:
        raise_pending()
    except Exception as error:
        return report(error, entry.name, _as_tuple(arguments, count), entry.row.shown, entry.row.after_error)

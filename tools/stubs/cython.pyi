# Cython's pure-Python types as mypy should see them: what they are when the hot path runs interpreted.
import builtins
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, overload

_T = TypeVar("_T")

compiled: bool

bint: TypeAlias = builtins.int
int: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
schar: TypeAlias = builtins.int
uchar: TypeAlias = builtins.int
short: TypeAlias = builtins.int
ushort: TypeAlias = builtins.int
uint: TypeAlias = builtins.int
ulonglong: TypeAlias = builtins.int
size_t: TypeAlias = builtins.int
Py_ssize_t: TypeAlias = builtins.int
Py_UCS4: TypeAlias = str
float: TypeAlias = builtins.float
double: TypeAlias = builtins.float
void: TypeAlias = None
p_float: TypeAlias = memoryview[builtins.float]
p_double: TypeAlias = memoryview[builtins.float]
p_ushort: TypeAlias = memoryview[builtins.int]
p_short: TypeAlias = memoryview[builtins.int]
p_int: TypeAlias = memoryview[builtins.int]
p_uint: TypeAlias = memoryview[builtins.int]
p_uchar: TypeAlias = memoryview[builtins.int]
p_longlong: TypeAlias = memoryview[builtins.int]
# Only code that runs compiled has these.
char: TypeAlias = Any
p_char: TypeAlias = Any
p_schar: TypeAlias = Any
p_void: TypeAlias = Any
pointer: Any
gil: Any
NULL: Any

def cclass(definition: _T) -> _T: ...
def cfunc(definition: _T) -> _T: ...
def ccall(definition: _T) -> _T: ...

class _Released:
    def __call__(self, definition: _T) -> _T: ...
    def __enter__(self) -> None: ...
    def __exit__(self, *exception: object) -> None: ...

nogil: _Released

def inline(definition: _T) -> _T: ...
def final(definition: _T) -> _T: ...
def exceptval(signal: builtins.int = ..., *, check: bool) -> Callable[[_T], _T]: ...
def boundscheck(on: bool) -> Callable[[_T], _T]: ...
def wraparound(on: bool) -> Callable[[_T], _T]: ...
def cdivision(on: bool) -> Callable[[_T], _T]: ...
def sizeof(kind: object) -> builtins.int: ...
def address(value: object) -> Any: ...
@overload
def declare(kind: object) -> Any: ...
@overload
def declare(kind: object, value: list[Any]) -> Any: ...
@overload
def declare(kind: object, value: _T) -> _T: ...
def cast(kind: type[_T], value: Any) -> _T: ...

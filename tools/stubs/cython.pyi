# Cython's pure-Python types as mypy should see them: what they are when the hot path runs interpreted.
import builtins
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

compiled: bool

bint: TypeAlias = builtins.int
int: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
size_t: TypeAlias = builtins.int
Py_ssize_t: TypeAlias = builtins.int
Py_UCS4: TypeAlias = str
float: TypeAlias = builtins.float
double: TypeAlias = builtins.float
void: TypeAlias = None
p_float: TypeAlias = memoryview[builtins.float]
p_double: TypeAlias = memoryview[builtins.float]
p_ushort: TypeAlias = memoryview[builtins.int]
p_longlong: TypeAlias = memoryview[builtins.int]

def cclass(definition: _T) -> _T: ...
def cfunc(definition: _T) -> _T: ...
def ccall(definition: _T) -> _T: ...
def inline(definition: _T) -> _T: ...
def final(definition: _T) -> _T: ...
def exceptval(*, check: bool) -> Callable[[_T], _T]: ...
def declare(kind: object, value: _T) -> _T: ...
def cast(kind: type[_T], value: Any) -> _T: ...

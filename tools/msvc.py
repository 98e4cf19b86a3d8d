"""Find what Microsoft's compiler lacks in some C, on a machine that has only gcc or clang.

The C is preprocessed as if by MSVC, so a gcc extension may stand in a branch that tests for `__GNUC__`.
"""

from __future__ import annotations

import re
import subprocess

REFUSALS = ["-Werror=vla", "-Werror=pointer-arith"]  # With these, gcc itself refuses two more things that MSVC does.
_DEFINED = {"_MSC_VER": "1930", "_WIN32": "1", "_WIN64": "1", "_M_X64": "100", "Py_PYTHON_H": "1"}
_STRING = re.compile(r"""'(?:[^'\\\n]|\\.)+'|"(?:[^"\\\n]|\\.)*\"""")
_ESCAPE = re.compile(r"\\(?:[0-7]{1,3}|.)")
_LONGEST_STRING = 16380  # Above this, error C2026.
_LACKING = re.compile(
    r"\b(?:__builtin_\w+|__atomic_\w+|__sync_\w+|__attribute__|__asm__|asm|__thread|__int128|__typeof__|typeof"
    r"|__extension__|__restrict__|__inline__|ssize_t|mmap|alloca)\b"
    r"|\(\s*\{"  # A statement as an expression.
    r"|<(?:unistd|pthread|dlfcn|strings|sys/mman|sys/time)\.h>"
)


def lacking(source: str, python: str = "3.11", compiler: str = "cc") -> set[str]:
    """Return each construct that MSVC would refuse, in a build for that version of Python."""
    major, minor = map(int, python.split("."))
    defined = _DEFINED | {"PY_VERSION_HEX": str(major << 24 | minor << 16)}
    source = re.sub(r"(?m)^\s*#\s*include\b", "included", source)  # The headers would be this system's.
    source = source.replace("__has_", "msvc_has_")  # gcc would answer `__has_attribute` for itself.
    command = [
        compiler,
        "-E",
        "-P",
        "-dD",
        "-undef",
        "-nostdinc",
        "-w",
        *(f"-D{k}={v}" for k, v in defined.items()),
        "-",
    ]
    seen = subprocess.run(command, input=source, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    found = set(_LACKING.findall(_STRING.sub("", seen)))
    if any(len(_ESCAPE.sub(".", text)) - 2 > _LONGEST_STRING for text in _STRING.findall(seen)):
        found.add(f"a string of more than {_LONGEST_STRING} characters")
    return found

"""Compile the hot path where there is a C compiler. Everything else is in pyproject.toml."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).resolve().parent / "tools"))
from link import link

# Fused multiply-adds would round differently from the interpreted path, and so move pixels.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]
DIRECTIVES = {"language_level": 3, "binding": False, "embedsignature": True, "auto_pickle": False}

source = link(Path("build/linked/_compiled.py"))
extensions = cythonize(
    Extension("immediate.core._compiled", [source.as_posix()], extra_compile_args=FLAGS),
    compiler_directives=DIRECTIVES | {"embedsignature.format": "clinic"},
)
for extension in extensions:
    extension.optional = True  # Without a compiler, the same files run interpreted.

setup(ext_modules=extensions)

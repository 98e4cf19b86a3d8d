"""Compile the hot path where there is a C compiler. Everything else is in pyproject.toml."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).resolve().parent / "tools"))
from link import EXTENSIONS, link

FLAGS = [
    *("-O2", "-g0", "-ftree-vectorize", "-fno-math-errno"),
    "-ffp-contract=off",  # Fused multiply-adds would round differently from the interpreted path, and so move pixels.
    "-DCYTHON_INLINE=inline __attribute__((always_inline))",  # An entry point's constants then remove most of its code.
]
if sys.platform == "win32":
    FLAGS = ["/DCYTHON_INLINE=__forceinline"]
DIRECTIVES = {"language_level": 3, "binding": False, "embedsignature": True, "auto_pickle": False}


def extension_of(package: str) -> Extension:
    source = link(package, Path("build/linked", package.rpartition(".")[2], "_compiled.py"))
    return Extension(f"{package}._compiled", [source.as_posix()], extra_compile_args=FLAGS)


extensions = cythonize(
    [extension_of(package) for package in EXTENSIONS],
    include_path=["."],
    compiler_directives=DIRECTIVES | {"embedsignature.format": "clinic"},
)
for extension in extensions:
    extension.optional = True  # Without a compiler, the same files run interpreted.

setup(ext_modules=extensions)

"""Find the packages, and compile the hot path where there is a C compiler. Everything else is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, PlatformError

sys.path.insert(0, str(Path(__file__).resolve().parent / "tools"))
from link import EXTENSIONS, link

FLAGS = [
    *("-O2", "-g0", "-ftree-vectorize", "-fno-math-errno"),
    "-ffp-contract=off",  # Fused multiply-adds would round differently from the interpreted path, and so move pixels.
    "-DCYTHON_INLINE=inline __attribute__((always_inline))",  # An entry point's constants then remove most of its code.
]
if os.environ.get("IMMEDIATE_QUICK_BUILD", "0") not in ("", "0"):  # The same results, later, from a far shorter build.
    FLAGS = ["-O0", "-g0", "-ffp-contract=off"]
if sys.platform == "win32":
    FLAGS = ["/DCYTHON_INLINE=__forceinline"]
DIRECTIVES = {"language_level": 3, "binding": False, "embedsignature": True, "auto_pickle": False}


def extension_of(package: str) -> Extension:
    source = link(package, Path("build/linked", package.rpartition(".")[2], "_compiled.py"))
    # Optional, since without a compiler the same files run interpreted.
    return Extension(f"{package}._compiled", [source.as_posix()], extra_compile_args=FLAGS, optional=True)


class BuildHotPath(build_ext):  # type: ignore[misc]
    """Cython is slow, so it runs only when its C will be compiled: not for an sdist, and not without a compiler."""

    def build_extensions(self) -> None:
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        try:
            self.compiler.compile([str(probe)], output_dir=self.build_temp)
        except (CompileError, PlatformError) as error:
            self.warn(f"the hot path will run interpreted, as there is no C compiler with Python's headers: {error}")
            return
        directives = DIRECTIVES | {"embedsignature.format": "clinic"}
        for extension in self.extensions:
            extension.sources = cythonize([extension], include_path=["."], compiler_directives=directives)[0].sources
        super().build_extensions()


setup(
    packages=[*find_packages(include=["immediate", "immediate.*"]), "immediate.shaders"],
    ext_modules=[extension_of(package) for package in EXTENSIONS],
    cmdclass={"build_ext": BuildHotPath},
)

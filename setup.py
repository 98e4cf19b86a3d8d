"""Find the packages, and compile the hot path where there is a C compiler. Everything else is in pyproject.toml."""

import sys
from pathlib import Path

from setuptools import Distribution, Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, PlatformError

# isort: split
from distutils.command.install_data import install_data  # Importing setuptools has put its own copy in place.

sys.path.insert(0, str(Path(__file__).resolve().parent / "tools"))
import hot_path
import stamps
import vendor_build
from link import EXTENSION, link


class HotPath(Extension):  # type: ignore[misc]
    """The typed modules, joined into one. It is optional: without a compiler the same files run interpreted."""

    def __init__(self) -> None:
        self.linked = Path("build/linked/_compiled.py")
        self.digest = link(self.linked)
        super().__init__(EXTENSION, [self.linked.as_posix()], optional=True)


class BuildHotPath(build_ext):  # type: ignore[misc]
    """Cython is slow, so it runs only when its C will be compiled: not for an sdist, and not without a compiler."""

    def run(self) -> None:
        """In place, a file that is current is kept. A stale one goes even if nothing can be built to replace it."""
        self.parallel = True
        self.kept = []
        for extension in self.extensions:
            built = Path(self.get_ext_fullpath(extension.name))
            Path(self.build_lib, self.get_ext_filename(extension.name)).unlink(missing_ok=True)
            if self.inplace and not self.force and stamps.is_current(built, extension.digest):
                self.kept.append(extension)
            else:
                built.unlink(missing_ok=True)
        super().run()

    def get_ext_filename(self, fullname: str) -> str:
        is_plain = fullname.rpartition(".")[2] in vendor_build.LIBRARIES
        return str(Path(*fullname.split("."))) + vendor_build.SUFFIX if is_plain else super().get_ext_filename(fullname)

    def build_extensions(self) -> None:
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        try:
            self.compiler.compile([str(probe)], output_dir=self.build_temp)
        except (CompileError, PlatformError) as error:
            self.warn(f"the hot path will run interpreted, as there is no C compiler with Python's headers: {error}")
            return
        super().build_extensions()

    def build_extension(self, extension: HotPath | vendor_build.PlainLibrary) -> None:
        if extension in self.kept:
            return
        if isinstance(extension, vendor_build.PlainLibrary):
            extension.build(self)
        else:
            print(f"Compiling {extension.name}{' without optimisation' * stamps.QUICK}", flush=True)
            extension.sources = [hot_path.translate(extension.linked).as_posix()]
            extension.extra_compile_args = hot_path.flags(self.compiler.compiler_type, sys.platform)
            super().build_extension(extension)


class InstallBesidePackages(install_data):  # type: ignore[misc]
    """Python reads a .pth file only there."""

    def finalize_options(self) -> None:
        self.set_undefined_options("install", ("install_lib", "install_dir"))
        super().finalize_options()


class DistributionWithData(Distribution):  # type: ignore[misc]
    def has_data(self) -> bool:
        """An editable install asks this, which setuptools itself lacks, before it runs `install_data`."""
        return True


plain_libraries = [vendor_build.PlainLibrary(name) for name in vendor_build.LIBRARIES if sys.platform == "linux"]
setup(
    packages=[*find_packages(include=["immediate", "immediate.*"]), "immediate.shaders"],
    ext_modules=[HotPath(), *plain_libraries],
    py_modules=["immediate_start"],
    data_files=[("", ["immediate_start.pth"])],
    distclass=DistributionWithData,
    cmdclass={"install_data": InstallBesidePackages, "build_ext": BuildHotPath},
)

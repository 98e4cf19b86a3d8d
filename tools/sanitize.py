#!/usr/bin/env python
"""Build a scratch copy of the checkout with AddressSanitizer, and run Python there. Needs Linux and gcc.

sanitize.py -m pytest tests/core
sanitize.py tools/fuzz_bad_input.py --minutes 3
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

from environments import ROOT, copy_checkout

FLAGS = "-fsanitize=address -fno-omit-frame-pointer"
# LLVM, inside Mesa, throws C++ exceptions. The sanitizer must find the function for that when it starts.
LIBRARIES = ("libasan.so", "libstdc++.so")
OPTIONS = (
    "detect_leaks=0",  # Python and the drivers free little at exit.
    "allocator_may_return_null=1",
    "max_allocation_size_mb=1536",  # In place of a cap on address space, of which the sanitizer reserves terabytes.
)
# The compiled path trusts the length of a bytes object that only the library hands it.
_OVERFLOW = """
import immediate
from immediate.core.device.render_state import region_of
assert immediate.COMPILED
region_of(bytes(100))
"""


def build(folder: Path) -> None:
    """A second run compiles only what has changed."""
    copy_checkout(folder)
    if not (folder / ".venv").exists():  # Some tests find their tools there.
        (folder / ".venv").symlink_to(sys.prefix)
    settings = os.environ | {"CC": "gcc", "CFLAGS": FLAGS, "LDFLAGS": FLAGS}
    subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "--inplace"], cwd=folder, env=settings, check=True)


def environment(folder: Path) -> dict[str, str]:
    paths = [subprocess.check_output(["gcc", f"-print-file-name={name}"], text=True).strip() for name in LIBRARIES]
    if not all(map(os.path.isabs, paths)):
        raise SystemExit(f"gcc lacks {' or '.join(LIBRARIES)}; on Debian, install g++")
    return os.environ | {
        "LD_PRELOAD": " ".join(paths),
        "ASAN_OPTIONS": ":".join((*OPTIONS, f"log_path={folder / 'reports' / 'asan'}")),
        "PYTHONMALLOC": "malloc",  # Python's own pools would hide the end of each small object.
        "PYTHONPATH": str(folder),
        "IMMEDIATE_INTERPRETED": "0",
    }


def run(folder: Path, arguments: list[str]) -> tuple[int, list[str]]:
    """Return the exit code, and the reports of every process: a test may hide a child's output or expect it to fail."""
    shutil.rmtree(folder / "reports", ignore_errors=True)
    (folder / "reports").mkdir()
    code = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment(folder)).returncode
    logs = [path.read_text(errors="replace") for path in sorted((folder / "reports").iterdir())]
    return code, [log for log in logs if "ERROR: AddressSanitizer" in log]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--folder", type=Path, default=ROOT / "build/sanitized", help="where the copy is kept")
    options, arguments = parser.parse_known_args()
    folder = options.folder.resolve()
    build(folder)
    if not any("heap-buffer-overflow" in report for report in run(folder, ["-c", _OVERFLOW])[1]):
        raise SystemExit("the sanitizer missed a deliberate overflow, so this build would show nothing")
    code, reports = run(folder, arguments or ["-m", "pytest", "-q", "--require-compiled"])
    print(*reports, f"AddressSanitizer made {len(reports)} reports", sep="\n")
    return code or int(bool(reports))


if __name__ == "__main__":
    sys.exit(main())

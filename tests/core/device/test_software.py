import os

import pytest
from softpipe import not_on_softpipe

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "sched_setaffinity") or len(os.sched_getaffinity(0)) < 2, reason="needs cores"),
    not_on_softpipe("has no threads"),
]

COUNT_THREADS = """
    import os, pathlib
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:{cores}])
    import immediate
    canvas = immediate.{canvas}(8, 8)
    names = [path.read_text() for path in pathlib.Path("/proc/self/task").glob("*/comm")]
    print(len({{name for name in names if name.startswith("llvmpipe-")}}))
"""
LLVMPIPE = {"IMMEDIATE_DEVICE": "llvmpipe", "IMMEDIATE_EGL_LIBRARY": None, "__EGL_VENDOR_LIBRARY_FILENAMES": None}


@pytest.mark.parametrize(("cores", "users", "threads"), [(2, None, 3), (2, "2", 2), (1, None, 0)])
def test_llvmpipe_gets_a_spare_thread_only_on_two_cores_and_if_the_user_is_silent(python, cores, users, threads):
    assert python(COUNT_THREADS.format(cores=cores, canvas="headless"), LP_NUM_THREADS=users, **LLVMPIPE) == str(
        threads
    )


def test_a_window_gets_the_spare_thread_too(python, display):
    assert python(COUNT_THREADS.format(cores=2, canvas="window"), LP_NUM_THREADS=None) == "3"


def test_so_does_an_executable_under_the_command(python):
    source = """
        import os, sys
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
        os.execv(sys.executable, [sys.executable, "-m", "immediate", "run", "/usr/bin/printenv", "LP_NUM_THREADS"])
    """
    assert python(source, LP_NUM_THREADS=None) == "3"

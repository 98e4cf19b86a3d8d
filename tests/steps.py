"""See how work grows with its job, by counting lines of Python. Unlike a time, the count is the same in every run."""

import os
import sys

import immediate

LIBRARY = os.path.dirname(immediate.__file__)


def steps(work):
    """Return how many lines of the library `work()` runs. Each round of a loop or a comprehension counts."""
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        count += event == "line"
        return trace if frame.f_code.co_filename.startswith(LIBRARY) else None

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return count


def assert_in_proportion(prepare, size):
    """`prepare(size)` returns the work to count. Ten times the size may take a little more than ten times the steps."""
    prepare(size)()  # Imports and caches.
    few, many = steps(prepare(size)), steps(prepare(10 * size))
    assert 0 < many < 13 * few, f"{few:,} steps became {many:,}"

from immediate.diff import stopwatch
from immediate.gl import *


def test_a_lap_counts_pending_drawing_and_leaves_out_pauses(canvas, monkeypatch):
    seconds = [0]
    # Each draw call that has reached the driver takes a second.
    monkeypatch.setattr(stopwatch, "perf_counter", lambda: seconds[0] + canvas.stats.draw_calls)
    watch = stopwatch.Stopwatch()
    glRectf(0, 0, 1, 1)
    seconds[0] += 10
    with watch.paused(), watch.paused():
        seconds[0] += 100
    seconds[0] += 1000
    with watch.paused():
        assert (watch.lap(), watch.lap()) == (1011, 0)

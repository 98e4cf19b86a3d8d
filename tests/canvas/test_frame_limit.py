from types import SimpleNamespace

import pytest

import immediate
from immediate.canvas import frame_limit


def ends_of_frames(monkeypatch, work, oversleep=0.0):
    """Return when each wait ends at 10 frames a second, on a clock that only the work and the sleeping move."""
    now = [0.0]
    clock = SimpleNamespace(perf_counter=lambda: sum(now), sleep=lambda seconds: now.append(seconds + oversleep))
    monkeypatch.setattr(frame_limit, "time", clock)
    limit, ends = frame_limit.FrameLimit(10), []
    for seconds in work:
        now.append(seconds)
        limit.wait()
        ends.append(sum(now))
    return ends


def test_oversleeping_does_not_add_up(monkeypatch):
    assert ends_of_frames(monkeypatch, [0.02] * 100, oversleep=0.01)[-1] == pytest.approx(10.01)


def test_a_slow_frame_is_made_up_for_but_a_stall_is_not(monkeypatch):
    assert ends_of_frames(monkeypatch, [0.15, 0, 5, 0, 0]) == pytest.approx([0.15, 0.2, 5.2, 5.3, 5.4])


def test_a_headless_run_waits_on_the_virtual_clock(command):
    program = """
        import immediate
        window = immediate.window(8, 8, fps=0.2)
        for frame in window:
            if frame % 50 == 0:
                print(round(window.time, 2))
                window.fps = {0: 0.2, 50: 25, 100: 60, 150: None, 200: None}[frame]
    """
    assert command.headless(program, "--frames=201").stdout.split() == ["0.0", "250.0", "252.0", "252.83", "253.67"]


def test_a_rate_that_is_none_is_refused_before_a_window_opens():
    with pytest.raises(ValueError, match="window: fps must be above 0"):
        immediate.window(8, 8, fps=-1)
    assert immediate.current_canvas() is None

import gc
import sys

import numpy as np
import pytest
import soak
from scenes import MODES
from softpipe import ON_SOFTPIPE

import immediate
from immediate.core.device import linker, samplers


def test_frames_leave_no_driver_object_behind_and_a_leak_would_show(monkeypatch):
    monkeypatch.setattr(soak, "FRAMES_PER_CANVAS", 10)
    monkeypatch.setattr(samplers, "MOST_SAMPLERS", 4)  # So that these caches are full from the start.
    monkeypatch.setattr(linker, "CACHED_SHADERS", 2)
    early, late = soak.run_frames(40, 2)
    assert late[2:] == early[2:]
    early, late = soak.run_frames(8, 2, tidy=False)
    assert late.driver_objects >= early.driver_objects + 4 * 3


def test_closed_canvases_leave_no_python_objects_behind():
    def blocks_after(count):
        for number in range(count):
            with immediate.headless(8, 8):
                soak.draw_frame(number % 2, tidy=False)
        gc.collect()
        return sys.getallocatedblocks()

    before = blocks_after(4)
    assert blocks_after(10) - before < 500


@pytest.mark.parametrize("mode", MODES)
def test_a_primitive_that_fills_two_batches_has_the_picture_and_the_count_of_its_shape(mode):
    with immediate.headless(soak.SIZE, soak.SIZE) as canvas:
        expected = soak.draw_primitive(canvas, mode, 1)[0]
        picture, given, made = soak.draw_primitive(canvas, mode, 66_000)
    assert expected.any() and np.array_equal(picture, expected)
    assert made == (0 if ON_SOFTPIPE else soak.primitives_due(mode, given))  # softpipe does not count them.

import fuzz
import pytest

import immediate.gl
from immediate.errors import enum_name

pytestmark = pytest.mark.interpreted


def test_random_calls_do_what_they_do_in_old_opengl(oracle):
    found = fuzz.findings(oracle, range(60))
    assert [(seed, finding, [*map(fuzz.show, calls)]) for seed, finding, calls in found] == []


def test_a_planted_fault_is_found_and_shrunk_to_a_few_calls(oracle):
    faulty = vars(immediate.gl) | {"glClearColor": lambda *color: immediate.gl.glEnable(0)}
    seeds = (seed for seed in range(2000) if any(call[0] == "glClearColor" for call in fuzz.sequence(seed)))
    _, finding, calls = next(fuzz.findings(oracle, seeds, faulty))
    assert finding.kind == "glClearColor gives GL_INVALID_ENUM, and in Mesa " + enum_name(0)
    assert [call[0] for call in calls] == ["glClearColor"]

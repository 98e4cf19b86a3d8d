import fuzz

import immediate.gl


def test_random_calls_do_what_they_do_in_old_opengl(oracle):
    found = fuzz.findings(oracle, range(60))
    assert [(seed, finding, [*map(fuzz.show, calls)]) for seed, finding, calls in found] == []


def test_a_planted_fault_is_found_and_shrunk_to_a_few_calls(oracle):
    faulty = vars(immediate.gl) | {"glFogCoordf": lambda value: immediate.gl.glEnable(0)}
    _, finding, calls = next(fuzz.findings(oracle, range(60), faulty))
    assert "gives GL_INVALID" in finding.kind
    assert "glFogCoordf" in [call[0] for call in calls] and len(calls) <= 4

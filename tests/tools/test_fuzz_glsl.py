import fuzz_glsl

from immediate.glsl import translator


def test_spoiled_shaders_work_or_fail_with_a_log():
    assert {outcome for _, outcome in fuzz_glsl.outcomes(range(100))} == {"linked", "refused"}


def test_a_planted_fault_is_found(monkeypatch):
    monkeypatch.setattr(translator, "_own_result", lambda code: code[len(code)])
    assert any("IndexError" in outcome for _, outcome in fuzz_glsl.outcomes(range(10)))

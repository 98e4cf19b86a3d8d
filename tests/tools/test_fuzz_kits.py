from fuzz_bad_input import Fuzzer

from immediate import glu, glut


def test_bad_arguments_do_no_harm_in_any_function():
    fuzzer = Fuzzer("kit_trials", 8)
    assert list(fuzzer.findings(range(1))) == []
    assert {name for name in (*glu.__all__, *glut.__all__) if name.startswith("glu")} - fuzzer.called == set()


def test_an_exception_from_the_inside_is_found():
    prelude = "import fuzzing.bad_input.kit_trials as t; t.FUNCTIONS = ['matrices']; t.glu.strings._STRINGS = None"
    findings = Fuzzer("kit_trials", 1, prelude=prelude).findings(range(1))
    assert [(each.fault.split(":")[0], each.call.split("(")[0]) for each in findings][:1] == [
        ("AttributeError", "gluGetString")
    ]

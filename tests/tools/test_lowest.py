import pytest
from environments import ROOT
from lowest import SELECTION, lower_bounds

PYPROJECT = (ROOT / "pyproject.toml").read_text(encoding="utf-8")


def test_each_dependency_is_pinned_to_its_lower_bound_and_has_tests():
    pins = lower_bounds(PYPROJECT.replace('"moderngl>=5.12,<6"', '"moderngl<6,>=5.1"'))
    assert pins["moderngl"] == "moderngl==5.1"
    assert pins.keys() == SELECTION.keys() | {"cython", "setuptools"}  # The build tries these two.
    assert all((ROOT / "tests" / name).exists() for names in SELECTION.values() for name in names.split())


def test_a_dependency_with_no_lower_bound_is_refused():
    with pytest.raises(SystemExit, match="'plain' has no lower bound"):
        lower_bounds(PYPROJECT.replace("dependencies = [", 'dependencies = ["plain",'))

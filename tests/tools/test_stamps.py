import sys
import types
import zipfile

import benchmark
import installs
import link
import pytest
import stamps


@pytest.mark.parametrize(
    ("built_quick", "wanted_quick", "serves"),
    [(False, False, True), (False, True, True), (True, True, True), (True, False, False)],
)
def test_only_a_quick_build_may_keep_a_quick_file(built_quick, wanted_quick, serves, monkeypatch, tmp_path):
    built = tmp_path / "built.so"
    assert not stamps.is_current(built, stamps.digest("source"))
    monkeypatch.setattr(stamps, "QUICK", built_quick)
    built.write_bytes(b"\x7fELF\0" + stamps.stamp(stamps.digest("source")).encode() + b"\0")
    monkeypatch.setattr(stamps, "QUICK", wanted_quick)
    assert stamps.is_current(built, stamps.digest("source")) == serves
    assert not stamps.is_current(built, stamps.digest("edited source"))


def test_the_benchmark_refuses_a_quick_build(monkeypatch, capsys):
    monkeypatch.setattr(stamps, "QUICK", True)
    extension = types.ModuleType("extension", stamps.stamp(link.source_digest("")))
    monkeypatch.setitem(sys.modules, "immediate.core._compiled", extension)
    monkeypatch.setattr(sys, "argv", ["benchmark.py"])
    assert benchmark.main() == 1
    assert "run `python tools/dev.py build`" in capsys.readouterr().err


def test_a_checkout_takes_a_wheels_compiled_files_and_keeps_its_own_sources(tmp_path):
    names = ["immediate/core/_compiled.cpython-311.so", "immediate/vendor/libGLX.so.0", "immediate/core/source.py"]
    with zipfile.ZipFile(tmp_path / "wheel.whl", "w") as wheel:
        for name in names:
            wheel.writestr(name, "from the wheel")
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text("old")
    installs.take_built_files(tmp_path / "wheel.whl", tmp_path)
    assert [(tmp_path / name).read_text() for name in names] == ["from the wheel", "from the wheel", "old"]

import shutil

import pytest
import validate_shaders

from immediate.glsl import variants

pytestmark = pytest.mark.skipif(
    not shutil.which(validate_shaders.VALIDATOR), reason="needs glslangValidator, from Debian's glslang-tools"
)


def test_the_validator_accepts_the_variants():
    assert list(validate_shaders.findings(range(8))) == []


def test_it_objects_to_what_only_mesa_accepts(monkeypatch):
    variant = variants.variant
    monkeypatch.setattr(variants, "variant", lambda *given: variant(*given) + "const int planted = \\\n1;\n")
    assert "line continuation" in next(validate_shaders.findings([0]))[1]

import sys
from pathlib import Path

import link
import pytest

import immediate

EXAMPLES = Path(__file__).parents[2] / "examples"
compiled_only = pytest.mark.skipif(not immediate.COMPILED, reason="the hot path is interpreted")


def test_every_module_of_the_hot_path_is_linked():
    """A module that uses Cython's types and is left out would quietly run interpreted."""
    root = Path(immediate.__file__).parent
    typed = [path for path in root.rglob("*.py") if "\nimport cython\n" in path.read_text(encoding="utf-8")]
    names = {".".join(path.relative_to(root.parent).with_suffix("").parts) for path in typed}
    assert names <= set(link.module_names())


@compiled_only
def test_the_extension_was_built_from_the_present_source():
    digest = link.source_digest(link.linked_source())
    assert sys.modules[link.EXTENSION].__doc__.endswith(digest), "rebuild: `python tools/dev.py build`"


@compiled_only
def test_compiled_and_interpreted_give_the_same_pixels_and_depths(python):
    program = f"""
        import hashlib, runpy, immediate
        from immediate.gl import *
        gears = runpy.run_path({str(EXAMPLES / "gears.py")!r})
        with immediate.headless(200, 120) as canvas:
            gears["draw"](gears["set_up"](), canvas.size, 1.7)
            depths = glReadPixels(0, 0, 200, 120, GL_DEPTH_COMPONENT, GL_FLOAT)
            print(immediate.COMPILED, hashlib.sha256(canvas.read().tobytes() + depths.tobytes()).hexdigest())
    """
    compiled, interpreted = (python(program, IMMEDIATE_INTERPRETED=setting).split() for setting in "01")
    assert (compiled[0], interpreted[0]) == ("True", "False")
    assert compiled[1] == interpreted[1]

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


@compiled_only
def test_compiled_and_interpreted_transfer_colours_alike(python):
    """One has loops for bytes and floats, and the other numpy."""
    program = """
        import hashlib, itertools, numpy as np, immediate
        from immediate.gl import *
        immediate.headless(16, 16)
        octets = np.random.default_rng(0).integers(0, 256, 2048, np.uint8)
        floats = (octets / 200 - 0.1).astype(np.float32)
        floats[20:23] = np.nan, np.inf, -np.inf
        for name, value in ((GL_RED_SCALE, 0.5), (GL_GREEN_SCALE, 1.7), (GL_BLUE_BIAS, -0.2), (GL_ALPHA_SCALE, 0.9)):
            glPixelTransferf(name, value)
        for channel in range(4):
            glPixelMapusv(GL_PIXEL_MAP_R_TO_R + channel, 7, octets[14 * channel :].view(np.uint16))
        glPixelStorei(GL_UNPACK_ROW_LENGTH, 15)
        glPixelStorei(GL_PACK_ROW_LENGTH, 19)
        formats = (GL_RGBA, GL_BGR, GL_GREEN, GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA)
        images = ((GL_UNSIGNED_BYTE, octets), (GL_FLOAT, floats))
        for mapped, format, (kind, image) in itertools.product((0, 1), formats, images):
            glPixelTransferi(GL_MAP_COLOR, mapped)
            glWindowPos2i(0, 0)
            glDrawPixels(13, 14, format, kind, image)
            glWindowPos2i(9, 9)
            glCopyPixels(-1, 0, 6, 6, GL_COLOR)
            results = [glReadPixels(-1, -2, 16, 16, format, kind, np.ones_like(image))]
            for internal in (GL_RGBA8, GL_RGB, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_RGBA16, GL_ALPHA16):
                glTexImage2D(GL_TEXTURE_2D, 0, internal, 13, 14, 0, format, kind, image)
                results.append(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT))
            print(mapped, format, kind, *(hashlib.sha256(each.tobytes()).hexdigest()[:8] for each in results))
    """
    compiled, interpreted = (python(program, IMMEDIATE_INTERPRETED=setting).splitlines() for setting in "01")
    assert len(compiled) == 24 and compiled == interpreted

import gc
import weakref

import numpy as np
import pytest
from PIL import Image
from scenes import *
from softpipe import multisampled
from systems import needs_linux

import immediate
import immediate.gl as gl
from immediate.canvas import native, offscreen


def test_pixels_come_top_row_first():
    canvas = immediate.headless(6, 4)
    glColor4ubv(RED)
    glRectf(-1, 0, 0, 1)
    pixels = canvas.read()
    assert (pixels.shape, pixels.dtype, pixels.flags.c_contiguous) == ((4, 6, 4), np.uint8, True)
    assert (pixels[:2, :3] == RED).all() and pixels.any(axis=2).sum() == 6


def test_a_saved_picture_is_opaque_unless_asked(canvas, tmp_path):
    primitive(gl, GL_POLYGON)
    canvas.save(tmp_path / "opaque.png")
    canvas.save(str(tmp_path / "no suffix"), alpha=True)
    with Image.open(tmp_path / "opaque.png") as opaque, Image.open(tmp_path / "no suffix") as clear:
        assert np.array_equal(opaque, canvas.read()[..., :3])
        assert np.array_equal(clear, canvas.read()) and clear.format == "PNG"


@needs_linux("Mesa's settings")
def test_tests_run_on_a_strict_core_context(canvas):
    assert canvas._backend.query(GL_MAJOR_VERSION)[0] == canvas._backend.query(GL_MINOR_VERSION)[0] == 3
    assert canvas._backend.query(GL_CONTEXT_FLAGS)[0] == GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT


@multisampled
def test_multisampling_smooths_edges_and_can_be_read():
    canvas = immediate.headless(32, 32, samples=4)
    glEnable(GL_DEPTH_TEST)
    glRotatef(20, 0, 0, 1)
    square(gl, -0.5, 0.5)
    assert {0, 128, 255} <= set(canvas.read()[..., 0].flat) <= {0, 64, 128, 191, 255}
    assert glReadPixels(16, 16, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT).item() == pytest.approx(0.5)
    square(gl, -1, 1, -0.5)
    assert at(canvas, 0.8, 0) == WHITE


def test_canvases_keep_their_own_state_and_pending_draws():
    first = immediate.headless(8, 8)
    glColor4ubv(RED)
    glBegin(GL_TRIANGLES)
    glVertex2f(-1, -1)
    with immediate.headless(4, 4) as second:
        texture(gl, [[GREEN]])
        square(gl, -1, 1)
        assert not first.read().any()
        assert immediate.current_canvas() is second
        assert (second.read() == GREEN).all()
    glVertex2f(3, -1)
    glVertex2f(-1, 3)
    glEnd()
    assert (first.read() == RED).all()


def test_closing_one_canvas_leaves_the_others():
    first, second, third = (immediate.headless(4, 4) for _ in range(3))
    first.make_current()
    square(gl, -1, 1)
    second.close()
    assert immediate.current_canvas() is first
    assert (first.read() == WHITE).all() and not third.read().any()


def test_a_closed_canvas_says_so_and_is_freed():
    canvas = immediate.headless(4, 4)
    canvas.close()
    canvas.close()
    for use in (canvas.read, canvas.make_current):
        with pytest.raises(immediate.CanvasError, match="closed"):
            use()
    reference = weakref.ref(canvas)
    del canvas, use
    gc.collect()
    assert reference() is None


@needs_linux("readings and limits of memory")
def test_closed_canvases_give_their_memory_back(python):
    growth = python("""
        import resource, immediate
        from immediate.gl import *
        def peak_after(count):
            for _ in range(count):
                with immediate.headless(1024, 1024) as canvas:
                    glRectf(-1, -1, 1, 1)
                    canvas.read()
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        print(-peak_after(10) + peak_after(40))
    """)
    assert int(growth) < 40  # Each framebuffer alone is 8 MB.


@pytest.mark.parametrize(
    ("kind", "message", "arguments"),
    [
        (ValueError, "width must be at least 1", (0, 4)),
        (TypeError, "height must be an integer", (4, 2.5)),
        (ValueError, '"raise" or "flag"', (4, 4, "ignore")),
        (immediate.CanvasError, "too large", (1 << 20, 4)),
        (immediate.CanvasError, "too large", (1 << 32, 4)),
        (immediate.CanvasError, "samples are too many", (4, 4, "raise", 1000)),
    ],
)
def test_a_canvas_that_cannot_be_made_leaves_the_current_one(canvas, kind, message, arguments):
    square(gl)
    with pytest.raises(kind, match=message):
        immediate.headless(*arguments)
    assert immediate.current_canvas() is canvas
    assert at(canvas) == WHITE


@needs_linux("readings and limits of memory")
def test_a_canvas_that_memory_cannot_hold_is_refused_and_the_first_one_lives(python):
    printed = python("""
        import resource, immediate
        from immediate.gl import *
        canvas = immediate.headless(4, 4)
        glRectf(-1, -1, 1, 1)
        canvas.read()
        cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + (500 << 20)
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        for side in 1 << 14, 1 << 15:
            try:
                immediate.headless(side, side)
            except immediate.CanvasError as error:
                print(error)
        print(canvas.read().min())
    """).splitlines()
    assert "could not allocate" in printed[0] and "too large" in printed[1] and printed[2] == "255"


@pytest.fixture
def machine(monkeypatch):
    """Make the system list devices with these renderers. All are really this machine's, and None fails to start."""
    real = offscreen.kind
    display = next(each for number, each in enumerate(real.displays()) if number in immediate.devices())

    def install(*renderers):
        def context(number, share):
            if not renderers[number]:
                raise immediate.CanvasError("the driver could not be initialised")
            made = real.open(display, share)
            made.renderer = renderers[number]
            opened[native.current_binding()] = made.renderer
            return made

        opened = {}
        monkeypatch.setattr(offscreen, "kind", real._replace(displays=lambda: range(len(renderers)), open=context))
        return lambda: opened[native.current_binding()]

    return install


@pytest.mark.parametrize(
    ("renderers", "device", "expected"),
    [
        (("llvmpipe", None, "Radeon", "GeForce"), None, "Radeon"),
        ((None, "llvmpipe", "softpipe"), None, "llvmpipe"),
        (("llvmpipe", "Radeon", "GeForce"), 0, "llvmpipe"),
        (("llvmpipe", "Radeon", "GeForce"), "2", "GeForce"),
        (("llvmpipe", "Radeon", "GeForce"), "geforce", "GeForce"),
    ],
)
def test_hardware_is_preferred_and_a_device_can_be_chosen(machine, renderers, device, expected):
    in_use = machine(*renderers)
    canvas = immediate.headless(4, 4, device=device)
    square(gl)
    assert at(canvas) == WHITE
    assert in_use() == expected
    assert immediate.devices() == {number: name for number, name in enumerate(renderers) if name}


def test_an_unknown_device_lists_those_there_are(monkeypatch, canvas):
    monkeypatch.setenv("IMMEDIATE_DEVICE", "no such gpu")
    with pytest.raises(immediate.CanvasError, match=r"no usable \w+ device matches 'no such gpu'") as caught:
        immediate.headless(4, 4)
    assert canvas.renderer in str(caught.value)


@pytest.mark.parametrize(
    ("prelude", "settings"),
    [("immediate.canvas.egl.LIBRARY = 'libAbsent.so.1'", {}), ("", {"__EGL_VENDOR_LIBRARY_FILENAMES": "absent.json"})],
    ids=["no library", "no driver"],
)
@needs_linux("EGL")
def test_a_machine_without_egl_is_told_what_to_install(python, prelude, settings):
    program = f"""
        import immediate
        {prelude}
        try:
            immediate.headless(4, 4)
        except immediate.CanvasError as error:
            print(error)
    """
    assert "apt install libegl1" in python(program, **settings)


@needs_linux("EGL")
def test_headless_loads_only_versioned_libraries_and_needs_no_display_or_pyopengl(python):
    program = """
        import sys
        loaded = []
        watched = ("ctypes.dlopen", "subprocess.Popen")
        sys.addaudithook(lambda event, details: event in watched and loaded.append(details[0]))
        import immediate, immediate.gl, immediate.glu
        with immediate.headless(4, 4) as canvas:
            immediate.gl.glRectf(-1, -1, 1, 1)
            unversioned = [name for name in loaded if name and ".so." not in name]
            print(canvas.read().min(), unversioned, {"OpenGL", "glfw"} & set(sys.modules))
    """
    assert python(program, DISPLAY=None) == "255 [] set()"

from pathlib import Path

import moderngl
import numpy as np
import pytest
from assembly_scenes import load
from modern_scenes import draw_into
from PIL import Image, ImageDraw, ImageFont
from scenes import *
from softpipe import multisampled
from systems import STANDALONE

import immediate
import immediate.gl as gl
from immediate.canvas import native
from immediate.canvas.captions import atlas
from immediate.canvas.captions.typesetting import DEFAULT_FONT

pytestmark = pytest.mark.interpreted
GREEK = "\N{GREEK SMALL LETTER ALPHA}→β"


def written(canvas, *arguments, **keywords):
    glClear(GL_COLOR_BUFFER_BIT)
    canvas.text(*arguments, **keywords)
    return canvas.read()


def by_pillow(character, x, y, size, font=DEFAULT_FONT, side=64):
    image = Image.new("L", (side, side))
    baseline = y + round(size * ImageFont.truetype(font, 2048).getmetrics()[0] / 2048)
    ImageDraw.Draw(image).text((x, baseline), character, 255, ImageFont.truetype(font, size), anchor="ls")
    assert image.getbbox()
    return np.asarray(image)


@pytest.fixture
def latin_font(tmp_path):
    """Pillow's own, which has no Greek."""
    if not isinstance(font := ImageFont.load_default(), ImageFont.FreeTypeFont):
        pytest.skip("this Pillow has no TrueType font")
    (tmp_path / "latin.ttf").write_bytes(font.font_bytes)
    return tmp_path / "latin.ttf"


@pytest.mark.parametrize("character", [*GREEK, "Ж", "g", "é"])
def test_a_glyph_has_freetypes_pixels_and_hangs_from_the_top_left(canvas, character):
    assert np.array_equal(written(canvas, character, 9, 5, 30)[..., 0], by_pillow(character, 9, 5, 30))


def test_lines_lie_below_each_other_and_accents_join_their_letters(canvas):
    lines = written(canvas, "e\N{COMBINING ACUTE ACCENT}\r\n\nZ", 3, 0)[..., 0]
    assert np.array_equal(lines, by_pillow("é", 3, 0, 16) | by_pillow("Z", 3, 37, 16))


@pytest.mark.parametrize("color", [(1, 0.2, 0, 0.4), "#ff330066", np.array([1, 0.2, 0, 0.4])])
def test_the_colour_is_blended_over_the_picture(canvas, color):
    glClearColor(0, 0, 1, 1)
    assert np.allclose(written(canvas, "█", 0, 0, 60, color=color)[30, 20], [102, 20, 153, 255], atol=1)


def test_a_font_is_used_and_the_default_one_fills_its_gaps(canvas, latin_font):
    assert np.array_equal(written(canvas, "R", 4, 4, 40, font=latin_font)[..., 0], by_pillow("R", 4, 4, 40, latin_font))
    beta, default = written(canvas, "β", 4, 4, 40, font=latin_font), written(canvas, "β", 4, 4, 40)
    assert beta.any() and np.array_equal(beta[beta.any(axis=(1, 2))], default[default.any(axis=(1, 2))])


def test_a_character_that_no_font_has_is_a_box_and_warns_once(canvas):
    with pytest.warns(RuntimeWarning, match=r"text: the font lacks '漢' \(U\+6F22\)") as caught:
        for size in (20, 20, 30):
            assert written(canvas, "漢", 5, 5, size).any()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("size", [0.01, 1500, 1e5])
def test_any_size_is_drawn(canvas, size):
    red = written(canvas, "█" * 40, -size / 4, -size / 4, size)[..., 0]
    assert red.all() if size > 1 else red.any()


def test_the_tiles_of_a_large_glyph_meet():
    canvas = immediate.headless(1300, 1300)
    assert np.array_equal(written(canvas, "@", 0, -250, 1300)[..., 0], by_pillow("@", 0, -250, 1300, side=1300))


def switches():
    for switch in (GL_LIGHTING, GL_FOG, GL_ALPHA_TEST, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_BLEND):
        glEnable(switch)
    for switch in (GL_CULL_FACE, GL_CLIP_PLANE0, GL_POLYGON_STIPPLE, GL_TEXTURE_2D, GL_RASTERIZER_DISCARD):
        glEnable(switch)
    glAlphaFunc(GL_NEVER, 0)
    glDepthFunc(GL_NEVER)
    glStencilFunc(GL_NEVER, 0, 0)
    glScissor(0, 0, 1, 1)
    glViewport(3, 3, 5, 5)
    glBlendFunc(GL_ZERO, GL_ZERO)
    glCullFace(GL_FRONT_AND_BACK)
    glClipPlane(GL_CLIP_PLANE0, (0, 0, 0, -1))
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glColorMask(0, 0, 0, 0)
    glScalef(0, 0, 0)
    glColor4f(0.1, 0.2, 0.3, 0)
    glRasterPos2f(1e9, 0)


def pixel_modes():
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3)
    glPixelTransferf(GL_RED_SCALE, 0)
    glPixelZoom(3, -2)
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, glGenBuffers(1))


def full_stacks():
    for _ in range(glGetIntegerv(GL_MAX_ATTRIB_STACK_DEPTH)):
        glPushAttrib(GL_ALL_ATTRIB_BITS)
    for _ in range(glGetIntegerv(GL_MAX_MODELVIEW_STACK_DEPTH) - 1):
        glPushMatrix()


STATES = {
    "switches": switches,
    "pixel modes": pixel_modes,
    "full stacks": full_stacks,
    "shader": lambda: use_program(gl, "void main() { gl_Position = vec4(9); }", "void main() { discard; }"),
    "assembly": lambda: load(gl, GL_FRAGMENT_PROGRAM_ARB, "MOV result.color, 0;"),
    "framebuffer": lambda: draw_into(gl, GL_RGBA8, size=16),
    "incomplete framebuffer": lambda: glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1)),
    "no buffer": lambda: glDrawBuffer(GL_NONE),
    "front buffer": lambda: glDrawBuffer(GL_FRONT),
    "both buffers": lambda: glDrawBuffer(GL_FRONT_AND_BACK),
}


@pytest.mark.parametrize("state", STATES)
def test_no_state_reaches_the_text_and_none_is_changed(canvas, state):
    expected = written(canvas, GREEK, 5, 5)
    glClear(GL_COLOR_BUFFER_BIT)
    STATES[state]()
    before = canvas._context.state.array.copy(), glGetFloatv(GL_CURRENT_COLOR), glGetFloatv(GL_CURRENT_NORMAL)
    canvas.text(GREEK, 5, 5)
    after = canvas._context.state.array, glGetFloatv(GL_CURRENT_COLOR), glGetFloatv(GL_CURRENT_NORMAL)
    assert all(map(np.array_equal, before, after))
    assert np.array_equal(canvas.read(), expected)


def test_drawing_goes_on_where_it_went_before(canvas):
    draw_into(gl, GL_RGBA8, size=16)
    glClear(GL_COLOR_BUFFER_BIT)
    glViewport(0, 0, 8, 16)
    glColor3f(0, 1, 0)
    glRectf(-1, -1, 1, 0)
    canvas.text("█", 0, 0, 99, color="red")
    glRectf(-1, 0, 1, 1)
    pixels = np.frombuffer(glReadPixels(0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE), np.uint8).reshape(16, 16, 4)
    assert (pixels[:, :8] == (0, 255, 0, 255)).all() and not pixels[:, 8:].any()
    assert not canvas.read()[..., 1].any()


def test_text_is_no_hit_and_no_sample_and_takes_no_name(canvas):
    glSelectBuffer(64)
    glRenderMode(GL_SELECT)
    glPushName(1)
    canvas.text("a", 0, 0)
    assert not len(glRenderMode(GL_RENDER))
    glBeginQuery(GL_ANY_SAMPLES_PASSED, query := glGenQueries(1))
    canvas.text("a", 0, 20)
    glEndQuery(GL_ANY_SAMPLES_PASSED)
    assert not glGetQueryObjectuiv(query, GL_QUERY_RESULT)
    glBeginConditionalRender(query, GL_QUERY_WAIT)
    canvas.text("a", 0, 40)
    glEndConditionalRender()
    assert np.array_equal(canvas.read()[..., 0], sum(by_pillow("a", 0, y, 16) for y in (0, 20, 40)))
    assert (glGenTextures(1), glGenLists(1)) == (1, 1)


def test_an_open_list_stores_no_text_but_a_cached_function_replays_it(canvas):
    glNewList(1, GL_COMPILE)
    canvas.text("a", 0, 0)
    glEndList()
    expected = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    glCallList(1)
    assert expected.any() and not canvas.read().any()
    label = immediate.cached(lambda: canvas.text("a", 0, 0))
    for _ in range(3):
        glClear(GL_COLOR_BUFFER_BIT)
        label()
        assert np.array_equal(canvas.read(), expected)
    assert label.cache_info().hits == 2


def labels(canvas, first=0, shapes=False, after=lambda: None):
    glClear(GL_COLOR_BUFFER_BIT)
    glLoadIdentity()
    glOrtho(0, 640, 0, 640, -1, 1)
    before = canvas.stats
    for number in range(100):
        x, y = number % 10 * 64, number // 10 * 64
        if shapes:  # Some cover the label before.
            glRectf(x - 40 * (number % 37 == 36), 640 - y - 12, x + 6, 640 - y)
            after()
        canvas.text(str(first + number), x + 2, y, 12 + number % 3, color=(1, number / 100, 0))
        after()
    canvas.flush()
    return canvas.stats - before


@pytest.mark.canvas(640, 640)
def test_labels_are_one_draw_call_and_warm_ones_upload_no_glyph(canvas, monkeypatch):
    labels(canvas)
    monkeypatch.setattr(atlas, "rasterize", None)
    assert labels(canvas, first=4567).draw_calls == 1


@pytest.mark.canvas(640, 640)
def test_labels_between_shapes_merge_and_keep_their_order(canvas):
    labels(canvas, shapes=True, after=canvas.flush)
    expected = canvas.read()
    assert labels(canvas, shapes=True).draw_calls <= (6 if immediate.COMPILED else 200)
    assert np.array_equal(canvas.read(), expected)


def test_a_full_atlas_starts_afresh_and_spoils_no_pending_text(canvas, monkeypatch):
    monkeypatch.setattr(atlas, "PAGE_SIDE", 32)
    expected = 0
    for number, character in enumerate("ABCDEFGHKLMNOPQRSTUVWXYZabdefghk"):
        x, y = number % 8 * 8, number // 8 * 16
        canvas.text(character, x, y, 7)
        canvas.text("#", 60, 60, 12 + number % 16, color=(0, 0, 0, 0))
        expected = np.maximum(expected, by_pillow(character, x, y, 7))
    assert np.array_equal(canvas.read()[..., 0], expected)
    assert len(canvas._scribe._atlas._pages) == atlas.MOST_PAGES
    assert len(canvas._scribe._atlas.places) < 48


@multisampled
def test_text_goes_to_its_own_canvas_even_one_with_samples(canvas):
    smooth, other = immediate.headless(64, 64, samples=4), immediate.headless(64, 64)
    smooth.text("Ж", 5, 5, 30)
    glRectf(-1, -1, 1, 1)
    assert np.allclose(smooth.read()[..., 0], by_pillow("Ж", 5, 5, 30), atol=1) and other.read().all()


def test_an_attached_canvas_takes_text():
    native.release_current()
    context = moderngl.create_context(**STANDALONE)
    context.simple_framebuffer((64, 64)).use()
    context.clear()
    with immediate.attach(context) as attached:
        attached.text("Ж", 5, 5, 30)
        assert np.array_equal(attached.read()[..., 0], by_pillow("Ж", 5, 5, 30))
    context.release()


def test_a_window_at_a_scale_of_2_rasterises_at_twice_the_size(desktop, python, tmp_path):
    desktop.set_dpi(192)
    try:
        python("""
            import immediate
            window = immediate.window(32, 32)
            window.text("R", 3, 2, 20)
            window.save("text.png")
        """)
    finally:
        desktop.set_dpi(96)
    with Image.open(tmp_path / "text.png") as image:
        assert np.array_equal(np.asarray(image)[..., 0], by_pillow("R", 6, 4, 40))


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"string": 5}, TypeError, "expected a string first, not int"),
        ({"x": "1"}, TypeError, "x must be a number"),
        ({"y": float("nan")}, ValueError, "y must be finite"),
        ({"size": 0}, ValueError, "size must be more than 0"),
        ({"color": (255, 0, 0)}, ValueError, "color must be three or four numbers from 0 to 1"),
        ({"color": "blurple"}, ValueError, "color must be"),
        ({"font": 3}, TypeError, "font must be the path"),
        ({"font": "nowhere/a.ttf"}, FileNotFoundError, "there is no font"),
        ({"font": Path(__file__)}, ValueError, "cannot use .*TrueType"),
    ],
)
def test_a_bad_argument_is_named(canvas, changes, error, words):
    with pytest.raises(error, match=f"^text: {words}"):
        canvas.text(**{"string": "a", "x": 0, "y": 0} | changes)


def test_text_needs_an_open_canvas_and_no_open_primitive(canvas):
    glBegin(GL_POINTS)
    with pytest.raises(immediate.CanvasError, match=r"text: .* between glBegin and glEnd"):
        canvas.text("a", 0, 0)
    glEnd()
    canvas.close()
    with pytest.raises(immediate.CanvasError, match="text: the canvas is closed"):
        canvas.text("a", 0, 0)

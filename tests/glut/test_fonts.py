import copy
import ctypes

import numpy as np
import pytest
from freeglut_scenes import *

import immediate
from immediate.gl import *
from immediate.glut import fonts
from immediate.glut.fonts import *

BITMAP_FONTS = [name for name in fonts.__all__ if name.startswith("GLUT_BITMAP")]
STROKE_FONTS = [name for name in fonts.__all__ if name.startswith("GLUT_STROKE")]
FONT = GLUT_BITMAP_HELVETICA_12
TEXTS = [b"", b"\n", b"Hello, world", b"short\nthe longest line\n\nend\n", b"cut\0off", bytes(range(11, 256))]
with_lacking_characters = pytest.mark.filterwarnings("ignore:.* lacks .*, which is left out:RuntimeWarning")


def written(canvas, write):
    """Return the picture, and where the raster position and the matrix end up."""
    glClear(GL_COLOR_BUFFER_BIT)
    glWindowPos2i(2, 30)
    glLoadIdentity()
    glScalef(0.003, 0.003, 1)
    write()
    places = glGetFloatv(GL_CURRENT_RASTER_POSITION).tolist(), glGetFloatv(GL_MODELVIEW_MATRIX).tolist()
    return canvas.read().tobytes(), *places


@pytest.mark.parametrize("font", BITMAP_FONTS)
@with_lacking_characters
def test_every_bitmap_has_freegluts_pixels_and_advance(freeglut, font):
    for codes in (range(-1, 128), range(128, 258)):
        scene = f"""
            glColor3f(1, 0.5, 0)
            result = []
            for place, code in enumerate({codes}):
                if place % 13 == 0:
                    glWindowPos2f(0.4, 8.6 + place // 13 * 24)
                glutBitmapCharacter({font}, code)
                result.append(glGetFloatv(GL_CURRENT_RASTER_POSITION))
        """
        np.testing.assert_allclose(*freeglut.assert_same_picture(scene, share=0), atol=1e-3)


@pytest.mark.parametrize("font", BITMAP_FONTS)
def test_bitmap_strings_are_freegluts(freeglut, font):
    scene = f"""
        glRasterPos2f(-0.9, 0.8)
        glutBitmapString({font}, b"Two\\nlines, caf\\xe9\\t\\n\\n")
        glBitmap(0, 0, 0, 0, -300, 0, b"")
        glutBitmapString({font}, b"il." * 50 + b"\\0unseen")
        result = glGetFloatv(GL_CURRENT_RASTER_POSITION)
        glRasterPos2f(-2, 0)
        glutBitmapString({font}, b"An invalid position draws nothing")
        glutBitmapCharacter({font}, 65)
    """
    np.testing.assert_allclose(*freeglut.assert_same_picture(scene, share=0), atol=1e-3)


@pytest.mark.parametrize("font", STROKE_FONTS)
@with_lacking_characters
def test_every_stroke_has_freegluts_points_and_advance(freeglut, font):
    scene = f"""
        result = np.zeros(30_000, np.float32)
        glFeedbackBuffer(len(result), GL_2D, result); glRenderMode(GL_FEEDBACK)
        for code in range(-1, 258):
            glLoadIdentity(); glScalef(0.004, 0.004, 1); glTranslatef(-100, 0, 0)
            glutStrokeCharacter({font}, code)
            glBegin(GL_POINTS); glVertex2f(0, 0); glEnd()
        glRenderMode(GL_RENDER)
    """
    assert_same_feedback(*freeglut.results(scene), font)


@pytest.mark.parametrize("font", STROKE_FONTS)
@pytest.mark.parametrize("width", [1, 3])
@with_lacking_characters
def test_stroke_strings_are_freegluts(freeglut, font, width):
    scene = f"""
        glLineWidth({width}); glTranslatef(-0.93, 0.51, 0); glScalef(0.0021, 0.0023, 1)
        glutStrokeString({font}, b"Stroke\\xe9s\\n& 42 g\\nQ?")
        result = glGetFloatv(GL_MODELVIEW_MATRIX)
    """
    np.testing.assert_allclose(*freeglut.assert_same_picture(scene, reach=1), atol=1e-6)


@pytest.mark.parametrize("font", BITMAP_FONTS + STROKE_FONTS)
def test_metrics_have_freegluts_values_and_types(freeglut, font):
    stem, endings = ("glutBitmap", [""]) if font in BITMAP_FONTS else ("glutStroke", ["", "f"])
    scene = f"result = [{stem}Height({font})]\n"
    for ending in endings:
        scene += f"result += [{stem}Width{ending}({font}, code) for code in range(-2, 300)]\n"
        scene += f"result += [{stem}Length{ending}({font}, text) for text in {TEXTS}]\n"
    ours, theirs = freeglut.results(scene)
    assert repr(ours) == repr(theirs)


@with_lacking_characters
def test_characters_and_strings_come_in_any_form(canvas):
    expected = written(canvas, lambda: glutBitmapCharacter(FONT, 233))
    for code in ("é", b"\xe9", 233.0, np.uint8(233), ctypes.c_int(233), ctypes.c_char(b"\xe9")):
        assert written(canvas, lambda code=code: glutBitmapCharacter(font=FONT, character=code)) == expected
    array = (ctypes.c_ubyte * 3)(233, 0, 65)
    for text in (
        *("é", "é\N{SNOWMAN}", b"\xe9", bytearray(b"\xe9"), [233], np.array([233]), array),
        *(ctypes.c_char_p(b"\xe9"), ctypes.create_string_buffer(b"\xe9", 9)),
        ctypes.cast(array, ctypes.POINTER(ctypes.c_ubyte)),
    ):
        assert written(canvas, lambda text=text: glutBitmapString(font=FONT, string=text)) == expected
        assert glutBitmapLength(font=FONT, string=text) == glutBitmapWidth(FONT, 233) == 7
    assert glutBitmapLength(FONT, None) == glutBitmapLength(FONT, ctypes.c_char_p()) == 0


@pytest.mark.parametrize(
    ("draw", "font", "text", "drawn"),
    [
        (glutBitmapString, FONT, "a→b", "ab"),
        (glutBitmapCharacter, FONT, ord("→"), 0),
        (glutStrokeString, GLUT_STROKE_ROMAN, "a→b", "ab"),
        (glutStrokeCharacter, GLUT_STROKE_ROMAN, "é", 0),
    ],
)
def test_a_character_that_the_font_lacks_is_left_out_with_one_warning(canvas, draw, font, text, drawn):
    expected = written(canvas, lambda: draw(font, drawn))
    with pytest.warns(
        RuntimeWarning, match=rf"{draw.__name__}: {font} lacks '[→é]'.*current_canvas\(\)\.text"
    ) as caught:
        for _ in range(3):
            assert written(canvas, lambda: draw(font, text)) == expected
    assert [warning.filename for warning in caught] == [__file__]


def test_fonts_are_pointers_that_serve_as_keys_and_need_no_canvas():
    every = [getattr(fonts, name) for name in BITMAP_FONTS + STROKE_FONTS]
    assert len(set(every)) == len({font.value for font in every}) == 9
    assert all(font and isinstance(font, ctypes.c_void_p) for font in every)
    assert copy.deepcopy({FONT: "small"})[FONT] == "small"
    assert repr(FONT) == "GLUT_BITMAP_HELVETICA_12"
    assert glutBitmapHeight(ctypes.c_void_p(FONT.value)) == glutBitmapHeight(FONT.value) == 16


def test_a_font_of_the_wrong_kind_warns_at_the_programs_line_and_draws_nothing(canvas):
    blank = written(canvas, lambda: None)
    for call in (
        lambda: glutBitmapCharacter(GLUT_STROKE_ROMAN, 65),
        lambda: glutBitmapString(None, "A"),
        lambda: glutStrokeCharacter(FONT, 65),
        lambda: glutStrokeString(FONT, "A"),
        lambda: glutStrokeWidth(FONT, 65),
    ):
        with pytest.warns(RuntimeWarning, match="not a font for this call") as caught:
            assert written(canvas, call) == blank
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (glutBitmapCharacter, (FONT, "AB"), "one character"),
        (glutBitmapCharacter, ("Helvetica", 65), "a font"),
        (glutBitmapWidth, (FONT, None), "one character"),
        (glutBitmapString, (FONT, 12), "text"),
        (glutStrokeCharacter, (GLUT_STROKE_ROMAN, float("nan")), "one character"),
        (glutStrokeLength, (GLUT_STROKE_ROMAN, object()), "numbers"),
    ],
)
def test_a_bad_argument_names_the_call(canvas, function, arguments, cause):
    with pytest.raises(TypeError, match=f"{function.__name__}.*expected {cause}"):
        function(*arguments)


def test_bitmaps_ignore_and_keep_the_pixel_store(canvas):
    def write():
        glutBitmapString(FONT, "Stored\n")
        glutBitmapCharacter(FONT, 0xA7)

    store = {GL_UNPACK_LSB_FIRST: 1, GL_UNPACK_ROW_LENGTH: 99, GL_UNPACK_SKIP_ROWS: 2, GL_UNPACK_SKIP_PIXELS: 3}
    store[GL_UNPACK_ALIGNMENT] = 8
    for name, value in store.items():
        glPixelStorei(name, value)
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 4)
    disturbed = written(canvas, write)
    assert {name: glGetIntegerv(name) for name in store} == store
    assert glGetIntegerv(GL_PIXEL_UNPACK_BUFFER_BINDING) == 4

    def write_otherwise():  # Other strings, so that nothing comes from the cache.
        glutBitmapString(FONT, "Sto")
        glutBitmapString(FONT, "red")
        glBitmap(0, 0, 0, 0, -glutBitmapLength(FONT, "Stored"), -16, None)
        glutBitmapString(FONT, "\xa7 ")
        glBitmap(0, 0, 0, 0, -glutBitmapWidth(FONT, " "), 0, None)

    assert disturbed == written(immediate.headless(*canvas.size), write_otherwise)


@pytest.mark.parametrize("mode", [GL_COMPILE, GL_COMPILE_AND_EXECUTE])
def test_a_list_stores_text(canvas, mode):
    def write():
        glutBitmapString(FONT, "Li\nst")
        glutBitmapCharacter(FONT, 65)
        glutStrokeString(GLUT_STROKE_ROMAN, "Li\nst")
        glutStrokeCharacter(GLUT_STROKE_ROMAN, 65)

    def compile_it():
        glNewList(1, mode)
        write()
        glEndList()

    direct, blank = written(canvas, write), written(canvas, lambda: None)
    assert written(canvas, compile_it) == (blank if mode == GL_COMPILE else direct)
    assert written(canvas, lambda: glCallList(1)) == direct != blank


def test_while_picking_strokes_hit_and_bitmaps_only_advance(canvas):
    glWindowPos2i(5, 5)
    glSelectBuffer(16)
    glRenderMode(GL_SELECT)
    glPushName(1)
    glutBitmapCharacter(GLUT_BITMAP_9_BY_15, 65)
    glLoadName(2)
    glScalef(0.005, 0.005, 1)
    glutStrokeCharacter(GLUT_STROKE_ROMAN, 65)
    assert [list(names) for _, _, names in glRenderMode(GL_RENDER)] == [[2]]
    assert glGetFloatv(GL_CURRENT_RASTER_POSITION)[0] == 14
    assert not canvas.read()[..., :3].any()


def test_text_needs_no_room_on_the_attribute_stack(canvas):
    for _ in range(glGetIntegerv(GL_MAX_CLIENT_ATTRIB_STACK_DEPTH)):
        glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT)
    glWindowPos2i(2, 2)
    glutBitmapString(FONT, "full")
    assert canvas.read().any()

"""The page, in Chromium."""

import base64
import io

import numpy as np
import pytest
from PIL import Image
from system_packages import find_browser

import immediate
from immediate.trace import sheet

sync_api = pytest.importorskip("playwright.sync_api")  # Wine's Python goes without.
expect = sync_api.expect

# Draws 2 to 7. The third has the colour of the second, and the fourth is behind both.
SCENE = """
glEnable(GL_DEPTH_TEST); glDepthFunc(GL_LEQUAL)
glColor3f(1, 0, 0); square()
square(0, .25)
square(.5, .4)
glTranslatef(0, 0, -.5)  # move
glColor3f(0, 0, 1); glRectf(-1, -1, .1, .1)
glEnable(GL_CULL_FACE)  # cull
glRectf(1, 0, 0, 1)
glBegin(GL_TRIANGLES); glVertex2f(0, .6); glColor3f(0, 1, 0); glVertex2f(1, .6); glVertex2f(1, 1); glEnd()
"""
SUBWINDOWS = """
from OpenGL.GL import *
from OpenGL.GLUT import *
def display(color):
    glClear(GL_COLOR_BUFFER_BIT); glColor3f(*color); glRectf(-1, -1, 1, 1)
    glColor3f(1, 1, 1); glRectf(-1, .5, -.5, 1); glutSwapBuffers()
glutInitDisplayMode(GLUT_DOUBLE); glutInitWindowSize(40, 40)
top = glutCreateWindow("</script>"); glutDisplayFunc(lambda: display((1, 0, 0)))
glutCreateSubWindow(top, 0, 0, 24, 16); glutDisplayFunc(lambda: display((0, 1, 0)))
glutMainLoop()
"""


@pytest.fixture(scope="module")
def browser():
    if not (path := find_browser()):
        pytest.skip("Chromium is not installed; `python tools/dev.py test` does that")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser):
    """Open a page, and afterwards see that it had no error and asked for nothing else."""

    def visit(path, **options):
        page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True, **options)
        page.on("pageerror", faults.append)
        page.on("console", faults.append)
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_selector("body:not([aria-busy])")
        pages.append(page)
        return page

    pages, faults = [], []
    yield visit
    for page in pages:
        page.close()
    assert faults == []


def picture(page):
    address = page.evaluate("document.getElementById('picture').toDataURL()")
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))).convert("RGB"))


def click_pixel(page, x, y):
    """Count from the top left."""
    box, (height, width) = page.locator("#picture").bounding_box(), picture(page).shape[:2]
    page.mouse.click(box["x"] + (x + 0.5) * box["width"] / width, box["y"] + (y + 0.5) * box["height"] / height)


def touches(page):
    numbers, tags = (page.locator(f"#touches {part}").all_inner_texts() for part in (".number", ".tag"))
    return list(zip(map(int, numbers), tags, strict=True))


def choose(page, number):
    page.locator("#slider").fill(str(number))


def test_the_picture_is_the_frame_as_far_as_the_selected_draw(trace, visit):
    page = visit(trace(SCENE).path)
    np.testing.assert_array_equal(picture(page), immediate.current_canvas().read()[..., :3])
    page.locator("#draws .row").nth(1).click()
    expected = np.zeros((32, 32, 3))
    expected[8:24, 8:24, 0] = 255
    np.testing.assert_array_equal(picture(page), expected)


def test_a_pixel_lists_the_draws_that_wrote_it_or_were_stopped(trace, visit):
    page = visit(trace(SCENE).path)
    click_pixel(page, 15, 16)
    expect(page.locator("#pixel")).to_have_text("Pixel (15, 15): 4 draws wrote it, 1 more had no effect on it")
    assert touches(page) == [
        *[(1, "wrote 0 0 0"), (2, "wrote 255 0 0"), (3, "wrote 255 0 0, as it was")],
        *[(4, "failed the depth test"), (5, "wrote 0 0 255")],
    ]
    page.locator("#touches .row").nth(3).click()
    expect(page.locator("#details .loss")).to_contain_text("against the depth of draw #")
    page.locator("#details a").click()
    expect(page.locator("#details h2")).to_have_text("Draw 2: glBegin")
    click_pixel(page, 31, 31)
    assert touches(page) == [(1, "wrote 0 0 0")]


def test_a_draw_shows_its_reason_its_changes_and_its_matrices(trace, visit):
    traced = trace(SCENE)
    page = visit(traced.path)
    choose(page, 6)
    details = page.locator("#details")
    expect(details.locator(".loss strong")).to_have_text("Left no pixel: culled")
    expect(details.locator("> div > .change")).to_have_text(
        [f"GL_CULL_FACE GL_FALSE → GL_TRUEdemo.py:{traced.line('cull')}"]
    )
    modelview = details.locator(".matrix").first
    expect(modelview.locator(".origin")).to_have_text(f"demo.py:{traced.line('move')}")
    assert modelview.locator("tr").nth(2).locator("td").all_inner_texts() == ["0", "0", "1", "-0.5"]


def test_the_keyboard_does_it_all(trace, visit):
    page = visit(trace(SCENE).path)

    def after(*keys):
        for key in keys:
            page.keyboard.press(key)
        return int(page.locator("#draws [aria-selected=true] .number").inner_text())

    assert [after("p"), after("p"), after("k"), after("n"), after("j")] == [6, 4, 3, 4, 5]
    assert after("Tab", "Tab", "Tab", "Home", "ArrowDown") == 2
    after("Tab", "Tab", "Tab", "Enter", "Shift+ArrowUp", "ArrowLeft")
    expect(page.locator("#pixel")).to_contain_text("Pixel (15, 25)")
    assert after("Tab", "Home") == 1
    page.keyboard.press("/")
    page.keyboard.type("glrectf cull")
    assert page.locator("#draws .number").all_inner_texts() == ["6"]
    page.locator("#search").clear()
    page.get_by_label("Left no pixel").check()
    assert page.locator("#draws .number").all_inner_texts() == ["3", "4", "6"]


def test_the_page_follows_the_colour_scheme(trace, visit):
    path = trace(SCENE).path
    shots = (visit(path, color_scheme=scheme).locator("#details").screenshot() for scheme in ("light", "dark"))
    light, dark = (np.asarray(Image.open(io.BytesIO(shot)).convert("L")).mean() for shot in shots)
    assert dark < 60 < 200 < light


def test_a_long_frame_keeps_few_rows_in_the_document(trace, visit):
    page = visit(trace("for i in range(2000): glColor3ub(i % 250, i // 250, 9); square()").path)
    click_pixel(page, 16, 16)
    expect(page.locator("#pixel")).to_contain_text("2,001 draws wrote it")
    page.locator("#draws").evaluate("list => list.scrollTop = list.scrollHeight / 2")
    page.locator("#draws .row[data-draw='1003']").click()
    assert picture(page)[16, 16].tolist() == [2, 4, 9]
    assert page.locator(".row").count() < 80


def test_a_frame_with_too_many_colours_says_where_it_is_rough_and_ends_exactly(trace, visit, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_COLORS", -1)
    traced = trace("""
        glBegin(GL_TRIANGLES); glVertex2f(-1, -1); glColor3f(0, 1, 0); glVertex2f(3, -1); glVertex2f(-1, 3); glEnd()
        square(0, .1)
    """)
    page = visit(traced.path)
    np.testing.assert_array_equal(picture(page), immediate.current_canvas().read()[..., :3])
    expect(page.locator("#caption")).not_to_contain_text("average colour")
    choose(page, 2)
    expect(page.locator("#caption")).to_contain_text("average colour")


def test_a_framebuffer_object_has_a_picture_of_its_own(trace, visit):
    page = visit(trace("offscreen(); glClearColor(0, 1, 0, 1); glClear(BOTH)", size="20, 10").path)
    assert picture(page).tolist() == np.full((32, 32, 3), (0, 255, 0)).tolist()
    page.get_by_label("Buffer").select_option(label="Window")
    assert picture(page).shape == (10, 20, 3)


def test_subwindows_are_shown_in_their_window(command, visit):
    assert command.python("-m", "immediate", "trace", command.write(SUBWINDOWS), "out.html").returncode == 0
    command.headless(SUBWINDOWS, "--frames=1", "--screenshot=out.png")
    page = visit(command.folder / "out.html")
    np.testing.assert_array_equal(picture(page), command.picture())
    assert page.locator("#draws .lost").all_inner_texts() == ["hidden in the window"]
    click_pixel(page, 15, 12)
    assert touches(page) == [
        (1, "behind a subwindow"),
        (2, "behind a subwindow"),
        (4, "wrote 0 0 0"),
        (5, "wrote 0 255 0"),
    ]


def test_the_text_of_a_program_stays_text(command, visit):
    markup = "</script><img src=x onerror=alert(1)><!-- $data é"
    source = "# coding: latin-1\nimport immediate.gl\nimmediate.headless(8, 8)\n"
    source += f"immediate.gl.glRectf(0, 0, 1, 1)  # {markup}\x07"
    name = command.write(source.encode("latin-1"), "&lt;b&gt;\u202e.py")
    assert command.python("-m", "immediate", "trace", name, "out.html").returncode == 0
    page = visit(command.folder / "out.html")
    expect(page.locator(".source .here")).to_contain_text(f"glRectf(0, 0, 1, 1)  # {markup}\\x07")
    assert page.title() == page.locator("h1").inner_text() == "&lt;b&gt;\\u202e.py, frame 1"
    assert page.locator("img").count() == 0


def test_bytes_that_are_not_text_are_spelled_out(trace, visit, tmp_path):
    (path := tmp_path / "old.py").write_bytes(b"square()  # caf\xe9\n")
    page = visit(trace(f"exec(compile('glRectf(0, 0, 1, 1)', {str(path)!r}, 'exec'))").path)
    expect(page.locator(".source .here")).to_contain_text("# caf\\xe9")

import moderngl
import pytest
from systems import STANDALONE

import immediate
from immediate.canvas import native
from immediate.gl import *


def test_windows_share_their_objects(display):
    first = immediate.window(16, 16, visible=False)
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes((0, 255, 0)))
    second = immediate.window(16, 16, visible=False, share=first)
    first.close()
    glEnable(GL_TEXTURE_2D)
    glBindTexture(GL_TEXTURE_2D, 1)
    glRectf(-1, -1, 1, 1)
    assert second.read()[8, 8].tolist() == [0, 255, 0, 255]


def test_in_a_headless_run_windows_and_headless_canvases_share(python):
    source = """
        import immediate
        from immediate.canvas.launch import launch
        from immediate.gl import *

        launch.headless = True
        canvas = immediate.headless(8, 8)
        glBindTexture(GL_TEXTURE_2D, 1)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, b"abc")
        immediate.headless(8, 8, share=immediate.window(8, 8, share=canvas))
        glBindTexture(GL_TEXTURE_2D, 1)
        print(bytes(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE))[:3])
    """
    assert python(source) == "b'abc'"


@pytest.mark.parametrize("make", [immediate.headless, immediate.window])
def test_share_must_be_an_open_canvas_of_the_librarys_own(make):
    with pytest.raises(TypeError, match=f"{make.__name__}: share must be a canvas or None, not True"):
        make(8, 8, share=True)
    (closed := immediate.headless(8, 8)).close()
    with pytest.raises(immediate.CanvasError, match="this one is closed"):
        make(8, 8, share=closed)
    native.release_current()
    host = moderngl.create_context(**STANDALONE)
    host.simple_framebuffer((8, 8)).use()
    with immediate.attach(host) as attached:
        with pytest.raises(immediate.CanvasError, match="context was made by the program"):
            make(8, 8, share=attached)
        assert immediate.current_canvas() is attached
    host.release()


def test_a_window_and_a_headless_canvas_cannot_share(display):
    headless, window = immediate.headless(8, 8), immediate.window(8, 8, visible=False)
    for make, share in (immediate.window, headless), (immediate.headless, window):
        with pytest.raises(immediate.CanvasError, match="visible=False"):
            make(8, 8, share=share)
    assert immediate.current_canvas() is window


def test_a_sharing_canvas_is_on_the_same_device(monkeypatch):
    first = immediate.headless(8, 8)
    assert immediate.headless(8, 8, device=first.renderer, share=first).renderer == first.renderer
    with pytest.raises(immediate.CanvasError, match="devices cannot share objects"):
        immediate.headless(8, 8, device=63, share=first)
    monkeypatch.setenv("IMMEDIATE_DEVICE", "63")
    assert immediate.headless(8, 8, share=first).renderer == first.renderer

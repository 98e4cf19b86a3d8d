import pytest

MODE = """
        from immediate.canvas.launch import launch
        print(launch.errors)
"""


@pytest.mark.parametrize(
    ("lines", "settings", "mode"),
    [
        ("import OpenGL.GL", {}, "raise"),
        ("import OpenGL; OpenGL.ERROR_CHECKING = False", {}, "flag"),
        ("import OpenGL.GL; OpenGL.ERROR_CHECKING = True", {"PYOPENGL_ERROR_CHECKING": "0"}, "flag"),
    ],
)
def test_error_checking_chooses_the_error_mode_of_windows(installed, lines, settings, mode):
    assert installed(f"\n        {lines}{MODE}", **settings) == mode


def test_the_flags_have_pyopengls_defaults(twins):
    twins.assert_same("sorted((name, value) for name, value in vars(OpenGL).items() if type(value) is bool)")


def test_flags_change_what_is_returned_and_what_is_checked(installed):
    printed = installed("""
        import OpenGL, immediate
        OpenGL.SIZE_1_ARRAY_UNPACK = OpenGL.UNSIGNED_BYTE_IMAGES_AS_STRING = False
        OpenGL.CONTEXT_CHECKING = True
        from OpenGL.GL import *
        try:
            glFlush()
        except OpenGL.error.NoContext:
            print("refused")
        immediate.headless(4, 4)
        print(glGenTextures(1).shape, glReadPixels(0, 0, 2, 1, GL_RGB, GL_UNSIGNED_BYTE).shape)
    """)
    assert printed == "refused\n(1,) (2, 1, 3)"

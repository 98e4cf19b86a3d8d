import pytest
from steps import assert_in_proportion

SCENES = {
    "framebuffers": """
        for _ in range({}):
            glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
            glBindRenderbuffer(GL_RENDERBUFFER, color := glGenRenderbuffers(1))
            glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 2, 2)
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color)
            glRectf(0, 0, 1, 1)
        glBindFramebuffer(GL_FRAMEBUFFER, 0)
        glRectf(0, 0, 1, 1)
    """,
    "scissored clears": """
        glEnable(GL_SCISSOR_TEST)
        for x in range({}):
            glScissor(x, 0, 1, 1); glClear(GL_COLOR_BUFFER_BIT); glRectf(-1, -1, 1, 1)
    """,
}


@pytest.mark.parametrize(("scene", "size"), [("framebuffers", 120), ("scissored clears", 40)])
def test_a_port_costs_in_proportion_to_the_frame(ported, scene, size):
    assert_in_proportion(lambda count: lambda: ported(SCENES[scene].format(count)), size)

import ctypes

import numpy as np
import pytest
from modern_scenes import assert_same_errors
from scenes import *

import immediate

OWN, OTHER = GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER
HIGH, LOW = GL_DEBUG_SEVERITY_HIGH, GL_DEBUG_SEVERITY_LOW


@pytest.fixture
def heard(flagging):
    messages = []
    glEnable(GL_DEBUG_OUTPUT)
    glDebugMessageCallback(lambda *message: messages.append(message), 7)
    return messages


def test_an_error_reaches_the_callback_with_its_cause(heard):
    glLineWidth(-1)
    [(source, kind, id, severity, length, text, user)] = heard
    assert (source, kind, id, severity, user) == (GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_INVALID_VALUE, HIGH, 7)
    assert text.startswith(b"glLineWidth(-1): GL_INVALID_VALUE: the width") and length == len(text)
    assert (glGetError(), glGetIntegerv(GL_DEBUG_LOGGED_MESSAGES)) == (GL_INVALID_VALUE, 0)
    assert glGetPointerv(GL_DEBUG_CALLBACK_USER_PARAM) == 7 and glGetPointerv(GL_DEBUG_CALLBACK_FUNCTION)


def test_an_error_that_is_raised_is_logged_in_the_same_words(canvas):
    glEnable(GL_DEBUG_OUTPUT)
    with pytest.raises(immediate.GLError) as raised:
        glPopMatrix()
    _, lengths, texts, *_ = glGetDebugMessageLog(1, 200)
    assert texts.tobytes()[: lengths[0]] == str(raised.value).encode() + b"\0"


def test_nothing_is_sent_while_debug_output_is_off_and_no_pop_changes_that(heard):
    glPushAttrib(GL_ALL_ATTRIB_BITS)
    glDisable(GL_DEBUG_OUTPUT)
    glPopAttrib()
    glLineWidth(-1)
    assert not heard


def test_a_shader_that_fails_sends_its_log(heard):
    glShaderSource(shader := glCreateShader(GL_VERTEX_SHADER), "void main() { missing; }")
    glCompileShader(shader)
    [(source, _, id, _, _, text, _)] = heard
    assert (source, id) == (GL_DEBUG_SOURCE_SHADER_COMPILER, shader) and b"missing" in text


def test_a_callback_with_an_error_of_its_own_is_called_once(flagging):
    calls = []
    glEnable(GL_DEBUG_OUTPUT)
    glDebugMessageCallback(lambda *message: calls.append(glPopMatrix()))
    glLineWidth(-1)
    assert (len(calls), glGetError()) == (1, GL_INVALID_VALUE)


def take_log(room=100):
    import ctypes  # Mesa runs this in another process.

    columns, texts = [np.zeros(8, "u4") for _ in range(4)], ctypes.create_string_buffer(100)
    glGetDebugMessageLog(8, room, *columns, lengths := np.zeros(8, "i4"), texts)
    return np.array([*columns, lengths]).tolist(), texts.raw


def filtered_messages():
    own, other, any = GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, GL_DONT_CARE

    def insert_and_take():
        for id, severity in ((1, GL_DEBUG_SEVERITY_HIGH), (2, GL_DEBUG_SEVERITY_HIGH), (2, GL_DEBUG_SEVERITY_LOW)):
            glDebugMessageInsert(own, other, id, severity, 3, b"onetwo")
        return glGetIntegerv(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH), take_log(room=7), take_log()

    glEnable(GL_DEBUG_OUTPUT)
    seen = [insert_and_take()]
    glPushDebugGroup(own, 5, -1, b"group")
    for control in (
        (own, other, any, 1, [2], True),
        (any, any, GL_DEBUG_SEVERITY_HIGH, 0, None, False),
        (own, other, any, 2, [1, 3], True),
        (own, any, any, 0, None, False),
    ):
        glDebugMessageControl(*control)
        seen.append(insert_and_take())
    seen.append(glGetIntegerv(GL_DEBUG_GROUP_STACK_DEPTH))
    glPopDebugGroup()
    return [*seen, insert_and_take()]


def test_control_groups_and_the_log_match_mesa(both):
    ours, theirs = both.run(filtered_messages)
    assert ours == theirs


def test_a_full_log_drops_new_messages(canvas):
    glEnable(GL_DEBUG_OUTPUT)
    most = glGetIntegerv(GL_MAX_DEBUG_LOGGED_MESSAGES)
    for id in range(most + 2):
        glDebugMessageInsert(OWN, OTHER, id, HIGH, -1, "")
    assert glGetDebugMessageLog(most + 2, 0, ids=(ids := np.zeros(most, "u4"))) == most and ids[-1] == most - 1


def test_the_stack_of_groups_has_an_end(flagging):
    for _ in range(glGetIntegerv(GL_MAX_DEBUG_GROUP_STACK_DEPTH) - 1):
        glPushDebugGroup(OWN, 0, -1, "")
    assert glGetError() == GL_NO_ERROR
    glPushDebugGroup(OWN, 0, -1, "")
    assert glGetError() == GL_STACK_OVERFLOW


def test_errors_match_mesa(both):
    both.glBindTexture(GL_TEXTURE_2D, 1)
    assert_same_errors(
        both,
        ("glPopDebugGroup",),
        ("glPushDebugGroup", GL_DEBUG_SOURCE_API, 0, -1, b""),
        ("glDebugMessageInsert", OWN, GL_DONT_CARE, 0, HIGH, -1, b""),
        ("glDebugMessageInsert", OWN, OTHER, 0, HIGH, -1, b"x" * 4096),
        ("glDebugMessageControl", GL_FOG, OTHER, HIGH, 0, None, True),
        ("glDebugMessageControl", OWN, OTHER, HIGH, 1, [1], True),
        ("glDebugMessageControl", OWN, OTHER, HIGH, -1, [1], True),
        ("glObjectLabel", GL_FOG, 1, -1, b""),
        ("glObjectLabel", GL_TEXTURE, 2, -1, b""),
        ("glObjectLabel", GL_SHADER, both.glCreateProgram(), -1, b""),
        ("glObjectLabel", GL_TEXTURE, 1, -1, b"x" * 256),
    )


def label_of(kind, name):
    text, length = glGetObjectLabel(kind, name, 16)
    return text.tobytes()[:length]


@pytest.mark.parametrize(
    ("kind", "make", "delete"),
    [
        (GL_TEXTURE, lambda: glBindTexture(GL_TEXTURE_2D, 3), glDeleteTextures),
        (GL_BUFFER, lambda: glBindBuffer(GL_ARRAY_BUFFER, 3), glDeleteBuffers),
        (GL_FRAMEBUFFER, lambda: glBindFramebuffer(GL_FRAMEBUFFER, 3), glDeleteFramebuffers),
        (GL_RENDERBUFFER, lambda: glBindRenderbuffer(GL_RENDERBUFFER, 3), glDeleteRenderbuffers),
        (GL_QUERY, lambda: glQueryCounter(3, GL_TIMESTAMP), glDeleteQueries),
        (GL_DISPLAY_LIST, lambda: (glNewList(3, GL_COMPILE), glEndList()), lambda names: glDeleteLists(3, 1)),
    ],
)
def test_a_label_lasts_as_long_as_its_object(canvas, kind, make, delete):
    make()
    glObjectLabel(kind, 3, 4, "rockface")
    make()
    assert label_of(kind, 3) == b"rock"
    delete([3])
    make()
    assert label_of(kind, 3) == b""


def test_a_label_is_cut_to_its_buffer_and_can_be_measured_and_removed(canvas):
    glObjectPtrLabel(sync := glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), -1, b"frame")
    glGetObjectPtrLabel(sync, 3, length := np.zeros(1, "i4"), text := ctypes.create_string_buffer(8))
    assert (text.value, length[0]) == (b"fr", 2)
    glGetObjectPtrLabel(sync, 0, length, None)
    assert length[0] == 5
    glObjectPtrLabel(sync, 0, None)
    assert glGetObjectPtrLabel(sync, 8)[1] == 0


@pytest.mark.parametrize(
    "opening",
    [
        "from OpenGL.GLUT import *; glutInit(); glutInitContextFlags(GLUT_DEBUG); glutCreateWindow(b'')",
        "import glfw; glfw.init(); glfw.window_hint(glfw.OPENGL_DEBUG_CONTEXT, True)\n"
        "glfw.make_context_current(glfw.create_window(8, 8, '', None, None))",
    ],
    ids=["GLUT", "glfw"],
)
def test_a_debug_context_starts_with_debug_output_on(command, opening):
    asking = "print(glIsEnabled(GL_DEBUG_OUTPUT), glGetIntegerv(GL_CONTEXT_FLAGS) == GL_CONTEXT_FLAG_DEBUG_BIT)"
    done = command.run("--headless", command.write(f"from OpenGL.GL import *\n{opening}\n{asking}"))
    assert done.stdout == "1 True\n"


def test_ids_are_copied_once_for_a_group_and_not_for_each_call(canvas):
    def control(id):
        glDebugMessageControl(OWN, OTHER, GL_DONT_CARE, 1, [id], False)
        return canvas._context.debug.control.by_id

    outer = control(1)
    assert control(2) is outer
    glPushDebugGroup(OWN, 0, -1, b"group")
    assert control(3) is control(4) is not outer
    glPopDebugGroup()
    assert [key[2] for key in control(5)] == [1, 2, 5]

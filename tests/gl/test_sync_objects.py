import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl


def life_of_a_fence():
    glRectf(-0.5, -0.5, 0.5, 0.5)
    sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)
    glWaitSync(sync, 0, GL_TIMEOUT_IGNORED)
    waited = glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, 10**10)
    seen = [waited in (GL_ALREADY_SIGNALED, GL_CONDITION_SATISFIED), glIsSync(sync), glClientWaitSync(sync, 0, 0)]
    for name in (GL_OBJECT_TYPE, GL_SYNC_STATUS, GL_SYNC_CONDITION, GL_SYNC_FLAGS):
        glGetSynciv(sync, name, 1, length := np.zeros(1, "i4"), value := np.zeros(1, "i4"))
        seen += [length[0], value[0]]
    for call in (
        lambda: glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 1),
        lambda: glWaitSync(sync, 0, 5),
        lambda: glClientWaitSync(sync, 8, 0),
        lambda: glDeleteSync(sync),
        lambda: glDeleteSync(sync),
        lambda: glDeleteSync(None),
    ):
        call()
        seen.append(glGetError())
    return [*seen, glIsSync(sync)]


def test_a_fence_is_signalled_described_and_deleted_as_in_mesa(both):
    ours, theirs = both.run(life_of_a_fence)
    assert ours == theirs


def test_a_fence_comes_after_the_pending_draws(canvas):
    square(gl)
    glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)
    assert canvas.stats.draw_calls == 1


def test_a_deleted_fence_is_an_error_and_not_a_crash(canvas):
    glDeleteSync(sync := glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0))
    with pytest.raises(immediate.GLError, match="not a sync object"):
        glClientWaitSync(sync, 0, 0)


def test_a_wait_that_is_an_error_has_failed(flagging):
    assert (glClientWaitSync(None, 0, 0), glGetError()) == (GL_WAIT_FAILED, GL_INVALID_VALUE)

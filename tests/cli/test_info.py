from systems import needs_linux

import immediate
from immediate.vendor import setup


def info(command, **settings):
    done = command.python("-m", "immediate", "info", **settings)
    return done.returncode, [tuple(line.split(None, 1)) for line in done.stdout.splitlines()]


def test_info_names_the_renderer_the_version_and_the_path(command, display, canvas):
    status, lines = info(command)
    facts = dict(lines)
    assert (status, facts["immediate"]) == (0, immediate.__version__)
    assert facts["compiled"] == ("yes" if immediate.COMPILED else "no")
    assert facts["vendor"] == ("no" if setup.missing() else "yes")
    assert facts["headless"] == facts["windows"] == f"{canvas.renderer}, OpenGL {canvas.driver_version}"


@needs_linux("a machine with no display")
def test_info_says_what_is_missing_and_fails_if_nothing_can_draw(command):
    status, lines = info(
        command, DISPLAY=None, PATH="", IMMEDIATE_INTERPRETED="1", IMMEDIATE_DEVICE="absent", IMMEDIATE_VENDOR="0"
    )
    missing = [fact.split()[0] for name, fact in lines if name == "missing"]
    assert (status, missing) == (1, ["the", "support", "headless:", "windows:", "ffmpeg,"])

import pytest

HOOKED = ["glut", "pygame", "glfw", "window"]
TOOLKITS = [*HOOKED, "freeglut", "qt"]
ACTIONS = """
4 press l
5 drag 10 10 60 20
10 type Aé!!
11 click 5 6 right
13 scroll -1
14 press control+left
17 resize 100 70
20 close
"""
HEARD = [
    *("4 text l", "6 button left 10 10", "7 drag 60 20", "8 release left 60 20"),
    *("10 text A", "10 text é", "10 text !", "10 text !", "12 button right 5 6", "13 release right 5 6"),
    *("13 scroll -1", "14 left True", "17 size 100 70", "20 close"),
]


def run(command, *words, actions="", **settings):
    done = command.run("--input", command.write(actions, "actions.txt"), *words, **settings)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def colours(command, pattern="f*.png"):
    return [tuple(command.picture(path.name)[0, 0, :2]) for path in sorted(command.folder.glob(pattern))]


@pytest.mark.parametrize("toolkit", TOOLKITS)
def test_each_action_arrives_before_its_frame_and_is_recorded(command, on, toolkit):
    options = "--headless", "--screenshot", "f%02d.png", "--record-input", "again.txt"
    assert run(command, *options, on(toolkit), actions=ACTIONS) == HEARD
    assert colours(command)[:19] == [(255 * (frame == 4), frame) for frame in range(1, 20)]
    assert [command.picture(f"f{frame}.png").shape[:2] for frame in (16, 17)] == [(60, 80), (70, 100)]
    again = (command.folder / "again.txt").read_text(encoding="utf-8")
    assert run(command, "--headless", on(toolkit), actions=again) == HEARD


@pytest.mark.parametrize("toolkit", HOOKED)
def test_input_plays_in_a_real_window_too(command, on, toolkit, display):
    heard = run(command, on(toolkit), actions="3 press l\n5 click 5 6\n8 close", DISPLAY=display)
    assert heard == ["3 text l", "6 button left 5 6", "7 release left 5 6", "8 close"]


@pytest.mark.parametrize(
    "words", ["glut still", "pygame still", "pygame still looking", "freeglut still", "freeglut still ticking"]
)
def test_frames_are_counted_while_a_program_waits_for_input(command, on, words):
    toolkit, *arguments = words.split()
    options = "--headless", "--screenshot", "f%d.png", "--screenshot-at", "1,4,5,9"
    assert run(command, *options, on(toolkit), *arguments, actions="5 type a") == ["2 text a"]
    assert [green for _, green in colours(command)] == [1, 1, 2, 2]


@pytest.mark.parametrize("toolkit", ["glut", "pygame"])
def test_a_real_window_that_waits_gets_its_input(command, on, toolkit, display):
    assert run(command, "--frames", "4", on(toolkit), "still", actions="4 type a", DISPLAY=display) == ["2 text a"]


def test_a_late_action_is_waited_for(command, on):
    heard = run(command, "--headless", "--screenshot", "out.png", on("glut"), "still", actions="900000000 type a")
    assert heard == ["2 text a", "3 close"]


@pytest.mark.parametrize("toolkit", TOOLKITS)
def test_the_window_opens_with_the_size_that_is_asked_for(command, on, toolkit):
    run(command, "--headless", "--size", "120x50", "--frames", "1", "--screenshot", "out.png", on(toolkit))
    assert command.picture().shape == (50, 120, 3)
    assert command.picture()[0, -1, 1] == command.picture()[-1, 0, 1] > 0


def test_a_program_hears_of_a_size_that_it_did_not_ask_for(command):
    source = """
        import glfw, pygame
        pygame.display.set_mode((10, 10))
        print(*(event.size for event in pygame.event.get(pygame.VIDEORESIZE)))
        pygame.quit()
        glfw.init()
        window = glfw.create_window(10, 10, "", None, None)
        glfw.set_framebuffer_size_callback(window, lambda window, *size: print(size))
        glfw.poll_events()
    """
    assert command.headless(source, "--size", "30x20").stdout == "(30, 20)\n(30, 20)\n"


def test_a_faulty_line_is_named_before_the_program_starts(command):
    done = command.run("--input", command.write("1 press a\n\n2 jump", "in.txt"), command.write("print('started')"))
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("immediate: in.txt, line 3: 'jump' is not an action")


def test_input_that_was_not_played_is_told_of(command, on):
    done = command.run("--headless", "--frames", "2", "--input", command.write("7 press a", "in.txt"), on("glut"))
    assert done.stderr == "immediate: the run ended at frame 2, with input left from frame 7 on\n"


def test_nothing_is_typed_on_the_users_own_x_display(command, on, display):
    for toolkit in ("freeglut", "qt"):
        done = command.run("--input", command.write("2 press a", "in.txt"), on(toolkit), DISPLAY=display)
        assert done.returncode and "add --headless" in done.stderr and not done.stdout


def test_more_characters_than_x_has_spare_keys_are_all_typed(command, on):
    text = "".join(map(chr, range(0xC0, 0x100))) + "e\u0301"
    heard = run(command, "--headless", "--frames", "20", on("freeglut"), actions=f"2 type {text}")
    assert "".join(line[-1] for line in heard) == text[:-2] + "é"

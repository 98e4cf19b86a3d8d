import subprocess
import sys

import pytest
from desktop import wait_for
from processes import Running
from Xlib import X


def without_frames(lines):
    return [line.partition(" ")[2] for line in lines]


@pytest.mark.parametrize("toolkit", ["glut", "pygame", "glfw", "window", "freeglut"])
def test_a_live_run_plays_again(command, on, toolkit, desktop, display):
    words = [sys.executable, "-u", "-m", "immediate", "run", "--record-input", "live.txt"]
    options = command._options({"DISPLAY": display})
    running = Running(subprocess.Popen([*words, on(toolkit)], stdout=subprocess.PIPE, **options))
    try:
        (window,) = wait_for(desktop.windows)
        wait_for(lambda: desktop.colour(window, 0, 0)[1] > 5)
        other = desktop.root.create_window(600, 600, 50, 50, 0, X.CopyFromParent)
        other.map()
        desktop.tap(window, "Shift_L", "a")
        desktop.click(window, 12, 34)
        desktop.click(window, 12, 34, button=4)
        desktop.tap(window, "Control_L", "Left")
        wait_for(lambda: running._lines.qsize() == 5)
        desktop.tap(other, "x")  # A password, perhaps.
        desktop.click(other, 5, 5)
        other.destroy()
        desktop.ask_to_close(window)
        live = [line.strip() for line in iter(lambda: running._lines.get(timeout=60), None)]
        assert running.process.wait() == 0
    finally:
        running.close()
    assert without_frames(live) == [
        "text A",
        "button left 12 34",
        "release left 12 34",
        "scroll 1",
        "left True",
        "close",
    ]
    again = command.run("--headless", "--input", "live.txt", on(toolkit)).stdout.splitlines()
    assert without_frames(again) == without_frames(live)
    if toolkit != "freeglut":  # The X server does not say in which frame a program took an event.
        assert again == live


def test_a_program_that_only_polls_is_recorded(command):
    source = """
        import pygame
        pygame.display.set_mode((10, 10))
        while True:
            pygame.event.pump()
            pygame.display.flip()
    """
    actions = "2 move 3 4\n2 down w\n4 up w\n"
    command.headless(source, "--frames", "5", "--input", command.write(actions, "in.txt"), "--record-input", "out.txt")
    assert (command.folder / "out.txt").read_text().partition("\n")[2] == actions


def test_a_recording_outlasts_a_crash(command, on):
    done = command.run(
        "--headless", "--input", command.write("2 type 3", "in"), "--record-input", "out", on("freeglut")
    )
    assert done.returncode < 0 and "2 down 3\n" in (command.folder / "out").read_text()

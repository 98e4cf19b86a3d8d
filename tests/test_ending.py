"""A process that is told to end does so, whatever else the program has started."""

import signal

import pytest
from systems import needs_linux

START = """
import atexit, concurrent.futures, multiprocessing, os, sys, threading, time
from immediate.glut import *
never = threading.Event()
def show():
    glutSwapBuffers()
    glutPostRedisplay()
    if "leave" in sys.argv:
        glutLeaveMainLoop()
def loop():
    glutInit()
    glutInitDisplayMode(GLUT_DOUBLE)
    glutCreateWindow("demo")
    glutDisplayFunc(show)
    glutMainLoop()
def work():
    never.wait()
if __name__ == "__main__":
    atexit.register(print, "exit handler")
    print("started")
    """
THREAD = "threading.Thread(target=work).start(); "
WORKERS = {
    "thread": THREAD + "loop()",
    "thread that reads stdin": "os.dup2(os.pipe()[0], 0); threading.Thread(target=input).start(); loop()",
    "process": "multiprocessing.Process(target=work).start(); loop()",
    "loop on a thread": "threading.Thread(target=loop).start(); work()",
}


@pytest.mark.parametrize("program", WORKERS.values(), ids=WORKERS)
def test_leaving_gluts_loop_ends_the_process_and_runs_its_exit_handlers(program, command, display):
    done = command.python(command.write(START + program), "leave")
    assert (done.returncode, done.stdout, done.stderr) == (0, "started\nexit handler\n", "")


@pytest.mark.parametrize(
    ("program", "printed"),
    [
        (THREAD + "loop()", "exit handler\n"),
        (THREAD + "\n    try: loop()\n    except SystemExit: sys.exit(5)", "exit handler\n"),
        ("with concurrent.futures.ThreadPoolExecutor() as pool: pool.submit(work); loop()", ""),
    ],
    ids=["thread", "other exit", "waits as it unwinds"],
)
def test_the_last_frame_ends_the_process(program, printed, command):
    done = command.headless(START + program, "--frames=2")
    assert (done.stdout, done.stderr) == ("started\n" + printed, "")


def test_a_program_that_fails_before_its_last_frame_ends(command):
    assert command.run("--headless", "--frames=2", command.write(START + THREAD + "1 / 0")).returncode == 1


def test_a_program_that_catches_the_exit_goes_on_as_usual(command, display):
    late = "threading.Timer(1.5, print, ['late']).start()"
    source = START + f"try: loop()\n    except SystemExit as ending: print(ending.code)\n    {late}; sys.exit(4)"
    done = command.python(command.write(source), "leave")
    assert (done.returncode, done.stdout) == (4, "started\n0\nlate\nexit handler\n")


@needs_linux("a supervisor")
def test_a_program_that_only_waits_after_its_last_frame_is_ended(command):
    done = command.headless(START + "try: loop()\n    except SystemExit: os.read(os.pipe()[0], 1)", "--frames=2")
    assert "did nothing for 3 s after it was stopped" in done.stderr


@needs_linux("signals")
@pytest.mark.parametrize(
    ("program", "number", "status"),
    [
        (THREAD + "print('ready'); work()", signal.SIGTERM, 143),
        (THREAD + "print('ready'); work()", signal.SIGINT, 130),
        ("signal.pthread_sigmask(signal.SIG_BLOCK, [15]); print('ready'); work()", signal.SIGTERM, None),
    ],
    ids=["SIGTERM", "Ctrl-C", "no handler can run"],
)
def test_a_signal_before_the_first_frame_ends_the_run_and_writes_nothing(program, number, status, command):
    running = command.start(START + "import signal; " + program, "--headless", "--record=out.gif", "--screenshot=a.png")
    running.until("ready")
    running.process.send_signal(number)
    assert running.process.wait(60) in ([status] if status else [-number, 128 + number])
    assert [path.name for path in command.folder.iterdir()] == ["demo.py"]


@needs_linux("signals")
def test_sigterm_ends_a_program_that_swallows_the_exit(command):
    program = "try: os.kill(os.getpid(), 15); work()\n    except BaseException: loop()"
    assert command.run("--headless", "--stats", command.write(START + program)).returncode == 143


@needs_linux("a supervisor")
def test_a_run_with_a_last_frame_ends_when_only_idle_threads_are_left(command):
    program = THREAD + "glutSwapBuffers = lambda swap=glutSwapBuffers: (swap(), sys.exit()); loop()"
    assert "only idle threads are left" in command.headless(START + program, "--frames=5").stderr


@pytest.mark.parametrize("worker", ["", THREAD], ids=["alone", "beside a thread"])
def test_what_the_program_wrote_to_its_own_files_is_flushed(worker, command):
    command.headless(START + worker + "(lambda log: [log.write('kept'), loop()])(open('log', 'w'))", "--frames=1")
    assert (command.folder / "log").read_text() == "kept"

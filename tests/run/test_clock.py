WINDOW = """
import datetime, random, time
import numpy as np
from OpenGL.GL import *
from OpenGL.GLUT import *
glutInit()
glutInitDisplayMode(GLUT_DOUBLE)
glutCreateWindow("demo")
"""


def test_flushing_a_single_buffer_does_not_move_the_clock(command):
    source = """
        import time
        from OpenGL.GL import *
        from OpenGL.GLUT import *
        glutCreateWindow("demo")
        before = time.monotonic_ns()
        glRectf(0, 0, 1, 1); glFlush()
        print(time.monotonic_ns() - before)
    """
    assert command.headless(source).stdout == "1000\n"


def test_two_headless_runs_are_the_same(command):
    program = """
def display():
    random.seed()
    print(time.time(), time.perf_counter_ns(), time.strftime("%c"), datetime.datetime.now(), glutGet(GLUT_ELAPSED_TIME))
    print(random.random(), np.random.rand(), np.random.default_rng().random(), set("abcdefgh"))
    glutSwapBuffers()
glutDisplayFunc(display)
glutIdleFunc(glutPostRedisplay)
glutMainLoop()
"""
    first = command.headless(WINDOW + program, "--frames=3", PYTHONHASHSEED=None).stdout
    assert len(set(first.splitlines())) == 6
    assert command.headless(WINDOW + program, "--frames=3", "--record=out.gif", PYTHONHASHSEED=None).stdout == first


def test_a_clock_kept_in_a_class_takes_no_self(command):
    program = "import time\nclass Timer:\n    now = time.time\nprint(int(Timer().now()))"
    assert command.headless(program).stdout == "946728000\n"


def test_frames_sleeps_and_timers_move_the_clock_and_take_no_time(command):
    program = """
import asyncio, pickle, queue
def tell(value=None):
    print(round(glutGet(GLUT_ELAPSED_TIME), -1))
for _ in range(60):
    glutSwapBuffers()
tell()
time.sleep(3600)
tell()
until = time.time() + 0.05
while time.time() < until:
    pass
tell()
asyncio.run(asyncio.sleep(0.01))  # These wait on the real clock, and would never end on a stopped one.
try:
    queue.Queue().get(timeout=0.01)
except queue.Empty:
    now = datetime.datetime.now(datetime.timezone.utc)
    print(pickle.loads(pickle.dumps(now)).strftime("%F %T"), type(now) is type(datetime.datetime.min))
glutTimerFunc(86_400_000, tell, 0)
glutMainLoop()
"""
    printed = command.headless(WINDOW + program).stdout.splitlines()
    assert printed == ["1000", "3601000", "3601050", "2000-01-01 13:00:01 True", "90001050"]


def test_a_toolkits_own_timer_follows_the_virtual_clock(built, command):
    program = """
        import time
        from PySide6 import QtCore, QtGui, QtOpenGL
        class Window(QtOpenGL.QOpenGLWindow):
            pass
        application, window, timer = QtGui.QGuiApplication([]), Window(), QtCore.QTimer()
        def tick():
            print(round(time.monotonic()), flush=True)
            window.update()
        def begin():
            window.frameSwapped.disconnect(begin)
            timer.start(20_000)
        timer.setTimerType(QtCore.Qt.PreciseTimer)
        timer.timeout.connect(tick)
        window.frameSwapped.connect(begin)
        window.show()
        application.exec()
    """
    done = command.headless(program, "--frames=5", LD_PRELOAD=None)
    assert done.stdout.split()[:2] == ["20", "40"]


def test_the_clocks_functions_can_be_sent_to_a_worker_process(command):
    command.headless("import pickle, time\nassert pickle.loads(pickle.dumps(time.sleep)) is time.sleep")

"""The command's own process, which stays while a child of it runs the program. For Linux.

It holds the results and the private display, so the files are finished however the program ends. To whoever started
the command it looks like the program: it passes signals on, and ends as the program did.
"""

from __future__ import annotations

import os
import select
import signal
import threading
import time
import warnings
from collections.abc import Callable

from immediate.run import family, joining, link
from immediate.run.director import AT_REST
from immediate.run.display import NO_XVFB, PrivateDisplay
from immediate.run.failures import say
from immediate.run.options import Options
from immediate.run.results import Results

_ENDING = {signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM}
_PASSED_ON = _ENDING | {signal.SIGUSR1, signal.SIGUSR2, signal.SIGALRM}
_TICK_SECONDS = 0.05
_LAUNCH_SECONDS = 5.0  # For a program that a launcher has left behind to make its first context.
_IDLE_SECONDS, _IDLE_SECONDS_BEFORE_INPUT = 5.0, 0.5
_PARTING_SECONDS = 2.0  # For the program to end by itself, once the test that drives it is over.
_LINGER_SECONDS = 3.0  # How long a program that has been told to end may do nothing.


def _die_by(number: int) -> int:
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # The program's own core file is the one to keep.
    if number != signal.SIGKILL:
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
    os.kill(os.getpid(), number)
    return 128 + number  # The first process of a container cannot be killed.


class Supervisor:
    def __init__(self, options: Options, results: Results) -> None:
        self._options, self._results = options, results
        self._listener = link.Listener()
        self._display = PrivateDisplay() if options.headless else None
        self._lock = threading.Lock()  # For the results. One thread waits for signals, and another for calls.
        self._program = 0
        self._status: int | None = None  # Negative for a signal.
        self._ended_at = 0.0
        self._interrupted = self._terminated = False
        self._lingering = family.IdleWatch(share=0.02)  # A timer may still tick.
        self._trouble: BaseException | None = None
        self._display_is_optional = self._display_was_missed = False
        self._resting = family.IdleWatch()

    def fork(self) -> bool:
        """Say whether this is the child, which is to run the program."""
        family.adopt_orphans()
        tie = family.tied_to_parent(signal.SIGKILL)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {*_PASSED_ON, signal.SIGCHLD})
        with warnings.catch_warnings():  # Of numpy's threads, which are ready for this.
            warnings.simplefilter("ignore", DeprecationWarning)
            self._program = os.fork()
        if self._program:
            return False
        tie()
        self._listener.socket.close()
        os.environ[joining.LINK] = self._listener.name
        if self._display:
            self._display.listener.close()
            settings = self._display.environment(os.environ)
            os.environ.clear()
            os.environ.update(settings)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return True

    def _perform(self, method: str, *arguments: object) -> object:
        if method == "do_without_display":
            self._display_is_optional = True
            return None
        with self._lock:
            try:
                perform: Callable[..., object] = getattr(self._results, method)
                return perform(*arguments)
            finally:
                self._resting.reset()

    def _serve(self) -> None:
        try:
            while True:
                display = self._display if self._display and not self._display.process else None
                waiting = select.select([self._listener.socket, *([display.listener] if display else [])], [], [])[0]
                if self._listener.socket in waiting:
                    self._listener.answer(self._perform)
                elif display and self._display_is_optional and not display.xvfb:
                    self._display_was_missed = True
                    display.turn_away()
                elif display:
                    display.start()
                    self._results.controls.use_display(display.name)
        except BaseException as error:
            self._trouble = error

    @property
    def _server(self) -> int:
        return self._display.process if self._display else 0

    def _members(self) -> set[int]:
        return set(filter(family.is_alive, self._results.members.copy()))

    def _pass_on(self, number: int) -> None:
        """A shell that waits for the program that it has launched does not pass a signal on, so that gets it too."""
        self._interrupted |= number in _ENDING
        self._terminated |= number == signal.SIGTERM
        program = {self._program} if self._status is None else set()
        family.send(program | self._members() if number in _ENDING else program, number)

    def _wait_a_moment(self) -> None:
        heard = signal.sigtimedwait({*_PASSED_ON, signal.SIGCHLD}, _TICK_SECONDS)
        if heard and heard.si_signo != signal.SIGCHLD:
            # The terminal's keys reach the whole group of processes, and so does the program's own kill(0).
            typed = heard.si_code > 0 and heard.si_signo in (signal.SIGINT, signal.SIGQUIT)
            if typed or heard.si_pid == self._program:
                self._interrupted |= heard.si_signo in _ENDING
            else:
                self._pass_on(heard.si_signo)
        if self._status is None and (ended := os.waitpid(self._program, os.WNOHANG))[0]:
            self._status, self._ended_at = os.waitstatus_to_exitcode(ended[1]), time.monotonic()

    def _is_idle(self, seconds: float) -> bool:
        is_busy = self._lock.locked()  # With a call, in which a test may keep the program waiting.
        return bool(not is_busy and self._results.frames and self._resting.is_idle(seconds, self._server))

    def _lingers(self) -> bool:
        return self._lingering.is_idle(_LINGER_SECONDS, self._server)

    def _notice_idleness(self) -> None:
        """Notice a wait for input that the program's own process cannot, such as Tk's."""
        controls, followed = self._results.controls, self._results.followed
        if self._results.main_thread_ended and self._results.frames and self._options.limit and self._lingers():
            self._perform("stop", os.getpid(), "stopped, as the program has exited and only idle threads are left")
        elif self._server and controls.goes_through_x and controls.next_frame:
            if self._is_idle(_IDLE_SECONDS_BEFORE_INPUT) and family.waits_for_files(followed):
                self._perform("rest_from_outside")
        elif self._server and self._options.limit and self._is_idle(_IDLE_SECONDS):
            self._perform("stop", os.getpid(), AT_REST)

    @property
    def _is_abandoned(self) -> bool:
        return self._results.controls.seconds_alone > _PARTING_SECONDS

    def _goes_on(self) -> bool:
        if self._trouble or self._results.stopped_by or self._is_abandoned:
            return False
        if self._status is None:  # Python cannot act on SIGTERM while a toolkit's loop waits in C.
            return not (self._terminated and self._lingers())
        if self._status or self._interrupted:
            return False
        # A launcher may end at once, and leave the program running.
        awaited = not self._results.frames and time.monotonic() - self._ended_at < _LAUNCH_SECONDS
        return bool(self._members() or (awaited and family.descendants(self._server)))

    def _follow(self) -> None:
        results = self._results
        while self._goes_on():
            self._wait_a_moment()
            self._notice_idleness()
        stopper = results.stopped_by if results.stopped_by != os.getpid() else 0
        if self._interrupted and self._members():  # They have had the signal too, and may have more to report.
            family.await_descendants(self._server)
        if self._status is None and self._terminated:
            self._status = -signal.SIGTERM
        self._perform("finish", bool(self._trouble or (self._status and not results.stopped_by)))
        while stopper and family.is_alive(stopper) and not (self._trouble or self._is_abandoned):
            self._wait_a_moment()  # Python unwinds, which may take any time.
            if self._lingers():
                say(f"ended the program, which did nothing for {_LINGER_SECONDS:.0f} s after it was stopped")
                break
        if stopper:
            family.await_descendants(self._server)

    def wait(self) -> int:
        """Return the program's exit code, or die by its signal. Raises Refusal if it needed a display in vain."""
        for number in _PASSED_ON:  # For one that reaches a thread which a library had started already.
            signal.signal(number, lambda number, frame: self._pass_on(number))
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        try:
            self._results.controls.connect()
            threading.Thread(target=self._serve, daemon=True).start()
            self._follow()
        finally:
            # What a program that ends well leaves running is its own affair.
            if self._status != 0 or self._interrupted or self._results.stopped_by or self._options.remote:
                family.end_descendants(self._server)
            family.await_films(self._server)
            if self._display:
                self._display.close()
            family.reap()
        if self._trouble:
            raise self._trouble
        if self._display_was_missed and (self._status or self._results.failed):
            say(NO_XVFB)
        if self._results.stopped_by or not self._status:
            return int(self._results.unsuccessful)
        return self._status if self._status > 0 else _die_by(-self._status)

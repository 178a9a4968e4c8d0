"""The limits that a student's process puts on itself. `runner` enforces them from outside too."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from nmcourse.grading.running.limits import MB, Limits

AGAIN = 0.2  # seconds between interruptions of code that catches them
HEADROOM = 128  # MB; steady growth is stopped from outside, before Python is too starved to answer


class Stopped(BaseException):
    """Ends a student's code. It is no Exception, so that `except Exception` lets it through."""


class Alarm:
    """Interrupts code that runs too long, and remembers that it did."""

    def __init__(self) -> None:
        self.rang = False
        self._armed = False

    def _ring(self, number: int, frame: FrameType | None) -> None:
        if self._armed:
            self.rang = True
            raise Stopped

    @contextmanager
    def after(self, seconds: float) -> Iterator[None]:
        self.rang, self._armed = False, True
        with self._timer(seconds):
            try:
                yield
            except Stopped:
                pass
            finally:
                self._armed = False

    @contextmanager
    def _timer(self, seconds: float) -> Iterator[None]:
        if sys.platform != "win32" and hasattr(signal, "setitimer"):
            signal.signal(signal.SIGALRM, self._ring)
            signal.setitimer(signal.ITIMER_REAL, seconds, AGAIN)
            try:
                yield
            finally:
                signal.setitimer(signal.ITIMER_REAL, 0)
            return

        def wait() -> None:  # Windows has no timer signal, so a thread presses Ctrl-C
            delay = seconds
            while not finished.wait(delay):
                signal.raise_signal(signal.SIGINT)
                delay = AGAIN

        finished = threading.Event()
        signal.signal(signal.SIGINT, self._ring)
        threading.Thread(target=wait, daemon=True).start()
        try:
            yield
        finally:
            finished.set()


class Sink(io.TextIOBase):
    """Stands for the screen: it keeps nothing, and stops a cell that prints without end."""

    encoding = "utf-8"

    def __init__(self, megabytes: int) -> None:
        self.megabytes = megabytes
        self.written = 0

    def write(self, text: str) -> int:
        self.written += len(text)
        if self.written > self.megabytes * MB:
            raise Stopped(f"it printed more than {self.megabytes} MB")
        return len(text)

    def close(self) -> None:
        """Stay open for the next cell."""


def restrict(limits: Limits) -> None:
    """Ask the operating system to refuse what is over the limits, where it can."""
    if sys.platform == "win32":
        return
    import resource

    wanted = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_FSIZE: limits.files * MB,
        resource.RLIMIT_NOFILE: 128,
        resource.RLIMIT_CPU: int(2 * limits.total) + 10,  # in case the grader itself is killed
    }
    if sys.platform == "linux":
        wanted[resource.RLIMIT_DATA] = (limits.memory + HEADROOM) * MB
    for kind, most in wanted.items():
        with suppress(ValueError, OSError):  # a lower limit is already in force
            resource.setrlimit(kind, (most, most))

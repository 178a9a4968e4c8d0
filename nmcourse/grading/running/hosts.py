"""Starting and ending a student's process, in a sandbox where there is one."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Protocol

import psutil

from nmcourse.grading.running import sandbox
from nmcourse.grading.running.channel import Channel
from nmcourse.grading.running.limits import MAX_PROCESSES, MB, Limits

START_UP = 120  # seconds to load the libraries, which are not the student's to pay for


class NoSandbox(OSError):
    """Bubblewrap did not start; the message says why."""


class Host(Protocol):
    isolated: bool

    def process(self) -> AbstractContextManager[Channel]:
        """A fresh process. When the block ends, so has everything that the process started."""

    def close(self) -> None: ...


def _family(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        first = psutil.Process(pid)
        return [first, *first.children(recursive=True)]
    return []


def _excess(processes: Sequence[psutil.Process], limits: Limits) -> str:
    """Say which limit the processes have passed between them, if any."""
    if len(processes) > MAX_PROCESSES:
        return f"it started more than {MAX_PROCESSES} processes"
    used = 0
    for process in processes:
        with suppress(psutil.Error):
            used += process.memory_info().rss
    return f"it used more than {limits.memory} MB of memory" if used > limits.memory * MB else ""


class Sandboxed:
    """A bubblewrap sandbox, used again for as long as each submission leaves it untouched."""

    isolated = True

    def __init__(self, command: list[str], limits: Limits, cancelled: threading.Event) -> None:
        self._command, self.limits, self.cancelled = command, limits, cancelled
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def start(self) -> tuple[subprocess.Popen[bytes], socket.socket]:
        if self._running is None:
            ours, theirs = socket.socketpair()
            with theirs, tempfile.TemporaryFile() as complaints:
                bwrap = subprocess.Popen(
                    self._command,
                    stdin=theirs.fileno(),
                    stdout=subprocess.DEVNULL,
                    stderr=complaints,
                    env=sandbox.environment("/tmp"),
                    start_new_session=True,
                )
                theirs.close()
                self._running = bwrap, ours
                if not self._ready(ours, START_UP):
                    self.close()
                    complaints.seek(0)
                    said = complaints.read().decode(errors="replace").strip().splitlines()
                    raise NoSandbox(f"bubblewrap failed ({said[-1] if said else 'no message'})")
        return self._running

    @staticmethod
    def _ready(control: socket.socket, seconds: float) -> bool:
        control.settimeout(seconds)
        with suppress(OSError):
            return control.recv(1) == b"."
        return False

    @contextmanager
    def process(self) -> Iterator[Channel]:
        assert sys.platform == "linux"
        bwrap, control = self.start()
        their_orders, orders = os.pipe()
        replies, their_replies = os.pipe()
        socket.send_fds(control, [b"."], [their_orders, their_replies])
        os.close(their_orders)
        os.close(their_replies)
        channel = Channel(
            open(orders, "wb"),  # noqa: SIM115 (the channel closes both)
            open(replies, "rb"),  # noqa: SIM115
            lambda: _excess(_family(bwrap.pid)[2:], self.limits),
            self.cancelled,
        )
        reusable = False
        try:
            yield channel
            channel.close()
            reusable = self._ready(control, 2)
        finally:
            channel.close()
            if not reusable:
                self.close()

    def close(self) -> None:
        if self._running:
            bwrap, control = self._running
            self._running = None
            control.close()
            # Bubblewrap exits once its child has, and that is after all else in the sandbox.
            for first in _family(bwrap.pid)[1:2]:
                with suppress(psutil.Error):
                    first.kill()
            with suppress(subprocess.TimeoutExpired):
                bwrap.wait(5)
            bwrap.kill()
            bwrap.wait()


class Unconfined:
    """A new Python in a scratch folder for each submission. It has limits but no isolation."""

    isolated = False

    def __init__(self, limits: Limits, cancelled: threading.Event) -> None:
        self.limits, self.cancelled = limits, cancelled

    @contextmanager
    def process(self) -> Iterator[Channel]:
        with tempfile.TemporaryDirectory(prefix="nmlib-", ignore_cleanup_errors=True) as home:
            child = subprocess.Popen(
                sandbox.python_command("single()"),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=home,
                env=sandbox.environment(home),
                start_new_session=True,
            )
            assert child.stdin and child.stdout
            known, born = set(_family(child.pid)), psutil.Process(child.pid).create_time()

            def excess() -> str:
                known.update(_family(child.pid))
                if _size(home) > self.limits.files * MB:
                    return f"it wrote more than {self.limits.files} MB of files"
                return _excess([process for process in known if process.is_running()], self.limits)

            channel = Channel(child.stdin, child.stdout, excess, self.cancelled)
            try:
                yield channel
            finally:
                self._end(child, known | set(_family(child.pid)), born, home)
                channel.close()

    @staticmethod
    def _end(
        child: subprocess.Popen[bytes], known: set[psutil.Process], born: float, home: str
    ) -> None:
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(child.pid, signal.SIGKILL)
        # A process that has left the family still has this submission's folder as its home.
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                recent = process.create_time() >= born
                if process in known or (recent and process.environ().get("HOME") == home):
                    process.kill()
        child.kill()
        child.wait()

    def close(self) -> None:
        """Nothing is kept between submissions."""


def _size(top: str) -> int:
    total = 0
    for folder, _, names in os.walk(top):
        for name in names:
            with suppress(OSError):
                total += os.lstat(os.path.join(folder, name)).st_size
    return total


def open_hosts(
    count: int, homework: str, limits: Limits, private: Sequence[Path], cancelled: threading.Event
) -> tuple[list[Host], str]:
    """Return `count` hosts, and the reason if they are not isolated."""
    reason = sandbox.why_no_sandbox()
    if not reason:
        try:
            command = sandbox.sandbox_command(homework, limits, private)
            sandboxes = [Sandboxed(command, limits, cancelled) for _ in range(count)]
            sandboxes[0].start()
            return list(sandboxes), ""
        except OSError as error:
            reason = str(error)
    return [Unconfined(limits, cancelled) for _ in range(count)], reason

"""Starting, watching and ending a student's process, as well isolated as this computer allows."""

import json
import os
import queue
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Protocol

import psutil

from nmcourse.grading.running import sandbox, watch
from nmcourse.grading.running.channel import Channel
from nmcourse.grading.running.inside import landlock, seccomp
from nmcourse.grading.running.isolation import Isolation
from nmcourse.grading.running.limits import Limits

START_UP = 120  # seconds to load the libraries, which are not the student's to pay for


class Host(Protocol):
    def process(self) -> AbstractContextManager[Channel]:
        """A fresh process. When the block ends, so has everything that the process started."""

    def close(self) -> None: ...


def open_hosts(
    count: int,
    homework: object,
    limits: Limits,
    private: Sequence[Path],
    cancelled: threading.Event,
    meanwhile: Callable[[], None] = lambda: None,
) -> tuple[Sequence[Host], Isolation]:
    """Return `count` hosts of the best kind that starts here, which hide the `private` paths.

    `homework` is what a notebook will give to `nm.homework.start`. `meanwhile` is called
    while they load their libraries.
    """
    sheet = json.dumps(homework, ensure_ascii=False)

    def forking(wrapper: list[str], access: object = None) -> list[Forking]:
        command = sandbox.python_command(f"forking({sheet!r}, {filtered}, {access!r})")
        hosts = [Forking(wrapper, command, limits, cancelled) for _ in range(count)]
        with ExitStack() as failed:
            for host in hosts:
                failed.callback(host.close)
                host.launch()
            meanwhile()
            hosts[0].wait_until_ready()
            failed.pop_all()
        return hosts

    why = "that needs Linux"
    if sys.platform == "linux":
        abi, filtered = landlock.kernel_abi(), seccomp.library() is not None
        try:
            return forking(sandbox.bubblewrap(limits, private)), Isolation("bubblewrap", gaps=())
        except OSError as error:
            why = f"bubblewrap {error}"
        try:
            if not abi:
                raise OSError("is missing from this kernel, or switched off")
            hosts = forking([], {"abi": abi, **sandbox.landlock_access(private)})
            return hosts, Isolation.by_landlock(abi, filtered, why)
        except OSError as error:
            why += f", and Landlock {error}"
    return [Unconfined(limits, cancelled) for _ in range(count)], Isolation(why=why)


class FirstFree:
    """Several hosts as one. Each is lent to one process at a time."""

    def __init__(self, hosts: Sequence[Host]) -> None:
        self._hosts, self._free = hosts, queue.SimpleQueue[Host]()
        for host in hosts:
            self._free.put(host)

    @contextmanager
    def process(self) -> Iterator[Channel]:
        host = self._free.get()
        try:
            with host.process() as channel:
                yield channel
        finally:
            self._free.put(host)

    def close(self) -> None:
        with ExitStack() as each:
            for host in self._hosts:
                each.callback(host.close)


class Forking:
    """A Python that forks for each submission, and is kept while they leave nothing behind."""

    def __init__(
        self, wrapper: list[str], command: list[str], limits: Limits, cancelled: threading.Event
    ) -> None:
        self._wrapper, self._command = wrapper, command
        self.limits, self.cancelled = limits, cancelled
        self._running: ExitStack | None = None
        self._ready = False

    def launch(self) -> None:
        self._running = running = ExitStack()
        self._home = running.enter_context(_scratch_folder())
        self._complaints = running.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._control, theirs = socket.socketpair()
        running.enter_context(self._control)
        with theirs:
            self._server = subprocess.Popen(
                self._wrapper + self._command,
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=self._complaints,
                cwd=self._home,
                env=sandbox.environment("/tmp" if self._wrapper else self._home),
                start_new_session=True,
            )
        self._descendants = watch.Descendants(self._server.pid)
        running.callback(self._end)

    def wait_until_ready(self) -> None:
        if not self._running:
            self.launch()
        if not self._ready and not self._heard_ready(START_UP):
            self._complaints.seek(0)
            said = self._complaints.read().decode(errors="replace").strip().splitlines()
            self.close()
            raise OSError(f"failed ({said[-1] if said else 'no message'})")

    def _heard_ready(self, seconds: float) -> bool:
        self._control.settimeout(seconds)
        with suppress(OSError):
            self._ready = self._control.recv(1) == b"."
        return self._ready

    @contextmanager
    def process(self) -> Iterator[Channel]:
        assert sys.platform == "linux"
        self.wait_until_ready()
        self._ready = False
        their_orders, orders = os.pipe()
        replies, their_replies = os.pipe()
        socket.send_fds(self._control, [b"."], [their_orders, their_replies])
        os.close(their_orders)
        os.close(their_replies)

        def excess(share: float) -> str:
            students = self._descendants.now()[1 if self._wrapper else 0 :]
            return watch.excess(students, self._home, self.limits, share)

        channel = Channel(
            open(orders, "wb"),  # noqa: SIM115 (the channel closes both)
            open(replies, "rb"),  # noqa: SIM115
            excess,
            self.cancelled,
        )
        try:
            yield channel
            channel.close()
            self._heard_ready(2)
        finally:
            channel.close()
            if not self._ready:
                self.close()

    def _end(self) -> None:
        """The first process adopts every orphan, so it is ended last."""
        give_up = time.monotonic() + 5
        while watch.kill(watch.family(self._server.pid)[1:]) and time.monotonic() < give_up:
            time.sleep(0.002)
        self._server.kill()
        self._server.wait()

    def close(self) -> None:
        if self._running:
            self._running.close()
        self._running, self._ready = None, False


class Unconfined:
    """A new Python in a scratch folder for each submission. It has limits but no isolation."""

    def __init__(self, limits: Limits, cancelled: threading.Event) -> None:
        self.limits, self.cancelled = limits, cancelled

    @contextmanager
    def process(self) -> Iterator[Channel]:
        with _scratch_folder() as home:
            before = set(psutil.pids())
            child = subprocess.Popen(
                sandbox.python_command("single()"),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=home,
                env=sandbox.environment(home),
                start_new_session=True,  # the teacher's Ctrl-C is not for it; Windows needs a flag
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            assert child.stdin and child.stdout
            known: set[psutil.Process] = set()

            def excess(share: float) -> str:
                known.update(watch.family(child.pid))
                return watch.excess([*filter(watch.is_alive, known)], home, self.limits, share)

            channel = Channel(child.stdin, child.stdout, excess, self.cancelled)
            try:
                yield channel
            finally:
                known.update(watch.family(child.pid))
                if sys.platform != "win32":
                    with suppress(OSError):
                        os.killpg(child.pid, signal.SIGKILL)
                # A process that has left the family still has this submission's home.
                for pid in set(psutil.pids()) - before:
                    with suppress(*watch.UNSEEN):
                        if (stray := psutil.Process(pid)).environ().get("HOME") == home:
                            known.add(stray)
                watch.kill(known)
                child.kill()
                child.wait()
                channel.close()
                if sys.platform == "win32":  # it will not delete a folder that a process is in
                    with suppress(*watch.UNSEEN):
                        psutil.wait_procs(known, 5)

    def close(self) -> None:
        """Nothing is kept between submissions."""


def _scratch_folder() -> AbstractContextManager[str]:
    return tempfile.TemporaryDirectory(prefix="nmlib-", ignore_cleanup_errors=True)

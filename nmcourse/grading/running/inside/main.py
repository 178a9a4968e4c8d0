"""The two ways to start a student's process: by itself, or forked inside a sandbox."""

import gc
import os
import signal
import socket
import sys
from pathlib import Path

from nmcourse.grading.running.inside.session import Session, warm_up


def single() -> None:
    """Serve one submission over the standard input and output."""
    orders, replies = os.dup(0), os.dup(1)
    _close_console()
    Session().serve(orders, replies)
    os._exit(0)


def forking(homework: str) -> None:
    """Load the libraries once, then fork a fresh process for each submission.

    This is the first process of a sandbox. It is handed each submission's pipes and never reads
    them, so no student's work is in the memory that the next one inherits. If a submission leaves
    anything behind it exits, which ends the sandbox and all that is in it.
    """
    if sys.platform != "linux":
        raise NotImplementedError("The sandbox needs Linux.")
    import ctypes

    control = socket.socket(fileno=os.dup(0))
    if ctypes.CDLL(None).prctl(4, 0, 0, 0, 0):  # PR_SET_DUMPABLE: children cannot inspect us
        raise OSError("The sandbox's first process cannot be protected.")
    warm_up(homework)
    session = Session()
    _close_console()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # with no handler, signals to process 1 are lost
    gc.freeze()
    untouched = _surroundings()
    while _alone() and _surroundings() == untouched:
        control.sendall(b".")
        _, pipes, _, _ = socket.recv_fds(control, 1, 2)
        if not pipes:
            break
        if (child := os.fork()) == 0:
            try:
                control.close()
                session.serve(*pipes)
            finally:
                os._exit(0)
        os.close(pipes[0])
        os.waitpid(child, 0)
        os.close(pipes[1])
    os._exit(0)


def _close_console() -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nothing, stream)


def _alone() -> bool:
    return [name for name in os.listdir("/proc") if name.isdigit()] == ["1"]


def _surroundings() -> list[object]:
    """Everything in the sandbox that one submission could change for the next."""
    assert sys.platform == "linux"
    files = [Path("/tmp")]  # the only writable place
    for path in files:
        if path.is_dir() and not path.is_symlink() and path.stat().st_dev == files[0].stat().st_dev:
            files += sorted(path.iterdir())
    kernel = [Path("/proc/self/limits"), *Path("/proc/sysvipc").glob("*")]
    return [
        [(path, path.lstat().st_mode) for path in files],
        [path.lstat().st_ctime_ns for path in files],
        [path.read_text() for path in kernel],
        os.getpriority(os.PRIO_PROCESS, 0),
        os.sched_getaffinity(0),
        os.sched_getscheduler(0),
    ]

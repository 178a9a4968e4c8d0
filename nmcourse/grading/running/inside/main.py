"""The two ways to start a student's process: by itself, or forked and confined."""

import json
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from nmcourse.grading.running.inside import landlock, seccomp
from nmcourse.grading.running.inside.session import Session, warm_up
from nmcourse.grading.running.limits import MAX_PROCESSES

DIE_WITH_PARENT, DUMPABLE, ADOPT_ORPHANS = 1, 4, 36  # options of prctl


def single() -> None:
    """Serve one submission over the standard input and output."""
    orders, replies = os.dup(0), os.dup(1)
    _close_console()
    Session().serve(orders, replies)
    os._exit(0)


def forking(homework: str, filtered: bool, access: dict[str, Any] | None = None) -> None:
    """Load the libraries once, then fork a fresh process for each submission.

    This process is handed each submission's pipes and never reads them, so no student's work is in
    the memory that the next one inherits. If a submission leaves anything behind, this says so and
    is replaced. It runs inside bubblewrap, or else `access` is what Landlock leaves to each fork.
    """
    assert sys.platform == "linux"
    import resource

    control, home = socket.socket(fileno=os.dup(0)), Path.cwd()
    landlock.call("prctl", DUMPABLE, 0, 0, 0, 0)  # its children cannot inspect it
    landlock.call("prctl", ADOPT_ORPHANS, 1, 0, 0, 0)
    confinements = [_die_with_parent]
    if access:
        _die_with_parent()
        confinements.append(landlock.prepare(**access, home=str(home)))
    else:  # outside bubblewrap this would count the teacher's own processes
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_NPROC, (2 * MAX_PROCESSES,) * 2)
    if filtered:
        confinements.append(seccomp.prepare(landlocked=bool(access)))
    if _fork(confinements, lambda: None):  # find out now if the kernel refuses any of them
        os._exit(1)

    warm_up(json.loads(homework))
    session = Session()
    _close_console()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # with no handler, signals to process 1 are lost
    untouched = _surroundings(home)
    while _alone() and _surroundings(home) == untouched:
        control.sendall(b".")
        _, pipes, _, _ = socket.recv_fds(control, 1, 2)
        if not pipes:
            os._exit(0)
        _fork([control.close, *confinements], lambda: session.serve(*pipes))  # noqa: B023
        for pipe in pipes:
            os.close(pipe)
    control.sendall(b"!")
    control.recv(1)  # stay, so that the grader finds whatever was left running as our children
    os._exit(0)


def _fork(first: list[Callable[[], None]], work: Callable[[], None]) -> int:
    """Do the work in a child, and wait for its status."""
    assert sys.platform == "linux"
    if child := os.fork():
        return os.waitpid(child, 0)[1]
    try:
        for step in (*first, work):
            step()
        os._exit(0)
    except OSError as error:
        print(error, file=sys.stderr, flush=True)
    finally:
        os._exit(1)


def _die_with_parent() -> None:
    assert sys.platform == "linux"
    landlock.call("prctl", DIE_WITH_PARENT, signal.SIGKILL, 0, 0, 0)


def _close_console() -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nothing, stream)


def _alone() -> bool:
    assert sys.platform == "linux"
    with suppress(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
        return False
    return True


def _surroundings(home: Path) -> list[object]:
    """Everything that one submission could change for the next. `home` is all that it can write."""
    assert sys.platform == "linux"
    files = [home]
    for path in files:
        if path.is_dir() and not path.is_symlink() and path.stat().st_dev == home.stat().st_dev:
            with suppress(OSError):  # then its mode has changed
                files += sorted(path.iterdir())
    ours = Path("/proc/sysvipc").glob("*") if os.getpid() == 1 else ()
    return [
        [(path, path.lstat().st_mode, path.lstat().st_ctime_ns) for path in files],
        [path.read_text() for path in (Path("/proc/self/limits"), *ours)],
        os.getpriority(os.PRIO_PROCESS, 0),
        os.sched_getaffinity(0),
        os.sched_getscheduler(0),
    ]

"""Looking at a submission's processes from outside: who they are, and what they use."""

import os
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress

import psutil

from nmcourse.grading.running.limits import MAX_PROCESSES, MB, Limits

# What asking after a process can raise. On macOS, psutil raises SystemError for some.
UNSEEN = (psutil.Error, OSError, SystemError)


def family(pid: int) -> list[psutil.Process]:
    with suppress(*UNSEEN):
        first = psutil.Process(pid)
        return [first, *first.children(recursive=True)]
    return []


class Descendants:
    """Those of one process, for frequent looks: a stranger is asked for its parent only once."""

    def __init__(self, pid: int) -> None:
        self._pid, self._strangers = pid, set[int]()

    def now(self) -> list[psutil.Process]:
        """Children first, then theirs."""
        pids, children = set(psutil.pids()), defaultdict(list)
        self._strangers &= pids
        for pid in pids - self._strangers - {self._pid}:
            with suppress(*UNSEEN):
                process = psutil.Process(pid)
                children[process.ppid()].append(process)
        found = children.pop(self._pid, [])
        for process in found:
            found += children.pop(process.pid, [])
        # One whose parent has just ended is about to be adopted, so it is looked at again.
        settled = self._strangers | {0, os.getpid()}
        self._strangers |= {p.pid for parent in settled & children.keys() for p in children[parent]}
        return found


def is_alive(process: psutil.Process) -> bool:
    with suppress(*UNSEEN):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def kill(processes: Collection[psutil.Process]) -> bool:
    """Kill them, and say whether any was still alive."""
    alive = any(map(is_alive, processes))
    for process in processes:
        with suppress(*UNSEEN):
            process.kill()
    return alive


def excess(processes: Sequence[psutil.Process], home: str, limits: Limits, share: float) -> str:
    """Say which limit the processes have passed between them, if any."""
    memory = files = 0
    for process in processes:
        with suppress(*UNSEEN):
            memory += process.memory_info().rss
    for folder, _, names in os.walk(home):
        for name in names:
            with suppress(OSError):
                files += os.lstat(os.path.join(folder, name)).st_size
    if len(processes) > MAX_PROCESSES:
        return f"it started more than {MAX_PROCESSES} processes"
    if files > limits.files * MB:
        return f"it wrote more than {limits.files} MB of files"
    if memory > share * limits.memory * MB:
        return f"it used more than {limits.memory} MB of memory"
    return ""

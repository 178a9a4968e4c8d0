"""Looking at a submission's processes from outside: who they are, and what they use."""

import os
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

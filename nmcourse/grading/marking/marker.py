"""The calls into the homework's marking, in processes of their own when several run at once."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from typing import Any

from nmcourse.grading.marking.results import PRACTICE
from nmcourse.homework import marking
from nmlib.working.examiner import without_diagnosis


def _follow_parent() -> None:
    """Leave Ctrl-C to the grader, and end with it however it ends."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    gc.freeze()
    gc.set_threshold(50_000)  # marking makes many small objects, and few circles of them
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def _can_fork() -> bool:
    """A fork starts warm, but is safe only on Linux, and before there are threads."""
    return sys.platform == "linux" and threading.active_count() == 1


def _pool(count: int) -> ProcessPoolExecutor:
    context = multiprocessing.get_context("fork" if _can_fork() else "spawn")
    return ProcessPoolExecutor(count, context, _follow_parent)


def _all_right(
    sheet: marking.Sheet, student_id: str, term: str, collected: Any, keys: set[str]
) -> list[str]:
    """Wrong working is slow to mark, so each task's first answer is tried by itself."""
    found = []
    with without_diagnosis():
        for task in (task for task in sheet.tasks if task.key in keys):
            data, answers = sheet.variant(task, student_id, term), collected["answers"]
            first = {name: answers[name] for name in task.names[:1] if name in answers}
            if not task.mark(data, first).marking.mistakes:
                found += [task.key] * (task.mark(data, answers).status == "right")
    return found


class Marker:
    """Marks one homework. The secret, which decides the inputs of code tasks, stays in here."""

    def __init__(self, homework: str | marking.Sheet, secret: str) -> None:
        self.homework, self._secret = homework, secret
        self._one_at_a_time = threading.Lock()  # the homework's code is not written for threads
        self._pool: ProcessPoolExecutor | None = None

    def warm_up(self, count: int) -> None:
        """Work out what the whole class shares, such as the cases of the code tasks."""
        sheet = marking.latest(self.homework)
        with ExitStack() as helpers:
            spread: Callable[..., Iterable[Any]] = map
            if count > 1 and _can_fork():
                spread = helpers.enter_context(_pool(count)).map
            with marking.drawing_cases(sheet, self._secret, spread):
                self.mark(sheet, PRACTICE, PRACTICE, None)

    def start_helpers(self, count: int) -> None:
        """Marking in this process holds the GIL, and every cell's reply has to wait for it."""
        self._pool = _pool(count)
        self._pool.submit(int)  # the forks are made now

    def request(self, sheet: marking.Sheet, student_id: str, term: str) -> dict[str, Any]:
        with self._one_at_a_time:
            return marking.request(sheet, student_id, term, self._secret)

    def mark(
        self, sheet: marking.Sheet, student_id: str, term: str, collected: object
    ) -> list[marking.TaskMark]:
        return self._call(marking.mark, sheet, student_id, term, self._secret, collected)

    def all_right(
        self, sheet: marking.Sheet, student_id: str, term: str, collected: object, keys: set[str]
    ) -> list[str]:
        """Which of these tasks would have full marks."""
        return self._call(_all_right, sheet, student_id, term, collected, keys)

    def _call(self, function: Callable[..., list[Any]], *arguments: Any) -> list[Any]:
        if self._pool:
            return self._pool.submit(function, *arguments).result()
        with self._one_at_a_time:
            return function(*arguments)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

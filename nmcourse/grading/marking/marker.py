"""The calls into the homework's marking, in processes of their own when several run at once."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from nmcourse.homework import marking


def _follow_parent() -> None:
    """Leave Ctrl-C to the grader, and end with it however it ends."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


class Marker:
    """Marks one homework. The secret, which decides the inputs of code tasks, stays in here."""

    def __init__(self, homework: str | marking.Sheet, secret: str, helpers: int = 0) -> None:
        self.homework, self._secret = homework, secret
        self._one_at_a_time = threading.Lock()  # the homework's code is not written for threads
        spawn = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(helpers, spawn, _follow_parent) if helpers else None

    def request(self, sheet: marking.Sheet, student_id: str, term: str) -> dict[str, Any]:
        with self._one_at_a_time:
            return marking.request(sheet, student_id, term, self._secret)

    def mark(
        self,
        sheet: marking.Sheet,
        student_id: str,
        term: str,
        collected: object,
        only: set[str] | None = None,
    ) -> list[marking.TaskMark]:
        """The marks of every task, or only of those with these keys."""
        arguments = (sheet, student_id, term, self._secret, collected, only)
        if self._pool:
            return self._pool.submit(marking.mark, *arguments).result()
        with self._one_at_a_time:
            return marking.mark(*arguments)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

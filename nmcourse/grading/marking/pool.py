"""Marking many submissions at once, and remembering each result so that a run can resume."""

import hashlib
import json
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from tqdm import tqdm

from nmcourse.grading.files import write_json
from nmcourse.grading.marking.assess import assess
from nmcourse.grading.marking.marker import Marker
from nmcourse.grading.marking.results import Result
from nmcourse.grading.reading.sources import Submission
from nmcourse.grading.running.hosts import FirstFree, open_hosts
from nmcourse.grading.running.isolation import Isolation
from nmcourse.grading.running.limits import Limits
from nmcourse.grading.running.sandbox import PACKAGES
from nmcourse.homework.sheets import Sheet
from nmlib.errors import InputError

MOST_JOBS = 61  # Windows cannot wait for more processes at once


@dataclass
class Marked:
    results: list[Result]
    reused: int
    isolation: Isolation


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Store:
    """Results, under a digest of all that they depend on, so that a stale one is never used."""

    def __init__(self, folder: Path, *conditions: object) -> None:
        self._folder, self._digest = folder, hashlib.sha256(repr(conditions).encode())
        for path in sorted(path for package in PACKAGES for path in package.rglob("*.py")):
            self._digest.update(path.read_bytes())

    def _path(self, data: bytes) -> Path:
        digest = self._digest.copy()
        digest.update(data)
        return self._folder / f"{digest.hexdigest()[:32]}.json"

    def find(self, submission: Submission) -> Result | None:
        with suppress(OSError, ValueError, TypeError, KeyError, InputError):
            stored = json.loads(self._path(submission.read()).read_bytes())
            return replace(Result.from_json(stored), file=submission.file)
        return None

    def keep(self, data: bytes, result: Result) -> None:
        with suppress(PermissionError):  # on Windows, while its twin is being stored
            write_json(self._path(data), result)


def mark_all(
    submissions: Sequence[Submission],
    homework: str | Sheet,
    secret: str,
    *,
    store: Path,
    limits: Limits,
    private: Sequence[Path],
    jobs: int | None,
    approve: Callable[[Isolation, int], None],
) -> Marked:
    """Mark every submission that has no result in `store`, hiding `private` paths from them.

    `approve` is told the isolation and how many files are to be run, before any is. It may raise.
    """
    cancelled, marker = threading.Event(), Marker(homework, secret)
    count = min(jobs or cores(), len(submissions), MOST_JOBS)

    def mark(submission: Submission) -> Result:
        try:
            data = submission.read()
        except InputError as error:
            return Result(submission.file, problems=[str(error)])
        result = assess(submission.file, data, marker, limits, host)
        if not result.retry:
            stored.keep(data, result)
        return result

    definition = getattr(homework, "definition", homework)
    warm_up = cache(partial(marker.warm_up, count))  # once, however many kinds of host are tried
    with ExitStack() as cleanup:
        hosts, isolation = open_hosts(count, definition, limits, private, cancelled, warm_up)
        host = cleanup.enter_context(closing(FirstFree(hosts)))
        stored = _Store(store, definition, secret, limits, isolation.means)
        known = [stored.find(submission) for submission in submissions]
        new = [one for one, result in zip(submissions, known, strict=True) if not result]
        approve(isolation, len(new))
        cleanup.callback(marker.close)
        if min(count, len(new)) > 1:
            marker.start_helpers(min(count, len(new)))
        threads = ThreadPoolExecutor(count + count // 2)  # so that no core waits for a handover
        cleanup.callback(threads.shutdown, cancel_futures=True)
        cleanup.callback(cancelled.set)
        futures = [threads.submit(mark, submission) for submission in new]
        with tqdm(total=len(futures), unit=" files", desc="Marking", leave=False) as bar:
            while bar.n < len(futures):  # in short waits, as Windows notices Ctrl-C only between
                done = wait(futures, 0.2, "FIRST_EXCEPTION").done
                bar.update(len([future.result() for future in done]) - bar.n)
    fresh = (future.result() for future in futures)
    return Marked([result or next(fresh) for result in known], len(known) - len(new), isolation)

"""Marking many submissions at once, and remembering each result so that a run can resume."""

import hashlib
import json
import os
import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from tqdm import tqdm

from nmcourse.grading.files import write_json
from nmcourse.grading.marking.assess import assess
from nmcourse.grading.marking.marker import Marker
from nmcourse.grading.marking.results import Result
from nmcourse.grading.publishing.ledger import STATE, Ledger
from nmcourse.grading.reading.sources import Submission
from nmcourse.grading.running.hosts import Host, open_hosts
from nmcourse.grading.running.limits import Limits
from nmcourse.grading.running.sandbox import PACKAGES
from nmlib.errors import InputError


@dataclass
class Marked:
    results: list[Result] = field(default_factory=list)
    reused: int = 0
    not_isolated: str = ""  # the reason


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _conditions(ledger: Ledger, limits: Limits, isolated: bool) -> bytes:
    """All that a result depends on besides the file, so that a stale one is never used."""
    code = hashlib.sha256()
    for path in sorted(path for package in PACKAGES for path in package.rglob("*.py")):
        code.update(path.read_bytes())
    return repr((ledger.homework, ledger.secret, limits, isolated, code.hexdigest())).encode()


def mark_all(
    submissions: Sequence[Submission],
    ledger: Ledger,
    limits: Limits,
    private: Sequence[Path],
    jobs: int | None,
    say: Callable[[str], None],
) -> Marked:
    """Mark every submission that has no stored result, hiding `private` paths from them."""
    cancelled = threading.Event()
    count = min(jobs or cores(), len(submissions))
    hosts, reason = open_hosts(count, ledger.homework, limits, private, cancelled)
    free: queue.SimpleQueue[Host] = queue.SimpleQueue()
    for host in hosts:
        free.put(host)
    conditions, store = _conditions(ledger, limits, not reason), ledger.folder / STATE / "results"
    earlier = set(store.glob("*.json"))
    # Marking in this process would hold the GIL, and every cell's reply would wait for it.
    marker = Marker(ledger.homework, ledger.secret, helpers=count if count > 1 else 0)

    def mark(submission: Submission) -> tuple[Result, bool]:
        try:
            data = submission.read()
        except InputError as error:
            return Result(submission.file, problems=[str(error)]), False
        path = store / f"{hashlib.sha256(conditions + data).hexdigest()[:32]}.json"
        with suppress(OSError, ValueError, TypeError, KeyError):
            stored = Result.from_json(json.loads(path.read_bytes()))
            return replace(stored, file=submission.file), path in earlier
        host = free.get()
        try:
            result = assess(submission.file, data, marker, limits, host)
        finally:
            free.put(host)
        if not result.retry:
            write_json(path, asdict(result))
        return result, False

    marked = Marked(not_isolated=reason)
    with ThreadPoolExecutor(count) as threads:
        try:
            say(isolation(reason))
            futures = [threads.submit(mark, submission) for submission in submissions]
            with tqdm(total=len(futures), unit=" files", desc="Marking", leave=False) as bar:
                for future in as_completed(futures):
                    marked.reused += future.result()[1]
                    bar.update()
            marked.results = [future.result()[0] for future in futures]
        finally:
            cancelled.set()
            threads.shutdown(cancel_futures=True)
            marker.close()
            for host in hosts:
                host.close()
    return marked


def isolation(reason: str) -> str:
    if not reason:
        return "Students' code runs isolated: it has no network and cannot see your files."
    return (
        f"Students' code is NOT isolated, because {reason}. It has limits on time and memory, "
        "but it can use the network, and read or change your files."
    )

"""The class report, for the teacher."""

import statistics
from collections import Counter

from nmcourse.grading.files import write_whole
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.grading.publishing.marksheet import GRADED
from nmcourse.grading.publishing.markup import render
from nmcourse.homework import marking

REPORT = "report.html"
BANDS = 10


def write_class_report(ledger: Ledger, term: str | None, isolation: str) -> None:
    """The spread of marks, and each task's commonest slips. Rows in review are left out of both."""
    graded = [e for e in ledger.entries if e.written["status"] == GRADED and e.written["score"]]
    scores = [float(entry.written["score"]) for entry in graded]
    bands = Counter(min(max(int(BANDS * s / ledger.maximum + 1e-9), 0), BANDS - 1) for s in scores)
    tasks = []
    for task in marking.outline(ledger.sheet):
        rows = [(e, m) for e in graded if e.result for m in e.result.marks if m.key == task.key]
        if not rows:  # a task of another edition
            continue
        marks = [mark for _, mark in rows]
        given = [float(entry.written[task.key] or 0) for entry, _ in rows]
        tasks.append(
            {
                "task": task,
                "points": statistics.mode(mark.points for mark in marks),
                "share": sum(given) / sum(mark.points for mark in marks),
                "states": Counter(mark.status for mark in marks),
                "slips": Counter(slip for mark in marks for slip in mark.slips).most_common(5),
                "unnamed": sum(m.status in ("wrong", "partial") and not m.slips for m in marks),
            }
        )
    report = render(
        "report.html",
        ledger=ledger,
        term=term,
        scores=scores,
        mean=statistics.fmean(scores) if scores else 0,
        median=statistics.median(scores) if scores else 0,
        bands=[(ledger.maximum * band / BANDS, bands[band]) for band in range(BANDS)],
        tallest=max(bands.values(), default=1),
        tasks=tasks,
        waiting=[entry for entry in ledger.entries if entry.written["status"] != GRADED],
        graded=graded,
        isolation=isolation,
    )
    write_whole(ledger.folder / REPORT, report)

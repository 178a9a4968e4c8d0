"""The feedback page for each student and the class report, as self-contained HTML."""

import statistics
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any

import jinja2

from nmcourse.grading.files import write_whole
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.grading.publishing.marksheet import GRADED
from nmcourse.grading.reading.people import words_of
from nmcourse.grading.reading.tables import format_number
from nmcourse.homework import marking

FEEDBACK = "feedback"
REPORT = "report.html"
BANDS = 10

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("nmcourse.grading.publishing"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["mark"] = format_number


def _render(template: str, **values: Any) -> bytes:
    return _templates.get_template(template).render(values).encode(errors="replace")


def name_pages(ledger: Ledger) -> None:
    """Give each submission a page name that is safe on every system, and its own."""
    taken: Counter[str] = Counter()
    for entry in ledger.entries:
        if entry.result:
            line = entry.written
            who = f"{line['student']} {line['name']}".strip() or PurePosixPath(line["file"]).stem
            stem = "-".join([ledger.homework, *words_of(who)])[:60]
            taken[stem] += 1
            entry.page = stem + f"_{taken[stem]}" * (taken[stem] > 1) + ".html"


def write_pages(ledger: Ledger, old_pages: Iterable[str]) -> None:
    """Write each student's page, with the teacher's corrections, and remove those now stale."""
    folder = ledger.folder / FEEDBACK
    for entry in ledger.entries:
        if entry.result:
            page = _render(
                "feedback.html", homework=ledger.homework, line=entry.written, result=entry.result
            )
            write_whole(folder / entry.page, page)
    for name in set(old_pages) - {entry.page for entry in ledger.entries} - {""}:
        (folder / name).unlink(missing_ok=True)


def write_class_report(ledger: Ledger, term: str | None, isolation: str) -> None:
    """The spread of marks, and each task's commonest slips. Rows in review are left out of both."""
    graded = [e for e in ledger.entries if e.written["status"] == GRADED and e.written["score"]]
    scores = [float(entry.written["score"]) for entry in graded]
    bands = Counter(min(max(int(BANDS * s / ledger.maximum + 1e-9), 0), BANDS - 1) for s in scores)
    tasks = []
    for task in marking.outline(ledger.homework):
        given = [float(e.written[task.key]) for e in graded if e.written[task.key]]
        marks = [m for e in graded if e.result for m in e.result.marks if m.key == task.key]
        tasks.append(
            {
                "task": task,
                "share": statistics.fmean(given) / task.points if given else 0,
                "states": Counter(mark.status for mark in marks),
                "slips": Counter(slip for mark in marks for slip in mark.slips).most_common(5),
                "unnamed": sum(m.status in ("wrong", "partial") and not m.slips for m in marks),
            }
        )
    report = _render(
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

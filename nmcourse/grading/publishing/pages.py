"""A student's page: one HTML file that reads offline."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath

from markupsafe import Markup

from nmcourse.grading.files import write_whole
from nmcourse.grading.publishing.corrections import Entry
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.grading.publishing.markup import render, typeset
from nmcourse.grading.publishing.pairing import Line
from nmcourse.grading.reading.classlist import heading
from nmcourse.grading.reading.people import words_of
from nmcourse.homework import marking

FEEDBACK = "feedback"
COMMENT = re.compile(r"comments?|comentarios?|komentarze?")


def comment_of(line: Line) -> str:
    """What the teacher wrote for the student, in a column that they added to grades.csv."""
    return " ".join(text for name, text in line.items() if COMMENT.fullmatch(heading(name))).strip()


def student_page(
    ledger: Ledger, entry: Entry, *, full: bool = False, answers: bool = False
) -> bytes:
    """Only a `full` page has the questions and the pictures, which take time to draw."""
    result = entry.result
    assert result
    tasks = []
    for mark in result.marks:
        question = ""
        if full:
            sheet = marking.load(ledger.sheet, result.edition)
            question = typeset(marking.statement(sheet, mark.key, result.student_id, result.term))
        verdict = marking.feedback_html(mark, reveal=answers, picture=full)
        # A notebook folds the lines away. A page is read through, or printed.
        tasks.append((mark, question, Markup(verdict.replace("<details>", "<details open>"))))
    return render(
        "feedback.html",
        homework=ledger.homework,
        line=entry.written,
        result=result,
        tasks=tasks,
        comment=comment_of(entry.written),
        held=full and not answers,
    )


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
            write_whole(folder / entry.page, student_page(ledger, entry))
    for name in set(old_pages) - {entry.page for entry in ledger.entries} - {""}:
        (folder / name).unlink(missing_ok=True)

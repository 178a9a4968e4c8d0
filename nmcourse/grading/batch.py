"""`nmlib grade`: from a class's submissions to marks, feedback and a report."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from nmcourse.grading.marking.identity import STATES, identify, usual_term
from nmcourse.grading.marking.pool import Marked, mark_all
from nmcourse.grading.marking.results import Result, as_given
from nmcourse.grading.publishing import pages, report
from nmcourse.grading.publishing.ledger import GRADES, STATE, Ledger
from nmcourse.grading.publishing.marksheet import GRADED, check_not_open
from nmcourse.grading.reading.classlist import read_class_list
from nmcourse.grading.reading.homework_file import HomeworkFile, is_homework_file
from nmcourse.grading.reading.notebooks import homework_name
from nmcourse.grading.reading.people import id_key
from nmcourse.grading.reading.platforms import check_same_assignment, read_worksheet
from nmcourse.grading.reading.senders import sender_of
from nmcourse.grading.reading.sources import find_submissions
from nmcourse.grading.running.isolation import Isolation
from nmcourse.grading.running.limits import Limits
from nmcourse.homework import marking
from nmlib.errors import InputError

MOST_LISTED = 30


def grade_class(
    homework: str,
    source: Path,
    out: Path,
    *,
    term: str | None = None,
    class_list: Path | None = None,
    id_column: str | None = None,
    worksheet: Path | None = None,
    trust_ids: bool = False,
    limits: Limits = Limits(),  # noqa: B008 (it is frozen)
    jobs: int | None = None,
    semicolons: bool = False,
    encoding: str | None = None,
    say: Callable[[str], None] = print,
    approve: Callable[[Isolation, int], None] = lambda isolation, files: print(isolation),
) -> None:
    """Mark the submissions in `source` and write everything into `out`."""
    file = HomeworkFile(Path(homework), encoding) if is_homework_file(homework) else None
    sheet, grades = file.sheet if file else homework_name(homework), out / GRADES
    if term is not None and not marking.normalise(term):
        raise InputError("The term is empty. Give the label that you released with.")
    if out.resolve() == source.resolve():
        raise InputError(
            "--out is the folder of submissions. Give the marks a folder of their own."
        )
    check_not_open(grades)
    if grades.exists():  # find a mistake in it now, not after the marking
        _open_ledger(out, sheet).read_corrections(grades, encoding)
    ledger = _open_ledger(out, sheet)
    # These are remembered: leaving one out of a later run must not change which rows are in review.
    ledger.term = term or ledger.term
    ledger.trust_ids |= trust_ids
    if class_list:
        ledger.class_list = read_class_list(class_list, id_column, encoding)
        for remark in ledger.class_list.remarks:
            say(remark)
    if worksheet:
        ledger.worksheet = read_worksheet(worksheet, encoding)
    own_files = [out, *filter(None, [class_list, worksheet, file.path if file else None])]

    with ExitStack() as archives:
        submissions, others = find_submissions(source, archives, skip=own_files)
        if not submissions:
            raise InputError(f"There are no submissions in {source}.")
        if worksheet and ledger.worksheet:
            files = [submission.file for submission in submissions]
            check_same_assignment(worksheet, ledger.worksheet, files, source.name)
        if not ledger.entries:
            ledger.save()  # a resumed run needs the same secret
        marked = mark_all(
            submissions,
            sheet,
            ledger.secret,
            store=out / STATE / "results",
            limits=limits,
            private=[source, *own_files],
            jobs=jobs,
            approve=approve,
        )

    # Corrections are read only now, in case any were saved while the marking went on.
    check_not_open(grades)
    corrected, remarks = ledger.read_corrections(grades, encoding) if grades.exists() else ([], [])
    results = _with_earlier(marked.results, source, ledger)
    ledger.semicolons |= semicolons
    expected_term = ledger.term or usual_term(results)
    old_pages = {entry.page for entry in ledger.entries}
    cases = identify(results, expected_term, ledger.class_list, ledger.worksheet, ledger.trust_ids)
    ledger.update(cases, corrected)
    pages.name_pages(ledger)
    ledger.publish()
    pages.write_pages(ledger, old_pages)
    report.write_class_report(ledger, expected_term, str(marked.isolation))

    if others:
        remarks.append(
            f"Other files, not marked: {', '.join(others[:5])}{', …' * (len(others) > 5)}"
        )
    if expected_term and not ledger.term:
        remarks.append(f"No --term was given, so the commonest was expected: {expected_term}.")
    if not ledger.class_list:
        remarks.append("With no --class-list, nothing checks that an ID is the student's own.")
    for line in _summary(ledger, marked, remarks):
        say(line)


def _open_ledger(out: Path, sheet: str | marking.Sheet) -> Ledger:
    homework, definition = marking.load(sheet).name, getattr(sheet, "definition", None)
    points = {task.key: task.points for task in marking.outline(sheet)}
    ledger = Ledger.load(out)
    if (out / GRADES).exists() and not (ledger and ledger.entries):
        raise InputError(
            f"{out / GRADES} is there, but {out / STATE} has no record of it, so your corrections "
            "cannot be told from the automatic marks. It is left alone. Choose another --out."
        )
    if (
        ledger
        and ledger.entries
        and not (ledger.homework == homework and ledger.points.items() <= points.items())
    ):  # a later edition may have added a task
        other = ledger.homework if ledger.homework != homework else f"another version of {homework}"
        raise InputError(f"{out} holds the marks of {other}. Choose another --out.")
    if not ledger:
        return Ledger(out, homework, points, definition=definition)
    for entry in ledger.entries:
        entry.add_tasks(ledger.tasks, list(points))
    return replace(ledger, homework=homework, points=points, definition=definition)


def _with_earlier(results: list[Result], source: Path, ledger: Ledger) -> list[Result]:
    """Add the results of earlier runs on other files, so that late work can be graded alone."""
    place = str(source.resolve())
    earlier = [entry.result for entry in ledger.entries]
    results = [replace(as_given(result, earlier), source=place) for result in results]
    whole_class = source.is_dir() or source.suffix.lower() == ".zip"
    senders = [sender for result in results if (sender := sender_of(result.file))]
    accounts = {sender.account for sender in senders}
    attachments = {sender.attachment for sender in senders} - {""}
    ids = {result.file: id_key(result.student_id) for result in results}
    codes = {result.code for result in results} - {""}

    def superseded(old: Result) -> bool:
        sender, old_id = sender_of(old.file), id_key(old.student_id)
        if whole_class and old.source == place:
            return True
        if sender:  # Canvas renames a file when it lifts anonymity, but keeps the file's number
            return sender.account in accounts or sender.attachment in attachments
        return old.code in codes or (old.file in ids and old_id in ("", ids[old.file]))

    kept = [e.result for e in ledger.entries if e.result and not superseded(e.result)]
    return kept + results


def _summary(ledger: Ledger, marked: Marked, remarks: list[str]) -> Iterator[str]:
    lines = [entry.written for entry in ledger.entries]
    scores = [float(line["score"]) for line in lines if line["status"] == GRADED and line["score"]]
    waiting = [line for line in lines if line["status"] != GRADED]
    mean = (
        f", with a mean of {sum(scores) / len(scores):.1f} of {ledger.maximum:g}" if scores else ""
    )
    yield f"\n{ledger.homework}: {len(scores)} graded{mean}; {len(waiting)} to review."
    reasons = defaultdict(list)
    for line in waiting:
        score = f" ({line['score']} for now)" if line["score"] else ""
        reasons[line["note"]].append(f"{line['name'] or line['file'] or line['student']}{score}")
    for reason, names in list(reasons.items())[:MOST_LISTED]:
        more = f" and {len(names) - 5} more" * (len(names) > 5)
        yield f"  {', '.join(names[:5])}{more}: {reason}"
    if unlisted := sum(map(len, list(reasons.values())[MOST_LISTED:])):
        yield f"  … and {unlisted} more."
    if waiting:
        yield (
            f"\nTo settle a row, change its marks in {GRADES}, or change its status to {GRADED}."
            "\nThen run this again, to bring the feedback and the report up to date."
        )
    for state in STATES.values():
        if names := [line["name"] for line in lines if state in line["note"]]:
            yield f"{state.rstrip('.')}: {', '.join(names)}."
    if marked.reused:
        yield f"Unchanged files that were not run again: {marked.reused}."
    if corrected := sum(bool(entry.corrections) for entry in ledger.entries):
        yield f"Rows with your corrections, which are kept: {corrected}."
    yield from remarks
    if marked.isolation.gaps:
        how = "only PARTLY" if marked.isolation.means else "NOT"
        yield f"Students' code was {how} isolated: {marked.isolation.why}."
    yield f"\nMarks:    {ledger.folder / GRADES}"
    yield f"Feedback: {ledger.folder / pages.FEEDBACK}"
    yield f"Report:   {ledger.folder / report.REPORT}"

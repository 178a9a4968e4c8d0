"""What a teacher hands out: the students' copies of the homework for a term, and exam papers."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat

from nmcourse.grading.files import write_whole
from nmcourse.grading.reading.homework_file import HomeworkFile, is_homework_file
from nmcourse.grading.reading.notebooks import homework_name
from nmcourse.homework import marking
from nmcourse.homework.masters import student_copy
from nmcourse.homework.own import exam
from nmcourse.homework.own.markup import unprintable
from nmcourse.homework.own.notebook import own_copy, read_master
from nmcourse.homework.own.own_task import OwnTask
from nmcourse.homework.own.review import review
from nmlib.errors import InputError


def write_copies(
    folder: Path, term: str, homeworks: Sequence[str] = (), encoding: str | None = None
) -> Iterator[str]:
    """Write the copies into `folder`, and yield a line about each."""
    term = term.strip()
    if not term or not term.isprintable():
        raise InputError("The term must be one line of text, such as --term 2027-spring.")
    copies: dict[str, str] = {}
    for given in homeworks or marking.NAMES:
        if is_homework_file(given):
            file = HomeworkFile(Path(given), encoding)
            with file.naming_places():
                name, copy = file.sheet.name, own_copy(file.sheet, term)
            yield from _reviewed(file)
        else:
            name = homework_name(given)
            copy = student_copy(read_master(name), term)
        text = nbformat.writes(copy) + "\n"
        if copies.setdefault(f"{name}.ipynb", text) != text:
            raise InputError(f"Two of these files have the name {name}. Give each its own.")
    yield from _write(folder, copies)
    yield f'Hand these out, and mark them with --term "{term}".'


def write_exam(
    path: Path, folder: Path, label: str, versions: int, encoding: str | None = None
) -> Iterator[str]:
    """Write each version's paper and key into `folder`, and yield a line about each."""
    file = HomeworkFile(path, encoding)
    sheet, tasks = file.sheet, exam.on_paper(file.sheet)
    yield from _reviewed(file)
    with file.naming_places():
        papers = dict(exam.papers(sheet, label, versions))
    yield from _write(folder, papers)
    if left_out := [task.key for task in sheet.tasks if task not in tasks]:
        yield f"Left out, as they need a computer: {', '.join(left_out)}."
    wording = [sheet.title, sheet.text, *(task.title + task.statement for task in tasks)]
    if lost := unprintable(" ".join(" ".join(wording).split())):
        yield f"pdflatex cannot print {' '.join(lost)}, so each has become a question mark."
    yield f"Compile each with pdflatex, as in: pdflatex {next(iter(papers))}"


def _reviewed(file: HomeworkFile) -> Iterator[str]:
    yield from file.remarks
    with file.naming_places():
        yield from (review(task) for task in file.sheet.tasks if isinstance(task, OwnTask))


def _write(folder: Path, texts: dict[str, str]) -> Iterator[str]:
    """Write all of the files, or none if one would replace something else."""
    files = {folder / name: text.encode() for name, text in texts.items()}
    differing = [p.name for p, data in files.items() if p.exists() and p.read_bytes() != data]
    if differing:
        raise InputError(
            f"{folder} already holds a different {', '.join(differing)}, so nothing was written. "
            "Choose another folder, or move those files away."
        )
    for path, data in files.items():
        write_whole(path, data)
        yield f"Wrote {path}"

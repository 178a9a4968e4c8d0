"""The layout of a Moodle grading worksheet and of a Canvas gradebook."""

import re
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from nmcourse.grading.reading.accounts import Accounts, Person
from nmcourse.grading.reading.classlist import (
    ID_HEADERS,
    MOODLE_PARTICIPANT,
    find_column,
    heading,
    name_columns,
)
from nmcourse.grading.reading.senders import sender_of
from nmcourse.grading.reading.tables import Row, Table, parse_number, read_table
from nmlib.errors import InputError

CANVAS_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")
MOODLE_GRADE = "grade|nota|avaliacao|ocena"
MOODLE_MAXIMUM = "maximum grade|nota maxima|avaliacao maxima|(ocena )?maksymalna( ocena)?"
MOODLE_STATUS = "status|estado"
MOODLE_GROUP = "group|grupo|grupa|groupe|gruppe|gruppo"
MOODLE_COMMENTS = "feedback comments|comentarios de feedback|komentarz zwrotny"
MOODLE_CHANGEABLE = "grade can be changed|a? ?nota pode ser alterada|ocena moze byc zmieniona"
HEADER_WORDS = ("avaliação", "máxima", "pełna")  # these help to tell a code page


@dataclass
class Book:
    """A downloaded file. `rows` and `maxima` have an entry for each person."""

    table: Table
    accounts: Accounts
    header: Row
    column: int
    rows: dict[Person, Row]
    maxima: dict[Person, float | None]
    decimal: str  # the mark that the platform will understand
    comments: list[int] = field(default_factory=list)  # Moodle's columns of feedback text
    locked: list[Person] = field(default_factory=list)


def read_book(table: Table, homework: str | None, column: str | None) -> Book:
    """Recognise the file, and find the column for this homework's marks."""
    header, rows, identifiers = _layout(table)
    if identifiers is None:
        return _canvas(table, header, rows, homework, column)
    return _moodle(table, header, rows, identifiers, column)


def read_worksheet(path: Path, encoding: str | None) -> Accounts:
    """The people in a Moodle grading worksheet, with their groups and statuses."""
    table = read_table(path, encoding, HEADER_WORDS)
    header, rows, identifiers = _layout(table)
    if identifiers is None:
        raise InputError(f"{path} is a Canvas gradebook. Give it as --class-list.")
    return _participants(header, rows, identifiers)


def check_same_assignment(
    path: Path,
    worksheet: Accounts,
    files: list[str],
    download: str,
    earlier: Accounts | None = None,
) -> None:
    """Refuse a Moodle worksheet that is not that of the `files` in the zip named `download`."""
    senders = [s for s in map(sender_of, files) if s and s.platform == "Moodle"]
    numbers = {person.number for person in worksheet.people}
    # Groups are the same in every assignment. But Moodle calls the zip "course-title-42.zip", and
    # the worksheet "Grades-course-title-42.csv".
    ending = r"-(\d+)(?: ?\(\d+\))?\."
    zipped = re.fullmatch(rf"([^-]+)-.+{ending}zip", download)
    named = zipped and re.fullmatch(rf"[^-]+-{re.escape(zipped[1])}-.+{ending}csv", path.name)
    if senders and not any(map(worksheet.behind, senders)):
        reason = "it does not have the participants or the groups who sent this work"
    elif earlier and numbers.isdisjoint(person.number for person in earlier.people):
        reason = "its participants are not those of the worksheet that you graded with"
    elif zipped and named and named[1] != zipped[2]:
        reason = f"its name does not end in the same number as {download}"
    else:
        return
    raise InputError(
        f"{path} is the worksheet of another assignment: {reason}. Download this assignment's."
    )


def _layout(table: Table) -> tuple[Row, list[Row], int | None]:
    """The header, the rows under it, and Moodle's column of identifiers, or None for Canvas."""
    for index, header in enumerate(table.rows[:20]):
        rows = [row for row in table.rows[index + 1 :] if row.cells != header.cells]
        if None not in (find_column(header, "id"), find_column(header, "section|sis login id")):
            return header, rows, None
        if len([cell for cell in header.cells if cell]) > 3:
            rows = [row for row in rows if any(row.cells[1:])]
            if (ids := _participant_column(header, rows)) is not None:
                return header, [row for row in rows if MOODLE_PARTICIPANT.fullmatch(row[ids])], ids
    raise InputError(
        f"{table.path} is neither a Moodle grading worksheet nor a Canvas gradebook with students "
        f"in it. Its first row is: {', '.join(table.rows[0].cells)[:200]}."
    )


def _participant_column(header: Row, rows: list[Row]) -> int | None:
    """The column in which most rows have the same word and a number, as in "Participant 12"."""
    for column in range(len(header.cells)):
        cells = [row[column] for row in rows if MOODLE_PARTICIPANT.fullmatch(row[column])]
        if len(cells) > len(rows) / 2 and not header[column][-1:].isdigit():
            words = {cell.rstrip("0123456789 ").lower() for cell in cells}
            if len(words) == 1 and len(words.pop()) > 2:
                return column
    return None


def _named_column(table: Table, header: Row, wanted: str) -> int:
    """The column with this header. A Canvas assignment may go by its title or its number alone."""
    for spelling in (r"{0}", r"{0} \d+", r".* {0}"):
        pattern = spelling.format(re.escape(heading(wanted)))
        found = [k for k, cell in enumerate(header.cells) if re.fullmatch(pattern, heading(cell))]
        if len(found) == 1:
            return found[0]
    raise InputError(
        f'{table.path} has no single column "{wanted}". It has: {", ".join(header.cells)}.'
    )


def _decimal(table: Table, samples: list[str]) -> str:
    """The decimal mark that the file's own numbers have."""
    marks = [
        mark for text in samples if parse_number(text) is not None for mark in ",." if mark in text
    ]
    return marks[0] if marks else "," if table.separator == ";" else "."


def _maximum_column(header: Row, rows: list[Row], grade: int | None) -> int | None:
    """Headers are translated, but the maximum is always one number, next after the grade."""

    def is_maximum(column: int) -> bool:
        values = {parse_number(row[column]) for row in rows}
        before = all(parse_number(row[column - 1] or "0") is not None for row in rows)
        return len(values) == 1 and (values.pop() or 0) > 0 and before

    places = range(1, len(header.cells)) if grade is None else [grade + 1]
    return find_column(header, MOODLE_MAXIMUM) or max(filter(is_maximum, places), default=None)


def _participants(header: Row, rows: list[Row], ids: int) -> Accounts:
    """Moodle's order is: identifier, name and IDs, status, dates, group, marker, grade."""
    grade = find_column(header, MOODLE_GRADE)
    if grade is None:
        grade = (_maximum_column(header, rows, None) or len(header.cells) + 1) - 1
    columns = range(len(header.cells))
    status = find_column(header, MOODLE_STATUS)
    if status is None:
        status = next((k for k in columns if all(" -" in row[k] for row in rows)), None)
    # Before the status, "Group" is a field of the profile, and says nothing about this assignment.
    after = [k for k in columns if status is None or not k < status < grade]
    group = next((k for k in after if re.fullmatch(MOODLE_GROUP, heading(header[k]))), None)
    if group is None and status is not None and find_column(header, MOODLE_GRADE) is None:
        group = next((k for k in range(status + 1, grade) if not _holds_dates(rows, k)), None)
    others = [k for k in _id_columns(header, rows) if k != ids]
    varied = len({row[ids + 1] for row in rows}) > len(rows) / 2
    names = name_columns(header) or [ids + 1] * (varied and ids + 1 not in [status, *others])
    people = [
        Person(
            re.findall(r"\d+", row[ids])[-1],
            " ".join(row[k] for k in names),
            [row[k] for k in others],
            row[group],
            row[status],
        )
        for row in rows
    ]
    return Accounts("Moodle", people, rows[0][ids].rstrip("0123456789 "))


def _holds_dates(rows: list[Row], column: int) -> bool:
    cells = {row[column] for row in rows} - {""}
    return bool(cells) and all(re.fullmatch(r"-|.*\d{4}.*\d[:.h]\d\d.*", cell) for cell in cells)


def _moodle(table: Table, header: Row, rows: list[Row], ids: int, wanted: str | None) -> Book:
    grade = _named_column(table, header, wanted) if wanted else find_column(header, MOODLE_GRADE)
    maximum = _maximum_column(header, rows, grade)
    if maximum is None and not wanted:
        raise InputError(
            f"{table.path} has no column with the maximum grade. The assignment must be graded in "
            "points, not on a scale. If it is, give --column and --out-of."
        )
    grade = (maximum or 0) - 1 if grade is None else grade
    accounts = _participants(header, rows, ids)
    people = dict(zip(accounts.people, rows, strict=True))
    maxima = {person: parse_number(row[maximum]) for person, row in people.items()}
    # Every Moodle reads a point. An English one reads 97,5 as 97, whatever Excel has made of it.
    english = heading(header[grade]) == "grade"
    decimal = "." if english else _decimal(table, [rows[0][maximum]])
    columns = range(len(header.cells))
    comments = [k for k in columns if re.fullmatch(MOODLE_COMMENTS, heading(header[k]))]
    if not comments and not english:  # they follow the last column of dates
        dates = [k for k in columns if k > grade and _holds_dates(rows, k)]
        comments = [k for k in columns if dates and k > dates[-1] and header[k]]
    changeable = find_column(header, MOODLE_CHANGEABLE)
    locked = [p for p, row in people.items() if heading(row[changeable]) in ("no", "nao", "nie")]
    return Book(table, accounts, header, grade, people, maxima, decimal, comments, locked)


def _id_columns(header: Row, rows: list[Row]) -> list[int]:
    """Columns that may hold a student ID: ID numbers, logins and e-mail addresses."""
    pattern = "|".join([*ID_HEADERS[:3], "sis login id|integration id|username"])
    return [
        column
        for column, cell in enumerate(header.cells)
        if re.fullmatch(pattern, heading(cell))
        or all(re.fullmatch(r"\S+@\S+", row[column]) for row in rows)
    ]


def _canvas(
    table: Table, header: Row, rows: list[Row], homework: str | None, wanted: str | None
) -> Book:
    ids, names = find_column(header, "id"), name_columns(header)
    column = (
        _named_column(table, header, wanted) if wanted else _assignment(table, header, homework)
    )
    above = takewhile(lambda row: not row[ids], rows)  # "Points Possible" is above the students
    possible = [row for row in above if parse_number(row[column]) is not None]
    possible = [row for row in rows if "points possible" in map(heading, row.cells)] or possible
    maximum = parse_number(possible[0][column]) if possible else None
    rows = [row for row in rows if row[ids]]
    others = _id_columns(header, rows)
    people = {
        Person(row[ids], " ".join(row[k] for k in names), [row[k] for k in others]): row
        for row in rows
    }
    samples = [cell for row in possible + rows for cell in row.cells[column:]]
    accounts = Accounts("Canvas", list(people))
    maxima: dict[Person, float | None] = dict.fromkeys(people, maximum)
    return Book(table, accounts, header, column, people, maxima, _decimal(table, samples))


def _assignment(table: Table, header: Row, homework: str | None) -> int:
    """The column titled with this homework's number, or the only one if it claims no other."""
    titles = {
        column: match[1]
        for column, cell in enumerate(header.cells)
        if (match := CANVAS_ASSIGNMENT.fullmatch(cell))
    }
    numbers = {
        column: int(match[2])
        for column, title in titles.items()
        if (match := re.search(r"\b(hw|homework) ?(\d+)\b", heading(title)))
    }
    found = [column for column in numbers if homework and f"hw{numbers[column]:02}" == homework]
    if homework and not found:  # a teacher's own name, as week5 in "Week 5: valleys"
        name = r"[ _]?".join(re.findall(r"[a-z]+|\d+", homework))
        found = [c for c, title in titles.items() if re.search(rf"\b{name}\b", heading(title))]
    if not found and not (homework and numbers):
        found = list(titles)
    if len(found) != 1:
        choices = "; ".join(header[column] for column in titles) or "none"
        raise InputError(
            f"Which assignment in {table.path} is {homework or 'this homework'}? Name it with "
            f"--column. The assignments are: {choices}."
        )
    return found[0]

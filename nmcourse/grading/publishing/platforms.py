"""The layout of a Moodle grading worksheet and of a Canvas gradebook."""

import re
from dataclasses import dataclass
from itertools import takewhile

from nmcourse.grading.reading.classlist import (
    ID_HEADERS,
    MOODLE_PARTICIPANT,
    find_column,
    heading,
    name_columns,
)
from nmcourse.grading.reading.tables import Row, Table, parse_number
from nmlib.errors import InputError

CANVAS_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")
MOODLE_GRADE = "grade|nota|avaliacao|ocena"
MOODLE_MAXIMUM = "maximum grade|nota maxima|avaliacao maxima|(ocena )?maksymalna( ocena)?"


@dataclass
class Person:
    """One student's row. `number` is the platform's own; `ids` may hold their student ID."""

    row: Row
    number: str
    name: str
    ids: list[str]
    maximum: float | None


@dataclass
class Book:
    platform: str
    header: Row
    column: int
    people: list[Person]
    decimal: str


def read_book(table: Table, homework: str | None, column: str | None) -> Book:
    """Recognise the file, and find the column for this homework's marks."""
    for index, header in enumerate(table.rows[:20]):
        rows = [row for row in table.rows[index + 1 :] if row.cells != header.cells]
        if None not in (find_column(header, "id"), find_column(header, "section|sis login id")):
            return _canvas(table, header, rows, homework, column)
        if len([cell for cell in header.cells if cell]) > 3:
            rows = [row for row in rows if any(row.cells[1:])]
            if (identifiers := _participant_column(header, rows)) is not None:
                rows = [row for row in rows if MOODLE_PARTICIPANT.fullmatch(row[identifiers])]
                return _moodle(table, header, rows, identifiers, column)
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


def _moodle(table: Table, header: Row, rows: list[Row], ids: int, wanted: str | None) -> Book:
    # Headers are translated, but the maximum is always one number, next after the grade.
    def is_maximum(column: int) -> bool:
        values = {parse_number(row[column]) for row in rows}
        before = all(parse_number(row[column - 1] or "0") is not None for row in rows)
        return len(values) == 1 and (values.pop() or 0) > 0 and before

    grade = _named_column(table, header, wanted) if wanted else find_column(header, MOODLE_GRADE)
    maximum = find_column(header, MOODLE_MAXIMUM)
    if maximum is None:
        places = range(1, len(header.cells)) if grade is None else [grade + 1]
        maximum = max(filter(is_maximum, places), default=None)
    if maximum is None and not wanted:
        raise InputError(
            f"{table.path} has no column with the maximum grade. The assignment must be graded in "
            "points, not on a scale. If it is, give --column and --out-of."
        )
    grade = (maximum or 0) - 1 if grade is None else grade
    # The name is next after the identifier, but anonymous marking has the status there instead.
    varied = len({row[ids + 1] for row in rows}) > len(rows) / 2
    names = name_columns(header) or [ids + 1] * varied
    others = _id_columns(header, rows)
    people = [
        Person(
            row,
            re.findall(r"\d+", row[ids])[-1],
            " ".join(row[column] for column in names),
            [row[column] for column in others if column != ids],
            parse_number(row[maximum]),
        )
        for row in rows
    ]
    return Book("Moodle", header, grade, people, _decimal(table, [rows[0][maximum]]))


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
    people = [
        Person(row, row[ids], " ".join(row[k] for k in names), [row[k] for k in others], maximum)
        for row in rows
    ]
    samples = [cell for row in possible + rows for cell in row.cells[column:]]
    return Book("Canvas", header, column, people, _decimal(table, samples))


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
    found = [column for column in numbers if homework and numbers[column] == int(homework[2:])]
    if not found and not (homework and numbers):
        found = list(titles)
    if len(found) != 1:
        choices = "; ".join(header[column] for column in titles) or "none"
        raise InputError(
            f"Which assignment in {table.path} is {homework or 'this homework'}? Name it with "
            f"--column. The assignments are: {choices}."
        )
    return found[0]

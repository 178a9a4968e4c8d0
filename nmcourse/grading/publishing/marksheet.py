"""The file grades.csv: writing it for Excel, and reading it back as Excel saves it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from nmcourse.grading.publishing.pairing import Line, pair
from nmcourse.grading.reading.people import words_of
from nmcourse.grading.reading.tables import format_number, format_table, parse_number, read_table
from nmlib.errors import InputError

COLUMNS = ("student", "name", "file", "score", "max_score", "status", "note")
GRADED, REVIEW = "graded", "review"
# The first letters of the months in English, Polish and Portuguese.
MONTHS = (
    "jan feb mar apr may jun jul aug sep oct nov dec "
    "sty lut mar kwi maj cze lip sie wrz paz lis gru "
    "jan fev mar abr mai jun jul ago set out nov dez"
)


@dataclass
class Marksheet:
    columns: list[str]
    lines: list[Line]
    semicolons: bool
    remarks: list[str]


def read_marksheet(
    path: Path, tasks: Sequence[str], encoding: str | None = None, written: Sequence[Line] = ()
) -> Marksheet:
    """Read grades.csv. A mark or a status that cannot be understood is an error, never a guess.

    `written` is what we last wrote, which shows what a spreadsheet has done to it.
    """
    table = read_table(path, encoding, {w for line in written for w in line["name"].split()})
    known = {name.lower(): name for name in (*COLUMNS, *tasks)}
    needed = ("student", "file", "score", "max_score", "status")
    headers = [row for row in table.rows[:20] if set(needed) <= {c.lower() for c in row.cells}]
    if not headers:
        raise InputError(
            f"{path} is not a grades.csv from `nmlib grade`, which has the columns "
            f"{', '.join(needed)}. Its first row is: {', '.join(table.rows[0].cells)[:200]}."
        )
    header = headers[0]
    rows = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
    places: dict[str, int] = {}
    for place in range(max(len(row.cells) for row in [header, *rows])):
        name = known.get(header[place].lower(), header[place])
        if name in places and name in known.values():
            raise InputError(f"{path} has two columns called {name}. Rename or remove one.")
        if name or any(row[place] for row in rows):
            places[name if name and name not in places else f"column {place + 1}"] = place

    found = {}
    for row in rows:
        line = {name: row[place] for name, place in places.items()}
        # Any other row holds the teacher's own sums or remarks under the table.
        if (line["student"] or line["file"] or line.get("name")) and any(row.cells[1:]):
            found[f"{path}, line {row.line}"] = line
    pairs, dates = pair(written, list(found.values())), 0
    for place, (where, line) in enumerate(found.items()):
        before = written[pairs[place]] if place in pairs else {}
        for name in line.keys() & {"score", "max_score", *tasks}:
            if _is_date_of(line[name], before.get(name, "")):
                line[name], dates = before[name], dates + 1
            line[name] = _mark(line[name], f"{where}: {name}")
        line["status"] = line["status"].lower()
        if line["status"] not in (GRADED, REVIEW, ""):
            raise InputError(
                f'{where}: status is "{line["status"]}", but must be {GRADED} or {REVIEW}. '
                "If the cells have shifted, put quotes round a mark with a decimal comma."
            )
    remarks = table.remarks()
    if dates:
        remarks.append(
            f"The spreadsheet had turned {dates} of the marks in {path.name} into dates. They are "
            "read as they were. Type your own marks there with a decimal comma."
        )
    return Marksheet(list(places), list(found.values()), table.separator == ";", remarks)


def _mark(text: str, where: str) -> str:
    number = parse_number(text)
    if text and (number is None or re.fullmatch(r"0\d\.\d\d", text)):
        raise InputError(
            f'{where} is "{text}", which is not a number. If the spreadsheet made a date of it, '
            "format the column as numbers, and type the mark again with a decimal comma."
        )
    return "" if number is None else format_number(number)


def _is_date_of(saved: str, mark: str) -> bool:
    """Whether a spreadsheet took a mark for a date: 2.7 for 2.07.2026, 02.lip or 2026-07-02."""
    number = re.fullmatch(r"(\d+)\.(\d+)", mark)
    if not number or "," in saved or parse_number(saved) == float(mark):
        return False
    months = {name: k % 12 + 1 for k, name in enumerate(MONTHS.split())}
    parts = [int(w) if w.isdecimal() else months.get(w[:3], -1) for w in words_of(saved)]
    first, second = int(number[1]), int(number[2])
    if len(parts) == 3 and parts[0] > 1900:
        parts.reverse()
    if second > 12:  # Excel reads 6.68 as June 1968
        return len(parts) > 1 and [parts[-2], parts[-1] % 100] == [first, second]
    # With the month first, only a day past the 12th shows that the two were not typed so.
    orders = [[first, second], *[[second, first]] * (first > 12)]
    return len(parts) in (2, 3) and parts[:2] in orders


def format_marksheet(lines: Sequence[Line], tasks: Sequence[str], semicolons: bool) -> bytes:
    """Our columns, then the tasks, then any columns that the teacher added."""
    columns = list(dict.fromkeys([*COLUMNS, *tasks, *(name for line in lines for name in line)]))
    with_comma = {"score", "max_score", *tasks} if semicolons else set()
    rows = [
        [
            line.get(name, "").replace(".", ",") if name in with_comma else line.get(name, "")
            for name in columns
        ]
        for line in lines
    ]
    return format_table([columns, *rows], ";" if semicolons else ",")


def label(line: Line) -> str:
    who = line["name"] or line["file"]
    return f"{who} ({line['student']})" if who and line["student"] else who or line["student"]


def check_not_open(path: Path) -> None:
    """Refuse to go on while a spreadsheet has the file: saving it later would undo this run."""
    locks = [path.with_name(name) for name in (f".~lock.{path.name}#", f"~${path.name}")]
    for lock in filter(Path.exists, locks):
        raise InputError(
            f"{path} is open in a spreadsheet. Save and close it, then run this again. "
            f"If it is closed already, delete {lock}."
        )
    try:
        if path.exists():
            path.open("r+b").close()
    except PermissionError:
        raise locked(path) from None


def locked(path: Path) -> InputError:
    return InputError(
        f"{path} cannot be written. If it is open in Excel, save and close it, then run this "
        "again. Nothing is lost, and what was already marked is not marked twice."
    )

"""The file grades.csv: writing it for Excel, and reading it back as Excel saves it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from nmcourse.grading.reading.tables import format_number, format_table, parse_number, read_table
from nmlib.errors import InputError

COLUMNS = ("student", "name", "file", "score", "max_score", "status", "note")
GRADED, REVIEW = "graded", "review"

Line = dict[str, str]  # one row by column name, with numbers as `format_number` writes them


@dataclass
class Marksheet:
    columns: list[str]
    lines: list[Line]
    semicolons: bool
    remarks: list[str]


def read_marksheet(
    path: Path, tasks: Sequence[str], encoding: str | None = None, words: Iterable[str] = ()
) -> Marksheet:
    """Read grades.csv. A mark or a status that cannot be understood is an error, never a guess."""
    table = read_table(path, encoding, words)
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

    lines = []
    for row in rows:
        line = {name: row[place] for name, place in places.items()}
        if not (line["student"] or line["file"] or line.get("name")) or not any(row.cells[1:]):
            continue  # the teacher's own sums or remarks under the table
        where = f"{path}, line {row.line}"
        for name in line.keys() & {"score", "max_score", *tasks}:
            if (number := parse_number(line[name])) is not None:
                line[name] = format_number(number)
            elif line[name]:
                raise InputError(
                    f'{where}: {name} is "{line[name]}", which is not a number. Type the mark '
                    "again. If the spreadsheet made a date of it, format the column as numbers."
                )
        line["status"] = line["status"].lower()
        if line["status"] not in (GRADED, REVIEW, ""):
            raise InputError(
                f'{where}: status is "{line["status"]}", but must be {GRADED} or {REVIEW}. '
                "If the cells have shifted, put quotes round a mark with a decimal comma."
            )
        lines.append(line)
    return Marksheet(list(places), lines, table.separator == ";", table.remarks())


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

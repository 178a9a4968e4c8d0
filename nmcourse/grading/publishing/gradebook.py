"""`nmlib gradebook`: putting the marks into the teacher's own Moodle or Canvas file."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from nmcourse.grading.files import write_whole
from nmcourse.grading.publishing.corrections import Entry
from nmcourse.grading.publishing.filling import Filling
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.grading.publishing.marksheet import COLUMNS, label, locked, read_marksheet
from nmcourse.grading.reading.classlist import heading
from nmcourse.grading.reading.platforms import HEADER_WORDS, Book, check_same_assignment, read_book
from nmcourse.grading.reading.tables import format_number, parse_number, read_table
from nmlib.errors import InputError

SEPARATOR_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}


def fill_gradebook(
    grades: Path,
    downloaded: Path,
    out: Path,
    column: str | None = None,
    out_of: float | None = None,
    encoding: str | None = None,
    with_comments: bool = False,
) -> list[str]:
    """Write a copy of `downloaded` with the marks in it, and return what to tell the teacher."""
    if out.exists() and (out.samefile(grades) or out.samefile(downloaded)):
        raise InputError("--out must be a new file, so that the two you gave stay as they are.")
    ledger, entries, remarks = _read_grades(grades, encoding)
    words = {word for entry in entries for word in entry.written["name"].split()}
    table = read_table(downloaded, encoding, [*words, *HEADER_WORDS])
    book = read_book(table, ledger.homework if ledger else None, column)
    if not out_of:
        remarks += _check_maxima(book)
    _check_belongs(book, entries, ledger)

    filling = Filling(book, out_of, ledger.class_list if ledger else None)
    for entry in entries:
        filling.add(entry)
    if entries and not filling.seen:
        raise InputError(f"Nobody in {grades} is in {downloaded}. Is it this class's file?")
    cells, filled = filling.cells()
    try:
        without = [] if with_comments else book.comments
        write_whole(out, table.with_column(book.column, cells, without))
    except PermissionError:
        raise locked(out) from None

    maximum = out_of or next(iter(book.maxima.values()))
    return [
        f"Wrote {out} for {book.accounts.platform}: {filled} of {len(book.rows)} students have a "
        f'mark in "{book.header[book.column]}"' + (f", out of {maximum:g}." if maximum else "."),
        *filling.report(),
        *remarks,
        *table.remarks(),
        *_how_to_upload(book, bool(without)),
    ]


def _read_grades(path: Path, encoding: str | None) -> tuple[Ledger | None, list[Entry], list[str]]:
    """The record beside the file, the rows, each `written` as it now counts, and remarks."""
    ledger = Ledger.load(path.parent)
    if ledger and ledger.entries:
        header = {
            cell.lower() for row in read_table(path, encoding).rows[:20] for cell in row.cells
        }
        if {task.lower() for task in ledger.tasks} <= header:
            return ledger, *ledger.current(path, encoding)

    # Away from its folder, nothing shows which cells were corrected.
    sheet = read_marksheet(path, (), encoding)
    lines = [dict.fromkeys(COLUMNS, "") | line for line in sheet.lines]
    for line in lines:
        given = [parse_number(value) for name, value in line.items() if name not in COLUMNS]
        points = [value for value in given if value is not None]
        if line["score"] and not points:
            line["status"] = ""  # we never write a score without its tasks, so it is the teacher's
        elif line["score"] and abs(sum(points) - float(line["score"])) > 0.011:
            sheet.remarks.append(
                f"{label(line)}: the tasks add up to {format_number(sum(points))}, but the "
                f"score, which counts, is {line['score']}."
            )
    return None, [Entry(line, written=line) for line in lines], sheet.remarks


def _check_maxima(book: Book) -> list[str]:
    if 0 in book.maxima.values():
        raise InputError(f"The assignment is worth 0 points in {book.table.path}. Give --out-of.")
    lacking = [book.rows[person] for person, maximum in book.maxima.items() if maximum is None]
    if 0 < len(lacking) < len(book.rows):
        raise InputError(
            f"{book.table.path}, line {lacking[0].line}: the maximum grade is not a number. "
            "Mend it, or give --out-of."
        )
    return ["The file gives no maximum, so the marks are not scaled. See --out-of."] * bool(lacking)


def _check_belongs(book: Book, entries: list[Entry], ledger: Ledger | None) -> None:
    """Refuse a file that cannot take these marks."""
    if book.accounts.platform == "Moodle":
        files = [entry.written["file"] for entry in entries]
        sources = [entry.result.source for entry in entries if entry.result]
        download = Path(statistics.mode(sources or [""])).name
        earlier = ledger.worksheet if ledger else None
        check_same_assignment(book.table.path, book.accounts, files, download, earlier)
    elif book.rows and all(row[book.column].upper() == "N/A" for row in book.rows.values()):
        raise InputError(
            f'"{book.header[book.column]}" holds N/A for everyone in {book.table.path}. Canvas '
            "does that while an assignment is anonymous. Post its grades to lift that. Then "
            "download the submissions and the gradebook again, and grade into the same folder."
        )


def _how_to_upload(book: Book, without_comments: bool) -> Iterator[str]:
    separator, encoding = book.table.separator, book.table.source.encoding
    if book.accounts.platform == "Canvas":
        if separator not in ",;" or encoding != "utf-8":
            yield "Canvas may refuse the form that your file has. If so, fill a fresh export."
        return
    if without_comments:
        yield "The feedback comments are left out, so those in Moodle stay as they are."
    portuguese = heading(book.header[book.column]) == "avaliacao"
    menu = "Carregar ficheiro de avaliação" if portuguese else "Upload grading worksheet"
    yield f'\nIn Moodle, in the language of the download, choose "{menu}".'
    if (separator, encoding) != (",", "utf-8"):
        yield (
            f"Choose the separator {SEPARATOR_NAMES.get(separator)} "
            f"and the encoding {encoding.upper().replace('CP125', 'WINDOWS-125')}."
        )
    yield (
        'Tick "Allow updating records that have been modified more recently"'
        + ' ("Permitir a atualização de registos…")' * portuguese
        + ", or Moodle silently skips everyone who has had a mark or feedback before."
    )
    yield "If you have changed a mark in Moodle since the download, fill a fresh worksheet instead."

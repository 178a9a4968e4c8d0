"""`nmlib gradebook`: putting the marks into the teacher's own Moodle or Canvas file."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from nmcourse.grading.files import write_whole
from nmcourse.grading.publishing.ledger import Ledger
from nmcourse.grading.publishing.marksheet import COLUMNS, REVIEW, Line, locked, read_marksheet
from nmcourse.grading.publishing.platforms import Book, Person, read_book
from nmcourse.grading.reading.people import Sender, id_key, name_key, same_name, sender_of, words_of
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
) -> list[str]:
    """Write a copy of `downloaded` with the marks in it, and return what to tell the teacher."""
    if out.exists() and (out.samefile(grades) or out.samefile(downloaded)):
        raise InputError("--out must be a new file, so that the two you gave stay as they are.")
    homework, lines, remarks = _read_grades(grades, encoding)
    table = read_table(downloaded, encoding, {w for line in lines for w in line["name"].split()})
    book = read_book(table, homework, column)
    if not out_of and any(person.maximum == 0 for person in book.people):
        raise InputError(f"The assignment is worth 0 points in {downloaded}. Give --out-of.")
    if not out_of and (lacking := [person for person in book.people if person.maximum is None]):
        if len(lacking) < len(book.people):
            raise InputError(
                f"{downloaded}, line {lacking[0].row.line}: the maximum grade is not a number. "
                "Mend it, or give --out-of."
            )
        remarks.append("The file gives no maximum, so the marks are not scaled. See --out-of.")

    filling = _Filling(book, out_of)
    for line in lines:
        filling.add(line)
    if lines and not filling.seen:
        raise InputError(
            f"Nobody in {grades} is in {downloaded}. Is it this class's file"
            + (", and this assignment's?" if book.platform == "Moodle" else "?")
        )
    values = filling.values()
    try:
        write_whole(out, table.with_column(book.column, [(p.row, text) for p, text in values]))
    except PermissionError:
        raise locked(out) from None

    maximum = out_of or book.people[0].maximum
    if book.platform == "Moodle" and (table.separator, table.source.encoding) != (",", "utf-8"):
        remarks.append(
            f"When you upload it, choose the separator {SEPARATOR_NAMES.get(table.separator)} "
            f"and the encoding {table.source.encoding.upper().replace('CP125', 'WINDOWS-125')}."
        )
    elif table.separator not in ",;" or table.source.encoding != "utf-8":
        remarks.append(
            "It keeps the form of your file, which Canvas may refuse. If so, fill a fresh export."
        )
    return [
        f"Wrote {out} for {book.platform}: {len(values)} of {len(book.people)} students have a "
        f'mark in "{book.header[book.column]}"' + (f", out of {maximum:g}." if maximum else "."),
        *filling.report(),
        *remarks,
        *table.remarks(),
    ]


def _read_grades(path: Path, encoding: str | None) -> tuple[str | None, list[Line], list[str]]:
    """The homework's name, the rows that count, and remarks."""
    ledger = Ledger.load(path.parent)
    sheet = read_marksheet(path, (), encoding)
    if ledger and ledger.entries and set(ledger.tasks) <= set(sheet.columns):
        entries, remarks = ledger.read_corrections(path, encoding)
        return ledger.homework, [entry.line(ledger.tasks) for entry in entries], remarks

    # Away from its folder, nothing shows which cells were corrected.
    lines = [dict.fromkeys(COLUMNS, "") | line for line in sheet.lines]
    for line in lines:
        given = [parse_number(value) for name, value in line.items() if name not in COLUMNS]
        points = [value for value in given if value is not None]
        if line["score"] and not points:
            line["status"] = ""  # we never write a score without its tasks, so it is the teacher's
        elif line["score"] and abs(sum(points) - float(line["score"])) > 0.011:
            sheet.remarks.append(
                f"{_label(line)}: the tasks add up to {format_number(sum(points))}, but the "
                f"score, which counts, is {line['score']}."
            )
    return None, lines, sheet.remarks


def _label(line: Line) -> str:
    who = line["name"] or line["file"]
    return f"{who} ({line['student']})" if who and line["student"] else who or line["student"]


def _named_otherwise(sender: Sender, person: Person) -> bool:
    theirs = {word for word in words_of(person.name) if len(word) > 1}
    return bool(theirs) and not sender.anonymous and not theirs & set(words_of(sender.name))


class _Filling:
    """Matches rows of grades.csv to people, and keeps a list of all that could not be filled."""

    def __init__(self, book: Book, out_of: float | None) -> None:
        self.book, self.out_of = book, out_of
        self.seen: dict[int, list[float]] = {}  # each matched person's marks, by line in the file
        self.lists: dict[str, list[str]] = defaultdict(list)
        self._index: dict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in book.people:
            keys = {("number", person.number), ("name", name_key(person.name))}
            for text in filter(None, person.ids):
                keys |= {("id", id_key(text)), ("id", id_key(text.partition("@")[0]))}
            for key in keys:
                self._index[key].append(person)

    def _find(self, line: Line) -> list[Person]:
        """Go by who uploaded the file; failing that by the student ID, and lastly by the name."""
        sender = sender_of(line["file"])
        if sender and sender.platform == self.book.platform and sender.number.isdigit():
            found = self._index.get(("number", sender.number), [])
            if found and sender.platform == "Moodle" and _named_otherwise(sender, found[0]):
                return []  # a group's folder has the group's number, which a person may have too
            return found
        namesakes = self._index.get(("name", name_key(line["name"])), [])
        return self._holders(line) or [p for p in namesakes if same_name(p.name, line["name"])]

    def _holders(self, line: Line) -> list[Person]:
        """The people to whom the teacher's file gives this row's student ID."""
        return self._index.get(("id", id_key(line["student"])), [])

    def add(self, line: Line) -> None:
        found, label = self._find(line), _label(line)
        marks = self.seen.setdefault(found[0].row.line, []) if len(found) == 1 else []
        if line["status"] == REVIEW:
            self.lists["Not filled, still in review"].append(
                f"{label}: {line['note']}".rstrip(": ")
            )
        elif len(found) != 1:
            several = f": it fits {len(found)} people" if found else ""
            self.lists[f"Not matched to anyone in the {self.book.platform} file"].append(
                label + several
            )
        elif (holders := self._holders(line)) and found[0] not in holders:
            self.lists["Not filled, with someone else's ID in the column student"].append(
                f"{label}: it belongs to {holders[0].name}"
            )
        elif not line["score"] or not float(line["max_score"] or 0) > 0:
            self.lists["Not filled, with no score or no max_score"].append(label)
        elif not 0 <= float(line["score"]) <= float(line["max_score"]):
            outside = f"{label}: {line['score']} of {line['max_score']}"
            self.lists["Not filled, with a score outside the range"].append(outside)
        else:
            maximum = self.out_of or found[0].maximum or float(line["max_score"])
            marks.append(round(float(line["score"]) / float(line["max_score"]) * maximum, 2))

    def values(self) -> list[tuple[Person, str]]:
        values = []
        for person in self.book.people:
            marks, old = self.seen.get(person.row.line), person.row[self.book.column]
            label = person.name or f"number {person.number}"
            if marks is None:
                self.lists["Not matched to any row of the marks, so left as they were"].append(
                    label
                )
            elif len(set(marks)) > 1:
                self.lists["Not filled, with two different marks"].append(label)
            elif marks and old.upper() in ("EX", "N/A"):
                self.lists["Not filled, being excused or not assigned"].append(label)
            elif marks:
                text = format_number(marks[0], self.book.decimal)
                if old and parse_number(old) != marks[0]:
                    self.lists["An earlier mark is replaced"].append(f"{label}: {old} by {text}")
                values.append((person, old if parse_number(old) == marks[0] else text))
        return values

    def report(self) -> Iterator[str]:
        for title, items in self.lists.items():
            yield f"{title} ({len(items)}):"
            yield from (f"  {item}" for item in items)

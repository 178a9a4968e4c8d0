"""The output folder's memory, which tells a teacher's corrections from our own marks."""

import json
import secrets
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from nmcourse.grading.files import write_json, write_whole
from nmcourse.grading.marking.identity import Case
from nmcourse.grading.marking.results import Result
from nmcourse.grading.publishing.corrections import Entry
from nmcourse.grading.publishing.marksheet import (
    COLUMNS,
    GRADED,
    REVIEW,
    format_marksheet,
    locked,
    read_marksheet,
)
from nmcourse.grading.publishing.pairing import Line, pair
from nmcourse.grading.reading.accounts import Accounts, Person
from nmcourse.grading.reading.classlist import ClassList
from nmcourse.grading.reading.people import id_key, words_of
from nmcourse.grading.reading.tables import format_number
from nmcourse.homework import marking
from nmcourse.homework.own.sheet import from_definition
from nmlib.errors import InputError

STATE = ".nmlib"
GRADES = "grades.csv"


@dataclass
class Ledger:
    """Kept as JSON in the folder's .nmlib, and brought up to date from grades.csv when read."""

    folder: Path
    homework: str
    points: dict[str, float]  # by task
    secret: str = field(default_factory=lambda: secrets.token_hex(16))
    term: str | None = None
    class_list: ClassList | None = None
    worksheet: Accounts | None = None
    trust_ids: bool = False
    semicolons: bool = False
    entries: list[Entry] = field(default_factory=list)
    definition: dict[str, Any] | None = None  # the data of a teacher's own homework file

    @property
    def sheet(self) -> str | marking.Sheet:
        """The homework, as `marking` takes it."""
        return from_definition(self.definition) if self.definition else self.homework

    @property
    def tasks(self) -> list[str]:
        return list(self.points)

    @property
    def maximum(self) -> float:
        return marking.total(self.sheet)

    @classmethod
    def load(cls, folder: Path) -> "Ledger | None":
        state = folder / STATE
        path = state / "ledger.json"
        if (state / "next.json").exists() and not (state / GRADES).exists():
            path = state / "next.json"  # see `publish`
        if not path.exists():
            return None
        try:
            data = json.loads(path.read_bytes())
            for entry in data["entries"]:
                entry["result"] = entry["result"] and Result.from_json(entry["result"])
            data["class_list"] = ClassList.from_json(data["class_list"])
            if sheet := data.get("worksheet"):
                people = [Person(**person) for person in sheet["people"]]
                data["worksheet"] = Accounts(**sheet | {"people": people})
            return cls(folder, **data | {"entries": [Entry(**entry) for entry in data["entries"]]})
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{path} is damaged. Grade into another folder.") from None

    def save(self, name: str = "ledger.json") -> None:
        (self.folder / STATE).mkdir(mode=0o700, parents=True, exist_ok=True)
        data = {name: value for name, value in vars(self).items() if name != "folder"}
        data["class_list"] = self.class_list.to_json() if self.class_list else []
        data["worksheet"] = self.worksheet and asdict(self.worksheet)
        write_json(self.folder / STATE / name, data)

    def read_corrections(self, path: Path, encoding: str | None) -> tuple[list[Entry], list[str]]:
        """The entries of the rows in `path`, with the teacher's edits, and remarks on the file."""
        written = [entry.written for entry in self.entries]
        sheet = read_marksheet(path, self.tasks, encoding, written)
        self.semicolons = sheet.semicolons
        pairs = pair(written, sheet.lines)
        entries = []
        for place, line in enumerate(sheet.lines):
            if place in pairs:
                entry = self.entries[pairs[place]]
            else:  # a row of the teacher's own
                entry = Entry(self._line(Case(None, line["student"])) | {"file": line["file"]})
                entry.written = entry.automatic
                line = line | {"max_score": line["max_score"] or entry.automatic["max_score"]}
            self._check_range(path, line, entry.result)
            entry.take_edits(line, self.tasks)
            entries.append(entry)
        return entries, sheet.remarks

    def current(self, path: Path, encoding: str | None) -> tuple[list[Entry], list[str]]:
        """Like `read_corrections`, with each row `written` as the next run would write it."""
        entries, remarks = self.read_corrections(path, encoding)
        return [replace(entry, written=entry.line(self.tasks)) for entry in entries], remarks

    def _check_range(self, path: Path, line: Line, result: Result | None) -> None:
        """Catch a slip of the finger, such as 15 for 1.5."""
        own = {mark.key: mark.points for mark in result.marks} if result else {}  # its edition's
        for column, most in {**self.points, **own, "score": self.maximum}.items():
            if not 0 <= float(line.get(column) or 0) <= most:
                who = line.get("name") or line["student"] or line["file"]
                raise InputError(
                    f"{path}: {who} has {line[column]} in the column {column}, which is out of "
                    f"{most:g}. Type the mark again."
                )

    def update(self, cases: list[Case], corrected: list[Entry]) -> None:
        """Replace the entries with this run's, keeping every correction."""
        entries = [Entry(self._line(case), case.result) for case in cases]
        pairs = pair([old.automatic for old in corrected], [new.automatic for new in entries])
        for new, old in pairs.items():
            entries[new].follow(corrected[old], self.tasks)
        paired = set(pairs.values())
        entries += [old for k, old in enumerate(corrected) if k not in paired and old.corrections]
        # A student whose row the teacher has put their ID on has handed something in after all.
        named = {id_key(entry.corrections.get("student", "")) for entry in entries} - {""}
        self.entries = [
            entry
            for entry in entries
            if entry.result or entry.corrections or id_key(entry.automatic["student"]) not in named
        ]
        for entry in self.entries:
            entry.written = entry.line(self.tasks)
        self.entries.sort(
            key=lambda entry: [
                words_of(entry.written[name]) for name in ("name", "student", "file")
            ]
        )

    def publish(self) -> None:
        """Write grades.csv and the ledger, so that they agree wherever this is interrupted.

        next.json describes the draft of grades.csv. Once the draft has been moved into place,
        next.json is the ledger, even if it has not been renamed yet.
        """
        state, lines = self.folder / STATE, [entry.written for entry in self.entries]
        if (state / "next.json").exists() and not (state / GRADES).exists():
            (state / "next.json").replace(state / "ledger.json")
        write_whole(state / GRADES, format_marksheet(lines, self.tasks, self.semicolons))
        self.save("next.json")
        try:
            (state / GRADES).replace(self.folder / GRADES)
        except PermissionError:
            raise locked(self.folder / GRADES) from None
        (state / "next.json").replace(state / "ledger.json")

    def _line(self, case: Case) -> Line:
        result = case.result or Result("")
        remarks = result.remarks[:1]
        if len(result.remarks) > 1:
            remarks = [f"{len(result.remarks)} cells stopped; the feedback page lists them."]
        if {mark.status for mark in result.marks} == {"unanswered"}:
            remarks.append("No task is answered. Was the notebook saved before it was sent?")
        return {
            **dict.fromkeys([*COLUMNS, *self.tasks], ""),
            "student": case.student,
            "name": case.name,
            "file": result.file,
            "score": format_number(result.score) if result.marks else "",
            "max_score": format_number(self.maximum),
            "status": GRADED if result.marks and not case.problems else REVIEW,
            "note": " ".join([*case.problems, *case.remarks, *remarks]),
            **{mark.key: format_number(mark.score) for mark in result.marks},
        }

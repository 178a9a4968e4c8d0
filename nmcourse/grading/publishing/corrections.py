"""One row of the marks: what the grader said, what the teacher changed, and which counts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from nmcourse.grading.marking.results import Result
from nmcourse.grading.publishing.marksheet import GRADED, REVIEW
from nmcourse.grading.publishing.pairing import Line
from nmcourse.grading.reading.people import id_key, is_rounded_id
from nmcourse.grading.reading.tables import format_number


@dataclass
class Entry:
    automatic: Line
    result: Result | None = None
    corrections: Line = field(default_factory=dict)
    written: Line = field(default_factory=dict)  # as it last went into grades.csv
    earlier: list[list[str]] = field(default_factory=list)  # marks that it has had before that
    alert: str = ""  # why a corrected row has gone back to review
    page: str = ""

    def line(self, tasks: Sequence[str]) -> Line:
        """The row that counts."""
        line = self.automatic | self.corrections
        if "score" not in self.corrections and self.corrections.keys() & tasks:
            line["score"] = format_number(_total(line, tasks))
        notes = [self.alert, line["note"]]
        if line["status"] == REVIEW and self.automatic["note"] not in line["note"]:
            notes.append(self.automatic["note"])  # the teacher's own note must not hide the reason
        before = self.automatic["score"]
        if before and line["score"] != before and not self.alert and "note" not in self.corrections:
            notes.append(f"Corrected from {before}.")
        return line | {"note": " ".join(filter(None, notes))}

    def take_edits(self, saved: Line, tasks: Sequence[str]) -> None:
        """Record as corrections the cells in which `saved` differs from what was written."""
        numbers = ("score", *tasks)
        edits = {
            name: value
            for name, value in saved.items()
            if name != "file" and _differs(name, self.written.get(name, ""), value, name in numbers)
        }
        if not edits.get("status"):
            edits.pop("status", None)
        now = self.written | edits
        if edits.keys() & numbers:
            if "score" not in edits and self.corrections.get("score"):
                gain = _total(now, tasks) - _total(self.written, tasks)
                edits["score"] = format_number(float(self.written["score"]) + gain)
            edits.setdefault("status", GRADED)  # giving a mark settles a review
        if "note" in edits:
            edits["note"] = edits["note"].replace(self.alert, "").strip()
        if edits.get("status") == GRADED:
            self.alert = ""
        merged = self.corrections | edits
        self.corrections = {k: v for k, v in merged.items() if v != self.automatic.get(k, "")}
        if "score" in merged and self.corrections.keys() & tasks:
            self.corrections["score"] = merged["score"]  # a total stands, even the automatic one
        if self.corrections.get("score") == format_number(_total(now, tasks)) and any(
            map(now.get, tasks)
        ):
            del self.corrections["score"]
        if edits.keys() & numbers and [now[name] for name in numbers] in self.earlier:
            self.earlier.remove([now[name] for name in numbers])
            self.reopen(
                "These are the marks of an earlier run. Was an old copy saved over the new one? "
                f"The mark had become {self.written['score'] or 'empty'}."
            )

    def follow(self, old: "Entry", tasks: Sequence[str]) -> None:
        """Take over the corrections of the same row in the last run."""
        self.corrections, self.alert, self.earlier = old.corrections, old.alert, old.earlier
        numbers = ("score", *tasks)
        remarked = any(self.automatic[name] != old.automatic[name] for name in numbers)
        decided = bool(self.corrections.keys() & {"status", *numbers})
        replaced = (self.result and self.result.code) != (old.result and old.result.code)
        new_doubt = self.automatic["status"] == REVIEW and (
            self.automatic["note"] != old.automatic["note"]
        )
        if decided and (remarked or replaced):
            what = "submission" if replaced else "marking"
            self.reopen(
                f"The {what} has changed since your correction, which is kept. "
                f"The automatic mark is now {self.automatic['score'] or 'empty'}."
            )
        elif decided and new_doubt:
            self.reopen("There is a new reason for review since your correction, which is kept.")
        elif remarked:
            self.earlier.append([old.automatic[name] for name in numbers])

    def add_tasks(self, old: Sequence[str], new: Sequence[str]) -> None:
        """Make room for the tasks that a later edition of the homework has added."""
        blank = dict.fromkeys(new, "")
        self.automatic, self.written = blank | self.automatic, blank | self.written
        earlier = [blank | dict(zip(["score", *old], marks, strict=True)) for marks in self.earlier]
        self.earlier = [[marks[name] for name in ("score", *new)] for marks in earlier]

    def reopen(self, alert: str) -> None:
        self.corrections["status"], self.alert = REVIEW, alert


def _total(line: Line, tasks: Sequence[str]) -> float:
    return sum(float(line.get(task) or 0) for task in tasks)


def _differs(column: str, written: str, saved: str, is_number: bool) -> bool:
    """Whether a person changed a cell. What saving in Excel does to it is no change."""
    if written == saved or is_number:
        return written != saved
    if column == "student" and (id_key(written) == id_key(saved) or is_rounded_id(saved)):
        return False
    # A code page turns the letters that it lacks into question marks or plain letters.
    pattern = "".join(re.escape(c) if c.isascii() else "." for c in written.replace("'", ""))
    return not re.fullmatch(pattern, saved.replace("'", ""))

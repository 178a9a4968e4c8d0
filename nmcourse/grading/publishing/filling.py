"""Deciding whose cell gets which mark, and listing all that the teacher should know first."""

from collections import defaultdict
from collections.abc import Iterator

from nmcourse.grading.publishing.corrections import Entry
from nmcourse.grading.publishing.marksheet import REVIEW, label
from nmcourse.grading.reading.accounts import Person
from nmcourse.grading.reading.classlist import ClassList
from nmcourse.grading.reading.people import id_key, names_agree
from nmcourse.grading.reading.platforms import Book
from nmcourse.grading.reading.senders import Sender, sender_of
from nmcourse.grading.reading.tables import Row, format_number, parse_number

STATES = {
    "draft": "A draft, never submitted for grading",
    "late": "Handed in late, with nothing taken off",
    "again": "Handed in again since Moodle's mark, so check that you graded the new file",
    "nothing": "Marked, although the worksheet shows no submission",
}


class Filling:
    def __init__(self, book: Book, out_of: float | None, class_list: ClassList | None) -> None:
        self.book, self.accounts, self.out_of = book, book.accounts, out_of
        self.members = class_list.members if class_list else {}
        self.seen: set[Person] = set()
        self.own: dict[Person, set[float]] = defaultdict(set)
        self.shared: dict[Person, set[float]] = defaultdict(set)  # the marks of their group
        self.in_groups: set[Person] = set()  # whose group handed something in
        self.absent: list[tuple[Person, str]] = []
        self.lists: dict[str, list[str]] = defaultdict(list)

    def add(self, entry: Entry) -> None:
        """Go by who uploaded the file; failing that by the student ID, and lastly by the name."""
        line, accounts = entry.written, self.accounts
        who, sender = label(line), sender_of(line["file"])
        if sender and sender.platform != accounts.platform:
            sender = None
        if sender and not (sender.anonymous and sender.platform == "Canvas"):
            found = accounts.behind(sender)
        else:
            member = self.members.get(id_key(line["student"]))
            name = line["name"] or (member.name if member else "")
            found = accounts.holding(line["student"]) or accounts.named(name)
        group = bool(sender and accounts.in_groups)
        matched = len(found) == 1 or (group and bool(found))
        if matched:
            self.seen.update(found)
            self.in_groups.update(found * group)
        if sender and matched and (state := "late" if sender.late else found[0].state):
            self.lists[STATES[state]].append(who)

        if line["status"] == REVIEW:
            reason = f"{who}: {line['note']}".rstrip(": ")
            if matched and not line["file"]:
                self.absent.append((found[0], reason))
            else:
                self.lists["Not filled, still in review"].append(reason)
        elif not matched:
            several = f": it fits {len(found)} people" if found else ""
            self.lists[f"Not matched to anyone in the {accounts.platform} file"].append(
                who + several
            )
        elif doubt := self._doubt(entry, sender, found):
            self.lists["Not filled, as it may be someone else's"].append(f"{who}: {doubt}")
        elif not line["score"] or not float(line["max_score"] or 0) > 0:
            self.lists["Not filled, with no score or no max_score"].append(who)
        elif not 0 <= float(line["score"]) <= float(line["max_score"]):
            outside = f"{who}: {line['score']} of {line['max_score']}"
            self.lists["Not filled, with a score outside the range"].append(outside)
        else:
            most = float(line["max_score"])
            for person in found:
                scale = self.out_of or self.book.maxima[person] or most
                mark = round(float(line["score"]) / most * scale, 2)
                (self.shared if group else self.own)[person].add(mark)
            if group:
                self.lists["A group's mark"].append(f"{who}: {', '.join(map(str, found))}")

    def _doubt(self, entry: Entry, sender: Sender | None, found: list[Person]) -> str:
        """Why the work may not be that of the people found. The ID in it is the witness."""
        line, accounts = entry.written, self.accounts
        member = self.members.get(id_key(line["student"]))
        anonymous = bool(sender and accounts.is_anonymous(sender))
        holder = member.name if member else line["name"] * anonymous
        holders = accounts.holding(line["student"]) or accounts.named(holder)
        if holders:
            return "" if set(holders) & set(found) else f"it belongs to {holders[0]}"
        if not sender or any(names_agree(person.name, holder) for person in found):
            return ""
        if sender.platform == "Canvas":
            agrees = anonymous or names_agree(found[0].name, sender.name)
            return "" if agrees else f"if it is from {found[0]}, put their ID in the column student"
        if entry.corrections.keys() & {"student", "status"} or names_agree(holder, sender.name):
            return ""
        if found[0].name:
            doubtful = bool(member and member.name)
        else:  # an anonymous worksheet, in which a group's number may be a participant's too
            doubtful = not anonymous and not accounts.in_groups
        return "grade again with --worksheet, and settle the row" * doubtful

    def cells(self) -> tuple[list[tuple[Row, str]], int]:
        """The cells to write, and how many of them get a mark of ours."""
        for person, reason in self.absent:
            if person not in self.in_groups:
                self.lists["Not filled, still in review"].append(reason)
        cells, filled = [], 0
        for person, row in self.book.rows.items():
            old = row[self.book.column]
            before, mark = parse_number(old), self._mark(person, old)
            filled += mark is not None
            if mark is not None and mark != before:
                cells.append((row, format_number(mark, self.book.decimal)))
                if old:
                    change = f"{person}: {old} by {cells[-1][1]}"
                    self.lists["An earlier mark is replaced"].append(change)
            elif self.accounts.platform == "Moodle":
                # Moodle would read as far as the first sign that it does not know.
                if old and before is None:
                    cells.append((row, ""))
                    self.lists["Not a number, so left out"].append(f"{person}: {old}")
                elif "," in old and self.book.decimal == ".":
                    cells.append((row, old.replace(",", ".")))
        return cells, filled

    def _mark(self, person: Person, old: str) -> float | None:
        marks = self.own[person] or self.shared[person]
        if person not in self.seen:
            reason = "Not matched to any row of the marks, so left as they were"
        elif not marks:
            return None
        elif len(marks) > 1:
            reason = "Not filled, with two different marks"
        elif old.upper() in ("EX", "N/A"):
            reason = "Not filled, being excused or not assigned"
        elif person in self.book.locked:
            reason = "Not filled, as the mark is locked or overridden in Moodle's gradebook"
        else:
            if self.own[person] and person in self.in_groups:
                self.lists["Their own row counts, not their group's"].append(str(person))
            return min(marks)
        self.lists[reason].append(str(person))
        return None

    def report(self) -> Iterator[str]:
        for title, items in self.lists.items():
            yield f"{title} ({len(items)}):"
            yield from (f"  {item}" for item in items)

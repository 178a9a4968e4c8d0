"""The checks that need the whole class: whose work each file is, and whether it is the only one."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from statistics import multimode

from nmcourse.grading.marking.results import PRACTICE, Result
from nmcourse.grading.reading.accounts import Accounts, Person
from nmcourse.grading.reading.classlist import ClassList, Member
from nmcourse.grading.reading.people import id_key, words_of
from nmcourse.grading.reading.senders import Sender, hides_a_sender, sender_of
from nmcourse.homework.marking import normalise

COPY = re.compile(r"( ?\(\d+\)|-Copy\d+|( -)? (copy|cópia|kopia)( \d+)?)+$", re.IGNORECASE)
GROUP_NAME = re.compile(r"\S+|.*(\d|\b(group|team|grup[oa]|equip[ae]|zespol)\b).*")
STATES = {"draft": "The worksheet calls it a draft.", "late": "Handed in late."}


@dataclass
class Case:
    """One row of the marks: a person, their result if they handed anything in, and what to say."""

    result: Result | None
    student: str = ""
    name: str = ""
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)  # of the group that handed it in
    unchecked: bool = False  # it is anonymous, so only the notebook says whose it is


def usual_term(results: Iterable[Result]) -> str | None:
    """The term that more notebooks use than any other, if there is one."""
    terms = [result.term for result in results if result.marks]
    counts = Counter(map(normalise, terms)).most_common(2)
    if not counts or (len(counts) == 2 and counts[0][1] == counts[1][1]):
        return None
    return next(term for term in terms if normalise(term) == counts[0][0])


def identify(
    results: list[Result],
    term: str | None,
    class_list: ClassList | None,
    worksheet: Accounts | None = None,
    trust_ids: bool = False,
) -> list[Case]:
    """One case for each submission, and one for each member of the class who has none."""
    known = _Class(results, class_list, worksheet)
    cases = []
    for first, *copies in _identical(results):
        case = known.case(first, term)
        case.remarks += [f"The identical {copy.file} is counted once." for copy in copies]
        cases.append(case)
    _flag_rivals(cases)
    if not class_list:
        return cases
    # Once everyone has handed in, a borrowed ID is there twice. Until then it can hide.
    if not trust_ids and len({_person(result) for result in results}) < len(class_list.members):
        for case in cases:
            if case.unchecked and not case.problems:
                case.problems.append(
                    "Marking is anonymous, so the ID may be that of a classmate who sent nothing. "
                    "Give a --worksheet that shows the names, or --trust-ids."
                )
    present = {id_key(case.student) for case in cases}
    present |= {id_key(member.student_id) for case in cases for member in case.members}
    absent = "No submission was found."
    if known.in_groups and not any(case.members for case in cases):
        absent = "No notebook has this ID. If a group sent one for them, leave this row as it is."
    return cases + [
        Case(None, member.student_id, member.name, [absent])
        for key, member in class_list.members.items()
        if key not in present
    ]


def _person(result: Result) -> Hashable:
    """With no sender to go by, only names such as "hw03" and "hw03 (1)" count as one person's."""
    sender, path = sender_of(result.file), PurePosixPath(result.file)
    return sender.account if sender else (path.parent, COPY.sub("", path.stem))


def _identical(results: list[Result]) -> list[list[Result]]:
    """Group the copies of a notebook that one person handed in twice."""
    groups = defaultdict(list)
    for result in results:
        groups[_person(result), result.code or result.file].append(result)
    return [sorted(group, key=lambda result: len(result.file)) for group in groups.values()]


def _claimed(result: Result) -> str:
    return "" if normalise(result.student_id) == PRACTICE else result.student_id


class _Class:
    """What the download, the class list and the worksheet say together about who sent what."""

    def __init__(
        self, results: list[Result], class_list: ClassList | None, worksheet: Accounts | None
    ) -> None:
        self.listed, self.worksheet = class_list, worksheet
        senders = {sender for result in results if (sender := sender_of(result.file))}
        self.downloaded = bool(senders)
        self.edition = max(multimode(r.edition for r in results if r.marks), default=1)
        on_moodle = [sender for sender in senders if sender.platform == "Moodle"]
        names = {sender.name for sender in on_moodle}
        self.one_name = len(names) == 1 < len(on_moodle)  # "Participant", in any language
        self.in_groups = bool(worksheet and worksheet.in_groups)
        if class_list and on_moodle and not worksheet and not self.one_name:
            # Only the worksheet tells for sure, so `nmlib gradebook` checks this guess.
            named = any(member.name for member in class_list.members.values())
            strangers = not any(s.anonymous or class_list.who_is(s) for s in on_moodle)
            likely = len(names) > 1 or GROUP_NAME.fullmatch(" ".join(words_of(names.pop())))
            self.in_groups = bool(named and strangers and likely)

    def case(self, result: Result, term: str | None) -> Case:
        sender = sender_of(result.file)
        people = self.worksheet.behind(sender) if self.worksheet and sender else []
        case = Case(result, _claimed(result), sender.name if sender else "", list(result.problems))
        if result.marks and not case.student:
            case.problems.append('The student ID was left as "practice".')
        if result.marks and term is None:
            case.problems.append(f"Its term is {result.term}, and the class is split. Give --term.")
        elif result.marks and term and normalise(result.term) != normalise(term):
            case.problems.append(f"Its term is {result.term}, not {term}.")
        if result.marks and result.edition < self.edition:
            case.problems.append(
                f"It is edition {result.edition} of the sheet, not {self.edition}."
            )
        if self.downloaded and hides_a_sender(result.file):
            case.problems.append("The sender cannot be read from the file's name.")
        if sender and not sender.number:
            case.problems.append("It is from the students who are in no group, who all share it.")
        if self.listed and sender and sender.platform == "Moodle" and self.in_groups:
            self._check_group(case, self.listed, people)
        elif self.listed:
            self._check_person(case, self.listed, result.file, people)
        if self.in_groups and people:
            case.name = people[0].group
            case.remarks.append(f"For {', '.join(map(str, people))}.")
        state = "late" if sender and sender.late else people[0].state if people else ""
        case.remarks += [STATES[state]] if state in STATES else []
        return case

    def _members(self, listed: ClassList, people: list[Person]) -> list[Member]:
        """The worksheet's people in the class list: by an ID if it gives one, or else by name."""
        members: list[Member] = []
        for person in people:
            keys = [id_key(text.partition("@")[0]) for text in person.ids]
            by_id = [listed.members[key] for key in keys if key in listed.members]
            members += by_id[:1] or listed.who_is(Sender("Moodle", person.number, person.name))
        return members

    def _check_group(self, case: Case, listed: ClassList, people: list[Person]) -> None:
        """A group works on the sheet of any one of its members."""
        holder = listed.members.get(id_key(case.student))
        case.members = self._members(listed, people)
        case.unchecked = bool(self.worksheet) and not case.members
        if not holder:
            if case.student:
                case.problems.append(f"The ID {case.student} is not in the class list.")
        elif self.worksheet and not people:
            case.problems.append(f"The worksheet has no single group called {case.name}.")
        elif case.members and holder not in case.members:
            case.problems.append(f"The ID {case.student} is {holder.name}'s, of another group.")
            case.student = ""
        elif not self.worksheet:
            case.remarks.append("It seems to be a group's. With --worksheet, members are named.")

    def _check_person(self, case: Case, listed: ClassList, file: str, people: list[Person]) -> None:
        """Give the case the ID and name of the person who really sent it."""
        claimed, sender = case.student, sender_of(file)
        holder = listed.members.get(id_key(claimed))
        senders = self._members(listed, people)
        senders = senders or (listed.who_is(sender) if sender else listed.named_in(file))
        hidden = bool(sender and (sender.anonymous or self.one_name))
        hidden = hidden and not any(person.name for person in people)
        # Where marking is anonymous, or the list has IDs alone, there are no names to compare.
        unnamed = sender is None or hidden or (holder is not None and not holder.name)
        if holder and (holder in senders or (unnamed and not senders)):
            case.student, case.name = holder.student_id, holder.name or case.name
            case.unchecked = hidden and not senders
            return
        if holder:
            case.student = ""
            case.problems.append(f"The class list gives the ID {claimed} to {holder.name}.")
            if sender and sender.platform == "Moodle" and not senders and not self.worksheet:
                case.problems.append(f"If {sender.name} is a group, give --worksheet.")
        elif claimed:
            case.problems.append(f"The ID {claimed} is not in the class list.")
        if len(senders) == 1:
            case.student, case.name = senders[0].student_id, senders[0].name or case.name


def _flag_rivals(cases: list[Case]) -> None:
    """Send to review every submission that shares its sender or its ID with another."""
    groups: dict[tuple[str, Hashable], list[Case]] = defaultdict(list)
    for case in cases:
        assert case.result
        if sender := sender_of(case.result.file):
            groups["The same student also handed in", sender.account].append(case)
        for key in {id_key(case.student), id_key(_claimed(case.result))} - {""}:
            groups["The same ID is in", key].append(case)
    told = set()
    for (opening, _), group in groups.items():
        for case in group:
            others = [
                other.result.file for other in group[:4] if other.result and other is not case
            ]
            if others and (id(case), *others) not in told:
                told.add((id(case), *others))
                more = f" and {len(group) - 1 - len(others)} more" * (len(group) > len(others) + 1)
                case.problems.append(f"{opening} {', '.join(others)}{more}.")

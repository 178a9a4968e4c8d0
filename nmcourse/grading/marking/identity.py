"""The checks that need the whole class: whose work each file is, and whether it is the only one."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from nmcourse.grading.marking.results import PRACTICE, Result
from nmcourse.grading.reading.classlist import ClassList
from nmcourse.grading.reading.people import id_key, sender_of
from nmcourse.homework.marking import normalise

COPY = re.compile(r"( ?\(\d+\)|-Copy\d+|( -)? (copy|cópia|kopia)( \d+)?)+$", re.IGNORECASE)


@dataclass
class Case:
    """One row of the marks: a person, their result if they handed anything in, and what to say."""

    result: Result | None
    student: str = ""
    name: str = ""
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def usual_term(results: Iterable[Result]) -> str | None:
    """The term that more notebooks use than any other, if there is one."""
    terms = [result.term for result in results if result.marks]
    counts = Counter(map(normalise, terms)).most_common(2)
    if not counts or (len(counts) == 2 and counts[0][1] == counts[1][1]):
        return None
    return next(term for term in terms if normalise(term) == counts[0][0])


def identify(results: list[Result], term: str | None, class_list: ClassList | None) -> list[Case]:
    """One case for each submission, and one for each member of the class who has none."""
    cases = []
    for first, *copies in _identical(results):
        case = _case(first, term, class_list)
        case.remarks += [f"The identical {copy.file} is counted once." for copy in copies]
        cases.append(case)
    _flag_rivals(cases)
    if class_list:
        present = {id_key(case.student) for case in cases}
        cases += [
            Case(None, member.student_id, member.name, ["No submission was found."])
            for key, member in class_list.members.items()
            if key not in present
        ]
    return cases


def _identical(results: list[Result]) -> list[list[Result]]:
    """Group the copies of a notebook that one person handed in twice.

    With no sender to go by, only names such as "hw03" and "hw03 (1)" count as one person's.
    """
    groups = defaultdict(list)
    for result in results:
        sender, path = sender_of(result.file), PurePosixPath(result.file)
        person = sender.account if sender else (path.parent, COPY.sub("", path.stem))
        groups[person, result.code or result.file].append(result)
    return [sorted(group, key=lambda result: len(result.file)) for group in groups.values()]


def _claimed(result: Result) -> str:
    return "" if normalise(result.student_id) == PRACTICE else result.student_id


def _case(result: Result, term: str | None, class_list: ClassList | None) -> Case:
    sender = sender_of(result.file)
    case = Case(result, _claimed(result), sender.name if sender else "", list(result.problems))
    if result.marks and not case.student:
        case.problems.append('The student ID was left as "practice".')
    if result.marks and term is None:
        case.problems.append(f"Its term is {result.term}, and the class is split. Give --term.")
    elif result.marks and term and normalise(result.term) != normalise(term):
        case.problems.append(f"Its term is {result.term}, not {term}.")
    if class_list:
        _check_class_list(case, result.file, class_list)
    if sender and sender.late:
        case.remarks.append("Handed in late.")
    return case


def _check_class_list(case: Case, file: str, class_list: ClassList) -> None:
    """Give the case the ID and name of the person who really sent it."""
    claimed, sender = case.student, sender_of(file)
    holder = class_list.members.get(id_key(claimed))
    senders = class_list.who_is(sender) if sender else class_list.named_in(file)
    # Where marking is anonymous, or the list has IDs alone, there are no names to compare.
    unnamed = sender is None or sender.anonymous or (holder is not None and not holder.name)
    if holder and (holder in senders or (unnamed and not senders)):
        case.student, case.name = holder.student_id, holder.name or case.name
        return
    if holder:
        case.student = ""
        case.problems.append(f"The class list gives the ID {claimed} to {holder.name}.")
    elif claimed:
        case.problems.append(f"The ID {claimed} is not in the class list.")
    if len(senders) == 1:
        case.student, case.name = senders[0].student_id, senders[0].name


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

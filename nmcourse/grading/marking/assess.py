"""Marking one submission, and noting every reason to doubt the mark."""

import hashlib
import re
from typing import Any

from nmcourse.grading.marking.marker import Marker
from nmcourse.grading.marking.results import PRACTICE, Result
from nmcourse.grading.reading.notebooks import (
    fingerprint,
    read_cells,
    written_homeworks,
    written_value,
)
from nmcourse.grading.reading.self_check import marks_seen
from nmcourse.grading.running.channel import Died
from nmcourse.grading.running.hosts import Host
from nmcourse.grading.running.limits import Limits
from nmcourse.grading.running.runner import Outcome, Runner
from nmcourse.homework import marking
from nmcourse.homework.own.sheet import OwnSheet
from nmlib.errors import InputError

# Errors in a function that the student's own computer may not have raised.
ELSEWHERE_FINE = re.compile(
    r"raised ((?:Name|Import|ModuleNotFound|FileNotFound|Permission|Memory|OS|EOF)Error\b.*)"
)


def assess(file: str, data: bytes, marker: Marker, limits: Limits, host: Host) -> Result:
    """Run and mark one file. Whatever is wrong with it ends up in the result's problems."""
    result = Result(file, code=hashlib.sha256(data).hexdigest())
    try:
        _Assessment(result, marker).carry_out(data, limits, host)
    except InputError as error:
        result.problems.append(str(error))
    except Died as death:
        result.problems.append(f"It could not be run to the end: {death}.")
        result.retry = True
    except Exception as error:  # one file must never stop the batch
        result.marks = []
        result.problems.append(f"Marking failed: {type(error).__name__}: {str(error)[:200]}")
        result.retry = True
    return result


class _Assessment:
    def __init__(self, result: Result, marker: Marker) -> None:
        self.result, self.marker, self.sheet = result, marker, marking.load(marker.homework)
        self.homework = self.sheet.name
        self.tasks = marking.outline(marker.homework)  # of any edition, until it says which
        self.doubts: list[str] = []  # these call for review only if marks were lost

    def carry_out(self, data: bytes, limits: Limits, host: Host) -> None:
        result, cells = self.result, read_cells(data)
        result.code = fingerprint(cells)
        result.student_id = written_value(cells, "STUDENT_ID")
        result.term = written_value(cells, "TERM")
        self._check_homework(written_homeworks(cells))
        answers = {task.key: list(task.names) for task in self.tasks}
        for hasty in (True, False):
            self.doubts, result.problems = [], []
            outcome = Runner(cells, answers, limits, hasty).run(host, self._request)
            result.marks = self.marker.mark(
                self.sheet, result.student_id, result.term, outcome.collected
            )
            if not self._haste_matters(outcome):
                break
        self._weigh(outcome)
        sheet = ([task.key for task in self.tasks], result.student_id, result.term)
        if not result.problems:
            self._compare(marks_seen(cells, *sheet), "saved self-check", "when run from the top")
        if not result.problems:  # a later cell may have broken a function without redefining it
            code = {task.key for task in self.tasks if task.kind == "code"}
            seen = {k: v for k, v in marks_seen(outcome.shown, *sheet).items() if k in code}
            self._compare(seen, "self-check", "after the last cell, on the grader's inputs")

    def _haste_matters(self, outcome: Outcome) -> bool:
        """Whether what a hasty run leaves out may have cost marks, or may tell why they went."""
        lost = {mark.key for mark in self.result.marks if mark.status != "right"}
        causes = [failure.reason for key, failure in outcome.causes.items() if key in lost]
        broken = lost & outcome.unchecked - outcome.stopped
        return bool(broken) or any(reason.startswith("NameError: name 'ax'") for reason in causes)

    def _check_homework(self, started: list[str]) -> None:
        if started and self.homework not in started:
            raise InputError(f"It is the wrong homework: {started[-1]}, not {self.homework}.")

    def _request(self, sheets: list[list[str]], typed: list[str]) -> dict[str, Any]:
        """Settle whose sheet this is, from what the notebook did, and say what to collect."""
        result, homework = self.result, self.homework
        self._check_homework([sheet[0] for sheet in sheets])
        used = [sheet[1:] for sheet in sheets if sheet[0] == homework]
        if not used:
            self.doubts.append(f"It never starts {homework}: the set-up cell is missing or fails.")
        result.student_id = self._settle(
            "student ID", [u[0] for u in used], typed[0], result.student_id
        )
        result.term = self._settle("term", [u[1] for u in used], typed[1], result.term)
        for label, value in (("student ID", result.student_id), ("term", result.term)):
            if not marking.normalise(value):
                other = "" if used else f", and does not start {homework}"
                raise InputError(f"It has no {label}{other}.")
        if not isinstance(self.sheet, OwnSheet):
            result.edition = max((int(u[2]) for u in used if u[2].isdecimal()), default=1)
            self.sheet = marking.load(homework, result.edition)
            self.tasks = marking.outline(self.sheet)
        elif any(u[2] != self.sheet.fingerprint for u in used):
            self.doubts.append(
                "Its tasks are not those of your file, by which it was marked: it comes from "
                "another version of the file, or its TASKS cell was changed."
            )
        return self.marker.request(self.sheet, result.student_id, result.term)

    def _settle(self, label: str, started: list[str], last: str, written: str) -> str:
        """The last value that is not "practice". A change of value is a reason for doubt."""
        values = {marking.normalise(value): value for value in [*started, last] if value}
        own = [
            value for value in [*started, last] if marking.normalise(value) not in ("", PRACTICE)
        ]
        if len(values) > 1:
            change = f"The {label} changes along the way: {', '.join(list(values.values())[:4])}."
            several = len(values.keys() - {PRACTICE}) > 1
            (self.result.problems if several else self.doubts).append(change)
        return own[-1] if own else next(iter(values.values()), written)

    def _weigh(self, outcome: Outcome) -> None:
        result = self.result
        lost = [mark.key for mark in result.marks if mark.status != "right"]
        for task in self.tasks:
            if solver := marking.solvers(outcome.collected).get(task.key):
                result.problems.append(f"The code for {task.key} calls {solver}.")
            if task.key in lost and task.key in outcome.stopped:
                result.problems.append(f"The code for {task.key} did not finish in time.")
                result.retry = True
        for mark in result.marks:
            error = ELSEWHERE_FINE.search("\n".join(mark.feedback))
            if error and mark.key not in outcome.causes:
                result.problems.append(f"The code for {mark.key} raised {error[1]}")
        for failure in outcome.failures.values():
            if costs := [key for key in lost if outcome.causes.get(key) is failure]:
                result.problems.append(f"Marks for {', '.join(costs)} were lost when {failure}.")
                result.retry |= failure.timeout
            elif len(result.remarks) < 10:
                result.remarks.append(f"{failure}.".replace("cell", "Cell", 1))
        if lost:
            result.problems += self.doubts + self._practice_answers(outcome.collected)

    def _compare(self, seen: dict[str, float], check: str, when: str) -> None:
        code = {task.key for task in self.tasks if task.kind == "code"}
        for mark in self.result.marks:
            shown = seen.get(mark.key, 0)
            # Faulty code may fail in more kinds of case on the grader's inputs than it did there.
            if shown > mark.score + 0.005 and not (mark.key in code and 0 < shown < mark.points):
                self.result.problems.append(
                    f"The {check} gave {mark.key} {seen[mark.key]:g} points, but it earns "
                    f"{mark.score:g} {when}."
                )

    def _practice_answers(self, collected: object) -> list[str]:
        """Find work that was done before the ID or the term was filled in."""
        result = self.result
        by_hand = {task.key for task in self.tasks if task.kind == "hand"}
        suspect = {mark.key for mark in result.marks if mark.key in by_hand and _is_odd(mark)}
        own = (result.student_id, result.term)
        for sheet in dict.fromkeys([(PRACTICE, own[1]), (PRACTICE, PRACTICE), (own[0], PRACTICE)]):
            if not suspect or sheet == own:
                continue
            if keys := self.marker.all_right(self.sheet, *sheet, collected, suspect):
                return [
                    f"The answers to {', '.join(keys)} are right for the ID {sheet[0]} in the "
                    f"term {sheet[1]}. Was that changed half-way?"
                ]
        return []


def _is_odd(mark: marking.TaskMark) -> bool:
    """Whether answers may be those to other numbers: many are off, and no named slip says why."""
    found = mark.marking
    right = sum(answer.outcome == "right" for answer in found.answers)
    unnamed = any(not answer.slip for answer in found.mistakes)
    return unnamed and 3 * right <= 2 * len(found.answers)

"""The `hw` object of a homework notebook: statements, data, checks, hints and the total."""

import difflib
import sys
from collections import Counter
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from nmcourse.homework import marking
from nmcourse.homework.code.calls import names_used
from nmcourse.homework.marking import SELF_CHECK
from nmcourse.homework.own.sheet import from_definition
from nmcourse.homework.results import Check, Text, Total
from nmcourse.homework.sheets import Sheet, load
from nmcourse.homework.task import Task, TaskMark
from nmcourse.homework.variants.draws import normalise
from nmlib.errors import InputError, InputTypeError
from nmlib.working.records import Marking

_KINDS = {"hand": "By hand", "code": "Code", "experiment": "Experiment or predict"}


class Homework:
    """One student's copy of a homework. It reads the answers from the notebook's variables."""

    def __init__(
        self, sheet: Sheet, student_id: str, term: str, namespace: Mapping[str, Any]
    ) -> None:
        self._sheet, self._tasks = sheet, {task.key: task for task in sheet.tasks}
        self._name, self._student_id, self._term = sheet.name, student_id, term
        self.edition = sheet.edition
        self._namespace = namespace
        self._hints_seen: Counter[str] = Counter()
        self._first_checked = ""

    def __repr__(self) -> str:
        points = sum(task.points for task in self._tasks.values())
        return (
            f"{self._name} for the ID {self._student_id!r} in the term {self._term!r}: "
            f"{len(self._tasks)} tasks, {points} points"
        )

    def show(self, key: str) -> Text:
        """The statement of a task, with your numbers."""
        task = self._task(key)
        return Text(f"**{_KINDS[task.kind]}.** {task.text(self._variant(task))}")

    def data(self, key: str) -> SimpleNamespace:
        """A task's numbers as floats and arrays. `f` is the function stated, with `.formula`."""
        task = self._task(key)
        return SimpleNamespace(**task.floats(self._variant(task)))

    def check(self, key: str, iteration: int | None = None) -> Check:
        """Mark a task, and lead with the one thing to fix. The result has `.score` and `.points`.

        With an `iteration`, it tells only of the answers up to the end of that one.
        """
        mark = self._mark(self._task(key))
        found, self._first_checked = mark.marking, self._first_checked or key
        if iteration is not None:
            last = found.answers[-1].iteration
            if iteration not in range(1, last + 1):
                raise InputError(f"iteration must be from 1 to {last} in {key}, not {iteration!r}.")
            found = replace(found, answers=[a for a in found.answers if a.iteration <= iteration])
        notes = [*self._faulty_parts(mark), *found.notes, *self._misspelt(found)]
        notes += self._warnings(practice=key == self._first_checked)
        if any(answer.outcome != "right" for answer in found.answers):
            notes.append(f'For a hint, run hw.hint("{key}") in a new cell.')
        return Check(**vars(replace(found, notes=notes)), mark=mark, upto=iteration)

    def passed(self, key: str) -> bool:
        """Whether a task has full marks."""
        return self._mark(self._task(key)).status == "right"

    def hint(self, key: str) -> Text:
        """One more hint each time that it is run."""
        hints = self._task(key).hints
        self._hints_seen[key] += 1
        seen = hints[: self._hints_seen[key]]
        lines = [f"**Hint {k} of {len(hints)}.** {hint}" for k, hint in enumerate(seen, 1)]
        if len(seen) < len(hints):
            lines.append("*Run the cell again for the next hint.*")
        return Text("\n\n".join(lines))

    def total(self) -> Total:
        """The points so far, and what is still missing."""
        marks = [self._mark(task) for task in self._tasks.values()]
        misspelt = [note for mark in marks for note in self._misspelt(mark.marking)]
        return Total(marks, misspelt + self._warnings(practice=True))

    def _faulty_parts(self, mark: TaskMark) -> list[str]:
        """Point a function that fails to those of other tasks which it calls, if they fail too."""
        if self._tasks[mark.key].kind != "code" or not mark.marking.mistakes:
            return []
        used = names_used(self._tasks[mark.key].names[0], self._namespace)
        return [
            f"It uses your {task.names[0]}, which is not right yet. Mend task {number} first."
            for number, task in enumerate(self._tasks.values(), 1)
            if task.kind == "code" and task.key != mark.key and task.names[0] in used
            if not self.passed(task.key)
        ]

    def _misspelt(self, found: Marking) -> list[str]:
        """Ask about each variable of the notebook that is nearly the name of a missing answer."""
        missing = {a.name for a in found.answers if a.outcome == "blank" and a.given is None}
        wanted = [name for task in self._tasks.values() for name in task.names]
        unset = {n: _bare(n) for n in wanted if n in missing or self._namespace.get(n, ...) is ...}
        notes = []
        for name, value in list(self._namespace.items()) if missing else ():
            if name not in wanted and value is not ... and not name.startswith("_"):
                meant = [n for n, bare in unset.items() if bare == _bare(name)]
                meant = meant or difflib.get_close_matches(name, unset, n=1, cutoff=0.75)
                notes += [f"You set {name}. Did you mean {n}?" for n in meant[:1] if n in missing]
        return notes

    def _warnings(self, practice: bool) -> list[str]:
        used = {"STUDENT_ID": self._student_id, "TERM": self._term}
        warnings = [
            f"{name} has changed since the homework was started. Run the notebook from the top."
            for name, value in used.items()
            if normalise(str(self._namespace.get(name, value))) != normalise(value)
        ]
        if practice and normalise(self._student_id) == "practice":
            warnings.append(
                "These are the practice numbers. To hand in, put in your own STUDENT_ID first: "
                "your numbers will change."
            )
        return warnings

    def _task(self, key: str) -> Task:
        if not isinstance(key, str) or key not in self._tasks:
            keys = ", ".join(f'"{known}"' for known in self._tasks)
            close = difflib.get_close_matches(str(key), self._tasks, n=1)
            guess = "".join(f' Did you mean "{known}"?' for known in close)
            raise InputError(f"{self._name} has no task {key!r}.{guess} Its tasks are {keys}.")
        return self._tasks[key]

    def _variant(self, task: Task) -> dict[str, Any]:
        return self._sheet.variant(task, self._student_id, self._term)

    def _mark(self, task: Task) -> TaskMark:
        request = marking.request_for([task], SELF_CHECK)
        collected = marking.collect(request, self._namespace, nullcontext)
        who = self._student_id, self._term
        return marking.mark_task(self._sheet, task, *who, SELF_CHECK, collected)


def _bare(name: str) -> str:
    return name.replace("_", "").lower()


def start(
    name: str | dict[str, Any],
    student_id: str | int = "practice",
    term: str | int = "practice",
    *,
    edition: int = 1,
) -> Homework:
    """Open a homework. The ID and the term decide the numbers; case and spaces do not matter.

    `edition` says which tasks the notebook has, and is set by whoever wrote the notebook. The
    notebook of a teacher's own homework gives its definition in place of a name.
    """
    for label, value in (("STUDENT_ID", student_id), ("TERM", term)):
        if not isinstance(value, str | int) or isinstance(value, bool):
            raise InputTypeError(f'{label} must be text in quotes, such as {label} = "practice".')
        if not normalise(str(value)):
            raise InputError(f'{label} is empty. Fill it in, or use {label} = "practice".')
    notebook = sys._getframe(1).f_globals
    sheet = from_definition(name) if isinstance(name, dict) else load(name, edition)
    return Homework(sheet, str(student_id).strip(), str(term).strip(), notebook)

"""The `hw` object of a homework notebook: statements, data, checks, hints and the total."""

import sys
from collections import Counter
from collections.abc import Mapping
from contextlib import nullcontext
from types import SimpleNamespace
from typing import Any

from nmcourse.homework import marking
from nmcourse.homework.display import Feedback, Text, Total
from nmcourse.homework.sheets import Sheet, load
from nmcourse.homework.task import Task, TaskMark
from nmcourse.homework.variants.draws import normalise
from nmcourse.homework.variants.exact import as_floats
from nmlib.errors import InputError, InputTypeError

SELF_CHECK = "self-check"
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
        """A task's numbers as floats and arrays. `f` can be called; `f.formula` is its text."""
        data = self._variant(self._task(key))
        return SimpleNamespace(**{name: as_floats(value) for name, value in data.items()})

    def check(self, key: str) -> Feedback:
        """Mark a task and say where it first goes wrong."""
        return Feedback(self._mark(self._task(key)))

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
        return Total([self._mark(task) for task in self._tasks.values()], self._warnings())

    def _warnings(self) -> list[str]:
        used = {"STUDENT_ID": self._student_id, "TERM": self._term}
        warnings = [
            f"{name} has changed since the homework was started. Run the notebook from the top."
            for name, value in used.items()
            if normalise(str(self._namespace.get(name, value))) != normalise(value)
        ]
        if normalise(self._student_id) == "practice":
            warnings.append("These are the practice numbers. To hand in, use your own STUDENT_ID.")
        return warnings

    def _task(self, key: str) -> Task:
        if not isinstance(key, str) or key not in self._tasks:
            keys = ", ".join(f'"{known}"' for known in self._tasks)
            raise InputError(f"{self._name} has no task {key!r}. Its tasks are {keys}.")
        return self._tasks[key]

    def _variant(self, task: Task) -> dict[str, Any]:
        return self._sheet.variant(task, self._student_id, self._term)

    def _mark(self, task: Task) -> TaskMark:
        request = marking.request_for([task], SELF_CHECK)
        collected = marking.collect(request, self._namespace, nullcontext)
        who = self._student_id, self._term
        return marking.mark_task(self._sheet, task, *who, SELF_CHECK, collected)


def start(
    name: str, student_id: str | int = "practice", term: str | int = "practice", *, edition: int = 1
) -> Homework:
    """Open a homework. The ID and the term decide the numbers; case and spaces do not matter.

    `edition` says which tasks the notebook has, and is set by whoever wrote the notebook.
    """
    for label, value in (("STUDENT_ID", student_id), ("TERM", term)):
        if not isinstance(value, str | int) or isinstance(value, bool):
            raise InputTypeError(f'{label} must be text in quotes, such as {label} = "practice".')
        if not normalise(str(value)):
            raise InputError(f'{label} is empty. Fill it in, or use {label} = "practice".')
    notebook = sys._getframe(1).f_globals
    return Homework(load(name, edition), str(student_id).strip(), str(term).strip(), notebook)

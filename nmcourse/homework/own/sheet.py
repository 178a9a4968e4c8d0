"""From a definition, which is the plain data of a teacher's file, to a sheet of tasks."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from nmcourse.homework import sheets
from nmcourse.homework.own import problem
from nmcourse.homework.own.fields import Mistake, Table, choose_from
from nmcourse.homework.own.markup import as_markdown
from nmcourse.homework.own.own_task import OwnTask, own_task
from nmcourse.homework.task import Task

FORMAT = "nmlib-homework-1"
MOST_TASKS = 30
WORDING = ("title", "text", "points")  # these may change after a release: no answer depends on them
TAKEN = ("student", "name", "file", "score", "max_score", "status", "note", "comment")  # columns


@dataclass(frozen=True)
class OwnSheet(sheets.Sheet):
    """`borrowed` says, for the key of each of the course's tasks, its homework and key there."""

    title: str = ""
    text: str = ""
    definition: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)
    borrowed: dict[str, tuple[str, str]] = field(default_factory=dict, compare=False, repr=False)

    def __reduce__(self) -> Any:
        return from_definition, (self.definition,)

    @property
    def fingerprint(self) -> str:
        """The same for two definitions that set the same questions."""
        asked = [
            {key: value for key, value in task.items() if key not in WORDING}
            for task in self.definition["task"]
        ]
        texts = sorted(json.dumps(task, sort_keys=True) for task in asked)
        return hashlib.sha256(repr(texts).encode()).hexdigest()[:16]


def from_definition(definition: dict[str, Any]) -> OwnSheet:
    return _read(json.dumps(definition, default=lambda other: {"date": str(other)}))


@lru_cache(maxsize=8)
def _read(text: str) -> OwnSheet:
    data = json.loads(text)
    if (given := Table(data, ()).get("format", str, f'"{FORMAT}"')) != FORMAT:
        newer = " That needs a newer nmlib." * given.startswith(FORMAT[:-1])
        raise Mistake(("format",), f'This nmlib reads "{FORMAT}", not {given!r}.{newer}')
    top = Table(data, (), ("format", "name", "title", "text", "task"))
    name = top.name("name", "week5")
    if name in sheets.NAMES:
        raise top.mistake("name", f"{name} is one of the course's homeworks. Choose another name.")
    listed = data.get("task")
    if not isinstance(listed, list) or not 1 <= len(listed) <= MOST_TASKS:
        raise top.mistake("task", f"Give 1 to {MOST_TASKS} tasks, each under a line [[task]].")
    tasks: list[Task] = []
    borrowed = {}
    for number, entry in enumerate(listed):
        place = ("task", number)
        if "use" in Table(entry, place).data:
            table = Table(entry, place, ("use", "key", *WORDING))
            task, origin = _borrow(table)
            borrowed[task.key] = origin
        else:
            table = Table(entry, place, ("use", "key", *WORDING, *problem.KEYS, *OwnTask.KEYS))
            task = own_task(table)
        _check_apart(table, task, tasks)
        tasks.append(task)
    title, text = top.get("title", str, '"Week 5"', "") or name, top.get("text", str, '"…"', "")
    return OwnSheet(name, tuple(tasks), title=title, text=text, definition=data, borrowed=borrowed)


def _borrow(table: Table) -> tuple[Task, tuple[str, str]]:
    homework, _, key = table.get("use", str, '"hw03/maximum"').lower().partition("/")
    if homework not in sheets.NAMES:
        what = 'Name a homework and a task, as in "hw03/maximum".'
        raise table.mistake("use", f"{what} {choose_from(homework, sheets.NAMES)}")
    known = {task.key: task for task in sheets.latest(homework).tasks}
    if key not in known:
        names = [f"{homework}/{other}" for other in known]
        raise table.mistake(
            "use", f"There is no such task. {choose_from(f'{homework}/{key}', names)}"
        )
    task, text = known[key], as_markdown(table.get("text", str, '"…"', ""))
    return replace(
        task,
        key=table.name("key", "second_loop", key),
        title=table.get("title", str, '"A maximum"', "") or task.title,
        points=table.whole("points", 1, 100, task.points),
        statement=f"{text}\n\n{task.statement}".lstrip(),
    ), (homework, key)


def _check_apart(table: Table, task: Task, earlier: list[Task]) -> None:
    if task.key in TAKEN:
        raise table.mistake(
            "key", f"grades.csv has a column {task.key} already. Choose another key."
        )
    for number, other in enumerate(earlier, 1):
        if other.key == task.key:
            what = f'Task {number} has this key too. Set another, as in key = "{task.key}2".'
            raise table.mistake("key", what)
        if shared := sorted(set(task.names) & set(other.names)):
            raise Mistake(
                table.place,
                f"This and task {number} both keep an answer in {shared[0]}, so they cannot be in "
                "one notebook. Leave one out, or set it as a task of your own.",
            )

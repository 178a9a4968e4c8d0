"""All that grading needs: what to ask of a notebook, how to collect it, and what it earns."""

from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from nmcourse.homework import sheets
from nmcourse.homework.code.calls import call_all
from nmcourse.homework.code.code_task import CodeTask
from nmcourse.homework.plain import plain
from nmcourse.homework.sheets import NAMES
from nmcourse.homework.task import ChainTask, Task, TaskMark
from nmcourse.homework.variants.draws import normalise

__all__ = ["NAMES", "TaskInfo", "TaskMark", "collect", "mark", "normalise", "outline", "request"]

Guard = Callable[[str], AbstractContextManager[Any]]


@dataclass(frozen=True)
class TaskInfo:
    """A task as a mark sheet sees it. `kind` is "hand", "code" or "experiment"."""

    key: str
    title: str
    points: float
    kind: str
    names: tuple[str, ...]


def outline(name: str) -> list[TaskInfo]:
    """The tasks of a homework, in order."""
    return [TaskInfo(t.key, t.title, t.points, t.kind, t.names) for t in sheets.tasks(name)]


def request(name: str, student_id: str, term: str, secret: str) -> dict[str, Any]:
    """The variables to read and the calls to make, as plain JSON with no expected value.

    The calls depend on the secret alone, so a class marked with one secret meets the same cases.
    """
    return request_for(sheets.tasks(name), _graded(secret))


def request_for(tasks: list[Task], secret: str) -> dict[str, Any]:
    """The request for some tasks, with the cases of exactly this secret."""
    return {
        "variables": [name for t in tasks if isinstance(t, ChainTask) for name in t.names],
        "calls": [
            {
                "key": task.key,
                "function": task.function,
                "rounds": task.rounds,
                # Pairs, because the order of the arguments must survive any JSON writer.
                "cases": [[list(pair) for pair in c.given.items()] for c in task.cases(secret)],
            }
            for task in tasks
            if isinstance(task, CodeTask)
        ],
    }


def collect(request: dict[str, Any], namespace: Mapping[str, Any], guard: Guard) -> dict[str, Any]:
    """Read the answers and call the functions, in the student's process. Returns plain JSON."""
    answers = {name: plain(namespace[name]) for name in request["variables"] if name in namespace}
    calls: dict[str, list[Any]] = {}
    for job in request["calls"]:
        function = namespace.get(job["function"], ...)
        if function is not ...:
            outcomes = calls[job["key"]] = []
            with guard(job["key"]):
                call_all(function, [dict(c) for c in job["cases"]], job["rounds"], outcomes)
    return {"answers": answers, "calls": calls}


def mark(
    name: str,
    student_id: str,
    term: str,
    secret: str,
    collected: object,
    only: Collection[str] | None = None,
) -> list[TaskMark]:
    """Mark what `collect` returned, which is not trusted and may have any shape."""
    tasks = [task for task in sheets.tasks(name) if only is None or task.key in only]
    return [mark_task(name, task, student_id, term, _graded(secret), collected) for task in tasks]


def mark_task(
    name: str, task: Task, student_id: str, term: str, secret: str, collected: object
) -> TaskMark:
    """The mark of one task, with the cases of exactly this secret."""
    if isinstance(task, CodeTask):
        return task.mark(secret, _part(collected, "calls").get(task.key))
    assert isinstance(task, ChainTask)
    return task.mark(sheets.variant(name, task, student_id, term), _part(collected, "answers"))


def _graded(secret: str) -> str:
    """A label that no secret can make equal to the self-check's."""
    return f"graded:{secret}"


def _part(collected: object, name: str) -> dict[str, Any]:
    part = collected.get(name) if isinstance(collected, dict) else None
    return part if isinstance(part, dict) else {}

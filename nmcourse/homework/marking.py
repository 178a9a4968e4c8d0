"""All that grading needs: what to ask of a notebook, how to collect it, and what it earns."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from nmcourse.homework import sheets
from nmcourse.homework.code.calls import call_all
from nmcourse.homework.code.code_task import Case, CodeTask, solver_in
from nmcourse.homework.results import standing
from nmcourse.homework.sheets import NAMES, Sheet, latest, load
from nmcourse.homework.task import Task, TaskMark, for_display
from nmcourse.homework.variants.draws import normalise
from nmlib.views.feedback import to_html
from nmlib.working.plain import plain

__all__ = ["NAMES", "Sheet", "TaskInfo", "TaskMark", "latest", "load", "normalise"]

SELF_CHECK = "self-check"  # the secret of the cases that a student sees
Guard = Callable[[str], AbstractContextManager[Any]]


@dataclass(frozen=True)
class TaskInfo:
    """A task as a mark sheet sees it. `kind` is "hand", "code" or "experiment"."""

    key: str
    title: str
    points: float
    kind: str
    names: tuple[str, ...]


def outline(homework: str | Sheet) -> list[TaskInfo]:
    """The tasks of a sheet, in order. A name gives those of all its editions, at their most."""
    editions = [homework] if isinstance(homework, Sheet) else sheets.editions(homework)
    every = [task for sheet in editions[::-1] for task in sheet.tasks]
    most = {task.key: task for task in sorted(every, key=lambda task: task.points)}
    tasks = [most[key] for key in dict.fromkeys(task.key for task in every)]
    return [TaskInfo(t.key, t.title, t.points, t.kind, t.names) for t in tasks]


def total(homework: str | Sheet) -> float:
    """The points of a homework, which are the same in all its editions."""
    return sum(task.points for task in load(homework).tasks)


def statement(homework: str | Sheet, key: str, student_id: str, term: str) -> str:
    """A task's statement with a student's numbers, as Markdown with $LaTeX$."""
    sheet = latest(homework)
    task = next(task for task in sheet.tasks if task.key == key)
    return task.text(sheet.variant(task, student_id, term))


def request(homework: str | Sheet, student_id: str, term: str, secret: str) -> dict[str, Any]:
    """The variables to read and the calls to make, as plain JSON with no expected value.

    The calls depend on the secret alone, so a class marked with one secret meets the same cases.
    """
    return request_for(load(homework).tasks, _graded(secret))


@contextmanager
def drawing_cases(
    sheet: Sheet, secret: str, spread: Callable[..., Iterable[Any]]
) -> Iterator[None]:
    """Have the code tasks' cases drawn during the block, by a `map` over other processes."""
    tasks = [task for task in sheet.tasks if isinstance(task, CodeTask)]
    draw = partial(_cases_of_kind, sheet, _graded(secret))
    drawn = {task: spread(partial(draw, task.key), range(len(task.kinds))) for task in tasks}
    yield
    for task, kinds in drawn.items():
        task.cases(_graded(secret), kinds)


def _cases_of_kind(sheet: Sheet, secret: str, key: str, kind: int) -> list[Case]:
    task = next(t for t in sheet.tasks if t.key == key and isinstance(t, CodeTask))
    return task.draw_cases(task.kinds[kind], secret)


def request_for(tasks: Sequence[Task], secret: str) -> dict[str, Any]:
    """The request for some tasks, with the cases of exactly this secret."""
    return {
        "variables": [name for t in tasks if not isinstance(t, CodeTask) for name in t.names],
        "calls": [
            {
                "key": task.key,
                "function": task.function,
                "rounds": [case.rounds for case in task.cases(secret)],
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
            cases = list(zip(map(dict, job["cases"]), job["rounds"], strict=True))
            with guard(job["key"]):
                call_all(function, cases, outcomes)
    return {"answers": answers, "calls": calls}


def mark(
    homework: str | Sheet,
    student_id: str,
    term: str,
    secret: str,
    collected: object,
    only: Collection[str] | None = None,
) -> list[TaskMark]:
    """Mark what `collect` returned, which is not trusted and may have any shape."""
    sheet = load(homework)
    tasks = [task for task in sheet.tasks if only is None or task.key in only]
    return [mark_task(sheet, task, student_id, term, _graded(secret), collected) for task in tasks]


def feedback_html(mark: TaskMark, reveal: bool = True, picture: bool = True) -> str:
    """A task's feedback, without its title and points. `reveal` adds the right values."""
    return to_html(for_display(mark.marking), " ".join(standing(mark)), reveal, picture)


def solvers(collected: object) -> dict[str, str]:
    """The ready-made solvers that the answers called, by task."""
    found = {key: solver_in(outcomes) for key, outcomes in _part(collected, "calls").items()}
    return {key: solver for key, solver in found.items() if solver}


def mark_task(
    sheet: Sheet, task: Task, student_id: str, term: str, secret: str, collected: object
) -> TaskMark:
    """The mark of one task, with the cases of exactly this secret."""
    if isinstance(task, CodeTask):
        outcomes = _part(collected, "calls").get(task.key)
        return task.mark_calls(secret, outcomes, tell=secret == SELF_CHECK)
    return task.mark(sheet.variant(task, student_id, term), _part(collected, "answers"))


def _graded(secret: str) -> str:
    """A label that no secret can make equal to the self-check's."""
    return f"graded:{secret}"


def _part(collected: object, name: str) -> dict[str, Any]:
    part = collected.get(name) if isinstance(collected, dict) else None
    return part if isinstance(part, dict) else {}

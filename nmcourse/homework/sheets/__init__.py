"""The homeworks. Each module lists its tasks in `TASKS`."""

from functools import lru_cache
from importlib import import_module

from nmcourse.homework.task import Data, Task
from nmcourse.homework.variants.draws import Draws, normalise
from nmlib.errors import InputError

NAMES = ("hw01", "hw02", "hw03", "hw04", "hw05", "hw06")


def tasks(name: str) -> list[Task]:
    """The tasks of one homework."""
    if name not in NAMES:
        raise InputError(f"There is no homework {name!r}. Choose one of {', '.join(NAMES)}.")
    return list(import_module(f"{__name__}.{name}").TASKS)


@lru_cache(maxsize=64)
def variant(name: str, task: Task, student_id: str, term: str) -> Data:
    """One student's data for one task. No other task has any bearing on them."""
    return task.variant(Draws(name, task.key, normalise(term), normalise(student_id)))

"""The homeworks. Each module lists the tasks of each of its editions in `EDITIONS`."""

from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any

from nmcourse.homework.task import Data, Task
from nmcourse.homework.variants.draws import Draws, normalise
from nmlib.errors import InputError

NAMES = ("hw01", "hw02", "hw03", "hw04", "hw05", "hw06", "hw07", "hw08")


@dataclass(frozen=True)
class Sheet:
    """One edition of a homework. A notebook names its edition, so a later one costs it nothing."""

    name: str
    tasks: tuple[Task, ...]
    edition: int = 1

    def __reduce__(self) -> Any:
        return load, (self.name, self.edition)  # for another process, as rules cannot be pickled

    def variant(self, task: Task, student_id: str, term: str) -> Data:
        """One student's data for one task. No other task has any bearing on them."""
        return _variant(self.name, task, normalise(term), normalise(student_id))


def editions(name: str) -> list[Sheet]:
    """Every edition of a homework, the first first."""
    if name not in NAMES:
        raise InputError(f"There is no homework {name!r}. Choose one of {', '.join(NAMES)}.")
    listed = import_module(f"{__name__}.{name}").EDITIONS
    return [Sheet(name, tuple(tasks), number) for number, tasks in enumerate(listed, 1)]


def latest(homework: str | Sheet) -> Sheet:
    """The edition that is handed out today, or the sheet that is given."""
    return homework if isinstance(homework, Sheet) else editions(homework)[-1]


def load(name: "str | Sheet", edition: int = 1) -> Sheet:
    """The homework of this name, or the sheet that is given."""
    if isinstance(name, Sheet):
        return name
    known = editions(name)
    if type(edition) is not int or not 1 <= edition <= len(known):
        raise InputError(
            f"{name} has no edition {edition!r} here: the latest is {len(known)}. Leave the "
            "edition as your teacher set it. If you have, this notebook needs a newer nmlib."
        )
    return known[edition - 1]


@lru_cache(maxsize=64)
def _variant(name: str, task: Task, term: str, student_id: str) -> Data:
    return task.variant(Draws(name, task.key, term, student_id))

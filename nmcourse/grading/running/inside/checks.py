"""A notebook's `hw`, without the work that nobody will read.

The marks are computed outside, so of the self-checks only those of code are of any use: they show
that a function worked at that point of the notebook.
"""

import ast
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, ClassVar

from nmcourse.homework.code import calls, code_task
from nmcourse.homework.results import Total
from nmcourse.homework.session import Homework
from nmcourse.homework.task import Task, TaskMark
from nmlib.working.marking import without_diagnosis


class QuietHomework(Homework):
    opened: ClassVar[list[list[str]]] = []  # each one's name, ID, term, and version of the tasks

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        version = getattr(self._sheet, "fingerprint", str(self.edition))
        self.opened.append([self._name, self._student_id, self._term, version])
        self._passed: dict[str, tuple[TaskMark, dict[str, Any]]] = {}  # with the variables then

    def total_of_code(self) -> Total:
        marks = []
        for task in self._tasks.values():
            if task.key in self._passed:
                marks.append(self._passed[task.key][0])
            else:
                marks.append(self._mark(task) if task.kind == "code" else task.unanswered())
        return Total(marks, [])

    def _mark(self, task: Task) -> TaskMark:
        """A function that passed is not tried again until a variable has been set anew."""
        mark, then = self._passed.pop(task.key, (None, {}))
        now = {name: value for name, value in self._namespace.items() if name[:1] != "_"}
        if not mark or any(now.get(name) is not value for name, value in then.items()):
            with _verdict_only():
                mark = super()._mark(task)
        if task.kind == "code" and mark.status == "right":
            self._passed[task.key] = mark, now
        return mark


@contextmanager
def _verdict_only() -> Iterator[None]:
    """Name no slips, and do not watch for solvers: both are done when the answers are marked."""
    watching, slip_in = calls.watching, code_task.slip_in
    calls.watching, code_task.slip_in = lambda *_: nullcontext(), lambda *_: None  # type: ignore[assignment]
    try:
        with without_diagnosis():
            yield
    finally:
        calls.watching, code_task.slip_in = watching, slip_in


def lightened(statement: ast.stmt, names: dict[str, Any]) -> ast.stmt:
    """What to run for a statement of a cell. Only one such as `hw.show("a")` is changed."""
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name)) as method) as call):
            hw, given = names.get(name), [*call.args, *(word.value for word in call.keywords)]
            values = [value.value for value in given if isinstance(value, ast.Constant)]
            if type(hw) is not QuietHomework or len(values) < len(given):
                return statement
            task = hw._tasks.get(str(values[0])) if values else None
            if method.attr == "total" and not given:
                method.attr = "total_of_code"
            elif task and method.attr in ("show", "hint", "check" * (task.kind != "code")):
                return ast.copy_location(ast.Pass(), statement)
    return statement

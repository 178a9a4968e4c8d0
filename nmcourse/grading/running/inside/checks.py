"""A notebook's `hw`, without the work that nobody will read.

The marks are computed outside, so of the self-checks only those of code are of any use: they show
that a function worked at that point of the notebook. That matters only if it fails at the end, so a
first run is `hasty`: it puts them off, and notes the variables that each would have seen.
"""

import ast
import builtins
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np

from nmcourse.grading.running.inside.drawing import DRAWINGS, VIEWS
from nmcourse.homework.code import calls, code_task
from nmcourse.homework.results import Total
from nmcourse.homework.session import Homework
from nmcourse.homework.task import Task, TaskMark
from nmlib.working.examiner import without_diagnosis

Variables = dict[str, tuple[Any, bytes]]  # each with its contents, if those can change


class QuietHomework(Homework):
    opened: ClassVar[list[list[str]]] = []  # each one's name, ID, term, and version of the tasks
    hasty: ClassVar[bool] = False
    postponed: ClassVar[dict[str, Variables]] = {}  # by task, at its last self-check

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        version = getattr(self._sheet, "fingerprint", str(self.edition))
        self.opened.append([self._name, self._student_id, self._term, version])
        self._passed: dict[str, tuple[TaskMark, Variables]] = {}

    def data(self, key: str) -> SimpleNamespace:
        self._task(key)
        return _Undrawn(lambda: Homework.data(self, key))

    def postpone(self, key: str) -> None:
        self.postponed[key] = _variables(self._namespace)

    def total_of_code(self) -> Total | None:
        code = [task for task in self._tasks.values() if task.kind == "code"]
        if self.hasty:
            for task in code:
                self.postponed.setdefault(task.key, _variables(self._namespace))
            return None
        marks = {t.key: self._passed.get(t.key, [None])[0] or self._mark(t) for t in code}
        return Total([marks.get(key) or t.unanswered() for key, t in self._tasks.items()], [])

    def _mark(self, task: Task) -> TaskMark:
        """A function that passed is not tried again until a variable has changed."""
        mark, then = self._passed.pop(task.key, (None, {}))
        if not mark or has_changed(then, self._namespace):
            with _verdict_only():
                mark = super()._mark(task)
        if task.kind == "code" and mark.status == "right":
            self._passed[task.key] = mark, _variables(self._namespace)
        return mark


class _Undrawn(SimpleNamespace):
    """A task's numbers, which are drawn when they are first looked at."""

    def __init__(self, draw: Callable[[], SimpleNamespace]) -> None:
        super().__init__(_draw=draw)

    def __getattribute__(self, name: str) -> Any:
        own = super().__getattribute__("__dict__")
        if name != "__class__" and (draw := own.pop("_draw", None)):
            own |= vars(draw()) | own
        return super().__getattribute__(name)


def _variables(namespace: Any) -> Variables:
    found = {}
    for name, value in namespace.items():
        if name[:1] != "_" and name not in ("In", "Out"):
            found[name] = value, b""
            if type(value) in (list, dict, set, np.ndarray):
                with suppress(Exception):
                    found[name] = value, pickle.dumps(value)
    return found


def has_changed(then: Variables, namespace: Any) -> bool:
    """Whether a variable has been set anew or altered, or a new one hides a built-in name."""
    now = _variables(namespace)
    return any(hasattr(builtins, name) for name in now.keys() - then.keys()) or any(
        name not in now or now[name][0] is not value or now[name][1] != contents
        for name, (value, contents) in then.items()
    )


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
    """What to run for a statement of a cell. Only those that just show something are changed."""
    nothing = ast.copy_location(ast.Pass(), statement)
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name)) as method) as call):
            if QuietHomework.hasty and method.attr == "explore" and _shows(statement, names):
                calls_more = any(isinstance(n, ast.Call) for n in [*ast.walk(call)][1:])
                return statement if calls_more else nothing
            if (values := _constants(call, names)) is None:
                return statement
            task = names[name]._tasks.get(str(values[0])) if values else None
            if method.attr == "total" and not values:
                method.attr = "total_of_code"
            elif task and method.attr in ("show", "hint", "check" * (task.kind != "code")):
                return nothing
            elif task and method.attr == "check" and QuietHomework.hasty:
                method.attr, call.args, call.keywords = "postpone", [ast.Constant(task.key)], []
                ast.fix_missing_locations(statement)
        case ast.If(ast.Call(ast.Attribute(attr="passed")) as call, body, []):
            only_shows = all(_shows(line, names) for line in body)
            if QuietHomework.hasty and only_shows and _constants(call, names):
                return nothing
    return statement


def _constants(call: ast.Call, names: dict[str, Any]) -> list[Any] | None:
    """The arguments of a call such as `hw.show("a")`, if that is what it is."""
    given = [*call.args, *(word.value for word in call.keywords)]
    values = [value.value for value in given if isinstance(value, ast.Constant)]
    match call.func:
        case ast.Attribute(ast.Name(name)) if type(names.get(name)) is QuietHomework:
            return values if len(values) == len(given) else None
    return None


def _shows(statement: ast.stmt, names: dict[str, Any]) -> bool:
    """Whether it is `nm.explore(…)`, `display(nm.explore(…))`, `ax = nm.plot(…)` or the like."""
    match statement:
        case ast.Expr(ast.Call(ast.Name("display"), [shown], [])):
            return _shows(ast.Expr(shown), names)
        case ast.Expr(call) | ast.Assign([ast.Name("ax")], call):
            match call:
                case ast.Call(ast.Attribute(ast.Name(name), view)) if view in DRAWINGS + VIEWS:
                    return getattr(names.get(name), "__name__", "") == "nmlib"
    return False

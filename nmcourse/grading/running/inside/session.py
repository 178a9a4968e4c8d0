"""One submission's process: it carries out the runner's orders, one line of JSON at a time."""

import gc
import importlib
import json
import random
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

import nmlib.homework
from nmcourse.grading.running.inside import drawing
from nmcourse.grading.running.inside.bounds import Alarm, Sink, Stopped, restrict
from nmcourse.grading.running.inside.causes import blame
from nmcourse.grading.running.inside.checks import QuietHomework, has_changed
from nmcourse.grading.running.inside.shell import new_shell
from nmcourse.grading.running.limits import Limits
from nmcourse.homework import marking, session
from nmcourse.homework.results import Check, Total

Message = dict[str, Any]


def warm_up(homework: str | dict[str, Any]) -> None:
    """Do once what every notebook would do, so that the forked processes need not."""
    for module in ("numpy.random", "nmlib.methods.custom"):
        importlib.import_module(module)
    nmlib.homework.start(homework)


class Session:
    def __init__(self) -> None:
        drawing.put_off_drawing()
        self.shell = new_shell()
        self.alarm = Alarm()
        self.limits = Limits()
        self.screen = Sink(self.limits.output)
        self.send: Callable[[Message], None]
        session.Homework = QuietHomework  # type: ignore[misc, assignment]

    def serve(self, orders: int, replies: int) -> None:
        """Answer each order, such as {"do": "run", "code": ..., "seconds": ...}."""
        with open(orders, "rb") as incoming, open(replies, "wb") as outgoing:

            def send(message: Message) -> None:
                outgoing.write(json.dumps(message).encode() + b"\n")
                outgoing.flush()

            self.send = send
            for line in incoming:
                order = json.loads(line)
                send(getattr(self, order.pop("do"))(**order))

    def begin(self, limits: dict[str, Any], hasty: bool) -> Message:
        gc.freeze()
        gc.enable()
        QuietHomework.hasty = hasty
        self.limits = Limits(**limits)
        restrict(self.limits)
        self.screen.megabytes = self.limits.output
        sys.stdout = sys.stderr = self.screen
        sys.breakpointhook = lambda *args, **kwargs: None
        sys.path.append("")
        warnings.simplefilter("ignore")
        random.seed(0)  # the same notebook gets the same mark each time
        np.random.seed(0)
        return {}

    def run(self, code: str, seconds: float) -> Message:
        self.screen.written = 0
        drawing.waiting.clear()
        error: BaseException | None = None
        line = 0
        with self.alarm.after(seconds):
            error, line = self.shell.execute(code)
        if self.alarm.rang:
            return {"timeout": True, "line": line}
        if error is not None:
            return {"error": _describe(error), "line": line}
        value = getattr(self.shell.last_execution_result, "result", None)
        return {"shown": repr(value)} if type(value) in (QuietHomework, Check, Total) else {}

    def identify(self) -> Message:
        names = self.shell.user_ns
        typed = [names.get(name) for name in ("STUDENT_ID", "TERM")]
        return {
            "sheets": QuietHomework.opened[-100:],
            "typed": [str(value) if type(value) in (str, int) else "" for value in typed],
            "unchecked": [
                k for k, then in QuietHomework.postponed.items() if has_changed(then, names)
            ],
        }

    def blame(self, cells: list[str], failed: list[list[int]], tasks: dict[str, Any]) -> Message:
        lines = {index: line for index, line in failed}  # noqa: C416
        return {"causes": blame(cells, lines, tasks, self.shell.transform_cell)}

    def collect(
        self,
        request: dict[str, Any],
        tasks: dict[str, list[str]],
        without: list[str],
        seconds: float,
    ) -> Message:
        """Read the answers. `without` names functions that could not be stopped last time."""
        names = {name: value for name, value in self.shell.user_ns.items() if name not in without}
        for name in names.keys() & {name for answers in tasks.values() for name in answers}:
            with suppress(Exception):
                names[name] = drawing.real(names[name])
        stopped = []

        @contextmanager
        def guard(task: str) -> Iterator[None]:
            self.send({"task": task})
            self.screen.written = 0
            finished = False
            with self.alarm.after(seconds):
                yield
                finished = True
            if self.alarm.rang or not finished:
                stopped.append(task)

        return {"collected": marking.collect(request, names, guard), "stopped": stopped}


def _describe(error: BaseException) -> str:
    if isinstance(error, Stopped):
        return str(error)
    if isinstance(error, EOFError):
        return "input() has nobody to answer it"
    text = ""
    with suppress(Exception):
        text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text[:200]}".removesuffix(": ")

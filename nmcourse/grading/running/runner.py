"""Running one notebook from top to bottom within its limits, and bringing back plain data."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from nmcourse.grading.reading.decoding import tidy
from nmcourse.grading.reading.notebooks import Cell
from nmcourse.grading.running.channel import Channel, Died, OverLimit, Unresponsive
from nmcourse.grading.running.hosts import START_UP, Host
from nmcourse.grading.running.limits import Limits

GRACE = 2.0  # seconds that code gets to obey an interruption, before its process is killed
SHORTEST = 0.5  # seconds that a cell gets, however many before it ran out of time

# Given the sheets that a notebook started and its last STUDENT_ID and TERM, what to collect.
Ask = Callable[[list[list[str]], list[str]], dict[str, Any]]


@dataclass
class Failure:
    cell: Cell
    line: int
    reason: str
    timeout: bool = False

    def __str__(self) -> str:
        return f"{self.cell} stopped: {self.reason}"


@dataclass
class Outcome:
    """What came back. Only `collected` is still as the student's process sent it."""

    collected: object = None
    failures: dict[int, Failure] = field(default_factory=dict)  # by place among the code cells
    causes: dict[str, Failure] = field(default_factory=dict)  # by the task that depends on it
    stopped: set[str] = field(default_factory=set)  # tasks whose function ran out of time
    shown: list[Cell] = field(default_factory=list)  # with what their self-checks said in this run
    unchecked: set[str] = field(default_factory=set)  # tasks whose self-check might have differed


class Runner:
    """Runs a notebook. Code that has to be killed is left out of another try.

    A `hasty` run leaves out the self-checks, and the pictures that wait for them.
    """

    def __init__(
        self, cells: list[Cell], tasks: dict[str, list[str]], limits: Limits, hasty: bool = False
    ) -> None:
        self.cells, self.tasks, self.limits, self.hasty = cells, tasks, limits, hasty
        self._left = limits.total
        self._skipped: dict[int, Failure] = {}
        self._hung: set[str] = set()
        self._timeouts = 0

    def run(self, host: Host, ask: Ask) -> Outcome:
        """Raises Died, with the reason, if the notebook cannot be run to its end."""
        while True:
            left_out = len(self._skipped) + len(self._hung)
            try:
                with host.process() as channel:
                    channel.send("begin", limits=asdict(self.limits), hasty=self.hasty)
                    channel.receive(START_UP)
                    return self._attempt(channel, ask)
            except Unresponsive:
                if len(self._skipped) + len(self._hung) == left_out:
                    raise Died("the process stopped answering") from None
            except OverLimit:
                if len(self._skipped) + len(self._hung) == left_out:
                    raise

    def _allowance(self) -> float:
        """Seconds for the next piece of code.

        After a timeout it is a quarter of the time left at most, so that a run of endless loops
        leaves time for the answers below them.
        """
        share = self._left / 4 if self._timeouts else self._left * 3 / 4
        return min(self.limits.cell, max(share, SHORTEST))

    def _receive(self, channel: Channel, seconds: float) -> dict[str, Any]:
        started = time.monotonic()
        try:
            if self._left > 0:
                return channel.receive(min(seconds + GRACE, self._left))
        except Unresponsive:
            if time.monotonic() - started < self._left:
                raise
        finally:
            self._left -= time.monotonic() - started
        raise Died(f"it ran for more than {self.limits.total:g} s in all")

    def _attempt(self, channel: Channel, ask: Ask) -> Outcome:
        outcome = Outcome(failures=dict(self._skipped), stopped=set(self._hung))
        for index in range(len(self.cells)):
            if index not in self._skipped and (failure := self._run_cell(channel, index, outcome)):
                outcome.failures[index] = failure

        channel.send("identify")
        reply = self._receive(channel, self.limits.cell)
        sheets = [_texts(sheet, 4) for sheet in _part(reply, "sheets", list)]
        outcome.unchecked = set(map(_text, _part(reply, "unchecked", list)))
        request = ask(sheets, _texts(reply.get("typed"), 2))

        if outcome.failures:
            failed = [(index, failure.line) for index, failure in outcome.failures.items()]
            cells = [cell.code for cell in self.cells]
            channel.send("blame", cells=cells, failed=failed, tasks=self.tasks)
            causes = _part(self._receive(channel, self.limits.cell), "causes", dict)
            for task, index in causes.items():
                if isinstance(index, int) and index in outcome.failures:
                    outcome.causes[task] = outcome.failures[index]

        reply = self._collect(channel, request)
        outcome.collected = reply["collected"]
        outcome.stopped.update(map(_text, _part(reply, "stopped", list)))
        return outcome

    def _run_cell(self, channel: Channel, index: int, outcome: Outcome) -> Failure | None:
        cell, seconds = self.cells[index], self._allowance()
        too_long = f"it ran for more than {round(seconds, 1):g} s"
        channel.send("run", code=cell.code, seconds=seconds)
        try:
            reply = self._receive(channel, seconds)
            stopped = reply.get("timeout") or _text(reply.get("error")).startswith("MemoryError")
            if stopped and channel.excess(0.5):  # what it holds would starve the cells below it
                raise OverLimit("it filled the memory")
        except Unresponsive:
            self._timeouts += 1
            self._skipped[index] = Failure(cell, 0, too_long, timeout=True)
            raise
        except OverLimit as excess:
            self._skipped[index] = Failure(cell, 0, str(excess))
            raise
        except Died as death:
            raise Died(f"{death}, in {cell}") from None
        if reply.get("timeout"):
            self._timeouts += 1
            return Failure(cell, _part(reply, "line", int), too_long, timeout=True)
        if "error" in reply:
            return Failure(cell, _part(reply, "line", int), _text(reply["error"]))
        outcome.shown.append(replace(cell, result=_part(reply, "shown", str)[:5000], count=index))
        return None

    def _collect(self, channel: Channel, request: dict[str, Any]) -> dict[str, Any]:
        seconds = min(self.limits.cell, max(self._left / 4, SHORTEST))
        channel.send(
            "collect",
            request=request,
            tasks=self.tasks,
            without=[name for task in self._hung for name in self.tasks[task]],
            seconds=seconds,
        )
        task = ""
        while True:
            try:
                reply = self._receive(channel, seconds)
            except Unresponsive:
                if task in self.tasks:
                    self._hung.add(task)
                raise
            except Died as death:
                raise Died(f"{death}, while its answers were being read") from None
            if "collected" in reply:
                return reply
            task = _text(reply.get("task"))


def _part(message: dict[str, Any], key: str, kind: type) -> Any:
    """One field of a reply, or an empty one if it is not of the kind expected."""
    return message[key] if isinstance(message.get(key), kind) else kind()


def _text(value: object) -> str:
    return tidy(value[:300]) if isinstance(value, str) else ""


def _texts(values: object, count: int) -> list[str]:
    fits = isinstance(values, list) and len(values) == count
    return [_text(value) for value in values] if fits else [""] * count  # type: ignore[attr-defined]

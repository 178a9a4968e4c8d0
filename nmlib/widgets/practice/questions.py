"""What the form asks, and in what order, read from a method's working alone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nmlib.working.decisions import Choice, Operation
from nmlib.working.description import Line, Place, Values, Working
from nmlib.working.forms import Numbers
from nmlib.working.numbers import written
from nmlib.working.rules import BEFORE, CASES, CONSTANT, LOOK_UP, STACK, Expr


@dataclass(frozen=True)
class Question:
    """A line of iteration k. At a fork, the question is which of several lines comes next."""

    line: Line
    k: int
    rule: Expr  # the case of the line's rule that the decisions so far have led to
    asked: bool = True  # or it only copies what is in the table, and is filled in
    beside: bool = False  # it is the value at the point before it, and shares that row
    fork: tuple[Line, ...] = ()  # the last of these is where the working goes on in any case

    @property
    def place(self) -> Place:
        return self.line.key, self.k


def questions(working: Working, iterations: int) -> list[Question]:
    """All of them, along the path of the right working."""
    truth, valued = working.values(), set[str]()
    with np.errstate(all="ignore"):
        return [q for k in range(1, iterations + 1) for q in _Iteration(working, truth, k, valued)]


def decisions(working: Working, line: Line) -> list[str]:
    """What a line may say, if it is a decision."""
    if isinstance(line.form, Choice):
        return sorted(written(name) for name, _ in line.form.names)
    if isinstance(line.form, Operation):  # only those that the method has
        names = ("reflect", "expand", "contract_outside", "contract_inside", "shrink")
        return [written(name) for name in names if name in working.lines]
    return [] if isinstance(line.form, Numbers) else ["yes", "no"]


def named(rule: Expr) -> Iterator[Expr]:
    """The parts that a printed rule shows by name."""
    if rule.symbol:
        yield rule
    else:
        for part in rule.args:
            yield from named(part)


def points_of(line: Line) -> Expr | None:
    """The point or points at which a line gives the value of f, if that is what it does."""
    if line.family != "f":
        return None
    parts = (part for rule in (*line.also, line.rule) for part in named(rule))
    return next((part for part in parts if part.item != "f" and part.symbol != "g"), None)


class _Iteration:
    def __init__(self, working: Working, truth: Values, k: int, valued: set[str]) -> None:
        self.lines, self.n, self.truth, self.k = working.lines, working.n, truth, k
        self.working, self.valued = working, valued  # the points whose value is in the table
        self.ahead = [working.lines[key] for key in working.keys(k)]
        self.passed: list[str] = []
        self.settled = {line.key for line in self.ahead if not isinstance(line.form, Numbers)}
        self.tested = set[object]()

    def __iter__(self) -> Iterator[Question]:
        row = goal = None  # the line that began the last row, and the one that a fork led to
        dropped = set[str]()
        while self.ahead:
            if goal not in self.ahead and (fork := self._fork()):
                goal = next(filter(self._applies, fork))
                yield Question(goal, self.k, goal.rule, fork=fork)
            line = self.ahead.pop(0)
            if not self._applies(line):
                continue
            self.passed.append(line.key)
            where = points_of(line)
            at = None if where is None else where.item
            beside = bool(row and at == row.key)
            repeats = row is not None and line is not goal and self._repeats(line, row)
            if line.rule.op is CONSTANT or repeats or at in dropped:
                dropped.add(line.key)
                continue
            points = set() if where is None else self._points(where)
            copied = any(self._copies(line, rule) for rule in (line.rule, *line.also))
            asked = not (copied or (points and points <= self.valued))
            yield Question(line, self.k, self._narrowed(line.rule), asked, beside)
            row = row if beside else line
            self.valued |= points

    def _applies(self, line: Line) -> bool:
        return self.truth.applies((line.key, self.k))

    def _fork(self) -> tuple[Line, ...]:
        """The lines that could come next, if that turns on a test that no answer has settled."""
        options: dict[object, Line] = {}
        for line in self.ahead:
            when = line.when
            if when is None or (self._is_settled(when) and self._applies(line)):
                break
            ready = self._reads(when, line.rule).isdisjoint(later.key for later in self.ahead)
            if ready and self._reads(when) & set(self.passed[-1:]) and not self._is_settled(when):
                options.setdefault(self._test(when), line)
            elif not options and self._applies(line):
                break
        self.tested |= options.keys()
        parts = (
            part
            for option in options.values()
            if option.when is not None
            for part in option.when.walk()
        )
        self.settled |= {p.item for p in parts if p.op is LOOK_UP and self._is_hidden(p.item)}
        return (*options.values(), line) if options else ()

    def _test(self, when: Expr) -> object:
        """What tells one test from another."""
        return when.text(), frozenset(self._reads(when))

    def _is_hidden(self, key: str) -> bool:
        return key in self.lines and not self.lines[key].form

    def _reads(self, *rules: Expr) -> set[str]:
        """The lines of this iteration that rules rest on, short of the decisions made."""
        found = set[str]()
        for rule in rules:
            if rule.op is not LOOK_UP:
                found |= self._reads(*rule.args) if rule.op is not BEFORE else set()
            elif rule.item in self.lines and rule.item not in self.settled:
                hidden = self._is_hidden(rule.item)
                found |= self._reads(self.lines[rule.item].rule) if hidden else {rule.item}
        return found

    def _is_settled(self, test: Expr) -> bool:
        return not self._reads(test) or self._test(test) in self.tested

    def _narrowed(self, rule: Expr) -> Expr:
        if rule.op is not CASES:
            return rule
        for test, result in zip(rule.args[::2], rule.args[1::2], strict=False):
            if not self._is_settled(test):
                return rule
            if test.on(self.truth, self.k):
                return self._narrowed(result)
        return self._narrowed(rule.args[-1])

    def _copies(self, line: Line, rule: Expr) -> bool:
        """Whether a rule takes no arithmetic and no decision. Choosing a point is a decision."""
        if not isinstance(line.form, Numbers):  # an opening move is none of the usual choices
            return written(self.truth[line.key, self.k]) not in decisions(self.working, line)
        if not np.isfinite(self.truth[line.key, self.k]).all():  # where f has no value
            return True
        if rule.op is CASES and line.form.role == "point":
            return False
        rule = self._narrowed(rule)
        if rule.op is BEFORE:
            return self.k > 1 or self._copies(line, rule.args[0])
        if rule.op is LOOK_UP:
            return not self._is_hidden(rule.item)
        picks = rule.op in (CONSTANT, STACK) or re.fullmatch(r"\{0\}\[\w+\]", rule.op.shown)
        return bool(picks) and all(self._copies(line, part) for part in rule.args)

    def _repeats(self, line: Line, row: Line) -> bool:
        """Whether a line is only another name for the row above it."""
        return (
            self._reads(line.rule).intersection(self.passed) == {row.key}
            and line.form == row.form
            and np.array_equal(self.truth[line.key, self.k], self.truth[row.key, self.k])
        )

    def _points(self, where: Expr) -> set[str]:
        """Each point as text. A distance along a line is none: the next search has another line."""
        if where.role != "point" and self.n > 1:
            return set()
        return set(map(written, np.reshape(where.on(self.truth, self.k), (-1, self.n))))

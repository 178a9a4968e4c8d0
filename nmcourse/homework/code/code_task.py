"""The task that is answered with a function, which we call on cases that reach every branch."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

import numpy as np

from nmcourse.homework.code.calls import arguments
from nmcourse.homework.hand.chain import Chain, Slip, Working, slips_of
from nmcourse.homework.hand.forms import Numbers, Unreadable
from nmcourse.homework.plain import is_blank, one_line, plain, shown
from nmcourse.homework.task import RIGHT, WRONG, Data, Task, TaskMark
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.functions import Function

_TIE = 1e-6
_MAX_DRAWS = 20_000


@dataclass(frozen=True)
class Case:
    """Arguments as plain JSON, the branch that they reach, and the right result."""

    given: Data
    branch: str
    expected: Any


@dataclass(frozen=True, kw_only=True, eq=False)
class CodeTask(Task):
    """A function to write.

    `solve(work, *arguments)` returns the result, or yields `rounds` of them for a loop. It calls
    `work(**data)` to have the chain worked out, so the chain's slips are known for code as well.
    `branch(s)` names the case that the first such working meets; we keep `each` of every branch.
    """

    kind: str = "code"
    function: str
    chain: Chain
    draw: Callable[[Draws], Data]
    solve: Callable[..., Any]
    branch: Callable[[Any], str]
    branches: tuple[str, ...]
    each: int = 3
    rounds: int = 0
    any_order: bool = False  # the result is a set of vertices
    tolerance: float = 1e-6
    compares: bool = True  # the rule compares values of f, so a case must be free of ties
    ignore: tuple[Slip, ...] = ()  # slips of the chain that cannot change this task's result

    @property
    def names(self) -> tuple[str, ...]:
        return (self.function,)

    @property
    def slips(self) -> list[Slip]:
        """The slips that the cases are chosen to expose."""
        return [slip for slip in slips_of(self.chain) if slip not in self.ignore]

    def cases(self, secret: str) -> list[Case]:
        """The cases drawn from a secret, the smallest first."""
        return _cases(self, secret)

    def result(self, given: Data, slip: Slip | None = None) -> Any:
        """What a function with this slip, or with none, gives."""
        return self._solved(given, lambda **data: Working(self.chain, data, slip), lambda f: f)

    def mark(self, secret: str, outcomes: Any) -> TaskMark:
        """Full marks if every case is right, half if one known slip explains them all."""
        if not isinstance(outcomes, list):
            return self.unanswered()
        cases = self.cases(secret)
        found = [outcome if isinstance(outcome, dict) else {} for outcome in outcomes[: len(cases)]]
        if found and all("value" in o and o["value"] != [] and is_blank(o["value"]) for o in found):
            return self.unanswered()
        pairs = list(zip(cases, found + [{}] * len(cases), strict=False))
        failed = [(c, o) for c, o in pairs if not self._same(o.get("value"), c)]
        if not failed:
            return self.marked(1, [f"{RIGHT} {self.function}: right on all {len(cases)} cases."])
        lines = [
            f"{WRONG} {self.function}: not right on {len(failed)} of {len(cases)} cases.",
            *self._report(*failed[0]),
        ]
        for slip in self.slips:
            if all(self._same(o.get("value"), c, slip) for c, o in pairs):
                lines.append(f"Likely slip: {slip.title}. {slip.advice}")
                return self.marked(0.5, lines, (slip.title,))
        return self.marked(0, lines)

    def _solved(self, given: Data, work: Callable[..., Working], wrap: Callable[..., Any]) -> Any:
        with np.errstate(all="ignore"):
            result = self.solve(work, *arguments(given, wrap).values())
            return list(islice(result, self.rounds)) if self.rounds else result

    def _same(self, value: Any, case: Case, slip: Slip | None = None) -> bool:
        """Whether a plain value is what a function with this slip, or with none, gives."""
        expected = self.result(case.given, slip) if slip else case.expected
        if not self.rounds:
            return self._close(value, expected)
        return any(
            len(yours) == len(expected) and all(map(self._close, yours, expected))
            for yours in self._readings(value, case)
        )

    def _readings(self, value: Any, case: Case) -> list[list[Any]]:
        """The iterates of a loop which, as under @nm.method, may have yielded its start first."""
        if not isinstance(value, list):
            return []
        start = np.array(list(case.given.values())[1], dtype=float)
        skips = (0, 1) if value and self._close(value[0], start) else (0,)
        return [value[skip : skip + self.rounds] for skip in skips]

    def _close(self, value: Any, expected: Any) -> bool:
        try:
            found = Numbers(np.shape(expected)).read(value)
        except Unreadable:
            return False
        room = self.tolerance * max(1, np.abs(expected).max())
        if not self.any_order:
            return bool(np.abs(found - expected).max() <= room)
        near = np.abs(found[:, None] - expected[None]).max(axis=2) <= room
        return bool(near.any(axis=0).all() and near.any(axis=1).all())

    def _report(self, case: Case, outcome: Data) -> list[str]:
        typed = [
            f"np.array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
            for value in arguments(case.given, lambda f: f).values()
        ]
        if self.rounds:  # under @nm.method, options go by name
            typed[2:] = [f"{name}={value}" for name, value in list(case.given.items())[2:]]
        return [
            f"The smallest case that fails ({case.branch}):",
            f"    {self.function}({', '.join(typed)})",
            self._difference(outcome, case),
        ]

    def _difference(self, outcome: Data, case: Case) -> str:
        if isinstance(outcome.get("error"), str):
            return f"Your function {one_line(outcome['error'])}."
        if "value" not in outcome:
            return "Your function did not finish in time."
        value, expected = outcome["value"], case.expected
        if not self.rounds:
            return f"Your function returned {shown(value)}; expected {shown(plain(expected))}."
        if not isinstance(value, list):
            return f"Your function yielded {shown(value)}."
        value = self._readings(value, case)[-1]
        for k, (yours, ours) in enumerate(zip(value, expected, strict=False), 1):
            if not self._close(yours, ours):
                return f"Iteration {k} yielded {shown(yours)}; expected {shown(plain(ours))}."
        if len(value) < len(expected):
            return f"Your loop ended after {len(value)} iterations, which is too soon."
        return f"Your loop went on after iteration {len(expected)}, where it should have ended."


@lru_cache(maxsize=64)
def _cases(task: CodeTask, secret: str) -> list[Case]:
    """Draw until every branch has its cases and every known slip fails at least one."""
    draws = Draws("cases", task.key, task.function, secret)
    needed = Counter(dict.fromkeys(task.branches, task.each))
    hidden = task.slips
    cases = []
    for _ in range(_MAX_DRAWS):
        case = _drawn(task, draws, +needed or task.branches)
        if case is None:
            continue
        right = [plain(v) for v in case.expected] if task.rounds else plain(case.expected)
        unseen = [slip for slip in hidden if task._same(right, case, slip)]
        if needed[case.branch] > 0 or len(unseen) < len(hidden):
            cases.append(case)
            needed[case.branch] -= 1
            hidden = unseen
        if not +needed and not hidden:
            return sorted(cases, key=_size)
    raise RuntimeError(f"No case of {task.key} reaches {[*+needed, *hidden]}.")


def _drawn(task: CodeTask, draws: Draws, wanted: Any) -> Case | None:
    """A new case, unless its branch is not wanted or a tie in f could be broken either way."""
    given = {k: vars(v) if isinstance(v, Function) else v for k, v in task.draw(draws).items()}
    seen: dict[bytes, float] = {}
    branches: list[str] = []

    def work(**data: Any) -> Working:
        working = Working(task.chain, data)
        if not branches:
            branches.append(task.branch(working))
            if branches[0] not in wanted:
                raise _Unwanted
        return working

    try:
        expected = task._solved(given, work, lambda f: _Watched(f, seen))
    except _Unwanted:
        return None
    tied = task.compares and any(b - a < _TIE for a, b in pairwise(sorted(seen.values())))
    return None if tied else Case(given, branches[0], expected)


class _Unwanted(Exception):
    """Drops a case as soon as its branch is known."""


class _Watched:
    """A function that keeps its value at every point."""

    def __init__(self, function: Function, seen: dict[bytes, float]) -> None:
        self.function, self.seen, self.gradient = function, seen, function.gradient

    def __call__(self, x: Any) -> float:
        key = (x + 0.0).tobytes()
        if key not in self.seen:
            self.seen[key] = self.function(x)
        return self.seen[key]


def _size(case: Case) -> tuple[int, float]:
    numbers = np.concatenate([np.ravel(v) for k, v in case.given.items() if k != "f"])
    return len(numbers), np.abs(numbers).sum()

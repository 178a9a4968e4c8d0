"""The task that is answered with a function, which we call on cases of several kinds."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import Any

import numpy as np

from nmcourse.homework.code.calls import arguments
from nmcourse.homework.code.cases import Kind
from nmcourse.homework.code.slips import Trial, slip_in
from nmcourse.homework.task import Data, Task, TaskMark
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.functions import Function
from nmlib.working.description import Working
from nmlib.working.forms import Numbers
from nmlib.working.function import minimand
from nmlib.working.plain import Unreadable, is_blank, one_line, plain, shown
from nmlib.working.records import Answer, Marking
from nmlib.working.rivals import Rival, listed

_MAX_DRAWS = 100_000


@dataclass(frozen=True, eq=False)
class Case:
    """Arguments as plain JSON, why they were chosen, and the right result."""

    given: Data
    kind: str
    situation: str
    expected: Any
    rounds: int
    unit: float
    traceable: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class CodeTask(Task):
    """A function to write. It must return what `answer` does, or yield the same for `rounds`.

    `working` has a description from `nmlib.working` that takes the same arguments, and the key of
    the line that is the result. It serves only to name mistakes.
    """

    kind: str = "code"
    function: str
    answer: Callable[..., Any]
    kinds: tuple[Kind, ...]
    working: tuple[Callable[..., Working], str] | None = None
    rounds: int = 0
    any_order: bool = False  # the result is a set of vertices
    tolerance: float = 1e-6
    relative: bool = True  # the tolerance grows with the result

    @property
    def names(self) -> tuple[str, ...]:
        return (self.function,)

    @property
    def shares(self) -> list[str]:
        """The names of the kinds of case."""
        return list(dict.fromkeys(kind.name for kind in self.kinds))

    def text(self, data: Data) -> str:
        kinds = "; ".join(self.shares)
        return (
            f"{super().text(data)}\n\n*Each of these kinds of case earns an equal share of the "
            f"points, if all its cases are right: {kinds}. A ready-made solver earns nothing.*"
        )

    def cases(self, secret: str, drawn: Iterable[list[Case]] | None = None) -> list[Case]:
        """The cases of a secret, kind by kind, which other processes may have `drawn`."""
        if not (kept := _kept_cases(self, secret)):
            drawn = drawn or (self.draw_cases(kind, secret) for kind in self.kinds)
            kept += [case for kind in drawn for case in kind]
        return kept

    def draw_cases(self, kind: Kind, secret: str) -> list[Case]:
        """Those of one kind, the simplest first."""
        return sorted(_drawn(self, kind, secret), key=_size)

    def mark_calls(self, secret: str, outcomes: Any, tell: bool = False) -> TaskMark:
        """Each kind of case that is right throughout earns an equal share.

        With `tell`, the feedback's own words give the right result of a case that fails.
        """
        if not isinstance(outcomes, list):
            return self.unanswered()
        cases = self.cases(secret)
        found = [outcome if isinstance(outcome, dict) else {} for outcome in outcomes[: len(cases)]]
        if found and all("value" in o and o["value"] != [] and is_blank(o["value"]) for o in found):
            return self.unanswered()
        if solver := solver_in(found):
            told = f"It calls {solver}, so it will not count. Write the steps yourself."
            return self.marked(Marking([Answer(self.function, 1, "wrong", detail=told)]))
        pairs = list(zip(cases, found + [{}] * len(cases), strict=False))
        failed = [(c, o) for c, o in pairs if not self._passes(c, o)]
        slip = self._slip(pairs, failed)
        answers = []
        for kind in self.shares:
            answer = Answer(self.function, 1, "right", label=kind)
            for case, outcome in [pair for pair in failed if pair[0].kind == kind][:1]:
                detail, right = self._difference(outcome, case)
                detail += f"; expected {shown(right)}." if tell and right is not None else "."
                detail += f" In this case, {case.situation}." if case.situation else ""
                answer = replace(answer, outcome="wrong", slip=slip, detail=detail, expected=right)
                answer = replace(answer, worked=self._call(case), own=True)
            answers.append(answer)
        notes = [next(a.detail for a in answers if a.detail)] if slip else []
        return self.marked(Marking(answers, notes))

    def agrees(self, value: Any, case: Case) -> bool:
        """Whether a plain value is the right result."""
        if not self.rounds:
            return self._close(value, case.expected, case)
        right, close = case.expected, partial(self._close, case=case)
        return any(
            len(yours) == len(right)
            and (self._matches(yours, right, case) or all(map(close, yours, right)))
            for yours in self._readings(value, case)
        )

    def _passes(self, case: Case, outcome: Data) -> bool:
        return self.agrees(outcome.get("value"), case)

    def _idles(self, case: Case, outcome: Data) -> bool:
        """Whether the function only hands its start back."""
        start = _start(case)
        return self._passes(replace(case, expected=[start] * case.rounds or start), outcome)

    def _readings(self, value: Any, case: Case) -> list[list[Any]]:
        """The iterates of a loop which, as under @nm.method, may have yielded its start first."""
        if not isinstance(value, list):
            return []
        skips = (0, 1) if value and self._close(value[0], _start(case), case) else (0,)
        return [value[skip : skip + case.rounds] for skip in skips]

    def _matches(self, value: Any, expected: Any, case: Case) -> bool:
        """The usual case: the right numbers in the right order, which need no reading."""
        with suppress(ValueError):
            found, right = np.array(value), np.array(expected)
            if found.dtype == float and found.shape == right.shape:
                return bool((abs(found - right) <= self.tolerance * case.unit).all())
        return False

    def _close(self, value: Any, expected: Any, case: Case) -> bool:
        if self._matches(value, expected, case):
            return True
        try:
            found = Numbers(np.shape(expected)).read(value)
        except Unreadable:
            return False
        room = self.tolerance * max(case.unit, np.abs(expected).max() * self.relative)
        if not self.any_order:
            return bool(np.abs(found - expected).max() <= room)
        rows = expected.tolist()
        near = [[max(map(_gap, a, b)) <= room for b in rows] for a in found.tolist()]
        return all(map(any, near)) and all(map(any, zip(*near, strict=True)))

    def _slip(self, pairs: list[tuple[Case, Data]], failed: list[tuple[Case, Data]]) -> str | None:
        """A mistake that gives the same as the function in every traceable case."""
        pairs = [pair for pair in pairs if pair[0].traceable]
        fails = any(pair in failed for pair in pairs)
        if not self.working or not fails or all(self._idles(*pair) for pair in pairs):
            return None
        pairs.sort(key=lambda pair: pair not in failed)  # a failure rules out most rivals
        describe, key = self.working

        def trial(case: Case, outcome: Data) -> Trial:
            def agrees(result: Callable[[int], Any]) -> bool:
                results = [result(k + 1) for k in range(self.rounds or 1)]
                expected = results if self.rounds else results[0]
                return self._passes(replace(case, expected=expected), outcome)

            return *_working(describe, case), agrees

        with np.errstate(all="ignore"):
            return slip_in(key, [partial(trial, *pair) for pair in pairs])

    def _call(self, case: Case) -> str:
        """The case as a line to paste."""
        typed = [
            f"np.array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
            for value in arguments(case.given).values()
        ]
        if self.rounds:  # under @nm.method, options go by name
            typed[2:] = [f"{name}={value}" for name, value in list(case.given.items())[2:]]
        return f"{self.function}({', '.join(typed)})"

    def _difference(self, outcome: Data, case: Case) -> tuple[str, Any]:
        """What the function did, and the plain value that it should have given there."""
        if isinstance(outcome.get("error"), str):
            return f"Your function {one_line(outcome['error'])}", None
        if "value" not in outcome:
            return "Your function did not finish", None
        value, right = outcome["value"], case.expected
        if not self.rounds:
            return f"Your function returned {shown(value)}", plain(right)
        if not isinstance(value, list):
            return f"Your function yielded {shown(value)}", None
        value = self._readings(value, case)[-1]
        for k, (yours, ours) in enumerate(zip(value, right, strict=False), 1):
            if not self._close(yours, ours, case):
                return f"Iteration {k} yielded {shown(yours)}", plain(ours)
        if len(value) < len(right):
            return f"Your loop ended before iteration {len(value) + 1}, which is too soon", None
        return f"Your loop went on after iteration {len(right)}, where it should have ended", None


def _gap(a: float, b: float) -> float:
    return abs(a - b)


def solver_in(outcomes: Any) -> str:
    """The ready-made solver that a function was seen to call, if any."""
    found = outcomes if isinstance(outcomes, list) else []
    names = (outcome.get("solver") for outcome in found if isinstance(outcome, dict))
    return next((one_line(name, 80) for name in names if isinstance(name, str)), "")


@lru_cache(maxsize=256)
def _working(describe: Callable[..., Working], case: Case) -> tuple[Working, list[Rival]]:
    """A case's working and its known mistakes, which serve a whole class."""
    given = arguments(case.given, lambda f: minimand(f.formula, _dimension(case)))
    leading = [given.pop(name) for name in list(given)[:2]]
    working = describe(*leading, **given)
    return working, listed(working)


@lru_cache(maxsize=64)
def _kept_cases(task: CodeTask, secret: str) -> list[Case]:
    """Empty until they are first asked for."""
    return []


def _drawn(task: CodeTask, kind: Kind, secret: str) -> Iterator[Case]:
    """A case for each situation of a kind."""
    draws = Draws("cases", task.function, kind.name, secret)
    wanted, rounds = list(kind.situations), kind.rounds or task.rounds
    for _ in range(_MAX_DRAWS):
        given = {k: vars(v) if isinstance(v, Function) else v for k, v in kind.draw(draws).items()}
        situation = next(filter(kind.meets(*arguments(given).values()), wanted), None)
        if situation is None:
            continue
        values: dict[bytes, float] = {}
        with np.errstate(all="ignore"):
            expected = task.answer(*arguments(given, partial(_Watched, seen=values)).values())
            expected = list(islice(expected, rounds)) if rounds else expected
        if kind.ties or all(b - a > kind.gap for a, b in pairwise(sorted(values.values()))):
            yield Case(given, kind.name, situation, expected, rounds, kind.unit, kind.traceable)
            wanted.remove(situation)
            if not wanted:
                return
    raise RuntimeError(f"No case of {task.key} reaches {wanted}.")


class _Watched:
    """A function that keeps its value at every point."""

    def __init__(self, function: Function, seen: dict[bytes, float]) -> None:
        self.function, self.seen, self.gradient = function, seen, function.gradient

    def __call__(self, x: Any) -> float:
        key = (x + 0.0).tobytes()
        if key not in self.seen:
            self.seen[key] = self.function(x)
        return self.seen[key]


def _dimension(case: Case) -> int:
    return int(np.atleast_1d(list(case.given.values())[1]).shape[-1])


def _start(case: Case) -> Any:
    return np.array(next(v for name, v in case.given.items() if name != "f"), dtype=float)


def _size(case: Case) -> tuple[int, float]:
    numbers = np.concatenate([np.ravel(v) for k, v in case.given.items() if k != "f"])
    return len(numbers), np.abs(numbers).sum()

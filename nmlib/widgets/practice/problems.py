"""Draw problems that are fair to work by hand, each meeting other cases than those before it."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import Any

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.loop.run import Run
from nmlib.methods.loop.solver import Method
from nmlib.problem.objective import as_function, dimension
from nmlib.views.landscape import Ground
from nmlib.widgets.practice.questions import questions
from nmlib.working.description import Working
from nmlib.working.fair import unfair
from nmlib.working.forms import Numbers
from nmlib.working.runs import working_of

ITERATIONS = 2  # unless max_iter is given
_LONG = 50  # questions; a drawn problem with more has only one iteration
_TRIES, _ENOUGH = 60, 18  # problems to try, and fair ones to choose among
_LARGE = 100  # a value of f above this is awkward
_FRIENDLY = 20  # the largest denominator of a friendly coordinate


class Problems:
    """`met` counts how often each decision and each optional line has come up."""

    def __init__(self, method: Method, options: dict[str, Any]) -> None:
        self.method, self.options = method, options
        self.random, self.met = Random(), Counter[Any]()
        self._last: set[Any] = set()
        self._counts = [options["max_iter"]] if "max_iter" in options else [ITERATIONS, 1]

    def next(self, f: Any = None, start: Any = None) -> Run:
        """A run of a fair problem, with whichever of f and the start is not given drawn afresh."""
        if f is not None and start is not None:
            return self.method.solve(f, start, {"max_iter": ITERATIONS} | self.options)
        shapes = self._shapes(f, start)
        for count in self._counts:
            if found := list(self._fair(f, start, shapes, count, count == self._counts[-1])):
                self._counts = self._counts[self._counts.index(count) :]
                run, self._last, _ = min(found, key=lambda each: self._staleness(*each[1:]))
                self.met.update(self._last)
                return run
        raise InputError(
            "No problem that is fair to work by hand was found with these options. Ask for fewer "
            'iterations, as in max_iter=1, or give both f and start, as in "x1^2 + 2*x2^2", (3, 1).'
        )

    def _staleness(self, cases: set[Any], awkward: int) -> tuple[Any, ...]:
        times = [self.met[case] for case in cases]
        return awkward, cases == self._last, min(times), -times.count(min(times)), sum(times)

    def _shapes(self, f: Any, start: Any) -> tuple[int, ...]:
        """The shape of a start that the method takes: vertices, a point, or an interval."""
        if start is not None:
            return self.method.read_start(start).shape
        n = dimension(as_function(f)) if f is not None else None
        n = n or (len(step) if isinstance(step := self.options.get("step"), tuple | list) else 0)
        shapes = [(n + 1, n), (n,)] if n else [(3, 2), (2,), (2, 1), (1,)]
        errors = []
        for shape in shapes:
            text = self._formula(shape[-1], False) if f is None else f
            try:
                corners = (
                    1 + np.eye(shape[0], shape[-1], k=-1) if len(shape) > 1 else np.ones(shape)
                )
                run = self.method.solve(text, corners, self.options | {"max_iter": 1})
            except InputError as error:
                errors.append(error)
                continue
            if len(shape) == 1 or not self._builds_its_own(run):
                return shape
        raise errors[min(1, len(errors) - 1)]

    def _builds_its_own(self, run: Run) -> bool:
        """Whether the working, or an option, says how far apart the first vertices lie."""
        return "step" in self.options or "step" in working_of(run).data

    def _fair(
        self, f: Any, start: Any, shape: tuple[int, ...], count: int, last_resort: bool
    ) -> Iterator[tuple[Run, set[Any], int]]:
        """Fair problems, each with its cases, and with how awkward its numbers are."""
        found = 0.0
        for attempt in range(_TRIES * (10 if last_resort else 1)):
            curved = f is None and (shape[-1] == 1 or attempt % 2 == 1)
            options = {"eps": self.random.choice([0.1, 0.3, 0.6, 1.2])} | self.options
            try:
                run = self.method.solve(
                    self._formula(shape[-1], curved) if f is None else f,
                    self._start(shape) if start is None else start,
                    options | {"max_iter": count},
                )
            except InputError:  # vertices in a line, or a start where f has no value
                continue
            working = working_of(run)
            if run.nit < count or (curved and _needs_roots(working)):
                continue
            if not last_resort and sum(q.asked for q in questions(working, count)) > _LONG:
                continue
            if unfair(working, count) or not _holds_minimum(run):
                continue
            tried = [
                abs(point.fun)
                for step in (run.initial, *run.steps)
                for point in (step, *step.tried)
            ]
            awkward = bool(unfair(working, count, denominator=_FRIENDLY)) + (max(tried) > _LARGE)
            awkward += curved and shape[-1] > 1 and "hessian" not in working.lines
            yield run, _cases(working, count), awkward
            found += 1 / (1 + 2 * awkward)
            if found >= _ENOUGH or attempt >= _TRIES:
                return

    def _start(self, shape: tuple[int, ...]) -> Any:
        """Small whole numbers, away from the origin. Vertices are near one another."""
        first = np.array(self.random.choices([-3, -2, -1, 1, 2, 3], k=shape[-1]), dtype=float)
        if len(shape) == 1:
            return first
        gaps = [-2, -1, 0, 1, 2] if shape[-1] > 1 else [-5, -4, 4, 5]
        rest = [first + self.random.choices(gaps, k=shape[-1]) for _ in range(shape[0] - 1)]
        return np.array([first, *rest]) if all(x.any() for x in rest) else self._start(shape)

    def _formula(self, n: int, curved: bool) -> str:
        """A tilted bowl with small whole coefficients; if `curved`, with a fourth power too."""
        pick = self.random.choice
        names = [f"x{i + 1}" for i in range(n)] if n > 1 else ["x"]
        squares = {f"{x}^2": pick([1, 1, 2, 2, 3, 4]) for x in names}
        terms = {}
        if curved:
            x = pick(names)
            terms[f"{x}^4"], squares[f"{x}^2"] = (
                1,
                pick([-6, -4, -3, -2, 0, 1, 2] if n > 1 else [0, 1, 2]),
            )
        terms |= squares
        for x, y in pairwise(names):
            limit = min(2, max(1, squares[f"{x}^2"] * squares[f"{y}^2"])) if n == 2 else 1
            terms[f"{x}*{y}"] = pick([-limit, -1, 1, limit])
        terms |= {x: pick([-8, -6, -4, -3, -2, -1, 0, 0, 1, 2, 3, 4, 6]) for x in names}
        sign = -1 if self.options.get("maximize") else 1
        text = " ".join(
            f"{'-' if sign * c < 0 else '+'} {f'{abs(c)}*' * (abs(c) != 1)}{term}"
            for term, c in terms.items()
            if c
        )
        return text[2:] if text[0] == "+" else "-" + text[2:]


def _cases(working: Working, count: int) -> set[Any]:
    """The lines that a working has, and its decisions."""
    truth = working.values()
    return {
        key if isinstance(working.lines[key].form, Numbers) else (key, truth[key, k])
        for k in range(1, count + 1)
        for key in working.keys(k)
        if truth.applies((key, k))
    }


def _holds_minimum(run: Run) -> bool:
    """Whether there is a way to go to the minimum, and an interval has it well inside."""
    if not hasattr(run.initial, "interval"):
        far = run.method(run.f, run.start, **run.options | {"max_iter": 8})
        return bool(np.abs(far.x - run.initial.x).max() > 0.3)
    ground = Ground(run.f, run.x, -1 if run.options["maximize"] else 1)
    return bool(2 < ground.flat(np.linspace(run.start[0], run.start[1], 21))[:, 1].argmin() < 18)


def _needs_roots(working: Working) -> bool:
    """Whether a line search is on a polynomial above the second degree: no task for a pencil."""
    forms = (line.form for line in working.lines.values())
    return any(
        isinstance(form, Numbers) and form.polynomial and form.shape[0] > 3 for form in forms
    )

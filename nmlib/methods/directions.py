"""What the methods that search along a set of directions have in common."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from nmlib.methods.line_search import Line, Sample, minimise
from nmlib.methods.loop.run import Step
from nmlib.methods.loop.ties import Levelled
from nmlib.problem.objective import Objective, Trial
from nmlib.problem.vectors import Array, norm


class Search(NamedTuple):
    """One line search: it went `t` times `direction`, to x, where f is `fun`.

    `name` is "e" for an axis, "d" for one of the method's own directions, or "move" for the total
    move; the first two are followed by their number, as in "d2".
    """

    name: str
    direction: Array
    t: float
    x: Array
    fun: float


@dataclass(slots=True, eq=False, kw_only=True)
class DirectionStep(Step):
    """The line `searches` of one iteration, and the `directions` for the next.

    `dropped` is the index of the direction that the total move replaced, if any.
    """

    searches: tuple[Search, ...]
    direction_set: tuple[Array, ...]
    dropped: int | None

    @property
    def directions(self) -> Array:
        return np.array(self.direction_set)

    def negated(self) -> Self:
        searches = tuple(search._replace(fun=0.0 - search.fun) for search in self.searches)
        return replace(Step.negated(self), searches=searches)


class Walker:
    """A point that moves by line searches, and remembers those of the present iteration."""

    def __init__(self, f: Objective, start: Array, step: float, eps: float) -> None:
        self.f = Levelled(f, start)
        _, self.x, self.fun = self.f.at("start", start)
        self.axes = list(np.eye(len(start)))
        self.origin, self.searches = start, list[Search]()
        self._step = self._reach = step
        self._tolerance = min(eps, 1e-6) / 10  # a coarse ε must not make the searches inexact

    @property
    def move(self) -> Array:
        """The total move of this iteration so far."""
        return self.x - self.origin

    def search(
        self, name: str, direction: Array, how: Callable[[Line, Sample], Sample] | None = None
    ) -> Search:
        """Go to the lowest point along `direction`, found exactly unless `how` is given."""
        x, length = self.x, norm(direction)
        best = Sample(0.0, self.fun)
        if length > 0:
            unit = direction / length
            values = [self.fun]

            def g(t: float) -> Sample:
                rivals = values if how else ()  # an exact search ends where it does, ties or none
                values.append(self.f.at("probe", x + t * unit, *rivals).fun)
                return Sample(t, values[-1])

            best = (how or self._exactly)(g, best)
            self.x, self.fun = x + best.t * unit, best.value
        self.searches.append(Search(name, direction, best.t / (length or 1), self.x, self.fun))
        return self.searches[-1]

    def search_each(
        self,
        letter: str,
        directions: Sequence[Array],
        how: Callable[[Line, Sample], Sample] | None = None,
    ) -> list[Search]:
        return [self.search(f"{letter}{i}", d, how) for i, d in enumerate(directions, start=1)]

    def _exactly(self, g: Line, here: Sample) -> Sample:
        tolerance = self._tolerance + 1e-15 * norm(self.x) + 1e-100
        best = minimise(g, here, max(self._reach, 100 * tolerance), tolerance)
        only_rounding = math.isclose(best.value, here.value, rel_tol=1e-15)
        return here if only_rounding else best  # or x would drift along a level stretch

    def finish(
        self,
        operation: str,
        directions: Sequence[Array],
        size: float,
        dropped: int | None = None,
        tried: tuple[Trial, ...] = (),
    ) -> DirectionStep:
        """Record the iteration. The searches of the next start with a step of like length."""
        step = DirectionStep(
            self.x, self.fun, operation, size, tried,
            searches=tuple(self.searches), direction_set=tuple(directions), dropped=dropped,
        )  # fmt: skip
        self._reach = norm(self.move) or self._step
        self.origin, self.searches = self.x, []
        return step

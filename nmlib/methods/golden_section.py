"""Golden section search."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from nmlib.errors import InputError
from nmlib.methods.line_search import GOLDEN
from nmlib.methods.loop.run import Step, Steps
from nmlib.methods.loop.solver import Method, solver
from nmlib.methods.loop.ties import Levelled
from nmlib.problem.objective import Function, Objective, Trial
from nmlib.problem.points import as_points
from nmlib.problem.vectors import Array


@dataclass(slots=True, eq=False, kw_only=True)
class IntervalStep(Step):
    """The new `interval`, of length `size`, and its `pair` of inner points. x is the lower."""

    interval: Array
    pair: tuple[Trial, Trial]
    at_end: bool  # it still has an end of the first interval

    def ending(self, eps: float) -> tuple[str, str]:
        status, message = Step.ending(self, eps)
        doubt = " One end of the interval never moved, so f may be better beyond it."
        return status, message + doubt * self.at_end

    def negated(self) -> Self:
        left, right = self.pair
        return replace(Step.negated(self), pair=(left.negated(), right.negated()))


class IntervalMethod(Method):
    """A method that starts from an interval, which it holds as two points of one variable."""

    def read_start(self, start: ArrayLike, f: Function | None = None) -> Array:
        ends = as_points(start, "start", "start=(0, 3)", 2, several=True)
        if ends.size != 2 or not 0 < np.ptp(ends / 2) < 1e307:
            raise InputError(
                f"start must be an interval for {self.__name__}: two different numbers, as in "
                "start=(0, 3)."
            )
        return np.sort(ends.reshape(2, 1), axis=0)


@solver("Golden section", takes_vertices=True, made_as=IntervalMethod)
def golden_section(f: Objective, start: Array) -> Steps:
    """Shrink the interval `start` = (a, b) round a minimum of f, until b − a ≤ `eps`.

    Two inner points stand 0.382 of its length from each end. Each iteration cuts off what lies
    beyond the higher one, and the lower one serves again. f should have one minimum in (a, b).
    """
    a, b = start
    levelled, by_hand = Levelled(f, start), 1e-3 * (b - a)

    def at(x: Array, rival: float) -> Trial:
        """A symmetric f ties on paper. In a very short interval, though, every digit counts."""
        return levelled.at("new", x, rival) if b - a > by_hand else f.at("new", x)

    left = levelled.at("start", a + GOLDEN * (b - a))
    right = levelled.at("start", b - GOLDEN * (b - a), left.fun)
    operation, tried = "start", [left, right]
    while True:
        keep_left = left.fun < right.fun
        _, x, fun = left if keep_left else right
        yield IntervalStep(
            x, fun, operation, float(b[0] - a[0]), tuple(tried),
            interval=np.append(a, b), pair=(left, right), at_end=a in start or b in start,
        )  # fmt: skip

        if not a < left.x < right.x < b:
            return "The interval is as short as rounding allows."
        # Measured from the point that stays, a rounding error dies away instead of growing.
        if keep_left:
            operation, b, right = "keep_left", right.x, left
            tried = [left := at(x + GOLDEN * (a - x), fun)]
        else:
            operation, a, left = "keep_right", left.x, right
            tried = [right := at(x + GOLDEN * (b - x), fun)]

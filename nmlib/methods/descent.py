"""The one loop of the gradient, Newton and quasi-Newton methods: a direction, then a step."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from nmlib.methods.loop.run import Step, Steps
from nmlib.methods.step_length import Point, StepRule, arrive
from nmlib.problem.formulas import Formula
from nmlib.problem.objective import Objective
from nmlib.problem.vectors import Array, norm

IDLE = 50  # iterations in a row that may lower neither f nor ‖∇f‖


@dataclass(slots=True, eq=False, kw_only=True)
class DescentStep(Step):
    """The `gradient`, `direction` and `alpha` that led to x, and the `new_gradient` at x itself.

    `size` is the length of the new gradient. `tried` holds the points of Armijo's rule.
    """

    wary: ClassVar[bool] = True  # a stationary start is worth the evaluations of a Hessian
    gradient: Array
    direction: Array
    alpha: float
    new_gradient: Array

    def converged(self, eps: float) -> bool:
        """The test follows each step, so a start must be stationary to need none."""
        return self.size <= (0 if self.operation == "start" else eps)

    def negated(self) -> Self:
        gradients: dict[str, Any] = {
            "gradient": 0.0 - self.gradient,
            "new_gradient": 0.0 - self.new_gradient,
        }
        return replace(Step.negated(self), **gradients)


Aim = Callable[[Point], tuple[str, Array, dict[str, Any]]]
"""Gives the name of the operation, the direction, and what else the step should record."""


def descend(
    f: Objective, start: Array, eps: float, aim: Aim, rule: StepRule, record: type[DescentStep]
) -> Steps:
    """Go from x to x + αd, where `aim` chooses d and `rule` chooses α."""
    here = arrive(f, 0.0, start, f(start))
    slope = here.gradient
    first = record(
        start, here.fun, "start", norm(slope),
        gradient=slope, direction=0 * start, alpha=0.0, new_gradient=slope,
    )  # fmt: skip
    if not slope.any() and _slopes_away(f, here, record.wary):
        yield replace(first, size=np.inf)
        return (
            "The gradient is zero at the start, but f is lower beside it, as at a saddle point or "
            "a maximum. Start elsewhere."
        )
    yield first

    lowest, least, idle = here.fun, first.size, 0
    while True:
        operation, d, notes = aim(here)
        new = rule(f, here, d)
        size = norm(new.gradient)
        idle = 0 if new.fun < lowest or size < least else idle + 1
        lowest, least = min(lowest, new.fun), min(least, size)
        unmoved = norm(new.x - here.x) <= 1e-15 * norm(here.x) and norm(here.gradient) > eps
        if unmoved or (idle >= IDLE and new.tried):
            way = "−∇f" if np.array_equal(d, -here.gradient) else "d"
            return f"No step along {way} lowers f: x is on a kink, or rounding hides any gain."
        yield record(
            new.x, new.fun, operation, size, new.tried,
            gradient=here.gradient, direction=d, alpha=new.alpha, new_gradient=new.gradient,
            **notes,
        )  # fmt: skip
        here = new


def _slopes_away(f: Objective, here: Point, wary: bool) -> bool:
    """Whether f is clearly lower a short way off, along an axis or where it curves down most."""
    reach = 1e-3 * max(1.0, norm(here.x))

    def lower(directions: Array) -> bool:
        floor = here.fun - 1e-12 * abs(here.fun)
        return any(f(here.x + reach * d) < floor for d in (*directions, *-directions))

    if lower(np.eye(len(here.x))):
        return True
    if not (1 < len(here.x) <= 20 and (wary or isinstance(f.function, Formula))):
        return False
    hessian = np.nan_to_num(f.hessian(here.x), posinf=0, neginf=0)
    curvatures, directions = np.linalg.eigh(hessian)  # x₁x₂ is level along both axes
    return bool(curvatures[0] < min(0, *hessian.diagonal())) and lower(directions.T[:1])

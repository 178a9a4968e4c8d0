"""The gradient method, or steepest descent."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from nmlib.methods.loop.options import Number
from nmlib.methods.loop.run import Step, Steps, runaway
from nmlib.methods.loop.solver import solver
from nmlib.problem.objective import Function, Halt, Objective
from nmlib.problem.vectors import FAR, Array, dot, norm

RISES = 25  # a fixed step that takes f uphill so many times in a row is too long


@dataclass(slots=True, eq=False, kw_only=True)
class GradientStep(Step):
    """The `gradient` and `alpha` that led to x. `size` is ‖∇f‖ at x itself."""

    gradient: Array
    alpha: float

    def converged(self, eps: float) -> bool:
        return self.size < eps or self.size == 0

    def negated(self) -> Self:
        return replace(Step.negated(self), gradient=0.0 - self.gradient)


@solver("Gradient method", alpha=Number("α", 0.1, (0.005, 0.3), above=0, optional=True))
def gradient_descent(
    f: Objective, start: Array, *, alpha: float | None = None, gradient: Function | None = None
) -> Steps:
    """Go from x to x − α∇f until ‖∇f‖ < `eps`.

    With `alpha=None` each α minimises g(α) = f(x − α∇f); a number is a fixed step. `gradient` is
    a function that gives ∇f. Without it, a formula is differentiated exactly, and any other f by
    central differences.
    """
    x, fun = start, f(start)
    slope = _gradient(f, x, fun)
    if not slope.any() and _slopes_away(f, x, fun):
        yield GradientStep(x, fun, "start", gradient=slope, alpha=0.0)
        return "The gradient is zero at the start, but f is lower beside it. Start elsewhere."
    yield GradientStep(x, fun, "start", norm(slope), gradient=slope, alpha=0.0)

    length, longest, rises = 0.1 * max(1.0, norm(x)) / norm(slope), 0.0, 0
    while True:
        if alpha is None:
            length, new, new_fun, new_slope = _exact_step(f, x, fun, slope, length)
        else:
            length, new = alpha, x - alpha * slope
            new_fun = f(new)
            rises = rises + 1 if new_fun > fun else 0
            too_far = new_fun == math.inf or norm(new) >= FAR * max(1.0, norm(start))
            if rises and (rises == RISES or too_far):
                raise Halt(
                    "diverged", f"f keeps rising: the step α = {alpha:g} is too long. Shorten it."
                )
            new_slope = _gradient(f, new, new_fun)
        longest = max(longest, length)
        jammed = length <= 1e-8 * longest and _is_kink(slope, new_slope)
        if jammed or norm(new - x) <= 1e-15 * norm(x):
            return "No step along −∇f lowers f: x is on a kink, or rounding hides any gain."
        operation = "line_search" if alpha is None else "fixed_step"
        yield GradientStep(new, new_fun, operation, norm(new_slope), gradient=slope, alpha=length)
        x, fun, slope = new, new_fun, new_slope


def _gradient(f: Objective, x: Array, fun: float) -> Array:
    if fun < math.inf:
        slope = f.gradient(x)
        if np.isfinite(slope).all():
            return slope
    raise Halt("undefined", "The gradient is not defined here. Start at another point.")


def _is_kink(slope: Array, new_slope: Array) -> bool:
    """Whether an exact search ended where g′ jumps. On a smooth f it ends where g′ = 0."""
    return abs(dot(new_slope, slope / norm(slope))) > 1e-3 * norm(slope)


def _slopes_away(f: Objective, x: Array, fun: float) -> bool:
    """Whether f is clearly lower a short way along some axis, as at a maximum or a saddle."""
    moves = 1e-3 * max(1.0, norm(x)) * np.eye(len(x))
    return any(f(x + move) < fun - 1e-12 * abs(fun) for move in (*moves, *-moves))


class _Sample(NamedTuple):
    alpha: float
    x: Array
    fun: float
    gradient: Array


def _exact_step(f: Objective, x: Array, fun: float, slope: Array, alpha: float) -> _Sample:
    """Solve g′(α) = 0: double α until g turns upwards, then close in by the secant rule.

    Values of g alone would give α to half the digits, for g is flat at its minimum. Where g has
    several minima, this finds one in the first bracket.
    """
    unit = slope / norm(slope)
    low, falling = _Sample(0.0, x, fun, slope), -norm(slope)  # g′ < 0 here …
    high, rising = math.inf, math.nan  # … and a minimum lies before this α
    side = 0
    while True:
        point = x - alpha * slope
        value = f(point)
        lower = value <= low.fun + 1e-6 * (fun - low.fun) + 1e-14 * abs(fun)  # but for rounding
        gradient = f.gradient(point) if value < math.inf else slope * math.nan
        rate = -dot(gradient, unit)
        here = _Sample(alpha, point, value, gradient)
        if lower and abs(rate) <= 1e-8 * norm(slope) + f.gradient_noise * abs(fun):
            return here
        if lower and rate < 0:
            rising /= 2 if side < 0 else 1  # halving an end that stays put speeds the secant up
            low, falling, side = here, rate, -1
        else:
            falling /= 2 if side > 0 else 1
            high, rising, side = alpha, rate, 1

        if high == math.inf:
            alpha *= 2
            if not alpha * norm(slope) < FAR * max(1.0, norm(x)):
                raise runaway()
            continue
        width = high - low.alpha
        if width <= 1e-9 * high + 1e-310 or width * norm(slope) <= 1e-15 * norm(x) + 1e-30:
            return here if lower and value <= low.fun and math.isfinite(rate) else low
        share = falling / (falling - rising) if rising > 0 else 0.5
        alpha = low.alpha + width * (share if 1e-10 < share < 1 - 1e-10 else 0.5)

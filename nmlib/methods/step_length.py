"""How far to go along a direction d, given the gradient: Armijo's rule, exactly, or a fixed α."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nmlib.methods.loop.options import Choice, Number
from nmlib.methods.loop.run import runaway
from nmlib.methods.loop.ties import level
from nmlib.problem.objective import Halt, Objective, Trial
from nmlib.problem.vectors import FAR, Array, dot, norm

LINE_SEARCH = Choice(("armijo", "exact"))
MU = Number("μ", 0.001, (0.001, 0.49), above=0, below=0.5)
RISES = 25  # a fixed step that takes f uphill so many times in a row is too long


class Point(NamedTuple):
    """A point with f and ∇f there, the α that led to it, and the points tried on the way."""

    alpha: float
    x: Array
    fun: float
    gradient: Array
    tried: tuple[Trial, ...] = ()


StepRule = Callable[[Objective, Point, Array], Point]


def arrive(f: Objective, alpha: float, x: Array, fun: float) -> Point:
    """Find the gradient at a point that a method is to go on from."""
    if fun < math.inf:
        gradient = f.gradient(x)
        if np.isfinite(gradient).all():
            return Point(alpha, x, fun, gradient)
    raise Halt("undefined", "The gradient is not defined here. Start at another point.")


def armijo(mu: float) -> StepRule:
    """From α = 1, halve until f(x + αd) ≤ f(x) + μα∇fᵀd."""

    def rule(f: Objective, here: Point, d: Array) -> Point:
        alpha = 1.0
        tried: list[Trial] = []
        while True:
            tried.append(f.at(f"trial_{len(tried) + 1}", here.x + alpha * d))
            _, x, fun = tried[-1]
            wanted = mu * dot(here.gradient, alpha * d)
            if is_rounding(fun - here.fun, wanted, here.fun):
                # On a parabola, this test of the slope is the same as Armijo's of the value.
                enough = dot(f.gradient(x), d) <= (2 * mu - 1) * dot(here.gradient, d)
            else:
                enough = level(fun - here.fun, wanted) <= wanted
            if enough:
                return arrive(f, alpha, x, fun)._replace(tried=tuple(tried))
            if not alpha * norm(d) > 1e-15 * norm(here.x) + 1e-30 or len(tried) > 200:
                return here._replace(alpha=alpha, tried=tuple(tried))
            alpha /= 2

    return rule


def is_rounding(change: float, wanted: float, fun: float) -> bool:
    """Whether a change in f, and the change that is wanted, are both lost in its last digits."""
    return max(abs(change), abs(wanted)) < 1e-14 * abs(fun)


def fixed(alpha: float, start: Array) -> StepRule:
    """Always the same α, until it proves too long."""
    rises = 0

    def rule(f: Objective, here: Point, d: Array) -> Point:
        nonlocal rises
        x = here.x + alpha * d
        fun = f(x)
        rises = rises + 1 if fun > here.fun else 0
        too_far = fun == math.inf or norm(x) >= FAR * max(1.0, norm(start))
        if rises and (rises == RISES or too_far):
            raise Halt(
                "diverged", f"f keeps rising: the step α = {alpha:g} is too long. Shorten it."
            )
        return arrive(f, alpha, x, fun)

    return rule


def exact(first: float | None = None) -> StepRule:
    """The α that minimises g(α) = f(x + αd). The search begins at `first`, or else the last α."""
    longest = 0.0

    def rule(f: Objective, here: Point, d: Array) -> Point:
        nonlocal longest
        new = _level_out(f, here, d, first or here.alpha or 0.1 * max(1.0, norm(here.x)) / norm(d))
        longest = max(longest, new.alpha)
        # On a smooth f the search ends where g′ = 0, and on a kink where g′ jumps.
        on_kink = abs(dot(new.gradient, d / norm(d))) > 1e-3 * norm(here.gradient)
        return here if on_kink and new.alpha <= 1e-8 * longest else new

    return rule


def _level_out(f: Objective, origin: Point, d: Array, alpha: float) -> Point:
    """Solve g′(α) = 0: double α until g turns upwards, then close in by the secant rule.

    Values of g alone would give α to half the digits, for g is flat at its minimum. Where g has
    several minima, this finds one in the first bracket.
    """
    _, x, fun, slope, _ = origin
    length = norm(d)
    unit = d / length
    steepness = length if np.array_equal(d, -slope) else -dot(slope, unit)
    low, falling = Point(0.0, x, fun, slope), -steepness  # g′ < 0 here …
    high, rising = math.inf, math.nan  # … and a minimum lies before this α
    side = 0
    while True:
        point = x + alpha * d
        value = f(point)
        lower = value <= low.fun + 1e-6 * (fun - low.fun) + 1e-14 * abs(fun)  # but for rounding
        gradient = f.gradient(point) if value < math.inf else slope * math.nan
        rate = dot(gradient, unit)
        here = Point(alpha, point, value, gradient)
        if lower and abs(rate) <= 1e-8 * steepness + f.gradient_noise * abs(fun):
            return here
        if lower and rate < 0:
            rising /= 2 if side < 0 else 1  # halving an end that stays put speeds the secant up
            low, falling, side = here, rate, -1
        else:
            falling /= 2 if side > 0 else 1
            high, rising, side = alpha, rate, 1

        if high == math.inf:
            alpha *= 2
            if not alpha * length < FAR * max(1.0, norm(x)):
                raise runaway()
            continue
        width = high - low.alpha
        if width <= 1e-9 * high + 1e-310 or width * length <= 1e-15 * norm(x) + 1e-30:
            return here if lower and value <= low.fun and math.isfinite(rate) else low
        share = falling / (falling - rising) if rising > 0 else 0.5
        alpha = low.alpha + width * (share if 1e-10 < share < 1 - 1e-10 else 0.5)

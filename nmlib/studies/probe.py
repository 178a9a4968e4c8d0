"""Look round an answer for a lower point."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from nmlib.errors import InputError
from nmlib.methods.loop.run import Run, as_run
from nmlib.methods.nelder_mead import nelder_mead
from nmlib.problem.vectors import Array, norm
from nmlib.views.landscape import heights
from nmlib.views.text import count, plain_number, plain_point

RADII = (1e-1, 1e-2, 1e-3, 1e-4)  # as shares of max(1, ‖x‖)
BLUR = 1e-5  # what can be gained within this radius is only the last digits of x


@dataclass(frozen=True, repr=False, eq=False)
class Finding:
    """`x` and `fun` are the better point if one was `found`, and otherwise the run's own."""

    found: bool
    x: Array
    fun: float
    nfev: int
    message: str

    def __repr__(self) -> str:
        return self.message


def probe(run: Run) -> Finding:
    """Try points round a run's answer, and restart Nelder-Mead there with fresh simplices.

    A lower point (a higher one, for a maximum) shows that the run stopped too soon or in the wrong
    place. Finding none proves nothing.
    """
    run = as_run(run)
    if not math.isfinite(run.fun):
        raise InputError(f"This run has no answer to probe. {run.message}")
    sign, scale = -1 if run.options["maximize"] else 1, max(1.0, norm(run.x))
    calls = 0

    def f(x: Array) -> float:
        nonlocal calls
        calls += 1
        value = sign * float(heights(run.f, np.array(x)[:, None])[0])
        return math.inf if math.isnan(value) else value

    directions, start_value = _directions(len(run.x)), sign * run.fun
    blur = _negligible_gain(f, run.x, start_value, BLUR * scale)
    around = [run.x + radius * scale * d for radius, d in product(RADII, directions)]
    candidates = [(f(x), x) for x in around]
    lowest = min(candidates, key=lambda pair: pair[0])[1]
    restarts = [(lowest, 1e-2), (run.x, 1e-1), (run.x, -1e-1), (run.x, -1e-3)]
    for corner, edge in restarts:
        vertices = np.vstack([corner, corner + edge * scale * np.eye(len(corner))])
        again = nelder_mead(f, vertices, rules="standard", eps=1e-8, max_eval=400 * len(corner))
        candidates.append((again.fun, again.x))

    value, x = min(candidates, key=lambda pair: pair[0])
    word, goal = ("lower", "minimum") if sign > 0 else ("higher", "maximum")
    effort = f"{len(around)} points nearby and {count(len(restarts), 'restart')}"
    if value >= start_value - blur:
        message = (
            f"No clearly {word} point found round {plain_point(run.x)}, in {effort}.\n"
            f"That is no proof of a {goal}, here or over the whole space."
        )
        return Finding(False, run.x.copy(), run.fun, calls, message)
    message = (
        f"Found a {word} point: f = {plain_number(sign * value)} at {plain_point(x)}.\n"
        f"That is {plain_number(start_value - value)} {word} than the run's answer, "
        f"f = {plain_number(run.fun)} at {plain_point(run.x)}."
    )
    if norm(x - run.x) < 0.01 * scale:
        message += "\nIt is close by, so a smaller eps may be all that the run needs."
    return Finding(True, x, sign * value, calls, message)


def _negligible_gain(f: Callable[[Array], float], x: Array, fun: float, radius: float) -> float:
    """A gain so small that it would not show x to be in the wrong place."""

    def nearby(shift: Array) -> float:
        return f(x + radius * shift) if norm(shift) <= 1 else math.inf

    n = len(x)
    polished = nelder_mead(nearby, np.zeros(n), rules="standard", step=0.5, max_eval=150 * n)
    changes = (abs(nearby(0.9 * d) - fun) for d in _directions(n))
    steepest = max(filter(math.isfinite, changes), default=0.0)
    return max(10 * (fun - polished.fun), 1e-5 * steepest, 1e-12 * abs(fun))


def _directions(n: int) -> list[Array]:
    """Both ways along each axis, and along oblique directions that are the same on every run."""
    oblique = np.cos(np.outer(np.arange(1, 2 * n + 5), np.sqrt(np.arange(2, n + 2))) * 7)
    units = [*np.eye(n), *(d / norm(d) for d in oblique if n > 1)]
    return [*units, *(-d for d in units)]

"""Inputs for code tasks. Unlike a variant, these may change from one release to the next."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nmcourse.homework.hand import simplex
from nmcourse.homework.variants.draws import Draws
from nmcourse.homework.variants.functions import Function, linear, offset

USUAL = {"alpha": 1.0, "beta": 0.5, "gamma": 2.0}


def bowl(draws: Draws, centre: list[float]) -> Function:
    """A quadratic with tilted contours and its minimum at `centre`."""
    terms = [[draws.integer(5, 30) / 10, "square", offset(i, c)] for i, c in enumerate(centre)]
    if len(centre) > 1:
        tilt = linear([1, -1], centre[1] - centre[0])
        terms.append([draws.integer(5, 20) / 10, "square", tilt])
    return Function(terms)


def kinked(draws: Draws, n: int) -> Function:
    """A convex function with a kink along each axis."""
    centre = [k / 10 for k in draws.point(draws.choice((5, 29)), n)]
    terms = [[draws.integer(5, 40) / 10, "abs", offset(i, c)] for i, c in enumerate(centre)]
    return Function([*terms, [draws.integer(2, 9) / 10, "square", linear([1, -1][:n])]])


def somewhere(draws: Draws, n: int) -> list[float]:
    """A point whose coordinates are multiples of a quarter."""
    return [k / 4 for k in draws.point(16, n)]


def vertices(draws: Draws, n: int, extra: int = 0) -> list[list[int]]:
    """n + 1 + `extra` different points that span the space."""
    while True:
        points = [draws.point(4, n) for _ in range(n + 1 + extra)]
        edges = np.subtract(points[1 : n + 1], points[0])
        if len({tuple(p) for p in points}) == len(points) and abs(np.linalg.det(edges)) > 0.5:
            return points


def simplex_case(draws: Draws, extra: int = 0, slopes: int = 2) -> dict[str, Any]:
    """A function and a simplex: round the minimum, on a slope, or across a ridge."""
    n = draws.choice((2, 2, 3))
    f, points = kinked(draws, n), vertices(draws, n, extra)
    place = draws.choice(["minimum", "ridge"] + ["slope"] * slopes)
    if place == "slope":
        shift = draws.choice((-10, -6, 6, 10))
        points = [[x + shift for x in point] for point in points]
    elif place == "ridge":
        f = Function([*f.terms, [-draws.integer(5, 9), "abs", linear([1, -1], 0.3)]])
    return {"f": f, "simplex": points}


def factors(draws: Draws) -> dict[str, float]:
    """α, β and γ: often the usual ones, and often not."""
    return {
        "alpha": draws.choice((1.0, 1.0, 0.75, 1.5)),
        "beta": draws.choice((0.5, 0.5, 0.25, 0.75)),
        "gamma": draws.choice((2.0, 2.0, 1.5, 3.0)),
    }


def simplices(
    work: Any, f: Any, start: Any, alpha: float, beta: float, gamma: float
) -> Iterator[Any]:
    """The vertices after each iteration of Nelder-Mead."""
    steps = simplex.iterations(work, start, f=f, alpha=alpha, beta=beta, gamma=gamma)
    return (s.new for s in steps)


def simplex_branch(s: Any) -> str:
    """Where an iteration's points fall, told finely enough to tell all the rule sets apart."""
    kind = simplex.zone(s, "minho")
    if kind == "reflect":
        return REFLECTIONS[0]
    if kind == simplex.EXPAND:
        return REFLECTIONS[1 if s.ft < s.fr else 2 if s.ft < s.fS[0] else 3]
    if s.ft >= s.fS[-1]:
        return CONTRACTIONS[4]
    return CONTRACTIONS[2 * (kind == simplex.INSIDE) + (s.ft >= s.fS[-2])]


REFLECTIONS = (
    "a reflection that needs no second point",
    "an expansion better than the reflection",
    "an expansion between the reflection and the best vertex",
    "an expansion no better than the best vertex",
)
CONTRACTIONS = (
    "an outside contraction better than the second worst vertex",
    "an outside contraction between the two worst vertices",
    "an inside contraction better than the second worst vertex",
    "an inside contraction between the two worst vertices",
    "a contraction no better than the worst vertex",
)
